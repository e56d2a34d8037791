"""Check the options of a recipe, and decide which origin of cross sections they mean."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np

from h2ocoll.common.arrays import own_copy
from h2ocoll.common.choices import PAPER_OPR, T_ROT_WORDS
from h2ocoll.common.errors import RequestError, option
from h2ocoll.common.quantities import number_in_unit
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.cross_sections.table import PARTNER_COLUMNS, CrossSectionTable
from h2ocoll.origins import thermal
from h2ocoll.origins.hdo import ONLY_ONE_RECIPE, ModelHDO
from h2ocoll.origins.origin import Origin, within_range
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.origins.populations import OwnPopulations, read_populations
from h2ocoll.origins.user_table import UserTable
from h2ocoll.origins.water import Water
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import species_name
from h2ocoll.water.molecules import H2O, HDO, Molecule, find_molecule

_PATH = (str, PathLike)
_SELECTIONS = ("transitions", "lines", "levels")
_MUTABLE_OPTIONS = (*_SELECTIONS, "t_rot", "collider_populations", "cross_sections")


def checked_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that need another type than they were given in, or a copy of their own."""
    changed = {name: given[name] for name in _MUTABLE_OPTIONS}
    for name in ("scheme", "source", "species", "swaps", "molecule"):
        _require(isinstance(given[name], str), name, "a name")
    _require(isinstance(given["preset"], str | None), "preset", "a name")
    changed["molecule"] = find_molecule(given["molecule"]).name
    _require(isinstance(given["data_dir"], str | PathLike | None), "data_dir", "a path")
    if given["opr"] is not None:
        changed["opr"] = number_in_unit(given["opr"], "", option("opr"))
    if isinstance(table := given["cross_sections"], _PATH):
        changed["cross_sections"] = read_cross_sections(table)
    elif table is not None:
        _require(isinstance(table, CrossSectionTable), "cross_sections", "a table or a path")
    if isinstance(populations := given["collider_populations"], _PATH):
        changed["collider_populations"] = read_populations(populations)
    elif populations is not None and not isinstance(populations, dict):
        pairs = list(populations.items()) if hasattr(populations, "items") else []
        sound = bool(pairs) and len(dict(pairs)) == len(pairs)
        _require(sound, "collider_populations", "a path, or a mapping that has each level once")
        changed["collider_populations"] = dict(pairs)
    for name in _SELECTIONS:
        if not isinstance(given[name], str | list | tuple):
            changed[name] = as_items(given[name])
    table = changed["cross_sections"]
    if table is None or given["species"] not in table.transitions.species:
        changed["species"] = species_name(given["species"])
    return changed | {name: own_copy(changed[name]) for name in _MUTABLE_OPTIONS}


def as_items(value: Any) -> tuple[Any, ...]:
    """One item, several, or None, as a tuple."""
    if value is None:
        return ()
    is_several = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return tuple(value) if is_several and not isinstance(value, str) else (value,)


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


def choose_origin(
    *,
    molecule: Molecule,
    scheme: Scheme,
    source: str,
    t_rot: Any,
    opr: float | None,
    populations: Mapping[str, float] | None,
    swaps: str,
    data_dir: str | PathLike[str] | None,
    table: CrossSectionTable | None,
) -> Origin:
    """The origin for these options of a recipe, or an error if they contradict each other."""
    if opr is not None and not opr >= 0:
        raise RequestError(f"An ortho/para ratio of {opr:g} is impossible. Give 0 to inf.")
    if table is not None:
        _refuse_for_user_table(molecule, populations, swaps)
        return _of_user_table(table, t_rot, opr)
    if molecule is HDO:
        given = {
            "scheme": scheme is not DIRECT,
            "source": source != "average",
            "t_rot": t_rot is not None and not (isinstance(t_rot, str) and t_rot == "kinetic"),
            "collider_populations": populations is not None,
            "swaps": swaps == "exclude",
        }
        if names := [option(name) for name, differs in given.items() if differs]:
            raise RequestError(f"{ONLY_ONE_RECIPE}. Drop {' and '.join(names)}.")
        return ModelHDO(opr=PAPER_OPR if opr is None else opr)

    shared: dict[str, Any] = {
        "molecule": molecule,
        "data_dir": data_dir,
        "scheme": scheme,
        "swaps": swaps,
    }
    if populations is not None:
        if t_rot is not None:
            raise RequestError(
                f"{option('collider_populations')} replaces {option('t_rot')}. Drop one."
            )
        return OwnPopulations(populations=populations, opr=opr, **shared)
    opr = PAPER_OPR if opr is None else opr
    t_rot = _checked_t_rot(scheme.default_t_rot if t_rot is None else t_rot, Water.range_k)
    has_file = isinstance(t_rot, str) and t_rot in thermal.BUNDLED_FILES
    if has_file and opr == PAPER_OPR and swaps == "include" and not scheme.needs_archive:
        return thermal.BundledCollider(t_rot=t_rot, **shared)
    return thermal.ThermalCollider(t_rot=t_rot, opr=opr, **shared)


def _refuse_for_user_table(
    molecule: Molecule, populations: Mapping[str, float] | None, swaps: str
) -> None:
    if molecule is not H2O:
        raise RequestError(
            f"{option('molecule')} and {option('cross_sections')} both name the target. Drop one."
        )
    if populations is not None:
        raise RequestError(
            f"{option('collider_populations')} describes colliding water in the authors' archive. "
            f"Drop it, or {option('cross_sections')}."
        )
    if swaps == "exclude":
        raise RequestError(
            "Swaps can be found only in the water archive, which resolves the collider's "
            f"levels. Drop {option('swaps')}, or {option('cross_sections')}."
        )


def _of_user_table(table: CrossSectionTable, t_rot: Any, opr: float | None) -> Origin:
    if t_rot is None and opr is None:
        return UserTable(table)
    if table.partners is None:
        raise RequestError(
            f"{option('t_rot')} and {option('opr')} average over a partner's levels, and "
            f"{table.origin} lacks the columns {', '.join(PARTNER_COLUMNS)}. Add them, or drop "
            "these options if your cross sections are already averaged."
        )
    if t_rot is None or (isinstance(t_rot, str) and t_rot == "tied"):
        raise RequestError(
            f"A sum over the partner's levels needs {option('t_rot')}: kinetic, ground or a number."
        )
    return SummedPairs(given=UserTable(table), t_rot=_checked_t_rot(t_rot, Origin.range_k), opr=opr)


def _checked_t_rot(t_rot: Any, range_k: tuple[float, float]) -> Any:
    if isinstance(t_rot, str) and t_rot not in T_ROT_WORDS:
        raise RequestError(f"Unknown T_rot {t_rot!r}. Give {', '.join(T_ROT_WORDS)} or a number.")
    if isinstance(t_rot, str | thermal.Profile):
        return t_rot
    values_k = within_range(t_rot, "T_rot", range_k)
    is_one_number = len(values_k) == 1 and not np.ndim(t_rot)
    return values_k.item() if is_one_number else values_k
