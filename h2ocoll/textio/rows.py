"""Find a table's header and delimiter, and tell its data rows from comments and empty rows."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from h2ocoll.common.errors import DataError
from h2ocoll.textio.cells import split_line, to_float
from h2ocoll.textio.decoding import Lines, as_table, line_error
from h2ocoll.textio.ecsv import declared_units, split_header
from h2ocoll.textio.json_records import JsonRecords
from h2ocoll.textio.layout import TEMPERATURE_MARK, Layout, listed_names

_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADER_WITHIN_LINES = 1000
_MAX_LINES_IN_A_CELL = 100
# The names that pandas gives two columns that have none.
_PANDAS_HEADER = ["0", "1"]
_TRUE = ("true", "t", "1")
# Empty rows, rules under a header and the end mark of DOS files hold nothing else.
_NOT_DATA = " \t,;|:+-=_`\x1a"


def find_header(
    path: Path, layout: Layout, top: list[tuple[int, str]]
) -> tuple[int, str, list[str], str]:
    """Where the data start, the delimiter, the column names, and a note if those were assumed."""
    near_misses: list[tuple[int, int, int, list[str]]] = []
    for number, text, start in _header_candidates(top):
        for delimiter in _DELIMITERS:
            names = [layout.column(cell) for cell in split_line(text, delimiter) or []]
            if missing := layout.lacking(names):
                found_names = len(layout.required) - len(missing)
                # A sentence that happens to hold a column's name is not the line to blame.
                if found_names and (delimiter != " " or len(names) <= 3 * found_names):
                    near_misses.append((len(missing), len(names), number, missing))
            elif delimiter == "\t" and "" in names[1:] and "" not in names[-1:]:
                continue  # Aligned with tabs, so rows need not have as many: split as on spaces.
            elif _is_mere_comment(layout, names, delimiter, top[start - 1 :]):
                continue
            elif not _is_prose(layout, names, delimiter, top[start:]):
                header = _checked_header(path, layout.for_header(names), number, names)
                return start, delimiter, header, ""
    if layout.header_optional and (found := _find_bare_data(layout, top)):
        return *found, list(layout.required), _bare_data_note(path, layout, top, *found)
    columns = layout.needed_columns
    if len(top) == _HEADER_WITHIN_LINES and all(line.lstrip()[:1] in "#" for _, line in top):
        raise DataError(
            f"{path} has no header within its first {_HEADER_WITHIN_LINES:,} lines, which are all "
            f"comments. Shorten those. A {layout.kind} needs the columns {columns}."
        )
    if near_misses:
        _, _, number, missing = min(near_misses)
        problem = f"the header lacks {', '.join(missing)}. A {layout.kind} needs {columns}"
        raise line_error(path, number, problem)
    raise DataError(f"{path} has no header. A {layout.kind} needs the columns {columns}.")


def _is_prose(
    layout: Layout, names: list[str], delimiter: str, below: list[tuple[int, str]]
) -> bool:
    """True for a title that mentions the columns, above a line that names them too."""
    required = set(layout.required)
    return (
        delimiter == " "
        and len(names) > len(required)
        and any(
            required <= {layout.column(cell) for cell in split_line(line, other) or []}
            for _, line in below[:10]
            for other in _DELIMITERS
        )
    )


def _is_mere_comment(
    layout: Layout, names: list[str], delimiter: str, lines: list[tuple[int, str]]
) -> bool:
    """True if the first of these lines is a comment that does not fit rows that need no header."""
    is_comment = lines[0][1].lstrip().startswith("#")
    if not (is_comment and layout.header_optional and (found := _find_bare_data(layout, lines))):
        return False
    cells = split_line(lines[found[0]][1], delimiter) or []
    return len(cells) < len(list(filter(None, names)))


def _checked_header(path: Path, layout: Layout, number: int, names: list[str]) -> list[str]:
    for name, count in Counter(names).items():
        if count > 1 and name in (*layout.required, *layout.optional):
            raise line_error(path, number, f"the column {name} stands twice. Keep one")
    while not names[-1]:
        names.pop()
    return names


def _find_bare_data(layout: Layout, top: list[tuple[int, str]]) -> tuple[int, str] | None:
    """The position and the delimiter of the first row, in a file that may go without a header."""
    for index, (_, line) in enumerate(top):
        if line.lstrip(' \t"$')[:1].isdigit():
            # A comma comes last, since it may be a decimal mark.
            for delimiter in (";", "\t", "|", " ", ","):
                cells = split_line(line, delimiter) or []
                if len(cells) == len(layout.required) and not cells[0].endswith(","):
                    return index, delimiter
            return None
    return None


def _bare_data_note(
    path: Path, layout: Layout, top: list[tuple[int, str]], start: int, delimiter: str
) -> str:
    """How the columns were read, if a line could be a header that names them otherwise."""
    names = listed_names(layout.required)
    above = [line.strip() for _, line in top[:start] if line.strip(_NOT_DATA + "#\n")]
    plain = [line for line in above if not line.startswith("#")]
    split = (split_line(line, delimiter) or [] for line in plain)
    headers = [cells for cells in split if len(cells) == len(layout.required)]
    # A row whose name is mistyped has a number where a header has a word.
    if mistyped := [cells for cells in headers if _is_number(cells[-1])]:
        return (
            f"the line {listed_names(mistyped[0])} was taken for a header, and gives no "
            f"{layout.required[-1]}. If it is a row, correct its {layout.required[0]}."
        )
    if headers:
        return f"the columns {listed_names(headers[0])} were read as {names}."
    rows = [split_line(line, delimiter) or [""] for _, line in top[start:]]
    if plain or rows[0] != _PANDAS_HEADER:
        heading = (plain or above)[-1:]
        return f"the columns under {heading[0][:40]!r} were read as {names}." if heading else ""
    doubt = "its first row, 0 and 1, could be the header that pandas writes"
    remedy = f"If it is, replace it with {names}"
    # Only where all levels have become numbers can 0 well be one of them.
    if not all(row[0].isdigit() for row in rows if row[0][:1].isdigit()):
        raise line_error(path, top[start][0], f"{doubt}. {remedy}; if not, put that above it")
    return f"{doubt}, but was read as data. {remedy}."


def _header_candidates(top: list[tuple[int, str]]) -> Iterator[tuple[int, str, int]]:
    """(line number, text, position of the next line), the likeliest first.

    After plain lines come those behind "#", as numpy.savetxt writes a header, and those with a
    quoted cell that runs on, as a spreadsheet writes wrapped text.
    """
    for commented in (False, True):
        for index, (number, line) in enumerate(top):
            if line.lstrip().startswith("#") == commented:
                yield number, line.lstrip().lstrip("#") if commented else line, index + 1
    for index, (number, line) in enumerate(top):
        if line.count('"') % 2:
            for end in range(index + 2, index + 10):
                yield number, "".join(text for _, text in top[index:end]), end


class RowReader:
    """The data rows of a table as (line or record number, cells), each as wide as `header`."""

    def __init__(self, path: Path, lines: Lines, layout: Layout) -> None:
        self._path, self._layout = path, layout
        #: Numbers of the comment lines that would otherwise be data rows.
        self.commented_rows: list[int] = []
        #: The records, if the file is JSON. Its rows then have the numbers of those, not of lines.
        self.json: JsonRecords | None = None
        lines = as_table(path, lines, layout.kind, self._from_json)
        self.ecsv_header, lines = split_header(path, lines)
        top = list(islice(lines, _HEADER_WITHIN_LINES))
        start, self.delimiter, self.header, self.header_note = find_header(path, layout, top)
        self._lines = chain(top[start:], lines)
        self._required = layout.required_in(self.header)
        self.is_ecsv = bool(self.ecsv_header)
        units = declared_units(path, self.ecsv_header) if self.is_ecsv else {}
        #: Each column's unit, if an ECSV header declares one.
        self.units = {layout.column(name): unit for name, unit in units.items()}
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

    def _from_json(self, text: str) -> Lines:
        self.json = JsonRecords(self._path, text, self._layout)
        return self.json.lines()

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
        spread = self.header[probe].startswith(TEMPERATURE_MARK)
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
            (name.startswith(TEMPERATURE_MARK) or to_float(cell) is None)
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
