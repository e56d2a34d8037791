"""Cross-section files: the bundled table and users' own."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from h2ocoll.arrays import Bools, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.cross_sections.close_energies import SAME_ENERGY, merge_close_energies
from h2ocoll.cross_sections.kinetic import from_kinetic
from h2ocoll.cross_sections.table import PARTNER_COLUMNS, CrossSectionTable, PartnerLevels
from h2ocoll.errors import DataError, RequestError
from h2ocoll.labels import species_name
from h2ocoll.quantities import number_in_unit
from h2ocoll.textio.columns import Table, group_rows, read_table
from h2ocoll.textio.header import Layout
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import SPECIES

SIGMAS = ("sigma_down_a2", "sigma_up_a2")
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
    stand_ins={"u_cm1": "e_cm1"},
    keywords=SPECIES,
    units=dict.fromkeys(("delta_e_cm1", "u_cm1", "e_cm1", *PARTNER_COLUMNS[:2]), "1 / cm")
    | {"reduced_mass_u": "u"}
    | dict.fromkeys(SIGMAS, "Angstrom2"),
)


def read_cross_sections(
    path: str | PathLike[str], reduced_mass_u: float | None = None
) -> CrossSectionTable:
    """Read a cross-section file for a pair of molecules of this reduced mass, or of the file's.

    Transitions keep the order in which they first appear. An empty cross section means "not
    computed"; a zero is a value.
    """
    file = read_table(Path(path), LAYOUT)
    _check_columns(file)
    reduced_mass_u = _reduced_mass(file, reduced_mass_u)
    species = file.codes.get("species", np.zeros_like(file.lines))
    leaders, group = group_rows(species, file.codes["upper"], file.codes["lower"])
    for name in ("g_upper", "g_lower", "delta_e_cm1"):
        share = SAME_ENERGY * (name == "delta_e_cm1")
        file.refuse_conflicts(
            leaders[group], file.numbers[name], f"this transition's {name}", share
        )
    gaps = file.numbers["delta_e_cm1"]
    if rounded := (gaps != gaps[leaders[group]]).sum():
        file.notes.append(
            f"{file.path}: {rounded} row(s) differ in delta_e_cm1 by rounding. "
            "Each transition's first value was taken."
        )
    transitions = _transitions(file, leaders)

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
    table = replace(table, partners=_partner_levels(file, leaders, group))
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


def _partner_levels(file: Table, leaders: Ints, group: Ints) -> PartnerLevels | None:
    absent = [name for name in PARTNER_COLUMNS if name not in file.numbers]
    if absent:
        if len(absent) < len(PARTNER_COLUMNS) or "partner_species" in file.codes:
            file.notes.append(
                f"{file.path}: the partner's columns were ignored, as it lacks {', '.join(absent)}."
            )
        return None
    for name in PARTNER_COLUMNS:
        values = np.nan_to_num(file.numbers[name], nan=-1)
        file.refuse_conflicts(leaders[group], values, f"this transition's {name}", SAME_ENERGY)
        if name.startswith("g_"):
            file.refuse(values == 0, f"{name} is zero. Give the level's degeneracy")
    if "partner_species" in file.codes:
        file.refuse_conflicts(leaders[group], file.codes["partner_species"], "partner_species")
    e_upper, e_lower, g_upper, g_lower = (file.numbers[name][leaders] for name in PARTNER_COLUMNS)
    species = np.array([species_name(file.text("partner_species", row)) for row in leaders])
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
    absent = [name for name in SIGMAS if name not in file.numbers]
    misspelt = [name for name in file.header if name.startswith("sig") and name not in SIGMAS]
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


def _transitions(file: Table, leaders: Ints) -> Transitions:
    names = [np.array([file.text(column, row) for row in leaders]) for column in LAYOUT.text[:3]]
    numbers = [file.numbers[name][leaders] for name in ("g_upper", "g_lower", "delta_e_cm1")]
    transitions = Transitions(names[0], names[1], names[2], *numbers)
    line_of: dict[tuple[str, str, str], int] = {}
    weight_of: dict[tuple[str, str], tuple[float, int]] = {}
    for i, (species, upper, lower) in enumerate(transitions.keys):
        line = line_of[species, upper, lower] = file.lines[leaders[i]]
        if other := line_of.get((species, lower, upper)):
            problem = f"line {other} has these levels the other way round. Keep one order"
            raise file.error(leaders[i], problem)
        for level, weight in ((upper, numbers[0][i]), (lower, numbers[1][i])):
            known, other = weight_of.setdefault((species, level), (weight, line))
            if known != weight:
                problem = f"level {level} has g = {weight:g}, but {known:g} on line {other}"
                raise file.error(leaders[i], f"{problem}. Correct one")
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
        spans = np.array([table.spans(~np.isnan(sigma)) for sigma in (down, up)])
        gaps = np.where(separate, np.isnan(spans).any(axis=(0, 1)), gaps)
        mismatch = ~np.isclose(spans[0], spans[1], rtol=_SIMILAR_RANGE, atol=0)
        if (uneven := separate & ~gaps & mismatch.any(axis=0)).any():
            yield (
                f"{file.path}: the two directions of {uneven.sum()} transition(s) cover different "
                f"ranges of U, such as {transitions.name(int(uneven.argmax()))}. Each is "
                f"extrapolated by itself; if one is much narrower, choose with {option('source')}."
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
