"""Walk through a LAMDA file, and read numbers as Fortran's list-directed input does."""

import re
from math import isfinite
from pathlib import Path

from h2ocoll.errors import DataError
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import line_error

_WORD = re.compile(r"[^\s,]+")
_REPEAT = re.compile(r"(\d{1,3})\*(.+)")
_DECIMAL_COMMA = re.compile(r"(?<!\S)[+-]?\d+,\d+([eEdD][+-]?\d+)?(?!\S)")
_PLAIN = re.compile(r"[\d\s.eE+-]*", re.ASCII)
_COUNT = re.compile(r"\s*\+?(\d{1,9})(\.0*)?(?![\d.])(?!\s+[\d.]+\s+[\d.]+)(.*)")


class Cursor:
    """With `positional`, a header line may hold anything, as for RADEX; else it starts with "!"."""

    def __init__(self, path: Path, lines: list[str], positional: bool) -> None:
        self._path, self._lines, self._positional = path, lines, positional
        #: The number of the line that was read last.
        self.line = 0
        #: Text that the standard layout has no place for, by line.
        self.remarks: dict[int, str] = {}

    def error(self, problem: str) -> DataError:
        return line_error(self._path, self.line, f"{problem}. Give a sound LAMDA file")

    def header(self) -> None:
        """Pass the line that heads a count or a list, and further comments."""
        if self.line < len(self._lines) and self._is_comment(self.line):
            while self.line < len(self._lines) and not self._lines[self.line].strip():
                self.line += 1
            self.line += self.line < len(self._lines) and self._is_comment(self.line)
        elif self._positional:
            self.line += 1
            if self.line < len(self._lines) and self._is_comment(self.line):
                raise self.error("expected a header line")

    def text(self, what: str) -> str:
        """The next line that is no comment."""
        while self.line < len(self._lines):
            self.line += 1
            if not self._is_comment(self.line - 1):
                return self._lines[self.line - 1].rstrip().expandtabs()
            self.remark(self._lines[self.line - 1])
        self.line = len(self._lines)
        raise self.error(f"the file ends before {what}")

    def remark(self, text: str) -> None:
        """Keep text of the current line that has no place in the layout."""
        if text := text.strip().strip("!, \t"):
            self.remarks[self.line] = text

    def count(self, what: str) -> int:
        self.header()
        row = self.text(f"the number of {what}")
        if not (found := _COUNT.match(row)):
            raise self.error(f"expected the number of {what}, but found {row.strip()[:50]!r}")
        self.remark(found[3])
        return int(found[1])

    def numbers(self, count: int, what: str, may_wrap: bool = False) -> tuple[list[str], str]:
        """`count` numbers, in a form that every reader takes, and the text after them."""
        found: list[str] = []
        while True:
            row, wrapped = self.text(what), bool(found)
            cells, rest = leading_numbers(row, count - len(found))
            found += cells
            # A number after a wrapped row means that a short row has taken in the next.
            if len(found) == count and not (wrapped and leading_numbers(rest, 1)[0]):
                return found, rest
            if len(found) == count or not may_wrap or rest.strip()[:1] not in ("", "!"):
                raise self.error(f"expected {what}, but found {row.strip()[:50]!r}")
            self.remark(rest)

    def numbers_remain(self) -> bool:
        """Whether a later line holds nothing but numbers."""
        rows = (line.split("!")[0].split() for line in self._lines[self.line :])
        return any(row and None not in map(to_float, row) for row in rows)

    def rest(self) -> list[str]:
        """The remaining lines, without their comment marks."""
        stripped = (line.strip().lstrip("!").strip() for line in self._lines[self.line :])
        return [line for line in stripped if line.strip("\x1a")]

    def _is_comment(self, index: int) -> bool:
        return self._lines[index].strip()[:1] in ("", "!")


def leading_numbers(row: str, most: int) -> tuple[list[str], str]:
    """Up to `most` numbers from the start of a row, and the text after them."""
    if _PLAIN.fullmatch(row):
        words = row.split()
        try:
            if isfinite(sum(map(float, words))):
                return words[:most], " ".join(words[most:])
        except ValueError:
            pass
    # Fortran would read 23,794 as two numbers, and shift every column.
    comma = _DECIMAL_COMMA.search(row)
    cells: list[str] = []
    end = 0
    for word in _WORD.finditer(row[: comma.start() if comma else None].split("!")[0]):
        repeat = _REPEAT.fullmatch(word[0])
        text = repeat[2] if repeat else word[0]
        value = to_float(text)
        if len(cells) >= most or value is None or not isfinite(value):
            break
        plain = re.sub(r"[dD]|(?<=\d)(?=[+-])", "E", text.replace("\N{MINUS SIGN}", "-"))
        cells += [plain] * (int(repeat[1]) if repeat else 1)
        end = word.end()
    return cells[:most], " ".join([*cells[most:], row[end:].lstrip(",")])
