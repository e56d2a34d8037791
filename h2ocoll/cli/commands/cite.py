"""`h2ocoll cite`."""

from __future__ import annotations

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import SharedCommand, format_option

FORMATS = ("text", "bibtex")


@click.command(cls=SharedCommand)
@format_option(FORMATS, "text")
@click.option("--electrons", is_flag=True, help="Also cite the formula for electron collisions.")
def cite(request: cli.Request, form: str | None, electrons: bool) -> None:
    """Print what to cite, and a methods sentence."""
    request.unused("what to cite does not depend on that", "grid", "selection", "data")
    views.saving.save_references(request, request.out.format(form, FORMATS, "text"), electrons)
