"""`h2ocoll rates`."""

from typing import Any

import click

from h2ocoll.cli.options import choice, shared_options

FORMATS = ("table", "csv", "json")


@click.command()
@shared_options
@click.option(
    "--format", "form", type=choice(*FORMATS), help="[default: table on a terminal, else csv]"
)
@click.option(
    "--uncertainty",
    is_flag=True,
    help="Add the extrapolated share and the extrapolation range (no statistical error).",
)
def rates(form: str | None, uncertainty: bool, **options: Any) -> None:
    """Print rate coefficients in both directions, in cm^3/s."""
    from h2ocoll.cli.request import Request

    request = Request(**options)
    form = request.out.format(form, FORMATS, "table" if request.out.is_terminal else "csv")
    if form == "table":
        from h2ocoll.cli.views.rates import show_rates

        show_rates(request, uncertainty)
    else:
        from h2ocoll.cli.views.records import write_rates

        write_rates(request, form, uncertainty)
