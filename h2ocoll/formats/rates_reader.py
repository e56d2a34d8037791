"""The reader of rates files."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Bools, Floats, Ints, Texts
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.rates.rate_table import RateList
from h2ocoll.recipe import Recipe
from h2ocoll.textio.cells import significant_digits, to_float
from h2ocoll.textio.columns import Table, group_rows, read_table
from h2ocoll.textio.layout import Layout
from h2ocoll.transitions import (
    Key,
    has_pair_levels,
    rotor_label,
    species_name,
    split_pair,
    transition_name,
    water_label,
)
from h2ocoll.water.levels import SPECIES
from h2ocoll.water.molecules import MOLECULES, find_molecule


class Settings(NamedTuple):
    """The options that a row records, each empty if absent. Rows that differ are different sets."""

    t_rot_k: str | float
    opr: str | float
    scheme: str | float
    source: str | float
    swaps: str | float
    molecule: str | float


_SETTINGS = Settings._fields
_SETTING_COLUMNS = (*_SETTINGS, "t_rot_rule")
# What Python, pandas, R, Astropy and spreadsheets write for an empty cell.
_EMPTY = ("nan", "none", "null", "<na>", "na", "n/a", "#n/a", "--", "-")
_FEWEST_ROUNDED_DIGITS = 5
# pandas' to_json keeps ten decimals, but all digits of a number below this.
_TINY_RATE = 1e-15
_RATES = ("k_down_cm3s", "k_up_cm3s")
_LAYOUT = Layout(
    kind="rates file",
    required=("upper", "lower", "t_kin_k", "k_down_cm3s"),
    optional=("species", "k_up_cm3s", *_SETTING_COLUMNS),
    text=("species", "upper", "lower", *_SETTING_COLUMNS),
    keywords=SPECIES,
    units={"t_kin_k": "K", "t_rot_k": "K"} | dict.fromkeys(_RATES, "cm3 / s"),
    skipped_quietly=(
        *("extrapolated_share", "swap_share", "caveat"),
        *("frequency_ghz", "einstein_a_per_s", "e_upper_k", "k_out_cm3s", "n_crit_cm3"),
        *("a_out_per_s", "n_crit_level_cm3"),
        *(f"k_{way}_{end}_cm3s" for way in ("down", "up") for end in ("low", "high")),
    ),
    spread=("t_kin_k", "k_down_cm3s"),
)


@dataclass(frozen=True)
class RatesFile:
    """The rates of a file."""

    rates: RateList
    #: The distinct sets of options.
    settings: list[Settings]
    #: For each rate, an index into `settings`.
    setting_of_rate: Ints
    #: For each rate, its line in the file, or its record.
    lines: Ints
    #: The significant digits that most rates have.
    digits: int
    #: The digits of the temperatures, if they are so many that they look rounded like the rates.
    t_kin_digits: int | None
    notes: list[str]

    def rows_of(self, settings: Settings) -> Bools:
        """Whether each rate belongs to this set."""
        belongs: Bools = self.setting_of_rate == self.settings.index(settings)
        return belongs


def read_rates_table(path: Path) -> Table:
    """The columns of a rates file."""
    file = read_table(path, _LAYOUT)
    file.refuse(file.numbers["t_kin_k"] == 0, "t_kin_k is zero. Give a positive temperature")
    return file


def molecules_of_rows(file: Table) -> Texts:
    """The molecule that each row records; empty if it records none of ours.

    h2ocoll leaves the column out for H2O, whose rows are known by their species.
    """
    columns = [file.codes[name] for name in ("molecule", "species") if name in file.codes]
    first_rows, group = group_rows(np.zeros_like(file.lines), *columns)
    names = []
    for row in first_rows:
        has_species = species_name(file.text("species", row)) in SPECIES
        try:
            names.append(find_molecule(_recorded(file, "molecule", row)).name)
        except RequestError:
            names.append("H2O" if has_species and not _recorded(file, "molecule", row) else "")
    return np.array(names)[group]


def match_rates(file: Table, recipe: Recipe, skip_unknown: bool = False) -> RatesFile:
    """A file's rates, on a recipe's transitions. A row may name its levels in either order."""
    path, t_kin_k, transitions = file.path, file.numbers["t_kin_k"], recipe.all_transitions
    is_foreign, notes = _rows_of_other_molecules(file, recipe)
    rows, flipped = _match(file, recipe, is_foreign, skip_unknown)
    known = rows >= 0
    down, up = (file.numbers.get(name, np.full(len(rows), np.nan)) for name in _RATES)
    if not skip_unknown:
        file.refuse(known & np.isnan(up), "k_up_cm3s is missing. Give both directions")
    down, up = np.where(flipped, up, down), np.where(flipped, down, up)

    settings, setting_of_row = _settings(file)
    first_rows, group = group_rows(setting_of_row, rows, t_kin_k)
    for values in (down, up):
        comparable = np.where(known, np.nan_to_num(values, nan=-1), -1)
        file.refuse_conflicts(first_rows[group], comparable, "the rate at this temperature")

    kept = first_rows[known[first_rows]]
    rates = RateList(transitions, rows, t_kin_k, down, up).take(kept)
    if (unknown := ~known & ~is_foreign).any():
        notes.append(
            f"{path}: {unknown.sum()} row(s) of other transitions were left out, "
            f"the first on {file.place(int(unknown.argmax()))}."
        )
    if _looks_rounded(file.numbers["k_down_cm3s"][kept], file.digits["k_down_cm3s"]):
        notes.append(
            f"{path}: its rates seem to have been rounded to one or two digits, or to zero. "
            "pandas' to_json does that, and to_csv does not."
        )
    digits = _usual_digits(file)
    t_kin_digits = max(significant_digits(f"{t:.15g}") for t in np.unique(t_kin_k).tolist())
    rounded = t_kin_digits >= max(digits - 1, _FEWEST_ROUNDED_DIGITS)
    return RatesFile(
        rates,
        settings,
        setting_of_row[kept],
        file.lines[kept],
        digits,
        t_kin_digits if rounded else None,
        file.notes + notes,
    )


def _rows_of_other_molecules(file: Table, recipe: Recipe) -> tuple[Bools, list[str]]:
    """The rows whose molecule has other levels than the recipe's, and a note on them."""
    recorded, wanted = molecules_of_rows(file), recipe.origin.molecule
    others = [x.name for x in MOLECULES.values() if wanted and not x.has_labels_of(wanted)]
    is_foreign = np.isin(recorded, others)
    if not is_foreign.any():
        return is_foreign, []
    name = recorded[is_foreign][0]
    if is_foreign.all():
        raise different_molecules(str(file.path), name, recipe.molecule)
    return is_foreign, [
        f"{file.path}: {is_foreign.sum()} row(s) were left out, since they are for {name} and not "
        f"for {recipe.molecule}."
    ]


def different_molecules(origin: str, recorded: str, wanted: str) -> DataError:
    """The error for a file whose molecule has other levels than the one that it is read for."""
    return DataError(
        f"{origin} is for {recorded}, and these rates are for {wanted}, whose levels differ. "
        "Keep to one molecule."
    )


def _match(
    file: Table, recipe: Recipe, is_foreign: Bools, skip_unknown: bool
) -> tuple[Ints, Bools]:
    """Each row's transition (-1 if unknown), and whether the row has its levels swapped."""
    transitions = recipe.all_transitions
    own_species = set(transitions.species_names())
    candidates: dict[tuple[str, str | None, str | None], list[tuple[int, bool]]] = {}
    for row, (species, upper, lower) in enumerate(transitions.keys):
        for name in {species, ""}:
            candidates.setdefault((name, upper, lower), []).append((row, False))
            candidates.setdefault((name, lower, upper), []).append((row, True))
    names = [file.codes[column] for column in Key._fields if column in file.codes]
    first_rows, group = group_rows(is_foreign, *names)
    matches = []
    for first_row in first_rows:
        if is_foreign[first_row]:
            matches.append((-1, False))
            continue
        species, upper, lower = (file.text(column, first_row) for column in Key._fields)
        if recipe.is_water:
            upper, lower = water_label(upper) or upper, water_label(lower) or lower
        levels = transitions.level(upper), transitions.level(lower)
        if species not in own_species:
            species = species_name(species) if _recorded(file, "species", first_row) else ""
        found = candidates.get((species, *levels), [])
        # Known levels under a wrong species are a fault, not another transition.
        if len(found) != 1 and (not skip_unknown or ("", *levels) in candidates):
            raise _unknown_transition(file, first_row, recipe)
        matches.append(found[0] if len(found) == 1 else (-1, False))
    rows, flipped = np.array(matches, dtype=np.intp)[group].T
    if (rows < 0).all():
        raise _unknown_transition(file, int(is_foreign.argmin()), recipe)
    return rows, flipped.astype(bool)


def _unknown_transition(file: Table, row: int, recipe: Recipe) -> DataError:
    species, upper, lower = (file.text(column, row) for column in Key._fields)
    transitions, problem = recipe.all_transitions, "is no transition of the table"
    if all(map(rotor_label, (upper, lower))) and None in map(transitions.level, (upper, lower)):
        problem = "joins real levels, but lies outside our data"
    remedy = f"Correct it, or give the {option('cross_sections')} that the file was made from"
    if not recipe.is_water:
        problem, remedy = "is no transition of your table", "Correct it, or give the right table"
    if has_pair_levels(transitions) and not split_pair(upper):
        remedy = f"Its levels are pairs, so sum over the partner with {option('t_rot', 'kinetic')}"
    elif recipe.origin.is_sum and not recipe.is_water and split_pair(upper):
        remedy = f"The file has pairs of levels, so drop {option('t_rot')}"
    return file.error(row, f"{transition_name(species, upper, lower)} {problem}. {remedy}")


def _settings(file: Table) -> tuple[list[Settings], Ints]:
    """The distinct settings, and each row's. T_rot is ``kinetic`` if it follows T_kin."""
    columns = [file.codes[name] for name in _SETTING_COLUMNS if name in file.codes]
    first_rows, group = group_rows(np.zeros_like(file.lines), *columns)
    found = [
        Settings(*(_setting(_recorded(file, name, row)) for name in _SETTINGS))
        for row in first_rows
    ]
    t_rot_k = np.array([np.nan if isinstance(x.t_rot_k, str) else x.t_rot_k for x in found])
    is_at_t_kin = np.bincount(group, t_rot_k[group] != file.numbers["t_kin_k"]) == 0
    at_t_kin = set(compress(found, is_at_t_kin))
    # A single such temperature could as well be a fixed T_rot.
    counts = Counter(setting._replace(t_rot_k="kinetic") for setting in at_t_kin)
    for i, setting in enumerate(found):
        if setting in at_t_kin and counts[kinetic := setting._replace(t_rot_k="kinetic")] > 1:
            found[i] = kinetic
        elif setting.t_rot_k == "":
            found[i] = setting._replace(t_rot_k=_word_for_t_rot(file, first_rows[i], setting))
    index = {setting: i for i, setting in enumerate(dict.fromkeys(found))}
    return list(index), np.array([index[setting] for setting in found], dtype=np.intp)[group]


def _word_for_t_rot(file: Table, row: int, setting: Settings) -> str:
    """``tied`` or ``ground``, for which an Astropy table masks t_rot_k; empty if unclear."""
    if rule := _recorded(file, "t_rot_rule", row):
        return "" if rule == "number" else rule
    # The tables of release 0.4.2 have the word only in their metadata.
    start = re.escape(f"scheme {setting.scheme}, source {setting.source}, ")
    words = set(re.findall(f"{start}(?:T_rot (tied|ground)|own collider)", file.ecsv_header))
    return str(words.pop()) if len(words) == 1 else ""


def _recorded(file: Table, column: str, row: int) -> str:
    """An option's cell in lower case; empty if it only marks a missing value."""
    text = file.text(column, row).lower()
    return "" if text in _EMPTY else text


def _setting(text: str) -> str | float:
    number = to_float(text)
    return text.replace("infinity", "inf") if number is None else number


def _looks_rounded(rates: Floats, printed_digits: Counter[int]) -> bool:
    """Whether most rates have at most two digits. Zeros count only if there is nothing else."""
    if min(printed_digits) > 2:
        return False
    sample = rates[rates >= _TINY_RATE][:1000].tolist()
    if not sample:
        return bool((rates == 0).any())
    rounded = [rate for rate in sample if float(f"{rate:.2g}") == rate]
    return 2 * len(rounded) > len(sample)


def _usual_digits(file: Table) -> int:
    """The median, so that a few edited or rounded cells do not move it."""
    counts = sum((file.digits.get(name, Counter()) for name in _RATES), Counter[int]())
    digits = sorted(count for count in counts.elements() if count)
    return digits[len(digits) // 2] if digits else 17
