"""A user's table, for any pair of molecules. Its caveats are measured, since none are known."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable, merge_close_energies
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.thermal import is_bundled
from h2ocoll.rates.curves import Curves, map_curves
from h2ocoll.rates.directions import count_open_points, is_given, symmetrise
from h2ocoll.rates.rate_table import deviation, ratio
from h2ocoll.schemes.direct import DIRECT, high_slope
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

# The last three energies within this factor, with a steeper d ln s / d ln U than this.
_CLOSE_END, _STEEP_END = 1.1, 3.0
#: The two directions of sound tables for H2O + H2 give rates within a factor of 2.
CONTRADICTING_FACTOR = 10.0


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

    def integrable(self, rows: Ints, source: str) -> Ints:
        # single-energy can use a transition whose points are all closed, which has no integral.
        table = self.given
        usable = table.is_open() & is_given(symmetrise(*table.weighted(), source))
        return rows[table.count_points(usable)[rows] > 0]

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        rows = self.integrable(rows, source)
        if not len(rows):
            return []
        shaky = self.evaluate(partial(map_curves, _shaky_end), rows, source, t_kin_k[:1])["shaky"]
        notes = []
        if shaky.any():
            notes.append(
                f"The last energies lie close together for {self._which(rows[shaky[:, 0]])}, so "
                "their steep slope is a poor guide to what lies beyond. Add a higher energy."
            )
        if source == "average":
            notes += self._contradiction_notes(rows, t_kin_k)
        table = self.given
        fewer, more = np.sort(count_open_points(table), axis=0)
        lost = table.separate_rows() & (fewer > 0) & (fewer < scheme.points_needed)
        lost &= more >= scheme.points_needed
        if source == "average" and lost[rows].any():
            notes.append(
                f"One direction of {self._which(rows[lost[rows]])} has fewer than the "
                f"{scheme.points_needed} points that this scheme needs, and was left out. "
                f"{option('scheme', 'direct')} uses it."
            )
        return notes

    def direction_ratios(self, rows: Ints, t_kin_k: Floats) -> Floats:
        """The rate from the upward cross sections over that from the downward ones, or NaN."""
        has_both = np.minimum(*count_open_points(self.given))[rows] > 0
        ratios = np.full((len(rows), len(t_kin_k)), np.nan)
        if has_both.any():
            up, down = (
                self.rates(DIRECT.rate_column, rows[has_both], source, t_kin_k)["k_down"]
                for source in ("excitation", "quenching")
            )
            ratios[has_both] = np.where((up > 0) & (down > 0), ratio(up, down), np.nan)
        return ratios

    def _contradiction_notes(self, rows: Ints, t_kin_k: Floats) -> list[str]:
        _, t_kin_k = self.sample(t_kin_k, 10)
        ratios = np.nan_to_num(self.direction_ratios(rows, t_kin_k), nan=1)
        factors = deviation(ratios)
        if factors.max() <= CONTRADICTING_FACTOR or is_bundled(self.given):
            return []
        row, column = np.unravel_index(factors.argmax(), factors.shape)
        larger, smaller = (
            ("upward", "downward") if ratios[row, column] > 1 else ("downward", "upward")
        )
        count = (factors.max(axis=1) > CONTRADICTING_FACTOR).sum()
        return [
            f"Warning: the two directions of {count} transition(s) contradict each other. For "
            f"{self.transitions.name(rows[row])} at {t_kin_k[column]:g} K, the {larger} cross "
            f"sections give {factors[row, column]:,.0f} times the rate of the {smaller} ones, and "
            f"both enter the average. Check the table, or choose one with {option('source')}."
        ]

    def _which(self, rows: Ints) -> str:
        first = self.transitions.name(rows[0])
        return first if len(rows) == 1 else f"{len(rows)} transitions, such as {first}"


def _shaky_end(curves: Curves, kt_cm1: Floats) -> Columns:
    close = curves.u(-1) < _CLOSE_END * curves.u_cm1[:, -3:][:, :1]
    return {"shaky": close & (np.abs(high_slope(curves)) > _STEEP_END)}
