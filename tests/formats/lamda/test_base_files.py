"""`export --base`, and the reader of users' LAMDA files."""

import re
from pathlib import Path

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from readers import as_written, downward_rates
from support import write_table

import h2ocoll
from h2ocoll.formats.lamda.reader import read_lamda

LABEL = r"(\d)_(\d)_(\d)"
ROTOR = """!MOLECULE
Test rotor
!WEIGHT
28.0
!LEVELS
3
!LEVEL + ENERGY + WEIGHT + J
1 0.0 1.0 0
2 4.0 3.0 1
3 12.0 5.0 2
!LINES
1
!TRANS
1 2 1 1e-7 119.9 5.8
!PARTNERS
0
"""


@pytest.fixture
def base(run):
    """A water file of our own, with its block under id 2, to alter."""
    return run("export --species ortho --scheme direct -T 20,50 --partner-id 2 -o -").stdout


def numbers(path):
    blocks, lines, levels = parse_lamda_datafile(path)
    tables = [levels["Energy", "Weight"], lines, *blocks.values()]
    return [[list(row) for row in table] for table in tables]


FORMS = {
    "headers": lambda t: t.replace("!MOLECULE\n", "! MOLECULE\n").replace(
        "!MOLECULAR WEIGHT", "! MASS"
    ),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "tabs": lambda t: re.sub(r"(?<=\d) +(?=\d)", "\t", t),
    "d exponents": lambda t: re.sub(r"(?<=\d)e(?=[+-]\d)", "D", t),
    "text after counts": lambda t: re.sub(r"(?m)^(\d+)$", r"\1   niveaux élevés", t),
    "remarks after counts": lambda t: re.sub(r"(?m)^(\d+)$", r"\1 ! 12 in all", t),
    "utf-8": lambda t: t.replace("o-H2O", "ortho-H₂O (Żółtowski)"),
    "bare notes": lambda t: t + "\nNotes: 3 levels were revised.\n2021 version\n",
    "blank lines": lambda t: t.replace("\n!", "\n\n!extra\n!"),
    "spaced numbers": lambda t: re.sub(LABEL, r"\1 \2 \3", t),
    "compact numbers": lambda t: re.sub(LABEL, r"\1\2\3", t),
    "vibration": lambda t: re.sub(LABEL, r"0_0_0_\1_\2_\3", t),
    "vibration apart": lambda t: re.sub(LABEL, r"(000) \1 \2 \3", t),
    "misleading partner text": lambda t: t.replace("2 o-H2O - p-H2", "2 He and electrons"),
    "wrapped rows": lambda t: re.sub(r"(e-\d\d) (\d\.\d{6}e)", r"\1\n  \2", t),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_users_bring(run, base, form):
    assert FORMS[form](base) != base
    for name, text in (("plain", base), ("varied", FORMS[form](base))):
        Path(f"{name}.dat").write_bytes(text.encode())
        run(f"export --base {name}.dat --keep-partners -T 10,100 -o {name}-out.dat")
    assert numbers("varied-out.dat") == numbers("plain-out.dat")
    assert numbers("varied-out.dat")[:3] == numbers("plain.dat")
    assert check_layout(Path("varied-out.dat").read_text()) == [2, 6]


def test_the_reader_agrees_with_astroquery_on_real_files(shared):
    for name in ("catom", "hco+", "oh@hfs", "sublime_co-h2o", "oh2o@daniel", "ph2o@daniel"):
        path = shared / f"lamda/{name}.dat"
        ours, (blocks, lines, levels) = read_lamda(path), parse_lamda_datafile(path)
        assert [level.energy_cm1 for level in ours.levels] == list(levels["Energy"])
        assert len(ours.lines) == len(lines)
        for partner, block in zip(ours.partners, blocks.values(), strict=True):
            assert partner.id == block.meta["collider_id"]
            assert partner.rates_cm3s.tolist() == [list(row)[3:] for row in block]


def test_a_real_base_file(run, shared):
    base = shared / "lamda/oh2o@daniel.dat"
    assert "24 of 45 levels have no water rates: 7_1_6, " in run("export --base", base).stderr
    assert numbers("oh2o-h2o.dat")[:2] == numbers(base)[:2]
    assert list(parse_lamda_datafile("oh2o-h2o.dat")[0]) == ["H2"]
    grid, written = downward_rates("oh2o-h2o.dat", "H2")
    rates = h2ocoll.compute_rates(grid)
    assert len(written) == 210
    assert ("6_1_6", "5_2_3") in written
    for pair, values in written.items():
        assert values == as_written(rates.rate(*pair))
    run("export --keep-partners -o kept.dat --base", base)
    assert numbers("kept.dat") == numbers(base) + numbers("oh2o-h2o.dat")[2:]
    assert list(parse_lamda_datafile("kept.dat")[0]) == ["PH2", "OH2", "HE"]


def test_other_real_molecules_are_refused_by_name(run, shared):
    for name, molecule in (("hco+", "'HCO+'"), ("oh@hfs", "'OH'"), ("sublime_co-h2o", "'CO'")):
        assert molecule in run("export --base", shared / f"lamda/{name}.dat", code=1).stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("o-H2O", "o-H2S", "'o-H2S'"),
        ("o-H2O", "o-H2O+", "'o-H2O+'"),
        ("o-H2O", "o-H2-18O", "'o-H2-18O'"),
        ("\n18.0\n", "\n20.0\n", "weight 20"),
        (" 173.365803", " 143.365803", "3_1_2 is -30.0 cm^-1 off"),
        ("  9.0   1_1_0", "  3.0   1_1_0", "ratio of weights"),
        ("\n21\n", "\n22\n", "line 30: expected level 22"),
        ("\n52\n", "\n51\n", "line 83: expected the number of partners"),
        ("\n210\n", "\n211\n", "the file ends before a row of 2 rates"),
        ("    1     2     1   3.4", "    1    22     1   3.4", "not both among the 21 levels"),
    ],
)
def test_unusable_base_files(run, base, old, new, message):
    Path("base.dat").write_text(base.replace(old, new))
    assert message in run("export --base base.dat", code=1).stderr
    assert [file.name for file in Path().iterdir()] == ["base.dat"]


def test_levels_are_matched_by_label_and_vibration(run):
    rows = ["0.0 3 0_1_0_1", "55.702 5 0_2_1_2", "1594.763 3 1_1_0_1", "1616.711 3 1_1_1_0"]
    levels = "".join(f"{i} {row}\n" for i, row in enumerate(rows, 1))
    Path("base.dat").write_text(f"!\nwater\n18\n4\n{levels}1\n1 2 1 0.056 1669.9 80\n0\n")
    stderr = run("export --base base.dat -T 20,50").stderr
    assert "2 of 4 levels have no water rates" in stderr
    assert "209 transition(s) were left out" in stderr
    written = downward_rates("oh2o-h2o.dat", "H2")[1]
    assert list(written) == [("0_2_1_2", "0_1_0_1")]
    assert_allclose(
        *written.values(), h2ocoll.compute_rates([20, 50]).rate("212", "101"), rtol=1e-6
    )
    assert "none of the selected" in run("export --base base.dat --species para", code=1).stderr


def test_ids_that_radex_would_add_are_refused(run, base):
    Path("base.dat").write_text(base)
    for options in ("--partner-id 1", "--partner-id 2", "--partners split"):
        stderr = run(f"export --base base.dat --keep-partners {options}", code=2).stderr
        assert "Use --partner-id 6" in stderr
    run("export --base base.dat --keep-partners -o two.dat")
    run("export --base two.dat --keep-partners -o three.dat")
    assert [partner.id for partner in read_lamda(Path("three.dat")).partners] == [2, 6, 5]


@pytest.mark.parametrize("target", ["", "-o oh2o-h2o.dat", "-o link.dat"])
def test_the_base_is_never_overwritten_unasked(run, base, target):
    Path("oh2o-h2o.dat").write_text(base)
    Path("link.dat").symlink_to("oh2o-h2o.dat")
    assert "--force" in run(f"export --base oh2o-h2o.dat {target}", code=2).stderr
    assert Path("oh2o-h2o.dat").read_text() == base
    run(f"export --base oh2o-h2o.dat {target} --force")
    assert list(parse_lamda_datafile("oh2o-h2o.dat")[0]) == ["H2"]


def test_a_users_table_goes_into_its_molecules_file(run):
    Path("rotor.dat").write_text(ROTOR)
    name = "my\n5 table é.csv"
    write_table([("J=2", "J=1", 5, 3, 8.0, u, 20, "") for u in (10, 99)], name)
    command = "export --reduced-mass 11 --scheme direct -T 2,3000 --cross-sections"
    assert "--base" in run(command, name, code=2).stderr
    assert "1 of 3 levels" in run(command, name, "--base", "rotor.dat").stderr
    table = h2ocoll.read_cross_sections(name, 11)
    expected = h2ocoll.compute_rates([2, 3000], cross_sections=table, scheme="direct").k_down_cm3s
    assert_allclose(
        downward_rates("rotor-h2ocoll.dat", "H2")[1]["2", "1"], np.ravel(expected), 1e-6
    )
    notes = Path("rotor-h2ocoll.dat").read_bytes().decode("ascii").split("!NOTES:\n")[1]
    assert all(line.startswith("!") for line in notes.splitlines())
    Path("rotor.dat").write_text(ROTOR.replace("3 12.0", "3 11.5"))
    stderr = run(command, name, "--base", "rotor.dat", code=1).stderr
    assert "'Test rotor', where J=2-J=1 has an energy gap (cm^-1) of 7.5, not 8" in stderr


VIBRATIONS = ["0_0_0_{}", "000_{}", "(000) {}", "(0,0,0) {}", "{}_0_0_0", "{} (000)", "v=0 {}"]


def water_rates(run, text):
    Path("labelled.dat").write_text(text)
    written = run("export --base labelled.dat -T 20,50 -o -").stdout
    return written.split("!NUMBER OF COLL PARTNERS")[1].split("!NOTES:")[0]


def assert_labels_change_nothing(run, text, form):
    labelled = re.sub(r"\b\d+_\d+_\d+\b", lambda found: form.format(found[0]), text)
    assert labelled != text and water_rates(run, labelled) == water_rates(run, text)


@pytest.mark.parametrize("form", VIBRATIONS)
def test_a_vibrational_label_in_a_file_with_more_levels_than_ours(run, form):
    """The label 000 names a real level too, and here more often than we know one."""
    rows = ["23.794 9 1_0_1", "42.372 9 1_1_0", "1114.5 63 10_1_10", "1327.1 69 11_0_11"]
    levels = "".join(f"{i} {row}\n" for i, row in enumerate(rows, 1))
    text = f"!\nwater\n18\n4\n{levels}1\n1 2 1 0.00346 556.9 61\n0\n"
    assert_labels_change_nothing(run, text, form)


@pytest.mark.parametrize("form", VIBRATIONS)
@pytest.mark.parametrize("name", ["oh2o@daniel.dat", "ph2o@daniel.dat"])
def test_a_vibrational_label_in_a_published_file(run, shared, name, form):
    assert_labels_change_nothing(run, (shared / "lamda" / name).read_text(), form)
