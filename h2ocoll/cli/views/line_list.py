"""The result of `lines`."""

from dataclasses import replace

from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen
from h2ocoll.formats import FORMATS
from h2ocoll.formats.lines_report import lines_report
from h2ocoll.line_table import EFFECTIVE_DENSITY, LineTable, line_notes, line_table, selected_lines
from h2ocoll.rates.grids import GridChoice, thin
from h2ocoll.recipe import merge_notes
from h2ocoll.run import Run

_USUAL_K = 50.0
_ROWS = 200
_LISTED_TEMPERATURES = 10


def report(request: Request, form: str) -> None:
    """Write the lines, and then their notes."""
    run = request.run_for(form)
    if form in ("table", "latex") and not request.run.choice.is_given:
        run = replace(run, choice=GridChoice(listed=(_USUAL_K,)))
    notes = merge_notes(note for recipe in run.recipes for note in line_notes(recipe, run.grid))
    if form == "table":
        _show(Screen(request.out), run)
    else:
        request.out.write(FORMATS[form](lines_report(run, notes)))
    request.out.note(notes)


def _show(screen: Screen, run: Run) -> None:
    fewest = _LISTED_TEMPERATURES if run.choice.listed else 3
    shown = run.grid[thin(run.grid, max(fewest, _ROWS // len(selected_lines(run.recipe))))]
    for recipe in run.recipes:
        screen.heading(recipe.describe())
        headers = ["line", "GHz", "A (1/s)", "E_u (K)", "T (K)", "k down", "k out", "n crit"]
        rows = _rows(line_table(recipe, shown))
        screen.table(headers, rows, names=1, repeat_header=len(rows) > 20, gap=1)
    screen.line("k out: all rates out of the upper level (cm^3/s). n crit = A / k out (cm^-3).")
    if run.recipe.origin.is_effective(run.recipe.source):
        screen.line(EFFECTIVE_DENSITY)
    if len(shown) < len(run.grid):
        screen.line(f"Left out: {len(run.grid) - len(shown)} temperatures. --format csv has all.")
    screen.show()


def _rows(x: LineTable) -> list[list[str]]:
    return [
        [
            x.transitions.name(i),
            f"{x.frequency_ghz[i]:.3f}",
            f"{x.einstein_a_per_s[i]:.2e}",
            f"{x.e_upper_k[i]:.1f}",
            f"{t:g}",
            *(f"{values[i, j]:.2e}" for values in (x.k_down_cm3s, x.k_out_cm3s, x.n_crit_cm3)),
        ]
        for i in range(len(x.transitions))
        for j, t in enumerate(x.t_kin_k)
    ]
