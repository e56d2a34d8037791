"""A user's table, for any pair of molecules. Its caveats are measured, since none are known."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from h2ocoll.arrays import Bools, Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.cross_sections.close_energies import merge_close_energies
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.curves import Curves, is_given, map_curves, symmetrise
from h2ocoll.rates.ratios import deviation, ratio
from h2ocoll.schemes.direct import high_slope
from h2ocoll.schemes.extrapolation import integral_shares
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

_SAMPLED_TEMPERATURES = 64
# The last three energies within this factor, with a steeper d ln s / d ln U than this.
_CLOSE_END, _STEEP_END = 1.1, 3.0


@dataclass(frozen=True, eq=False)
class UserTable(Origin):
    """Cross sections that are already averaged over the collider."""

    given: CrossSectionTable

    def __post_init__(self) -> None:
        # A table that was built in Python has passed no reader.
        table = self.given
        falls = (np.diff(table.u_cm1) < 0) & (np.diff(table.row_of_point()) == 0)
        if falls.any() or (np.fmin(table.sigma_down_a2, table.sigma_up_a2) < 0).any():
            raise RequestError("A table needs rising energies, and no negative cross section.")
        object.__setattr__(self, "given", merge_close_energies(table))

    @property
    def transitions(self) -> Transitions:
        return self.given.transitions

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.given.take(rows)

    def describe(self) -> str:
        return f"{self.given.origin}, reduced mass {self.given.reduced_mass_u:.10g} u"

    def input_notes(self) -> list[str]:
        table, notes = self.given, list(self.given.notes)
        closed = ~table.is_open() & (np.fmax(table.sigma_down_a2, table.sigma_up_a2) > 0)
        if closed.any():
            name = self.transitions.name(table.row_of_point()[closed.argmax()])
            notes.append(
                f"{table.origin}: {closed.sum()} point(s) lie at or below their threshold, "
                f"U = dE/4, such as one of {name}. The integral drops them as closed."
            )
        return notes

    @np.errstate(all="ignore")
    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        t_kin_k = self.sample(t_kin_k, _SAMPLED_TEMPERATURES)
        # single-energy can use a transition whose points are all closed, which has no integral.
        table = self.given
        usable = table.is_open() & is_given(symmetrise(*table.weighted(), source))
        rows = rows[table.count_points(usable)[rows] > 0]
        if not len(rows):
            return []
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
        shaky = self.evaluate(partial(map_curves, _shaky_end), rows, source, t_kin_k[:1])["shaky"]
        if shaky.any():
            notes.append(
                f"The last energies lie close together for {self._which(rows, shaky)}, so their "
                "steep slope is a poor guide to what lies beyond. Add a higher energy."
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


def _shaky_end(curves: Curves, kt_cm1: Floats) -> Columns:
    close = curves.u(-1) < _CLOSE_END * curves.u_cm1[:, -3:][:, :1]
    return {"shaky": close & (np.abs(high_slope(curves)) > _STEEP_END)}
