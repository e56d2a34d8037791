"""The one cross-section table type."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Self

import numpy as np

from h2ocoll.arrays import Bools, Floats, Ints, Texts
from h2ocoll.errors import RequestError
from h2ocoll.quantities import number_in_unit
from h2ocoll.transitions import Transitions

#: The columns of a file that hold the numbers of `PartnerLevels`, in the order of its fields.
PARTNER_COLUMNS = (
    "e_partner_upper_cm1",
    "e_partner_lower_cm1",
    "g_partner_upper",
    "g_partner_lower",
)


@dataclass(frozen=True, eq=False)
class PartnerLevels:
    """Where levels are pairs: the partner's energy and weight on each side of each transition."""

    e_upper_cm1: Floats
    e_lower_cm1: Floats
    g_upper: Floats
    g_lower: Floats
    #: ``para``, ``ortho``, or empty.
    species: Texts

    def numbers(self) -> dict[str, Floats]:
        """The energies and weights under the names of their columns."""
        arrays = self.e_upper_cm1, self.e_lower_cm1, self.g_upper, self.g_lower
        return dict(zip(PARTNER_COLUMNS, arrays, strict=True))

    def is_known(self) -> Bools:
        """Whether each transition has all four numbers."""
        known: Bools = ~np.isnan(self.e_upper_cm1 + self.e_lower_cm1 + self.g_upper + self.g_lower)
        return known

    def take(self, rows: Ints) -> Self:
        """The entries of these transitions alone."""
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})


@dataclass(frozen=True, eq=False)
class CrossSectionTable:
    """Cross sections against Billing's effective energy U, any number for each transition.

    The points of transition i are ``offsets[i]:offsets[i + 1]`` of the flat arrays, by rising U.
    NaN marks a direction that was not computed. For a collider that changes with the temperature,
    the schemes get cross sections with a second axis: a column for each temperature.
    """

    transitions: Transitions
    offsets: Ints
    u_cm1: Floats
    sigma_down_a2: Floats
    sigma_up_a2: Floats
    reduced_mass_u: float
    #: Where the table comes from, and what its reader wants the user to know.
    origin: str = ""
    notes: tuple[str, ...] = ()
    #: For each transition, the factor that the authors' programs apply in their tail fit.
    tail_factors: Floats | None = None
    #: Whether each direction is a curve of its own. If not, where one lacks a point, the other
    #: stands in for it.
    separate_directions: bool = False
    #: If given, `separate_directions` holds only for the transitions that are true here.
    separate_only: Bools | None = None
    #: The partner's levels, if those of the table are pairs.
    partners: PartnerLevels | None = None

    def __post_init__(self) -> None:
        mass = number_in_unit(self.reduced_mass_u, "u", "The reduced mass")
        object.__setattr__(self, "reduced_mass_u", mass)
        if not (isfinite(self.reduced_mass_u) and self.reduced_mass_u > 0):
            raise RequestError(
                f"A reduced mass of {self.reduced_mass_u:g} is impossible. "
                "Give m1 m2 / (m1 + m2) in atomic mass units."
            )

    def separate_rows(self) -> Bools:
        """Whether the directions of each transition are curves of their own."""
        everywhere = np.full(len(self.transitions), self.separate_directions)
        return everywhere if self.separate_only is None else everywhere & self.separate_only

    def row_of_point(self) -> Ints:
        """The transition that each point belongs to."""
        return np.repeat(np.arange(len(self.transitions)), np.diff(self.offsets))

    def count_points(self, chosen: Bools) -> Ints:
        """How many of the chosen points each transition has."""
        return np.bincount(self.row_of_point()[chosen], minlength=len(self.transitions))

    def is_open(self) -> Bools:
        """Whether each point lies above its threshold U0 = dE/4."""
        return self.u_cm1 > self.transitions.delta_e_cm1[self.row_of_point()] / 4

    def has_both_directions(self) -> Bools:
        """Whether each point is open and positive both ways, so that the two can be compared."""
        down, up = self.weighted()
        return self.is_open() & (down > 0) & (up > 0)

    def spans(self, given: Bools) -> tuple[Floats, Floats]:
        """Each transition's first and last energy among these points; NaN if it has none."""
        u_cm1, starts = np.where(given, self.u_cm1, np.nan), self.offsets[:-1]
        return np.fmin.reduceat(u_cm1, starts), np.fmax.reduceat(u_cm1, starts)

    def directions_alternate(self) -> bool:
        """Whether a direction lacks a point between two that it has."""
        rows = self.row_of_point()
        for absent in np.isnan([self.sigma_down_a2, self.sigma_up_a2]):
            first, last = self.spans(~absent)
            if (absent & (first[rows] < self.u_cm1) & (self.u_cm1 < last[rows])).any():
                return True
        return False

    def weighted(self) -> tuple[Floats, Floats]:
        """g_u sigma_down and g_l sigma_up at each point: equal, if reversibility holds."""
        rows = self.row_of_point()
        return (
            (self.transitions.g_upper[rows] * self.sigma_down_a2.T).T,
            (self.transitions.g_lower[rows] * self.sigma_up_a2.T).T,
        )

    def take(self, rows: Ints) -> Self:
        """The table of these transitions alone."""
        counts = np.diff(self.offsets)[rows]
        offsets = np.concatenate([[0], np.cumsum(counts)])
        points = np.arange(offsets[-1]) + np.repeat(self.offsets[rows] - offsets[:-1], counts)
        return replace(
            self,
            transitions=self.transitions.take(rows),
            offsets=offsets,
            u_cm1=self.u_cm1[points],
            sigma_down_a2=self.sigma_down_a2[points],
            sigma_up_a2=self.sigma_up_a2[points],
            partners=self.partners and self.partners.take(rows),
            separate_only=None if self.separate_only is None else self.separate_only[rows],
            tail_factors=None if self.tail_factors is None else self.tail_factors[rows],
        )
