"""`h2ocoll plot`."""

from __future__ import annotations

from pathlib import Path

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import PARTNER_ID, SharedCommand, choice, format_option
from h2ocoll.errors import RequestError
from h2ocoll.plots import CATALOGUE, DIRECTIONS, KINDS, SIZES

FORMATS = ("png", "pdf", "svg")
_HELP = """Draw a figure.

It goes to h2ocoll-KIND.png unless -o names a file. The default KIND is rates;
with --transition or --line, range; with --against, compare.

\b
""" + "\n".join(f"{name:<15}{shows}" for name, (_, shows) in CATALOGUE.items())


@click.command(cls=SharedCommand, help=_HELP)
@click.argument("kind", type=choice(*KINDS), required=False, metavar="[KIND]")
@format_option(FORMATS, "the ending of -o, else png")
@click.option(
    "--against",
    metavar="SCHEME|FILE",
    help="The other side of a compare plot.  [default: single-energy for water, else direct]",
)
@click.option("--partner-id", type=PARTNER_ID, metavar="1..7", help="The block of a LAMDA file.")
@click.option(
    "--no-title", is_flag=True, help="Leave the recipe to the caption. The file still records it."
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
    request: cli.Request,
    kind: str | None,
    form: str | None,
    against: str | None,
    partner_id: int | None,
    no_title: bool,
    size: str,
    direction: str,
) -> None:
    kind = kind or (
        "compare" if against else "range" if request.transitions or request.lines else "rates"
    )
    if against and kind != "compare":
        raise RequestError("--against belongs to `plot compare`. Drop it, or plot that.")
    if kind == "range" and "scheme" in request.given:
        other = "paper" if request.scheme == "direct" else request.scheme
        request.out.note(
            [
                f"plot range always draws direct and its range; --scheme picks only the other "
                f"curve, here {other}."
            ]
        )
    request.out.inputs += [Path(against)] if against else []
    form = request.out.format(form, FORMATS, "png")
    views.saving.save_figures(
        request,
        kind,
        form,
        against=against,
        partner_id=partner_id,
        title=not no_title,
        size=size,
        direction=direction,
    )
