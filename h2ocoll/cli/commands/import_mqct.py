"""`h2ocoll import-mqct`."""

from pathlib import Path

import click

from h2ocoll.cli.options import OUTPUT, QUIET, NotingCommand
from h2ocoll.cli.output import Output
from h2ocoll.schemes import SCHEMES


@click.command("import-mqct", cls=NotingCommand, params=[OUTPUT, QUIET])
@click.argument(
    "folders",
    metavar="DIR...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
def import_mqct(folders: tuple[Path, ...], output: str | None, quiet: bool) -> None:
    """Turn MQCT runs into one cross-section file.

    MQCT is a scattering program, named for its mixed quantum/classical theory. This searches each
    DIR and its subfolders for CROSS_SECTIONS.out, with USER_INPUT_CHECK.out beside it. Give the
    result to --cross-sections.
    """
    from h2ocoll.cross_sections.csv_file import cross_section_lines
    from h2ocoll.cross_sections.mqct.campaign import RESULTS, SETUP, find_runs, join_runs

    runs, notes = find_runs(folders)
    out = Output(output, quiet, (run / name for run in runs for name in (RESULTS, SETUP)))
    with out.progress("Runs", len(runs)) as advance:
        table = join_runs(runs, notes, advance)
    out.format("csv", [], "csv")
    out.write(cross_section_lines(table))
    target = f" to {out.path}" if out.path else ""
    out.say(
        f"Wrote {len(table.transitions)} transition(s) from {len(runs)} run(s){target}, "
        f"with a reduced mass of {table.reduced_mass_u:g} u."
    )
    out.note(table.notes)
    needed = SCHEMES["paper"].points_needed
    if short := (table.count_points(table.is_open()) < needed).sum():
        few = f"{short} transition(s) have fewer than {needed} energies"
        out.note([f"{few}, so their rates need the scheme direct."])
