"""Read LAMDA files as users bring them: whatever RADEX reads, and files with further comments.

Numbers are read as Fortran's list-directed input reads them.
"""

import re
from collections import Counter
from itertools import islice
from math import isfinite
from pathlib import Path

import numpy as np

from h2ocoll.common.constants import BOLTZMANN_CM1_PER_K, GHZ_PER_CM1
from h2ocoll.common.errors import DataError
from h2ocoll.formats.lamda.model import NO_ID, LamdaFile, LamdaLevel, LamdaLine, Partner
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import line_error, open_text

_WORD = re.compile(r"[^\s,]+")
_REPEAT = re.compile(r"(\d{1,3})\*(.+)")
_DECIMAL_COMMA = re.compile(r"(?<!\S)[+-]?\d+,\d+([eEdD][+-]?\d+)?(?!\S)")
_PLAIN = re.compile(r"[\d\s.eE+-]*", re.ASCII)
_COUNT = re.compile(r"\s*\+?(\d{1,9})(\.0*)?(?![\d.])(?!\s+[\d.]+\s+[\d.]+)(.*)")

_RENUMBERED = "level(s) carry a number that is not their position, which counts here as in RADEX"
_COMPLETED = "line(s) lacked a frequency or an upper energy, and got them from the level energies"
_SURPLUS = "row(s) have more numbers than the declared temperatures. RADEX ignores those, as we do"


class Cursor:
    """A position in a LAMDA file, which moves on as its parts are read.

    With `positional`, a header line may hold anything, as for RADEX. Otherwise it starts with "!".
    """

    def __init__(self, path: Path, lines: list[str], positional: bool) -> None:
        self._path, self._lines, self._positional = path, lines, positional
        #: The number of the line that was read last.
        self.line = 0
        #: Text that the standard layout has no place for, by line.
        self.remarks: dict[int, str] = {}

    def error(self, problem: str) -> DataError:
        """The error for a fault on the line that was read last."""
        return line_error(self._path, self.line, f"{problem}. Give a sound LAMDA file")

    def header(self) -> None:
        """Pass the line that heads a count or a list, and further comments."""
        if self.line < len(self._lines) and self._is_comment(self.line):
            while self.line < len(self._lines) and not self._lines[self.line].strip():
                self.line += 1
            if self.line < len(self._lines) and self._is_comment(self.line):
                self.line += 1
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
        """Pass a header, and read the number of `what` that stands under it."""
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


def looks_like_lamda(path: Path) -> bool:
    """Whether a file opens as a LAMDA file does, and has no table's header."""
    if not path.is_file():
        return False  # A pipe cannot be read twice.
    with open_text(path) as file:
        top = [line.strip().lower() for _, line in islice(file.lines, 50) if line.strip()]
    opens_so = bool(top) and (top[0].startswith("!") or top[0].lstrip("#% ") == "molecule")
    return opens_so and not any("k_down" in line and "upper" in line for line in top)


def read_lamda(path: Path) -> LamdaFile:
    """Read a file, or raise a `DataError` that names the line and the cause."""
    with open_text(path) as file:
        return _parse_either_way(path, [line for _, line in file.lines])


def _parse_either_way(path: Path, lines: list[str]) -> LamdaFile:
    by_mark, by_position = (Cursor(path, lines, positional) for positional in (False, True))
    try:
        return _Parser(by_mark).parse(path)
    except DataError as first:
        try:
            return _Parser(by_position).parse(path)
        except DataError as second:
            # The reading that came further has found the true fault.
            raise (second if by_position.line > by_mark.line + 1 else first) from None


class _Parser:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._levels: list[LamdaLevel] = []
        self._oddities: Counter[str] = Counter()
        self._first_line: dict[str, int] = {}

    def parse(self, path: Path) -> LamdaFile:
        cursor = self._cursor
        cursor.header()
        molecule = cursor.text("the molecule's name")
        cursor.header()
        (weight,), rest = cursor.numbers(1, "the molecular weight")
        cursor.remark(rest)
        self._levels = [self._level(n + 1) for n in self._counted("levels")]
        lines = [self._line() for _ in self._counted("radiative lines")]
        count = cursor.count("partners") if cursor.numbers_remain() else 0
        partners = [self._partner() for _ in range(count)]

        warnings = [
            f"{path}: {times} {what}; the first is on line {self._first_line[what]}."
            for what, times in self._oddities.items()
        ]
        if cursor.remarks:
            warnings.append(
                f"{path}: {len(cursor.remarks)} remark(s) stand among the data, the first on line "
                f"{min(cursor.remarks)}. Some readers reject those, so they count as notes."
            )
        if cursor.numbers_remain():
            warnings.append(
                f"{path}: numbers follow the {count} declared block(s), after line {cursor.line}. "
                "RADEX ignores them, and here they count as notes. If they are an undeclared block "
                "or further rows, correct the count."
            )
        notes = [f"From line {n}: {text}" for n, text in cursor.remarks.items()] + cursor.rest()
        levels = self._levels
        return LamdaFile(
            str(path), molecule, float(weight), levels, lines, partners, notes, warnings
        )

    def _counted(self, what: str) -> range:
        count = self._cursor.count(what)
        self._cursor.header()
        return range(count)

    def _count_oddity(self, what: str) -> None:
        self._oddities[what] += 1
        self._first_line.setdefault(what, self._cursor.line)

    def _level(self, expected: int) -> LamdaLevel:
        cells, rest = self._cursor.numbers(3, f"level {expected}")
        number, energy_cm1, weight = map(float, cells)
        if weight <= 0 or not number.is_integer():
            raise self._cursor.error(f"expected level {expected}, with a positive weight")
        if number != expected:
            self._count_oddity(_RENUMBERED)
        label, _, remark = rest.strip().lstrip("!").partition("!")
        self._cursor.remark(remark)
        return LamdaLevel(energy_cm1, weight, label.strip(), tuple(cells[1:]))

    def _pair(self, cells: list[str]) -> tuple[int, int]:
        upper, lower, count = float(cells[1]), float(cells[2]), len(self._levels)
        if not all(index.is_integer() and 1 <= index <= count for index in (upper, lower)):
            raise self._cursor.error(
                f"{upper:g} and {lower:g} are not both among the {count} levels"
            )
        return int(upper) - 1, int(lower) - 1

    def _line(self) -> LamdaLine:
        cells, rest = self._cursor.numbers(4, "a radiative line")
        upper, lower = self._pair(cells)
        more, rest = leading_numbers(rest, 2)
        self._cursor.remark(rest)
        if len(more) < 2:
            self._count_oddity(_COMPLETED)
            top, bottom = (self._levels[i].energy_cm1 for i in (upper, lower))
            derived = f"{(top - bottom) * GHZ_PER_CM1:.8g}", f"{top / BOLTZMANN_CM1_PER_K:.2f}"
            more += derived[len(more) :]
        return LamdaLine(upper, lower, float(cells[3]), float(more[0]), (cells[3], *more))

    def _row(self, count: int, what: str) -> list[str]:
        cells, rest = self._cursor.numbers(count, what, may_wrap=True)
        surplus, rest = leading_numbers(rest, len(rest))
        if surplus:
            self._count_oddity(_SURPLUS)
        self._cursor.remark(rest)
        return cells

    def _partner(self) -> Partner:
        cursor = self._cursor
        cursor.header()
        heading = cursor.text("a collision partner").strip()
        description = heading.lstrip("0123456789")
        digits = heading.removesuffix(description)
        if len(digits) > 9 or not (digits or any(map(str.isalpha, heading))):
            raise cursor.error("expected a collision partner's id at the start of the line")
        # RADEX reads one digit, and the text may follow it at once, as in 113CO-H2.
        if description[:1] not in " .:,-":
            digits = digits[:1]
        transitions, count = cursor.count("collisional transitions"), cursor.count("temperatures")
        loc_share, _ = leading_numbers(cursor.remarks.get(cursor.line, ""), 1)
        if not count:
            raise cursor.error("a collision partner has no temperatures")
        cursor.header()
        temperatures = self._row(count, f"{count} temperatures")
        cursor.header()
        pairs, rows = [], []
        for _ in range(transitions):
            cells = self._row(3 + count, f"a row of {count} rates")
            pairs.append(self._pair(cells))
            rows.append(" ".join(cells[3:]))
        upper, lower = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        rates = np.fromiter((float(k) for row in rows for k in row.split()), float)
        return Partner(
            int(digits or NO_ID),
            heading.removeprefix(digits).strip(),
            np.array(temperatures, dtype=float),
            upper,
            lower,
            rates.reshape(transitions, count),
            " ".join(temperatures),
            rows,
            "".join(loc_share),
        )
