"""What the commands do, in one call each. The options are the fields of `Recipe`."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, Unpack, overload

from numpy.typing import ArrayLike

from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.checks.comparison import Agreement
from h2ocoll.checks.rates_files import recipe_for_files
from h2ocoll.checks.sides import load_sides, open_sides
from h2ocoll.common.choices import STRONG_ABOVE_CM3S
from h2ocoll.common.loading import require_matplotlib
from h2ocoll.formats.references import references
from h2ocoll.notes.account import caveats
from h2ocoll.observed_rates import LineTable, RateMatrix, build_matrix, line_notes, line_table
from h2ocoll.options import RecipeOptions
from h2ocoll.plots import KINDS
from h2ocoll.rates.rate_table import RateTable
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Side = str | PathLike[str]


class _CiteOptions(RecipeOptions, total=False):
    electrons: bool
    pumping: bool


class _CompareOptions(RecipeOptions, total=False):
    partner_id: int | None
    strong_above_cm3s: float


class _PlotOptions(RecipeOptions, total=False):
    against: _Side | None
    partner_id: int | None
    title: bool | str
    size: str
    direction: str


@overload
def compute_rates(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> RateTable: ...
@overload
def compute_rates(
    recipe: Recipe, /, temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]
) -> RateTable: ...
@recipe_in_any_place
def compute_rates(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> RateTable:
    """Rate coefficients in both directions. Without options, they are the published ones.

    Parameters
    ----------
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    RateTable
        The rates in cm^3/s, with their caveats in ``notes``.

    Examples
    --------
    >>> import h2ocoll
    >>> rates = h2ocoll.compute_rates([20, 50])
    >>> rates.k_down_cm3s.shape
    (441, 2)
    >>> print(f"{rates.rate('1_1_0', '1_0_1')[1]:.2e}")
    6.90e-10
    """
    recipe = chosen_recipe(recipe, options)
    rates = recipe.rates(temperatures_k)
    return replace(rates, notes=tuple(caveats(recipe, rates.t_kin_k)))


@overload
def compute_lines(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> LineTable: ...
@overload
def compute_lines(
    recipe: Recipe, /, temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]
) -> LineTable: ...
@recipe_in_any_place
def compute_lines(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> LineTable:
    """The radiative lines of a molecule, with their rates and critical densities.

    Parameters
    ----------
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    LineTable
        The selected lines, by rising upper energy.

    Examples
    --------
    >>> import h2ocoll
    >>> lines = h2ocoll.compute_lines(50, lines="550-760")
    >>> lines.frequency_ghz.round(1).tolist()
    [556.9, 752.0, 620.7]
    """
    recipe = chosen_recipe(recipe, options)
    table = line_table(recipe, temperatures_k)
    return replace(table, notes=tuple(line_notes(recipe, table.t_kin_k).full()))


@overload
def rate_matrix(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> RateMatrix: ...
@overload
def rate_matrix(
    recipe: Recipe, /, temperatures_k: ArrayLike, **options: Unpack[RecipeOptions]
) -> RateMatrix: ...
@recipe_in_any_place
def rate_matrix(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> RateMatrix:
    """The rates of one species as a matrix, for your own statistical equilibrium.

    Parameters
    ----------
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it. Unless the
        molecule is HDO, they must name one ``species``.

    Returns
    -------
    RateMatrix
        The levels of the LAMDA file, and the rates among them in cm^3/s.

    Examples
    --------
    >>> import h2ocoll
    >>> matrix = h2ocoll.rate_matrix([20, 50], species="ortho", preset="coma")
    >>> matrix.labels[:2], matrix.k_cm3s.shape
    (['1_0_1', '1_1_0'], (2, 21, 21))
    """
    return build_matrix(chosen_recipe(recipe, options), temperatures_k)


@overload
def cite(
    form: str = "text", recipe: Recipe | None = None, **options: Unpack[_CiteOptions]
) -> str: ...
@overload
def cite(recipe: Recipe, /, form: str = "text", **options: Unpack[_CiteOptions]) -> str: ...
@recipe_in_any_place
def cite(
    form: str = "text",
    recipe: Recipe | None = None,
    *,
    electrons: bool = False,
    pumping: bool = False,
    **options: Unpack[RecipeOptions],
) -> str:
    """What to cite for a choice of rates, and a paragraph for a methods section.

    Parameters
    ----------
    form : str
        ``text`` or ``bibtex``.
    electrons : bool
        Whether you also use h2ocoll's electron collisions.
    pumping : bool
        Whether you also use its file of infrared pumping rates.
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    str
        The references and the paragraph.

    Examples
    --------
    >>> import h2ocoll
    >>> "A&A 678, A51" in h2ocoll.cite(preset="coma")
    True
    """
    return references([chosen_recipe(recipe, options)], form, electrons, pumping)


@overload
def compare(
    first: _Side,
    second: _Side,
    temperatures_k: ArrayLike | None = None,
    recipe: Recipe | None = None,
    **options: Unpack[_CompareOptions],
) -> tuple[list[Agreement], list[str]]: ...
@overload
def compare(
    first: _Side,
    second: _Side,
    recipe: Recipe,
    /,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_CompareOptions],
) -> tuple[list[Agreement], list[str]]: ...
@overload
def compare(
    first: _Side,
    recipe: Recipe,
    /,
    second: _Side,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_CompareOptions],
) -> tuple[list[Agreement], list[str]]: ...
@overload
def compare(
    recipe: Recipe,
    /,
    first: _Side,
    second: _Side,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_CompareOptions],
) -> tuple[list[Agreement], list[str]]: ...
@recipe_in_any_place
def compare(
    first: str | PathLike[str],
    second: str | PathLike[str],
    temperatures_k: ArrayLike | None = None,
    recipe: Recipe | None = None,
    *,
    partner_id: int | None = None,
    strong_above_cm3s: float = STRONG_ABOVE_CM3S,
    **options: Unpack[RecipeOptions],
) -> tuple[list[Agreement], list[str]]:
    """How two sets of downward rates agree.

    Parameters
    ----------
    first, second : str or path
        Each is a scheme's name, ``coma``, a rates file or a LAMDA file.
    temperatures_k : float, array or None
        The kinetic temperatures in K. The default is a file's own, or else the usual grid.
    partner_id : int or None
        Which partner of a LAMDA file to take. The default is its first.
    strong_above_cm3s : float
        A transition counts as strong where the first rate exceeds this, in cm^3/s.
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    agreements : list of Agreement
        One for each temperature, species and strength, and then those for all temperatures.
    notes : list of str
        The caveats of both sides.

    Examples
    --------
    >>> import h2ocoll
    >>> (agreement,), notes = h2ocoll.compare("coma", "paper", 50, lines=557)
    >>> round(agreement.worst_ratio, 2)
    0.13
    """
    one, other = open_sides(fspath(first), fspath(second))
    run = Run.of(recipe_for_files([one, other], recipe, options), temperatures_k)
    sides = load_sides(run, run.recipe, one, other, partner_id)
    return sides.agreements(run, strong_above_cm3s), sides.notes.full()


@overload
def plot(
    kind: str,
    temperatures_k: ArrayLike | None = None,
    recipe: Recipe | None = None,
    **options: Unpack[_PlotOptions],
) -> tuple[Figure, list[str]]: ...
@overload
def plot(
    kind: str,
    recipe: Recipe,
    /,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_PlotOptions],
) -> tuple[Figure, list[str]]: ...
@overload
def plot(
    recipe: Recipe,
    /,
    kind: str,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_PlotOptions],
) -> tuple[Figure, list[str]]: ...
@recipe_in_any_place
def plot(
    kind: str,
    temperatures_k: ArrayLike | None = None,
    recipe: Recipe | None = None,
    *,
    against: str | PathLike[str] | None = None,
    partner_id: int | None = None,
    title: bool | str = True,
    size: str = "page",
    direction: str = "both",
    **options: Unpack[RecipeOptions],
) -> tuple[Figure, list[str]]:
    """Draw one of the figures of ``h2ocoll plot``. It needs matplotlib.

    Parameters
    ----------
    kind : str
        ``rates``, ``range``, ``compare``, ``widths``, ``map``, ``reversibility``, ``sources``
        or ``integrands``.
    temperatures_k : float, array or None
        The kinetic temperatures in K. Each kind has a default.
    against : str, path or None
        For ``compare``: the other side, as in `compare`.
    partner_id : int or None
        Which partner to take, if that side is a LAMDA file.
    title : bool or str
        Whether the options stand above the figure, or your own title. The label of h2ocoll's own
        estimates is added to that.
    size : str
        ``page`` (up to 180 mm wide) or ``column`` (88 mm).
    direction : str
        For ``rates``: ``both``, ``quenching`` (downward) or ``excitation`` (upward).
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure, ready for ``savefig``.
    notes : list of str
        The caveats of what it shows.

    Examples
    --------
    >>> import h2ocoll
    >>> figure, notes = h2ocoll.plot("rates", [20, 50, 150], lines=557, direction="quenching")
    >>> len(figure.axes)
    1
    """
    require_matplotlib()
    from h2ocoll.plots.request import FigureRequest

    other_sides = [] if against is None else open_sides(fspath(against))
    run = Run.of(recipe_for_files(other_sides, recipe, options), temperatures_k)
    order = FigureRequest(
        run, run.recipe, next(iter(other_sides), None), partner_id, title, size, direction
    )
    given = {"against": against, "partner_id": partner_id, "direction": direction != "both"}
    for name in KINDS[kind].unused:
        if given.get(name):
            order.notes.remarks.append(f"Ignored `{name}`: plot {kind} has no use for that.")
    return KINDS[kind].draw(order), order.notes.full()
