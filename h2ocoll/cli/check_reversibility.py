"""`h2ocoll check-reversibility`."""

from pathlib import Path
from typing import Any

import click

from h2ocoll.cli.options import FILE, choice, shared_options

FORMATS = ("table", "json")


@click.command("check-reversibility")
@click.argument("rates_file", type=FILE, required=False)
@shared_options
@click.option("--format", "form", type=choice(*FORMATS), help="[default: table]")
@click.option(
    "--tolerance",
    type=float,
    metavar="X",
    help="The largest relative error that passes.  [default: 1e-10, or what a file's digits allow]",
)
def check_reversibility(
    rates_file: Path | None, form: str | None, tolerance: float | None, **options: Any
) -> None:
    """Check that rates obey detailed balance; exit 1 if not.

    It checks the rates that these options give, or those in RATES_FILE (CSV). Apart from that, and
    for information only, it shows how far the raw cross sections are from reversible.
    """
    from h2ocoll.cli.request import Request
    from h2ocoll.cli.views.reversibility import report

    request = Request(**options)
    if not report(request, rates_file, tolerance, request.out.format(form, FORMATS, "table")):
        raise click.exceptions.Exit(1)
