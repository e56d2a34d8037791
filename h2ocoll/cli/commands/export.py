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
    "--electrons", is_flag=True, help="Add electron collisions (id 4), by the Born approximation."
)
@click.option("--force", is_flag=True, help="Allow the output to replace the base file.")
def export(
    request: cli.Request,
    form: str | None,
    partner_id: int | None,
    partners: str,
    base: Path | None,
    keep_partners: bool,
    electrons: bool,
    force: bool,
) -> None:
    """Write LAMDA files for RADEX and its relatives, or CSV.

    LAMDA files are named ph2o-h2o.dat and oh2o-h2o.dat. -o names their folder, or the file if
    there is one species. CSV goes to standard output, or to -o.
    """
    if request.out.format(form, ["csv"], "lamda") == "csv":
        if partner_id or partners == "split" or base or keep_partners or electrons:
            raise RequestError(
                "--partner-id, --partners, --base, --keep-partners and --electrons shape LAMDA "
                "files. Drop them, or use --format lamda."
            )
        views.rate_tables.report(request, "csv", uncertainty=False)
    else:
        if base and not force:
            request.out.inputs.append(base)
        views.saving.save_lamda(
            request,
            base,
            keep_partners=keep_partners,
            partner_id=partner_id,
            split=partners == "split",
            electrons=electrons,
        )
