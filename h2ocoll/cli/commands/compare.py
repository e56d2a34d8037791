"""`h2ocoll compare`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from h2ocoll.cli.options import PARTNER_ID, SharedCommand, format_option
from h2ocoll.cli.screen import Screen, temperatures_that_fit
from h2ocoll.common.choices import PRESETS, STRONG_ABOVE_CM3S
from h2ocoll.formats import FORMATS

if TYPE_CHECKING:
    from h2ocoll import Agreement, Recipe
    from h2ocoll.checks.sides import Comparison
    from h2ocoll.cli.request import Request
    from h2ocoll.run import Run

_FORMATS = ("table", "csv", "json", "tsv")
_SHOWN_TEMPERATURES = 6
_MOST_TEMPERATURES = 1000


@click.command(cls=SharedCommand)
@click.argument("first", required=False, metavar="[[FIRST] SECOND]")
@click.argument("second", required=False, metavar="")
@format_option(_FORMATS, "table")
@click.option(
    "--partner-id",
    type=PARTNER_ID,
    metavar="1..7",
    help="Which partner of a LAMDA file to compare.  [default: its first]",
)
@click.option(
    "--strong-above",
    type=float,
    default=STRONG_ABOVE_CM3S,
    metavar="RATE",
    help="FIRST's rate above which a transition is strong.  [default: 2e-10 cm^3/s]",
)
@click.option(
    "--details", is_flag=True, help="Give both rates of each transition, and their ratio."
)
def compare(
    request: Request,
    first: str | None,
    second: str | None,
    form: str | None,
    partner_id: int | None,
    strong_above: float,
    details: bool,
) -> None:
    """Compare two sets of rates, as FIRST / SECOND.

    Each is a scheme's name, the preset coma, a rates file or a LAMDA file. A lone argument is
    SECOND, and FIRST is then the rates that your options give. With no argument, SECOND is direct,
    or else paper. A file sets the molecule and the temperatures; options can narrow those.
    """
    from h2ocoll.checks.sides import is_preset, load_sides, open_sides, own_side
    from h2ocoll.formats.records import Report, SingleRecord
    from h2ocoll.notes.account import Notes
    from h2ocoll.recipe_columns import closing_columns

    names = [name for name in (first, second) if name is not None]
    opened = open_sides(*names)
    request.adopt_molecule(opened)
    run, out = request.run, request.out
    files = [Path(x) for x, side in zip(names, opened, strict=True) if not isinstance(side, str)]
    out.inputs += files
    if len(names) < 2:
        own = own_side(run.recipe)
        if not names:
            names = ["paper" if own in ("direct", *PRESETS) else "direct"]
            opened = open_sides(*names)
        names, opened = [own, *names], [own, *opened]
    elif request.values["scheme"] not in names:
        request.ignore("the two sides are named", "scheme")
    if len(files) == 2:
        request.ignore("both sides are files", "source", "collider_populations", "data_dir")
    if details:
        request.ignore("--details does not sort the rates by strength", "strong_above")
    form = out.format(form, _FORMATS, "table")
    sides = {
        recipe: load_sides(run, recipe, opened[0], opened[1], partner_id) for recipe in run.recipes
    }
    found = {recipe: pair.agreements(run, strong_above) for recipe, pair in sides.items()}
    notes = sum((pair.notes for pair in sides.values()), Notes())

    def closing(recipe: Recipe) -> dict[str, Any]:
        cells = {"t_rot_k": recipe.t_rot} | closing_columns(recipe.facts)
        # One set of options cannot describe two sides that a preset sets apart.
        if recipe.preset or any(map(is_preset, opened)):
            cells["first"] = sides[recipe].first.description
            cells["second"] = sides[recipe].second.description
        return cells

    if form == "table":
        screen = Screen(out)
        most = _MOST_TEMPERATURES if run.choice.fixes_every_temperature else _SHOWN_TEMPERATURES
        for recipe, pair in sides.items():
            screen.heading(f"A: {pair.first.title}")
            screen.heading(f"B: {pair.second.title}")
            if details:
                _show_details(screen, pair, found[recipe], run)
            else:
                _show(screen, found[recipe], strong_above, most)
        screen.show()
    else:
        head = {
            "recipes": [[x.first.description, x.second.description] for x in sides.values()],
            "first": names[0],
            "second": names[1],
            "strong_above_cm3s": strong_above,
            "cite": sides[run.recipe].citations() or run.recipe.citations(),
        }
        blocks: Iterator[Any] = (
            SingleRecord(vars(row) | closing(x)) for x, rows in found.items() for row in rows
        )
        if details:
            blocks = chain(
                *(pair.details(run, pair.t_kin_k, closing(x)) for x, pair in sides.items())
            )
        out.write(FORMATS[form](Report("comparison", lambda: run.provenance(notes) | head, blocks)))
        # JSON names the sides, and so do the columns that a preset adds.
        if second is None and form != "json" and "first" not in closing(run.recipe):
            out.note(
                f"Each ratio is first / second. First: {x.first.title}. Second: {x.second.title}."
                for x in sides.values()
            )
    out.note(notes.brief())


def _temperatures_of(groups: list[Agreement]) -> list[float]:
    return sorted({group.t_kin_k for group in groups if group.t_kin_k is not None})


def _show_details(screen: Screen, pair: Comparison, groups: list[Agreement], run: Run) -> None:
    import numpy as np

    from h2ocoll.rates.grids import spread_evenly

    temperatures = _temperatures_of(groups)
    count = sum(x.count for x in groups if x.t_kin_k is not None) // len(temperatures)
    shown = spread_evenly(temperatures, temperatures_that_fit(run.choice, count))
    rows: dict[str, list[list[str]]] = {}
    for block in pair.details(run, shown, {}):
        numbers = np.hstack(list(block.fields.values()))
        for i, (a, b, ratio) in enumerate(numbers):
            name, t = block.transitions.name(i), f"{block.t_kin_k[0]:g}"
            rows.setdefault(name, []).append([name, t, f"{a:.3e}", f"{b:.3e}", f"{ratio:#.4g}"])
    screen.table(["transition", "T (K)", "A", "B", "A/B"], chain(*rows.values()), names=1)
    screen.line("Each rate is from the first level to the second, in cm^3/s.")
    screen.left_out(len(shown), len(temperatures))


def _show(screen: Screen, rows: list[Agreement], limit: float, most: int) -> None:
    from h2ocoll.rates.grids import spread_evenly

    temperatures = _temperatures_of(rows)
    shown = set(spread_evenly(temperatures, most).tolist())
    screen.line(
        "These are downward rates. RMS is the root mean square of A/B - 1. A rate is strong if A "
        f"exceeds {limit:g} cm^3/s."
    )
    table = []
    for row in rows:
        temperature, worst = "all", f"{row.worst_upper}-{row.worst_lower}"
        if row.t_kin_k is None:
            worst += f" at {row.worst_t_kin_k:g} K"
        elif row.t_kin_k in shown:
            temperature = f"{row.t_kin_k:g}"
        else:
            continue
        rms = f"{row.rms_percent:.1f}%" if row.rms_percent < 1e6 else f"{row.rms_percent:.1e}%"
        group = f"{row.species} {row.strength}".lstrip()
        table.append([temperature, group, worst, str(row.count), rms, f"{row.worst_ratio:#.4g}"])
    screen.table(
        ["T (K)", "group", "worst transition", "rates", "RMS", "worst A/B"], table, names=3
    )
    if len(shown) < len(temperatures):
        screen.line(
            f"Left out, but counted in 'all': {len(temperatures) - len(shown)} of "
            f"{len(temperatures)} temperatures. --format csv has them."
        )
