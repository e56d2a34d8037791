"""Each of the short examples runs, and says something true."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import readers
import scalar
from numpy.testing import assert_allclose
from support import example

import h2ocoll


def test_comet_model():
    t_ex = float(re.search(r"556\.936 GHz +T_ex = ([\d.]+)", example("comet_model.sh"))[1])
    assert 2.73 < t_ex < 25


def test_sweep():
    table = pd.read_csv(io.StringIO(example("sweep.sh")))
    assert len(table) == 18
    for row in table.itertuples():
        rates = h2ocoll.compute_rates(row.t_kin_k, scheme=row.scheme, source=row.source)
        assert_allclose(row.k_down_cm3s, rates.rate("110", "101"), rtol=1e-8)


def test_api_plot():
    assert example("api_plot.py").startswith("paper: The published fits stray")
    assert Path("rate-557.png").read_bytes().startswith(b"\x89PNG")


def test_other_molecule_has_its_closed_form():
    table = pd.read_csv(io.StringIO(example("other_molecule.sh")))
    j, k, t = (table[name].to_numpy() for name in ("upper", "lower", "t_kin_k"))
    integral = 30 / (j - k) * scalar.constant_integral(2.0 * (j * (j + 1) - k * (k + 1)), t)
    assert len(table) == 9
    assert_allclose(table.k_down_cm3s, scalar.rate(integral, t, 1, 11), rtol=1e-7)


def test_a_point_of_the_radial_profile_against_pythonradex():
    table = pd.read_csv(io.StringIO(example("radial_profile.py")))
    point = table.iloc[3]
    assert point.t_kin_k == 60
    coma = h2ocoll.Recipe(species="ortho", preset="coma")
    h2ocoll.export_lamda(coma, [60, 61]).write("coma.dat")
    t_ex = readers.pythonradex("coma.dat", 60.0, {1: point.water_per_cm3})[0]
    ratio = point.population_1_1_0 / point.population_1_0_1
    assert t_ex < 30
    assert_allclose(18.577385 / scalar.K_B / -np.log(ratio), t_ex, rtol=1e-3)
