"""`h2ocoll validate`."""

from __future__ import annotations

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import SharedCommand, format_option

FORMATS = ("table", "json")


@click.command(cls=SharedCommand)
@format_option(FORMATS, "table")
def validate(request: cli.Request, form: str | None) -> None:
    """Hold the rates against outside evidence.

    That is 11 measured line widths, and the paper's eight RMS figures. It reports and does not
    judge: the exit code is 0 whatever it finds.
    """
    request.unused("the evidence has its own lines and temperatures", "grid", "selection")
    views.evidence.report(request, request.out.format(form, FORMATS, "table"))
