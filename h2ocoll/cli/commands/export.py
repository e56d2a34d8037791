"""`h2ocoll export`."""

from __future__ import annotations

from pathlib import Path

import click

from h2ocoll import cli
from h2ocoll.cli import views
from h2ocoll.cli.options import FILE, PARTNER_ID, SharedCommand, choice
from h2ocoll.errors import RequestError


@click.command(cls=SharedCommand)
@click.option(
    "--format",
    "form",
    type=choice("lamda", "radex", "csv"),
    help="radex is another name for lamda.  [default: lamda]",
)
@click.option(
    "--partner-id", type=PARTNER_ID, metavar="1..7", help="The id of our block.  [default: 1]"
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
    help="With --keep-partners, leave out this block. Repeatable.",
)
@click.option(
    "--electrons", is_flag=True, help="Add electron collisions (id 4), by the Born approximation."
)
@click.option(
    "--water-first", is_flag=True, help="Put our blocks before the kept ones, as RATRAN needs."
)
@click.option("--force", is_flag=True, help="Allow the output to replace the base file.")
def export(
    request: cli.Request,
    form: str | None,
    partner_id: int | None,
    partners: str,
    base: Path | None,
    keep_partners: bool,
    drop_partners: tuple[int, ...],
    electrons: bool,
    water_first: bool,
    force: bool,
) -> None:
    """Write LAMDA files for RADEX and its relatives.

    LAMDA files are named ph2o-h2o.dat and oh2o-h2o.dat. -o names their folder, or the file if
    there is one species. CSV goes to standard output, or to -o.
    """
    shaping = ("partner_id", "base", "keep_partners", "drop_partners", "electrons", "water_first")
    flags = [request.given[name] for name in shaping if name in request.given]
    flags += ["--partners"] * (partners == "split")
    if base is None:
        request.unused("there is no base file to replace", "force")
    elif not force:
        request.out.inputs.append(base)
    by_ending = ["csv"] if flags else ["csv", "tsv", "ecsv", "latex"]
    form = request.out.format("lamda" if form == "radex" else form, by_ending, "lamda")
    if form == "lamda":
        views.saving.save_lamda(
            request,
            base,
            keep_partners=keep_partners,
            drop_partners=drop_partners,
            partner_id=partner_id,
            split=partners == "split",
            electrons=electrons,
            water_first=water_first,
        )
    elif flags:
        raise RequestError(
            f"{', '.join(flags)}: for LAMDA files. Drop that, or use --format lamda."
        )
    else:
        views.rate_tables.report(request, form, uncertainty=False)
