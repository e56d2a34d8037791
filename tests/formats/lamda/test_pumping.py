"""`export --pumping`."""

import re
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from astroquery.lamda import parse_lamda_datafile
from support import CASES, ROOT, file_notes

import h2ocoll

OWN = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"


def by_label(lamda_path):
    """The pumping rates by (from, to), with the labels that astroquery finds for their numbers."""
    labels = parse_lamda_datafile(lamda_path)[2]["J"]
    text = Path(lamda_path.replace(".dat", "-pumping.dat")).read_text()
    assert re.fullmatch(r"([1-9]\d* [1-9]\d* \d\.\d{3}e-\d\d\n)+", text), "rows and nothing else"
    rows = map(str.split, text.splitlines())
    return {(labels[int(i) - 1], labels[int(j) - 1]): float(rate) for i, j, rate in rows}


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O"])
def test_the_files_hold_the_published_rates(run, shared, molecule):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    table = pd.read_csv(shared / "reference/pumping.csv", comment="#", index_col=[0, 1])
    para, ortho = (by_label(f"{x}{molecule.lower()}-h2o.dat") for x in "po")
    assert len(table) == 84 and table.g_per_s.to_dict().items() <= (para | ortho).items()


@pytest.mark.parametrize(
    ("molecule", "levels", "rates"),
    [("H2O", 43, 821), ("H2-18O", 43, 821), ("H2-17O", 43, 821), ("HDO", 16, 220)],
)
def test_every_level_is_pumped_and_the_rates_are_whose_the_notes_say(run, molecule, levels, rates):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    name, found = "HDO" if molecule == "HDO" else "H2O", {}
    crete, model = (
        pd.read_csv(ROOT / "data" / x, comment="#").set_index(["from", "to"])
        for x in ("h2o-solar-pumping.csv", "band-model-pumping.csv")
    )
    model = model[model.molecule == name]
    for path in Path().glob("*-h2o.dat"):
        lowest = set() if name == "HDO" else set(parse_lamda_datafile(path)[2]["J"][:7])
        found |= by_label(path.name)
        for pair, rate in by_label(path.name).items():
            assert rate == (crete if set(pair) <= lowest else model).g_per_s[pair]
    assert len(found) == rates and min(found.values()) >= 1e-9
    assert [len(set(labels)) for labels in zip(*found, strict=True)] == [levels, levels]


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_the_lamda_file_and_cite_speak_for_it(run, molecule):
    stderr = run(f"export --pumping -T 20,50 --molecule {molecule}").stderr
    assert re.search("umping (above water's seventh level )?is h2ocoll's own estimate", stderr)
    assert ("seventh" in stderr) == (molecule != "HDO")
    texts = [*map(file_notes, Path().glob("*-h2o.dat"))]
    assert all("at 1 au" in text for text in texts)
    texts.append(h2ocoll.cite(pumping=True, molecule=molecule))
    for text in texts:
        assert re.search(r"are h2ocoll's own estimate, not published: [^.]* the HITRAN data", text)
        for part in ("crete", "Zakharov", "Among the seven lowest levels", "All other pumping"):
            assert (part in text) == (molecule != "HDO")
    for text in (*texts, stderr):
        assert (f"pumping rates of {molecule} are borrowed from H2O" in text) == ("-" in molecule)
    both = run(f"cite --pumping --electrons --format bibtex --molecule {molecule}").stdout
    assert both.count("20066715") == 1


def test_a_file_without_pumping_says_so(run):
    assert "umping" not in run("export -T 20,50").stderr
    assert "no infrared pumping" in file_notes("ph2o-h2o.dat")


@pytest.mark.parametrize(
    ("name", "molecule", "own"),
    [("lamda/oh2o@daniel.dat", "H2O", "oh2o-h2o.dat"), ("crete/hdo.dat", "HDO", "hdo-h2o.dat")],
)
def test_a_published_base_file_gets_the_rates_of_its_levels(run, shared, name, molecule, own):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    run(f"export --pumping -T 20,50 --molecule {molecule} -o out.dat --base", shared / name)
    energies = [parse_lamda_datafile(x)[2]["Energy"].data for x in (own, "out.dat")]
    count = min(map(len, energies))
    assert count > 7 and abs(energies[0][:count] - energies[1][:count]).max() < 0.1
    rows = Path(own.replace(".dat", "-pumping.dat")).read_text().splitlines()
    among = [row for row in rows if max(map(int, row.split()[:2])) <= count]
    assert Path("out-pumping.dat").read_text().splitlines() == among


def test_the_numbers_follow_a_base_file_that_is_unsorted_and_has_gaps(run):
    levels = "1 173.37 21 3_1_2\n2 23.79 9 1_0_1\n3 224.84 27 4_1_4\n4 79.5 15 2_1_2"
    Path("base.dat").write_text(f"!\nH2O\n18\n4\n{levels}\n1\n1 4 2 0.05\n0\n")
    stderr = run("export --pumping -T 20,50 --base base.dat -o out.dat").stderr
    run("export --pumping -T 20,50")
    whole, present = by_label("oh2o-h2o.dat"), {"1_0_1", "2_1_2", "3_1_2", "4_1_4"}
    assert by_label("out.dat") == {pair: g for pair, g in whole.items() if set(pair) <= present}
    assert "leaves out 1_1_0, 2_2_1, 3_0_3, 3_2_1" in stderr


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        (f"{OWN} --base {CASES / 'base.dat'} -o new/", 2, "Drop --cross-sections"),
        ("--species para -o -", 2, "second file"),
        ("--species para -o /dev/stdout", 2, "second file"),
        ("--format csv", 2, "--pumping: for LAMDA files"),
        ("--base ../high.dat", 1, "Sunlight joins no two levels"),
    ],
)
def test_a_refusal_writes_nothing(run, options, code, message):
    Path("../high.dat").write_text("!\nH2O\n18\n2\n1 23.79 9 1_0_1\n2 586.24 45 7_0_7\n0\n0\n")
    result = run(f"export --pumping -T 20,50 {options}", code=code)
    assert message in result.stderr and result.stdout == ""
    assert list(Path().iterdir()) == []


def test_all_files_are_written_or_none(run):
    Path("oh2o-h2o-pumping.dat").mkdir()
    run("export --pumping -T 20,50", code=1)
    with pytest.raises(h2ocoll.DataError):
        h2ocoll.export_lamda([20, 50], species="ortho", pumping=True).write("oh2o-h2o.dat")
    assert [path.name for path in Path().iterdir()] == ["oh2o-h2o-pumping.dat"]


def test_a_users_own_pumping_file_is_not_replaced_silently(run):
    assert "replaced" not in run("export --pumping").stderr + run("export --pumping").stderr
    Path("oh2o-h2o-pumping.dat").write_text("1 2 1e-5\n")
    assert "replaced oh2o-h2o-pumping.dat" in run("export --pumping").stderr


def test_python_gets_the_same_files(run):
    run("export --pumping --preset coma --species ortho -T 20,50 -o shell.dat")
    export = h2ocoll.export_lamda([20, 50], species="ortho", preset="coma", pumping=True)
    export.write("python.dat")
    texts = [Path(f"{name}-pumping.dat").read_text() for name in ("shell", "python")]
    assert texts == 2 * [export.pumping_text]
    assert h2ocoll.export_lamda([20, 50], species="ortho").pumping_text is None


def test_each_t_rot_has_its_own_pumping_file(run, archive):
    run("export --pumping --trot 20,50 -T 20,50 --species para")
    run("export --pumping --trot 20,50 -T 20,50 --species para -o m.dat")
    names = product(("m", "ph2o-h2o"), ("-trot20", "-trot50"), (".dat", "-pumping.dat"))
    assert {path.name for path in Path().iterdir()} == set(map("".join, names))


@pytest.mark.parametrize(
    ("options", "fits"),
    [
        ("--molecule HDO", False),
        ("--species para", False),
        (f"--base {CASES / 'base.dat'}", False),
        ("--species ortho --preset coma", True),
        ("--species ortho --molecule H2-18O", True),
        ("--species para --pumping", True),
    ],
)
def test_a_pumping_file_that_stays_gets_a_warning_unless_it_fits(run, options, fits):
    run("export --pumping --species ortho -T 20,50 -o m.dat")
    before = Path("m-pumping.dat").read_text()
    for _ in range(2):
        stderr = run(f"export -T 20,50 -o m.dat {options}").stderr
        assert ("Warning: m-pumping.dat does not fit" not in stderr) == fits
    assert (Path("m-pumping.dat").read_text() == before) != ("--pumping" in options)


@pytest.mark.parametrize("name", ["base-labels-tau-last.dat", "base-labels-v-last.dat"])
def test_a_pumping_file_fits_a_base_file_with_longer_labels(run, name):
    run("export -T 20,50 -o m.dat --pumping --base", CASES / name)
    assert "does not fit" not in run("export -T 20,50 -o m.dat --base", CASES / name).stderr


def test_a_users_own_pumping_file_fits_while_the_levels_stay(run):
    Path("m-pumping.dat").write_text("1 2 1e-5\n2 3 2e-5\n")
    for options in ("--molecule HDO", "--molecule HDO --opr 1"):
        assert "does not fit" not in run(f"export -o m.dat {options}").stderr
    assert "m-pumping.dat does not fit" in run("export -o m.dat --species para").stderr


def test_python_warns_of_a_pumping_file_that_stays(recwarn):
    h2ocoll.export_lamda([20, 50], species="ortho", pumping=True).write("m.dat.gz")
    h2ocoll.export_lamda([20, 50], species="ortho").write("m.dat.gz")
    assert not [x for x in recwarn if x.category is UserWarning]
    with pytest.warns(UserWarning, match="m-pumping.dat.gz does not fit"):
        h2ocoll.export_lamda([20, 50], molecule="HDO").write("m.dat.gz")


@pytest.mark.parametrize("other", ["--species para", "--species ortho"])
def test_the_pumping_file_of_hdo_fits_hdo_alone(run, other):
    run("export --pumping --molecule HDO -o m.dat")
    for options in (other, "--molecule HDO", other, other):
        stderr = run(f"export -T 20,50 -o m.dat {options}").stderr
        assert ("does not fit" in stderr) == (options == other)


def test_a_released_file_with_rows_of_the_user_fits_its_own_species_alone(run):
    """The user's first rate is by chance our model's for another pair of levels."""
    released = (ROOT / "tests/release/9cf9509/oh2o-h2o-pumping.dat").read_text()
    added = "1 8 1.265e-04\n" + "".join(f"{i} 9 1.5e-5\n" for i in range(1, 8)) * 7
    for species in ("para", "ortho"):
        Path(f"{species}-pumping.dat").write_text(released + added)
        stderr = run(f"export -T 20,50 -o {species}.dat --species {species}").stderr
        assert ("does not fit" in stderr) == (species == "para")
