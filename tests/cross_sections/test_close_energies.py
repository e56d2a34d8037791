"""Energies that differ by rounding or lie close together, and other rough tables."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import CASES, frame, one_transition, write_table

import h2ocoll


def rates(run, name, options=""):
    return run(f"rates --reduced-mass 9 -T 100 {options} --cross-sections", CASES / name)


def test_twin_energies_are_one_point(run):
    result = rates(run, "twin-energies.csv")
    assert frame(result).k_down_cm3s[0] == pytest.approx(1.1026e-10, rel=1e-4)
    assert "one point" in result.stderr and "lack a direction" not in result.stderr


def test_close_energies_are_one_point(run):
    integral = scalar.paper([20, 50, 100, 200, 400, 800], [9, 8, 6.95, 6, 5, 4], 9)(100)[0]
    k = frame(rates(run, "close-energies.csv")).k_down_cm3s
    assert_allclose(k, scalar.rate(integral, 100, 1, 9), rtol=1e-7)


def test_a_fine_grid_does_not_collapse():
    table = one_transition(100 * (1 + 4e-5) ** np.arange(3000), np.arange(3000.0) + 1)
    assert_allclose(table.u_cm1, 100 * (1 + 4e-5) ** np.arange(0, 3000, 3))
    assert_allclose(table.sigma_up_a2, np.arange(2.0, 3000, 3))


def test_a_table_built_in_python_is_merged_and_checked():
    table = one_transition([20, 50, 51, 200, 400], [9, 8, 7, 6, 5])
    twins = replace(table, u_cm1=np.array([20, 50, 50 + 1e-13, 200, 400]))
    merged = one_transition([20, 50, 200, 400], [9, 7.5, 6, 5])
    found, expected = (h2ocoll.compute_rates(100, cross_sections=x) for x in (twins, merged))
    assert_allclose(found.k_down_cm3s, expected.k_down_cm3s)
    assert "one point" in found.notes[0]
    with pytest.raises(h2ocoll.RequestError, match="rising"):
        h2ocoll.Recipe(cross_sections=replace(table, u_cm1=table.u_cm1[::-1]))


def test_a_gap_that_differs_by_rounding():
    rows = [("b", "a", 3, 1, gap, u, 1, 3) for gap, u in ((25.112, 20), (25.112000000000002, 50))]
    table = h2ocoll.read_cross_sections(write_table(rows), 9)
    assert table.transitions.delta_e_cm1.tolist() == [25.112] and "rounding" in table.notes[0]


def test_a_steep_end_leaves_its_bound_empty(run):
    result = rates(run, "steep-end.csv", "--scheme direct --uncertainty")
    row = frame(result).iloc[0]
    assert np.isnan([row.k_down_high_cm3s, row.k_up_high_cm3s]).all()
    assert 0 < row.k_down_low_cm3s <= row.k_down_cm3s < 1e-10
    assert "left empty" in result.stderr and "lie close together" in result.stderr


def test_closed_points_and_odd_units_are_told(run):
    write_table([("b", "a", 3, 1, 40, u, 1e-16, 3e-16) for u in (5, 20, 50, 200)])
    stderr = run("rates --cross-sections table.csv --reduced-mass 9 -T 100").stderr
    assert "1 point(s) lie at or below their threshold" in stderr
    assert "Is it in square angstroms?" in stderr


def test_many_runs_of_zeros():
    u, s = np.geomspace(11, 4000, 10_000), np.resize([6.0, 6, 0, 0], 10_000)
    k = h2ocoll.compute_rates(100, scheme="direct", cross_sections=one_transition(u, s))
    assert_allclose(
        k.k_down_cm3s, scalar.rate(3 * scalar.constant_integral(40, 100), 100, 3, 10), 1e-3
    )


SIGMA = st.sampled_from(["", 0]) | st.floats(1e-3, 1e3)
STEP = st.sampled_from([3e-16, 1e-9, 9e-5, 1.1e-4, 1e-3, 1e-2]) | st.floats(0.05, 3)


@settings(max_examples=300)
@given(
    points=st.lists(st.tuples(STEP, SIGMA, SIGMA), min_size=1, max_size=8),
    gap=st.sampled_from([0, 1e-6, 9, 79.99, 80]),
    scheme=st.sampled_from(["paper", "direct", "single-energy"]),
    t=st.sampled_from([2, 30, 100, 3000]),
)
def test_no_table_gives_a_traceback_or_a_silent_absurdity(points, gap, scheme, t):
    energies = 20 * np.cumprod([1 + step for step, _, _ in points])
    rows = [
        ("b", "a", 3, 1, gap, u, *x[1:]) for u, x in zip(energies.tolist(), points, strict=True)
    ]
    try:
        table = h2ocoll.read_cross_sections(write_table(rows), 9)
        recipe = h2ocoll.Recipe(scheme=scheme, cross_sections=table)
        k = recipe.rates(t).k_down_cm3s.item()
    except h2ocoll.H2OCollError as error:
        assert "b-a" in str(error) or "table.csv" in str(error)
        return
    notes = " ".join(h2ocoll.caveats(recipe, t))
    largest = max(
        g * float(x or 0) for _, *sigmas in points for g, x in zip((3, 1), sigmas, strict=True)
    )
    integral = scalar.constant_integral(gap, t) if gap else (scalar.K_B * t) ** 2
    assert 0 <= k <= 2.001 * scalar.rate(largest * integral, t, 3, 9) or "stray" in notes
    if scheme != "single-energy":
        high = recipe.extrapolation_range(t)["k_down_high_cm3s"].item()
        assert high < 1e-3 or "left empty" in " ".join(h2ocoll.caveats(recipe, t, uncertainty=True))


@pytest.mark.parametrize("extreme", ["1e-300", "1e300", "1.7e308", "5e-324"])
@pytest.mark.parametrize("column", range(2, 8))
def test_extreme_numbers_give_a_result_or_a_message(column, extreme):
    from click.testing import CliRunner

    from h2ocoll.cli.main import cli

    rows = [["b", "a", 3, 1, 40, u, 900 / u, 2700 / u] for u in (20, 50, 120, 300)]
    for row in rows if column < 5 else rows[-1:]:
        row[column] = extreme
    options = f"--cross-sections {write_table(rows)} --reduced-mass 9 -T 50,100"
    for command in (
        *(f"rates --uncertainty --scheme {x}" for x in ("paper", "direct", "single-energy")),
        *("diagnose", "compare", "check-reversibility"),
    ):
        result = CliRunner().invoke(cli, f"{command} {options}", catch_exceptions=False)
        assert result.exit_code == 0 or "Error" in result.stderr or "FAIL" in result.stdout
    assert len(list(Path().iterdir())) == 1


def asks_for_a_higher_energy(t_kin_k, table, **options):
    notes = h2ocoll.caveats(t_kin_k, cross_sections=table, **{"scheme": "direct"} | options)
    return "Add a higher energy" in " ".join(notes)


@pytest.mark.parametrize("scheme", ["direct", "paper", "single-energy"])
def test_close_points_far_above_the_gas_get_no_note(scheme):
    table = h2ocoll.read_cross_sections(CASES / "close-points-far-above.csv", 9)
    assert not asks_for_a_higher_energy(20, table, scheme=scheme)
    has_tail = scheme != "single-energy"
    assert asks_for_a_higher_energy([20, 5000], table, scheme=scheme) == has_tail


@pytest.mark.parametrize("last_three", [[6.0, 5.9, 5.8], [6.0, 0.6, 0.006], [5.8, 5.9, 6.0]])
def test_a_steep_end_gets_its_note_once_a_held_tail_is_a_hundredth_of_the_rate(last_three):
    """Of a constant cross section's rate, (1 + x) exp(-x) lies above x kT: 1% for x = 6.64."""
    table = one_transition([1, 30, 999, 999.5, 1000], [6.0, 6.0, *last_three], delta_e=0.1)
    colder, warmer = (1000 / (x * scalar.K_B) for x in (6.8, 6.5))
    assert [asks_for_a_higher_energy(t, table) for t in (colder, warmer)] == [False, True]


def test_the_note_names_only_the_transitions_whose_tail_matters():
    rows = [
        (name, "a", 3, 1, 1, u, sigma, "")
        for name, end in (("far", 1e4), ("near", 100))
        for u, sigma in ((5, 5), (end, 5), (1.001 * end, 4), (1.002 * end, 3))
    ]
    table = h2ocoll.read_cross_sections(write_table(rows), 9)
    assert "close together for near-a, so" in " ".join(
        h2ocoll.caveats(50, cross_sections=table, scheme="direct")
    )
    assert not asks_for_a_higher_energy(50, table, transitions="far-a")
