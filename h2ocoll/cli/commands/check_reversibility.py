"""`h2ocoll check-reversibility`."""

from __future__ import annotations

from pathlib import Path

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import FILE, SharedCommand, format_option

FORMATS = ("table", "json")


@click.command("check-reversibility", cls=SharedCommand)
@click.argument("rates_file", type=FILE, required=False)
@format_option(FORMATS, "table")
@click.option(
    "--tolerance",
    type=float,
    metavar="X",
    help="The largest relative error that passes.  [default: 1e-10, or what a file's digits allow]",
)
def check_reversibility(
    request: cli.Request, rates_file: Path | None, form: str | None, tolerance: float | None
) -> None:
    """Check that rates obey detailed balance.

    It exits 1 if they do not. It checks the rates that these options give, or those in RATES_FILE.
    For information only, it also shows how far the raw cross sections are from reversible.
    """
    form = request.out.format(form, FORMATS, "table")
    if not views.balance.report(request, rates_file, tolerance, form):
        raise click.exceptions.Exit(1)
