"""Rows of zeros: RADEX keeps an earlier file's rate for a pair that a block omits, and RATRAN
sizes both blocks by the first."""

from pathlib import Path

import pytest
import readers
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from support import CASES, file_notes, frame

from h2ocoll.formats.lamda import assembly

EXPORT = "export --molecule HDO -T 20,50,100"
SMALL = CASES / "base-more-lines-than-rates.dat"
FLUX = "FLUX (K*km/s)"
OWN_PROCESS = "Run this file in a process of its own."


def rows(path):
    return [[tuple(row)[1:] for row in block] for block in parse_lamda_datafile(path)[0].values()]


def pairs(path):
    return [[row[:2] for row in block] for block in rows(path)]


def write_without_zeros(run, monkeypatch, command):
    with monkeypatch.context() as patch:
        patch.setattr(assembly, "with_shared_pairs", lambda ours, *_: ours)
        run(command)


def assert_same_in_a_loop(path, earlier_paths, t_kin, densities):
    """The first result is the file's alone. Each later one follows another file."""
    loop = [path, *(name for earlier in earlier_paths for name in (earlier, path))]
    alone, *afterwards = readers.radex_loop(loop, FLUX, t_kin, densities)[::2]
    assert alone.max() > 0 and len(afterwards) == len(earlier_paths)
    for fluxes in afterwards:
        assert_allclose(fluxes, alone, rtol=1e-6, atol=1e-10 * alone.max())


@pytest.mark.parametrize(
    "options",
    [
        "--species para --preset coma",
        "--species ortho --preset coma",
        "--species para",
        "--species para --molecule H2-18O",
        "--species ortho --molecule H2-17O --preset coma",
        "--molecule HDO",
        f"--molecule HDO --base {SMALL}",
    ],
    ids=lambda options: options.split(" /")[0],
)
def test_a_file_gives_the_same_lines_after_another_in_one_radex_process(run, options):
    run("export --electrons -T 20,100 -o other/")
    run("export --electrons -T 20,100 -o other/ --molecule HDO")
    run(f"export --electrons -T 20,100 -o file.dat {options}")
    assert_same_in_a_loop("file.dat", sorted(Path("other").iterdir()), 50.0, {1: 1e4, 4: 10})


@pytest.mark.parametrize("name", ["ortho", "para", "HDO"])
def test_so_does_a_published_base_file_with_more_levels_than_ours(run, shared, name):
    bases = {x: f"--base {shared}/lamda/{x[0]}h2o@daniel.dat" for x in ("ortho", "para")}
    bases["HDO"] = f"--base {shared}/crete/hdo.dat --molecule HDO"
    for each, options in (bases | {"plain": "--species para"}).items():
        assert OWN_PROCESS not in run(f"export --electrons -T 20,150 -o {each} {options}").stderr
    assert_same_in_a_loop(name, [*bases, "plain"], 150.0, {1: 1e8, 4: 1e4})


def test_radex_is_wrong_without_the_zeros(run, monkeypatch):
    write_without_zeros(run, monkeypatch, "export --preset coma --electrons -T 20,100")
    loop = ["ph2o-h2o.dat", "oh2o-h2o.dat", "ph2o-h2o.dat"]
    alone, _, afterwards = readers.radex_loop(loop, FLUX, 50.0, {1: 1e4, 4: 10})
    assert afterwards[1] > 100 * alone[1], "This is the 988 GHz line."
    assert OWN_PROCESS in file_notes("ph2o-h2o.dat")


@pytest.mark.parametrize("name", ["ours", "small", "crete"])
def test_the_zeros_change_no_result(run, request, monkeypatch, name):
    base = request.getfixturevalue("shared") / "crete/hdo.dat" if name == "crete" else SMALL
    command = f"{EXPORT} --electrons" + ("" if name == "ours" else f" --base {base}")
    stderr = run(f"{command} -o padded.dat").stderr
    assert "zeros" not in stderr and "RADEX keeps" not in stderr and "RATRAN" not in stderr
    assert "Rows of zeros change no result." in file_notes("padded.dat")
    write_without_zeros(run, monkeypatch, f"{command} -o plain.dat")

    water, electrons = pairs("padded.dat")
    assert check_layout(Path("padded.dat").read_text()) == [1, 4]
    assert water == electrons == sorted(set(water))
    with_rates = [[row for row in block if any(row[2:])] for block in rows("padded.dat")]
    assert with_rates == rows("plain.dat")
    padded, plain = (
        run(f"compare {x}.dat --molecule HDO --format csv") for x in ("padded", "plain")
    )
    assert padded.stdout == plain.stdout
    assert padded.stderr.replace("padded", "plain") == plain.stderr
    for reader in (readers.radex, readers.pythonradex):
        t_ex = [reader(f"{x}.dat", 70.0, {1: 2e5, 4: 300}) for x in ("padded", "plain")]
        assert_allclose(*t_ex, rtol=1e-12)


def test_split_blocks_share_their_pairs_too(run, archive, shared):
    run("export --partners split --electrons -T 20,50 --base", shared / "lamda/oh2o@daniel.dat")
    para, ortho, electrons = pairs("oh2o-h2o.dat")
    assert para == ortho == electrons


def test_a_comparison_ignores_pairs_that_are_zero_on_both_sides(run):
    run("export --electrons --species ortho -T 20,50 -o a.dat")
    run("export --electrons --species ortho -T 20,50 -o b.dat --preset coma")
    result = run("compare a.dat b.dat --partner-id 4 -T 50 --format csv")
    assert frame(result)["count"].sum() == 52 and "left out" not in result.stderr
    stderr = run("compare a.dat paper --partner-id 4 -T 50").stderr
    assert f"{210 - 52} rate(s) are zero on one side" in stderr


def long_ladder(count):
    """HDO's two lowest levels, and made-up ones above them. A line joins each to the next."""
    levels = "".join(f"{i} {2000 + 9 * i} 3 x{i}\n" for i in range(3, count + 1))
    lines = "".join(f"{i} {i + 1} {i} 1e-3\n" for i in range(1, count))
    return f"!\nHDO\n19\n{count}\n1 0 1 0_0_0\n2 15.5 3 1_0_1\n{levels}{count - 1}\n{lines}0\n"


@pytest.mark.parametrize("grid", ["", "--tmin 10 --tmax 58 --tstep 1"])
@pytest.mark.parametrize("level_count", [45, 46, 99])
def test_no_row_passes_the_limit_of_myradex(run, level_count, grid):
    Path("base.dat").write_text(long_ladder(level_count))
    stderr = run(f"export --molecule HDO --electrons --base base.dat {grid}").stderr
    check_layout(Path("hdo-h2o.dat").read_text())
    assert "myRadex" not in stderr and (OWN_PROCESS in stderr) == (level_count > 45)
    water, electrons = pairs("hdo-h2o.dat")
    assert water == electrons and len(water) == 990 + level_count - 45


def test_an_electron_block_of_hundreds_of_levels_fits_myradex_too(run):
    Path("base.dat").write_text(long_ladder(400))
    run("export --molecule HDO --electrons --base base.dat --tmin 10 --tmax 55 --tstep 1")
    assert check_layout(Path("hdo-h2o.dat").read_text()) == [1, 4]


def test_a_kept_electron_block_stays_as_it_is_and_ours_has_its_pairs(run, monkeypatch):
    write_without_zeros(run, monkeypatch, f"{EXPORT} --electrons -o base.dat --base {SMALL}")
    options = "--base base.dat --keep-partners --drop-partner 1 --water-first"
    stderr = run(f"{EXPORT} {options} -o out.dat").stderr
    assert rows("out.dat")[1] == rows("base.dat")[1]
    assert pairs("out.dat") == [[(2, 1), (3, 1), (3, 2)], [(2, 1), (3, 2)]]
    assert OWN_PROCESS in stderr and "RATRAN" not in stderr


@pytest.mark.parametrize("options", ["", f"--base {SMALL}", f"--base {SMALL} --keep-partners"])
def test_files_without_electrons_get_no_zeros(run, options):
    stderr = run(f"{EXPORT} {options} -o out.dat").stderr
    assert all(all(row) for block in rows("out.dat") for row in block)
    assert "zeros" not in file_notes("out.dat") and (OWN_PROCESS in stderr) == bool(options)


def test_a_warning_where_zeros_cannot_help(run):
    block = "1\n4 e\n2\n2\n20 100\n1 2 1 1e-6 1e-6\n2 2 1 1e-6 1e-6\n"
    Path("base.dat").write_text(f"!\nHDO\n19\n2\n1 0 1 0_0_0\n2 15.5 3 1_0_1\n0\n{block}")
    stderr = run(f"{EXPORT} --base base.dat --keep-partners --water-first").stderr
    assert "RATRAN is silently wrong" in stderr


# Of these, 2 1 has a water rate, 1 50 leads upward, 50 50 nowhere, and 50 1 would stand twice.
@pytest.mark.parametrize("odd_pair", ["2 1", "1 50", "50 50", "50 1"])
def test_no_row_of_zeros_repeats_a_pair_or_leads_upward(run, odd_pair):
    block = f"1\n4 e\n2\n2\n20 100\n1 {odd_pair} 1e-6 1e-6\n2 50 1 1e-6 1e-6\n"
    Path("base.dat").write_text(long_ladder(50).removesuffix("0\n") + block)
    run(f"{EXPORT} --base base.dat --keep-partners --water-first -o out.dat")
    low_pairs = [(upper, lower) for upper in range(2, 46) for lower in range(1, upper)]
    assert pairs("out.dat")[0] == [*low_pairs, (50, 1)]
