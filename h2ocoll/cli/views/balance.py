"""The two findings of `check-reversibility`."""

from dataclasses import asdict
from math import isnan
from pathlib import Path

from h2ocoll.checks import reversibility
from h2ocoll.checks.reversibility import Balance, RawBalance
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen
from h2ocoll.formats.as_json import json_document
from h2ocoll.transitions import transition_name


def report(request: Request, rates_file: Path | None, tolerance: float | None, form: str) -> bool:
    """Write both findings, and return whether the rates pass."""
    run = request.run
    if rates_file:
        request.out.inputs.append(rates_file)
        request.unused("the rates come from the file", "scheme", "source")
        balance, notes = reversibility.check_rates_file(
            rates_file, run.recipe, tolerance, run.choice
        )
    else:
        tables = (recipe.rates(t) for recipe, t in run.batches())
        limit = reversibility.DEFAULT_TOLERANCE if tolerance is None else tolerance
        balance, notes = reversibility.check_reversibility(tables, limit), run.caveats()
    t = run.grid[len(run.grid) // 2] if run.recipe.origin.changes_with_temperature else 0.0
    raw = {x.describe_table(t): reversibility.raw_balance(x, t) for x in run.recipes}

    if form == "json":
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
        _show_balance(screen, balance, str(rates_file or run.recipe.describe()))
        for label, rows in raw.items():
            _show_raw(screen, label, rows)
        screen.show()
    request.out.note(notes)
    return balance.passed


def _show_balance(screen: Screen, balance: Balance, source: str) -> None:
    screen.heading(f"1. Rates against detailed balance (Eq. 2): {source}")
    verdict = (
        f"PASS: all {balance.checked} pairs of rates agree within {balance.tolerance:.2g}."
        if balance.passed
        else f"FAIL: {balance.failures} of {balance.checked} pairs of rates differ by more than "
        f"{balance.tolerance:.2g}."
    )
    screen.line(verdict, "green" if balance.passed else "bold red")
    name = transition_name(balance.species, balance.upper, balance.lower)
    screen.line(f"Worst: {balance.worst_error:.2e}, for {name} at {balance.t_kin_k:g} K.")


def _show_raw(screen: Screen, label: str, rows: list[RawBalance]) -> None:
    screen.line()
    screen.heading(f"2. Raw cross sections (information only): {label}")
    if not rows:
        screen.line("No open point has a positive cross section in both directions.")
        return
    screen.line("g_l sigma_up / (g_u sigma_down) would be 1 if they were reversible.")
    headers = ["U (cm^-1)", "points", "median", "lowest", "highest", "within 2x"]
    thermal = not isnan(rows[0].t_rot_k)
    cells = [
        [
            f"{row.u_cm1:g}" + (f" to {row.u_max_cm1:g}" if row.u_max_cm1 > row.u_cm1 else ""),
            str(row.points),
            *(f"{value:#.3g}" for value in (row.median, row.lowest, row.highest)),
            f"{row.share_within_factor_2:.0%}",
            *[f"{row.t_rot_k:.0f}", f"{row.median_at_t_rot:#.3g}", f"{row.median_f:.2f}"] * thermal,
        ]
        for row in rows
    ]
    screen.table(headers + ["T_rot", "at T_rot", "f"] * thermal, cells)
    if thermal:
        screen.line(
            "The collider takes up energy, so they lean to balance at T_rot (f = 1). Medians:"
        )
        screen.line(
            "at T_rot is the ratio times exp(dE/kT_rot); f is in ratio = exp(-f dE/kT_rot)."
        )
    screen.line("The method imposes the rates' reversibility at T_kin; it does not find it here.")
