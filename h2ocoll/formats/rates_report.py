"""The records of rates."""

from h2ocoll.arrays import Floats
from h2ocoll.formats.records import Block, Report, closing_columns
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run


def rates_report(run: Run, uncertainty: bool, notes: list[str]) -> Report:
    """All the rates of a run, computed a part of the grid at a time as they are written."""
    head = run.provenance(notes)
    return Report("rates", lambda: head, (_block(*part, uncertainty) for part in run.batches()))


def _block(recipe: Recipe, t_kin_k: Floats, uncertainty: bool) -> Block:
    rates, collider = recipe.rates(t_kin_k), recipe.origin.collider_columns(t_kin_k)
    fields = {
        "t_rot_k": collider["t_rot_k"],
        "k_down_cm3s": rates.k_down_cm3s,
        "k_up_cm3s": rates.k_up_cm3s,
        "opr": collider["opr"],
        "scheme": recipe.scheme,
        "source": recipe.source,
        **(recipe.uncertainty(t_kin_k) if uncertainty else {}),
        **closing_columns(recipe),
    }
    return Block(recipe, rates.transitions, t_kin_k, fields)
