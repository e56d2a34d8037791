"""Water's radiative lines, with the collisions that compete with them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.constants import GHZ_PER_CM1
from h2ocoll.errors import RequestError
from h2ocoll.origins.arguments import as_names
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import Transitions, abridged
from h2ocoll.water.spectrum import SPIN_WEIGHT, Line, all_lines


@dataclass(frozen=True, eq=False)
class LineTable:
    """Lines by rising upper energy. Rates and densities are by line and temperature."""

    #: With observed energies, so `upper` is the level that is observed higher.
    transitions: Transitions
    frequency_ghz: Floats
    einstein_a_per_s: Floats
    e_upper_k: Floats
    t_kin_k: Floats
    k_down_cm3s: Floats
    #: The sum of all rates out of the upper level, upward and downward.
    k_out_cm3s: Floats
    #: The optically thin critical density, A / k_out.
    n_crit_cm3: Floats
    notes: tuple[str, ...] = ()


def selected_lines(recipe: Recipe) -> list[Line]:
    """The lines among the recipe's transitions."""
    recipe.origin.require_water("The radiative lines")
    pairs = {frozenset(key[1:]) for key in recipe.selection.keys}
    lines = [line for line in all_lines() if {line.upper.label, line.lower.label} in pairs]
    if not lines:
        raise RequestError(
            f"{recipe.selection.name(0)} is no radiative line. Select one with {option('lines')}, "
            f"or get its rates from {option('compute_rates')}."
        )
    return lines


def line_notes(recipe: Recipe) -> list[str]:
    """Which of the transitions that were named have no line."""
    pairs = {frozenset((x.upper.label, x.lower.label)) for x in selected_lines(recipe)}
    levels = recipe.all_transitions
    rows = [levels.find_one(name) for name in as_names(recipe.transitions, "transitions")]
    dark = [levels.name(row) for row in rows if frozenset(levels.keys[row][1:]) not in pairs]
    return [f"Left out, as no radiative line: {abridged(dark, 5)}."] if dark else []


def line_table(recipe: Recipe, temperatures_k: ArrayLike) -> LineTable:
    """The selected lines. Their sums run over all transitions, selected or not."""
    lines, rates = selected_lines(recipe), recipe.unselected().rates(temperatures_k)
    frequency_ghz, a, e_upper_k = np.array(
        [(x.frequency_hz / 1e9, x.einstein_a_per_s, x.upper_energy_k) for x in lines]
    ).T
    names = np.array([(x.upper.species, x.upper.label, x.lower.label) for x in lines]).T
    g = [[SPIN_WEIGHT[y.species] * y.degeneracy for y in (x.upper, x.lower)] for x in lines]
    g_upper, g_lower = np.array(g, dtype=float).T
    levels = Transitions(
        names[0], names[1], names[2], g_upper, g_lower, frequency_ghz / GHZ_PER_CM1
    )
    k_down = np.array([rates.rate(x.upper.label, x.lower.label) for x in lines])
    k_out = np.array([rates.rate_out(x.upper.label) for x in lines])
    return LineTable(
        levels, frequency_ghz, a, e_upper_k, rates.t_kin_k, k_down, k_out, a[:, None] / k_out
    )
