"""The result type: rate coefficients by transition and temperature."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from h2ocoll import kinematics
from h2ocoll.arrays import Floats, Ints, Texts
from h2ocoll.errors import RequestError
from h2ocoll.extras import astropy_table
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class RateTable:
    """Rate coefficients in cm^3/s. Rows are transitions, and columns are temperatures.

    For water, `k_up_cm3s` balances on the rigid rotor's energies. On the observed ones, as in a
    LAMDA reader or `rate_matrix`, an upward rate differs by up to 2.6 times at 10 K.
    """

    transitions: Transitions
    t_kin_k: Floats
    k_down_cm3s: Floats
    k_up_cm3s: Floats
    #: Caveats that apply to these rates.
    notes: tuple[str, ...] = ()
    #: The version, the recipe and what to cite.
    provenance: Mapping[str, Any] | None = None

    @property
    def species(self) -> Texts:
        return self.transitions.species

    @property
    def upper(self) -> Texts:
        return self.transitions.upper

    @property
    def lower(self) -> Texts:
        return self.transitions.lower

    def rate(self, initial: str, final: str) -> Floats:
        """k(initial -> final) at each temperature, whichever level is the higher."""
        row = self.transitions.find_one(f"{initial}-{final}")
        downward = self.transitions.level(initial) == self.upper[row]
        rates: Floats = (self.k_down_cm3s if downward else self.k_up_cm3s)[row]
        return rates

    def rate_out(self, level: str) -> Floats:
        """The sum of the table's rates out of a level, upward and downward, at each temperature."""
        name = self.transitions.known_level(level)
        if len(set(self.species[(self.upper == name) | (self.lower == name)])) > 1:
            raise RequestError(f"{level!r} names a level of several species. Select one first.")
        down, up = self.k_down_cm3s[self.upper == name], self.k_up_cm3s[self.lower == name]
        total: Floats = down.sum(axis=0) + up.sum(axis=0)
        return total

    def to_astropy(self) -> Any:
        """A QTable with a row for each temperature and transition, as in the CSV of `rates`."""
        count, temperatures = self.k_down_cm3s.shape
        columns = {
            x: np.tile(getattr(self, x), temperatures) for x in ("species", "upper", "lower")
        }
        columns["t_kin_k"] = np.repeat(self.t_kin_k, count)
        columns |= {
            "k_down_cm3s": self.k_down_cm3s.T.ravel(),
            "k_up_cm3s": self.k_up_cm3s.T.ravel(),
        }
        return astropy_table(columns, {**(self.provenance or {}), "notes": list(self.notes)})

    def take(self, rows: Ints, columns: Ints) -> Self:
        """The table of these transitions and temperatures alone."""
        chosen = np.ix_(rows, columns)
        return replace(
            self,
            transitions=self.transitions.take(rows),
            t_kin_k=self.t_kin_k[columns],
            k_down_cm3s=self.k_down_cm3s[chosen],
            k_up_cm3s=self.k_up_cm3s[chosen],
        )


def excitation_rates(transitions: Transitions, t_kin_k: Floats, k_down_cm3s: Floats) -> Floats:
    """Eq. 19 over Eq. 18: k_up = k_down (g_u / g_l) exp(-dE / kT)."""
    exponent = -transitions.delta_e_cm1[:, None] / kinematics.thermal_energy_cm1(t_kin_k)
    with np.errstate(under="ignore", over="ignore"):
        return k_down_cm3s * (transitions.g_upper / transitions.g_lower)[:, None] * np.exp(exponent)
