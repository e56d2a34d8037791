"""`h2ocoll plot`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from h2ocoll.cli.options import PARTNER_ID, SharedCommand, choice, format_option
from h2ocoll.common.errors import RequestError
from h2ocoll.common.loading import require_matplotlib
from h2ocoll.plots import CATALOGUE, DIRECTIONS, KINDS, SIZES

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request

_FORMATS = ("png", "pdf", "svg")
_HELP = """Draw a figure.

It goes to h2ocoll-KIND.png unless -o names a file. The default KIND is rates;
with --transition or --line, range; with --against, compare.

\b
""" + "\n".join(f"{name:<15}{entry.shows}" for name, entry in CATALOGUE.items())


@click.command(cls=SharedCommand, help=_HELP)
@click.argument("kind", type=choice(*KINDS), required=False, metavar="[KIND]")
@format_option(_FORMATS, "the ending of -o, else png")
@click.option(
    "--against",
    metavar="SCHEME|FILE",
    help="The other side of a compare plot.  [default: single-energy for water, else direct]",
)
@click.option(
    "--partner-id",
    type=PARTNER_ID,
    metavar="1..7",
    help="Which partner of a LAMDA file to compare.",
)
@click.option(
    "--no-title",
    is_flag=True,
    help="Leave the title to your caption. The file's metadata still have it.",
)
@click.option(
    "--size",
    type=choice(*SIZES),
    default="page",
    show_default=True,
    help="A journal's page (up to 180 mm wide), or one column of it (88 mm).",
)
@click.option(
    "--direction",
    type=choice(*DIRECTIONS),
    default="both",
    show_default=True,
    help="For plot rates: quenching shows the downward rates alone, and excitation the upward.",
)
def plot(
    request: Request, kind: str | None, form: str | None, no_title: bool, **options: Any
) -> None:
    """Draw one figure for each T_rot, or one of them all."""
    out, against = request.out, options["against"]
    kind = kind or _usual_kind(request)
    if against and kind != "compare":
        raise RequestError("--against belongs to `plot compare`. Drop it, or plot that.")
    if against:
        from h2ocoll.checks.sides import open_sides

        out.inputs.append(Path(against))
        (options["against"],) = open_sides(against)
        request.adopt_molecule([options["against"]])
    run = request.run
    if kind == "range" and "scheme" in request.given:
        out.note(["plot range always draws direct; --scheme picks only the other curve."])
    require_matplotlib()
    from h2ocoll.notes.account import Notes
    from h2ocoll.plots.request import FigureRequest
    from h2ocoll.plots.style import render

    form, figure_kind = out.format(form, _FORMATS, "png"), KINDS[kind]
    path = out.path or Path(f"h2ocoll-{kind}.{form}")
    if path.suffix and path.suffix.lower() != f".{form}":
        raise RequestError(f"{path} would hold {form.upper()}. End its name in .png, .pdf or .svg.")
    request.ignore(f"plot {kind} has no use for that", *figure_kind.unused)
    recipes = {path: run.recipe}
    if not figure_kind.spans_t_rot:
        recipes = {run.name_for(path, recipe): recipe for recipe in run.recipes}
    if out.target == "-" and (len(recipes) > 1 or out.is_terminal):
        raise RequestError("Standard output takes one figure, and no terminal. Give -o a name.")
    figures = {
        name: FigureRequest(run, x, title=not no_title, **options) for name, x in recipes.items()
    }
    contents = {name: render(figure_kind.draw(each), form) for name, each in figures.items()}
    out.save(contents, sum((each.notes for each in figures.values()), Notes()).brief())


def _usual_kind(request: Request) -> str:
    if "against" in request.given:
        return "compare"
    return "range" if {"transitions", "lines"} & set(request.given) else "rates"
