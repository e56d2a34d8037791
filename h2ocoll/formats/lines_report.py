"""The records of radiative lines."""

from h2ocoll.arrays import Floats
from h2ocoll.formats.records import Block, Report
from h2ocoll.line_table import line_table
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run


def lines_report(run: Run, notes: list[str]) -> Report:
    """All the lines of a run, computed a part of the grid at a time as they are written."""
    blocks = (_block(*part, with_t_rot=len(run.recipes) > 1) for part in run.batches())
    return Report("lines", lambda: run.provenance(notes), blocks)


def _block(recipe: Recipe, t_kin_k: Floats, with_t_rot: bool) -> Block:
    table = line_table(recipe, t_kin_k)
    constants = {x: getattr(table, x) for x in ("frequency_ghz", "einstein_a_per_s", "e_upper_k")}
    fields = {x: getattr(table, x) for x in ("k_down_cm3s", "k_out_cm3s", "n_crit_cm3")}
    if with_t_rot:
        fields["t_rot_k"] = recipe.rotational_temperature
    return Block(table.transitions, t_kin_k, fields | recipe.origin.later_settings(), constants)
