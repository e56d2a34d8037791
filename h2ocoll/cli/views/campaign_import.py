"""The result of `import-mqct`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from h2ocoll.cli.output import Output
from h2ocoll.cross_sections.csv_writer import cross_section_lines
from h2ocoll.cross_sections.mqct import campaign
from h2ocoll.schemes import SCHEMES


def report(folders: Sequence[Path], target: str | None, quiet: bool) -> None:
    """Import under a progress bar, write the file, and say what it holds."""
    runs, notes = campaign.find_runs(folders)
    out = Output(
        target, quiet, (run / x for run in runs for x in (campaign.RESULTS, campaign.SETUP))
    )
    with out.progress("Runs", len(runs)) as advance:
        table = campaign.join_runs(runs, notes, advance)
    out.format("csv", [], "csv")
    out.write(cross_section_lines(table))
    target = f" to {out.path}" if out.path else ""
    out.say(
        f"Wrote {len(table.transitions)} transition(s) from {len(runs)} run(s){target}, "
        f"with a reduced mass of {table.reduced_mass_u:g} u."
    )
    out.note(table.notes)
    needed = SCHEMES["paper"].points_needed
    if short := np.count_nonzero(table.count_points(table.is_open()) < needed):
        out.note([f"{short} transition(s) have fewer than {needed} energies: use --scheme direct."])
