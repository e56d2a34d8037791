"""`h2ocoll import-mqct`."""

from pathlib import Path

import click

from h2ocoll.cli import views
from h2ocoll.cli.options import NotingCommand, output_option, quiet_option


@click.command("import-mqct", cls=NotingCommand)
@click.argument(
    "folders",
    metavar="DIR...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
@output_option
@quiet_option
def import_mqct(folders: tuple[Path, ...], output: str | None, quiet: bool) -> None:
    """Turn MQCT runs into one cross-section file.

    It searches each DIR and its subfolders for CROSS_SECTIONS.out, with USER_INPUT_CHECK.out
    beside it. Give the result to --cross-sections.
    """
    views.campaign_import.report(folders, output, quiet)
