"""The result of `compare`."""

from pathlib import Path
from typing import Any

import numpy as np

from h2ocoll.checks.comparison import STRONG_ABOVE_CM3S, Agreement
from h2ocoll.checks.sides import Comparison, load_sides, names_preset
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen
from h2ocoll.formats.as_csv import csv_rows
from h2ocoll.formats.as_json import json_with_rows
from h2ocoll.formats.records import closing_columns
from h2ocoll.rates.grids import thin
from h2ocoll.recipe import Recipe, merge_notes
from h2ocoll.schemes import SCHEMES

_SHOWN_TEMPERATURES = 6
_MOST_TEMPERATURES = 1000


def report(
    request: Request,
    names: tuple[str, str],
    partner_id: int | None,
    strong_above: float | None,
    form: str,
) -> None:
    """Compare the two sides for each T_rot."""
    limit = STRONG_ABOVE_CM3S if strong_above is None else strong_above
    run, out = request.run, request.out
    out.inputs += [Path(name) for name in names if name not in SCHEMES]
    pairs = {recipe: load_sides(run, recipe, names, partner_id) for recipe in run.recipes}
    found = {recipe: pair.agreements(run, limit) for recipe, pair in pairs.items()}
    notes = merge_notes(note for pair in pairs.values() for note in pair.notes)
    later = closing_columns(run.recipe)
    with_preset = run.recipe.preset or any(map(names_preset, names))

    def options(recipe: Recipe) -> dict[str, Any]:
        """One set of options cannot describe two sides that a preset sets apart."""
        columns = {"t_rot_k": recipe.t_rot, **later}
        if with_preset:
            columns["first"] = pairs[recipe].first.description
            columns["second"] = pairs[recipe].second.description
        return columns

    records = (vars(row) | options(recipe) for recipe, rows in found.items() for row in rows)
    if form == "table":
        screen = Screen(out)
        for recipe, pair in pairs.items():
            _show(screen, pair, found[recipe], limit, run.choice.fixes_each)
        screen.show()
    elif form in ("csv", "tsv"):
        out.write(csv_rows(records, "," if form == "csv" else "\t"))
    else:
        document = run.provenance(notes) | {
            "recipes": [[x.first.description, x.second.description] for x in pairs.values()],
            "first": names[0],
            "second": names[1],
            "strong_above_cm3s": limit,
            "cite": pairs[run.recipe].citations() or run.recipe.citations(),
        }
        out.write(json_with_rows(document, "comparison", records))
    out.note(notes)


def _show(
    screen: Screen, pair: Comparison, rows: list[Agreement], limit: float, all_: bool
) -> None:
    temperatures = np.unique([row.t_kin_k for row in rows if row.t_kin_k is not None])
    shown = temperatures[thin(temperatures, _MOST_TEMPERATURES if all_ else _SHOWN_TEMPERATURES)]
    screen.heading(f"A: {pair.first.description}")
    screen.heading(f"B: {pair.second.description}")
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
