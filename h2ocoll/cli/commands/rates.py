"""`h2ocoll rates`."""

from __future__ import annotations

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.formats import FORMATS


@click.command(cls=SharedCommand)
@format_option(["table", *FORMATS], "table on a terminal, else csv")
@click.option(
    "--uncertainty",
    is_flag=True,
    help="Add the extrapolated share and the extrapolation range (no statistical error).",
)
def rates(request: cli.Request, form: str | None, uncertainty: bool) -> None:
    """Print rates in both directions, in cm^3/s."""
    usual = "table" if request.out.is_terminal else "csv"
    views.rate_tables.report(
        request, request.out.format(form, ["table", *FORMATS], usual), uncertainty
    )
