"""Rate coefficients as results: on a full grid, or as the loose list that a file holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from h2ocoll import kinematics
from h2ocoll.common.arrays import Bools, Floats, Ints, Texts
from h2ocoll.common.errors import RequestError
from h2ocoll.rates.astropy_records import astropy_records, rotational_temperatures_k
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class RateTable:
    """Rate coefficients by transition and temperature.

    Attributes
    ----------
    transitions : Transitions
        One for each row.
    t_kin_k : array
        The kinetic temperatures in K, one for each column.
    k_down_cm3s, k_up_cm3s : array
        The downward and the upward rates in cm^3/s. For water they balance on the rigid rotor's
        energies. On the observed ones, as in a LAMDA reader or `rate_matrix`, an upward rate
        differs by up to 2.6 times at 10 K.
    notes : tuple of str
        The caveats of these rates.
    provenance : mapping or None
        The version, the options and what to cite. Under ``columns`` are those that
        `to_astropy` adds.
    """

    transitions: Transitions
    t_kin_k: Floats
    k_down_cm3s: Floats
    k_up_cm3s: Floats
    notes: tuple[str, ...] = ()
    provenance: Mapping[str, Any] | None = None

    @property
    def species(self) -> Texts:
        """The species of each transition."""
        return self.transitions.species

    @property
    def upper(self) -> Texts:
        """The upper level of each transition."""
        return self.transitions.upper

    @property
    def lower(self) -> Texts:
        """The lower level of each transition."""
        return self.transitions.lower

    def rate(self, initial: str, final: str) -> Floats:
        """The rate from one level to another, whichever is the higher.

        Parameters
        ----------
        initial, final : str
            The two levels, such as ``1_1_0`` or ``110``.

        Returns
        -------
        array
            The rate at each temperature, in cm^3/s.
        """
        row = self.transitions.find_one(f"{initial}-{final}")
        downward = self.transitions.level(initial) == self.upper[row]
        rates: Floats = (self.k_down_cm3s if downward else self.k_up_cm3s)[row]
        return rates

    def rate_out(self, level: str) -> Floats:
        """The sum of the table's rates out of a level, upward and downward.

        Parameters
        ----------
        level : str
            The level, which only one species may have.

        Returns
        -------
        array
            The sum at each temperature, in cm^3/s.
        """
        name = self.transitions.known_level(level)
        if len(set(self.species[(self.upper == name) | (self.lower == name)])) > 1:
            raise RequestError(f"{level!r} names a level of several species. Select one first.")
        down, up = self.k_down_cm3s[self.upper == name], self.k_up_cm3s[self.lower == name]
        total: Floats = down.sum(axis=0) + up.sum(axis=0)
        return total

    def to_astropy(self) -> Any:
        """The rates as an Astropy table. It needs Astropy.

        Returns
        -------
        astropy.table.QTable
            A row for each temperature and transition, with units, and the provenance in
            ``meta``. Unless the rates are the published ones, further columns say what they are.
            ``t_rot_k`` is masked where it is no number or is not known, and ``t_rot_rule`` says
            whether it is ``tied``, ``ground`` or a ``number``.
        """
        rates = {"k_down_cm3s": self.k_down_cm3s, "k_up_cm3s": self.k_up_cm3s}
        return astropy_records(self, {}, rates)

    def take(self, rows: Ints, columns: Ints) -> Self:
        """The table of some transitions and temperatures alone.

        Parameters
        ----------
        rows, columns : array of int
            The positions of the transitions, and of the temperatures.

        Returns
        -------
        RateTable
            A new table.
        """
        chosen, provenance = np.ix_(rows, columns), self.provenance
        if provenance and np.ndim(provenance.get("columns", {}).get("t_rot_k")):
            recorded = dict(provenance["columns"])
            recorded["t_rot_k"] = rotational_temperatures_k(self)[columns].tolist()
            if "t_kin_k" in recorded:
                recorded["t_kin_k"] = self.t_kin_k[columns].tolist()
            provenance = {**provenance, "columns": recorded}
        return replace(
            self,
            transitions=self.transitions.take(rows),
            t_kin_k=self.t_kin_k[columns],
            k_down_cm3s=self.k_down_cm3s[chosen],
            k_up_cm3s=self.k_up_cm3s[chosen],
            provenance=provenance,
        )


def excitation_rates(transitions: Transitions, t_kin_k: Floats, k_down_cm3s: Floats) -> Floats:
    """Eq. 19 over Eq. 18: k_up = k_down (g_u / g_l) exp(-dE / kT)."""
    exponent = -transitions.delta_e_cm1[:, None] / kinematics.thermal_energy_cm1(t_kin_k)
    with np.errstate(under="ignore", over="ignore"):
        return k_down_cm3s * (transitions.g_upper / transitions.g_lower)[:, None] * np.exp(exponent)


@dataclass(frozen=True, eq=False)
class RateList:
    """Parallel arrays with an entry for each rate. `rows` are positions in `transitions`."""

    transitions: Transitions
    rows: Ints
    t_kin_k: Floats
    #: NaN where a direction is not given.
    k_down_cm3s: Floats
    k_up_cm3s: Floats

    def take(self, chosen: Bools | Ints) -> Self:
        """These entries alone."""
        arrays = self.rows, self.t_kin_k, self.k_down_cm3s, self.k_up_cm3s
        return type(self)(self.transitions, *(array[chosen] for array in arrays))  # type: ignore[arg-type]

    def among(self, rows: Ints) -> Self:
        """The entries of these rising positions, which become the list's transitions."""
        kept = self.take(np.isin(self.rows, rows))
        return replace(
            kept, transitions=self.transitions.take(rows), rows=rows.searchsorted(kept.rows)
        )

    def table(self, t_kin_k: Floats) -> RateTable:
        """The full grid at these rising temperatures, with NaN for the rates that are absent."""
        order, sorted_k = self._by_temperature
        near = order[
            sorted_k.searchsorted(t_kin_k[0]) : sorted_k.searchsorted(t_kin_k[-1], "right")
        ]
        part = self.take(near[np.isin(self.t_kin_k[near], t_kin_k)])
        rates = np.full((2, len(self.transitions), len(t_kin_k)), np.nan)
        for grid, values in zip(rates, (part.k_down_cm3s, part.k_up_cm3s), strict=True):
            given = ~np.isnan(values)
            grid[part.rows[given], t_kin_k.searchsorted(part.t_kin_k[given])] = values[given]
        return RateTable(self.transitions, t_kin_k, rates[0], rates[1])

    @cached_property
    def _by_temperature(self) -> tuple[Ints, Floats]:
        order = np.argsort(self.t_kin_k, kind="stable")
        return order, self.t_kin_k[order]


def ratio(first: Floats, second: Floats) -> Floats:
    """first / second. Two zeros agree, so they give 1."""
    with np.errstate(all="ignore"):
        return np.where((first == 0) & (second == 0), 1.0, first / second)


def deviation(ratios: Floats) -> Floats:
    """The factor, 1 or more, by which each ratio is off. An undefined one is infinitely off."""
    with np.errstate(all="ignore"):
        return np.where(np.isnan(ratios), np.inf, np.maximum(ratios, 1 / ratios))
