"""`h2ocoll validate`."""

from __future__ import annotations

from dataclasses import asdict
from statistics import median
from typing import TYPE_CHECKING

import click

import h2ocoll
from h2ocoll.cli.options import SharedCommand, format_option
from h2ocoll.cli.screen import Screen, number

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request

_FORMATS = ("table", "json")
_UNUSED = ("Temperatures", "Selection")


@click.command(cls=SharedCommand, hidden=[*_UNUSED, "Your own cross sections"])
@format_option(_FORMATS, "table")
def validate(request: Request, form: str | None) -> None:
    """Hold the rates against outside evidence.

    That is 11 measured line widths and, for the published rates, eight figures of the paper. It
    reports and does not judge: the exit code is 0 whatever it finds.
    """
    from h2ocoll.checks.validation import width_notes
    from h2ocoll.formats.as_text import json_document
    from h2ocoll.water.observed import WIDTH_SOURCE

    request.ignore("the evidence has its own lines and temperatures", *_UNUSED)
    form = request.out.format(form, _FORMATS, "table")
    found = {recipe: h2ocoll.validate(recipe) for recipe in request.run.recipes}
    notes = width_notes(request.run.recipe)
    if form == "json":
        document = request.run.provenance(notes) | {"widths_measured_by": WIDTH_SOURCE}
        for name in ("widths", "rms"):
            document[name] = [
                {**asdict(row), "t_rot_k": recipe.rotational_temperature}
                for recipe, validation in found.items()
                for row in getattr(validation, name)
            ]
        request.out.write([json_document(document)])
    else:
        screen = Screen(request.out)
        for recipe, validation in found.items():
            _show_widths(screen, recipe, validation)
            if recipe.is_published:
                _show_papers_figures(screen, validation)
        screen.show()
    request.out.note(notes.brief())


def _show_widths(screen: Screen, recipe: h2ocoll.Recipe, found: h2ocoll.Validation) -> None:
    from h2ocoll.wording import title

    if recipe.facts.is_effective:
        screen.heading("No measurement tests these rates.")
        screen.line(f"Rates: {title(recipe.facts)}")
        return
    ratios = [width.ratio for width in found.widths]
    screen.heading(
        f"These rates give {median(ratios):.2f} of the line widths measured at 296 K "
        f"({min(ratios):.2f} to {max(ratios):.2f})."
    )
    screen.line("They should fall short, as they omit higher levels and dephasing. Do not scale.")
    screen.line(f"Rates: {title(recipe.facts)}")
    screen.line("Half widths in GHz/bar. The ratio is the computed over the measured one.")
    rows = (
        [
            f"{width.upper}-{width.lower}",
            f"{width.frequency_ghz:.3f}",
            f"{width.measured_ghz_per_bar:.2f}",
            f"{width.computed_ghz_per_bar:.2f}",
            f"{width.ratio:.2f}",
        ]
        for width in found.widths
    )
    screen.table(["line", "GHz", "measured", "computed", "ratio"], rows, names=1)


def _show_papers_figures(screen: Screen, found: h2ocoll.Validation) -> None:
    screen.line(
        "Root-mean-square difference in % from the older one-energy estimate, with the paper's "
        "own figure in brackets. Strong rates exceed 2e-10 cm^3/s."
    )
    groups = dict.fromkeys(f"{figure.species} {figure.strength}" for figure in found.rms)
    rows: dict[float, list[str]] = {}
    for figure in found.rms:
        cell = f"{number(figure.computed_percent, '.1f')} ({figure.published_percent:g})"
        rows.setdefault(figure.t_kin_k, [f"{figure.t_kin_k:g}"]).append(cell)
    screen.table(["T (K)", *groups], rows.values())
