"""Rates as CSV or JSON."""

from h2ocoll.cli.request import Request
from h2ocoll.formats.rates_csv import rates_block
from h2ocoll.formats.records import csv_stream, json_stream

RANGE_NOTE = (
    "Low and high are the extrapolation range of --scheme direct, not a statistical error. "
    "Another scheme's rate may lie outside it."
)


def rate_notes(request: Request, uncertainty: bool) -> list[str]:
    """The caveats of a run of `rates`."""
    return request.caveats + [RANGE_NOTE] * (uncertainty and request.scheme != "direct")


def write_rates(request: Request, form: str, uncertainty: bool = False) -> None:
    """Compute and write a part of the grid at a time."""
    notes = rate_notes(request, uncertainty)
    blocks = (
        rates_block(recipe, recipe.rates(t), recipe.extrapolation_range(t) if uncertainty else {})
        for recipe, t in request.batches(show_progress=not request.out.is_terminal)
    )
    head = request.json_head(notes)
    request.out.write(csv_stream(blocks) if form == "csv" else json_stream(head, "rates", blocks))
    request.out.note(notes)
