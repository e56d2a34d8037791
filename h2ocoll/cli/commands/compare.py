"""`h2ocoll compare`."""

from __future__ import annotations

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import PARTNER_ID, SharedCommand, format_option
from h2ocoll.presets import PRESETS
from h2ocoll.schemes import SCHEMES

FORMATS = ("table", "csv", "json", "tsv")


@click.command(cls=SharedCommand)
@click.argument("first", required=False)
@click.argument("second", required=False)
@format_option(FORMATS, "table")
@click.option(
    "--partner-id",
    type=PARTNER_ID,
    metavar="1..7",
    help="A LAMDA file's block.  [default: its first]",
)
@click.option(
    "--strong-above",
    type=float,
    metavar="RATE",
    help="FIRST's rate above which a transition is strong.  [default: 2e-10 cm^3/s]",
)
def compare(
    request: cli.Request,
    first: str | None,
    second: str | None,
    form: str | None,
    partner_id: int | None,
    strong_above: float | None,
) -> None:
    """Compare two sets of rates, as FIRST / SECOND.

    Each is a scheme's name, the preset coma, a rates file or a LAMDA file. One argument is compared
    with the rates that your options give. With none, those are compared with direct, or else with
    paper. A file sets the temperatures; options can narrow them.
    """
    if first is None or second is None:
        own = request.run.recipe.scheme
        if request.preset and "scheme" not in request.given:
            own = request.preset
        usual = "paper" if own in ("direct", *PRESETS) else "direct"
        first, second = own, first or usual
    elif request.scheme not in (first, second):
        request.unused("the two sides are named", "scheme")
    if not {first, second} & {*SCHEMES, *PRESETS}:
        request.unused("both sides are files", "source", "opr", "collider_populations", "data")
    form = request.out.format(form, FORMATS, "table")
    views.agreement.report(request, (first, second), partner_id, strong_above, form)
