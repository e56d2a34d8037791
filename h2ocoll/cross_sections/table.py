"""The table of cross sections that every scheme works on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import isfinite
from typing import Self

import numpy as np

from h2ocoll.common.arrays import Bools, Floats, Ints, Texts
from h2ocoll.common.errors import RequestError
from h2ocoll.common.quantities import number_in_unit
from h2ocoll.transitions import Transitions

#: The columns of a file that hold the numbers of `PartnerLevels`, in the order of its fields.
PARTNER_COLUMNS = (
    "e_partner_upper_cm1",
    "e_partner_lower_cm1",
    "g_partner_upper",
    "g_partner_lower",
)

#: Energies that agree to this share are the same.
SAME_ENERGY = 1e-4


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
    """Cross sections against the effective energy U, at any number of points for each
    transition.

    U is the collision energy at the mean of the speeds before and after; see `effective_energy`.

    Attributes
    ----------
    transitions : Transitions
        The transitions of the table.
    offsets : array of int
        The points of transition i are ``offsets[i]:offsets[i + 1]`` of the next three arrays.
    u_cm1 : array
        U at each point in cm^-1, rising within each transition.
    sigma_down_a2, sigma_up_a2 : array
        The cross sections in square angstroms; NaN where one was not computed. For a collider
        that follows the temperature, a scheme gets them with a column for each temperature.
    reduced_mass_u : float
        The reduced mass in atomic mass units.
    origin : str
        Where the table comes from, for messages.
    notes : tuple of str
        How its file was read.
    tail_factors : array or None
        For each transition, the factor that the authors' programs apply in their high-energy
        fit.
    separate_directions : bool
        Whether each direction is a curve of its own. If not, one stands in where the other
        lacks a point.
    separate_only : array of bool, or None
        If given, `separate_directions` holds only for the transitions that are true here.
    partners : PartnerLevels or None
        The partner's energies and weights, if the table's levels are pairs.
    """

    transitions: Transitions
    offsets: Ints
    u_cm1: Floats
    sigma_down_a2: Floats
    sigma_up_a2: Floats
    reduced_mass_u: float
    origin: str = ""
    notes: tuple[str, ...] = ()
    tail_factors: Floats | None = None
    separate_directions: bool = False
    separate_only: Bools | None = None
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
        """Whether the directions of each transition are curves of their own.

        Returns
        -------
        array of bool
            One entry for each transition.
        """
        everywhere = np.full(len(self.transitions), self.separate_directions)
        return everywhere if self.separate_only is None else everywhere & self.separate_only

    def row_of_point(self) -> Ints:
        """The transition that each point belongs to.

        Returns
        -------
        array of int
            A position in `transitions` for each point.
        """
        return np.repeat(np.arange(len(self.transitions)), np.diff(self.offsets))

    def count_points(self, chosen: Bools) -> Ints:
        """Count some of the points of each transition.

        Parameters
        ----------
        chosen : array of bool
            Whether each point counts.

        Returns
        -------
        array of int
            One count for each transition.
        """
        return np.bincount(self.row_of_point()[chosen], minlength=len(self.transitions))

    def is_open(self) -> Bools:
        """Whether each point lies above its threshold, a quarter of the energy gap.

        Returns
        -------
        array of bool
            One entry for each point.
        """
        return self.u_cm1 > self.transitions.delta_e_cm1[self.row_of_point()] / 4

    def has_both_directions(self) -> Bools:
        """Whether each point is open and positive both ways, so that the two can be compared.

        Returns
        -------
        array of bool
            One entry for each point.
        """
        down, up = self.weighted()
        return self.is_open() & (down > 0) & (up > 0)

    def spans(self, given: Bools) -> tuple[Floats, Floats]:
        """The range of energies that some of the points cover.

        Parameters
        ----------
        given : array of bool
            Whether each point counts.

        Returns
        -------
        first, last : array
            The lowest and the highest U of each transition in cm^-1; NaN if it has no such
            point.
        """
        u_cm1, starts = np.where(given, self.u_cm1, np.nan), self.offsets[:-1]
        return np.fmin.reduceat(u_cm1, starts), np.fmax.reduceat(u_cm1, starts)

    def directions_alternate(self) -> bool:
        """Whether any direction lacks a point between two that it has.

        Returns
        -------
        bool
            True if one does.
        """
        rows = self.row_of_point()
        for absent in np.isnan([self.sigma_down_a2, self.sigma_up_a2]):
            first, last = self.spans(~absent)
            if (absent & (first[rows] < self.u_cm1) & (self.u_cm1 < last[rows])).any():
                return True
        return False

    def weighted(self) -> tuple[Floats, Floats]:
        """The cross sections times the weights of their initial levels.

        Returns
        -------
        down, up : array
            g_u sigma_down and g_l sigma_up at each point, in square angstroms. They are equal
            if the cross sections are reversible.
        """
        rows = self.row_of_point()
        return (
            (self.transitions.g_upper[rows] * self.sigma_down_a2.T).T,
            (self.transitions.g_lower[rows] * self.sigma_up_a2.T).T,
        )

    def take(self, rows: Ints) -> Self:
        """The table of some transitions alone.

        Parameters
        ----------
        rows : array of int
            Their positions.

        Returns
        -------
        CrossSectionTable
            A new table.
        """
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


def merge_close_energies(table: CrossSectionTable) -> CrossSectionTable:
    """The table with one point for each cluster, at its lowest energy, and a note of that."""
    u_cm1, rows = table.u_cm1, table.row_of_point()
    starts = np.ones(len(u_cm1), dtype=bool)
    lowest = 0.0
    # Measured from a cluster's lowest energy, so that a fine grid does not collapse into one point.
    for i in np.flatnonzero((np.diff(u_cm1) <= SAME_ENERGY * u_cm1[:-1]) & (np.diff(rows) == 0)):
        lowest = u_cm1[i] if starts[i] else lowest
        starts[i + 1] = u_cm1[i + 1] - lowest > SAME_ENERGY * lowest
    if starts.all():
        return table
    first, example = np.flatnonzero(starts), int(starts.argmin())
    note = (
        f"{table.origin}: {(~starts).sum()} energies agree with a neighbour to {SAME_ENERGY:g}, "
        f"such as {u_cm1[example]:.10g} cm^-1 of {table.transitions.name(rows[example])}. "
        "Those are one point, with the mean of their cross sections."
    )
    return replace(
        table,
        offsets=first.searchsorted(table.offsets),
        u_cm1=u_cm1[first],
        sigma_down_a2=_means(table.sigma_down_a2, first),
        sigma_up_a2=_means(table.sigma_up_a2, first),
        notes=(*table.notes, note),
    )


def _means(values: Floats, first: Ints) -> Floats:
    counts = np.add.reduceat(~np.isnan(values), first, dtype=float)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.add.reduceat(np.nan_to_num(values), first) / counts
