"""`h2ocoll data`."""

from pathlib import Path

import click

from h2ocoll.cli import views
from h2ocoll.cli.options import NotingCommand, choice, data_option, quiet_option


@click.group()
def data() -> None:
    """Fetch or inspect the authors' archive.

    Its state-resolved cross sections are needed for any collider but the paper's, for excluding
    swaps, and for the molrates schemes.
    """


@data.command(cls=NotingCommand)
@click.option(
    "--from",
    "source",
    metavar="DIR|URL",
    help="A clone or mirror of MOLRATES.  [default: the authors' repository on GitHub]",
)
@quiet_option
def fetch(source: str | None, quiet: bool) -> None:
    """Download the archive (12 MB) into the cache, and verify it."""
    views.archive_status.fetch(source, quiet)


@data.command(cls=NotingCommand)
@data_option
@click.option("--format", "form", type=choice("table", "json"), default="table", show_default=True)
def status(data: Path | None, form: str) -> None:
    """Verify each file of the archive; exit 1 unless all are sound."""
    views.archive_status.status(data, form)
