"""`h2ocoll plot`."""

from typing import Any

import click

from h2ocoll.cli.options import PARTNER_ID, choice, shared_options
from h2ocoll.errors import DataError

KINDS = ("rates", "range", "reversibility", "sources", "integrands", "compare", "map")
FORMATS = ("png", "pdf", "svg")


@click.command()
@click.argument("kind", type=choice(*KINDS), required=False, metavar="[KIND]")
@shared_options
@click.option(
    "--format", "form", type=choice(*FORMATS), help="[default: the ending of -o, else png]"
)
@click.option(
    "--against",
    metavar="SCHEME|FILE",
    help="The other side of a compare plot.  [default: single-energy for water, else direct]",
)
@click.option("--partner-id", type=PARTNER_ID, metavar="1..7", help="The block of a LAMDA file.")
def plot(
    kind: str | None, form: str | None, against: str | None, partner_id: int | None, **options: Any
) -> None:
    """Draw a figure, to h2ocoll-KIND.png unless -o names a file.

    \b
    rates          k(T) (the paper's Figs. 4 and 5); the default
    range          paper, direct and the extrapolation range; the default
                   with --transition
    reversibility  raw excitation against quenching cross sections (Fig. 1)
    sources        rates from excitation against quenching alone (Fig. 2)
    integrands     integrands, with their points and pieces (Fig. 3)
    compare        --scheme against --against (Figs. 6 and 7)
    map            k(T_rot, T_kin); needs the authors' archive
    """
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise DataError(
            "Plots need matplotlib, which is not installed. Run `pip install matplotlib`, or "
            'install h2ocoll with its extra: `pip install ".[plot]"` in the checkout.'
        ) from error
    from h2ocoll.cli.request import Request
    from h2ocoll.cli.views.figures import write_figures

    request = Request(**options)
    kind = kind or ("compare" if against else "range" if request.transitions else "rates")
    write_figures(request, kind, form, against, partner_id)
