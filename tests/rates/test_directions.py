"""Two directions at different energies: the rule of docs/method.md, and what follows from it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import CASES, GAP, HEADER, ROOT, frame, table_of

import h2ocoll

T = [10.0, 100.0, 1000.0]

STEPS = st.lists(st.floats(0.1, 1.5), min_size=1, max_size=6)
GRID = st.builds(lambda first, steps: first * np.exp(np.cumsum(steps)), st.floats(3, 50), STEPS)
VALUES = st.lists(st.floats(1, 30), min_size=6, max_size=6).map(np.array)
CURVE = st.builds(lambda u, s: (u, s[: len(u)]), GRID, VALUES)


def down_share(u_down, u_up):
    down, up = ((np.array(u) - GAP / 4) ** 2 / u for u in (u_down, u_up))
    return scalar.share_of_downward_curve(down, up, GAP, T)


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
def test_on_unlike_grids_the_average_is_a_weighted_mean_of_the_two_rates(scheme):
    down = (np.array([20.0, 60, 200, 700]), np.array([9.0, 8, 6, 5]))
    up = (np.array([30.0, 100, 400]), np.array([3.0, 4, 4]))
    table = table_of((down, up))
    each = [k_down(table, scheme=scheme, source=x) for x in ("quenching", "excitation")]
    share = down_share(down[0], up[0])
    assert share[0] > 0.6 and share[1] == 0.5
    expected = share * each[0] + (1 - share) * each[1]
    assert_allclose(k_down(table, scheme=scheme), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("up", "reason"),
    [(([30.0], [3.0]), "under half as many"), (([30.0, 90], [3.0, 3]), "fewer than the 3 points")],
)
def test_a_direction_that_is_too_short_for_the_fits_is_left_out_with_a_note(up, reason):
    table = table_of(((np.array([20.0, 60, 200, 700]), np.full(4, 9.0)), up))
    rates = h2ocoll.compute_rates(T, cross_sections=table)
    assert_allclose(rates.k_down_cm3s, k_down(table, scheme="paper", source="quenching"))
    assert reason in " ".join(rates.notes)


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
    mean = 3 + 6 * down_share([20, 320], [40, 160])
    separate = scalar.rate(mean * scalar.constant_integral(GAP, np.array(T)), np.array(T), 1, 9)
    pooled = k_down(replace(table, separate_directions=False))[1]
    h2ocoll.write_cross_sections(table, "again.csv")
    for each in (table, h2ocoll.read_cross_sections("again.csv")):
        assert_allclose(k_down(each), [separate, pooled], rtol=1e-7)
    assert "add a column directions" in " ".join(table.notes)


def test_one_excitation_point_leaves_the_rate_alone(run):
    result = run("rates --scheme direct -T 10 --cross-sections", CASES / "one-excitation-point.csv")
    assert frame(result).k_down_cm3s[0] / 1.57e-11 == pytest.approx(1, abs=0.01)
    assert "Warning" not in result.stderr


@given(st.floats(-1.5, 1), st.floats(2.1, 2e4), st.floats(3, 150))
def test_one_correct_point_anywhere_hardly_moves_a_rate(slope, u_cm1, first_cm1):
    grid = np.geomspace(first_cm1, 3000, 12)
    down, up = (grid, grid**slope), ([u_cm1], [u_cm1**slope])
    fine = np.geomspace(2.01, 1e5, 60)
    truth = k_down(table_of(((fine, fine**slope), ([], []))))
    before, after = k_down(table_of((down, ([], [])))), k_down(table_of((down, up)))
    # Far below the grid, a point may do more, but then it must bring the rate nearer to the truth.
    is_nearer = np.abs(np.log(after / truth)) < np.abs(np.log(before / truth))
    assert ((np.abs(after / before - 1) < 0.1) | (is_nearer & (u_cm1 < first_cm1))).all()


@pytest.mark.parametrize(
    ("name", "t", "truth"),
    [
        ("two-upward-points.csv", 30, 5.47e-12),
        ("two-upward-points-langevin.csv", 30, 1.55e-11),
        ("one-point-at-threshold.csv", 10, 1.55e-11),
    ],
)
def test_the_cases_with_a_sparse_direction(run, name, t, truth):
    result = run(f"rates --scheme direct -T {t} --cross-sections", CASES / name)
    assert frame(result).k_down_cm3s[0] / truth == pytest.approx(1, abs=0.1)
    assert "The excitation cross sections of 2-1 were left out" in result.stderr
    assert "--source" not in result.stderr and "Warning" not in result.stderr


NEAR_THRESHOLD = st.floats(-6, -1).map(lambda power: GAP / 4 * (1 + 10**power))
FEW_ENERGIES = st.lists(NEAR_THRESHOLD | st.floats(2.1, 2e4), min_size=1, max_size=5).map(
    lambda u: np.sort(u) * 1.001 ** np.arange(len(u))
)


@given(st.floats(-1, 0.5), st.floats(-0.15, 0.15), FEW_ENERGIES, st.booleans())
@example(0, 0.15, np.array([2.1, 2e4]), False)
@example(0, -0.15, np.array([2.1, 2e4]), True)
@example(-1, 0.1, np.array([2.0001]), True)
def test_a_few_correct_points_do_not_spoil_a_curved_cross_section(slope, bend, few, down_is_sparse):
    def s(u):
        return 20 * np.exp(slope * np.log(u / 100) + bend * np.log(u / 100) ** 2)

    curves = [(u, s(u)) for u in (np.geomspace(2.5, 2e4, 12), few)]
    table = table_of(curves[::-1] if down_is_sparse else curves)
    integrals = [
        scalar.integrate(lambda u, t=t: s(u) * scalar.kernel(u, 2, scalar.K_B * t), [2, t, 60 * t])
        for t in T
    ]
    rates = h2ocoll.compute_rates(T, cross_sections=table, scheme="direct")
    assert_allclose(rates.k_down_cm3s[0], scalar.rate(np.array(integrals), np.array(T), 1, 9), 0.03)
    sparse = "quenching" if down_is_sparse else "excitation"
    notes = " ".join(rates.notes)
    assert f"The {sparse} cross sections of 0 b-0 " in notes and "contradict" not in notes


@pytest.mark.parametrize(
    ("name", "t", "truth", "sparse", "used", "unused"),
    [
        ("low-upward-high-downward.csv", 10, 3.37e-12, "excitation", 4, 0),
        ("threshold-scan.csv", 1000, 1.58e-10, "quenching", 12, 8),
        ("dense-low-downward.csv", 1000, 1.23e-10, "excitation", 7, 8),
    ],
)
def test_a_sparse_direction_continues_the_other(run, name, t, truth, sparse, used, unused):
    result = run(f"rates --scheme direct -T {t} --cross-sections", CASES / name)
    assert frame(result).k_down_cm3s[0] / truth == pytest.approx(1, abs=0.1)
    assert f"The {sparse} cross sections of u-l have under half as many points" in result.stderr
    assert f"Their {used} points beyond its ends continue its curve." in result.stderr
    assert (f"The other {unused} were left out" in result.stderr) == bool(unused)
    assert "--source" not in result.stderr and "Warning" not in result.stderr


# Together, the two grids of each layout reach from the threshold to 30 kT at 1000 K.
LOWEST, HIGHEST = 2.05, 2e4


@st.composite
def dense_over_a_part(draw):
    coarse = np.geomspace(LOWEST, HIGHEST, draw(st.integers(12, 20)))
    first = draw(st.sampled_from([LOWEST, 5, 30, 300, 3000]))
    last = min(first * draw(st.floats(3, 100)), HIGHEST)
    spacing = np.linspace if last < 100 and draw(st.booleans()) else np.geomspace
    return spacing(first, last, draw(st.integers(41, 80))), coarse


@st.composite
def ranges_that_barely_meet(draw):
    """One is sparse. Two of about as many points are averaged, and can be further off."""
    meeting = np.exp(draw(st.floats(np.log(20), np.log(2000))))
    few = draw(st.integers(7, 12))
    low_count, high_count = draw(st.permutations([few, draw(st.integers(2 * few + 1, 60))]))
    overlap = draw(st.floats(0.7, 1.2))
    low = np.geomspace(LOWEST, meeting * overlap, low_count)
    return low, np.geomspace(meeting, HIGHEST, high_count)


def a_few_check_points():
    grid = st.integers(12, 30).map(lambda count: np.geomspace(LOWEST, HIGHEST, count))
    return st.tuples(grid, FEW_ENERGIES)


@pytest.mark.parametrize("layout", [dense_over_a_part, ranges_that_barely_meet, a_few_check_points])
@given(st.data(), st.floats(0, 1), st.floats(-3, 3), st.booleans())
def test_points_that_together_cover_the_gas_give_its_rate(layout, data, fall, knee, is_swapped):
    """sigma(E) = 20 (1 - fall + fall exp(-E/E0)), whose thermal average has a closed form."""
    fall, e0_cm1, kt_cm1 = 0.9 * fall, 100 * np.exp(knee), scalar.K_B * np.array(T)

    def s(u):
        e = (u - GAP / 4) ** 2 / u
        return 20 * (1 - fall + fall * np.exp(-e / e0_cm1)) * e / u

    curves = [(u, s(u)) for u in data.draw(layout())]
    table = table_of(curves[::-1] if is_swapped else curves)
    integrals = 20 * kt_cm1**2 * (1 - fall + fall / (1 + kt_cm1 / e0_cm1) ** 2)
    rates = h2ocoll.compute_rates(T, cross_sections=table, scheme="direct")
    assert_allclose(rates.k_down_cm3s[0], scalar.rate(integrals, np.array(T), 1, 9), rtol=0.1)
    assert "contradict" not in " ".join(rates.notes)


@pytest.mark.parametrize("scheme", ["direct", "paper", "single-energy"])
@pytest.mark.parametrize(
    ("sparse", "continuing"),
    [
        ([5.0, 100, 3000], []),
        ([5.0, 10, 100, 3000], [5.0, 10]),
        ([5.0, 10, 2000, 3000], [5.0, 10, 2000, 3000]),
        ([5.0, 19.81, 1009.9, 3000], []),
        ([5.0, 19.79, 1010.1, 3000], [5.0, 19.79, 1010.1, 3000]),
        ([1.0, 2.0, 10], []),
        # Just two must reach 1.5 times the end's U. Three need not, and nor need two below it.
        ([1100.0, 1499], []),
        ([1100.0, 1500], []),
        ([1100.0, 1501], [1100.0, 1501]),
        ([1020.0, 1040, 1060], [1020.0, 1040, 1060]),
        ([18.0, 19, 1100, 1200], [18.0, 19]),
        # The curve starts at E = 16.2, and these two pairs end at E = 0.160 and 0.165.
        ([2.1, 2.651], []),
        ([2.1, 2.662], [2.1, 2.662]),
    ],
)
def test_which_points_continue_a_curve(scheme, sparse, continuing):
    """Two or more open points, over 1% beyond one end. Their values tell them from the rest."""
    dense = np.geomspace(20, 1000, 9)
    table = table_of(((dense, np.full(9, 2.0)), (sparse, np.full(len(sparse), 3.0))))
    joined = ([*dense, *continuing], [2.0] * 9 + [3.0] * len(continuing))
    found, expected = (
        h2ocoll.Recipe(cross_sections=x, scheme=scheme).rates([30, 300]).k_down_cm3s
        for x in (table, table_of((joined, ([], []))))
    )
    assert_allclose(found, expected, rtol=1e-12)


def test_check_points_that_contradict_get_a_warning_and_leave_the_rate(run):
    command = "rates --scheme direct -T 50 --cross-sections"
    result = run(command, CASES / "check-points-contradict.csv")
    alone = run(command, CASES / "check-points-contradict.csv", "--source", "quenching")
    assert frame(result).k_down_cm3s[0] == frame(alone).k_down_cm3s[0]
    assert "Warning: the two directions of 1 transition(s) contradict each other" in result.stderr
    assert "the downward cross section is about 30 times what the upward" in result.stderr
    assert "--source" not in result.stderr


@pytest.mark.parametrize("down_is_sparse", [False, True])
@pytest.mark.parametrize(
    ("u_cm1", "factor", "contradicts"),
    [
        ([100.0], 9.9, False),
        ([100.0], 10.1, True),
        ([100.0], 1 / 10.1, True),
        ([100.0], 0, False),
        ([1100.0], 30, True),
        ([1100.0, 5000], 1 / 30, True),
        ([5.0, 18], 30, True),
        # So far from the curve, the cross section may really have changed that much.
        ([5000.0, 9000], 30, False),
    ],
)
def test_a_sparse_direction_is_checked_point_by_point(u_cm1, factor, contradicts, down_is_sparse):
    curves = [(np.geomspace(20, 1000, 9), np.ones(9)), (u_cm1, np.full(len(u_cm1), factor))]
    table = table_of(curves[::-1] if down_is_sparse else curves)
    notes = " ".join(h2ocoll.caveats(T, cross_sections=table, scheme="direct"))
    assert ("contradict" in notes) == contradicts
    if contradicts:
        larger = "upward" if (factor > 1) != down_is_sparse else "downward"
        assert f"the {larger} cross section is about {max(factor, 1 / factor):.0f} times" in notes


@pytest.mark.parametrize("scheme", ["direct", "paper", "single-energy"])
@pytest.mark.parametrize(("count", "is_left_out"), [(3, True), (4, False), (8, False)])
def test_a_direction_counts_from_half_as_many_points(scheme, count, is_left_out):
    down, up = ((np.geomspace(3, 3000, n), np.full(n, s)) for n, s in ((8, 1.0), (count, 3.0)))
    recipe = h2ocoll.Recipe(cross_sections=table_of((down, up)), scheme=scheme)
    both, *each = (
        h2ocoll.compute_rates(100, recipe, source=x) for x in ("average", "quenching", "excitation")
    )
    expected = each[0].k_down_cm3s if is_left_out else np.mean([x.k_down_cm3s for x in each], 0)
    assert_allclose(both.k_down_cm3s, expected, rtol=1e-9)
    assert ["left out" in " ".join(x.notes) for x in (both, *each)] == [is_left_out, False, False]


def test_a_contradiction_at_one_temperature_is_enough():
    u = np.geomspace(2.05, 5000, 12)
    table = table_of(((u, np.ones(12)), (u, np.where(u < 10, 1e3, 1))))
    cold, warm, both = (
        " ".join(h2ocoll.caveats(t, cross_sections=table, scheme="direct"))
        for t in (10, 1000, [10, 1000])
    )
    assert ["contradict" in text for text in (cold, warm, both)] == [True, False, True]
    assert "b-0 at 10 K, the upward" in both


def contradiction(up_over_down, **options):
    u = np.array([20.0, 60, 200])
    table = table_of(((u, np.ones(3)), (u * options.pop("shift", 1), np.full(3, up_over_down))))
    notes = h2ocoll.caveats(T, cross_sections=table, scheme="direct", **options)
    return next((note for note in notes if "contradict" in note), "")


@pytest.mark.parametrize("shift", [1, 1.4])
def test_contradicting_directions_get_a_warning_from_a_factor_of_10(shift):
    assert contradiction(9.9, shift=shift) == contradiction(1 / 9.9, shift=shift) == ""
    assert "upward cross sections give 10 times" in contradiction(10.1, shift=shift)
    assert "downward cross sections give 10 times" in contradiction(1 / 10.1, shift=shift)
    assert contradiction(1000, source="quenching") == ""


def test_the_warning_gives_the_factor_and_the_remedy(run):
    stderr = run(
        "rates --scheme direct -T 100 --cross-sections", CASES / "directions-disagree.csv"
    ).stderr
    assert "Warning: " in stderr and "1,000 times" in stderr and "--source" in stderr


def test_a_spike_at_the_threshold_is_a_contradiction():
    u = np.geomspace(2.05, 500, 12)
    table = table_of(((u, np.ones(12)), (u, np.where(u < 4, 1e5, 1))))
    assert "contradict" in " ".join(h2ocoll.caveats(10, cross_sections=table, scheme="direct"))


@pytest.mark.parametrize("name", ["cross-sections", "ground-collider"])
def test_the_bundled_tables_get_no_such_warning(run, name):
    table = ROOT / f"data/h2o-h2o-{name}.csv"
    command = "rates --scheme direct --reduced-mass 9 -T 5,100 --cross-sections"
    assert "Warning" not in run(command, table).stderr


def test_points_that_continue_a_steep_curve_are_no_contradiction():
    curves = [(u, u**5) for u in (np.geomspace(20, 200, 9), np.array([600.0, 900]))]
    notes = " ".join(h2ocoll.caveats(T, cross_sections=table_of(curves), scheme="direct"))
    assert "continue its curve" in notes and "contradict" not in notes


def test_two_points_at_the_threshold_do_not_bend_a_distant_curve(run):
    """They would give 0.70 of the true rate, which the curve alone has to 5%."""
    text = (CASES / "one-point-at-threshold.csv").read_text()
    Path("two.csv").write_text(f"{text}2,1,5,3,40,40.2,,0.370825,4\n")
    result = run("rates --scheme direct -T 10 --cross-sections two.csv")
    assert frame(result).k_down_cm3s[0] / 1.55e-11 == pytest.approx(1, abs=0.05)
    assert "were left out" in result.stderr and "is extrapolated" in result.stderr


def test_the_warning_names_the_worst_point_of_the_worst_transition():
    dense = np.geomspace(20, 1000, 9), np.ones(9)
    checks = ([50.0, 100], [20.0, 1]), ([70.0, 300], [15.0, 50]), ([500.0], [30.0])
    table = table_of(*((dense, points) for points in checks))
    notes = " ".join(h2ocoll.caveats(T, cross_sections=table, scheme="direct"))
    assert "the two directions of 3 transition(s) contradict each other" in notes
    assert "For 1 b-1 near U = 300 cm^-1, the upward cross section is about 50 times" in notes


def test_the_points_of_several_transitions_are_counted_together():
    dense = np.geomspace(20, 1000, 9), np.ones(9)
    grids = [100.0, 2000, 3000], [200.0, 2000, 3000, 4000]
    table = table_of(*((dense, (u, np.ones(len(u)))) for u in grids))
    notes = " ".join(h2ocoll.caveats(T, cross_sections=table, scheme="direct"))
    assert "Their 5 points beyond its ends continue its curve. The other 2 were left out" in notes


@pytest.mark.parametrize("sparse", [[100.0, 300], [2000.0, 3000]])
def test_single_energy_is_compared_over_the_whole_of_the_merged_curve(sparse):
    table = table_of(((np.geomspace(20, 1000, 9), np.ones(9)), (sparse, [1.0, 1.0])))
    rows, notes = h2ocoll.compare("single-energy", "direct", cross_sections=table)
    compared = [row.t_kin_k for row in rows if row.t_kin_k]
    # U = 4kT/pi is 20 cm^-1 at 22.6 K, and 1000 cm^-1 at 1130 K.
    assert (min(compared), max(compared)) == (25, 1000)
    assert "Compared from 25 to 1000 K, where both are defined." in notes
