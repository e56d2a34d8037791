"""data/band_model.py, which computes the infrared pumping."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import band_model
import numpy as np
import pandas as pd
import pytest
from band_model import MODELS, SUN_K, SUN_SHARE, Band, BandModel
from numpy.testing import assert_allclose
from scalar import K_B
from scipy import constants
from support import ROOT

from h2ocoll.water.molecules import H2O, HDO

STORED = ROOT / "data/band-model-pumping.csv"


def stored_rates(molecule):
    return pd.read_csv(STORED, comment="#", index_col=[0, 1, 2]).g_per_s[molecule]


def with_all_levels(molecule, **changes):
    rotor = molecule.rotor
    energies = {x.label: rotor.energy_cm1(x) for x in rotor.states(band_model.HIGHEST_J)}
    return replace(molecule, energies_cm1=energies, **changes)


def test_the_stored_file_is_what_the_script_writes():
    script = shutil.copy(ROOT / "data/band_model.py", ".")
    subprocess.run([sys.executable, script], check=True)
    assert Path(STORED.name).read_bytes() == STORED.read_bytes()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("archive", ["", "ARCHIVE=folder"])
def test_make_data_needs_the_archive_only_for_the_other_tables(archive):
    command = f"make --dry-run -C {ROOT} data {archive}".split()
    steps = subprocess.check_output(command, text=True, env={"PATH": os.environ["PATH"]})
    assert "band_model.py" in steps and ("rebuild.py" in steps) == bool(archive)


@pytest.mark.parametrize(
    ("molecule", "initial", "final", "per_s"),
    [
        ("H2O", "2_1_2", "4_1_4", 1.26e-4),
        ("H2O", "3_1_3", "5_1_5", 1.31e-4),
        ("HDO", "0_0_0", "2_0_2", 1.20e-4),
        ("HDO", "1_1_0", "3_2_2", 2.56e-5),
    ],
)
def test_spot_values_of_an_independent_implementation(molecule, initial, final, per_s):
    assert_allclose(stored_rates(molecule)[initial, final], per_s, rtol=4.2e-3)


@pytest.mark.parametrize(
    ("name", "molecule", "between", "expected"),
    [
        ("pumping", "H2O", (4e-5, 1), (29, 0.74, 1.13, 1.03)),
        ("pumping", "H2O", (0, 4e-5), (55, 0.47, 1.86, 0.94)),
        ("pumping-by-line", "H2O", (4e-5, 1), (127, 0.77, 1.17, 1.05)),
        ("pumping-by-line", "H2O", (0, 4e-5), (139, 0.36, 2.05, 1.02)),
        ("pumping-hdo", "HDO", (0, 1), (18, 0.95, 1.11, 1.06)),
    ],
)
def test_the_bands_against_the_reference_tables(shared, name, molecule, between, expected):
    table = pd.read_csv(shared / f"reference/{name}.csv", comment="#", index_col=[0, 1]).g_per_s
    table = table[table.between(*between)]
    ratios = stored_rates(molecule)[table.index] / table
    assert (len(ratios), *ratios.agg(["min", "max", "median"]).round(2)) == expected
    assert "| {} | {} to {} | {} |".format(*expected) in (ROOT / "data/README.md").read_text()


@pytest.mark.parametrize("name", MODELS)
def test_every_absorption_ends_in_one_of_our_levels(name):
    chances = MODELS[name].chances
    assert chances.shape[1] == {"H2O": 43, "HDO": 16}[name] and chances.min() >= 0
    assert_allclose(chances.sum(axis=1), 1, rtol=1e-12)


def test_para_never_becomes_ortho():
    rates = MODELS["H2O"].pumping_per_s(SUN_K, SUN_SHARE)

    def is_ortho(label):
        return sum(map(int, label.split("_")[1:])) % 2

    mixing = [rate for (i, j), rate in rates.items() if is_ortho(i) != is_ortho(j)]
    assert len(mixing) == 2 * 22 * 21 and not any(mixing)


def imbalance(model):
    """The largest share by which the flows between two levels differ, in a black body of 100 K."""
    rates = model.pumping_per_s(100, 1)
    boltzmann = {
        x.state.label: (2 * x.state.j + 1) * np.exp(-x.energy_cm1 / (K_B * 100))
        for x in (model.levels[i] for i in model.kept)
    }
    flows = np.array(
        [(boltzmann[i] * k, boltzmann[j] * rates[j, i]) for (i, j), k in rates.items() if k]
    )
    assert len(flows) > 100
    return np.abs(flows[:, 1] / flows[:, 0] - 1).max()


@pytest.mark.parametrize(
    ("molecule", "band"),
    [
        (H2O, Band("001", "000", a_debye=0.07)),
        (H2O, Band("001", "000", b_debye=0.1)),
        (HDO, Band("001", "000", 0.04, 0.03)),
    ],
)
def test_one_band_in_a_black_body_obeys_detailed_balance(molecule, band):
    """The band lies so high that the stimulated emission, which the model omits, is negligible."""
    bare = with_all_levels(molecule, dipole_a_debye=0, dipole_b_debye=0)
    assert imbalance(BandModel(bare, {"001": 6000}, [band])) < 1e-6


@pytest.mark.parametrize("name", MODELS)
def test_the_cascades_of_the_whole_model_do_not(name):
    assert imbalance(MODELS[name]) > 0.5


def test_one_rate_in_closed_form():
    """0_0_0 absorbs into 1_0_1 alone. In a symmetric top that decays 1 : 2 to J = 0 and 2."""
    c, band_cm1, b_cm1, debye = constants, 3000, 10, 0.05
    top = replace(H2O, rotor=replace(H2O.rotor, b_cm1=b_cm1, c_cm1=b_cm1 - 1e-6))
    bare = with_all_levels(top, dipole_b_debye=0)
    model = BandModel(bare, {"001": band_cm1}, [Band("001", "000", a_debye=debye)])
    up_hz, down_hz = (100 * c.c * (band_cm1 + shift * b_cm1) for shift in (2, -4))
    a = 16 * np.pi**3 * up_hz**3 * (debye * 1e-21 / c.c) ** 2 / (9 * c.epsilon_0 * c.h * c.c**3)
    photons = (6.957e8 / (2 * c.au)) ** 2 / np.expm1(c.h * up_hz / (c.k * 5770))
    expected = 3 * a * photons * 2 * down_hz**3 / (up_hz**3 + 2 * down_hz**3)
    assert_allclose(model.pumping_per_s(SUN_K, SUN_SHARE)["0_0_0", "2_0_2"], expected, rtol=1e-6)
