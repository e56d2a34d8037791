"""The one reader of users' tables: cross sections, populations and rates."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.common.errors import DataError
from h2ocoll.textio import cells
from h2ocoll.textio.decoding import LEGACY_ENCODING, line_error, open_text
from h2ocoll.textio.ecsv import conversion
from h2ocoll.textio.layout import TEMPERATURE_MARK, Layout, listed_names
from h2ocoll.textio.rows import RowReader

# Small batches keep memory near the size of the final arrays, and the garbage collector idle.
_BATCH_ROWS = 512
_DIGIT_SAMPLE = 256
_LONG_NAME, _FEW_NAMES = 1000, 20
_NOT_WESTERN = re.compile("[^ -~]{3}|\N{REPLACEMENT CHARACTER}")


@dataclass
class Table:
    """The columns of a file. Names are stored once each, and rows hold their codes."""

    path: Path
    header: list[str]
    #: The number of each row's line, or for JSON of its record. `row_word` says which.
    lines: Ints
    row_word: str
    numbers: dict[str, Floats]
    codes: dict[str, Ints]
    names: list[str]
    #: For each number column, how often its first cells have each count of significant digits.
    digits: dict[str, Counter[int]]
    notes: list[str] = field(default_factory=list)
    #: On one line; empty for other files.
    ecsv_header: str = ""
    #: The columns, or the keys of JSON, that mean nothing to this kind of file.
    ignored: list[str] = field(default_factory=list)

    def text(self, column: str, row: int) -> str:
        """One cell of a text column; empty if the file lacks the column."""
        return self.names[self.codes[column][row]] if column in self.codes else ""

    def error(self, row: int, problem: str) -> DataError:
        """The error for a fault in one row."""
        return line_error(self.path, int(self.lines[row]), problem, self.row_word)

    def place(self, row: int) -> str:
        """How a message points to a row, such as ``line 7``."""
        return f"{self.row_word} {self.lines[row]}"

    def refuse(self, bad: Bools, problem: str) -> None:
        """Raise for the first row where `bad` holds."""
        if bad.any():
            raise self.error(int(bad.argmax()), problem)

    def refuse_conflicts(
        self, first: Ints, values: NDArray[Any], what: str, share: float = 0
    ) -> None:
        """Raise where a row's value differs from that in its row `first`, by over this share."""
        differs = np.abs(values - values[first]) > share * np.abs(values)
        if differs.any():
            row = int(differs.argmax())
            other = self.place(first[row])
            raise self.error(row, f"{what} conflicts with {other}. Correct or remove one")


def group_rows(*keys: NDArray[Any]) -> tuple[Ints, Ints]:
    """The first row of each distinct key, in file order, and each row's group."""
    order = np.lexsort(keys)
    starts = np.ones(len(order), dtype=bool)
    starts[1:] = np.logical_or.reduce([key[order[1:]] != key[order[:-1]] for key in keys])
    first = np.empty_like(order)
    first[order] = order[starts][np.cumsum(starts) - 1]
    first_rows = np.sort(order[starts])
    return first_rows, np.searchsorted(first_rows, first)


def read_table(path: Path, layout: Layout) -> Table:
    """Read a table, or raise a `DataError` that names the file, the line and the cause."""
    with open_text(path) as file:
        reader = RowReader(path, file.lines, layout)
        header, rows, units = reader.header, iter(reader), reader.units
        layout = layout.for_header(header)
        if spread := layout.required_in(header) != list(layout.required):
            header, rows, units = _one_row_for_each_temperature(path, layout, reader)
        builder = _Builder(path, layout, header, "record" if reader.json else "line")
        while batch := list(islice(rows, _BATCH_ROWS)):
            builder.add(batch)
        table = builder.finish(reader.delimiter)
    table.ecsv_header = " ".join(" ".join(reader.ecsv_header).split())
    _convert_units(table, layout, units)
    if spread:
        table.notes.append(
            f"{path}: a column under a number was read as {layout.spread[1]} at that many kelvins."
        )
    known = {"", *layout.required, *layout.optional, *layout.skipped_quietly}
    known |= {reader.header[position] for position in reader.masks.values()}
    if reader.masked_cells:
        table.notes.append(
            f"{path}: {reader.masked_cells} cell(s) are masked or nan, and count as empty."
        )
    ignored_keys = reader.json.ignored_keys if reader.json else []
    table.ignored = [name for name in (*header, *ignored_keys) if name not in known]
    if names := table.ignored:
        listed = listed_names(name.lstrip(TEMPERATURE_MARK) for name in names)
        table.notes.append(f"{path}: {len(names)} column(s) were ignored: {listed}.")
    table.notes += reader.json.notes() if reader.json else []
    if reader.header_note:
        table.notes.append(f"{path}: {reader.header_note}")
    if reader.titles:
        table.notes.append(f"{path}: {reader.titles} line(s) above the header were skipped.")
    if reader.commented_rows:
        table.notes.append(
            f"{path}: {len(reader.commented_rows)} row(s) behind # were skipped as comments, the "
            f"first on line {reader.commented_rows[0]}. Quote a name that starts with #."
        )
    if file.encoding == LEGACY_ENCODING:
        _check_legacy_names(table)
    return table


def _one_row_for_each_temperature(
    path: Path, layout: Layout, reader: RowReader
) -> tuple[list[str], Iterator[tuple[int, list[str]]], dict[str, str]]:
    spread = {
        i: name[1:] for i, name in enumerate(reader.header) if name.startswith(TEMPERATURE_MARK)
    }
    others = [i for i in range(len(reader.header)) if i not in spread]
    rows = (
        (line, [*(row[k] for k in others), temperature, row[i]])
        for line, row in reader
        for i, temperature in spread.items()
        if row[i] not in cells.ABSENT
    )
    unit, *more = {
        reader.units.get(TEMPERATURE_MARK + t, layout.units[layout.spread[1]])
        for t in spread.values()
    }
    if more:
        raise DataError(f"{path}: its temperatures' columns differ in unit. Give them all one.")
    return [*(reader.header[k] for k in others), *layout.spread], rows, {layout.spread[1]: unit}


def _convert_units(table: Table, layout: Layout, units: dict[str, str]) -> None:
    for name, unit in units.items():
        wanted = layout.units.get(name, "")
        factor = conversion(unit, wanted) if name in table.numbers or wanted else 1
        if factor is None or (factor != 1 and name not in table.numbers):
            raise DataError(
                f"{table.path} gives {name} in {unit}, which h2ocoll does not convert. "
                f"Save it {f'in {wanted}' if wanted else 'without a unit'}."
            )
        if factor != 1:
            table.numbers[name] = table.numbers[name] * factor
            table.notes.append(f"{table.path}: {name} was converted from {unit}.")


def _check_legacy_names(table: Table) -> None:
    """Only names depend on the code page. Say that it is a guess, or stop if it is a poor one."""
    guessed = [code for code, name in enumerate(table.names) if not name.isascii()]
    if not guessed:
        return
    garbled = [code for code in guessed if _NOT_WESTERN.search(table.names[code])]
    code = (garbled or guessed)[0]
    row = int(np.any([codes == code for codes in table.codes.values()], axis=0).argmax())
    reading = f"the file is not UTF-8, and in Windows-1252 a name reads {table.names[code]!r}"
    if garbled:
        raise table.error(row, f"{reading}. Save it as UTF-8")
    table.notes.append(str(table.error(row, f"{reading}. If that is wrong, save it as UTF-8")))


class _Builder:
    """Converts batches of rows to arrays."""

    def __init__(self, path: Path, layout: Layout, header: list[str], row_word: str) -> None:
        self._path, self._layout, self._header, self._row_word = path, layout, header, row_word
        self._parts: dict[str, list[NDArray[Any]]] = {
            name: [] for name in (*layout.required, *layout.optional) if name in header
        }
        self._lines: list[Ints] = []
        self._code_of_cell: dict[str, int] = {}
        self._code_of_name: dict[str, int] = {}
        self._marks: dict[str, cells.MarkUse] = {}
        self._digits: dict[str, Counter[int]] = {}

    def add(self, batch: list[tuple[int, list[str]]]) -> None:
        lines = [line for line, _ in batch]
        columns = dict(zip(self._header, zip(*(row for _, row in batch), strict=True), strict=True))
        self._lines.append(np.array(lines, dtype=np.intp))
        for name, parts in self._parts.items():
            try:
                if name in self._layout.text:
                    parts.append(self._encode(columns[name], name in self._layout.optional))
                else:
                    parts.append(self._convert(name, columns[name], lines))
            except cells.CellError as error:
                raise self._error(lines[error.index], f"{name} {error}") from None

    def _error(self, line: int, problem: str) -> DataError:
        return line_error(self._path, line, problem, self._row_word)

    def _convert(self, name: str, column: Sequence[str], lines: list[int]) -> Floats:
        values = cells.to_numbers(column, name in self._layout.optional)
        cells.track_marks(self._marks, column, lines)
        if name not in self._digits:
            self._digits[name] = Counter(map(cells.significant_digits, column[:_DIGIT_SAMPLE]))
        return values

    def _encode(self, column: Sequence[str], may_be_empty: bool) -> Ints:
        if not may_be_empty and "" in column:
            raise cells.CellError(column.index(""), "is empty. Give a name")
        for cell in dict.fromkeys(column):
            if cell not in self._code_of_cell:
                try:
                    name = cells.to_name(cell)
                except ValueError as error:
                    raise cells.CellError(column.index(cell), str(error)) from None
                if name.lower() in self._layout.keywords:
                    name = name.lower()
                code = self._code_of_name.setdefault(name, len(self._code_of_name))
                self._code_of_cell[cell] = code
        return np.array([self._code_of_cell[cell] for cell in column], dtype=np.intp)

    def finish(self, delimiter: str) -> Table:
        if not self._lines:
            raise DataError(f"{self._path} has a header but no rows. Add the data.")
        self._check_decimal_marks(usual="," if delimiter == ";" else ".")
        columns = {name: np.concatenate(parts) for name, parts in self._parts.items()}
        # Arrays of names are as wide as the longest, for every entry.
        if max(map(len, self._code_of_name)) > _LONG_NAME and len(self._code_of_name) > _FEW_NAMES:
            raise DataError(f"{self._path} has a name of over {_LONG_NAME} characters. Shorten it.")
        return Table(
            path=self._path,
            header=self._header,
            lines=np.concatenate(self._lines),
            row_word=self._row_word,
            numbers={name: c for name, c in columns.items() if name not in self._layout.text},
            codes={name: c for name, c in columns.items() if name in self._layout.text},
            names=list(self._code_of_name),
            digits=self._digits,
        )

    def _check_decimal_marks(self, usual: str) -> None:
        if len(self._marks) == 2:
            first, second = sorted(self._marks.values(), key=lambda use: use.line)
            raise self._error(
                second.line,
                f"{second.cell!r} and {first.cell!r} on {self._row_word} {first.line} mix point "
                "and comma. Use one decimal mark, and no thousands separator",
            )
        for mark, use in self._marks.items():
            if mark != usual and not use.surely_decimal:
                raise self._error(
                    use.line,
                    f"{use.cell!r} could hold a decimal mark or a thousands separator. "
                    f"Use {usual!r} for decimals, and no thousands separator",
                )
