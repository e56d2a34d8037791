"""Write a table as a cross-section file."""

from collections.abc import Iterable, Iterator
from math import isnan
from os import PathLike
from pathlib import Path

from h2ocoll.arrays import Floats
from h2ocoll.cross_sections.csv_file import SIGMAS
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.textio.atomic import write_files
from h2ocoll.textio.cells import from_name


def write_cross_sections(table: CrossSectionTable, path: str | PathLike[str]) -> None:
    """Write a file that `read_cross_sections` reads back, with the reduced mass."""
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
