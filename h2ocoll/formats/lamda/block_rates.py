"""The rates of a LAMDA file, as a rate table."""

from pathlib import Path

import numpy as np

from h2ocoll.audience import option
from h2ocoll.errors import DataError
from h2ocoll.formats.lamda.matching import match_levels
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.rates.rate_table import RateTable
from h2ocoll.recipe import Recipe


def read_lamda_rates(path: Path, recipe: Recipe, partner_id: int | None) -> RateTable:
    """One partner's rates (by default the first's) for the recipe's transitions; NaN if absent."""
    file = read_lamda(path)
    ids = [partner.id for partner in file.partners]
    partner = next((p for p in file.partners if partner_id in (None, p.id)), None)
    if partner is None:
        remedy = f"Choose {option('partner_id')} from {ids}" if ids else "Give a file with rates"
        raise DataError(f"{path} has no such collision partner. {remedy}.")
    match = match_levels(file, recipe.selection, recipe.is_water)

    rates = np.full((2, len(recipe.selection), len(partner.temperatures_k)), np.nan)
    place: dict[tuple[int, int], tuple[int, int]] = {}
    for row, upper, lower, swapped in zip(
        match.rows, match.upper, match.lower, match.swapped, strict=True
    ):
        place[upper, lower], place[lower, upper] = (int(swapped), row), (int(not swapped), row)
    for upper, lower, values in zip(partner.upper, partner.lower, partner.rates_cm3s, strict=True):
        if (upper, lower) in place:
            rates[place[upper, lower]] = values
    notes = [
        f"{path} has the partners {ids}; this is id {partner.id}. {option('partner_id')} chooses."
    ]
    return RateTable(
        recipe.selection, partner.temperatures_k, rates[0], rates[1], tuple(notes * (len(ids) > 1))
    )
