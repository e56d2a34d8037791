"""The options of a recipe as keywords, in a form that editors and type checkers can read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any, Protocol, SupportsFloat, TypedDict

from h2ocoll.common.arrays import Floats
from h2ocoll.cross_sections.table import CrossSectionTable

#: ``tied``, ``kinetic``, kelvins, or kelvins for each kinetic temperature.
RotationalTemperature = str | float | Sequence[float] | Floats


class _HasItems(Protocol):
    """A mapping, or a pandas Series."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class RecipeOptions(TypedDict, total=False):
    """The type of the options that `Recipe` describes, for a dict that you pass on with ``**``."""

    preset: str | None
    molecule: str
    species: str
    transitions: str | Iterable[str] | None
    lines: str | SupportsFloat | Iterable[str | SupportsFloat] | None
    levels: str | Iterable[str] | None
    scheme: str
    source: str
    t_rot: str | SupportsFloat | Iterable[SupportsFloat] | None
    opr: SupportsFloat | None
    collider_populations: _HasItems | str | PathLike[str] | None
    swaps: str
    data_dir: str | PathLike[str] | None
    cross_sections: CrossSectionTable | str | PathLike[str] | None
