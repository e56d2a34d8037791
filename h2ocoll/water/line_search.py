"""Find a line by its frequency or its wavelength."""

import re
import unicodedata
from decimal import Decimal

from h2ocoll.constants import LIGHT_SPEED_CM_S
from h2ocoll.errors import RequestError
from h2ocoll.water.spectrum import Line, all_lines

_HERTZ = {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12, "": 1e9}
_HERTZ |= dict.fromkeys(("cm-1", "cm^-1", "1/cm"), LIGHT_SPEED_CM_S)
_CENTIMETRES = {"cm": 1, "mm": 0.1, "nm": 1e-7}
_CENTIMETRES |= dict.fromkeys(("um", "\N{GREEK SMALL LETTER MU}m", "micron", "microns"), 1e-4)
_QUANTITY = re.compile(r"((?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:e[+-]?\d{1,2})?)\s*(.*)", re.ASCII)
_NEAREST = 3


def find_line(text: str, species: str = "both") -> Line:
    """The one line within a unit of the last digit of ``557``, ``1.113THz`` or ``179.5um``."""
    found = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    unit = found[2].replace(" ", "") if found else ""
    if not found or unit not in _HERTZ | _CENTIMETRES:
        raise RequestError(
            f"{text[:40]!r} is no frequency or wavelength. Give one such as 557 (GHz), "
            "556.936GHz, 1.113THz or 179.5um."
        )

    def value(line: Line) -> float:
        if unit in _HERTZ:
            return line.frequency_hz / _HERTZ[unit]
        return LIGHT_SPEED_CM_S / line.frequency_hz / _CENTIMETRES[unit]

    def listed(lines: list[Line]) -> str:
        name = {"": "GHz", "ghz": "GHz", "thz": "THz", "mhz": "MHz"}.get(unit, unit)
        return ", ".join(f"{x.upper.species} {x.name} at {value(x):.7g} {name}" for x in lines)

    wanted, reach = float(found[1]), 10.0 ** int(Decimal(found[1]).as_tuple().exponent)
    nearest = sorted(all_lines(), key=lambda line: abs(value(line) - wanted))
    matches = [line for line in nearest if abs(value(line) - wanted) <= reach]
    # A line of the other species alone is for the selection to refuse, which can say why.
    matches = [line for line in matches if line.upper.species == species] or matches
    if not matches:
        raise RequestError(f"No line is at {text}. The nearest are: {listed(nearest[:_NEAREST])}.")
    if len(matches) > 1:
        raise RequestError(f"{text} fits several lines: {listed(matches)}. Give more digits.")
    return matches[0]
