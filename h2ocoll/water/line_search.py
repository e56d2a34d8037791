"""Find lines by frequency or wavelength: one line, a list of them, or all lines in a band."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from h2ocoll.common.constants import LIGHT_SPEED_CM_S
from h2ocoll.common.errors import RequestError, option
from h2ocoll.water.molecules import MOLECULES, Line, Molecule

#: A catalogue's frequency may differ this much from ours, which is a difference of two energies.
CATALOGUE_TOLERANCE_HZ = 5e6

_HERTZ = {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_HERTZ |= dict.fromkeys(("cm-1", "cm^-1", "1/cm"), LIGHT_SPEED_CM_S)
_CENTIMETRES = {"m": 100, "cm": 1, "mm": 0.1, "nm": 1e-7}
_CENTIMETRES |= dict.fromkeys(("um", "\N{GREEK SMALL LETTER MU}m", "micron", "microns"), 1e-4)
_QUANTITY = re.compile(r"((?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:e[+-]?\d{1,2})?)\s*(.*)", re.ASCII)
_DASH = re.compile("[-\N{EN DASH}]")
_NEAREST = 3


@dataclass(frozen=True)
class _Position:
    """A frequency or a wavelength, as the user wrote it."""

    digits: str
    unit: str

    def of(self, line: Line) -> float:
        """Where the line lies, in this unit."""
        if self.unit in _HERTZ:
            return line.frequency_hz / _HERTZ[self.unit]
        return LIGHT_SPEED_CM_S / line.frequency_hz / _CENTIMETRES[self.unit]

    def offset(self, line: Line) -> float:
        """How much higher in frequency the line lies, in this unit."""
        difference = self.of(line) - float(self.digits)
        return difference if self.unit in _HERTZ else -difference

    def fits(self, line: Line) -> bool:
        """Whether the line is within one unit of the last digit, or the catalogues' tolerance."""
        last_digit = 10.0 ** int(Decimal(self.digits).as_tuple().exponent)
        catalogue = self.of(line) * CATALOGUE_TOLERANCE_HZ / line.frequency_hz
        return abs(self.offset(line)) <= max(last_digit, catalogue)

    def nearest(self, molecule: Molecule) -> list[Line]:
        """All lines of a molecule, the nearest first."""
        return sorted(molecule.lines, key=lambda line: abs(self.offset(line)))

    def describe(self, lines: list[Line]) -> str:
        """These lines, each with its place in this unit."""
        unit = {"ghz": "GHz", "thz": "THz", "mhz": "MHz"}.get(self.unit, self.unit)
        return ", ".join(
            f"{x.upper.species} {x.name} at {self.of(x):.7g} {unit}".lstrip() for x in lines
        )


def find_lines(request: Any, molecule: Molecule, species: str = "both") -> list[Line]:
    """The lines that a number, a quantity or a text such as ``557,1113`` or ``480-1250`` names.

    A unit at the end of a list or a band also holds for its other numbers. The default is GHz.
    """
    unit, found = "ghz", list[Line]()
    for item in reversed(_items(request)):
        if position := _parse(item, unit):
            found.insert(0, _one_line(item, position, molecule, species))
        else:
            start, position = _parse_band(item, unit)
            found[:0] = _lines_in_band(item, start, position, molecule, species)
        unit = position.unit
    return found


def has_band(request: Any) -> bool:
    """Whether a valid request for `find_lines` names a band."""
    return not all(_parse(item, "ghz") for item in _items(request))


def _items(request: Any) -> list[str]:
    return [item.strip() for item in _as_text(request).removesuffix(",").split(",")]


def _as_text(request: Any) -> str:
    """A Python number has no last digit of its own, so 183.0 means the same as 183."""
    unit = ""
    if hasattr(request, "unit"):
        if request.unit in ("Hz", "kHz", "MHz"):
            request = request.to("GHz").round(9)
        request, unit = request.value, str(request.unit)
    if isinstance(request, float | np.floating):
        request = str(request).removesuffix(".0")
    return f"{request} {unit}".strip()


def _parse(text: str, usual_unit: str) -> _Position | None:
    found = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if not found:
        return None
    unit = found[2].replace(" ", "") or usual_unit
    return _Position(found[1], unit) if unit in _HERTZ | _CENTIMETRES else None


def _parse_band(text: str, usual_unit: str) -> tuple[_Position, _Position]:
    for dash in _DASH.finditer(text[:100]):
        end = _parse(text[dash.end() :], usual_unit)
        if end and (start := _parse(text[: dash.start()], end.unit)):
            return start, end
    raise RequestError(
        f"{text[:40]!r} is no frequency or wavelength. Give one such as 557 (GHz), 1.113THz or "
        "179.5um, a list such as 557,1113, or a band such as 480-1250."
    )


def _one_line(text: str, position: _Position, molecule: Molecule, species: str) -> Line:
    nearest = position.nearest(molecule)
    matches = [line for line in nearest if position.fits(line)]
    # A line of the other species alone is for the selection to refuse, which can say why.
    matches = [line for line in matches if line.upper.species == species] or matches
    if not matches:
        raise RequestError(
            f"No line is at {text} for {molecule.name}. "
            f"The nearest are: {position.describe(nearest[:_NEAREST])}. {molecule.level_limit}"
            + _other_molecules(molecule, position.fits)
        )
    if len(matches) > 1:
        raise RequestError(
            f"{text} fits several lines: {position.describe(matches)}. Give more digits."
        )
    return matches[0]


def _lines_in_band(
    text: str, start: _Position, end: _Position, molecule: Molecule, species: str
) -> list[Line]:
    """The lines between the two ends, and any that an end names, as 557 does in 557-1113."""

    def is_inside(line: Line) -> bool:
        is_between = start.offset(line) * end.offset(line) <= 0
        return is_between or _is_at(start, line) or _is_at(end, line)

    selected = [line for line in molecule.lines if species in ("both", line.upper.species)]
    inside = list(filter(is_inside, selected))
    if not inside:
        nearest = [line for line in start.nearest(molecule) if line in selected][:_NEAREST]
        raise RequestError(
            f"No selected line of {molecule.name} is in the band {text}. Widen it; the nearest "
            f"selected lines are: {start.describe(nearest)}. {molecule.level_limit}"
            + _other_molecules(molecule, is_inside)
        )
    return inside


def _other_molecules(molecule: Molecule, is_meant: Callable[[Line], bool]) -> str:
    """A sentence that names the other molecules that have such a line, if any has."""
    others = [x for x in MOLECULES.values() if x is not molecule and any(map(is_meant, x.lines))]
    choices = " or ".join(option("molecule", other.name) for other in others)
    return f" With {choices} there is a line." if others else ""


def _is_at(position: _Position, line: Line) -> bool:
    """Whether the line rounds to this end of a band, to three significant digits or more."""
    return position.fits(line) and abs(position.offset(line)) < 1e-3 * position.of(line)
