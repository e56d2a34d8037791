"""`h2ocoll export`."""

from pathlib import Path
from typing import Any

import click

from h2ocoll.cli.options import FILE, PARTNER_ID, choice, shared_options
from h2ocoll.errors import RequestError


@click.command()
@shared_options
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
@click.option("--force", is_flag=True, help="Allow the output to replace the base file.")
def export(
    form: str | None,
    partner_id: int | None,
    partners: str,
    base: Path | None,
    keep_partners: bool,
    force: bool,
    **options: Any,
) -> None:
    """Write LAMDA files for RADEX and its relatives, or CSV.

    LAMDA files are named ph2o-h2o.dat and oh2o-h2o.dat. -o names their folder, or the file if
    there is one species. CSV goes to standard output, or to -o.
    """
    from h2ocoll.cli.request import Request

    request = Request(**options)
    if request.out.format(form, ["csv"], "lamda") == "csv":
        from h2ocoll.cli.views.records import write_rates

        if partner_id or partners == "split" or base or keep_partners:
            raise RequestError(
                "--partner-id, --partners, --base and --keep-partners shape LAMDA files. "
                "Drop them, or use --format lamda."
            )
        write_rates(request, "csv")
    else:
        from h2ocoll.cli.views.lamda import write_lamda_files

        if base and not force:
            request.out.inputs.append(base)
        write_lamda_files(request, base, keep_partners, partner_id, partners == "split")
