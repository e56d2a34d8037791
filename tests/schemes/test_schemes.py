"""The schemes, against reference tables, closed forms and scalar quadrature."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import scalar
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import WATER_ENERGIES, one_transition

import h2ocoll
from h2ocoll import DataError, RequestError, compute_rates, kinematics
from h2ocoll.origins.thermal import bundled_table
from h2ocoll.rates import fits
from h2ocoll.schemes.paper import BRANCHES

WIDE_GRID = np.geomspace(5, 1000, 400)


def assert_matches_reference(shared, scheme, tolerance):
    reference = pd.read_csv(shared / f"reference/{scheme}.csv", comment="#")
    for (t_kin, t_rot, opr), rows in reference.groupby(["t_kin_k", "t_rot_k", "opr"]):
        rates = compute_rates(t_kin, scheme=scheme, t_rot=t_rot, opr=opr)
        assert rates.transitions.keys == list(
            zip(rows.species, rows.upper, rows.lower, strict=True)
        )
        assert_allclose(rates.k_down_cm3s[:, 0], rows.k_down_cm3s, rtol=tolerance)
        assert_allclose(rates.k_up_cm3s[:, 0], rows.k_up_cm3s, rtol=tolerance)


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_reference_tables(shared, scheme):
    assert_matches_reference(shared, scheme, 1e-7)


@pytest.mark.parametrize("scheme", ["molrates-lte", "molrates-nonlte"])
def test_the_authors_programs(shared, archive, scheme):
    assert_matches_reference(shared, scheme, 2e-3)


@pytest.mark.parametrize("scheme", ["molrates-lte", "molrates-nonlte"])
def test_the_authors_programs_with_their_constants(shared, archive, scheme, monkeypatch):
    def abramowitz_stegun_7_1_26(x):
        series = [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592, 0]
        return np.polyval(series, 1 / (1 + 0.3275911 * x))

    monkeypatch.setattr(kinematics, "BOLTZMANN_CM1_PER_K", 0.6950345740)
    monkeypatch.setattr(kinematics, "mean_speed_cm_s", lambda t, _: 4849.97439836149 * np.sqrt(t))
    monkeypatch.setattr(fits, "erfcx", abramowitz_stegun_7_1_26)
    assert_matches_reference(shared, scheme, 2e-5)


@pytest.mark.parametrize(
    "options", [{"opr": 0}, {"opr": 1}, {"source": "quenching"}, {"source": "excitation"}]
)
def test_stops_where_the_authors_program_does(archive, options):
    with pytest.raises(DataError, match=r"would stop at T_kin = 300 K.*c\^2.*paper.*direct"):
        compute_rates(300, scheme="molrates-nonlte", transitions=["110-101"], **options)


def test_spot_value_without_the_reference_files():
    # From an independent scalar implementation of the published scheme, with CODATA constants.
    rates = compute_rates(5)
    assert_allclose(rates.rate("2_2_0", "1_1_1"), 1.18684568e-08, rtol=1e-7)
    assert_allclose(rates.rate("111", "220"), 7.42025886e-21, rtol=1e-7)


@pytest.mark.parametrize("source", ["average", "quenching", "excitation"])
def test_each_source_against_scalar_quadrature(source):
    table, temperatures = bundled_table(), [5, 37, 420, 955, 1000]
    t = table.transitions
    down = t.g_upper[:, None] * table.sigma_down_a2.reshape(441, 6)
    up = t.g_lower[:, None] * table.sigma_up_a2.reshape(441, 6)
    s = {"average": (down + up) / 2, "quenching": down, "excitation": up}[source]
    paper, direct = (
        compute_rates(temperatures, scheme=x, source=source) for x in ("paper", "direct")
    )
    for i in range(0, 441, 3):
        curve = (WATER_ENERGIES, s[i], t.delta_e_cm1[i])
        fitted, integrated = scalar.paper(*curve), scalar.direct(*curve)
        for j, temperature in enumerate(temperatures):
            integrals = np.array([fitted(temperature)[0], sum(integrated(temperature))])
            expected = scalar.rate(integrals, temperature, t.g_upper[i], 9.0052825)
            assert_allclose(
                [paper.k_down_cm3s[i, j], direct.k_down_cm3s[i, j]], expected, rtol=1e-6
            )


@pytest.mark.parametrize("scheme", ["paper", "direct"])
@pytest.mark.parametrize("source", ["average", "quenching", "excitation"])
def test_finite_and_positive_without_warnings(scheme, source):
    with np.errstate(all="raise"):
        rates = compute_rates(np.arange(5, 1001), scheme=scheme, source=source)
    for k in (rates.k_down_cm3s, rates.k_up_cm3s):
        assert k.shape == (441, 996)
        assert np.all(np.isfinite(k) & (k > 0))


def constant_table():
    table = bundled_table()
    return replace(table, sigma_down_a2=np.ones(441 * 6), sigma_up_a2=np.full(441 * 6, np.nan))


def exact_for_constant(t_kin_k):
    gaps = bundled_table().transitions.delta_e_cm1[:, None]
    return scalar.rate(scalar.constant_integral(gaps, t_kin_k), t_kin_k, 1, 9.0052825)


@pytest.mark.parametrize("grid", [WIDE_GRID, WIDE_GRID[::7]], ids=["interpolated", "summed"])
def test_direct_has_the_closed_form_for_a_constant_cross_section(grid):
    rates = compute_rates(grid, scheme="direct", cross_sections=constant_table())
    assert_allclose(rates.k_down_cm3s, exact_for_constant(grid), rtol=1e-7)


def test_how_far_the_published_fits_miss_a_constant_cross_section():
    """The table of docs/accuracy.md."""
    grid = np.array([5, 10, 20, 50, 100, 300, 500, 800, 1000.0])
    ratio = compute_rates(grid, cross_sections=constant_table()).k_down_cm3s / exact_for_constant(
        grid
    )
    worst = ratio[np.abs(np.log(ratio)).argmax(axis=0), np.arange(len(grid))]
    assert_allclose(np.median(ratio, 0), [23, 2.9, 1.3, 1.01, 1, 0.98, 0.88, 0.7, 0.59], rtol=0.03)
    assert_allclose(worst, [87, 5.3, 1.7, 1.06, 0.98, 0.93, 0.78, 0.57, 0.47], rtol=0.03)


def test_direct_is_smooth_where_paper_steps():
    """Halving the step quarters a smooth curve's second differences, but not a step's."""

    def shrinkage(scheme):
        log_k = np.log(compute_rates(WIDE_GRID, scheme=scheme).k_down_cm3s)
        fine, coarse = (np.abs(np.diff(log_k[:, ::n], 2)).max(axis=1) for n in (1, 2))
        return (coarse / fine).min()

    assert shrinkage("direct") > 3.9
    assert shrinkage("paper") < 1.5


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_a_rate_does_not_depend_on_what_else_is_asked(scheme):
    everything = compute_rates(WIDE_GRID, scheme=scheme)
    alone = compute_rates(WIDE_GRID[123], scheme=scheme, transitions="523-616")
    assert_allclose(alone.rate("523", "616"), everything.rate("523", "616")[123], rtol=1e-10)


@pytest.mark.parametrize(
    ("s", "branch"),
    [
        ([90, 80, 70, 55, 45, 33], "last-three"),
        ([90, 80, 70, 55, 45, 70], "previous-three"),
        ([90, 80, 70, 30, 20, 40], "exponential"),
        ([9, 12, 16, 30, 90, 600], "held"),
    ],
)
def test_each_branch_of_the_tail(s, branch):
    recipe = h2ocoll.Recipe(cross_sections=one_transition(WATER_ENERGIES, s))
    integral, index = scalar.paper(WATER_ENERGIES, s, 40.0)(600)
    assert BRANCHES[index] == branch == h2ocoll.diagnose(recipe, 600).columns["tail_branch"][0, 0]
    assert_allclose(recipe.rates(600).k_down_cm3s, scalar.rate(integral, 600, 3, 10), rtol=1e-7)


def test_a_spline_that_undershoots_adds_no_negative_area():
    s = [9, 9, 9, 9, 40, 900]
    unclipped = scalar.rate(scalar.paper(WATER_ENERGIES, s, 40.0)(600)[0], 600, 3, 10)
    slopes = np.diff(s) / np.diff(WATER_ENERGIES)
    spline = scalar.CubicSpline(WATER_ENERGIES, s, bc_type=((1, slopes[0]), (1, slopes[-1])))
    negative = scalar.integrate(
        lambda u: min(spline(u), 0) * scalar.kernel(u, 10, scalar.K_B * 600), WATER_ENERGIES[1:-1]
    )
    rates = compute_rates(600, cross_sections=one_transition(WATER_ENERGIES, s))
    assert negative < 0
    # The cut leaves a kink inside a panel of the quadrature, which resolves it only roughly.
    assert_allclose(rates.k_down_cm3s - unclipped, -scalar.rate(negative, 600, 3, 10), rtol=0.1)


@pytest.mark.parametrize("z", [-30, -0.021, -0.019, -1e-9, 0, 1e-9, 0.019, 0.021, 30])
def test_low_fit_through_negative_and_infinite_b(z):
    fit = fits.LowFit(np.array([z / 50.0]), np.array([0.7]))
    expected = scalar.integrate(lambda x: x * np.exp(-0.7 - x * z / 50), [0, 50])
    assert_allclose(fit.integral(np.array([50.0])), expected, rtol=1e-11)


@given(
    delta_e=st.floats(0.001, 500),
    points=st.lists(st.tuples(st.floats(1.02, 12), st.floats(-6, 6)), min_size=2, max_size=9),
    reach=st.floats(-2, 0.5),
)
def test_direct_converges_on_any_table(delta_e, points, reach):
    u = delta_e / 4 * np.cumprod([step for step, _ in points])
    s = np.exp([log_s for _, log_s in points])
    t = u[-1] * 10**reach
    fine = np.geomspace(delta_e / 4, u[-1] + 90 * t, 60)
    log_s = scalar.PchipInterpolator(np.log(u), np.log(s))
    slope = min(0, np.polyfit(np.log(u[-3:]), np.log(s[-3:]), 1)[0])

    def integrand(x):
        inside = min(max(x, u[0]), u[-1])
        tail = max(x / u[-1], 1) ** slope
        return np.exp(log_s(np.log(inside))) * tail * scalar.kernel(x, delta_e / 4, scalar.K_B * t)

    expected = scalar.rate(scalar.integrate(integrand, np.union1d(fine, u), 1e-8), t, 3, 10)
    rates = compute_rates(t, scheme="direct", cross_sections=one_transition(u, s, delta_e))
    assert_allclose(rates.k_down_cm3s, expected, rtol=1e-5)


def test_single_energy_follows_its_formula_at_a_computed_energy():
    table, t = bundled_table(), np.pi * 400 / 4 / scalar.K_B
    levels = table.transitions
    boltzmann = levels.g_lower / levels.g_upper * np.exp(levels.delta_e_cm1 / (scalar.K_B * t))
    down, up = table.sigma_down_a2[3::6], table.sigma_up_a2[3::6] * boltzmann
    for source, sigma in {"average": (down + up) / 2, "quenching": down, "excitation": up}.items():
        rates = compute_rates(t, scheme="single-energy", source=source)
        expected = scalar.mean_speed(t, 9.0052825) * 1e-16 * sigma
        assert_allclose(rates.k_down_cm3s[:, 0], expected, rtol=1e-8)


@pytest.mark.parametrize("t", [150, 801])
def test_single_energy_refuses_outside_its_range(t):
    with pytest.raises(RequestError, match="151 to 800 K"):
        compute_rates([300, t], scheme="single-energy")


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_single_energy_reproduces_a_polynomial_between_its_points(count):
    """A not-a-knot spline does so up to a cubic; a natural one does not."""
    sigma = np.polynomial.Polynomial([90, -0.3, 6e-4, -2e-7][:count]) + 200
    u, t = np.array([100.0, 800, 250, 400, 170, 600][:count]), np.array([120.0, 333, 880])
    table = one_transition(u, 3 * sigma(u))
    rates = compute_rates(t, scheme="single-energy", source="quenching", cross_sections=table)
    expected = scalar.mean_speed(t, 10) * 1e-16 * sigma(4 * scalar.K_B * t / np.pi)
    assert_allclose(rates.k_down_cm3s[0], expected, rtol=1e-8)


def test_single_energy_is_zero_where_its_spline_dips_below():
    u = np.array([100.0, 200, 400, 500])
    table = one_transition(u, (u - 250) * (u - 350) / 100)
    t = np.pi / 4 * np.array([300, 450]) / scalar.K_B
    rates = compute_rates(t, scheme="single-energy", source="quenching", cross_sections=table)
    assert_allclose(rates.k_down_cm3s[0], [0, scalar.mean_speed(t[1], 10) * 200e-16 / 3], 1e-8)


@pytest.mark.parametrize(("multiple", "branch"), [(2.98, "exponential"), (3.02, "held")])
def test_the_tail_may_be_three_times_a_constant_cross_sections(multiple, branch):
    u, kt = np.array(WATER_ENERGIES), scalar.K_B * 300
    length = multiple * kt * (1 + kt / u[-2])
    s = [1e4 * np.exp(-x / length) / scalar.kernel(x, 10, kt) for x in u]
    recipe = h2ocoll.Recipe(cross_sections=one_transition(u, s))
    assert h2ocoll.diagnose(recipe, 300).columns["tail_branch"][0, 0] == branch
    integral = scalar.paper(u, s, 40.0)(300)[0]
    assert_allclose(recipe.rates(300).k_down_cm3s, scalar.rate(integral, 300, 3, 10), rtol=1e-7)


def test_direct_resolves_a_cross_section_that_spans_decades_between_two_points():
    u, s = [100, 120, 140, 160, 180], [1e-9, 1e3, 1e-9, 1e-9, 1e-9]
    expected = scalar.rate(sum(scalar.direct(u, s, 40.0)(300)), 300, 3, 10)
    rates = compute_rates(300, scheme="direct", cross_sections=one_transition(u, s))
    assert_allclose(rates.k_down_cm3s, expected, rtol=1e-8)


def test_without_a_gap_the_range_rises_no_faster_than_one_over_u():
    table, kt = one_transition([50, 100], [80, 5], delta_e=0), scalar.K_B * 30
    band = h2ocoll.Recipe(cross_sections=table).extrapolation_range(30)
    x, y = 50 / kt, 100 / kt
    steep_below, held_above = 80 * x * (1 - np.exp(-x)), 5 * (1 + y) * np.exp(-y)
    within = scalar.integrate(lambda z: 80 * (z / x) ** -4 * z * np.exp(-z), [x, y])
    expected = scalar.rate(kt**2 * (steep_below + within + held_above), 30, 3, 10)
    assert_allclose(band["k_down_high_cm3s"], expected, rtol=1e-7)


def test_a_grid_too_wide_for_one_chebyshev_series_is_summed():
    """Two humps far apart put a sharp bend into ln k against ln T."""
    u, s = [11, 12, 13, 3000, 3100, 3200], [1e-9, 1e-9, 0, 0, 1e3, 1e3]
    recipe = h2ocoll.Recipe(scheme="direct", cross_sections=one_transition(u, s))
    grid = np.geomspace(1, 1e5, 200)
    summed = np.hstack([recipe.rates(part).k_down_cm3s for part in np.split(grid, 4)])
    assert_allclose(recipe.rates(grid).k_down_cm3s, summed, rtol=1e-7)
