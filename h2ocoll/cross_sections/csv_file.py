"""Read and write cross-section files: the bundled tables and users' own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from math import isnan
from os import PathLike
from pathlib import Path

import numpy as np

from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.common.quantities import number_in_unit
from h2ocoll.cross_sections.kinetic import from_kinetic
from h2ocoll.cross_sections.table import (
    PARTNER_COLUMNS,
    SAME_ENERGY,
    CrossSectionTable,
    PartnerLevels,
    merge_close_energies,
)
from h2ocoll.textio.atomic import write_files
from h2ocoll.textio.cells import from_name
from h2ocoll.textio.columns import Table, group_rows, read_table
from h2ocoll.textio.layout import Layout
from h2ocoll.transitions import Transitions, species_name
from h2ocoll.water.levels import SPECIES

SIGMAS = ("sigma_down_a2", "sigma_up_a2")
_WORDS_FOR = {
    "sigma_down_a2": ("down", "downward", "dn", "ul", "quenching", "deexcitation", "relaxation"),
    "sigma_up_a2": ("up", "upward", "lu", "excitation", "excite"),
}
_WORDS_FOR_EITHER = ("reverse", "inverse")
_SIMILAR_RANGE = 0.05
_USUAL_A2 = (1e-10, 1e7)
LAYOUT = Layout(
    kind="cross-section file",
    required=("upper", "lower", "g_upper", "g_lower", "delta_e_cm1", "u_cm1"),
    optional=(
        "species",
        *SIGMAS,
        "reduced_mass_u",
        "directions",
        *PARTNER_COLUMNS,
        "partner_species",
    ),
    text=("species", "upper", "lower", "directions", "partner_species"),
    alternatives={"u_cm1": "e_cm1"},
    keywords=SPECIES,
    units=dict.fromkeys(("delta_e_cm1", "u_cm1", "e_cm1", *PARTNER_COLUMNS[:2]), "1 / cm")
    | {"reduced_mass_u": "u"}
    | dict.fromkeys(SIGMAS, "Angstrom2"),
)


def read_cross_sections(
    path: str | PathLike[str], reduced_mass_u: float | None = None
) -> CrossSectionTable:
    """Read a table of cross sections for any pair of molecules.

    Transitions keep the order in which they first appear. An empty cross section means "not
    computed", whereas a zero is a value.

    Parameters
    ----------
    path : str or path
        A file with the columns of docs/input-files.md.
    reduced_mass_u : float or None
        The pair's reduced mass in atomic mass units. The default is the file's own.

    Returns
    -------
    CrossSectionTable
        The table, for the option ``cross_sections``. Its ``notes`` say how the file was read.
    """
    file = read_table(Path(path), LAYOUT)
    _check_columns(file)
    reduced_mass_u = _reduced_mass(file, reduced_mass_u)
    species = file.codes.get("species", np.zeros_like(file.lines))
    first_rows, group = group_rows(species, file.codes["upper"], file.codes["lower"])
    for name in ("g_upper", "g_lower", "delta_e_cm1"):
        share = SAME_ENERGY if name == "delta_e_cm1" else 0
        file.refuse_conflicts(
            first_rows[group], file.numbers[name], f"this transition's {name}", share
        )
    gaps = file.numbers["delta_e_cm1"]
    if rounded := (gaps != gaps[first_rows[group]]).sum():
        file.notes.append(
            f"{file.path}: {rounded} row(s) differ in delta_e_cm1 by rounding. "
            "Each transition's first value was taken."
        )
    transitions = _transitions(file, first_rows)

    is_kinetic = "e_cm1" in file.numbers
    u_cm1 = file.numbers["e_cm1" if is_kinetic else "u_cm1"]
    points, point_of_row = group_rows(group, u_cm1)
    down, up = (_merge_repeats(file, name, point_of_row, len(points)) for name in SIGMAS)
    order = np.lexsort((u_cm1[points], group[points]))
    offsets = np.concatenate([[0], np.cumsum(np.bincount(group[points]))])
    down, up = down[order], up[order]
    table = CrossSectionTable(
        transitions, offsets, u_cm1[points][order], down, up, reduced_mass_u, file.path.name
    )
    table = replace(table, partners=_partner_levels(file, first_rows, group))
    separate = np.bincount(group, _marked_separate(file)) > 0
    if is_kinetic:
        table = from_kinetic(table)
    else:
        only = separate if separate.any() and not separate.all() else None
        table = replace(table, separate_directions=bool(separate.any()), separate_only=only)
        table = merge_close_energies(table)
    return replace(table, notes=(*file.notes, *table.notes, *_notes(file, table)))


def _reduced_mass(file: Table, given: float | None) -> float:
    values = file.numbers.get("reduced_mass_u", np.array([]))
    recorded = np.unique(values[~np.isnan(values)])
    if given is not None:
        given = number_in_unit(given, "u", "The reduced mass")
        if len(other := recorded[recorded != given]):
            file.notes.append(
                f"{file.path} records a reduced mass of {other[0]:.10g} u; "
                f"the {given:.10g} u that you gave counts."
            )
        return given
    if not len(recorded):
        raise RequestError(
            f"{file.path} does not record its reduced mass. Give {option('reduced_mass_u')}."
        )
    if len(recorded) > 1 or not recorded[0]:
        raise DataError(
            f"{file.path} has no single positive reduced_mass_u. Keep to one pair of molecules."
        )
    return float(recorded[0])


def _partner_levels(file: Table, first_rows: Ints, group: Ints) -> PartnerLevels | None:
    absent = [name for name in PARTNER_COLUMNS if name not in file.numbers]
    if absent:
        if len(absent) < len(PARTNER_COLUMNS) or "partner_species" in file.codes:
            file.notes.append(
                f"{file.path}: the partner's columns were ignored, as it lacks {', '.join(absent)}."
            )
        return None
    for name in PARTNER_COLUMNS:
        values = np.nan_to_num(file.numbers[name], nan=-1)
        file.refuse_conflicts(first_rows[group], values, f"this transition's {name}", SAME_ENERGY)
        if name.startswith("g_"):
            file.refuse(values == 0, f"{name} is zero. Give the level's degeneracy")
    if "partner_species" in file.codes:
        file.refuse_conflicts(first_rows[group], file.codes["partner_species"], "partner_species")
    e_upper, e_lower, g_upper, g_lower = (
        file.numbers[name][first_rows] for name in PARTNER_COLUMNS
    )
    species = np.array([species_name(file.text("partner_species", row)) for row in first_rows])
    return PartnerLevels(e_upper, e_lower, g_upper, g_lower, species)


def _marked_separate(file: Table) -> Bools:
    """Whether each row says that its transition's directions are curves of their own."""
    if "directions" not in file.codes:
        return np.zeros(len(file.lines), dtype=bool)
    words = np.array([name.lower() for name in file.names])[file.codes["directions"]]
    if not np.isin(words, ("", "separate")).all():
        file.notes.append(
            f"{file.path}: words other than 'separate' under directions were ignored."
        )
    return np.asarray(words == "separate")


def _check_columns(file: Table) -> None:
    absent = [name for name in SIGMAS if name not in file.header]
    misspelt = [name for name in file.ignored if any(_may_mean(name, x) for x in absent)]
    if len(absent) == 2 or (absent and misspelt):
        found = f", but has {misspelt[0]}" if misspelt else ""
        raise DataError(
            f"{file.path} has no column {' or '.join(absent)}{found}. "
            "Give cross sections in square angstroms under that name."
        )
    for name in ("g_upper", "g_lower"):
        file.refuse(file.numbers[name] == 0, f"{name} is zero. Give the level's degeneracy")
    file.refuse(
        file.codes["upper"] == file.codes["lower"],
        "upper and lower are the same level. Remove elastic rows",
    )


def _may_mean(name: str, column: str) -> bool:
    """Whether a column that is ignored looks like an attempt at one that is absent."""
    found = re.match(r"sig[am]*s?_?([a-z]*)", name)
    if not found or re.search("err|unc|_st?d", name):
        return False
    word, meanings = found[1], (*_WORDS_FOR[column], *_WORDS_FOR_EITHER)
    if any(x.startswith(name) for x in SIGMAS) or name == "sigma_a2":
        return True
    if any(word in words for other, words in _WORDS_FOR.items() if other != column):
        return False
    is_abbreviated = any(x.startswith(word) for x in meanings)
    is_mistyped = any(get_close_matches(x, meanings, cutoff=0.75) for x in (word, *name.split("_")))
    # One slip leaves only half of a word of two letters, such as "up".
    is_half_right = len(word) == len(meanings[0]) == 2 and not set(word).isdisjoint(meanings[0])
    return is_abbreviated or is_mistyped or is_half_right


def _transitions(file: Table, first_rows: Ints) -> Transitions:
    names, uppers, lowers = (
        np.array([file.text(column, row) for row in first_rows])
        for column in ("species", "upper", "lower")
    )
    g_upper, g_lower, gaps_cm1 = (
        file.numbers[column][first_rows] for column in ("g_upper", "g_lower", "delta_e_cm1")
    )
    transitions = Transitions(names, uppers, lowers, g_upper, g_lower, gaps_cm1)
    place_of: dict[tuple[str, str, str], str] = {}
    weight_of: dict[tuple[str, str], tuple[float, str]] = {}
    for i, (species, upper, lower) in enumerate(transitions.keys):
        place = place_of[species, upper, lower] = file.place(first_rows[i])
        if other := place_of.get((species, lower, upper)):
            problem = f"{other} has these levels the other way round. Keep one order"
            raise file.error(first_rows[i], problem)
        for level, weight in ((upper, g_upper[i]), (lower, g_lower[i])):
            known, other = weight_of.setdefault((species, level), (weight, place))
            if known != weight:
                problem = f"level {level} has g = {weight:g}, but {known:g} on {other}"
                raise file.error(first_rows[i], f"{problem}. Correct one")
    return transitions


def _merge_repeats(file: Table, column: str, point_of_row: Ints, count: int) -> Floats:
    """One value for each point. Rows may repeat a point, or give its directions apart."""
    merged = np.full(count, np.nan)
    if column in file.numbers:
        values = file.numbers[column]
        given = np.flatnonzero(~np.isnan(values))
        first_given = np.full(count, len(values))
        np.minimum.at(first_given, point_of_row[given], given)
        first = np.arange(len(values))
        first[given] = first_given[point_of_row[given]]
        file.refuse_conflicts(first, np.nan_to_num(values), f"{column} at this energy")
        merged[point_of_row[given]] = values[given]
    return merged


def _notes(file: Table, table: CrossSectionTable) -> Iterator[str]:
    """Readings that are legal but may not be what the user meant."""
    transitions, starts = table.transitions, table.offsets[:-1]
    down, up = table.sigma_down_a2, table.sigma_up_a2
    largest = np.fmax.reduce(np.fmax(down, up))
    if largest > 0 and not _USUAL_A2[0] < largest < _USUAL_A2[1]:
        yield f"{file.path}: the largest cross section is {largest:.3g}. Is it in square angstroms?"
    gaps = np.logical_or.reduceat(np.isnan(down) | np.isnan(up), starts)
    separate = table.separate_rows()
    if separate.any():
        down_span, up_span = (np.array(table.spans(~np.isnan(sigma))) for sigma in (down, up))
        gaps = np.where(separate, np.isnan(down_span + up_span).any(axis=0), gaps)
        mismatch = ~np.isclose(down_span, up_span, rtol=_SIMILAR_RANGE, atol=0)
        if (uneven := separate & ~gaps & mismatch.any(axis=0)).any():
            yield (
                f"{file.path}: the two directions of {uneven.sum()} transition(s) cover different "
                f"ranges of U, such as {transitions.name(int(uneven.argmax()))}. Where both are "
                "curves of their own, each counts as far as its points cover the thermal energies."
            )
    if gaps.any():
        yield (
            f"{file.path}: {gaps.sum()} transition(s) lack a direction at some or all energies, "
            f"such as {transitions.name(int(gaps.argmax()))}. The average uses what is there."
        )
    if not separate.all() and table.take(np.flatnonzero(~separate)).directions_alternate():
        yield (
            f"{file.path}: a direction lacks a point between two that it has. To interpolate it "
            "there, add a column directions with the word 'separate'."
        )
    top_down, top_up = np.fmax.reduceat(down, starts), np.fmax.reduceat(up, starts)
    one_sided = ((top_down == 0) & (top_up > 0)) | ((top_up == 0) & (top_down > 0))
    if one_sided.any():
        yield (
            f"{file.path}: {one_sided.sum()} transition(s) are zero throughout in one direction, "
            f"such as {transitions.name(int(one_sided.argmax()))}. Zeros enter the average; "
            "leave the cells empty if they were not computed."
        )
    seen: dict[str, str] = {}
    for name in file.names:
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            yield f"{file.path}: {twin!r} and {name!r} differ in case alone, and count as two."
            break


def write_cross_sections(table: CrossSectionTable, path: str | PathLike[str]) -> None:
    """Write a table as a file that `read_cross_sections` reads back, whole or not at all.

    Parameters
    ----------
    table : CrossSectionTable
        The cross sections, with their reduced mass.
    path : str or path
        The file. A name that ends in ``.gz`` gets compressed content.
    """
    write_files([(Path(path), (line.encode() for line in cross_section_lines(table)))])


def cross_section_lines(table: CrossSectionTable) -> Iterator[str]:
    """The lines of that file."""
    levels, rows = table.transitions, table.row_of_point()

    def each_point(cells: Iterable[str]) -> list[str]:
        by_transition = list(cells)
        return [by_transition[row] for row in rows]

    columns = {}
    if any(levels.species_names()):
        columns["species"] = each_point(map(from_name, levels.species.tolist()))
    for name in ("upper", "lower"):
        columns[name] = each_point(map(from_name, getattr(levels, name).tolist()))
    for name in ("g_upper", "g_lower", "delta_e_cm1"):
        columns[name] = each_point(_numbers(getattr(levels, name)))
    for name in ("u_cm1", *SIGMAS):
        columns[name] = _numbers(getattr(table, name))
    columns["reduced_mass_u"] = [repr(table.reduced_mass_u)] * len(rows)
    if table.separate_directions:
        columns["directions"] = each_point("separate" if x else "" for x in table.separate_rows())
    if table.partners:
        for name, values in table.partners.numbers().items():
            columns[name] = each_point(_numbers(values))
        if any(table.partners.species):
            columns["partner_species"] = each_point(map(from_name, table.partners.species.tolist()))
    yield ",".join(columns) + "\n"
    yield from (",".join(cells) + "\n" for cells in zip(*columns.values(), strict=True))


def _numbers(values: Floats) -> list[str]:
    return ["" if isnan(value) else f"{value:.12g}" for value in values.tolist()]
