"""The solver of an icy moon's atmosphere, against closed forms and another solver."""

import doctest
from dataclasses import replace
from functools import cache

import moon_atmosphere as model
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import constants, integrate

import h2ocoll

GRAVITY, RADIUS_KM, TANGENT_KM = 1.428, 2634, 50
GAP_K = constants.h * 556.936e9 / constants.k
#: The share of all water and the mass in u of each species, written apart from the solver's.
SPECIES = {
    ("H2O", "ortho"): (0.75, 18.01),
    ("H2O", "para"): (0.25, 18.01),
    ("H2-18O", "ortho"): (0.75 / 500, 20.01),
    ("H2-18O", "para"): (0.25 / 500, 20.01),
    ("H2-17O", "ortho"): (0.75 / 2700, 19.01),
    ("H2-17O", "para"): (0.25 / 2700, 19.01),
    ("HDO", "both"): (3.1e-4, 19.02),
}


def gas_of(column, t_kin=120, surface=120, electrons=0, molecule="H2O", species="ortho", **options):
    layers = model.exponential_layers(column, model.scale_height_km(t_kin, GRAVITY), TANGENT_KM)
    matrix = h2ocoll.rate_matrix(t_kin, molecule=molecule, species=species, **options)
    return model.Gas(model.Atmosphere(*layers, t_kin, surface, electrons), matrix, molecule)


def lines_of(molecule, species):
    lines = h2ocoll.compute_lines(120, molecule=molecule, species=species)
    return zip(lines.upper, lines.lower, lines.frequency_ghz, lines.einstein_a_per_s, strict=True)


def test_the_areas_against_another_solver(shared):
    table = pd.read_csv(shared / "reference/moon-lines.csv", comment="#")

    @cache
    def solved(*conditions, **options):
        gas = gas_of(*conditions, **options)
        return gas, gas.populations()

    assert len(table) == 40
    for row in table.itertuples():
        line = h2ocoll.compute_lines(120, molecule=row.molecule, lines=row.line_ghz)
        conditions = row.column_cm2, 120, row.surface_k, row.electrons_cm3, row.molecule
        preset = {"published": None, "preset": "coma"}[row.rates]
        gas, x = solved(*conditions, line.species[0], preset=preset)
        spectra = gas.spectra(x, [line.upper[0], line.lower[0]], RADIUS_KM, TANGENT_KM)
        expected = row.nadir_k_km_s, row.limb_k_km_s
        assert_allclose(spectra.areas_k_km_s(), expected, rtol=0.02, err_msg=str(row))


@pytest.mark.parametrize(("molecule", "species"), SPECIES)
def test_fast_collisions_give_no_nadir_line_and_a_thermal_limb(molecule, species):
    """Every line, from the thin to the saturated, is (1 - exp(-tau)) times Planck's function."""
    gas, (share, mass_u) = (
        gas_of(1e16, molecule=molecule, species=species),
        SPECIES[molecule, species],
    )
    matrix = gas.matrix
    x = gas.populations(gas.collisions_per_s(1e15 * matrix.k_cm3s[0]))
    scale_km, kt = 38.79, constants.k * 120
    along_the_ray_km, _ = integrate.quad(
        lambda s: 2 * np.exp((RADIUS_KM - np.hypot(RADIUS_KM + TANGENT_KM, s)) / scale_km), 0, 4000
    )
    column_m2 = 1e20 * share * along_the_ray_km / scale_km
    boltzmann = matrix.g * np.exp(-100 * constants.h * constants.c * matrix.energy_cm1 / kt)
    width_m_s = np.sqrt(2 * kt / (mass_u * constants.u))
    for upper, lower, ghz, a in lines_of(molecule, species):
        spectra = gas.spectra(x, [upper, lower], RADIUS_KM, TANGENT_KM)
        photon = constants.h * 1e9 * ghz
        in_upper_m2 = column_m2 * boltzmann[matrix.labels.index(upper)] / boltzmann.sum()
        area = (constants.c / (1e9 * ghz)) ** 3 / (8 * np.pi) * a * in_upper_m2
        profile = np.exp(-((1e3 * spectra.velocity_km_s / width_m_s) ** 2)) / np.sqrt(np.pi)
        tau = area * np.expm1(photon / kt) * profile / width_m_s
        expected = photon / constants.k / np.expm1(photon / kt) * -np.expm1(-tau)
        assert_allclose(spectra.limb_k, expected, rtol=0.01, atol=1e-3 * expected.max())
        assert np.abs(spectra.nadir_k).max() < 1e-5 * expected.max()


def test_in_a_very_thin_column_each_line_sees_half_of_the_glow():
    gas = gas_of(1e6)
    x = gas.populations()
    assert_allclose(GAP_K / np.log(x[:, 0] / x[:, 1]), 58, atol=0.5)

    photons = 0.5 / np.expm1(1.438777 * gas.gap_cm1 / 120)
    down = gas.a_per_s * (1 + photons) * x[0, gas.upper]
    up = gas.a_per_s * photons * x[0, gas.lower] * gas.weight_ratio
    gains = np.bincount(gas.lower, down, x.shape[1]) + np.bincount(gas.upper, up)
    losses = np.bincount(gas.upper, down) + np.bincount(gas.lower, up, x.shape[1])
    assert_allclose(gains, losses, rtol=1e-4)


@pytest.mark.parametrize(
    ("epsilon", "per_decade", "tolerance"), [(0.002, 16, 0.04), (0.1, 24, 0.01)]
)
def test_the_top_of_a_deep_atmosphere_has_the_root_of_epsilon(epsilon, per_decade, tolerance):
    whole = h2ocoll.rate_matrix(120, species="ortho")
    two_levels = replace(
        whole,
        labels=whole.labels[:2],
        energy_cm1=whole.energy_cm1[:2],
        g=whole.g[:2],
        k_cm3s=whole.k_cm3s[:, :2, :2],
    )
    a, k = two_levels.einstein_a_per_s[1, 0], two_levels.k_cm3s[0, 1, 0]
    water_cm3 = a * epsilon / (1 - epsilon) / (k * -np.expm1(-GAP_K / 120))
    depths_km = np.geomspace(1e19, 1e9, 10 * per_decade + 1) / water_cm3 / 1e5
    edges_km = depths_km[0] - np.append(depths_km, 0)
    atmosphere = model.Atmosphere(edges_km, np.full(len(depths_km), water_cm3), 120, 120)
    lower, upper = model.Gas(atmosphere, two_levels, "H2O").populations()[-1]
    source_over_thermal = upper / (lower - upper) * np.expm1(GAP_K / 120)
    assert source_over_thermal == pytest.approx(np.sqrt(epsilon), rel=tolerance)


@pytest.mark.parametrize("electrons", [0, 2000])
@pytest.mark.parametrize(("t_kin", "surface"), [(50, 150), (150, 50)])
@pytest.mark.parametrize(
    ("column", "species", "preset"),
    # The middle three overshoot, stall or invert a line with simpler ways to mix the steps.
    [
        (1e11, "para", None),
        (1e14, "ortho", "coma"),
        (5e14, "para", "coma"),
        (1.2e15, "ortho", "coma"),
        (1e18, "ortho", None),
    ],
)
def test_it_converges_at_the_corners_of_its_range(
    column, species, preset, t_kin, surface, electrons
):
    gas = gas_of(column, t_kin, surface, electrons, species=species, preset=preset)
    x = gas.populations()
    assert_allclose(gas.improved(x, gas.collisions_per_s(gas.matrix.k_cm3s[0])), x, rtol=1e-5)
    assert_allclose(x.sum(axis=1), 1)


def test_thinner_layers_change_no_line_by_much(monkeypatch):
    """High lines form near the surface, which evenly spaced layers miss by up to 13%."""
    areas = []
    for per_decade in (model.LAYERS_PER_DECADE, 3 * model.LAYERS_PER_DECADE):
        monkeypatch.setattr(model, "LAYERS_PER_DECADE", per_decade)
        gas = gas_of(1e15, preset="coma")
        x, lines = gas.populations(), lines_of("H2O", "ortho")
        spectra = (gas.spectra(x, line[:2], RADIUS_KM, TANGENT_KM) for line in lines)
        areas.append([each.areas_k_km_s() for each in spectra])
    assert_allclose(*areas, rtol=0.01)


@pytest.mark.parametrize("column", [1e5, 1e11, 1e18])
@pytest.mark.parametrize("tangent_km", [0, 50, 900])
def test_the_layers_hold_the_column_and_reach_above_the_limb(column, tangent_km):
    edges_km, water_cm3 = model.exponential_layers(column, 40, tangent_km)
    assert 1e5 * np.diff(edges_km) @ water_cm3 == pytest.approx(column, rel=1e-3)
    assert edges_km[0] == 0 and np.exp((tangent_km - edges_km[-1]) / 40) < 1e-3


def test_a_strong_maser_gets_an_error():
    gas = gas_of(1e15)
    collisions = gas.collisions_per_s(gas.matrix.k_cm3s[0])
    collisions[:, 0, 1] += 10
    with pytest.raises(model.ModelError, match="strong maser"):
        gas.populations(collisions)


def test_the_example_of_a_profile_of_ones_own_runs():
    assert doctest.testmod(model) == (0, 7)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"edges_km": [20, 10, 0]}, "start at 0 km, and rise"),
        ({"edges_km": [0, 10, 10]}, "start at 0 km, and rise"),
        ({"edges_km": [0, 10]}, "one fewer than edges"),
        ({"water_cm3": [1e6, -1]}, "must be positive"),
        ({"water_cm3": [1e6, np.nan]}, "must be positive"),
        ({"electrons_cm3": -200}, "must be positive"),
        ({"t_kin_k": 80}, "the atmosphere's temperature"),
        ({"edges_km": [0, 10, 20]}, "The limb must pass"),
    ],
)
def test_a_profile_that_makes_no_sense_gets_an_error(change, words):
    def areas(atmosphere):
        gas = model.Gas(atmosphere, h2ocoll.rate_matrix(120, species="ortho"), "H2O")
        return gas.spectra(gas.populations(), ["1_1_0", "1_0_1"], RADIUS_KM, 50).areas_k_km_s()

    sound = model.Atmosphere([0, 40, 80], [1e6, 1e5], 120, 120)
    assert np.sign(areas(sound)).tolist() == [-1, 1]
    with pytest.raises(model.ModelError, match=words):
        areas(replace(sound, **change))
