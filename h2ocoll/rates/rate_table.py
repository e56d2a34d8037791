"""The result type: rate coefficients by transition and temperature."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from h2ocoll import kinematics
from h2ocoll.arrays import Floats, Ints, Texts
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class RateTable:
    """Rate coefficients in cm^3/s. Rows are transitions, and columns are temperatures."""

    transitions: Transitions
    t_kin_k: Floats
    k_down_cm3s: Floats
    k_up_cm3s: Floats
    #: Caveats that apply to these rates.
    notes: tuple[str, ...] = ()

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
        down, up = self.k_down_cm3s[self.upper == name], self.k_up_cm3s[self.lower == name]
        total: Floats = down.sum(axis=0) + up.sum(axis=0)
        return total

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
