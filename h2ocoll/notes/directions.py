"""Notes on the two directions of a user's table: which points count, and whether they agree."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.errors import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.kinematics import quenching_energy
from h2ocoll.origins.thermal import is_bundled
from h2ocoll.origins.user_table import UserTable
from h2ocoll.rates.directions import (
    continuing_points,
    count_open_points,
    points_beyond_ends,
    sparse_directions,
    without_continuing_points,
)
from h2ocoll.rates.rate_table import deviation, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

#: A table is checked at this many of a run's temperatures, which include both its ends.
SAMPLED_TEMPERATURES = 10
# The two directions of sound tables for H2O + H2 give rates within a factor of 2.
_CONTRADICTING_FACTOR = 10.0
# Continuing points get a note if they change a rate by more. Only a very long run is sampled.
_NOTABLE_FACTOR, _MEASURED_TEMPERATURES = 1.2, 200


def direct_scheme(recipe: Recipe) -> str:
    """How a sentence starts that advises it. The files of water name no option in any spelling."""
    is_advisable = not (recipe.is_water or recipe.was_given("scheme"))
    return option("scheme", "direct") if is_advisable else "Direct integration"


def direction_notes(
    recipe: Recipe, origin: UserTable, rows: Ints, t_kin_k: Floats
) -> Iterator[str]:
    """What the average of the two directions does with these transitions."""
    table, needed = origin.given, recipe.integrator.points_needed
    fewer, more = np.sort(count_open_points(table), axis=0)
    rows = rows[fewer[rows] > 0]
    is_sparse = np.logical_or(*sparse_directions(table))[rows]
    if is_sparse.any():
        sparse_part = table.take(rows[is_sparse])
        yield from _sparse_notes(sparse_part, recipe.integrator.has_tail)
        yield from _contradicting_points(sparse_part)
    rows = rows[~is_sparse]
    is_lost = (table.separate_rows() & (fewer < needed) & (more >= needed))[rows]
    if not is_lost.all():
        yield from _contradicting_rates(recipe, origin, rows[~is_lost], t_kin_k)
    if len(lost := rows[is_lost]):
        yield (
            f"One direction of {which(table.transitions, lost)} has fewer than the {needed} "
            f"points that this scheme needs, and was left out. {direct_scheme(recipe)} uses it."
        )


def _sparse_notes(table: CrossSectionTable, has_tail: bool) -> Iterator[str]:
    continues, (_, above, _, _) = continuing_points(table, has_tail), points_beyond_ends(table)
    used = table.count_points(continues)
    by_direction = sparse_directions(table), count_open_points(table)
    for name, is_sparse, given in zip(("quenching", "excitation"), *by_direction, strict=True):
        if len(rows := np.flatnonzero(is_sparse & (used == 0))):
            yield (
                f"The {name} cross sections of {which(table.transitions, rows)} were left out, "
                "since they have under half as many points as the other direction. They serve "
                "only as a check."
            )
        if len(rows := np.flatnonzero(is_sparse & (used > 0))):
            unused = (given - used)[rows].sum()
            rest = f" The other {unused} were left out, and serve only as a check."
            yield (
                f"The {name} cross sections of {which(table.transitions, rows)} have under half "
                f"as many points as the other direction. Their {used[rows].sum()} points beyond "
                f"its ends continue its curve.{rest if unused else ''}"
            )
    if len(rows := np.flatnonzero(used > table.count_points(continuing_points(table)))):
        yield (
            f"For {which(table.transitions, rows)}, two points just above the curve's end count "
            "only under scheme single-energy, which has no tail, and only above that end."
        )
    if len(rows := np.flatnonzero(table.count_points(above & ~continues) > 1)):
        yield (
            f"For {which(table.transitions, rows)}, two of the points that were left out lie just "
            "above the curve's end, too near it to set the slope of its tail. They count if you "
            "add a third above that end."
        )


def continuation_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> Iterator[str]:
    """How much the points that continue a curve change these rates of the recipe."""
    origin, t_kin_k = recipe.origin.sample(t_kin_k, _MEASURED_TEMPERATURES)
    calculation = partial(_with_and_without, recipe.integrator.without_stops())
    rates = origin.rates(calculation, rows, "average", t_kin_k)
    ratios = ratio(rates["with"], rates["without"])
    factors = deviation(ratios)
    is_comparable = np.isfinite(factors)
    factors[~is_comparable] = 1
    worst = row, column = np.unravel_index(factors.argmax(), factors.shape)
    is_zero_with = (rates["with"] <= 0) & ~is_comparable
    if (factor := factors[worst]) > _NOTABLE_FACTOR:
        effect = "one of their effects" if is_zero_with.any() else "their largest effect"
        size = f"{factor:.2f}" if factor < 10 else f"{factor:,.0f}"
        yield (
            f"For {origin.transitions.name(rows[row])} at {t_kin_k[column]:g} K, the continuing "
            f"points make the rate {size} times {'larger' if ratios[worst] > 1 else 'smaller'} "
            f"than it is without them. That is {effect} under scheme {recipe.scheme}, "
            "and is right only if the two directions agree."
        )
    if len(columns := np.flatnonzero(is_zero_with.any(axis=0))):
        yield (
            f"The continuing points make a selected rate of scheme {recipe.scheme} zero at "
            f"{t_kin_k[columns[0]]:g} K. Check that the two directions agree."
        )
    if len(columns := np.flatnonzero((~is_comparable & ~is_zero_with).any(axis=0))):
        yield (
            f"Without the continuing points, a selected rate of scheme {recipe.scheme} would be "
            f"zero or undefined at {t_kin_k[columns[0]]:g} K."
        )


def _with_and_without(
    scheme: Scheme, table: CrossSectionTable, source: str, t_kin_k: Floats
) -> Columns:
    """The rates with the continuing points and without. NaN where the scheme needs the points."""
    shorter = without_continuing_points(table, scheme.has_tail)
    lowest_k, highest_k = scheme.range_k(lambda: shorter, source)
    is_defined = (lowest_k <= t_kin_k) & (t_kin_k <= highest_k)
    rates = {}
    for name, each in (("with", table), ("without", shorter)):
        rates[name] = np.full((len(table.transitions), len(t_kin_k)), np.nan)
        if is_defined.any():
            rates[name][:, is_defined] = scheme.quenching_rates(each, source, t_kin_k[is_defined])
    return rates


def _contradicting_points(table: CrossSectionTable) -> Iterator[str]:
    """Sparse directions are checked point by point, since their own rates can be far off."""
    (down, up), is_open = table.weighted(), table.is_open()
    down_is_sparse, findings = sparse_directions(table)[0], []
    for row, gap_cm1 in enumerate(table.transitions.delta_e_cm1):
        points = np.arange(table.offsets[row], table.offsets[row + 1])
        points = points[is_open[points]]
        sparse, dense = (down, up) if down_is_sparse[row] else (up, down)
        u_cm1 = table.u_cm1[points]
        misfits = _log_misfits(quenching_energy(u_cm1, gap_cm1), sparse[points], dense[points])
        worst = np.abs(misfits).argmax()
        if (factor := np.exp(abs(misfits[worst]))) > _CONTRADICTING_FACTOR:
            is_up_larger = (misfits[worst] > 0) != down_is_sparse[row]
            findings.append((factor, row, u_cm1[worst], is_up_larger))
    if findings:
        factor, row, worst_cm1, is_up_larger = max(findings)
        larger, smaller = ("upward", "downward") if is_up_larger else ("downward", "upward")
        yield (
            f"Warning: the two directions of {len(findings)} transition(s) contradict each other. "
            f"For {table.transitions.name(row)} near U = {worst_cm1:.4g} cm^-1, the {larger} cross "
            f"section is about {factor:,.0f} times what the {smaller} ones imply. Check the table."
        )


def _log_misfits(e_cm1: Floats, sparse: Floats, dense: Floats) -> Floats:
    """ln of each sparse value over the dense curve; 0 for a point that cannot be judged.

    Beyond each end of the curve, only the nearest point is judged. On the way there the curve may
    rise or fall as steeply as at that end, or in proportion to the energy, as near a threshold.
    """
    log_e, on_curve, own = np.log(e_cm1), ~np.isnan(dense), np.flatnonzero(~np.isnan(sparse))
    curve_e, curve_s = log_e[on_curve], np.log(dense[on_curve])
    misfits = np.log(sparse) - np.interp(log_e, curve_e, curve_s)
    misfits[~np.isfinite(misfits)] = 0
    slopes = np.abs(np.diff(curve_s) / np.diff(curve_e))
    below, above = own[log_e[own] < curve_e[0]], own[log_e[own] > curve_e[-1]]
    for outward, end in ((below[::-1], 0), (above, -1)):
        nearest, further = outward[:1], outward[1:]
        allowed = np.fmax(slopes[end], 1) * np.abs(log_e[nearest] - curve_e[end])
        misfits[nearest[np.abs(misfits[nearest]) < allowed + np.log(_CONTRADICTING_FACTOR)]] = 0
        misfits[further] = 0
    return np.asarray(misfits)


def _contradicting_rates(
    recipe: Recipe, origin: UserTable, rows: Ints, t_kin_k: Floats
) -> Iterator[str]:
    origin, t_kin_k = origin.sample(t_kin_k, SAMPLED_TEMPERATURES)
    up, down = (
        origin.rates(DIRECT.rate_column, rows, source, t_kin_k)["k_down"]
        for source in ("excitation", "quenching")
    )
    # The reader tells of a direction that is zero throughout.
    factors = np.where((up > 0) & (down > 0), deviation(ratio(up, down)), 1)
    count = (factors.max(axis=1) > _CONTRADICTING_FACTOR).sum()
    if count and not is_bundled(origin.given):
        worst = row, column = np.unravel_index(factors.argmax(), factors.shape)
        larger, smaller = (
            ("upward", "downward") if up[worst] > down[worst] else ("downward", "upward")
        )
        remedy = "" if recipe.was_given("source") else f", or choose one with {option('source')}"
        yield (
            f"Warning: the two directions of {count} transition(s) contradict each other. For "
            f"{origin.transitions.name(rows[row])} at {t_kin_k[column]:g} K, the {larger} cross "
            f"sections give {factors[worst]:,.0f} times the rate of the {smaller} ones, and both "
            f"enter the average. Check the table{remedy}."
        )


def which(transitions: Transitions, rows: Ints) -> str:
    """How a note names these transitions."""
    first = transitions.name(rows[0])
    return first if len(rows) == 1 else f"{len(rows)} transitions, such as {first}"
