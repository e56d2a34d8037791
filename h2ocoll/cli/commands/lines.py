"""`h2ocoll lines`."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from h2ocoll.cli.options import SharedCommand, format_option, label_option
from h2ocoll.cli.screen import Screen, temperatures_that_fit
from h2ocoll.formats import FORMATS

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request
    from h2ocoll.observed_rates import LineTable
    from h2ocoll.run import Run

_USUAL_K = 50.0


@click.command(cls=SharedCommand, hidden=["Your own cross sections"])
@format_option(["table", *FORMATS], "table")
@click.option(
    "--all-decays",
    is_flag=True,
    help="Add the sum of all Einstein coefficients out of the upper level, and the critical "
    "density from that sum. Collisions begin to compete with radiation there.",
)
@label_option
def lines(request: Request, form: str | None, all_decays: bool, label: str | None) -> None:
    """List lines, their rates and critical densities.

    Without a temperature option, the table and LaTeX are for 50 K.
    """
    from h2ocoll.formats.records import lines_report
    from h2ocoll.notes.account import Notes
    from h2ocoll.observed_rates import band_note, line_notes, weak_line_note
    from h2ocoll.rates.grids import GridChoice

    form = request.out.format(form, FORMATS, "table")
    run = request.run_for(form)
    if form in ("table", "latex") and not request.run.choice.is_given:
        run = replace(run, choice=GridChoice(listed=(_USUAL_K,)))
    notes = sum((line_notes(recipe, run.grid) for recipe in run.recipes), Notes())
    brief = notes.brief()
    weak_line = "" if all_decays else weak_line_note(run.recipe, "; --all-decays counts all.")
    limits = list(filter(None, [weak_line, band_note(run.recipe)]))
    if form == "table":
        _show(Screen(request.out), run, all_decays, limits)
    else:
        request.out.write(FORMATS[form](lines_report(run, all_decays, notes, label)))
    if form != "table" or request.out.path:
        request.out.note(limits)
    request.out.note(brief)


def _show(screen: Screen, run: Run, all_decays: bool, limits: list[str]) -> None:
    from h2ocoll.observed_rates import line_table, selected_lines
    from h2ocoll.wording import density_caveat, title

    line_count = len(selected_lines(run.recipe))
    shown = run.some_temperatures(temperatures_that_fit(run.choice, line_count))
    for recipe in run.recipes:
        table = line_table(recipe, shown)
        columns = _columns(table)
        if all_decays:
            columns = _with_all_decays(columns, table, screen.width)
        screen.heading(title(recipe.facts))
        screen.table(list(columns), zip(*columns.values(), strict=True), names=1, gap=1)
    legend = (
        "k down is the line's downward rate, and k out sums all our rates out of its upper level, "
        "in cm^3/s. n crit = A / k out is the critical density, in cm^-3."
    )
    if all_decays:
        legend += " That level's summed A is A out, and its critical density is n level."
    for paragraph in filter(None, [legend, *limits, density_caveat(run.recipe.facts)]):
        screen.line(paragraph)
    screen.left_out(len(shown), len(run.grid))
    screen.show()


def _columns(table: LineTable) -> dict[str, list[str]]:
    """The cells under each header, with a row for each line and temperature."""
    lines = range(len(table.transitions))
    return {
        "line": [table.transitions.name(i) for i in lines for _ in table.t_kin_k],
        "GHz": [f"{x:.3f}" for x in table.frequency_ghz for _ in table.t_kin_k],
        "A (1/s)": [f"{x:.2e}" for x in table.einstein_a_per_s for _ in table.t_kin_k],
        "E_u (K)": [f"{x:.1f}" for x in table.e_upper_k for _ in table.t_kin_k],
        "T (K)": [f"{t:g}" for _ in lines for t in table.t_kin_k],
        "k down": [f"{x:.2e}" for x in table.k_down_cm3s.flat],
        "k out": [f"{x:.2e}" for x in table.k_out_cm3s.flat],
        "n crit": [f"{x:.2e}" for x in table.n_crit_cm3.flat],
    }


def _with_all_decays(
    columns: dict[str, list[str]], table: LineTable, width: int
) -> dict[str, list[str]]:
    """Two more columns. Shorter headers, numbers and names make room for them."""
    columns = columns | {
        "A out": [f"{x:.2e}" for x in table.a_out_per_s for _ in table.t_kin_k],
        "n level": [f"{x:.2e}" for x in table.n_crit_level_cm3.flat],
    }
    names = columns.pop("line")
    numbers = {
        header.replace(" (K)", "/K"): [re.sub(r"e\+?(-?)0?", r"e\1", cell) for cell in cells]
        for header, cells in columns.items()
    }
    room = width - sum(1 + max(map(len, [header, *cells])) for header, cells in numbers.items())
    if max(map(len, names)) > room:
        names = [name.split()[-1] for name in names]  # The levels decide the species.
    if max(map(len, names)) > room:
        names = [name.replace("_", "") for name in names]
    if max(map(len, names)) > room:
        numbers["GHz"] = [f"{x:.1f}" for x in table.frequency_ghz for _ in table.t_kin_k]
    return {"line": names, **numbers}
