"""What the commands do, in one call each. The options are the fields of `Recipe`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, TypedDict, Unpack

from numpy.typing import ArrayLike

from h2ocoll.checks.comparison import STRONG_ABOVE_CM3S, Agreement
from h2ocoll.checks.sides import load_sides
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.plots import KINDS, require_matplotlib
from h2ocoll.rates.rate_table import RateTable
from h2ocoll.recipe import Recipe, RotationalTemperature, caveats, merge_notes
from h2ocoll.run import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RecipeOptions(TypedDict, total=False):
    """The fields of `Recipe`, which documents them."""

    scheme: str
    source: str
    species: str
    transitions: Sequence[str]
    t_rot: RotationalTemperature | None
    opr: float | None
    collider_populations: Mapping[str, float] | None
    data_dir: str | PathLike[str] | None
    cross_sections: CrossSectionTable | None
    swaps: str


def compute_rates(temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]) -> RateTable:
    """Rates at these kinetic temperatures, with their caveats in ``notes``.

    Without any option, these are the published rates.
    """
    recipe = Recipe(**options)
    rates = recipe.rates(temperatures_k)
    return replace(rates, notes=tuple(caveats(recipe, rates.t_kin_k)))


def compare(
    first: str | PathLike[str],
    second: str | PathLike[str],
    temperatures_k: ArrayLike | None = None,
    *,
    partner_id: int | None = None,
    strong_above_cm3s: float = STRONG_ABOVE_CM3S,
    **options: Unpack[RecipeOptions],
) -> tuple[list[Agreement], list[str]]:
    """How two sides agree, and their notes. Each is a scheme, a rates file or a LAMDA file."""
    run = Run.of(Recipe(**options), temperatures_k)
    sides = load_sides(run, run.recipe, (fspath(first), fspath(second)), partner_id)
    return sides.agreements(run, strong_above_cm3s), sides.notes


def plot(
    kind: str,
    temperatures_k: ArrayLike | None = None,
    *,
    against: str | PathLike[str] | None = None,
    partner_id: int | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple["Figure", list[str]]:
    """A matplotlib figure of one of the kinds of `h2ocoll plot`, and its notes."""
    require_matplotlib()
    from h2ocoll.plots.order import Order

    run = Run.of(Recipe(**options), temperatures_k)
    order = Order(run, run.recipe, None if against is None else fspath(against), partner_id)
    return KINDS[kind].draw(order), merge_notes(order.notes)
