"""The one place that decides which origin a set of options means."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins import thermal
from h2ocoll.origins.origin import Origin, within_range
from h2ocoll.origins.populations import OwnPopulations
from h2ocoll.origins.user_table import UserTable
from h2ocoll.origins.water import Water
from h2ocoll.schemes import T_ROT_WORDS
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.water.molecules import H2O, Molecule


def choose_origin(
    *,
    molecule: Molecule,
    scheme: Scheme,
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
        if molecule is not H2O:
            raise RequestError(
                f"{option('molecule')} and {option('cross_sections')} both name the target. "
                "Drop one."
            )
        if any(x is not None for x in (t_rot, opr, populations)):
            raise RequestError(
                f"{option('collider_populations')}, {option('t_rot')} and {option('opr')} describe "
                "colliding water, and your cross sections are already averaged. Drop them, or "
                f"{option('cross_sections')}."
            )
        if swaps == "exclude":
            raise RequestError(
                "Swaps can be found only in the water archive, which resolves the collider's "
                f"levels. Drop {option('swaps')}, or {option('cross_sections')}."
            )
        return UserTable(table)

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


def _checked_t_rot(t_rot: Any, range_k: tuple[float, float]) -> Any:
    if isinstance(t_rot, str) and t_rot not in T_ROT_WORDS:
        raise RequestError(f"Unknown T_rot {t_rot!r}. Give {', '.join(T_ROT_WORDS)} or a number.")
    if isinstance(t_rot, str | thermal.Profile):
        return t_rot
    values_k = within_range(t_rot, "T_rot", range_k)
    is_one_number = len(values_k) == 1 and not np.ndim(t_rot)
    return values_k.item() if is_one_number else values_k
