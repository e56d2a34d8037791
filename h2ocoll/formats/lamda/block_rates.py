"""The rates of one block of a LAMDA file, on a table's transitions."""

from pathlib import Path

import numpy as np

from h2ocoll.audience import option
from h2ocoll.errors import DataError
from h2ocoll.formats.lamda.matching import match_levels
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.rates.rate_list import RateList
from h2ocoll.recipe import Recipe


def read_lamda_rates(
    path: Path, recipe: Recipe, partner_id: int | None
) -> tuple[RateList, list[str]]:
    """One partner's rates (by default the first's) for the recipe's selection, and notes."""
    file = read_lamda(path)
    ids = [partner.id for partner in file.partners]
    partner = next((p for p in file.partners if partner_id in (None, p.id)), None)
    if partner is None:
        remedy = f"Choose {option('partner_id')} from {ids}" if ids else "Give a file with rates"
        raise DataError(f"{path} has no such collision partner. {remedy}.")
    match = match_levels(file, recipe.selection, recipe.origin.molecule)

    place: dict[tuple[int, int], tuple[int, bool]] = {}
    for row, upper, lower, swapped in zip(
        match.rows, match.upper, match.lower, match.swapped, strict=True
    ):
        place[upper, lower], place[lower, upper] = (row, swapped), (row, not swapped)
    # Of a row that stands twice, RADEX too keeps the last.
    last = {
        place[x]: i
        for i, x in enumerate(zip(partner.upper, partner.lower, strict=True))
        if x in place
    }
    rows, upward = np.array(list(last), dtype=np.intp).reshape(-1, 2).T
    values = partner.rates_cm3s[list(last.values())]
    i, j = np.nonzero(values >= 0)
    down, up = (np.where(upward[i] == side, values[i, j], np.nan) for side in (0, 1))

    notes = list(file.warnings)
    if len(ids) > 1:
        chooser = option("partner_id")
        notes.append(f"{path} has the partners {ids}; this is id {partner.id}. {chooser} chooses.")
    if unused := len(partner.rows) - len(last):
        notes.append(f"{path}: {unused} row(s) of other or repeated transitions were left out.")
    if negative := (values < 0).sum():
        notes.append(f"{path}: {negative} negative rate(s) were left out.")
    return RateList(recipe.selection, rows[i], partner.temperatures_k[j], down, up), notes
