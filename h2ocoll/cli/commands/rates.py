"""`h2ocoll rates`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from h2ocoll.cli.options import SharedCommand, format_option, label_option
from h2ocoll.cli.screen import MOST_ROWS, Column, Screen
from h2ocoll.formats import FORMATS

if TYPE_CHECKING:
    from h2ocoll import RateTable
    from h2ocoll.cli.request import Request
    from h2ocoll.common.arrays import Columns

_RATE_WIDTH = 11


@click.command(cls=SharedCommand)
@format_option(["table", *FORMATS], "table on a terminal, else csv")
@click.option(
    "--uncertainty",
    is_flag=True,
    help="Add how much of each rate is extrapolated, and the range that this leaves open.",
)
@label_option
def rates(request: Request, form: str | None, uncertainty: bool, label: str | None) -> None:
    """Print rates in both directions, in cm^3/s."""
    usual = "table" if request.out.is_terminal else "csv"
    write_rates(request, request.out.format(form, ["table", *FORMATS], usual), uncertainty, label)


def write_rates(request: Request, form: str, uncertainty: bool, label: str | None = None) -> None:
    """Write the rates in this format, and then their notes."""
    from h2ocoll.formats.records import rates_report

    run = request.run_for(form)
    notes = run.notes(uncertainty)
    brief = notes.brief(with_quote=form != "table")  # A table says that below its rows.
    if form == "table":
        _show(request, uncertainty)
    else:
        request.out.write(FORMATS[form](rates_report(run, uncertainty, notes, label)))
    request.out.note(brief)


def _show(request: Request, uncertainty: bool) -> None:
    """A few transitions get a row for each temperature. Many get a column for some of them."""
    from h2ocoll import wording

    screen, run = Screen(request.out), request.run
    selection = run.recipe.selection
    is_long = uncertainty or len(selection) == 1 or len(selection) * len(run.grid) <= MOST_ROWS
    if is_long:
        shown = run.some_temperatures(max(3, MOST_ROWS // len(selection)))
    else:
        longest = max(len(name) for key in selection.keys for name in key.levels)
        names_width = min(2 * longest + 4, screen.width // 2)
        shown = run.some_temperatures((screen.width - names_width) // _RATE_WIDTH)

    ranges: Columns = {}
    for recipe in run.recipes:
        screen.heading(f"{wording.title(recipe.facts)}, in cm^3/s")
        if is_long:
            ranges = recipe.uncertainty(shown) if uncertainty else {}
            _long_table(screen, recipe.rates(shown), ranges)
        else:
            _wide_tables(screen, recipe.rates(shown))
        screen.line()
    screen.line(f"{len(selection)} transition(s), in both directions. Rates are in cm^3/s.")
    if ranges:
        screen.line(
            "extrap. is the share of k down that is extrapolated beyond the computed energies. "
            "low and high are the extrapolation range of k down. "
            f"{wording.what_to_quote(run.recipe.facts)[1]}"
        )
    if "swap_share" in ranges:
        screen.line("swaps is the share of collisions in which the molecules exchange levels.")
    screen.left_out(len(shown), len(run.grid))
    screen.show()


def _long_table(screen: Screen, rates: RateTable, ranges: Columns) -> None:
    # With a column for swaps, the others lose a digit so that a row fits 80 characters.
    rate_format, bound_format = (".2e", ".1e") if "swap_share" in ranges else (".3e", ".2e")
    columns = {
        "k down": Column(rates.k_down_cm3s, rate_format),
        "k up": Column(rates.k_up_cm3s, rate_format),
    }
    if ranges:
        columns["extrap."] = Column(ranges["extrapolated_share"], ".0%")
        columns["low"] = Column(ranges["k_down_low_cm3s"], bound_format)
        columns["high"] = Column(ranges["k_down_high_cm3s"], bound_format)
    if "swap_share" in ranges:
        columns["swaps"] = Column(ranges["swap_share"], "z.0%")
    screen.grid_table(rates.transitions, rates.t_kin_k, columns)


def _wide_tables(screen: Screen, rates: RateTable) -> None:
    headers = [f"{t:g} K" for t in rates.t_kin_k]
    for species, own in rates.transitions.by_species().items():
        rows = []
        for i in own:
            upper, lower = rates.upper[i], rates.lower[i]
            rows.append([f"{upper} -> {lower}", *(f"{k:.3e}" for k in rates.k_down_cm3s[i])])
            rows.append([f"{upper} <- {lower}", *(f"{k:.3e}" for k in rates.k_up_cm3s[i])])
        screen.line()
        screen.table([species or "transition", *headers], rows, names=1)
