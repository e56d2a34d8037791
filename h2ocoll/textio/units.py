"""The units that an ECSV header declares, read without Astropy."""

import re
from collections import Counter
from collections.abc import Iterable

_BASE = {
    **dict.fromkeys(("Angstrom", "AA", "angstrom"), (1e-10, "length")),
    **{
        f"{p}m": (10.0**n, "length")
        for p, n in (("", 0), ("c", -2), ("m", -3), ("u", -6), ("n", -9))
    },
    "s": (1.0, "time"),
    "K": (1.0, "temperature"),
    "mK": (1e-3, "temperature"),
    "u": (1.0, "mass"),
    "%": (0.01, ""),
}
_FACTOR = re.compile(
    r"\s*(/)?\s*(?:([A-Za-z%]+)(?:\^|\*\*)?\(?([+-]?\d)?\)?|(\d[\d.]*(?:e[+-]?\d+)?))[ .*]?"
)


def declared_units(lines: Iterable[str]) -> dict[str, str]:
    """The unit of each column that has one in an ECSV header."""
    header = "".join(line[2:] for line in lines if line.startswith("# "))
    section = re.search(r"(?ms)\A%ECSV.*?^datatype:(.*?)(?=^\w|\Z)", header)
    found = {}
    for entry in re.split(r"(?m)^\s*- ", section[1]) if section else []:
        name, unit = (
            re.search(rf"(?m)(?:^|[{{,])\s*{x}: *([^,}}\n]*)", entry) for x in ("name", "unit")
        )
        if name and unit and (text := unit[1].strip("'\" ")):
            found[name[1].strip("'\" ")] = text
    return found


def conversion(unit: str, wanted: str) -> float | None:
    """How many of `wanted` one `unit` is; None if it is unknown or of another kind."""
    given, target = _parse(unit), _parse(wanted)
    if given is None or target is None or given[1] != target[1]:
        return None
    return float(f"{given[0] / target[0]:.12g}")


def _parse(unit: str) -> tuple[float, dict[str, int]] | None:
    if _FACTOR.sub("", unit).strip():
        return None
    scale, powers = 1.0, Counter[str]()
    for divided, name, exponent, number in _FACTOR.findall(unit):
        if name and name not in _BASE:
            return None
        power = int(exponent or 1) * (-1 if divided else 1)
        try:
            size, dimension = _BASE[name] if name else (float(number), "")
            scale *= size**power
        except (ValueError, ArithmeticError):
            return None
        powers[dimension] += power
    kind = {name: power for name, power in powers.items() if name and power}
    return (scale, kind) if 0 < scale < float("inf") else None
