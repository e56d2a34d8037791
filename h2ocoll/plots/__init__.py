"""Figures, which alone need matplotlib. A kind is a function of an `Order`, and a line here."""

from typing import TYPE_CHECKING

from h2ocoll.registry import Registry

if TYPE_CHECKING:
    from h2ocoll.plots.order import Kind

#: Where each kind is, and what it shows.
CATALOGUE = {
    "rates": ("temperature:curves", "k(T) (the paper's Figs. 4 and 5)"),
    "range": ("temperature:ranges", "paper, direct and the extrapolation range"),
    "reversibility": ("scatter:raw_reversibility", "the two raw cross sections (Fig. 1)"),
    "sources": ("scatter:sources", "rates from excitation against quenching (Fig. 2)"),
    "integrands": ("integrands:integrands", "integrands, their points and pieces (Fig. 3)"),
    "compare": ("scatter:comparison", "one scheme against another (Figs. 6 and 7)"),
    "map": ("temperature:rate_map", "k(T_rot, T_kin); needs the authors' archive"),
    "widths": ("line_widths:widths", "computed and measured line widths at 296 K"),
}
KINDS: "Registry[Kind]" = Registry("figure", __name__, {k: v[0] for k, v in CATALOGUE.items()})
SIZES = ("page", "column")
DIRECTIONS = ("both", "quenching", "excitation")
