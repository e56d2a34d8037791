"""Colliding water with a rotational temperature and an ortho/para ratio."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll import kinematics
from h2ocoll.archive.resolved import ENERGIES_CM1
from h2ocoll.arrays import Floats, Ints
from h2ocoll.audience import option
from h2ocoll.citations import CROSS_SECTIONS
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins.water import COLD_BELOW_K, Water
from h2ocoll.water.levels import collider_levels

PAPER_OPR = 3.0

# Temperatures in one table, which bounds its memory.
_BATCH = 256


def species_shares(opr: float) -> Floats:
    """Para's share 1 / (1 + opr), and ortho's, as a column."""
    return np.array([[1 / (1 + opr)], [1.0 if opr == np.inf else opr / (1 + opr)]])


def thermal_weights(t_rot_k: Floats, opr: float) -> Floats:
    """w = share g exp(-E / k T_rot) / Q (Eq. 2), by temperature and level.

    Q sums over the 38 levels of one species, and the share is that species'.
    """
    kt = kinematics.thermal_energy_cm1(t_rot_k)
    levels = collider_levels()
    energy = np.array([level.energy_cm1 for level in levels]).reshape(2, -1)
    degeneracy = np.array([level.degeneracy for level in levels]).reshape(2, -1)
    with np.errstate(under="ignore"):
        boltzmann = degeneracy * np.exp(-(energy - energy[:, :1]) / kt[:, None, None])
        weights: Floats = species_shares(opr) * boltzmann / boltzmann.sum(axis=2, keepdims=True)
    return weights.reshape(len(kt), -1)


@dataclass(frozen=True, kw_only=True, eq=False)
class ThermalCollider(Water):
    """A collider in Boltzmann equilibrium within each species."""

    t_rot: Any = "tied"
    opr: float = PAPER_OPR

    def weights(self) -> Floats:
        return thermal_weights(self.t_rot_at(ENERGIES_CM1, np.nan), self.opr)

    def describe_collider(self) -> str:
        return f"T_rot {self._t_rot_in_words()}, ortho/para {self.opr:.12g}"

    def settings(self, t_kin_k: Floats) -> dict[str, Any]:
        return {"t_rot_k": self.t_rot, "opr": "inf" if self.opr == np.inf else self.opr}

    def _t_rot_in_words(self) -> str:
        return str(self.t_rot)


class TiedCollider(ThermalCollider):
    """The paper's collider, whose T_rot = pi U / (4 k_B) is tied to each energy U."""

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        return kinematics.mean_speed_temperature_k(u_cm1)

    def is_cold(self, t_kin_k: Floats) -> bool:
        return False

    def collider_caveats(self, t_kin_k: Floats) -> list[str]:
        notes, remedy = super().collider_caveats(t_kin_k), option("t_rot", "kinetic")
        if self.swaps == "include":
            remedy += f" and {option('swaps', 'exclude')}"
        warm = f"The paper's collider is warm (151 to 800 K); for a cold gas use {remedy}."
        return [*notes, warm] if t_kin_k.min() <= COLD_BELOW_K else notes

    def citations(self) -> list[str]:
        return [CROSS_SECTIONS]


class FixedCollider(ThermalCollider):
    """One T_rot, whatever the gas."""

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        return np.full(len(u_cm1), self.t_rot)

    def is_cold(self, t_kin_k: Floats) -> bool:
        return bool(self.t_rot <= COLD_BELOW_K)

    def _t_rot_in_words(self) -> str:
        return f"{self.t_rot:.12g} K"


class KineticCollider(ThermalCollider):
    """T_rot = T_kin."""

    varies = True

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        return np.repeat(self.rotational_k(np.array([t_kin_k])), len(u_cm1))

    def is_cold(self, t_kin_k: Floats) -> bool:
        return bool(self.rotational_k(t_kin_k).min() <= COLD_BELOW_K)

    def rotational_k(self, t_kin_k: Floats) -> Floats:
        """T_rot for each of these kinetic temperatures."""
        return t_kin_k

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return next(self.tables(rows, np.array([t_kin_k], dtype=float), singly=True))[0]

    def tables(
        self, rows: Ints, t_kin_k: Floats, singly: bool
    ) -> Iterator[tuple[CrossSectionTable, Floats]]:
        t_rot_k, size = self.rotational_k(t_kin_k), 1 if singly else _BATCH
        for start in range(0, len(t_kin_k), size):
            weights = thermal_weights(t_rot_k[start : start + size], self.opr)
            table = self.averaged(weights if singly else weights.T[None], rows)
            yield table, t_kin_k[start : start + size]

    def describe_at(self, t_kin_k: float) -> str:
        return f"{self.describe()}, at {t_kin_k:g} K"

    def settings(self, t_kin_k: Floats) -> dict[str, Any]:
        return super().settings(t_kin_k) | {"t_rot_k": self.rotational_k(t_kin_k)}


class ProfileCollider(KineticCollider):
    """One T_rot for each kinetic temperature, as along a coma's radius."""

    def rotational_k(self, t_kin_k: Floats) -> Floats:
        if len(self.t_rot) != len(t_kin_k):
            raise RequestError(
                f"{option('t_rot')} has {len(self.t_rot)} value(s) for {len(t_kin_k)} kinetic "
                "temperature(s). Give one for each, or one number for all."
            )
        return np.asarray(self.t_rot)

    def sample(self, t_kin_k: Floats, count: int) -> Floats:
        return t_kin_k

    def rising(self, temperatures_k: ArrayLike) -> Floats:
        t_kin_k = self.check_temperatures(temperatures_k)
        if (np.diff(t_kin_k) <= 0).any():
            raise RequestError(f"Temperatures must rise here. Sort them, with {option('t_rot')}.")
        return t_kin_k

    def _t_rot_in_words(self) -> str:
        return f"given for each T_kin ({self.t_rot.min():.6g} to {self.t_rot.max():.6g} K)"
