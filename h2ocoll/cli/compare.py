"""`h2ocoll compare`."""

from typing import Any

import click

from h2ocoll.cli.options import PARTNER_ID, choice, shared_options

FORMATS = ("table", "csv", "json")


@click.command()
@click.argument("first", required=False)
@click.argument("second", required=False)
@shared_options
@click.option("--format", "form", type=choice(*FORMATS), help="[default: table]")
@click.option(
    "--partner-id",
    type=PARTNER_ID,
    metavar="1..7",
    help="A LAMDA file's block.  [default: its first]",
)
@click.option(
    "--strong-above",
    type=float,
    metavar="RATE",
    help="FIRST's rate above which a transition is strong.  [default: 2e-10 cm^3/s]",
)
def compare(
    first: str | None,
    second: str | None,
    form: str | None,
    partner_id: int | None,
    strong_above: float | None,
    **options: Any,
) -> None:
    """Compare two sets of quenching rates, as FIRST / SECOND.

    Each is a scheme's name, a rates CSV or a LAMDA file. One argument is compared with --scheme,
    and none compares --scheme with direct. A file sets the temperatures; options can narrow them.
    """
    from h2ocoll.cli.request import Request
    from h2ocoll.cli.views.comparison import report

    request = Request(**options)
    if first is None or second is None:
        first, second = (
            request.scheme,
            first or ("paper" if request.scheme == "direct" else "direct"),
        )
    report(
        request, first, second, partner_id, strong_above, request.out.format(form, FORMATS, "table")
    )
