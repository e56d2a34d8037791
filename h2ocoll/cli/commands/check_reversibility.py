"""`h2ocoll check-reversibility`."""

from __future__ import annotations

from dataclasses import asdict
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING

import click

from h2ocoll.cli.options import FILE, SharedCommand, format_option
from h2ocoll.cli.screen import Screen

if TYPE_CHECKING:
    from h2ocoll.checks.reversibility import Balance, RawBalance
    from h2ocoll.cli.request import Request

_FORMATS = ("table", "json")
_UNREAD_INPUT = (
    "Warning: standard input was not read, so this checks h2ocoll's rates. To check rates from a "
    "pipe, give - as the file."
)


@click.command("check-reversibility", cls=SharedCommand)
@click.argument("rates_file", type=FILE, required=False)
@format_option(_FORMATS, "table")
@click.option(
    "--tolerance",
    type=float,
    metavar="X",
    help="The largest relative error that passes.  [default: 1e-10, or what a file's digits allow]",
)
@click.option("--details", is_flag=True, help="Also show how well the cross sections balance.")
def check_reversibility(
    request: Request,
    rates_file: Path | None,
    form: str | None,
    tolerance: float | None,
    details: bool,
) -> None:
    """Check that rates obey detailed balance.

    That is, the upward and the downward rate of each transition must bring a dense gas to its
    kinetic temperature. It exits 1 if they do not. It checks the rates in RATES_FILE, or else those
    that the options give. A pipe is read only if RATES_FILE is -:

    \b
        h2ocoll rates -T 50 | h2ocoll check-reversibility -
    """
    from h2ocoll import wording
    from h2ocoll.checks import reversibility
    from h2ocoll.formats.as_text import json_document
    from h2ocoll.formats.rates_reader import read_rates_table
    from h2ocoll.notes.account import Notes

    form = request.out.format(form, _FORMATS, "table")
    table = read_rates_table(rates_file) if rates_file else None
    request.adopt_molecule([table] if table else [])
    run, shows_raw = request.run, form == "json" or details
    if table:
        request.out.inputs.append(table.path)
        unused = ["scheme", "source", "preset", "opr", "swaps", "collider_populations"]
        # In a table of pairs, T_rot also chooses the sums over the partner's levels.
        unused += ["t_rot"] if run.recipe.is_water or not run.recipe.origin.is_sum else []
        remark = ", so that can count only for the cross sections" if shows_raw else ""
        request.ignore(f"the rates come from the file{remark}", *unused)
        balance, remarks = reversibility.check_table(table, run.recipe, tolerance, run.choice)
        notes = Notes(remarks=remarks)
    else:
        if request.out.has_unread_input():
            request.out.note([_UNREAD_INPUT])
        tables = (recipe.rates(t_kin_k) for recipe, t_kin_k in run.batches())
        limit = reversibility.DEFAULT_TOLERANCE if tolerance is None else tolerance
        balance, notes = reversibility.check_reversibility(tables, limit), run.notes()
    raw = {}
    if shows_raw:
        t = run.grid[len(run.grid) // 2] if run.recipe.origin.changes_with_temperature else 0.0
        raw = {x.describe_table(t): reversibility.raw_balance(x, t) for x in run.recipes}

    if form == "json":
        request.ignore("JSON holds the cross sections anyway", "details")
        document = run.provenance(notes) | {
            "passed": balance.passed,
            "rates": {"file": rates_file and str(rates_file), **asdict(balance)},
            "cross_sections": [
                {"table": label, **asdict(row)} for label, rows in raw.items() for row in rows
            ],
        }
        request.out.write([json_document(document)])
    else:
        screen = Screen(request.out)
        name = wording.name(run.recipe.facts)
        if rates_file:
            place = "standard input" if str(rates_file) == "-" else rates_file
            _show_balance(screen, balance, f"rates in {place}")
        else:
            _show_balance(screen, balance, name or "rates that h2ocoll computed")
            others = f", and {len(run.recipes) - 1} more T_rot" if len(run.recipes) > 1 else ""
            screen.line(f"Rates: {wording.title(run.recipe.facts)}{others}")
        for label, rows in raw.items():
            _show_cross_sections(screen, f"behind {name}" if name else f"({label})", rows)
        screen.show()
    request.out.note(notes.on_inputs())
    if not balance.passed:
        raise click.exceptions.Exit(1)


def _show_balance(screen: Screen, balance: Balance, checked: str) -> None:
    from h2ocoll.transitions import transition_name

    if balance.passed:
        finding, style = f"PASS: all {balance.checked} pairs of {checked} obey", "green"
    else:
        finding = f"FAIL: {balance.failures} of {balance.checked} pairs of {checked} miss"
        style = "bold red"
    screen.whole_line(f"{finding} detailed balance.", style)
    screen.line("Balanced upward and downward rates bring a dense gas to its kinetic temperature.")
    name = transition_name(balance.species, balance.upper, balance.lower)
    screen.line(f"The worst is {name} at {balance.t_kin_k:g} K, off by {balance.worst_error:.2e}.")
    screen.line(f"The tolerance is {balance.tolerance:.2g}.")


def _show_cross_sections(screen: Screen, label: str, rows: list[RawBalance]) -> None:
    screen.line()
    screen.heading(f"For information only, the cross sections {label}:")
    if not rows:
        screen.line("No energy has both directions, so there is nothing to compare.")
        return
    screen.line(
        "The method imposes the balance. The table gives the upward over the downward cross "
        "section, each times its level's weight, which would be 1 if they had it already."
    )
    is_thermal = not isnan(rows[0].t_rot_k)
    headers = ["energy (cm^-1)", "points", "median", "lowest", "highest", "0.5 to 2"]
    if is_thermal:
        headers += ["T_rot", "at T_rot", "f"]
    table = []
    for row in rows:
        energies = " to ".join(dict.fromkeys(f"{u:g}" for u in (row.u_cm1, row.u_max_cm1)))
        ratios = (f"{value:#.3g}" for value in (row.median, row.lowest, row.highest))
        cells = [energies, str(row.points), *ratios, f"{row.share_within_factor_2:.0%}"]
        if is_thermal:
            cells += [f"{row.t_rot_k:.0f}", f"{row.median_at_t_rot:#.3g}", f"{row.median_f:.2f}"]
        table.append(cells)
    screen.table(headers, table, gap=1)
    if is_thermal:
        screen.line(
            "The other molecule takes up energy, so they come near to balance at its rotational "
            'temperature T_rot, in K. "at T_rot" is the median ratio over what that balance would '
            "give. f is 0 for a ratio of 1, and 1 for full balance at T_rot."
        )
