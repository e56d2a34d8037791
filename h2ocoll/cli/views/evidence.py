"""The result of `validate`."""

from dataclasses import asdict
from statistics import median

from h2ocoll.checks.validation import GROUPS, PUBLISHED_RMS_PERCENT, Validation, validate
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen, number
from h2ocoll.formats.as_json import json_document
from h2ocoll.water.observed import WIDTH_SOURCE, WIDTH_TEMPERATURE_K


def report(request: Request, form: str) -> None:
    """Write the findings for each T_rot."""
    found = {recipe: validate(recipe) for recipe in request.run.recipes}
    notes = found[request.run.recipe].notes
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
            screen.heading(recipe.describe())
            _show(screen, validation)
        screen.show()
    request.out.note(notes)


def _show(screen: Screen, found: Validation) -> None:
    screen.heading(f"1. Self-broadening at {WIDTH_TEMPERATURE_K:g} K in GHz/bar, swaps counted")
    screen.table(
        ["line", "GHz", "measured", "computed", "ratio"],
        (
            [
                f"{x.upper}-{x.lower}",
                f"{x.frequency_ghz:.3f}",
                *(f"{v:.2f}" for v in (x.measured_ghz_per_bar, x.computed_ghz_per_bar, x.ratio)),
            ]
            for x in found.widths
        ),
        names=1,
    )
    ratios = [width.ratio for width in found.widths]
    screen.line(f"Median ratio {median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}.")
    screen.line("The sum omits dephasing and higher levels, so it falls short. Do not scale it.")
    screen.heading("2. RMS difference from single-energy in %, with the paper's in brackets")
    cells = {t: [f"{t:g}"] for t in PUBLISHED_RMS_PERCENT}
    for x in found.rms:
        cells[x.t_kin_k].append(f"{number(x.computed_percent, '.1f')} ({x.published_percent:g})")
    screen.table(["T (K)", *map(" ".join, GROUPS)], cells.values())
