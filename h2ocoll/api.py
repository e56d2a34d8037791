"""What the commands do, in one call each. The options are the fields of `Recipe`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, TypedDict, Unpack

from numpy.typing import ArrayLike

from h2ocoll.checks.comparison import STRONG_ABOVE_CM3S, Agreement
from h2ocoll.checks.sides import load_sides
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.extras import require_matplotlib
from h2ocoll.formats.references import references
from h2ocoll.line_table import LineTable, line_notes, line_table
from h2ocoll.matrix import RateMatrix, build_matrix
from h2ocoll.plots import KINDS
from h2ocoll.rates.rate_table import RateTable
from h2ocoll.recipe import (
    Recipe,
    RotationalTemperature,
    caveats,
    merge_notes,
    takes_recipe_or_options,
)
from h2ocoll.run import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RecipeOptions(TypedDict, total=False):
    """The fields of `Recipe`, which documents them."""

    scheme: str
    source: str
    species: str
    transitions: Sequence[str]
    lines: Sequence[str | float]
    levels: Sequence[str]
    t_rot: RotationalTemperature | None
    opr: float | None
    collider_populations: Mapping[str, float] | None
    data_dir: str | PathLike[str] | None
    cross_sections: CrossSectionTable | None
    swaps: str
    preset: str | None
    molecule: str


@takes_recipe_or_options
def compute_rates(temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]) -> RateTable:
    """Rates at these kinetic temperatures, with their caveats in ``notes``.

    Without any option, these are the published rates.
    """
    recipe = Recipe(**options)
    rates = recipe.rates(temperatures_k)
    return replace(rates, notes=tuple(caveats(recipe, rates.t_kin_k)))


@takes_recipe_or_options
def compute_lines(temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]) -> LineTable:
    """Water's radiative lines, with their rates and critical densities."""
    recipe = Recipe(**options)
    table = line_table(recipe, temperatures_k)
    return replace(table, notes=tuple(line_notes(recipe, table.t_kin_k)))


@takes_recipe_or_options
def rate_matrix(temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]) -> RateMatrix:
    """k[t, i, j] from level i to level j, for the one `species` that the options must name."""
    return build_matrix(Recipe(**options), temperatures_k)


@takes_recipe_or_options
def cite(form: str = "text", *, electrons: bool = False, **options: Unpack[RecipeOptions]) -> str:
    """What these options oblige a user to cite, as ``text`` or ``bibtex``."""
    return references([Recipe(**options)], form, electrons)


@takes_recipe_or_options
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


@takes_recipe_or_options
def plot(
    kind: str,
    temperatures_k: ArrayLike | None = None,
    *,
    against: str | PathLike[str] | None = None,
    partner_id: int | None = None,
    title: bool = True,
    size: str = "page",
    direction: str = "both",
    **options: Unpack[RecipeOptions],
) -> tuple["Figure", list[str]]:
    """A matplotlib figure of one of the kinds of `h2ocoll plot`, and its notes."""
    require_matplotlib()
    from h2ocoll.plots.order import Order

    run = Run.of(Recipe(**options), temperatures_k)
    order = Order(
        run,
        run.recipe,
        None if against is None else fspath(against),
        partner_id,
        title,
        size,
        direction,
    )
    return KINDS[kind].draw(order), merge_notes(order.notes)
