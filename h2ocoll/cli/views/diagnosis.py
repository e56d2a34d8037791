"""The summary, the detailed tables and the records of `diagnose`."""

import numpy as np

from h2ocoll.checks.diagnostics import Diagnosis, diagnose
from h2ocoll.checks.steps import Step
from h2ocoll.checks.summary import Outlier, Summary, Survey
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen, number
from h2ocoll.formats import FORMATS
from h2ocoll.rates.grids import thin
from h2ocoll.rates.ratios import deviation
from h2ocoll.recipe import Recipe

_SUMMARY_TEMPERATURES = 8
_DETAIL_ROWS = 1000
_LISTED = 2
_NOTABLE_STEP = 1.02

_TRUST = {
    "below": ("share_below", ".1%"),
    "within": ("share_within", ".1%"),
    "above": ("share_above", ".1%"),
    "paper/direct": ("paper_over_direct", "#.3g"),
    "quench/excit": ("quenching_over_excitation", "#.3g"),
}
_SWAPS = {"swap_share": ("swap_share", ".1%")}
_LOW_FIT = {
    "dropped": ("dropped_points", "d"),
    "B (cm^-1)": ("low_b_cm1", ".4g"),
    "C": ("low_c", ".3e"),
    "3-point A": ("low_a_three_point", ".4g"),
}
_TAIL = {
    "a": ("tail_a", ".3e"),
    "b (cm^-1)": ("tail_b_cm1", ".4g"),
    "c (cm^-1)": ("tail_c_cm1", ".4g"),
    "branch": ("tail_branch", "s"),
}


def report(request: Request, form: str, details: bool) -> Outlier:
    """Write the diagnosis, and return the rate that is furthest from its direct integral."""
    survey = Survey(request.run if form == "table" else request.run_for(form))
    if form == "table":
        screen = Screen(request.out)
        for recipe, summary in survey.summaries().items():
            screen.heading(f"{len(recipe.selection)} transition(s): {recipe.describe()}")
            if details:
                _show_details(screen, request, recipe)
            else:
                _show_summary(screen, summary)
            if summary.fitted and not recipe.origin.is_sum:
                _show_steps(screen, survey.steps(recipe))
        if not details:
            screen.line("For each rate, use --line, --transition, --details or --format csv.")
        screen.show()
    else:
        request.out.write(FORMATS[form](survey.report))
    request.out.note(survey.notes)
    return survey.worst()


def _show_summary(screen: Screen, summary: Summary) -> None:
    rows, fitted = summary.temperatures, summary.fitted
    shown = [rows[i] for i in thin(np.array([r.t_kin_k for r in rows]), _SUMMARY_TEMPERATURES)]
    screen.line("below, within, above: where a typical rate comes from, against the energies")
    screen.line("that were computed. Only the part within rests on data.")
    if fitted:
        screen.line(
            "median to highest: the published rate (paper) over its exact integral (direct)."
        )
    headers = ["T (K)", "below", "within", "above", "median", "lowest", "highest", "off by >2x"]
    cells = [
        [
            f"{row.t_kin_k:g}",
            *(number(x, ".0%") for x in (row.share_below, row.share_within, row.share_above)),
            *(number(x, "#.3g") for x in (row.median_ratio, row.lowest_ratio, row.highest_ratio)),
            str(row.beyond_factor_2),
        ]
        for row in shown
    ]
    width = len(headers) if fitted else 4
    headers, cells = headers[:width], [row[:width] for row in cells]
    if rows[0].mostly_swaps is not None:
        headers.append("swaps")
        cells = [[*line, str(row.mostly_swaps)] for line, row in zip(cells, shown, strict=True)]
    screen.table(headers, cells)
    if "swaps" in headers:
        screen.line("swaps: how many rates are mostly swaps of two levels (swap_share > 50%).")
    spans = [f"{a:g} K" if a == b else f"{a:g} to {b:g} K" for a, b in summary.supported_ranges_k()]
    screen.heading(
        "Supported by data (half or more of a typical rate): "
        f"{', '.join(spans) or 'none of these temperatures'}."
    )
    if fitted:
        screen.heading("Worst transitions, published over exact:")
        for worst in summary.worst()[:_LISTED]:
            screen.line(f"  {worst.transition}: {worst.ratio:.3g} at {worst.t_kin_k:g} K")


def _show_steps(screen: Screen, steps: list[Step]) -> None:
    if not steps:
        screen.heading("No rate jumps with the temperature in this range.")
        return
    notable = int((deviation(np.array([step.ratio for step in steps])) > _NOTABLE_STEP).sum())
    screen.heading(
        f"Steps in k(T), where a fit changes form: {len(steps)}, {notable} of them over "
        f"{_NOTABLE_STEP - 1:.0%}. The largest:"
    )
    for step in steps[:_LISTED]:
        screen.line(
            f"  {step.transition}: jumps by a factor of {step.ratio:.3g} at {step.t_kin_k:.4g} K"
        )


def _show_details(screen: Screen, request: Request, recipe: Recipe) -> None:
    grid = request.run.grid
    room = _DETAIL_ROWS if request.run.choice.fixes_each else 10 * len(recipe.selection)
    shown = grid[thin(grid, max(3, min(room, _DETAIL_ROWS) // len(recipe.selection)))]
    diagnosis = diagnose(recipe, shown)
    for title, columns in (
        ("Shares of the integral by energy, and ratios of rates", _TRUST),
        ("Share of the rate with swaps that is swaps", _SWAPS),
        ("Low range (Eq. 23)", _LOW_FIT),
        ("Tail (Eq. 24)", _TAIL),
    ):
        _show_columns(screen, title, diagnosis, columns)
    screen.line()
    if len(shown) < len(grid):
        screen.line(f"Left out: {len(grid) - len(shown)} temperatures. --format csv has all.")


def _show_columns(
    screen: Screen, title: str, diagnosis: Diagnosis, columns: dict[str, tuple[str, str]]
) -> None:
    present = {
        h: (diagnosis.columns[c], f) for h, (c, f) in columns.items() if c in diagnosis.columns
    }
    if present:
        screen.line()
        screen.line(title)
        screen.grid_table(diagnosis.transitions, diagnosis.t_kin_k, present)
