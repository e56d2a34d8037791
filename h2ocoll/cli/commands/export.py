"""`h2ocoll export`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from h2ocoll.cli.commands.rates import write_rates
from h2ocoll.cli.options import FILE, PARTNER_ID, SharedCommand, choice
from h2ocoll.common.errors import RequestError
from h2ocoll.textio.atomic import make_folder

if TYPE_CHECKING:
    from h2ocoll.cli.request import Request


@click.command(cls=SharedCommand)
@click.option(
    "--format",
    "form",
    type=choice("lamda", "radex", "csv"),
    help="radex is another name for lamda.  [default: lamda]",
)
@click.option(
    "--electrons", is_flag=True, help="Add electron collisions (id 4), by the Born approximation."
)
@click.option(
    "--pumping",
    is_flag=True,
    help="Beside each file, write the infrared pumping by sunlight that SUBLIME and LIME read.",
)
@click.option(
    "--partner-id", type=PARTNER_ID, metavar="1..7", help="The id that water takes.  [default: 1]"
)
@click.option(
    "--partners",
    type=choice("single", "split"),
    default="single",
    show_default=True,
    help="split writes para-H2O colliders as id 2 and ortho-H2O as id 3.",
)
@click.option(
    "--base", type=FILE, metavar="FILE", help="Take levels and lines from this LAMDA file."
)
@click.option("--keep-partners", is_flag=True, help="Keep the base file's partners beside ours.")
@click.option(
    "--drop-partner",
    "drop_partners",
    type=int,
    multiple=True,
    metavar="ID",
    help="With --keep-partners, leave out this partner. Repeatable.",
)
@click.option(
    "--water-first", is_flag=True, help="Put our partners before the kept ones, as RATRAN needs."
)
@click.option("--force", is_flag=True, help="Allow the output to replace the base file.")
def export(request: Request, form: str | None, partners: str, force: bool, **options: Any) -> None:
    """Write LAMDA files for RADEX and its relatives.

    The files of H2O are named ph2o-h2o.dat and oh2o-h2o.dat. -o names their folder, or the file if
    there is one species. CSV goes to standard output, or to -o; it alone can hold a selection of
    lines, transitions or levels.
    """
    lamda_flags = [flag for name, flag in request.given.items() if name in options]
    if partners == "split":
        lamda_flags.append("--partners")
    if options["base"] is None:
        request.ignore("there is no base file to replace", "force")
    elif not force:
        request.out.inputs.append(options["base"])
    by_ending = ["csv"] if lamda_flags else ["csv", "tsv", "ecsv", "latex"]
    form = request.out.format("lamda" if form == "radex" else form, by_ending, "lamda")
    if form == "lamda":
        _write_lamda(request, split=partners == "split", **options)
    elif lamda_flags:
        flags = ", ".join(lamda_flags)
        raise RequestError(f"{flags}: for LAMDA files. Drop that, or use --format lamda.")
    else:
        write_rates(request, form, uncertainty=False)


def _write_lamda(request: Request, **options: Any) -> None:
    """One file for each species and T_rot: all of them, or none."""
    from h2ocoll.formats.lamda.assembly import texts_by_path
    from h2ocoll.formats.lamda.earlier_files import leftover_warning, replacement_note
    from h2ocoll.formats.lamda.export import export_all
    from h2ocoll.formats.pumping import pumping_summary

    out, run = request.out, request.run
    files, notes = export_all(run, **options)
    in_folder = out.target is None or out.names_folder
    if not in_folder and len(files) > len(run.recipes):
        raise RequestError(
            "Para and ortho water are two files. Give -o a folder, or choose one --species."
        )
    if out.target == "-" and len(files) > 1:
        raise RequestError("Each T_rot has its own file. Give -o a name, or give one --trot.")
    target = Path(out.target or ".")
    texts: dict[Path, str] = {}
    for file in files:
        path = run.name_for(target / file.name if in_folder else target, file.recipe)
        texts |= texts_by_path(file.export, path)
    if out.target != "-":
        notes.remarks += map(replacement_note, texts, texts.values())
        if not options["pumping"]:
            notes.remarks += map(leftover_warning, texts, texts.values())
    results = [files[0].density]
    if options["pumping"]:
        results += pumping_summary(run.recipe)
    if out.names_folder:
        make_folder(target)
    out.save({path: text.encode() for path, text in texts.items()}, notes.brief(), *results)
