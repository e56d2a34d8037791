"""Two directions at different energies: the rule of docs/method.md, and what follows from it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import CASES, HEADER, frame

import h2ocoll

GAP, T = 8.0, [10.0, 100.0, 1000.0]

STEPS = st.lists(st.floats(0.1, 1.5), min_size=1, max_size=6)
GRID = st.builds(lambda first, steps: first * np.exp(np.cumsum(steps)), st.floats(3, 50), STEPS)
VALUES = st.lists(st.floats(1, 30), min_size=6, max_size=6).map(np.array)
CURVE = st.builds(lambda u, s: (u, s[: len(u)]), GRID, VALUES)


def table_of(*transitions):
    """Each transition is (down, up), and each direction (energies, weighted cross sections)."""
    points, offsets = [], [0]
    for (u_down, down), (u_up, up) in transitions:
        points += sorted(
            [(u, s, np.nan) for u, s in zip(u_down, down, strict=True)]
            + [(u, np.nan, s) for u, s in zip(u_up, up, strict=True)],
            key=lambda point: point[0],
        )
        offsets.append(len(points))
    ones, names = np.ones(len(transitions)), np.arange(len(transitions)).astype(str)
    levels = h2ocoll.Transitions(names, np.full(len(ones), "b"), names, ones, ones, GAP * ones)
    return h2ocoll.CrossSectionTable(
        levels, np.array(offsets), *np.array(points).T, 9.0, separate_directions=True
    )


def k_down(table, **options):
    return (
        h2ocoll.Recipe(cross_sections=table, **{"scheme": "direct"} | options).rates(T).k_down_cm3s
    )


@given(CURVE, CURVE, st.booleans(), st.data())
def test_a_rate_is_continuous_in_every_energy_and_cross_section(down, up, same_grid, data):
    if same_grid:
        up = (down[0].copy(), np.resize(up[1], len(down[0])))
    before = k_down(table_of((down, up)))
    changed = data.draw(st.sampled_from([*down, *up]))
    changed[data.draw(st.integers(0, len(changed) - 1))] *= 1.0005
    assert_allclose(k_down(table_of((down, up))), before, rtol=0.02)


def test_no_step_on_the_way_from_one_grid_to_two():
    u, down, up = np.array([20.0, 60, 200]), np.array([30.0, 10, 1]), np.array([2.0, 9, 12])
    shifts = np.exp(np.linspace(0, 0.1, 101))
    rates = k_down(table_of(*(((u, down), (u * shift, up)) for shift in shifts)))
    # The two rules differ widely here, and the change is spread over 50 of the steps.
    assert np.abs(np.diff(rates, axis=0) / rates[0]).max() < 1.1 * np.ptp(rates / rates[0]) / 50
    expected = [scalar.rate(sum(scalar.direct(u, (down + up) / 2, GAP)(t)), t, 1, 9) for t in T]
    assert_allclose(rates[0], expected, rtol=1e-6)


@given(CURVE, CURVE, CURVE, CURVE)
def test_a_rate_does_not_depend_on_other_transitions(down, up, other_down, other_up):
    together = k_down(table_of((other_down, other_up), (down, up), (other_up, other_up)))
    assert_allclose(together[1], k_down(table_of((down, up)))[0], rtol=1e-6)


@given(CURVE, CURVE)
def test_neither_direction_leads(down, up):
    assert_allclose(k_down(table_of((down, up))), k_down(table_of((up, down))), rtol=1e-9)


@given(st.floats(-1, 0), st.floats(20, 500), st.integers(25, 40), st.integers(25, 40))
def test_for_reversible_data_the_three_sources_agree(slope, knee, down_count, up_count):
    def s(u):
        return 20 * (1 + u / knee) ** slope

    grids = [np.geomspace(2.01, 2e4, count) for count in (down_count, up_count)]
    table = table_of([(u, s(u)) for u in grids])
    integrals = [
        scalar.integrate(lambda u, t=t: s(u) * scalar.kernel(u, 2, scalar.K_B * t), [2, t, 60 * t])
        for t in T
    ]
    expected = scalar.rate(np.array(integrals), np.array(T), 1, 9)
    for source in ("average", "quenching", "excitation"):
        assert_allclose(k_down(table, source=source)[0], expected, rtol=1e-3)


@pytest.mark.parametrize("scheme", ["direct", "paper"])
def test_on_unlike_grids_the_average_is_the_mean_of_the_two_rates(scheme):
    down = (np.array([20.0, 60, 200, 700]), np.array([9.0, 8, 6, 5]))
    up = (np.array([30.0, 100, 400]), np.array([3.0, 4, 4]))
    table = table_of((down, up))
    each = [k_down(table, scheme=scheme, source=x) for x in ("quenching", "excitation")]
    assert_allclose(k_down(table, scheme=scheme), np.mean(each, axis=0), rtol=1e-12)


def test_a_direction_that_is_too_short_for_the_fits_is_left_out_with_a_note():
    table = table_of(((np.array([20.0, 60, 200, 700]), np.full(4, 9.0)), ([30.0], [3.0])))
    rates = h2ocoll.compute_rates(T, cross_sections=table)
    assert_allclose(rates.k_down_cm3s, k_down(table, scheme="paper", source="quenching"))
    assert "fewer than the 3 points" in " ".join(rates.notes)


def test_the_cases_that_extrapolated_from_samples(run):
    def rate(name, t, source="average"):
        options = f"--scheme direct --reduced-mass 9 -T {t} --source {source} --cross-sections"
        return frame(run(f"rates {options}", CASES / name)).k_down_cm3s[0]

    for source in ("average", "quenching", "excitation"):
        assert rate("missing-energy.csv", 1000, source) / 1.137e-10 == pytest.approx(1, abs=1e-3)
    first, second = rate("last-energy-a.csv", 300), rate("last-energy-b.csv", 300)
    assert first / second == pytest.approx(1, abs=1e-3)
    # Excitation is twice what reversibility asks, so the average is 1.5 times the quenching rate.
    assert first / rate("last-energy-a.csv", 300, "quenching") == pytest.approx(1.5, abs=2e-3)


def test_the_word_separate_holds_for_its_own_transition_alone():
    points = ["20,9,", "40,,3", "80,9,", "160,,3", "320,9,"]
    rows = [
        f"{x},a,1,1,8,{point},{word}"
        for x, word in (("b", "separate"), ("c", ""))
        for point in points
    ]
    Path("mixed.csv").write_text("\n".join([f"{HEADER},directions", *rows]))
    table = h2ocoll.read_cross_sections("mixed.csv", 9)
    separate = scalar.rate(6 * scalar.constant_integral(GAP, np.array(T)), np.array(T), 1, 9)
    pooled = k_down(replace(table, separate_directions=False))[1]
    h2ocoll.write_cross_sections(table, "again.csv")
    for each in (table, h2ocoll.read_cross_sections("again.csv")):
        assert_allclose(k_down(each), [separate, pooled], rtol=1e-7)
    assert "add a column directions" in " ".join(table.notes)
