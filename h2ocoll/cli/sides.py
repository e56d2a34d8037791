"""The two sides of a comparison, each a scheme or a file, at temperatures that both have."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.checks.caveats import caveats, input_notes
from h2ocoll.cli.request import Request
from h2ocoll.errors import DataError, RequestError
from h2ocoll.formats.lamda.rates import read_lamda_rates
from h2ocoll.formats.lamda.reader import looks_like_lamda
from h2ocoll.formats.rates_csv import read_rates
from h2ocoll.rates.schemes import SCHEMES, single_energy
from h2ocoll.rates.table import RateTable
from h2ocoll.recipe import WATER_RANGE_K, Recipe


@dataclass(frozen=True)
class Side:
    """A short name, a full description, and the rates with their notes."""

    name: str
    description: str
    rates: RateTable


def load_sides(
    request: Request,
    recipe: Recipe,
    names: tuple[str, str],
    partner_id: int | None,
    usual_k: Floats | None = None,
) -> list[Side]:
    """Both sides. `usual_k` replaces the default grid, where no option and no file sets one."""
    schemes = {name: replace(recipe, scheme=name) for name in names if name in SCHEMES}
    files = {
        name: _read(request, recipe, name, partner_id) for name in names if name not in SCHEMES
    }
    if files:
        t_kin_k = next(iter(files.values())).t_kin_k
        t_kin_k = t_kin_k[request.wanted(t_kin_k)]
        if request.lists_temperatures and len(missing := np.setdiff1d(request.grid, t_kin_k)):
            raise DataError(
                f"{next(iter(files))} has no rates at {missing[0]:g} K. "
                "Drop the temperature options to use the file's own."
            )
    else:
        t_kin_k = request.grid if request.has_grid or usual_k is None else usual_k

    notes = input_notes(recipe)
    if not request.lists_temperatures and (files or not request.has_grid):
        covered = t_kin_k
        for each in schemes.values():
            covered = _covered(each, covered)
        if not len(covered):
            raise DataError("The two sides have no temperature in common. Choose another range.")
        if len(covered) < len(t_kin_k):
            notes.append(
                f"Compared from {covered[0]:g} to {covered[-1]:g} K, where both are defined."
            )
        t_kin_k = covered

    sides = {
        name: Side(
            name,
            each.describe(),
            replace(each.rates(t_kin_k), notes=(*notes, *caveats(each, t_kin_k))),
        )
        for name, each in schemes.items()
    }
    for name, table in files.items():
        kept = table.take(
            np.arange(len(table.transitions)), np.flatnonzero(np.isin(table.t_kin_k, t_kin_k))
        )
        sides[name] = Side(Path(name).name, name, kept)
    return [sides[name] for name in names]


def _covered(recipe: Recipe, t_kin_k: Floats) -> Floats:
    low, high = WATER_RANGE_K if recipe.is_water else (0.0, np.inf)
    if recipe.scheme == "single-energy":
        lows, highs = single_energy.temperature_ranges_k(
            recipe.table(WATER_RANGE_K[1]), recipe.source
        )
        low, high = lows.max(), highs.min()
    return t_kin_k[(t_kin_k > 0) & (t_kin_k >= low) & (t_kin_k <= high)]


def _read(request: Request, recipe: Recipe, name: str, partner_id: int | None) -> RateTable:
    path = Path(name)
    if name != "-" and not os.path.exists(name):  # noqa: PTH110 (Path.exists can raise)
        raise RequestError(
            f"{name!r} is neither a file nor a scheme. The schemes are: {', '.join(SCHEMES)}."
        )
    request.out.inputs.append(path)
    if looks_like_lamda(path):
        return read_lamda_rates(path, recipe, partner_id)

    file = read_rates(path, recipe.all_transitions, skip_unknown=True)
    t_rot, opr = recipe.rotational_temperature, recipe.ortho_para_ratio
    settings = list(file.tables)
    if len(settings) > 1:
        settings = [setting for setting in settings if setting[0] == t_rot]
    if len(settings) != 1:
        raise DataError(
            f"{path} holds {len(file.tables)} sets of rates, for different T_rot or other "
            "settings. Choose one with --trot, or keep one set in the file."
        )
    table, notes = file.tables[settings[0]], file.notes
    its_t_rot, its_opr = settings[0][:2]
    kinetic = t_rot == "kinetic" and table.t_kin_k.tolist() == [its_t_rot]
    if recipe.is_thermal and (
        (its_t_rot not in ("", t_rot) and not kinetic) or its_opr not in ("", opr, str(opr))
    ):
        notes.append(
            f"{path} is for T_rot {its_t_rot}, ortho/para {its_opr or 'not given'}. "
            "--trot and --opr set the scheme's collider."
        )
    return replace(table.take(recipe.rows, np.arange(len(table.t_kin_k))), notes=tuple(notes))
