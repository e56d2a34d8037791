"""Which data each kind of figure gets, and where it is saved."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from h2ocoll.arrays import Floats
from h2ocoll.checks.caveats import caveats, input_notes
from h2ocoll.cli.output import write_stdout
from h2ocoll.cli.plot import FORMATS
from h2ocoll.cli.request import Request
from h2ocoll.cli.sides import load_sides
from h2ocoll.errors import RequestError
from h2ocoll.plots import integrands, scatter, style, temperature
from h2ocoll.rates.grids import logarithmic_grid
from h2ocoll.recipe import WATER_RANGE_K, Recipe

_CURVE_POINTS = 300
_MAP_POINTS = 32
_USUAL_K = {"sources": [300.0], "integrands": [20.0, 200.0, 800.0], "compare": [200.0, 800.0]}
# The 557 and 1670 GHz lines.
_USUAL_TRANSITIONS = ("1_1_0-1_0_1", "2_1_2-1_0_1")


def write_figures(
    request: Request, kind: str, form: str | None, against: str | None, partner_id: int | None
) -> None:
    """One figure for each T_rot, or one map of them all."""
    out = request.out
    form = out.format(form, FORMATS, "png")
    path = out.path or Path(f"h2ocoll-{kind}.{form}")
    if path.suffix and path.suffix.lower() != f".{form}":
        raise RequestError(f"{path} would hold {form.upper()}. End its name in .png, .pdf or .svg.")
    if against and kind != "compare":
        raise RequestError("--against belongs to `plot compare`. Drop it, or plot that.")
    several = len(request.recipes) > 1 and kind != "map"
    if out.target == "-" and (several or out.is_terminal):
        raise RequestError("Standard output takes one figure, and no terminal. Give -o a name.")

    notes = input_notes(request.recipes[0])
    files: list[tuple[Path, Iterable[bytes]]] = []
    with style.publication():
        for recipe in request.recipes if several else request.recipes[:1]:
            if kind == "compare":
                figure = _comparison(request, recipe, against, partner_id, notes)
            else:
                figure = _figure(request, recipe, kind, notes)
            name = request.name_for(path, recipe) if several else path
            files.append((name, [style.render(figure, form)]))
    if out.target == "-":
        write_stdout(files[0][1])
    else:
        out.write_files(files)
        out.say(f"Wrote {', '.join(str(name) for name, _ in files)}.")
    out.note(notes)


def _figure(request: Request, recipe: Recipe, kind: str, notes: list[str]) -> Figure:
    if kind == "reversibility":
        return scatter.raw_reversibility(recipe, _panel_temperatures(request, "sources")[0])
    if kind == "integrands":
        return integrands.integrands(recipe, _panel_temperatures(request, kind))
    if kind == "sources":
        t_kin_k = _panel_temperatures(request, kind)
        figure = scatter.sources(recipe, t_kin_k)
    elif kind == "map":
        t_kin_k = _smooth_grid(request, _MAP_POINTS)
        figure = temperature.rate_map(_few(recipe), _rotational_grid(request), t_kin_k)
    else:
        t_kin_k = _smooth_grid(request, _CURVE_POINTS)
        recipe = _few(recipe) if kind == "range" else recipe
        figure = (temperature.ranges if kind == "range" else temperature.curves)(recipe, t_kin_k)
    notes += caveats(recipe, t_kin_k)
    return figure


def _comparison(
    request: Request, recipe: Recipe, against: str | None, partner_id: int | None, notes: list[str]
) -> Figure:
    names = (recipe.scheme, against or ("single-energy" if recipe.is_water else "direct"))
    a, b = load_sides(request, recipe, names, partner_id, np.array(_USUAL_K["compare"]))
    if request.lists_temperatures:
        _panel_temperatures(request, "compare")
    notes += [*a.rates.notes, *b.rates.notes]
    return scatter.comparison(a.rates, b.rates, (a.name, b.name), a.description)


def _panel_temperatures(request: Request, kind: str) -> Floats:
    """The temperatures of a figure that gives each its own panel."""
    if not request.has_grid:
        return np.array(_USUAL_K[kind])
    if len(request.grid) > style.MAX_PANELS:
        raise RequestError(
            f"This figure has a panel for each temperature, and room for {style.MAX_PANELS}. "
            "List them, as in -T 200,800."
        )
    return request.grid


def _smooth_grid(request: Request, count: int) -> Floats:
    grid = request.grid
    if len(grid) < 2:
        raise RequestError("This figure runs along T. Give a range with --tmin and --tmax.")
    return grid if request.lists_temperatures else logarithmic_grid(grid[0], grid[-1], count)


def _rotational_grid(request: Request) -> Floats:
    if not request.trot:
        return logarithmic_grid(*WATER_RANGE_K, _MAP_POINTS)
    if len(request.recipes) < 2:
        raise RequestError("A map runs along T_rot. Give --trot several numbers, or drop it.")
    return np.unique(request.trot)


def _few(recipe: Recipe) -> Recipe:
    """The recipe, narrowed to a usual choice if the user named no transition."""
    if recipe.transitions:
        return recipe
    own = [f"{upper}-{lower}" for _, upper, lower in recipe.selection.keys]
    usual = [name for name in _USUAL_TRANSITIONS if name in own]
    return replace(recipe, transitions=usual or own[:2])
