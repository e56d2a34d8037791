"""The note on a user's curve whose last points are too close together to guide its tail."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.notes.directions import SAMPLED_TEMPERATURES, which
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.user_table import UserTable
from h2ocoll.rates.curves import Curves, map_curves
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import DIRECT, above, as_rates, high_slope

# An end is shaky if its three energies lie within this factor, and d ln s / d ln U is steeper.
_CLOSE_END, _STEEP_END = 1.1, 3.0
# It matters if what lies beyond it could be over this share of a rate.
_NOTABLE_SHARE = 0.01


def steep_end_notes(
    recipe: Recipe, selected: Ints, t_kin_k: Floats, origin: UserTable, rows: Ints
) -> Iterator[str]:
    """`rows` are the transitions of the user's table from which the selected rates are made."""
    source = recipe.source
    ends = origin.evaluate(partial(map_curves, _shaky_end), rows, source, t_kin_k[:1])
    shaky = rows[ends["shaky"][:, 0]]
    if not len(shaky) or not recipe.facts.is_extrapolated:
        return
    if recipe.origin.is_sum and not _tail_matters(recipe.origin, selected, source, t_kin_k).any():
        return
    if len(shaky := shaky[_tail_matters(origin, shaky, source, t_kin_k)]):
        yield (
            f"The last energies lie close together for {which(origin.transitions, shaky)}, so "
            "their steep slope is a poor guide to what lies beyond. Add a higher energy."
        )


def _shaky_end(curves: Curves, kt_cm1: Floats) -> Columns:
    close = curves.u(-1) < _CLOSE_END * curves.u_cm1[:, -3:][:, :1]
    return {"shaky": close & (np.abs(high_slope(curves)) > _STEEP_END)}


def _tail_matters(origin: Origin, rows: Ints, source: str, t_kin_k: Floats) -> Bools:
    """Whether each of these rates depends on what lies beyond a shaky end, at any temperature."""
    origin, t_kin_k = origin.sample(t_kin_k, SAMPLED_TEMPERATURES)
    rates = origin.rates(partial(as_rates, _whole_and_tail), rows, source, t_kin_k)
    return np.asarray((rates["tail"] > _NOTABLE_SHARE * rates["whole"]).any(axis=1))


def _whole_and_tail(curves: Curves, kt_cm1: Floats) -> Columns:
    """A steep fall would hide its own tail, so the largest of the last three values is held."""
    tail = above(curves, kt_cm1, 0.0) * curves.s[:, -3:].max(axis=1) / curves.s[:, -1]
    is_shaky = _shaky_end(curves, kt_cm1)["shaky"]
    return {"whole": DIRECT.integral(curves, kt_cm1), "tail": np.where(is_shaky, tail, 0)}
