"""The reader of rates files."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Bools, Ints
from h2ocoll.common.errors import option
from h2ocoll.rates.rate_table import RateList
from h2ocoll.textio.cells import significant_digits, to_float
from h2ocoll.textio.columns import Table, group_rows, read_table
from h2ocoll.textio.rows import Layout
from h2ocoll.transitions import Key, Transitions, rotor_label, species_name, transition_name
from h2ocoll.water.levels import SPECIES


class Settings(NamedTuple):
    """The options that a row records, each empty if absent. Rows that differ are different sets."""

    t_rot_k: str | float
    opr: str | float
    scheme: str | float
    source: str | float
    swaps: str | float
    molecule: str | float


_SETTINGS = Settings._fields
_FEWEST_ROUNDED_DIGITS = 5
_RATES = ("k_down_cm3s", "k_up_cm3s")
_LAYOUT = Layout(
    kind="rates file",
    required=("upper", "lower", "t_kin_k", "k_down_cm3s"),
    optional=("species", "k_up_cm3s", *_SETTINGS),
    text=("species", "upper", "lower", *_SETTINGS),
    keywords=SPECIES,
    units={"t_kin_k": "K", "t_rot_k": "K"} | dict.fromkeys(_RATES, "cm3 / s"),
    skipped_quietly=(
        *("extrapolated_share", "swap_share", "caveat"),
        *("frequency_ghz", "einstein_a_per_s", "e_upper_k", "k_out_cm3s", "n_crit_cm3"),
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
    #: The significant digits that most rates have.
    digits: int
    #: The digits of the temperatures, if they are so many that they look rounded like the rates.
    t_kin_digits: int | None
    notes: list[str]


def read_rates(path: Path, transitions: Transitions, skip_unknown: bool = False) -> RatesFile:
    """Read a rates CSV onto these transitions. A row may name its levels in either order."""
    file = read_table(path, _LAYOUT)
    t_kin_k = file.numbers["t_kin_k"]
    file.refuse(t_kin_k == 0, "t_kin_k is zero. Give a positive temperature")
    rows, flipped = _match(file, transitions, skip_unknown)
    known = rows >= 0
    down, up = (file.numbers.get(name, np.full(len(rows), np.nan)) for name in _RATES)
    if not skip_unknown:
        file.refuse(np.isnan(up), "k_up_cm3s is missing. Give both directions")
    down, up = np.where(flipped, up, down), np.where(flipped, down, up)

    settings, setting_of_row = _settings(file)
    first_rows, group = group_rows(setting_of_row, rows, t_kin_k)
    for values in (down, up):
        comparable = np.where(known, np.nan_to_num(values, nan=-1), -1)
        file.refuse_conflicts(first_rows[group], comparable, "the rate at this temperature")

    kept = first_rows[known[first_rows]]
    rates = RateList(transitions, rows, t_kin_k, down, up).take(kept)
    if not known.all():
        file.notes.append(
            f"{path}: {(~known).sum()} row(s) of other transitions were left out, "
            f"the first on line {file.lines[known.argmin()]}."
        )
    digits = _usual_digits(file)
    t_kin_digits = max(significant_digits(f"{t:.15g}") for t in np.unique(t_kin_k).tolist())
    rounded = t_kin_digits >= max(digits - 1, _FEWEST_ROUNDED_DIGITS)
    return RatesFile(
        rates, settings, setting_of_row[kept], digits, t_kin_digits if rounded else None, file.notes
    )


def _match(file: Table, transitions: Transitions, skip_unknown: bool) -> tuple[Ints, Bools]:
    """Each row's transition (-1 if unknown), and whether the row has its levels swapped."""
    candidates: dict[tuple[str, str | None, str | None], list[tuple[int, bool]]] = {}
    for row, (species, upper, lower) in enumerate(transitions.keys):
        for name in {species, ""}:
            candidates.setdefault((name, upper, lower), []).append((row, False))
            candidates.setdefault((name, lower, upper), []).append((row, True))
    first_rows, group = group_rows(*(file.codes[c] for c in Key._fields if c in file.codes))
    matches = []
    for first_row in first_rows:
        species, upper, lower = (file.text(column, first_row) for column in Key._fields)
        levels = transitions.level(upper), transitions.level(lower)
        found = candidates.get((species, *levels)) or candidates.get(
            (species_name(species), *levels), []
        )
        # Known levels under a wrong species are a fault, not another transition.
        if len(found) != 1 and (not skip_unknown or ("", *levels) in candidates):
            name = transition_name(species, upper, lower)
            real = all(map(rotor_label, (upper, lower))) and None in levels
            what = (
                "joins real levels, but lies outside our data"
                if real
                else "is no transition of the table"
            )
            raise file.error(
                first_row,
                f"{name} {what}. Correct it, or give the "
                f"{option('cross_sections')} that the file was made from",
            )
        matches.append(found[0] if len(found) == 1 else (-1, False))
    rows, flipped = np.array(matches, dtype=np.intp)[group].T
    return rows, flipped.astype(bool)


def _settings(file: Table) -> tuple[list[Settings], Ints]:
    """The distinct settings, and each row's. T_rot is ``kinetic`` if it always equals T_kin."""
    columns = [file.codes[name] for name in _SETTINGS if name in file.codes]
    first_rows, group = group_rows(np.zeros_like(file.lines), *columns)
    found = [
        Settings(*(_setting(file.text(name, row)) for name in _SETTINGS)) for row in first_rows
    ]
    t_rot_k = np.array([np.nan if isinstance(x.t_rot_k, str) else x.t_rot_k for x in found])
    if len(set(t_rot_k)) > 1 and (t_rot_k[group] == file.numbers["t_kin_k"]).all():
        found = [setting._replace(t_rot_k="kinetic") for setting in found]
    index = {setting: i for i, setting in enumerate(dict.fromkeys(found))}
    return list(index), np.array([index[setting] for setting in found], dtype=np.intp)[group]


def _setting(text: str) -> str | float:
    number = to_float(text)
    return text.lower() if number is None else number


def _usual_digits(file: Table) -> int:
    """The median, so that a few edited or rounded cells do not move it."""
    counts = sum((file.digits.get(name, Counter()) for name in _RATES), Counter[int]())
    digits = sorted(count for count in counts.elements() if count)
    return digits[len(digits) // 2] if digits else 17
