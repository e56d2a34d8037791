"""`h2ocoll lines`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import click

from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.cli.screen import Screen
from h2ocoll.formats import FORMATS

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request
    from h2ocoll.run import Run

_USUAL_K = 50.0
_ROWS = 200
_LISTED_TEMPERATURES = 10


@click.command(cls=SharedCommand, hidden=["Your own cross sections"])
@format_option(["table", *FORMATS], "table")
def lines(request: Request, form: str | None) -> None:
    """List lines, their rates and critical densities.

    Without a temperature option, the table and LaTeX are for 50 K.
    """
    from h2ocoll.formats.records import lines_report
    from h2ocoll.notes.account import Notes
    from h2ocoll.observed_rates import line_notes
    from h2ocoll.rates.grids import GridChoice

    form = request.out.format(form, FORMATS, "table")
    run = request.run_for(form)
    if form in ("table", "latex") and not request.run.choice.is_given:
        run = replace(run, choice=GridChoice(listed=(_USUAL_K,)))
    notes = sum((line_notes(recipe, run.grid) for recipe in run.recipes), Notes())
    brief = notes.brief()
    if form == "table":
        _show(Screen(request.out), run)
    else:
        request.out.write(FORMATS[form](lines_report(run, notes)))
    request.out.note(brief)


def _show(screen: Screen, run: Run) -> None:
    from h2ocoll.observed_rates import line_table, selected_lines
    from h2ocoll.wording import density_caveat

    fewest = _LISTED_TEMPERATURES if run.choice.listed else 3
    shown = run.some_temperatures(max(fewest, _ROWS // len(selected_lines(run.recipe))))
    for recipe in run.recipes:
        table = line_table(recipe, shown)
        rows = (
            [
                table.transitions.name(i),
                f"{table.frequency_ghz[i]:.3f}",
                f"{table.einstein_a_per_s[i]:.2e}",
                f"{table.e_upper_k[i]:.1f}",
                f"{t:g}",
                *(
                    f"{x[i, j]:.2e}"
                    for x in (table.k_down_cm3s, table.k_out_cm3s, table.n_crit_cm3)
                ),
            ]
            for i in range(len(table.transitions))
            for j, t in enumerate(shown)
        )
        screen.heading(recipe.describe())
        headers = ["line", "GHz", "A (1/s)", "E_u (K)", "T (K)", "k down", "k out", "n crit"]
        screen.table(headers, rows, names=1, gap=1)
    screen.line(
        "k down is the line's downward rate, and k out the sum of all rates out of its upper "
        "level, in cm^3/s. n crit = A / k out is the critical density, in cm^-3."
    )
    if caveat := density_caveat(run.recipe.facts):
        screen.line(caveat)
    screen.left_out(len(shown), len(run.grid))
    screen.show()
