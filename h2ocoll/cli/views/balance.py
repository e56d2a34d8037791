"""The two findings of `check-reversibility`."""

from dataclasses import asdict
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
        balance, notes = reversibility.check_rates_file(
            rates_file, run.recipe, tolerance, run.choice
        )
    else:
        tables = (recipe.rates(t) for recipe, t in run.batches())
        limit = reversibility.DEFAULT_TOLERANCE if tolerance is None else tolerance
        balance, notes = reversibility.check_reversibility(tables, limit), run.caveats
    t = run.grid[len(run.grid) // 2]
    raw = {x.describe_table(t): reversibility.raw_balance(x.table(t)) for x in run.recipes}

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
        _show_balance(screen, balance, str(rates_file or f"scheme {request.scheme}"))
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
    screen.table(
        ["U (cm^-1)", "points", "median", "lowest", "highest", "within 2x"],
        (
            [
                f"{row.u_cm1:g}" + (f" to {row.u_max_cm1:g}" if row.u_max_cm1 > row.u_cm1 else ""),
                str(row.points),
                *(f"{value:#.3g}" for value in (row.median, row.lowest, row.highest)),
                f"{row.share_within_factor_2:.0%}",
            ]
            for row in rows
        ),
    )
    screen.line("The method imposes the rates' reversibility at T_kin; it does not find it here.")
