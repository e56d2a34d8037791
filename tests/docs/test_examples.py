"""Every example runs, and says something true."""

import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import readers
import scalar
from numpy.testing import assert_allclose
from support import ROOT

import h2ocoll


def example(name):
    path = ROOT / "examples" / name
    command = [sys.executable, path] if name.endswith(".py") else [path]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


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


def test_self_consistent_collider(archive):
    text = example("self_consistent_collider.py")
    _, thermal, final = np.array(re.findall(r"1_1_0 = ([\d.]+)", text), float)
    assert "self-consistent" in text
    assert_allclose(
        float(re.search(r"by ([-+\d.]+)%", text)[1]), 100 * (final / thermal - 1), atol=0.2
    )
    assert final != thermal


def test_coma_recipes(archive):
    table = pd.read_csv(io.StringIO(example("coma_recipes.py")))
    found = table.set_index(["line_ghz", "electrons_per_water", "recipe"]).population_at_1e6_cm3
    assert len(found) == 18
    assert Path("coma-recipes.png").read_bytes().startswith(b"\x89PNG")
    coma = {"scheme": "direct", "t_rot": "kinetic", "swaps": "exclude"}
    rates = h2ocoll.compute_rates(40, **coma)
    h2ocoll.export_lamda(h2ocoll.Recipe(species="ortho"), [40, 41]).write("lines.dat")
    _, expected = readers.equilibrium("lines.dat", 40, lambda *pair: 1e6 * rates.rate(*pair)[0])
    assert_allclose(found[557, 0, "direct, kinetic, no swaps"], expected[0], rtol=0.01)
    # What docs/coma.md says of the picture.
    spread = found.groupby(level=[0, 1]).agg(lambda x: x.max() / x.min())[557]
    assert (spread[0] > 3, spread[1e-3] < 1.5) == (True, True)


def test_a_point_of_the_radial_profile_against_pythonradex(archive):
    table = pd.read_csv(io.StringIO(example("radial_profile.py")))
    point = table.iloc[3]
    assert point.t_kin_k == 60
    coma = h2ocoll.Recipe(species="ortho", scheme="direct", t_rot="kinetic", swaps="exclude")
    h2ocoll.export_lamda(coma, [60, 61]).write("coma.dat")
    t_ex = readers.pythonradex("coma.dat", 60.0, {1: point.water_per_cm3})[0]
    ratio = point.population_1_1_0 / point.population_1_0_1
    assert t_ex < 30
    assert_allclose(18.577385 / scalar.K_B / -np.log(ratio), t_ex, rtol=1e-3)
