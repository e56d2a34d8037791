"""`h2ocoll diagnose`."""

from __future__ import annotations

from math import inf
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

import click

import h2ocoll
from h2ocoll import formats
from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.cli.screen import Column, Screen, number
from h2ocoll.common.errors import RequestError

if TYPE_CHECKING:
    from h2ocoll.checks.diagnostics import Step
    from h2ocoll.checks.summary import Summary
    from h2ocoll.cli.request import Request
    from h2ocoll.run import Run

# Its records are too wide for a page of LaTeX.
_FORMATS = [name for name in formats.FORMATS if name != "latex"]
_SUMMARY_TEMPERATURES = 8
# A terminal of 24 rows must also hold the next prompt.
_SCREEN_ROWS = 23
# A table's two rows of heading and its closing line.
_TABLE_FRAME = 3
_LEGEND_ROWS = 4
_HINT_ROWS = 1
_DETAIL_ROWS = 1000
_NOTABLE_STEP = 1.02

_SHARES = (
    "below, within, above: the shares of a rate from below, within and above the computed "
    "collision energies."
)


class _Detail(NamedTuple):
    """One column of a diagnosis on the screen. Its meaning is printed above its table."""

    heading: str
    column: str
    format: str
    meaning: str = ""


_TRUST = [
    _Detail("below", "share_below", ".1%", _SHARES),
    _Detail("within", "share_within", ".1%"),
    _Detail("above", "share_above", ".1%"),
    _Detail(
        "fit/direct",
        "paper_over_direct",
        "#.3g",
        "fit/direct: the published rate over the direct integral.",
    ),
    _Detail(
        "down/up",
        "quenching_over_excitation",
        "#.3g",
        "down/up: the rate from the downward cross sections alone, over that from the upward ones.",
    ),
]
_SWAPS = [
    _Detail(
        "swaps",
        "swap_share",
        ".1%",
        "swaps: the share of the rate in which the two molecules only exchange their levels.",
    )
]
_LOW_FIT = [
    _Detail(
        "dropped", "dropped_points", "d", "dropped: how many energies lie below the threshold."
    ),
    _Detail(
        "B (cm^-1)",
        "low_b_cm1",
        ".4g",
        "At low energies the paper fits the integrand with (x^A / C) exp(-x / B), where x is the "
        "energy above the threshold (Eq. 23). It takes A = 1; three points give the A shown.",
    ),
    _Detail("C", "low_c", ".3e"),
    _Detail("A", "low_a_three_point", ".4g"),
]
_TAIL_FIT = [
    _Detail(
        "a",
        "tail_a",
        ".3e",
        "At high energies U the paper fits the integrand with a exp(-U/b - U^2/c^2) (Eq. 24).",
    ),
    _Detail("b (cm^-1)", "tail_b_cm1", ".4g"),
    _Detail("c (cm^-1)", "tail_c_cm1", ".4g"),
    _Detail("branch", "tail_branch", "s", "branch: which points that fit goes through."),
]


@click.command(cls=SharedCommand)
@format_option(["table", *_FORMATS], "table")
@click.option("--details", is_flag=True, help="List each rate, with the coefficients of its fits.")
@click.option(
    "--max-deviation",
    type=float,
    metavar="X",
    help="Exit 1 if a selected published rate is over this factor from its direct integral.",
)
def diagnose(
    request: Request, form: str | None, details: bool, max_deviation: float | None
) -> None:
    """Show how far each rate can be trusted.

    It shows how much of a rate is extrapolated, and how far the published fits are from the direct
    integral. The table is a summary, unless a selection or --details asks for each rate. The other
    formats hold every rate.
    """
    from h2ocoll.checks.summary import RunDiagnosis

    if max_deviation is not None and not 1 <= max_deviation < inf:
        raise RequestError("--max-deviation is a factor of 1 or more: 1.2 allows 20%.")
    if max_deviation is not None and request.run.recipe.scheme != "paper":
        raise RequestError(
            "--max-deviation tests the paper scheme against direct. Drop --scheme and --preset."
        )
    form = request.out.format(form, _FORMATS, "table")
    diagnosis = RunDiagnosis(request.run if form == "table" else request.run_for(form))
    notes = diagnosis.notes.brief(measured=False)
    if form == "table":
        screen = Screen(request.out)
        rows = _SCREEN_ROWS - sum(len(wrap(f"Note: {note}", screen.width)) for note in notes)
        for recipe, summary in diagnosis.summaries().items():
            screen.heading(_verdict(recipe, summary))
            _show_findings(screen, recipe, summary, diagnosis.steps(recipe))
            if details or recipe.names_transitions:
                _show_each_rate(screen, request.run, recipe, details and summary.has_fits, rows)
            else:
                _show_summary(screen, request.run, summary, rows)
            if screen.height > rows:  # The first sentence has left the screen.
                screen.heading(_verdict(recipe, summary))
        screen.show()
    else:
        request.ignore("records hold every rate anyway", "details")
        request.out.write(formats.FORMATS[form](diagnosis.report))
    request.out.note(notes)
    if max_deviation is not None and (worst := diagnosis.worst()).factor > max_deviation:
        request.out.say(
            f"FAIL: paper/direct is {worst.ratio:.4g} for {worst.transition} at "
            f"{worst.t_kin_k:g} K, beyond a factor of {max_deviation:g}. "
            "The notes of `h2ocoll rates` say where direct is the better scheme."
        )
        raise click.exceptions.Exit(1)


def _verdict(recipe: h2ocoll.Recipe, summary: Summary) -> str:
    spans = [
        f"at {low:g} K" if low == high else f"from {low:g} to {high:g} K"
        for low, high in summary.supported_ranges_k()
    ]
    subject = "this rate" if len(recipe.selection) == 1 else "a typical rate"
    if spans:
        return f"Half or more of {subject} rests on computed data {' and '.join(spans)}."
    return f"Most of {subject} is extrapolated, at each of these temperatures."


def _show_findings(
    screen: Screen, recipe: h2ocoll.Recipe, summary: Summary, steps: list[Step]
) -> None:
    from h2ocoll.wording import title

    if summary.has_fits:
        worst = summary.worst()
        screen.line(
            f"The published fits are worst for {worst.transition} at {worst.t_kin_k:g} K, where "
            f"they give {worst.ratio:.3g} times the direct integral of the same cross sections."
        )
    if steps:
        notable = sum(not 1 / _NOTABLE_STEP <= step.ratio <= _NOTABLE_STEP for step in steps)
        screen.line(
            f"A fit changes its form {len(steps)} time(s), and {notable} of those change a rate by "
            f"over {_NOTABLE_STEP - 1:.0%}. The largest multiplies {steps[0].transition} by "
            f"{steps[0].ratio:.3g} at {steps[0].t_kin_k:.4g} K."
        )
    screen.line(f"{len(recipe.selection)} transition(s): {title(recipe.facts)}")


def _show_summary(screen: Screen, run: Run, summary: Summary, rows: int) -> None:
    headers = ["T (K)", "below", "within", "above"]
    meanings = [_SHARES.replace("a rate", "a typical rate")]
    if summary.has_fits:
        headers += ["median", "lowest", "highest", "off by >2x"]
        meanings.append("median to highest: the published rates over their direct integrals.")
    if summary.temperatures[0].mostly_swaps is not None:
        headers.append("swaps")
        meanings.append("swaps: in how many rates the molecules mostly just exchange their levels.")
    screen.line(" ".join(meanings))
    count = _SUMMARY_TEMPERATURES
    if not run.choice.fixes_every_temperature:
        count = min(count, max(3, rows - screen.height - _HINT_ROWS - _TABLE_FRAME))
    table = []
    for row in summary.some_temperatures(count):
        shares = row.share_below, row.share_within, row.share_above
        cells = [f"{row.t_kin_k:g}", *(number(share, ".0%") for share in shares)]
        if summary.has_fits:
            ratios = row.median_ratio, row.lowest_ratio, row.highest_ratio
            cells += [*(number(ratio, "#.3g") for ratio in ratios), str(row.beyond_factor_2)]
        if row.mostly_swaps is not None:
            cells.append(str(row.mostly_swaps))
        table.append(cells)
    screen.table(headers, table)
    screen.line("For each rate, use --line, --transition, --details or --format csv.")
    screen.left_out(len(table), len(run.grid))


def _show_each_rate(
    screen: Screen, run: Run, recipe: h2ocoll.Recipe, with_fits: bool, rows: int
) -> None:
    count = len(recipe.selection)
    room = _DETAIL_ROWS if run.choice.fixes_every_temperature else min(10 * count, _DETAIL_ROWS)
    if count == 1 and not run.choice.fixes_every_temperature:
        room = min(room, rows - screen.height - _LEGEND_ROWS - _TABLE_FRAME)
    shown = run.some_temperatures(max(3, room // count))
    columns = h2ocoll.diagnose(recipe, shown).columns
    for table in (_TRUST, _SWAPS, _LOW_FIT, _TAIL_FIT) if with_fits else (_TRUST, _SWAPS):
        if present := [detail for detail in table if detail.column in columns]:
            if table is not _TRUST:
                screen.line()
            screen.line(" ".join(detail.meaning for detail in present if detail.meaning))
            by_heading = {x.heading: Column(columns[x.column], x.format) for x in present}
            screen.grid_table(recipe.selection, shown, by_heading)
    screen.left_out(len(shown), len(run.grid))
