"""What a user must be told about a run, in a line or two each."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Bools, Floats
from h2ocoll.checks.ratios import deviation, ratio
from h2ocoll.rates.extrapolation import integral_shares
from h2ocoll.rates.grids import thin
from h2ocoll.rates.schemes import SCHEMES
from h2ocoll.recipe import Recipe

#: Here every rate of the bundled table is within a factor of 2 of its direct integral.
FITS_HOLD_K = (30.0, 500.0)

_POPULATION_SUM_TOLERANCE = 0.01
_SAMPLED_TEMPERATURES = 64


def caveats(recipe: Recipe, temperatures_k: ArrayLike) -> list[str]:
    """Notes on the input, and on how far the rates at these temperatures can be trusted."""
    t_kin_k = np.unique(recipe.check_temperatures(temperatures_k))
    accuracy = _water_notes if recipe.is_water else _measured_notes
    return [*input_notes(recipe), *accuracy(recipe, t_kin_k)]


def input_notes(recipe: Recipe) -> list[str]:
    """Notes on how the user's own data were taken."""
    if recipe.cross_sections is not None:
        return list(recipe.cross_sections.notes)
    if recipe.collider_populations is not None:
        total = sum(recipe.collider_populations.values())
        if abs(total - 1) > _POPULATION_SUM_TOLERANCE:
            return [f"The collider populations sum to {total:.4g}, and were normalised to 1."]
    return []


def _water_notes(recipe: Recipe, t_kin_k: Floats) -> Iterator[str]:
    low, high = FITS_HOLD_K
    ends = [f"below {low:g} K (many times too high)"] * bool(t_kin_k[0] < low)
    ends += [f"above {high:g} K (mostly too low)"] * bool(t_kin_k[-1] > high)
    if ends and SCHEMES[recipe.scheme].fitted:
        yield (
            f"The published fits stray from their own integral {' and '.join(ends)}. "
            "Use --scheme direct there."
        )


def _measured_notes(recipe: Recipe, t_kin_k: Floats) -> Iterator[str]:
    t_kin_k = t_kin_k[thin(t_kin_k, _SAMPLED_TEMPERATURES)]
    shares = recipe.evaluate(integral_shares, t_kin_k)
    outside = shares["share_within"] < 0.5
    for side, other, where in (("below", "above", "up to"), ("above", "below", "from")):
        mostly = outside & (shares[f"share_{side}"] > shares[f"share_{other}"])
        if mostly.any():
            edge = t_kin_k[mostly.any(axis=0)][-1 if side == "below" else 0]
            yield (
                f"Rates are mostly extrapolated {side} the table's energies {where} {edge:g} K, "
                f"for {_which(recipe, mostly)}. See --uncertainty."
            )
    if SCHEMES[recipe.scheme].fitted:
        fitted = recipe.rates(t_kin_k).k_down_cm3s
        factor = deviation(ratio(fitted, shares["k_direct_cm3s"]))
        if (factor > 2).any():
            worst = t_kin_k[factor.max(axis=0).argmax()]
            yield (
                "The published fits stray from their own integral by more than a factor of 2 for "
                f"{_which(recipe, factor > 2)}, most at {worst:g} K. Use --scheme direct there."
            )


def _which(recipe: Recipe, affected: Bools) -> str:
    rows = np.flatnonzero(affected.any(axis=1))
    first = recipe.selection.name(rows[0])
    return first if len(rows) == 1 else f"{len(rows)} transitions, such as {first}"
