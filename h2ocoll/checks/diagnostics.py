"""How far each rate is from its direct integral, what the published fits did, and their steps.

A step is a temperature at which a scheme changes its formula, so that k(T) jumps.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from math import ceil, log
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.notes.account import Notes
from h2ocoll.options import RecipeOptions
from h2ocoll.rates.curves import map_curves
from h2ocoll.rates.directions import count_open_points
from h2ocoll.rates.rate_table import deviation, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import rate_parts, shares_of
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

# The scan steps by 2% in T, and each change is then located to 0.1%.
_SCAN_STEP = 0.02
_SUBDIVISIONS = 20


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """What each rate rests on, and what the published fits did to it.

    Attributes
    ----------
    transitions : Transitions
        The selected transitions.
    t_kin_k : array
        The kinetic temperatures in K.
    columns : dict of arrays
        Each is by transition and temperature. ``share_below``, ``share_within`` and
        ``share_above`` say where a rate comes from, against the computed energies.
        ``paper_over_direct`` is the published rate over its direct integral. docs/commands.md
        lists the others.
    notes : tuple of str
        How the options were taken, and whether the rates are h2ocoll's own estimate.
    """

    transitions: Transitions
    t_kin_k: Floats
    columns: Columns
    notes: tuple[str, ...] = ()


@overload
def diagnose(
    recipe: Recipe | None, temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]
) -> Diagnosis: ...
@overload
def diagnose(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> Diagnosis: ...
@recipe_in_any_place
def diagnose(
    recipe: Recipe | None, temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]
) -> Diagnosis:
    """Find how much of each rate is extrapolated, and how far the published fits stray.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out. Its scheme must be
        ``paper`` or ``direct``.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    Diagnosis
        Named arrays, by transition and temperature.

    Examples
    --------
    >>> import h2ocoll
    >>> found = h2ocoll.diagnose(h2ocoll.Recipe(lines=557), 20)
    >>> round(found.columns["paper_over_direct"].item(), 2)
    1.78
    """
    recipe = chosen_recipe(recipe, options)
    t_kin_k = recipe.check_temperatures(temperatures_k)
    origin, scheme = recipe.origin, recipe.integrator
    rows, source = recipe.rows, recipe.source
    if recipe.scheme not in ("paper", "direct"):
        raise RequestError(
            f"diagnose covers the schemes paper and direct. Use {option('compare')} to hold this "
            "one against direct."
        )

    def of_cross_sections(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        dropped = table.count_points(~table.is_open())
        return {
            "quenching_over_excitation": _source_ratio(table, scheme, t_kin_k),
            "dropped_points": np.repeat(dropped[:, None], len(t_kin_k), axis=1),
            **scheme.fit_coefficients(table, source, t_kin_k),
        }

    columns = shares_of(origin.rates(rate_parts, rows, source, t_kin_k))
    if recipe.scheme == "paper":
        k_paper = origin.rates(scheme.rate_column, rows, source, t_kin_k)["k_down"]
        ratios = ratio(k_paper, columns["k_direct_cm3s"])
        columns = {"paper_over_direct": ratios, "k_paper_cm3s": k_paper} | columns
    if not origin.is_sum:
        columns |= origin.evaluate(of_cross_sections, rows, source, t_kin_k)
    columns |= origin.swap_share(rows, source, t_kin_k)
    return Diagnosis(recipe.selection, t_kin_k, columns, tuple(Notes.of(recipe).full()))


def _source_ratio(table: CrossSectionTable, scheme: Scheme, t_kin_k: Floats) -> Floats:
    """The rate from quenching alone over that from excitation alone, where both exist."""
    rows = np.flatnonzero(np.minimum(*count_open_points(table)) >= scheme.points_needed)
    result = np.full((len(table.transitions), len(t_kin_k)), np.nan)
    if len(rows):
        both, rates = table.take(rows), scheme.quenching_rates
        result[rows] = ratio(rates(both, "quenching", t_kin_k), rates(both, "excitation", t_kin_k))
    return result


@dataclass(frozen=True)
class Step:
    """A temperature at which a fit changes its form, so that a rate jumps.

    Attributes
    ----------
    transition : str
        The transition's name.
    t_kin_k : float
        The temperature in K.
    branch_below, branch_above : str
        The form of the fit on each side.
    ratio : float
        The rate just above that temperature over the rate just below.
    """

    transition: str
    t_kin_k: float
    branch_below: str
    branch_above: str
    ratio: float


@overload
def find_steps(
    recipe: Recipe | None, tmin_k: float, tmax_k: float, **options: Unpack[RecipeOptions]
) -> list[Step]: ...
@overload
def find_steps(
    tmin_k: float, tmax_k: float, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> list[Step]: ...
@overload
def find_steps(
    tmin_k: float, recipe: Recipe, /, tmax_k: float, **options: Unpack[RecipeOptions]
) -> list[Step]: ...
@recipe_in_any_place
def find_steps(
    recipe: Recipe | None, tmin_k: float, tmax_k: float, **options: Unpack[RecipeOptions]
) -> list[Step]:
    """Find where rates jump as the temperature rises, which the published fits can make them do.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    tmin_k, tmax_k : float
        The range of kinetic temperatures to search, in K.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    list of Step
        The largest first. Each has ``transition``, ``t_kin_k``, ``branch_below``,
        ``branch_above``, and ``ratio``, which is the rate just above over the rate just below.
    """
    recipe = chosen_recipe(recipe, options)
    scan = np.geomspace(tmin_k, tmax_k, ceil((log(tmax_k) - log(tmin_k)) / _SCAN_STEP) + 1)
    branch = recipe.evaluate(partial(_branches, recipe.integrator), scan, singly=False)["branch"]
    changes = branch[:, 1:] != branch[:, :-1]
    steps = [
        step
        for i in np.flatnonzero(changes.any(axis=0))
        for step in _locate(recipe, np.flatnonzero(changes[:, i]), scan[i], scan[i + 1])
    ]
    sizes = deviation(np.array([step.ratio for step in steps]))
    return [steps[i] for i in np.argsort(-sizes, kind="stable")]


def _branches(scheme: Scheme, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    return map_curves(scheme.branches, table, source, t_kin_k, scheme.points_needed)


def _locate(recipe: Recipe, rows: Ints, low_k: float, high_k: float) -> list[Step]:
    def calculate(*arguments: Any) -> Columns:
        return recipe.integrator.rate_column(*arguments) | _branches(recipe.integrator, *arguments)

    fine = np.geomspace(low_k, high_k, _SUBDIVISIONS + 1)
    results = recipe.origin.evaluate(calculate, recipe.rows[rows], recipe.source, fine)
    branch, jumps = results["branch"], ratio(results["k_down"][:, 1:], results["k_down"][:, :-1])
    return [
        Step(
            recipe.selection.name(rows[i]),
            float(fine[j : j + 2].mean()),
            str(branch[i, j]),
            str(branch[i, j + 1]),
            float(jumps[i, j]),
        )
        for i, j in np.argwhere(branch[:, 1:] != branch[:, :-1])
    ]
