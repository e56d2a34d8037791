"""The result of `compare`."""

from dataclasses import asdict
from typing import Any

import numpy as np

from h2ocoll.checks.comparison import STRONG_ABOVE_CM3S, Agreement, compare_rates
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen
from h2ocoll.cli.sides import Side, load_sides
from h2ocoll.formats.records import csv_rows, json_document
from h2ocoll.rates.grids import thin

_SHOWN_TEMPERATURES = 6


def report(
    request: Request,
    first: str,
    second: str,
    partner_id: int | None,
    strong_above: float | None,
    form: str,
) -> None:
    """Compare the two sides for each T_rot."""
    limit = STRONG_ABOVE_CM3S if strong_above is None else strong_above
    screen = Screen(request.out)
    records: list[dict[str, Any]] = []
    notes: dict[str, None] = {}
    described: list[list[str]] = []
    for recipe in request.recipes:
        a, b = load_sides(request, recipe, (first, second), partner_id)
        rows = compare_rates(a.rates, b.rates, limit)
        notes |= dict.fromkeys((*a.rates.notes, *b.rates.notes))
        described.append([a.description, b.description])
        records += [{**asdict(row), "t_rot_k": recipe.t_rot} for row in rows]
        if form == "table":
            _show(screen, a, b, rows, limit, request.lists_temperatures)
    if form == "table":
        screen.show()
    elif form == "csv":
        request.out.write([csv_rows(records)])
    else:
        document = request.json_head(list(notes)) | {
            "recipes": described,
            "first": first,
            "second": second,
            "strong_above_cm3s": limit,
            "comparison": records,
        }
        request.out.write([json_document(document)])
    request.out.note(notes)


def _show(
    screen: Screen, a: Side, b: Side, rows: list[Agreement], limit: float, all_: bool
) -> None:
    temperatures = np.unique([row.t_kin_k for row in rows if row.t_kin_k is not None])
    shown = temperatures if all_ else temperatures[thin(temperatures, _SHOWN_TEMPERATURES)]
    screen.heading(f"A: {a.description}")
    screen.heading(f"B: {b.description}")
    screen.line(f"Quenching rates. RMS is of A/B - 1; strong means A above {limit:g} cm^3/s.")
    wanted = {None, *shown.tolist()}
    screen.table(
        ["T (K)", "group", "worst transition", "rates", "RMS", "worst A/B"],
        (
            [
                "all" if row.t_kin_k is None else f"{row.t_kin_k:g}",
                f"{row.species} {row.strength}".lstrip(),
                f"{row.worst_upper}-{row.worst_lower}"
                + (f" at {row.worst_t_kin_k:g} K" if row.t_kin_k is None else ""),
                str(row.count),
                f"{row.rms_percent:.1f}%" if row.rms_percent < 1e6 else f"{row.rms_percent:.1e}%",
                f"{row.worst_ratio:#.4g}",
            ]
            for row in rows
            if row.t_kin_k in wanted
        ),
        names=3,
    )
    if len(shown) < len(temperatures):
        screen.line(
            f"Left out, but counted in 'all': {len(temperatures) - len(shown)} of "
            f"{len(temperatures)} temperatures. --format csv has them."
        )
