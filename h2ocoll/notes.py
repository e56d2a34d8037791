"""The notes that come with rates: how the options were taken, and how far to trust the result.

Whatever can be measured is measured on the transitions and temperatures that the user selected.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.choices import COMA_TESTED_UP_TO_K, PRESETS
from h2ocoll.common.errors import option
from h2ocoll.options import RecipeOptions
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.water import OUTSIDE_EVIDENCE
from h2ocoll.rates.rate_table import deviation, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import ABSURD_FACTOR, range_of, range_parts, rate_parts, shares_of
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

# The notes are measured at this many of a run's temperatures, which include both its ends.
_SAMPLED_TEMPERATURES = 10

# A scheme strays if one rate is far from its direct integral, or if many are a little off.
_FAR_FACTOR, _NEAR_FACTOR, _MANY = 2.0, 1.2, 0.25


@overload
def caveats(
    recipe: Recipe | None,
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@overload
def caveats(
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    recipe: Recipe | None = None,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@overload
def caveats(
    temperatures_k: ArrayLike,
    recipe: Recipe,
    /,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@recipe_in_any_place
def caveats(
    recipe: Recipe | None,
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]:
    """The notes that the command line would print for these rates.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K.
    uncertainty : bool
        Whether to add a note on the extrapolation range.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    list of str
        How the options and files were taken, and how far the selected rates can be trusted.
    """
    recipe = chosen_recipe(recipe, options)
    t_kin_k = recipe.check_temperatures(temperatures_k)
    notes = rate_notes(recipe, recipe.rows, t_kin_k) + _reversed_level_notes(recipe)
    if uncertainty:
        notes.append(_range_note(recipe, t_kin_k))
    return notes


def recipe_notes(recipe: Recipe) -> list[str]:
    """How the options and the user's files were taken, and what kind of rates they give."""
    notes = [*recipe.origin.input_notes(), *_override_notes(recipe)]
    if nature := recipe.origin.nature(recipe.source):
        notes.append(nature)
    return notes


@np.errstate(all="ignore")  # A user's numbers may be extreme.
def rate_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> list[str]:
    """The caveats of the transitions at these positions among all of the recipe's."""
    origin, scheme, source = recipe.origin, recipe.integrator, recipe.source
    notes = recipe_notes(recipe)
    if (recipe.preset or origin.is_effective(source)) and t_kin_k.max() > COMA_TESTED_UP_TO_K:
        notes.append(
            f"Warning: the coma preset is untested above {COMA_TESTED_UP_TO_K:g} K, and these "
            f"rates reach {t_kin_k.max():g} K. Do not rely on them in a warmer gas."
        )
    notes += _integral_notes(origin, scheme, rows, source, t_kin_k)
    return merge_notes(notes + origin.caveats(scheme, rows, source, t_kin_k))


def _reversed_level_notes(recipe: Recipe) -> list[str]:
    """A note for each transition that was asked for, if its levels are observed in reverse."""
    molecule = recipe.origin.molecule
    if molecule is None or not recipe.names_transitions:
        return []
    return [
        f"{lower} is observed above {upper}, but the collision calculation has it below. The "
        "line's downward rate is therefore the upward rate, k_up, of this table."
        for _, upper, lower in recipe.selection.keys
        if molecule.energies_cm1[upper] < molecule.energies_cm1[lower]
    ]


def _range_note(recipe: Recipe, t_kin_k: Floats) -> str:
    note = "The range covers extrapolation alone, in scheme direct, and is not a statistical error."
    if OUTSIDE_EVIDENCE in recipe.origin.limits(recipe.source):
        note += f" {OUTSIDE_EVIDENCE}"
    origin, t_kin_k = recipe.origin.sample(t_kin_k, _SAMPLED_TEMPERATURES)
    parts = origin.rates(range_parts, recipe.rows, recipe.source, t_kin_k)
    band = range_of(parts, recipe.selection, t_kin_k)
    empty = np.isnan(band["k_down_low_cm3s"] + band["k_down_high_cm3s"]).any(axis=1)
    if empty.any():
        note += (
            f" A steep end would put a bound of {empty.sum()} transition(s), such as "
            f"{recipe.selection.name(int(empty.argmax()))}, over {ABSURD_FACTOR} times from "
            "the rate, so it is left empty."
        )
    return note


def merge_notes(notes: Iterable[str]) -> list[str]:
    """The notes without those that another one holds."""
    distinct = dict.fromkeys(notes)
    return [note for note in distinct if sum(note in other for other in distinct) == 1]


def _override_notes(recipe: Recipe) -> list[str]:
    """Which parts of the preset the user's own options have replaced."""
    notes = []
    for name, value in PRESETS[recipe.preset][recipe.molecule].items() if recipe.preset else ():
        own = getattr(recipe, name)
        if not isinstance(own, str) or own != value:
            given = "collider_populations" if own is None else name
            notes.append(
                f"Your {option(given)} overrides {option(name, value)}, which is part of "
                f"{option('preset', recipe.preset)}."
            )
    return notes


def _integral_notes(
    origin: Origin, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats
) -> list[str]:
    """Where the scheme strays from the direct integral, and where rates are mostly extrapolated."""
    rows = origin.integrable(rows, source)
    if not len(rows):
        return []
    origin, t_kin_k = origin.sample(t_kin_k, _SAMPLED_TEMPERATURES)
    selection = origin.transitions.take(rows)
    shares = shares_of(origin.rates(rate_parts, rows, source, t_kin_k))
    notes = [_extrapolation_note(shares, selection, t_kin_k)]
    if scheme.approximation:
        rates = origin.rates(scheme.without_stops().rate_column, rows, source, t_kin_k)["k_down"]
        ratios = ratio(rates, shares["k_direct_cm3s"])
        is_cold = shares["share_below"].mean(axis=0) > shares["share_above"].mean(axis=0)
        notes.insert(0, _approximation_note(scheme, ratios, is_cold, t_kin_k))
    return [note for note in notes if note]


def _extrapolation_note(shares: Columns, selection: Transitions, t_kin_k: Floats) -> str:
    """It names the worst temperature at each end of the computed energies."""
    outside = 1 - shares["share_within"]
    findings = []
    for side, other in (("below", "above"), ("above", "below")):
        mostly = (outside > 0.5) & (shares[f"share_{side}"] > shares[f"share_{other}"])
        if not mostly.any():
            continue
        worst = np.where(mostly, outside, 0).sum(axis=0).argmax()
        if len(selection) == 1:
            findings.append(f"{outside[0, worst]:.0%} at {t_kin_k[worst]:g} K")
        else:
            count = f"{mostly[:, worst].sum()} of {len(selection)}"
            findings.append(f"{count} transitions at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    found, remedy = " and ".join(findings), f"See {option('extrapolation_range')}."
    if len(selection) == 1:
        return (
            f"Most of the rate of {selection.name(0)} is extrapolated beyond the computed "
            f"energies: {found}. {remedy}"
        )
    return f"Most of the rate is extrapolated beyond the computed energies for {found}. {remedy}"


def _approximation_note(scheme: Scheme, ratios: Floats, is_cold: Bools, t_kin_k: Floats) -> str:
    """It names the worst of the cold temperatures and the worst of the warm ones."""
    # A rate is NaN where one of the authors' programs would stop, which is an error of its own.
    factors = np.where(np.isnan(ratios), 1, deviation(ratios))
    largest = factors.max(axis=0)
    strays = (largest > _FAR_FACTOR) | ((factors > _NEAR_FACTOR).mean(axis=0) >= _MANY)
    findings = []
    for chosen in (strays & is_cold, strays & ~is_cold):
        if chosen.any():
            worst = np.where(chosen, largest, 0).argmax()
            findings.append(f"{_in_words(ratios[:, worst])} at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    return (
        f"{scheme.approximation} from the exact integral: {', and '.join(findings)}. "
        f"{option('scheme', 'direct')} avoids that."
    )


def _in_words(ratios: Floats) -> str:
    if len(ratios) > 1:
        return f"{np.nanmin(ratios):.2g} to {np.nanmax(ratios):.3g} times its value"
    side = "too high" if ratios[0] > 1 else "too low"
    factor = deviation(ratios)[0]
    if factor < _FAR_FACTOR:
        return f"{abs(ratios[0] - 1):.0%} {side}"
    return f"{factor:.3g} times {side}"
