"""Sparse points that continue a curve are a guess, so a note gives their effect on the rates."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, frame, table_of

import h2ocoll

T = [10.0, 30.0, 100.0, 300.0, 1000.0]
DENSE = np.geomspace(20, 300, 9)
EFFECT = r"For (.+?) at (\S+) K, the continuing points make the rate (\S+) times (larger|smaller)"
RUNAWAY = r"The fits of scheme paper fail .* give (\S+) cm\^3/s, .* integral is (\S+)\. "


def effect_in(notes):
    """The transition, the temperature and the ratio that the note gives; None without it."""
    found = next(filter(None, (re.search(EFFECT, note) for note in notes)), None)
    if found is None:
        return None
    factor = float(found[3].replace(",", ""))
    return found[1], float(found[2]), factor if found[4] == "larger" else 1 / factor


def assert_the_note_is_true(rates, alone):
    """Each rate is within a factor of 1.2 of `alone`, or else the note names the worst."""
    ratios = rates.k_down_cm3s / alone.k_down_cm3s
    factors, effect = np.maximum(ratios, 1 / ratios), effect_in(rates.notes)
    assert (effect is not None) == (factors.max() > 1.2)
    if effect:
        names = [rates.transitions.name(row) for row in range(len(ratios))]
        named = names.index(effect[0]), rates.t_kin_k.tolist().index(effect[1])
        assert factors[named] == pytest.approx(factors.max(), rel=1e-5)
        # It has two decimals below 10, and none above.
        assert effect[2] == pytest.approx(ratios[named], rel=0.005 if factors.max() < 10 else 0.05)
    return effect


def test_a_small_step_at_the_joint_does_not_become_the_tail(run):
    command = "rates --scheme direct -T 1000 --cross-sections"
    result = run(command, CASES / "mismatch-at-the-joint.csv")
    assert frame(result).k_down_cm3s[0] / 6.80e-11 == pytest.approx(1, abs=0.1)
    assert "For u-l, two of the points that were left out lie just above" in result.stderr
    assert "They count if you add a third above that end." in result.stderr

    text = (CASES / "mismatch-at-the-joint.csv").read_text()
    Path("three.csv").write_text(f"{text}u,l,5,3,19,4,669,,4.21\n")
    stderr = run(command, "three.csv").stderr
    assert "Their 3 points beyond its ends continue" in stderr and "just above" not in stderr


def test_a_scheme_without_a_tail_uses_two_close_points(run):
    command = f"rates --cross-sections {CASES / 'two-close-points.csv'} --reduced-mass 9 -T 380"
    result = run(f"{command} --scheme single-energy")
    assert frame(result).k_down_cm3s[0] == pytest.approx(9.18e-11, rel=1e-3, abs=0)
    assert "Their 2 points beyond its ends continue" in result.stderr
    assert "zero or undefined at 380 K" in result.stderr and "too near it" not in result.stderr
    assert "count only under scheme single-energy" in result.stderr
    for scheme in ("paper", "direct"):
        stderr = run(f"{command} --scheme {scheme}").stderr
        assert "too near it" in stderr and "continue its curve" not in stderr
        assert "count only under" not in stderr


@pytest.mark.parametrize("mismatch", [1, 3, 10])
def test_two_close_points_leave_the_rates_below_the_curves_end(run, mismatch):
    table = pd.read_csv(CASES / "two-close-points.csv")
    table["sigma_up_a2"] *= mismatch
    table.to_csv("own.csv", index=False)
    command = "rates --cross-sections own.csv --reduced-mass 9 --scheme single-energy -T 50,200,330"
    result, alone = run(command), run(command, "--source", "quenching")
    assert list(frame(result).k_down_cm3s) == list(frame(alone).k_down_cm3s)
    assert "continuing points" not in result.stderr


def test_a_rate_that_the_continuing_points_make_zero_is_not_said_to_need_them(run):
    table = pd.read_csv(CASES / "two-close-points.csv")
    table = pd.concat([table, table[-1:].assign(e_cm1=550)])
    table["sigma_up_a2"] *= 10
    table.to_csv("own.csv", index=False)
    command = "rates --cross-sections own.csv --reduced-mass 9 --scheme single-energy -T 200,300"
    result = run(command)
    assert frame(result).k_down_cm3s[1] == 0
    assert "single-energy zero at 300 K" in result.stderr and "Without" not in result.stderr
    assert "at 200 K, the continuing points" in result.stderr
    assert "largest effect" not in result.stderr


@pytest.mark.parametrize("sparse", [[400.0], [100.0, 400], [400.0, 500], [15.0, 18]])
def test_other_points_are_not_called_too_near(sparse):
    table = table_of(((DENSE, np.ones(9)), (sparse, np.ones(len(sparse)))))
    assert "just above" not in " ".join(h2ocoll.caveats(T, cross_sections=table, scheme="direct"))


def test_far_points_that_contradict_keep_their_rate_and_get_the_factor(run):
    command = "rates --scheme direct -T 1000 --cross-sections"
    result = run(command, CASES / "continuation-contradicts.csv")
    assert frame(result).k_down_cm3s[0] / 1.4e-9 == pytest.approx(1, abs=0.01)
    assert "For u-l at 1000 K, the continuing points make the rate 21 times larger" in result.stderr


@st.composite
def unlike_directions(draw, noise, mismatch):
    """A dense and a sparse direction of one falling cross section."""
    first, last = draw(st.floats(2.5, 60)), draw(st.floats(100, 2000))
    dense = np.geomspace(first, last, draw(st.integers(11, 40)))
    just_above, anywhere = st.floats(0.02, 0.5), st.floats(np.log(2.1 / last), 3)
    logs = draw(st.lists(just_above | anywhere, min_size=2, max_size=5))
    sparse = last * np.exp(np.sort(logs)) * 1.001 ** np.arange(len(logs))
    slope, knee = draw(st.floats(-1, 0)), draw(st.floats(10, 500))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    scales = 1, 1 + draw(mismatch) * draw(st.sampled_from([-1, 1]))
    return [
        (u, scale * (1 + u / knee) ** slope * np.exp(noise * random.normal(size=len(u))))
        for u, scale in zip((dense, sparse), scales, strict=True)
    ]


@pytest.mark.parametrize("scheme", ["direct", "paper"])
@pytest.mark.parametrize(
    ("noise", "mismatch"),
    [(0.03, st.just(0)), (0, st.floats(0.1, 0.3)), (0.03, st.floats(0.1, 0.3))],
    ids=["noise", "mismatch", "both"],
)
@given(st.data(), st.booleans())
def test_a_rate_is_near_the_dense_directions_or_has_the_note(scheme, noise, mismatch, data, swap):
    pairs = data.draw(st.lists(unlike_directions(noise, mismatch), min_size=1, max_size=2))
    table = table_of(*(pair[::-1] if swap else pair for pair in pairs))
    recipe = h2ocoll.Recipe(cross_sections=table, scheme=scheme)
    try:
        alone = recipe.with_options(source="excitation" if swap else "quenching").rates(T)
        rates = h2ocoll.compute_rates(T, recipe)
    except h2ocoll.DataError as error:
        # Fits that run away give no rate at all, and so need no note.
        fitted, direct = map(float, re.search(RUNAWAY, str(error)).groups())
        assert max(fitted / direct, direct / fitted) > 900, "The message has two digits."
    else:
        assert_the_note_is_true(rates, alone)


def continued(*values):
    return table_of(*(((DENSE, np.ones(9)), ([600.0, 2000], [x, x])) for x in values))


@pytest.mark.parametrize("scheme", ["direct", "paper", "single-energy"])
@pytest.mark.parametrize("t_kin_k", [[30], [30, 100, 330], np.arange(30, 330, 2)])
@pytest.mark.parametrize("selection", [(), "0-b", "2-b"])
def test_the_note_is_measured_on_the_users_scheme_and_selection(scheme, t_kin_k, selection):
    recipe = h2ocoll.Recipe(cross_sections=continued(1, 9, 0.01), scheme=scheme)
    rates, alone = (
        h2ocoll.compute_rates(t_kin_k, recipe, transitions=selection, source=source)
        for source in ("average", "quenching")
    )
    if assert_the_note_is_true(rates, alone):
        assert f"their largest effect under scheme {scheme}," in " ".join(rates.notes)
    assert effect_in(alone.notes) is None


def test_the_note_begins_at_a_factor_of_1_2():
    """In so hot a gas the rate is that of the last value."""
    effects = [
        effect_in(h2ocoll.caveats(1e6, cross_sections=continued(x), scheme="direct"))
        for x in (1.19, 1.21)
    ]
    assert effects == [None, ("0 b-0", 1e6, 1.21)]


def test_the_worst_temperature_need_not_be_an_end_or_a_round_one():
    bump = [600.0, 900, 3000, 6000], [30.0, 30, 1, 1]
    recipe = h2ocoll.Recipe(cross_sections=table_of(((DENSE, np.ones(9)), bump)), scheme="direct")
    t_kin_k = np.arange(47, 9000, 47)
    alone = recipe.with_options(source="quenching").rates(t_kin_k)
    _, worst_k, _ = assert_the_note_is_true(h2ocoll.compute_rates(t_kin_k, recipe), alone)
    assert 200 < worst_k < 2000


@pytest.mark.parametrize("t_kin_k", [[1000], [100, 1000, 2000]])
def test_a_rate_that_exists_only_through_the_points_says_so(t_kin_k):
    options = {"cross_sections": continued(1), "scheme": "single-energy"}
    notes = " ".join(h2ocoll.compute_rates(t_kin_k, **options).notes)
    assert "rate of scheme single-energy would be zero or undefined at 1000 K." in notes
    with pytest.raises(h2ocoll.RequestError, match="not defined at 1000 K"):
        h2ocoll.compute_rates(t_kin_k, source="quenching", **options)

    table = table_of(((DENSE, np.zeros(9)), ([600.0, 2000], [1.0, 1.0])))
    notes = " ".join(h2ocoll.caveats(t_kin_k, cross_sections=table, scheme="direct"))
    assert f"would be zero or undefined at {t_kin_k[0]} K." in notes


def pairs_with(points):
    """The small table of pairs without its upward direction, and with these points for one pair."""
    table = pd.read_csv(CASES / "pairs-small.csv").assign(sigma_up_a2=np.nan, directions="separate")
    last = table.iloc[-1]
    added = [
        {**last, "u_cm1": u, "sigma_down_a2": down, "sigma_up_a2": up} for u, down, up in points
    ]
    pd.concat([table, pd.DataFrame(added)]).to_csv("pairs.csv", index=False)
    return h2ocoll.read_cross_sections("pairs.csv", 9)


@pytest.mark.parametrize("t_rot", ["kinetic", [5, 10, 50, 100, 200]])
def test_for_sums_over_a_partner_the_note_is_about_the_sums(t_rot):
    table = pairs_with([(700, 9, np.nan), (1500, np.nan, 900), (3000, np.nan, 900)])
    recipe = h2ocoll.Recipe(cross_sections=table, scheme="direct", t_rot=t_rot)
    alone = recipe.with_options(source="quenching").rates(T)
    name, _, _ = assert_the_note_is_true(h2ocoll.compute_rates(T, recipe), alone)
    assert name == "para 2_0_2-1_1_1"


def test_a_pair_that_adds_nothing_to_the_sums_gets_neither_note():
    """Its partner is in an excited level, which a ground-state partner never is."""
    points = [(700, 9, np.nan), (1500, np.nan, 900), (1501, np.nan, 800), (1502, np.nan, 700)]
    table = pairs_with([(600, 9, np.nan), (650, 9, np.nan), *points])
    for t_rot, matters in (("kinetic", True), ("ground", False)):
        notes = h2ocoll.caveats(T, cross_sections=table, scheme="direct", t_rot=t_rot)
        assert (effect_in(notes) is not None) == matters
        assert ("together for para 2_0_2+1_1_0-1_1_1+1_1_0," in " ".join(notes)) == matters
