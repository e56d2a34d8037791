"""`h2ocoll cite`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from h2ocoll.cli.options import SharedCommand, format_option

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request

_FORMATS = ("text", "bibtex")
_UNUSED = ("Temperatures", "Selection", "data_dir")


@click.command(cls=SharedCommand, hidden=_UNUSED)
@format_option(_FORMATS, "text")
@click.option("--electrons", is_flag=True, help="Also cite the formula for electron collisions.")
@click.option("--pumping", is_flag=True, help="Also cite the infrared pumping rates.")
def cite(request: Request, form: str | None, electrons: bool, pumping: bool) -> None:
    """Print what to cite, and a methods paragraph.

    Give it the options with which you made your rates.
    """
    from h2ocoll.formats.references import references
    from h2ocoll.notes.account import Notes

    request.ignore("what to cite does not depend on that", *_UNUSED)
    form = request.out.format(form, _FORMATS, "text")
    request.out.write([references(request.run.recipes, form, electrons, pumping)])
    request.out.note(Notes.of(request.run.recipe).on_inputs())
