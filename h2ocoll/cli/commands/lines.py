"""`h2ocoll lines`."""

from __future__ import annotations

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.formats import FORMATS


@click.command(cls=SharedCommand)
@format_option(["table", *FORMATS], "table")
def lines(request: cli.Request, form: str | None) -> None:
    """List lines, their rates and critical densities.

    Without a temperature option, the table and LaTeX are for 50 K.
    """
    views.line_list.report(request, request.out.format(form, FORMATS, "table"))
