"""SUBLIME takes frequencies from our files, so their errors count in km/s (docs/lamda.md)."""

from pathlib import Path

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from scipy import constants

#: Measured lines of H2O in the JPL catalogue.
H2O_GHZ = [22.2350798, 183.310087, 325.152899, 380.1973598, 448.0010775, 474.689108, 488.491128]
H2O_GHZ += [556.9359877, 620.7009549, 752.033143]


def errors_km_s(paths, catalogue_ghz):
    """How far the nearest line of our files is from each of these."""
    ours = np.concatenate([parse_lamda_datafile(path)[1]["Frequency"] for path in paths])
    return np.array([np.abs(ours / ghz - 1).min() for ghz in catalogue_ghz]) * constants.c / 1e3


def test_the_frequencies_of_h2o(run):
    run("export -T 20,50")
    errors = errors_km_s(Path().iterdir(), H2O_GHZ)
    assert errors[:2].round(2).tolist() == [0.68, 0.11]
    assert errors[2:].max() < 0.1 and errors[7] < 0.01


def test_the_frequencies_of_the_comet_line_of_h2_17o(run):
    run("export -T 20,50 --molecule H2-17O")
    assert errors_km_s(["oh2-17o-h2o.dat"], [552.02096]).round(2) == 0.03  # JPL's value.


def test_the_frequencies_of_two_comet_lines_of_hdo(run):
    run("export -T 20,50 --molecule HDO")
    assert errors_km_s(["hdo-h2o.dat"], [241.561550, 225.896720]).max() < 0.1  # JPL's values.


@pytest.mark.parametrize(
    ("molecule", "name", "levels", "count", "limit"),
    [("HDO", "hdo.dat", 16, 39, 0.1), ("H2-18O", "h2o18.dat", 7, 9, 0.02)],
)
def test_the_frequencies_against_jpl(run, shared, molecule, name, levels, count, limit):
    run(f"export -T 20,50 --molecule {molecule}")
    text = (shared / "crete" / name).read_text().split("E_u(K)\n")[1].split("!")[0]
    lines = np.array([row.split() for row in text.splitlines()], float)
    jpl_ghz = lines[lines[:, 1] <= levels, 4]
    errors = errors_km_s(list(Path().iterdir()), jpl_ghz)
    assert (jpl_ghz > 200).sum() == count
    assert errors[jpl_ghz > 200].max() < limit and errors.max() < 0.5


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_a_files_frequencies_are_the_differences_of_its_energies(run, molecule):
    run(f"export -T 20,50 --molecule {molecule}")
    for path in Path().iterdir():
        _, lines, levels = parse_lamda_datafile(path)
        gaps_cm1 = levels["Energy"][lines["Upper"] - 1] - levels["Energy"][lines["Lower"] - 1]
        assert np.abs(gaps_cm1 * constants.c / 1e7 - lines["Frequency"]).max() < 6e-6
