"""A user's table, for any pair of molecules. Its caveats are measured, since none are known."""

from dataclasses import dataclass

import numpy as np

from h2ocoll.arrays import Bools, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.grids import thin
from h2ocoll.rates.ratios import deviation, ratio
from h2ocoll.schemes.extrapolation import integral_shares
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

_SAMPLED_TEMPERATURES = 64


@dataclass(frozen=True, eq=False)
class UserTable(Origin):
    """Cross sections that are already averaged over the collider."""

    given: CrossSectionTable

    @property
    def transitions(self) -> Transitions:
        return self.given.transitions

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.given.take(rows)

    def describe(self) -> str:
        return f"{self.given.origin}, reduced mass {self.given.reduced_mass_u:.10g} u"

    def input_notes(self) -> list[str]:
        return list(self.given.notes)

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        t_kin_k = np.unique(t_kin_k)
        t_kin_k = t_kin_k[thin(t_kin_k, _SAMPLED_TEMPERATURES)]
        shares, notes = self.evaluate(integral_shares, rows, source, t_kin_k), []
        outside = shares["share_within"] < 0.5
        for side, other, where in (("below", "above", "up to"), ("above", "below", "from")):
            mostly = outside & (shares[f"share_{side}"] > shares[f"share_{other}"])
            if mostly.any():
                edge = t_kin_k[mostly.any(axis=0)][-1 if side == "below" else 0]
                notes.append(
                    f"Rates are mostly extrapolated {side} the table's energies {where} {edge:g} "
                    f"K, for {self._which(rows, mostly)}. See {option('extrapolation_range')}."
                )
        if scheme.stray:
            rates = self.evaluate(scheme.rate_column, rows, source, t_kin_k)["k_down"]
            factor = deviation(ratio(rates, shares["k_direct_cm3s"]))
            if (factor > 2).any():
                notes.append(
                    f"{scheme.stray} by more than a factor of 2 for {self._which(rows, factor > 2)}"
                    f", most at {t_kin_k[factor.max(axis=0).argmax()]:g} K. "
                    f"Use {option('scheme', 'direct')} there."
                )
        return notes

    def _which(self, rows: Ints, affected: Bools) -> str:
        rows = rows[affected.any(axis=1)]
        first = self.transitions.name(rows[0])
        return first if len(rows) == 1 else f"{len(rows)} transitions, such as {first}"
