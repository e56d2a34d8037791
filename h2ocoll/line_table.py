"""Water's radiative lines, with the collisions that compete with them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.constants import GHZ_PER_CM1
from h2ocoll.errors import RequestError
from h2ocoll.origins.arguments import as_names
from h2ocoll.recipe import Recipe, rate_notes
from h2ocoll.transitions import Transitions, abridged
from h2ocoll.water.molecules import Line

EFFECTIVE_DENSITY = (
    "With effective rates, a critical density says where the line reaches T_kin. It does not say "
    "where collisions empty the level as fast as radiation does."
)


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
    molecule = recipe.origin.require_molecule("The radiative lines")
    pairs = {frozenset(key[1:]) for key in recipe.selection.keys}
    lines = [line for line in molecule.lines if {line.upper.label, line.lower.label} in pairs]
    if not lines:
        raise RequestError(
            f"{recipe.selection.name(0)} is no radiative line. Select one with {option('lines')}, "
            f"or get its rates from {option('compute_rates')}."
        )
    return lines


def line_notes(recipe: Recipe, t_kin_k: Floats) -> list[str]:
    """The caveats of the lines' own rates, and which of the named transitions have no line."""
    transitions = recipe.all_transitions
    rows = np.unique([transitions.find_one(line.name) for line in selected_lines(recipe)])
    named = [transitions.find_one(name) for name in as_names(recipe.transitions, "transitions")]
    notes = rate_notes(recipe, rows, t_kin_k)
    if dark := [transitions.name(row) for row in named if row not in rows]:
        notes.insert(0, f"Left out, as no radiative line: {abridged(dark, 5)}.")
    if recipe.origin.is_effective(recipe.source):
        notes.append(EFFECTIVE_DENSITY)
    return notes


def line_table(recipe: Recipe, temperatures_k: ArrayLike) -> LineTable:
    """The selected lines. Their sums run over all transitions, selected or not."""
    lines, rates = selected_lines(recipe), recipe.unselected().rates(temperatures_k)
    frequency_ghz = np.array([line.frequency_hz / 1e9 for line in lines])
    einstein_a_per_s = np.array([line.einstein_a_per_s for line in lines])
    k_out_cm3s = np.array([rates.rate_out(line.upper.label) for line in lines])
    return LineTable(
        transitions=Transitions(
            species=np.array([line.upper.species for line in lines]),
            upper=np.array([line.upper.label for line in lines]),
            lower=np.array([line.lower.label for line in lines]),
            g_upper=np.array([line.upper.weight for line in lines]),
            g_lower=np.array([line.lower.weight for line in lines]),
            delta_e_cm1=frequency_ghz / GHZ_PER_CM1,
        ),
        frequency_ghz=frequency_ghz,
        einstein_a_per_s=einstein_a_per_s,
        e_upper_k=np.array([line.upper_energy_k for line in lines]),
        t_kin_k=rates.t_kin_k,
        k_down_cm3s=np.array([rates.rate(line.upper.label, line.lower.label) for line in lines]),
        k_out_cm3s=k_out_cm3s,
        n_crit_cm3=einstein_a_per_s[:, None] / k_out_cm3s,
    )
