"""Find a table's header and split its lines into cells, however it is delimited."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from h2ocoll.errors import DataError
from h2ocoll.files.cells import to_float

Lines = Iterator[tuple[int, str]]

_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADER_WITHIN_LINES = 1000
_MAX_LINES_IN_A_CELL = 100
# "#1" may be part of a name and "#NUM!" is a spreadsheet's fault. Any other
# "#" after a space starts a remark.
_REMARK = re.compile(r"\s#(?!\d|N/A|[A-Z/0]+[!?]).*", re.DOTALL)
# Empty rows, rules under a header and the end mark of DOS files hold nothing else.
_NOT_DATA = " \t,;|:+-=_`\x1a"


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of file."""

    kind: str
    required: Sequence[str]
    optional: Sequence[str] = ()
    #: Columns that hold names. The others hold numbers.
    text: Sequence[str] = ()
    #: Names that mean the same in any letter case. Other names keep theirs.
    keywords: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: Whether a file with just the required columns, in order, may go without a header.
    header_optional: bool = False

    def column(self, cell: str) -> str:
        """The column that a header cell names, whatever its case, spaces and brackets."""
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", cell).casefold())
        known = {name.replace("_", ""): name for name in (*self.required, *self.optional)}
        return known.get("".join(words)) or self.aliases.get("".join(words), "_".join(words))


def line_error(path: Path, line: int, problem: str) -> DataError:
    """The error for a fault on one line of a user's file."""
    return DataError(f"{path}, line {line}: {problem}.")


class RowReader:
    """The data rows of a table as (line number, cells), each as wide as `header`."""

    def __init__(self, path: Path, lines: Lines, layout: Layout) -> None:
        self._path, self._layout = path, layout
        #: Numbers of the comment lines that would otherwise be data rows.
        self.commented_rows: list[int] = []
        top = list(islice(lines, _HEADER_WITHIN_LINES))
        start, self.delimiter, self.header = self._find_header(top)
        self._lines = chain(top[start:], lines)
        for number, line in top[:start]:
            if not line.lstrip().startswith("#") and self._looks_like_data(line):
                raise line_error(path, number, "a data row is above the header. Move the header up")

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        width = len(self.header)
        separator = None if self.delimiter == " " else self.delimiter
        numeric = (name for name in self._layout.required if name not in self._layout.text)
        probe = self.header.index(next(numeric))
        for number, line in self._lines:
            cells = list(map(str.strip, line.split(separator)))
            # Most lines need no more than that split.
            plain = len(cells) == width and '"' not in line and "#" not in line
            if plain and cells[probe][:1].isdigit():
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
        if self.delimiter == " " and len(cells) > width:
            cells = re.split(r"\s{2,}|\t", text)  # Aligned names may hold single spaces.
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
            cells = _split(line, self.delimiter)
            if cells is not None:
                return cells
            line += next(self._lines, (0, ""))[1]
        raise line_error(self._path, number, "a quote is never closed. Close it or remove it")

    def _is_header(self, cells: list[str]) -> bool:
        """True for a repeat of the header, as where files were joined."""
        known = zip(cells, self.header, strict=False)
        return len(cells) >= len(self.header) and all(
            to_float(cell) is None and self._layout.column(cell) == name for cell, name in known
        )

    def _looks_like_data(self, line: str) -> bool:
        cells = dict(zip(self.header, _split(line, self.delimiter) or [], strict=False))
        return all(
            bool(cells.get(name)) if name in self._layout.text else _is_number(cells.get(name))
            for name in self._layout.required
        )

    def _find_header(self, top: list[tuple[int, str]]) -> tuple[int, str, list[str]]:
        """Where the data start, the delimiter and the column names."""
        layout = self._layout
        nearest: tuple[int, int, list[str]] = (len(layout.required), 0, [])
        for number, text, start in _header_candidates(top):
            for delimiter in _DELIMITERS:
                names = [layout.column(cell) for cell in _split(text, delimiter) or []]
                if missing := [name for name in layout.required if name not in names]:
                    nearest = min(nearest, (len(missing), number, missing))
                elif not self._is_prose(names, delimiter, top[start:]):
                    return start, delimiter, self._checked_header(number, names)
        if layout.header_optional and (found := self._find_bare_data(top)):
            return found
        columns = ",".join(layout.required)
        if nearest[1]:
            problem = f"the header lacks {', '.join(nearest[2])}. A {layout.kind} needs {columns}"
            raise line_error(self._path, nearest[1], problem)
        raise DataError(f"{self._path} has no header. A {layout.kind} needs the columns {columns}.")

    def _is_prose(self, names: list[str], delimiter: str, below: list[tuple[int, str]]) -> bool:
        """True for a title that mentions the columns, above a line that names them too."""
        required = set(self._layout.required)
        return (
            delimiter == " "
            and len(names) > len(required)
            and any(
                required <= {self._layout.column(cell) for cell in _split(line, other) or []}
                for _, line in below[:10]
                for other in _DELIMITERS
            )
        )

    def _checked_header(self, number: int, names: list[str]) -> list[str]:
        for name in (*self._layout.required, *self._layout.optional):
            if names.count(name) > 1:
                raise line_error(self._path, number, f"the column {name} stands twice. Keep one")
        while not names[-1]:
            names.pop()
        return names

    def _find_bare_data(self, top: list[tuple[int, str]]) -> tuple[int, str, list[str]] | None:
        names = list(self._layout.required)
        for index, (_, line) in enumerate(top):
            if line.lstrip(' \t"')[:1].isdigit():
                # A comma comes last, since it may be a decimal mark.
                for delimiter in (";", "\t", "|", " ", ","):
                    cells = _split(line, delimiter) or []
                    if len(cells) == len(names) and not cells[0].endswith(","):
                        return index, delimiter, names
                return None
        return None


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


def _is_number(cell: str | None) -> bool:
    return cell is not None and to_float(cell) is not None


def _split(line: str, delimiter: str) -> list[str] | None:
    """The stripped cells of a line, without a closing remark; None if a quote stays open."""
    remark = _REMARK.search(line) if "#" in line else None
    if remark and line.count('"', 0, remark.start()) % 2 == 0:
        line = line[: remark.start()] + delimiter * (remark[0][0] == delimiter == "\t")
    if delimiter == " ":
        line = re.sub(r"\s", " ", line).strip()
    if '"' not in line:
        cells = line.split(None if delimiter == " " else delimiter)
    else:
        # The reader takes the second line only while it is inside a quoted cell.
        reader = csv.reader([line, ""], delimiter=delimiter, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            return None
        if reader.line_num > 1:
            return None
    return [cell.strip() for cell in cells]
