"""The one place that decides which origin a set of options means."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from h2ocoll.audience import option
from h2ocoll.cross_sections.table import PARTNER_COLUMNS, CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins import thermal
from h2ocoll.origins.hdo import ModelHDO
from h2ocoll.origins.origin import Origin, within_range
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.origins.populations import OwnPopulations
from h2ocoll.origins.user_table import UserTable
from h2ocoll.origins.water import Water
from h2ocoll.schemes import T_ROT_WORDS
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.water.molecules import H2O, HDO, Molecule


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
            raise RequestError(
                "The HDO rates exist only for scheme direct, both directions averaged, and a "
                f"collider that is thermal at T_kin. Drop {' and '.join(names)}."
            )
        return ModelHDO(opr=thermal.PAPER_OPR if opr is None else opr)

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
    opr = thermal.PAPER_OPR if opr is None else opr
    t_rot = _checked_t_rot(scheme.default_t_rot if t_rot is None else t_rot, Water.range_k)
    has_file = isinstance(t_rot, str) and t_rot in thermal.BUNDLED_FILES
    if has_file and opr == thermal.PAPER_OPR and swaps == "include" and not scheme.needs_archive:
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
