"""A recipe's fields as Python callers give them: paths, Series, numbers as text or with units."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from h2ocoll.audience import option
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.labels import species_name
from h2ocoll.origins.populations import read_populations
from h2ocoll.quantities import number_in_unit
from h2ocoll.water.molecules import find_molecule

_PATH = (str, PathLike)


def checked_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that need another type than they were given in."""
    changed: dict[str, Any] = {}
    for name in ("scheme", "source", "species", "swaps", "molecule"):
        _require(isinstance(given[name], str), name, "a name")
    _require(isinstance(given["preset"], str | None), "preset", "a name")
    changed["molecule"] = find_molecule(given["molecule"]).name
    _require(isinstance(given["data_dir"] or "", _PATH), "data_dir", "a path")
    if given["opr"] is not None:
        changed["opr"] = number_in_unit(given["opr"], "", option("opr"))
    if isinstance(table := given["cross_sections"], _PATH):
        changed["cross_sections"] = read_cross_sections(table)
    elif table is not None:
        _require(isinstance(table, CrossSectionTable), "cross_sections", "a table or a path")
    if isinstance(populations := given["collider_populations"], _PATH):
        changed["collider_populations"] = read_populations(populations)
    elif populations is not None and not isinstance(populations, Mapping):
        pairs = list(populations.items()) if hasattr(populations, "items") else []
        sound = bool(pairs) and len(dict(pairs)) == len(pairs)
        _require(sound, "collider_populations", "a path, or a mapping that has each level once")
        changed["collider_populations"] = dict(pairs)
    for name in ("transitions", "lines", "levels"):
        if not isinstance(given[name], str | list | tuple):
            changed[name] = as_items(given[name])
    table = changed.get("cross_sections", table)
    if table is None or given["species"] not in table.transitions.species:
        changed["species"] = species_name(given["species"])
    return changed


def as_items(value: Any) -> tuple[Any, ...]:
    """One item, several, or None, as a tuple."""
    single = (
        isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    )
    return () if value is None else (value,) if single else tuple(value)


def as_names(value: Any, name: str) -> tuple[str, ...]:
    """One name or several."""
    for item in (items := as_items(value)):
        if not isinstance(item, str):
            raise RequestError(
                f"{option(name)} takes labels as text, and not {item!r}. "
                f"For a frequency use {option('lines')}."
            )
    return items


def _require(holds: bool, name: str, what: str) -> None:
    if not holds:
        raise RequestError(f"{option(name)} must be {what}.")
