"""`h2ocoll diagnose`."""

from __future__ import annotations

from math import inf

import click

from h2ocoll import cli, formats
from h2ocoll.cli import views
from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.errors import RequestError

# Its records are too wide for a page.
FORMATS = [name for name in formats.FORMATS if name != "latex"]


@click.command(cls=SharedCommand)
@format_option(["table", *FORMATS], "table")
@click.option("--details", is_flag=True, help="In the table, list each rate, not a summary.")
@click.option(
    "--max-deviation",
    type=float,
    metavar="X",
    help="Exit 1 if a selected paper rate differs from direct by more than this factor.",
)
def diagnose(
    request: cli.Request, form: str | None, details: bool, max_deviation: float | None
) -> None:
    """Show how far each rate can be trusted.

    The table is a summary, unless --transition or --details asks for each rate. CSV and JSON hold
    the fit coefficients, the shares of the integral and the ratios of each rate.
    """
    if max_deviation is not None and not 1 <= max_deviation < inf:
        raise RequestError("--max-deviation is a factor of 1 or more: 1.2 allows 20%.")
    if max_deviation is not None and request.run.recipe.scheme != "paper":
        raise RequestError(
            "--max-deviation tests the paper scheme against direct. Drop --scheme and --preset."
        )
    form = request.out.format(form, FORMATS, "table")
    if form != "table":
        request.unused("records hold every rate anyway", "details")
    worst = views.diagnosis.report(request, form, details or request.run.recipe.names_transitions)
    if max_deviation is not None and worst.factor > max_deviation:
        request.out.say(
            f"FAIL: paper/direct is {worst.ratio:.4g} for {worst.transition} at "
            f"{worst.t_kin_k:g} K, beyond a factor of {max_deviation:g}. "
            "Use --scheme direct, or a narrower range of temperatures."
        )
        raise click.exceptions.Exit(1)
