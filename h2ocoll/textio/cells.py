"""The cells of a table: from a line, to numbers and names, and from names back."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from h2ocoll.common.arrays import Floats

ABSENT = ("", "-")
_INVISIBLE = dict.fromkeys(map(ord, "\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}"))
_NOT_NUMERIC = re.compile(r"[^0-9eE.+\-\n]")
_TO_PYTHON = str.maketrans("dD,\N{MINUS SIGN}", "ee.-")
# Fortran drops the E when an exponent needs three digits.
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@]")
# "#1" may be part of a name and "#NUM!" is a spreadsheet's fault. Any other
# "#" after a space starts a remark.
_REMARK = re.compile(r"\s#(?!\d|N/A|[A-Z/0]+[!?]).*", re.DOTALL)


class CellError(Exception):
    """What is wrong with the cell at `index` of a column."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


def split_line(line: str, delimiter: str) -> list[str] | None:
    """The stripped cells of a line, without a closing remark; None if a quote stays open."""
    remark = _REMARK.search(line) if "#" in line else None
    if remark and line.count('"', 0, remark.start()) % 2 == 0:
        # A tab before the remark ends an empty cell, and must stay.
        ends_cell = delimiter == "\t" and remark[0].startswith("\t")
        line = line[: remark.start() + 1] if ends_cell else line[: remark.start()]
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


def to_float(cell: str) -> float | None:
    """A number with a point or a comma, in Python's or Fortran's notation; else None."""
    text = cell.strip().translate(_TO_PYTHON)
    if _NOT_NUMERIC.search(text) or "\n" in text:
        return None
    if bare := _BARE_EXPONENT.fullmatch(text):
        text = "e".join(bare.groups())
    try:
        return float(text)
    except ValueError:
        return None


def to_numbers(cells: Sequence[str], may_be_empty: bool) -> Floats:
    """Finite, non-negative numbers, with NaN for cells that may be empty and are."""
    text = "\n".join(cells).translate(_TO_PYTHON)
    try:
        if _NOT_NUMERIC.search(text) or text.count("\n") >= len(cells):
            raise ValueError
        values = np.array(text.split("\n"), dtype=float)
    except ValueError:
        values = np.array([_to_number(i, cell, may_be_empty) for i, cell in enumerate(cells)])
    for problem, bad in (("is negative", values < 0), ("is too large", np.isinf(values))):
        if bad.any():
            index = int(bad.argmax())
            raise CellError(index, f"{cells[index]!r} {problem}. Correct it")
    return values + 0.0  # Turns -0.0 into 0.0.


def _to_number(index: int, cell: str, may_be_empty: bool) -> float:
    if cell in ABSENT:
        if may_be_empty:
            return np.nan
        raise CellError(index, "is empty. Give a number")
    value = to_float(cell)
    if value is None:
        remedy = ", or nothing if there is no value" if may_be_empty else ""
        raise CellError(index, f"{cell[:40]!r} is not a number. Give one such as 1.5e-3{remedy}")
    return value


def significant_digits(cell: str) -> int:
    """How many digits a number was printed with; 0 for zero."""
    mantissa = re.split(r"[eEdD]|(?<=\d)[+-]", cell)[0]
    return len(re.sub(r"\D", "", mantissa).lstrip("0"))


@dataclass
class MarkUse:
    """Where a file first puts a point (or a comma) in a number, and whether it must be decimal."""

    line: int
    cell: str
    surely_decimal: bool = False


def track_marks(uses: dict[str, MarkUse], cells: Sequence[str], lines: Sequence[int]) -> None:
    """Record how these cells use points and commas: 1,234 alone could mean two things."""
    joined = "".join(cells)
    for mark in ".,":
        if mark not in joined or (mark in uses and uses[mark].surely_decimal):
            continue
        for line, cell in zip(lines, cells, strict=True):
            if mark in cell:
                use = uses.setdefault(mark, MarkUse(line, cell))
                if not _MAYBE_THOUSANDS.fullmatch(cell):
                    use.surely_decimal = True
                    break


def to_name(cell: str) -> str:
    """A cell as one line of text, undoing `from_name`. Control characters raise ValueError."""
    name = unicodedata.normalize("NFC", " ".join(cell.translate(_INVISIBLE).split()))
    if any(unicodedata.category(char) == "Cc" for char in name):
        raise ValueError(f"{cell[:40]!r} holds a control character. Remove it")
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def from_name(name: str) -> str:
    """A CSV cell that spreadsheets and `to_name` both read as this text."""
    if _FORMULA.match(name):
        name = "'" + name
    if re.search(r'[",;#\t\r\n]', name):
        return '"' + name.replace('"', '""') + '"'
    return name
