"""SUBLIME takes frequencies from our files, so their errors count in km/s (docs/lamda.md)."""

from pathlib import Path

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from scipy import constants

#: Rosenkranz's line list of 2020, as distributed with pyrtlib 1.2.1.
H2O_GHZ = [22.235080, 183.310087, 325.152888, 380.197353, 448.001085, 474.689092, 488.490108]
H2O_GHZ += [556.935985, 620.700807, 752.033113, 916.171582]


def errors_km_s(paths, catalogue_ghz):
    """How far the nearest line of our files is from each of these."""
    ours = np.concatenate([parse_lamda_datafile(path)[1]["Frequency"] for path in paths])
    return np.array([np.abs(ours / ghz - 1).min() for ghz in catalogue_ghz]) * constants.c / 1e3


def test_the_frequencies_of_h2o(run):
    run("export -T 20,50")
    errors = errors_km_s(Path().iterdir(), H2O_GHZ)
    assert errors[7] < 0.01 and errors[1] < 0.12
    assert (errors < 0.15).sum() == 9 and round(errors.max(), 1) == 0.7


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
