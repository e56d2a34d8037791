"""Write a table as a cross-section file."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from h2ocoll.cross_sections.csv_file import LAYOUT, SIGMAS
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.textio.atomic import write_files
from h2ocoll.textio.cells import from_name


def write_cross_sections(table: CrossSectionTable, path: str | PathLike[str]) -> None:
    """Write a file that `read_cross_sections` reads back, with the reduced mass."""
    write_files([(Path(path), (line.encode() for line in cross_section_lines(table)))])


def cross_section_lines(table: CrossSectionTable) -> Iterator[str]:
    """The lines of that file."""
    levels = table.transitions
    skipped = 0 if any(levels.species_names()) else 1
    shared = {"reduced_mass_u": repr(table.reduced_mass_u)}
    shared |= {"directions": "separate"} if table.separate_directions else {}
    yield ",".join(("species", *LAYOUT.required, *SIGMAS, *shared)[skipped:]) + "\n"
    points = table.u_cm1, table.sigma_down_a2, table.sigma_up_a2
    for row, *values in zip(table.row_of_point(), *points, strict=True):
        numbers = levels.g_upper[row], levels.g_lower[row], levels.delta_e_cm1[row], *values
        cells = [*map(from_name, levels.keys[row]), *(f"{x:.12g}" * bool(x == x) for x in numbers)]
        yield ",".join([*cells, *shared.values()][skipped:]) + "\n"
