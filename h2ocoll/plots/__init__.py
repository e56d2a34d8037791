"""Figures, which alone need matplotlib. Each kind is one function, and one line here."""

from typing import TYPE_CHECKING, NamedTuple

from h2ocoll.common.loading import Registry

if TYPE_CHECKING:
    from h2ocoll.plots.request import FigureKind


class Entry(NamedTuple):
    """Where the function of a kind of figure is, and what it shows."""

    place: str
    shows: str


CATALOGUE = {
    "rates": Entry("temperature:curves", "rates against temperature (the paper's Figs. 4 and 5)"),
    "range": Entry(
        "temperature:ranges", "the published and the direct rate, and the extrapolation range"
    ),
    "reversibility": Entry("scatter:raw_reversibility", "the two raw cross sections (Fig. 1)"),
    "sources": Entry("scatter:sources", "rates from excitation against quenching (Fig. 2)"),
    "integrands": Entry("integrands:integrands", "integrands, their points and pieces (Fig. 3)"),
    "compare": Entry("scatter:comparison", "one scheme against another (Figs. 6 and 7)"),
    "map": Entry(
        "temperature:rate_map", "a rate against T_rot and T_kin; needs the authors' archive"
    ),
    "widths": Entry("scatter:widths", "computed and measured line widths at 296 K"),
}
KINDS: "Registry[FigureKind]" = Registry(
    "figure", __name__, {name: entry.place for name, entry in CATALOGUE.items()}
)
SIZES = ("page", "column")
DIRECTIONS = ("both", "quenching", "excitation")
