"""The units that the header of an ECSV file declares. Astropy is not needed to read them."""

import re
import unicodedata
from collections import Counter
from itertools import chain
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from h2ocoll.common.errors import DataError
from h2ocoll.textio.decoding import Lines

#: Parsing a header of this size takes a few seconds.
MAX_HEADER_BYTES = 1_000_000


class _Unit(NamedTuple):
    """A size in base units, and the power of each dimension."""

    size: float
    powers: dict[str, int]


_LENGTH = {"length": 1}
_UNITS = {
    **dict.fromkeys(
        ("Angstrom", "AA", "angstrom", "\N{LATIN CAPITAL LETTER A WITH RING ABOVE}"),
        _Unit(1e-10, _LENGTH),
    ),
    "m": _Unit(1.0, _LENGTH),
    "cm": _Unit(1e-2, _LENGTH),
    "mm": _Unit(1e-3, _LENGTH),
    **dict.fromkeys(("um", "\N{GREEK SMALL LETTER MU}m", "micron"), _Unit(1e-6, _LENGTH)),
    "nm": _Unit(1e-9, _LENGTH),
    "pm": _Unit(1e-12, _LENGTH),
    "barn": _Unit(1e-28, {"length": 2}),
    "Mbarn": _Unit(1e-22, {"length": 2}),
    "s": _Unit(1.0, {"time": 1}),
    "K": _Unit(1.0, {"temperature": 1}),
    "mK": _Unit(1e-3, {"temperature": 1}),
    **dict.fromkeys(("u", "Da", "Dalton", "amu"), _Unit(1.0, {"mass": 1})),
    "%": _Unit(0.01, {}),
}
_FACTOR = re.compile(
    r"""\s*(?P<divided>/)?\s*
    (?: 10(?:(?:\^|\*\*)|(?=[+-]))[({]?(?P<power_of_ten>[+-]?\d{1,2})[)}]?
      | (?P<number>\d[\d.]*(?:[eE][+-]?\d+)?)(?:x(?=10))?
      | (?P<name>[^\W\d_]+|%)(?:\^|\*\*)?[({]?(?P<exponent>[+-]?\d)?[)}]?
    )[ .*]?""",
    re.VERBOSE,
)


def split_header(path: Path, lines: Lines) -> tuple[list[str], Lines]:
    """The lines of an ECSV header, which are none for another file, and the lines after them."""
    header: list[str] = []
    size = 0
    for number, line in lines:
        text = line.strip("\r\n").lstrip()
        if not text:
            continue
        if not (text.startswith("#") if header else re.match(r"#\s*%ECSV", text)):
            return header, chain([(number, line)], lines)
        size += len(line.encode())
        if size > MAX_HEADER_BYTES:
            raise DataError(
                f"{path} has an ECSV header of over {MAX_HEADER_BYTES:,} bytes, which is the "
                "limit. Write it again with less metadata."
            )
        header.append(text[1:])
    return header, lines


def declared_units(path: Path, header: list[str]) -> dict[str, str]:
    """The unit of each column that has one, from the lines of `split_header`."""
    import yaml  # Only ECSV files need it, and it would slow every start.

    # A line that starts with ## is a comment. The base loader builds no objects from tags.
    text = "\n".join(line.removeprefix(" ") for line in header[1:] if not line.startswith("#"))
    try:
        columns = _merged(yaml.load(text, yaml.BaseLoader))["datatype"]
        units = {x["name"]: x.get("unit", "").strip() for x in map(_merged, columns)}
    except (yaml.YAMLError, RecursionError, LookupError, TypeError, AttributeError) as error:
        raise DataError(
            f"{path} has a damaged ECSV header, so its units are unknown. Write it again, or "
            "remove the header and give the numbers in h2ocoll's units."
        ) from error
    return {name: unit for name, unit in units.items() if unit not in ("", "null", "~")}


def _merged(mapping: Any) -> dict[str, Any]:
    """A YAML mapping with the entries behind its merge key, <<, which the base loader leaves."""
    entries: dict[str, Any] = {}
    waiting, seen = [mapping], set[int]()
    while waiting:
        if id(item := waiting.pop()) not in seen:
            seen.add(id(item))
            if isinstance(item, list):
                waiting += reversed(item)
            else:
                entries = item | entries
                waiting += [item["<<"]] if "<<" in item else []
    return entries


def conversion(unit: str, wanted: str) -> float | None:
    """How many of `wanted` one `unit` is; None if it is unknown or of another kind."""
    given, target = _parse(unit), _parse(wanted)
    if given is None or target is None or given.powers != target.powers:
        return None
    return float(f"{given.size / target.size:.12g}")


def _parse(text: str) -> _Unit | None:
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    if _FACTOR.sub("", text).strip():
        return None
    size, powers = 1.0, Counter[str]()
    for factor in _FACTOR.finditer(text):
        exponent = int(factor["exponent"] or 1)
        if factor["divided"]:
            exponent = -exponent
        try:
            if factor["name"]:
                unit = _UNITS[factor["name"]]
            else:
                unit = _Unit(float(factor["number"] or f"1e{factor['power_of_ten']}"), {})
            size *= unit.size**exponent
        except (KeyError, ValueError, ArithmeticError):
            return None
        powers.update({dimension: power * exponent for dimension, power in unit.powers.items()})
    dimensions = {dimension: power for dimension, power in powers.items() if power}
    return _Unit(size, dimensions) if 0 < size < inf else None
