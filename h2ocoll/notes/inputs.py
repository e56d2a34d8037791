"""Notes on how the user's own files and options were taken. Every output shows them all."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.common.errors import option
from h2ocoll.notes.directions import continuation_notes, direction_notes
from h2ocoll.notes.steep_ends import steep_end_notes
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.origins.populations import OwnPopulations, levels_beyond
from h2ocoll.origins.user_table import UserTable
from h2ocoll.rates.directions import continuing_points
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import abridged

_SUM_TOLERANCE = 0.01


def reading_notes(recipe: Recipe) -> Iterator[str]:
    """How the user's files were read, and what the options did to the preset."""
    origin = recipe.origin
    if isinstance(origin, OwnPopulations):
        yield from getattr(origin.populations, "notes", ())
        yield _population_note(origin)
    elif isinstance(origin, UserTable):
        yield from _table_notes(origin, is_summed=False)
    elif isinstance(origin, SummedPairs) and origin.given:
        yield from _table_notes(origin.given, is_summed=True)
    if recipe.preset and not recipe.facts.preset:
        yield f"Ignored {option('preset')}: {recipe.molecule} has only one set of rates."
    for name, value in recipe.facts.overridden_parts.items():
        given = "collider_populations" if getattr(recipe, name) is None else name
        yield (
            f"Your {option(given)} overrides {option(name, value)}, which is part of "
            f"{option('preset', recipe.preset)}."
        )


def selection_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> Iterator[str]:
    """What is amiss in the user's table for these transitions and temperatures."""
    origin = recipe.origin
    if isinstance(origin, UserTable):
        yield from _curve_notes(recipe, rows, t_kin_k, origin, rows)
    elif isinstance(origin, SummedPairs) and origin.given:
        pair_rows = origin.terms.pair_rows[origin.terms_of(rows)]
        yield from _curve_notes(recipe, rows, t_kin_k, origin.given, pair_rows)
        yield from _sum_notes(origin, rows, t_kin_k)


def reversed_level_notes(recipe: Recipe) -> list[str]:
    """A note for each transition that was asked for, if its levels are observed in reverse."""
    molecule = recipe.origin.molecule
    if molecule is None or not recipe.names_transitions:
        return []
    return [
        f"{lower} is observed above {upper}, but the collision calculation has it below. The "
        f"line's downward rate is therefore the one from {lower}, which tables of rates call k_up."
        for _, upper, lower in recipe.selection.keys
        if molecule.energies_cm1[upper] < molecule.energies_cm1[lower]
    ]


def _population_note(origin: OwnPopulations) -> str:
    para, ortho = origin.shares.sum(axis=1).tolist()
    finding = f"populations imply ortho/para {ortho / para if para else np.inf:.3g}"
    if origin.opr is not None:
        said = f"The {finding}, and were reweighted to {origin.opr:g}."
    elif para and ortho:
        said = f"The {finding}."
    else:
        said = (
            f"Warning: the {finding}, a collider of pure {'para' if para else 'ortho'} water. "
            "Add the other species' levels."
        )
    if abs((total := sum(origin.by_label.values())) - 1) > _SUM_TOLERANCE:
        said += f" The collider populations sum to {total:.4g}, and were normalised to 1."
    labels, share = levels_beyond(origin.by_label)
    if labels:
        said += (
            f" {abridged(labels, 5)}: beyond the collider's 76 levels, and dropped, with "
            f"{share:.2g} of the molecules."
        )
    return said


def _table_notes(origin: UserTable, is_summed: bool) -> Iterator[str]:
    table = origin.given
    has_value, rows = np.fmax(table.sigma_down_a2, table.sigma_up_a2) > 0, table.row_of_point()
    yield from table.notes
    if (closed := has_value & ~table.is_open()).any():
        yield (
            f"{table.origin}: {closed.sum()} point(s) lie at or below their threshold, U = dE/4, "
            f"such as one of {table.transitions.name(rows[closed.argmax()])}. The integral drops "
            "them as closed."
        )
    if (
        is_summed
        and table.partners
        and (lost := has_value & ~table.partners.is_known()[rows]).any()
    ):
        yield f"{lost.sum()} point(s) have empty partner columns, and are not in the sums."


def _curve_notes(
    recipe: Recipe, selected: Ints, t_kin_k: Floats, origin: UserTable, rows: Ints
) -> Iterator[str]:
    """`rows` are the transitions of the user's table from which the selected rates are made."""
    table, source = origin.given, recipe.source
    selected, rows = recipe.origin.integrable(selected, source), origin.integrable(rows, source)
    if not len(rows):
        return
    yield from steep_end_notes(recipe, selected, t_kin_k, origin, rows)
    if source == "average":
        yield from direction_notes(recipe, origin, rows, t_kin_k)
        if table.count_points(continuing_points(table, recipe.integrator.has_tail))[rows].any():
            yield from continuation_notes(recipe, selected, t_kin_k)


def _sum_notes(origin: SummedPairs, rows: Ints, t_kin_k: Floats) -> Iterator[str]:
    levels_by_species = Counter(origin.terms.partner_species.tolist())
    complete = sum(count**2 for count in levels_by_species.values())
    if len(short := rows[np.bincount(origin.terms.target_rows)[rows] < complete]):
        yield (
            f"The sums of {len(short)} transition(s), such as {origin.transitions.name(short[0])}, "
            "are incomplete: the table lacks some of the partner's initial or final levels. Those "
            "terms count as zero, so the rates may be too low."
        )
    if levels_by_species[""] > 1:
        yield (
            "The partner's levels were populated as one species. If it has a para and an ortho "
            "form, name them in a column partner_species."
        )
    elif len(levels_by_species) == 1 and (species := next(iter(levels_by_species))):
        yield f"The table has only a {species} partner, and the rates are for it."
    if (origin.partner_t_rot_k(t_kin_k) > t_kin_k).any():
        yield (
            "Warning: the partner rotates faster than at T_kin. Downward rates are derived by "
            "balance at T_kin, so where it hands over its energy they come out far too high."
        )
