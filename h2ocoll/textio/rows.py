"""Tell a table's data rows from comments, empty rows and repeated headers."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from h2ocoll.textio.cells import split_line, to_float
from h2ocoll.textio.decoding import line_error
from h2ocoll.textio.ecsv import declared_units
from h2ocoll.textio.foreign import Lines, as_table
from h2ocoll.textio.header import SPREAD, Layout, find_header

_HEADER_WITHIN_LINES = 1000
_MAX_LINES_IN_A_CELL = 100
_TRUE = ("true", "t", "1")
# Empty rows, rules under a header and the end mark of DOS files hold nothing else.
_NOT_DATA = " \t,;|:+-=_`\x1a"


class RowReader:
    """The data rows of a table as (line number, cells), each as wide as `header`."""

    def __init__(self, path: Path, lines: Lines, layout: Layout) -> None:
        self._path, self._layout = path, layout
        #: Numbers of the comment lines that would otherwise be data rows.
        self.commented_rows: list[int] = []
        lines = as_table(path, lines, layout.kind)
        top = list(islice(lines, _HEADER_WITHIN_LINES))
        start, self.delimiter, self.header = find_header(path, layout, top)
        self._lines = chain(top[start:], lines)
        self._required = layout.required_in(self.header)
        units = declared_units(path, (line for _, line in top))
        self.is_ecsv = units is not None
        #: Each column's unit, if an ECSV header declares one.
        self.units = {layout.column(name): unit for name, unit in (units or {}).items()}
        #: For each column that Astropy saved with a mask, its position and that of the mask.
        self.masks = {
            position: self.header.index(f"{name}_mask")
            for position, name in enumerate(self.header)
            if f"{name}_mask" in self.header
        }
        self.masked_cells = 0
        above = [x for x in top[: max(start - 1, 0)] if not x[1].lstrip().startswith(("#", "sep="))]
        #: How many lines above the header are neither comments nor empty.
        self.titles = sum(bool(line.strip(_NOT_DATA + "\n")) for _, line in above)
        for number, line in above:
            if self._looks_like_data(line):
                raise line_error(path, number, "a data row is above the header. Move the header up")

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        rows = self._rows()
        return map(self._without_masked, rows) if self.is_ecsv or self.masks else rows

    def _without_masked(self, row: tuple[int, list[str]]) -> tuple[int, list[str]]:
        """Empty the cells that a mask hides, and the numbers for which ECSV has ``nan``."""
        number, cells = row
        for position, name in enumerate(self.header):
            is_nan = (
                self.is_ecsv and name not in self._layout.text and cells[position].lower() == "nan"
            )
            is_masked = position in self.masks and cells[self.masks[position]].lower() in _TRUE
            if is_nan or is_masked:
                cells[position] = ""
                self.masked_cells += 1
        return number, cells

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        width = len(self.header)
        separator = None if self.delimiter == " " else self.delimiter
        numeric = (name for name in self._required if name not in self._layout.text)
        probe = self.header.index(next(numeric))
        spread = self.header[probe].startswith(SPREAD)
        for number, line in self._lines:
            cells = list(map(str.strip, line.split(separator)))
            # Most lines need no more than that split.
            plain = len(cells) == width and '"' not in line and "#" not in line
            if plain and cells[probe][:1].isdigit() and not (spread and self._is_header(cells)):
                yield number, cells
            elif row := self._careful_row(number, line):
                yield number, row

    def _careful_row(self, number: int, line: str) -> list[str] | None:
        text = line.strip().lstrip("\ufeff")
        if text.startswith("#"):
            if self._looks_like_data(text[1:]):
                self.commented_rows.append(number)
            return None
        if not text.strip(_NOT_DATA):
            return None
        cells = self._split_quoted(number, line)
        if not any(cells) or (cells[0].startswith("#") and not any(cells[1:])):
            return None
        if self._is_header(cells):
            return None
        width = len(self.header)
        if self.delimiter.isspace() and any(cells[width:]):
            # Aligned columns: a name may hold single spaces, and a gap may be several tabs.
            aligned = re.split(r"\s{2,}|\t", text)
            cells = aligned if len(aligned) == width else cells
        if len(cells) < width or any(cells[width:]):
            raise line_error(
                self._path,
                number,
                f"the header has {width} columns, and this row does not. Complete the row, "
                "write - for a missing value, and quote any cell that holds the separator",
            )
        return cells[:width]

    def _split_quoted(self, number: int, line: str) -> list[str]:
        for _ in range(_MAX_LINES_IN_A_CELL):
            cells = split_line(line, self.delimiter)
            if cells is not None:
                return cells
            line += next(self._lines, (0, ""))[1]
        raise line_error(self._path, number, "a quote is never closed. Close it or remove it")

    def _is_header(self, cells: list[str]) -> bool:
        """True for a repeat of the header, as where files were joined."""
        known = zip(cells, self.header, strict=False)
        return len(cells) >= len(self.header) and all(
            (name.startswith(SPREAD) or to_float(cell) is None)
            and self._layout.column(cell) == name
            for cell, name in known
        )

    def _looks_like_data(self, line: str) -> bool:
        cells = dict(zip(self.header, split_line(line, self.delimiter) or [], strict=False))
        return all(
            bool(cells.get(name)) if name in self._layout.text else _is_number(cells.get(name))
            for name in self._required
        )


def _is_number(cell: str | None) -> bool:
    return cell is not None and to_float(cell) is not None
