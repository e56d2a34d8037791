"""The schemes that turn a few cross sections into a rate.

A scheme is a module with ``quenching_rates(table, source, t_kin_k)``, which returns cm^3/s by
transition and temperature, and one line in `SCHEMES`. Modules load on first use, so that
``--help`` can list them without importing NumPy.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from h2ocoll.arrays import Floats
    from h2ocoll.cross_sections.table import CrossSectionTable

SOURCES = ("average", "quenching", "excitation")


class Scheme(NamedTuple):
    """Where a scheme is, and what its callers must know."""

    module: str
    #: Whether it uses the published fits, which stray at both ends of the temperature range.
    fitted: bool = False
    #: The authors' program that it reproduces, which decides the table's tail factors.
    program: str | None = None

    def quenching_rates(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
        module = import_module(f"{__name__}.{self.module}")
        rates: Floats = module.quenching_rates(table, source, t_kin_k)
        return rates


SCHEMES = {
    "paper": Scheme("paper", fitted=True),
    "direct": Scheme("direct"),
    "single-energy": Scheme("single_energy"),
    "molrates-lte": Scheme("molrates", fitted=True, program="LTE"),
    "molrates-nonlte": Scheme("molrates", fitted=True, program="Non-LTE"),
}
