"""Read LAMDA files as users bring them: comments are found by their "!", not by position."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from h2ocoll.constants import LIGHT_SPEED_CM_S
from h2ocoll.errors import DataError
from h2ocoll.formats.lamda.model import LamdaFile, LamdaLevel, LamdaLine, Partner
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import line_error, open_text

_WORD = re.compile(r"\S+")


def looks_like_lamda(path: Path) -> bool:
    """Whether a file opens with a "!" comment, as every LAMDA file does."""
    if not path.is_file():
        return False  # A pipe cannot be read twice.
    with open_text(path) as file:
        return next((line.strip() for _, line in file.lines if line.strip()), "").startswith("!")


def read_lamda(path: Path) -> LamdaFile:
    """Read a file, or raise a `DataError` that names the line and the cause."""
    with open_text(path) as file:
        cursor = _Cursor(path, file.lines)
        molecule = cursor.text("the molecule's name")
        weight = cursor.numbers(1, "the molecular weight")[0][0]
        levels = [_level(cursor, n) for n in range(1, cursor.count("levels") + 1)]
        lines = [_line(cursor, levels) for _ in range(cursor.count("radiative lines"))]
        partners = [_partner(cursor, len(levels)) for _ in range(cursor.count("partners"))]
        notes = cursor.rest()
    return LamdaFile(str(path), molecule, weight, levels, lines, partners, notes)


class _Cursor:
    def __init__(self, path: Path, lines: Iterator[tuple[int, str]]) -> None:
        self._path, self._lines = path, lines
        self._number = 0

    def error(self, problem: str) -> DataError:
        return line_error(self._path, self._number, f"{problem}. Give a sound LAMDA file")

    def text(self, what: str) -> str:
        for number, line in self._lines:
            self._number = number
            if line.strip() and not line.lstrip().startswith("!"):
                return line.rstrip().expandtabs()
        raise self.error(f"the file ends before {what}")

    def numbers(
        self, count: int, what: str, may_wrap: bool = False
    ) -> tuple[list[float], str, str]:
        """The leading numbers of a row, their text as Python reads it, and the text after them."""
        row = self.text(what).split("!")[0]
        while may_wrap and len(row.split()) < count:
            row += " " + self.text(what).split("!")[0]
        words = list(_WORD.finditer(row))[:count]
        values = [None if "," in word[0] else to_float(word[0]) for word in words]
        numbers = [value for value in values if value is not None and np.isfinite(value)]
        if len(numbers) < count or (may_wrap and _ran_on(row, count)):
            raise self.error(f"expected {what}, but found {row.strip()[:50]!r}")
        end = words[-1].end()
        return numbers, _WORD.sub(_plain_number, row[:end]), row[end:].rstrip()

    def count(self, what: str) -> int:
        row = self.text(f"the number of {what}")
        if not (digits := re.match(r"\s*(\d{1,9})(\.0*)?(?![\d.])(?!\s+[\d.]+\s+[\d.]+)", row)):
            raise self.error(f"expected the number of {what}, but found {row.strip()[:50]!r}")
        return int(digits[1])

    def check_levels(self, pair: list[float], levels: int) -> None:
        if not all(index.is_integer() and 1 <= index <= levels for index in pair):
            raise self.error(f"{pair[0]:g} and {pair[1]:g} are not both among the {levels} levels")

    def rest(self) -> list[str]:
        return [line.strip().lstrip("!").strip() for _, line in self._lines if line.strip(" !\t\n")]


def _ran_on(row: str, count: int) -> bool:
    """Whether more numbers follow than were announced, as when a short row takes in the next."""
    words = row.split()
    return len(words) > count and to_float(words[count]) is not None


def _plain_number(word: re.Match[str]) -> str:
    """Fortran's forms, such as 1.0D-03, in the form that every reader program takes."""
    return re.sub(r"[dD]|(?<=\d)(?=[+-])", "E", word[0])


def _level(cursor: _Cursor, expected: int) -> LamdaLevel:
    (number, energy_cm1, weight), row, rest = cursor.numbers(3, f"level {expected}")
    if number != expected or weight <= 0:
        raise cursor.error(f"expected level {expected}, with a positive weight")
    return LamdaLevel(energy_cm1, weight, rest.strip(), row + rest)


def _line(cursor: _Cursor, levels: list[LamdaLevel]) -> LamdaLine:
    values, row, rest = cursor.numbers(4, "a radiative line")
    cursor.check_levels(values[1:3], len(levels))
    upper, lower = int(values[1]) - 1, int(values[2]) - 1
    gap_ghz = (levels[upper].energy_cm1 - levels[lower].energy_cm1) * LIGHT_SPEED_CM_S / 1e9
    frequency_ghz = to_float((rest.split() or [""])[0]) or gap_ghz
    row += _WORD.sub(lambda w: w[0] if to_float(w[0]) is None else _plain_number(w), rest)
    return LamdaLine(upper, lower, values[3], frequency_ghz, row)


def _partner(cursor: _Cursor, levels: int) -> Partner:
    heading = re.match(r"\s*(\d{1,9})\s*(.*)", cursor.text("a collision partner"))
    if not heading:
        raise cursor.error("expected a collision partner's id at the start of the line")
    transitions = cursor.count("collisional transitions")
    count = cursor.count("temperatures")
    if not count:
        raise cursor.error("a collision partner has no temperatures")
    temperatures, temperature_row, _ = cursor.numbers(count, f"{count} temperatures", True)
    rows, table = [], []
    for _ in range(transitions):
        values, row, _rest = cursor.numbers(3 + count, f"a row of {count} rates", True)
        cursor.check_levels(values[1:3], levels)
        if min(values[3:]) < 0:
            raise cursor.error("a rate is negative")
        rows.append(row)
        table.append(values)
    data = np.array(table).reshape(transitions, 3 + count)
    upper, lower = data[:, 1:3].T.astype(np.intp) - 1
    return Partner(
        int(heading[1]),
        heading[2],
        np.array(temperatures),
        upper,
        lower,
        data[:, 3:],
        temperature_row,
        rows,
    )
