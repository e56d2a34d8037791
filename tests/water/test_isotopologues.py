"""`--molecule H2-18O` and `H2-17O`: their own levels and lines, with the rates of H2O."""

from pathlib import Path

import pandas as pd
import pytest
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from readers import downward_rates
from scalar import born
from support import CASES, file_notes, frame

import h2ocoll

RARE = pytest.mark.parametrize(
    ("molecule", "weight", "ghz"), [("H2-18O", "20.0", 547.676), ("H2-17O", "19.0", 552.021)]
)


@RARE
def test_the_files_are_complete(run, molecule, weight, ghz):
    run(f"export --molecule {molecule} --preset coma --electrons -T 20,50")
    rates = h2ocoll.compute_rates([20, 50], scheme="direct")
    for prefix, counts in (("p", (22, 54, 231)), ("o", (21, 52, 210))):
        path = Path(f"{prefix}{molecule.lower()}-h2o.dat")
        assert check_layout(path.read_text()) == [1, 4]
        assert path.read_text().splitlines()[1:4:2] == [f"{prefix}-{molecule}", weight]
        _, lines, levels = parse_lamda_datafile(path)
        written = downward_rates(path, "H2")[1]
        assert (len(levels), len(lines), len(written)) == counts
        for pair, values in written.items():
            assert_allclose(values, rates.rate(*pair), rtol=1e-6)
        assert f"{molecule} + H2O collisions were taken to be those of H2O" in file_notes(path)
    assert lines["Frequency"][0] == pytest.approx(ghz, abs=0.005)
    electrons = downward_rates(path, "E")[1]["1_1_0", "1_0_1"][1]
    assert_allclose(electrons, born(1e9 * ghz, lines["EinsteinA"][0], 50), rtol=1e-4)


@RARE
def test_lines_and_the_matrix_follow_the_molecule(run, molecule, weight, ghz):
    (row,) = frame(run(f"lines --molecule {molecule} --line {ghz} -T 50 --format csv")).itertuples()
    assert (row.upper, row.molecule, round(row.frequency_ghz, 2)) == (
        "1_1_0",
        molecule,
        round(ghz, 2),
    )
    energy = h2ocoll.rate_matrix(50, molecule=molecule, species="ortho").energy_cm1
    assert 29.9792458 * (energy[1] - energy[0]) == pytest.approx(ghz, abs=0.005)
    assert "No line is at" in run(f"rates --line {ghz}", code=2).stderr
    assert "No line is at" in run(f"rates --line 557 --molecule {molecule}", code=2).stderr


@RARE
def test_the_energies_are_those_of_the_reference(shared, molecule, weight, ghz):
    table = pd.read_csv(shared / "reference/isotopologue-levels.csv", comment="#", index_col=0)
    for species in ("para", "ortho"):
        matrix = h2ocoll.rate_matrix(50, molecule=molecule, species=species)
        column = molecule.lower().replace("-", "_") + "_cm1"
        shifts = matrix.energy_cm1 - table.loc[matrix.labels, column].to_numpy()
        # Seven levels follow JPL's frequencies, and keep their mean.
        refitted = 7 if (molecule, species) == ("H2-18O", "ortho") else 0
        assert not shifts[refitted:].any() and abs(shifts.sum()) < 4e-6


def test_a_comet_codes_file(run, shared):
    base = shared / "crete/h2o18.dat"
    assert "--molecule H2-18O" in run("export --base", base, code=1).stderr
    run("export --molecule H2-18O --electrons -T 20,50 --base", base)
    assert check_layout(Path("oh2-18o-h2o.dat").read_text()) == [1, 4]
    for row in (line.split() for line in base.read_text().splitlines()[17:26]):
        ours = h2ocoll.compute_lines(50, molecule="H2-18O", lines=row[4])
        assert ours.einstein_a_per_s[0] / float(row[3]) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("molecule", ["H2-18O", "H2-17O"])
def test_a_base_file_of_another_isotopologue(run, molecule):
    base = CASES / f"base-{molecule.lower()}.dat"
    other = {"H2-18O": "H2-17O", "H2-17O": "H2-18O"}[molecule]
    for options in ("", f"--molecule {other}"):
        assert f"--molecule {molecule}" in run(f"export {options} --base", base, code=1).stderr
    run(f"export --molecule {molecule} -T 50,100 -o out.dat --base", base)
    assert len(downward_rates("out.dat", "H2")[1]) == 3
    stderr = run(f"export --molecule {molecule} --base", CASES / "base.dat", code=1).stderr
    assert "--molecule H2O" in stderr


@pytest.mark.parametrize("option", ["--trot ground", "--swaps exclude"])
def test_rates_without_swaps_get_a_warning(run, request, option):
    if "swaps" in option:
        request.getfixturevalue("archive")
    assert "Warning" not in run("rates -T 50 --molecule H2-18O --preset coma").stderr
    stderr = run(f"rates -T 50 --molecule H2-18O {option}").stderr
    assert "Warning: " in stderr and f"H2-18O too faint. Drop {option}" in stderr
    assert (
        "excited by swapping" in run(f"rates -T 50 --molecule H2-18O {option} --format json").stdout
    )


def test_spellings_and_a_file_of_another_molecule(run):
    for name in ("h218o", "H2O-18", "H₂¹⁸O"):
        assert h2ocoll.Recipe(molecule=name).molecule == "H2-18O"
    assert "Choose from: H2O, H2-18O" in run("rates --molecule D2O", code=2).stderr
    run("rates -T 50 --molecule H2-18O -o rare.csv")
    assert (
        "is for H2-18O, and was compared with H2O" in run("compare rare.csv --molecule H2O").stderr
    )
    assert "was compared with" not in run("compare rare.csv").stderr
