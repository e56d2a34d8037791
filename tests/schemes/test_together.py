"""Transitions and temperatures that are computed together, each against its own integral."""

import numpy as np
import pytest
import scalar
from numpy.testing import assert_allclose
from support import one_transition, write_table

import h2ocoll
from h2ocoll import compute_rates


def table_of(curves, gap=40.0):
    rows = [
        (f"b{i}", "a", 3, 1, gap, x, y / 3, y)
        for i, (u, s) in enumerate(curves)
        for x, y in zip(u, s, strict=True)
    ]
    return h2ocoll.read_cross_sections(write_table(rows), 10)


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_one_block_of_unlike_transitions(scheme):
    """As many points each; for direct also close, wide and with a steep tail."""
    curves = [
        ([50, 100, 200, 400, 800], [90, 70, 40, 30, 10]),
        ([30, 60, 100, 300, 900], [9, 8, 7, 3, 1]),
    ]
    if scheme == "direct":
        curves += [
            ([100, 101, 102, 103, 104], [5] * 5),
            ([10.5, 200, 4e3, 8e4, 2e6], [9, 4, 3, 2, 1]),
        ]
        curves += [([30, 60, 100, 103, 106], [9, 8, 7, 3, 1])]
    rates = compute_rates([30, 900], scheme=scheme, cross_sections=table_of(curves)).k_down_cm3s
    for (u, s), found in zip(curves, rates, strict=True):
        parts = getattr(scalar, scheme)(u, s, 40.0)
        integrals = [parts(t)[0] if scheme == "paper" else sum(parts(t)) for t in (30, 900)]
        assert_allclose(found, scalar.rate(np.array(integrals), np.array([30, 900]), 3, 10), 1e-7)


def test_a_very_cold_temperature_beside_a_hot_one():
    t = np.array([0.01, 5000])
    rates = compute_rates(t, scheme="direct", cross_sections=one_transition([50], [6]))
    assert_allclose(
        rates.k_down_cm3s[0], scalar.rate(6 * scalar.constant_integral(40, t), t, 3, 10), 1e-7
    )


def test_a_long_grid_on_which_the_coldest_rates_underflow():
    recipe = h2ocoll.Recipe(
        scheme="direct", cross_sections=one_transition([900, 1000, 1100], [0, 5, 0])
    )
    grid = np.geomspace(0.5, 3000, 200)
    summed = np.hstack([recipe.rates(part).k_down_cm3s for part in np.split(grid, 4)])
    assert summed[0, 0] == 0
    assert_allclose(recipe.rates(grid).k_down_cm3s, summed, rtol=1e-7)


def test_paper_fits_its_low_range_although_a_later_point_is_zero():
    tables = [one_transition([50, 100, 4000, 5000, 6000], [9, 5, x, 1, 1]) for x in (0, 1e-9)]
    with_zero, without = (compute_rates(10, cross_sections=x).k_down_cm3s for x in tables)
    assert_allclose(with_zero, without, rtol=1e-7)


def test_single_energy_uses_what_each_direction_has():
    rows = [
        ("b", "a", 3, 1, 40, u, 0.2, 0.6 if u in (100, 400) else "")
        for u in (50, 100, 200, 400, 800)
    ]
    rows += [("c", "a", 3, 1, 40, u, 0.2, "") for u in (50, 600)]
    table, t = h2ocoll.read_cross_sections(write_table(rows), 10), 200
    options = {"scheme": "single-energy", "cross_sections": table}
    sigma = np.array([0.1 * (1 + np.exp(40 / (scalar.K_B * t))), 0.2])
    assert_allclose(
        compute_rates(t, **options).k_down_cm3s[:, 0],
        scalar.mean_speed(t, 10) * 1e-16 * sigma,
        1e-8,
    )
    # U = 4kT/pi reaches 400 at 452 K, and 600 at 678 K.
    for source, highest in (("average", 450), ("quenching", 600)):
        rows = h2ocoll.compare("single-energy", "direct", source=source, cross_sections=table)[0]
        assert max(row.t_kin_k or 0 for row in rows) == highest


def test_the_message_counts_the_transitions_that_fall_short():
    with pytest.raises(
        h2ocoll.DataError, match=r"b0-a has 2 .* and 1 more .* dE/4 = 10 cm.*direct"
    ):
        compute_rates(50, cross_sections=table_of([([20, 50], [1, 1]), ([20, 60], [1, 1])]))


def test_a_mixed_grid_gets_the_notes_of_both_its_ends():
    fits, extrapolation, collider = compute_rates([5, 300, 1000]).notes
    assert all(f"at {t} K" in note for note in (fits, extrapolation) for t in (5, 1000))
    assert "coma preset" in collider
