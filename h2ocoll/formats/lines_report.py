"""The records of radiative lines."""

from h2ocoll.arrays import Floats
from h2ocoll.formats.records import Block, Report, closing_columns, option_columns
from h2ocoll.line_table import line_table
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run


def lines_report(run: Run, notes: list[str]) -> Report:
    """All the lines of a run, computed a part of the grid at a time as they are written."""
    blocks = (_block(*part, with_t_rot=len(run.recipes) > 1) for part in run.batches())
    molecule = run.recipe.origin.require_molecule("The radiative lines")
    head = run.provenance(notes) | {"spectroscopy": molecule.spectroscopy}
    return Report("lines", lambda: head, blocks)


def _block(recipe: Recipe, t_kin_k: Floats, with_t_rot: bool) -> Block:
    table = line_table(recipe, t_kin_k)
    constants = {x: getattr(table, x) for x in ("frequency_ghz", "einstein_a_per_s", "e_upper_k")}
    fields = {x: getattr(table, x) for x in ("k_down_cm3s", "k_out_cm3s", "n_crit_cm3")}
    if with_t_rot:
        fields["t_rot_k"] = recipe.rotational_temperature
    if recipe.swaps == "exclude":
        fields["swaps"] = recipe.swaps
    # The published rates need no record of their options. Other rates have it at the end.
    if recipe.describe() != Recipe().describe():
        fields |= option_columns(recipe, t_kin_k) | closing_columns(recipe)
    return Block(recipe, table.transitions, t_kin_k, fields, constants)
