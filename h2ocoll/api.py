"""The shortest way from temperatures to rates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import TypedDict, Unpack

from numpy.typing import ArrayLike

from h2ocoll.checks.caveats import caveats
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.table import RateTable
from h2ocoll.recipe import Recipe


class RecipeOptions(TypedDict, total=False):
    """The fields of `Recipe`, which documents them."""

    scheme: str
    source: str
    species: str
    transitions: Sequence[str]
    t_rot: str | float | None
    opr: float | None
    collider_populations: Mapping[str, float] | None
    data_dir: str | PathLike[str] | None
    cross_sections: CrossSectionTable | None


def compute_rates(temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]) -> RateTable:
    """Rates at these kinetic temperatures, with their caveats in ``notes``.

    The options are the fields of `Recipe`. Without any, these are the published rates.
    """
    recipe = Recipe(**options)
    rates = recipe.rates(temperatures_k)
    return replace(rates, notes=tuple(caveats(recipe, rates.t_kin_k)))
