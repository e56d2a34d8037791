"""Files of rates that are to be checked or compared: their molecule, and their sets of rates."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from h2ocoll.calls import chosen_recipe
from h2ocoll.common.arrays import Bools, Floats
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.formats.lamda.matching import molecule_of
from h2ocoll.formats.lamda.model import LamdaFile
from h2ocoll.formats.rates_reader import RatesFile, Settings, match_rates, molecules_of_rows
from h2ocoll.options import RecipeOptions
from h2ocoll.rates.rate_table import RateList, deviation, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.textio.columns import Table, group_rows
from h2ocoll.textio.decoding import line_error

#: A file is read once, before the recipe is made, since it may be a pipe and may name the molecule.
OpenedFile = Table | LamdaFile

# The order in which the options narrow the choice among a file's sets.
_MOST_DECISIVE_FIRST = ("molecule", "swaps", "t_rot_k", "opr", "source", "scheme")
_NO_OPTIONS = Settings("", "", "", "", "", "")
_PUBLISHED = Settings("tied", 3.0, "paper", "average", "include", "h2o")
# For these rotational temperatures an Astropy table masks t_rot_k.
_WORDS = ("tied", "ground")
# A rate that was saved with three digits is within this factor of its value.
_SAME_RATE_FACTOR = 1.005
# Two rows of one rate do not conflict if they differ only in the digits that our files leave out.
_ROUNDING_SHARE = 1e-8


def recorded_molecule(sides: Iterable[str | OpenedFile]) -> str:
    """The molecule that the files record. It is H2O if that is one of several, or if none is."""
    by_file = [names for side in sides if (names := molecules_in(side))]
    recorded = [name for names in by_file for name in names]
    shared = [name for name in recorded if all(name in names for names in by_file)]
    choices = shared or recorded
    return choices[0] if choices and "H2O" not in choices else "H2O"


def molecules_in(side: str | OpenedFile) -> list[str]:
    """Those of our molecules that a file records. A side that is no file has none."""
    if isinstance(side, Table):
        return [name for name in dict.fromkeys(molecules_of_rows(side).tolist()) if name]
    molecule = molecule_of(side) if isinstance(side, LamdaFile) else None
    return [molecule.name] if molecule else []


def recipe_for_files(
    sides: Iterable[str | OpenedFile], recipe: Recipe | None, options: RecipeOptions
) -> Recipe:
    """A call's recipe, for the molecule of these files unless the call names its own target."""
    names_target = "molecule" in options or options.get("cross_sections") is not None
    if isinstance(recipe, Recipe):
        names_target = names_target or recipe.was_given("molecule") or not recipe.is_water
    if not names_target and (molecule := recorded_molecule(sides)) != "H2O":
        options = {**options, "molecule": molecule}
    return chosen_recipe(recipe, options)


class ChosenSet(NamedTuple):
    """One set of rates from a file, with the options that its rows record."""

    rates: RateList
    settings: Settings
    notes: list[str]


def choose_set(table: Table, recipe: Recipe) -> ChosenSet:
    """The set of rates in a file whose recorded options agree best with the recipe's."""
    file = match_rates(table, recipe, skip_unknown=True)
    file = _with_words_for_t_rot(table.path, file, recipe)
    found, differing = _best_set(table, file, recipe)
    chosen, notes = file.rows_of(found), list(file.notes)
    unclear = _rows_without_word(file, found)
    if unclear.any():
        ratios = _over_our_rates(found, file.rates.take(unclear), recipe)
        factors, differ = deviation(ratios[~np.isnan(ratios)]), ""
        if len(off := factors[factors >= _SAME_RATE_FACTOR]):
            differ = (
                f" {len(off)} of them differ from h2ocoll's rates for {found.t_rot_k}, by a factor "
                f"of up to {off.max():.3g}."
            )
        notes.append(
            f"{table.path}: {unclear.sum()} row(s) were left out, since they do not record their "
            f"T_rot. If it is {found.t_rot_k}, write that under t_rot_rule.{differ}"
        )
    if left_out := (~chosen & ~unclear).sum():
        notes.append(
            f"{table.path}: {left_out} row(s) were left out, since they are for another "
            f"T_rot or other settings than the {chosen.sum()} that your options choose."
        )
    if not chosen.all() and (other := [x for x in ("scheme", "source") if x in differing]):
        recorded = " and ".join(f"{x} {getattr(found, x)}" for x in other)
        wanted = " and ".join(f"{x} {getattr(recipe, x)}" for x in other)
        notes.append(f"{table.path}: the chosen rows are for {recorded}, and not for {wanted}.")
    notes += _difference_notes(table.path, found, differing, recipe)
    return ChosenSet(file.rates.take(chosen).among(recipe.rows), found, notes)


def _best_set(table: Table, file: RatesFile, recipe: Recipe) -> tuple[Settings, list[str]]:
    """That set, and the columns in which it differs from the recipe."""
    differences = {found: _differences(file, found, recipe) for found in file.settings}
    candidates = [found for found in file.settings if file.rows_of(found).any()]
    unlike_published = _differences(file, _PUBLISHED, recipe)
    for column in _MOST_DECISIVE_FIRST:
        agreeing = [found for found in candidates if column not in differences[found]]
        # In a stack of tables, the rows without any option are the published rates.
        recording = [x for x in agreeing if getattr(x, column) != ""]
        if recipe.is_thermal and column in ("source", "scheme"):
            # Rows that record no collider may be those of a user's own.
            recording = [x for x in recording if (x.t_rot_k, x.opr) != ("", "")]
        if column in unlike_published and recording:
            agreeing = [found for found in agreeing if found != _NO_OPTIONS]
        if agreeing:  # An option that no set agrees with cannot help to choose.
            candidates = agreeing
    # A set that records these very options comes before one that records none.
    candidates = [x for x in candidates if x.t_rot_k != "" and not differences[x]] or candidates
    # Of two sets that differ only in that one lacks its T_rot, the other is surely the one meant.
    twins = [_twin_without_word(found) for found in candidates]
    candidates = [found for found in candidates if found not in twins]
    if len(candidates) > 1:
        raise _several_sets(table, file, candidates, differences[candidates[0]])
    return candidates[0], differences[candidates[0]]


def _with_words_for_t_rot(path: Path, file: RatesFile, recipe: Recipe) -> RatesFile:
    """The file in which rows without a word for T_rot have joined the set whose rates they have."""
    for index, found in enumerate(file.settings):
        if not (unclear := _rows_without_word(file, found)).any():
            continue
        asked = _without_conflicts(file.rates, unclear, file.rows_of(found))
        joined = _have_rates_of(found, file.rates, asked, recipe)
        if joined.any():
            note = (
                f"{path}: {joined.sum()} row(s) do not record their T_rot. They count as "
                f"{found.t_rot_k}, since most of their rates are h2ocoll's for that."
            )
            settings = np.where(joined, index, file.setting_of_rate)
            file = replace(file, setting_of_rate=settings, notes=[*file.notes, note])
    return file


def _twin_without_word(found: Settings) -> Settings | None:
    """These settings as a table of release 0.4.2 records them, if their T_rot is a word."""
    return found._replace(t_rot_k="") if found.scheme and found.t_rot_k in _WORDS else None


def _rows_without_word(file: RatesFile, found: Settings) -> Bools:
    """The rates that have a set's options but no word for T_rot."""
    if (twin := _twin_without_word(found)) and twin in file.settings:
        return file.rows_of(twin)
    return np.zeros(len(file.lines), dtype=bool)


def _without_conflicts(rates: RateList, asked: Bools, members: Bools) -> Bools:
    """The asked rates, but for those that the members have with another value."""
    _, group = group_rows(rates.rows, rates.t_kin_k)
    values = np.full(group.max() + 1, np.nan)
    values[group[members]] = rates.k_down_cm3s[members]
    is_other = np.abs(rates.k_down_cm3s - values[group]) > _ROUNDING_SHARE * values[group]
    return np.asarray(asked & ~is_other)


def _have_rates_of(found: Settings, rates: RateList, asked: Bools, recipe: Recipe) -> Bools:
    """Which of the asked rates are at a temperature where most are h2ocoll's for these settings."""
    belongs, own = np.zeros_like(asked), rates.take(asked)
    _, column = np.unique(own.t_kin_k, return_inverse=True)
    agrees = deviation(_over_our_rates(found, own, recipe)) < _SAME_RATE_FACTOR
    belongs[asked] = (2 * np.bincount(column, agrees) > np.bincount(column))[column]
    return belongs


def _over_our_rates(found: Settings, rates: RateList, recipe: Recipe) -> Floats:
    """Each rate over h2ocoll's for these settings; NaN if that cannot be computed."""
    t_kin_k, column = np.unique(rates.t_kin_k, return_inverse=True)
    recorded: dict[str, Any] = {
        name.removesuffix("_k"): value for name, value in found._asdict().items() if value != ""
    }
    recorded |= {"molecule": recipe.molecule, "data_dir": recipe.data_dir}
    with suppress(DataError, RequestError):
        if recipe.is_water:
            computed = Recipe(**recorded).rates(t_kin_k).k_down_cm3s
            return ratio(rates.k_down_cm3s, computed[rates.rows, column])
    return np.full(len(column), np.nan)


def _differences(file: RatesFile, found: Settings, recipe: Recipe) -> list[str]:
    """The columns in which a set's options differ from the recipe's."""
    origin = recipe.origin
    wanted = Settings(
        t_rot_k="kinetic" if origin.changes_with_temperature else origin.t_rot,
        opr="inf" if origin.opr == np.inf else recipe.ortho_para_ratio,
        scheme=recipe.scheme,
        source=recipe.source,
        swaps=recipe.swaps,
        molecule=recipe.molecule.lower(),
    )
    if wanted.t_rot_k == "kinetic" and isinstance(found.t_rot_k, float):
        t_kin_k = file.rates.t_kin_k[file.rows_of(found)]
        if np.all(t_kin_k == found.t_rot_k):
            found = found._replace(t_rot_k="kinetic")
    # h2ocoll leaves out these two columns at their default.
    if found.scheme or len(file.settings) > 1:
        found = found._replace(swaps=found.swaps or "include", molecule=found.molecule or "h2o")
    return [x for x in Settings._fields if getattr(found, x) not in ("", getattr(wanted, x))]


def _several_sets(
    table: Table, file: RatesFile, candidates: list[Settings], differing: list[str]
) -> DataError:
    """All candidates differ from the options in the same columns, and only those can decide."""
    varying = [x for x in Settings._fields if len({getattr(found, x) for found in candidates}) > 1]
    deciding = [column for column in varying if column in differing]
    gaps = [(x, found) for x in varying for found in candidates if getattr(found, x) == ""]
    if gaps and not deciding:
        column, found = gaps[0]
        lines = file.lines[file.rows_of(found)]
        return line_error(
            table.path,
            lines.min(),
            f"{column} is missing here, and given in other rows, so no option can choose between "
            f"them. Fill in the options of all {len(lines)} such row(s), or remove those rows",
            table.row_word,
        )
    options = " and ".join(option(column.removesuffix("_k")) for column in deciding or varying)
    overridden = f" A side that names a scheme overrides {option('scheme')}."
    return DataError(
        f"{table.path} holds {len(file.settings)} sets of rates, for different T_rot or other "
        f"settings. Choose one with {options}, or keep one set in the file."
        f"{overridden if 'scheme' in deciding else ''}"
    )


def _difference_notes(
    path: Path, found: Settings, differing: list[str], recipe: Recipe
) -> list[str]:
    notes = []
    if recipe.is_thermal and {"t_rot_k", "opr"} & set(differing):
        notes.append(
            f"{path} is for T_rot {found.t_rot_k}, ortho/para {found.opr or 'not given'}, which "
            "is not the collider of your options."
        )
    if "swaps" in differing:
        notes.append(f"{path} {found.swaps or 'include'}s swaps, and your options do not.")
    if "molecule" in differing and recipe.is_water:
        notes.append(other_molecule_note(path, str(found.molecule or "H2O").upper(), recipe))
    return notes


def other_molecule_note(path: Path, recorded: str, recipe: Recipe) -> str:
    """The note for a file of another form of water that has the same levels."""
    return f"{path} is for {recorded}, and was compared with {recipe.molecule} by its level labels."
