"""The one place that decides which origin a set of options means."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins import thermal
from h2ocoll.origins.bundled import Bundled
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.populations import OwnPopulations
from h2ocoll.origins.user_table import UserTable
from h2ocoll.origins.water import within_database
from h2ocoll.schemes.scheme import Scheme


def choose_origin(
    scheme: Scheme,
    t_rot: Any,
    opr: float | None,
    populations: Mapping[str, float] | None,
    data_dir: str | PathLike[str] | None,
    table: CrossSectionTable | None,
    swaps: str,
) -> Origin:
    """The origin for these fields of a recipe, unless they contradict each other."""
    if opr is not None and not opr >= 0:
        raise RequestError(f"An ortho/para ratio of {opr:g} is impossible. Give 0 to inf.")
    if table is not None:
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
    water: dict[str, Any] = {"data_dir": data_dir, "scheme": scheme, "swaps": swaps}
    if populations is not None:
        if t_rot is not None:
            raise RequestError(
                f"{option('collider_populations')} replaces {option('t_rot')}. Drop one."
            )
        return OwnPopulations(populations=populations, opr=opr, **water)

    water["opr"] = thermal.PAPER_OPR if opr is None else opr
    t_rot = scheme.default_t_rot if t_rot is None else t_rot
    if not isinstance(t_rot, str):
        t_rot_k = within_database(t_rot, "T_rot")
        if np.ndim(t_rot):
            return thermal.ProfileCollider(t_rot=t_rot_k, **water)
        return thermal.FixedCollider(t_rot=t_rot_k.item(), **water)
    if t_rot == "kinetic":
        return thermal.KineticCollider(t_rot=t_rot, **water)
    if t_rot != "tied":
        raise RequestError(f"Unknown T_rot {t_rot!r}. Give tied, kinetic or a number.")
    is_bundled = (
        water["opr"] == thermal.PAPER_OPR and swaps == "include" and not scheme.needs_archive
    )
    return Bundled(**water) if is_bundled else thermal.TiedCollider(**water)
