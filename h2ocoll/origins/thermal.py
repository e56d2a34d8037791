"""Colliding water with a rotational temperature T_rot and an ortho/para ratio.

Two of these colliders need no archive, because their averages ship with the package.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll import kinematics
from h2ocoll.archive.resolved import ENERGIES_CM1
from h2ocoll.common.arrays import Columns, Floats, Ints, read_only
from h2ocoll.common.choices import PAPER_OPR
from h2ocoll.common.data_folder import data_folder
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.water import Water
from h2ocoll.rates.grids import spread_evenly
from h2ocoll.water.levels import REDUCED_MASS_U, collider_levels

#: The averages that ship with the package, by their T_rot. Both have the paper's ortho/para ratio.
BUNDLED_FILES = {"tied": "h2o-h2o-cross-sections.csv", "ground": "h2o-h2o-ground-collider.csv"}

# Temperatures in one table, which bounds its memory.
_BATCH = 256


@cache
def bundled_table(t_rot: str = "tied") -> CrossSectionTable:
    """The 441 transitions at six energies, for one of the colliders in `BUNDLED_FILES`."""
    return read_only(read_cross_sections(data_folder() / BUNDLED_FILES[t_rot], REDUCED_MASS_U))


def is_bundled(table: CrossSectionTable) -> bool:
    """Whether a table is one of ours. Its directions differ since the collider takes up energy."""
    ours = (bundled_table(t_rot).weighted() for t_rot in BUNDLED_FILES)
    return any(np.array_equal(table.weighted(), each) for each in ours)


def species_shares(opr: float) -> Floats:
    """Para's share 1 / (1 + opr), and ortho's, as a column."""
    return np.array([[1 / (1 + opr)], [1.0 if opr == np.inf else opr / (1 + opr)]])


def boltzmann_shares(energies_cm1: Floats, weights: Floats, t_rot_k: Floats) -> Floats:
    """g exp(-E / k T_rot) / Q (Eq. 2) for the levels of one species, by temperature and level.

    Q is the sum over these levels. At a T_rot of zero, the lowest level has all the molecules.
    """
    above_lowest = energies_cm1 - energies_cm1.min()
    with np.errstate(all="ignore"):
        exponents = above_lowest / kinematics.thermal_energy_cm1(t_rot_k)[:, None]
        terms = weights * np.exp(-np.where(above_lowest > 0, exponents, 0))
        shares: Floats = terms / terms.sum(axis=1, keepdims=True)
    return shares


def thermal_weights(t_rot_k: Floats, opr: float) -> Floats:
    """The share of all colliders that is in each of the 76 levels, by temperature and level."""
    levels = collider_levels()
    energies = np.array([level.energy_cm1 for level in levels]).reshape(2, -1)
    weights = np.array([level.state.degeneracy for level in levels]).reshape(2, -1)
    by_species = zip(species_shares(opr), energies, weights, strict=True)
    with np.errstate(under="ignore"):
        return np.hstack([share * boltzmann_shares(e, g, t_rot_k) for share, e, g in by_species])


@dataclass(frozen=True, eq=False)
class Profile:
    """One T_rot for each of several rising kinetic temperatures, which serves any part of them."""

    t_kin_k: Floats
    t_rot_k: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class RotatingCollider(Origin):
    """An origin whose collider is in Boltzmann equilibrium within each of its species.

    `t_rot` is ``tied`` (the paper's T_rot = pi U / 4 k_B at each energy U), ``kinetic``,
    ``ground``, a number of kelvins, an array with one for each kinetic temperature, or a `Profile`.
    """

    t_rot: Any = "tied"
    opr: float | None = None

    @property
    def _is_array(self) -> bool:
        return isinstance(self.t_rot, np.ndarray)

    @property
    def changes_with_temperature(self) -> bool:
        return self.t_rot_is("kinetic") or isinstance(self.t_rot, np.ndarray | Profile)

    def rotational_k(self, t_kin_k: Floats) -> Floats:
        if self.t_rot_is("kinetic"):
            return t_kin_k
        if isinstance(self.t_rot, Profile):
            return np.interp(t_kin_k, self.t_rot.t_kin_k, self.t_rot.t_rot_k)
        if len(self.t_rot) != len(t_kin_k):
            raise RequestError(
                f"{option('t_rot')} has {len(self.t_rot)} value(s) for {len(t_kin_k)} kinetic "
                "temperature(s). Give one for each, or one number for all."
            )
        return np.asarray(self.t_rot)

    def sample(self, t_kin_k: Floats, count: int) -> tuple[Self, Floats]:
        if not self._is_array:
            return super().sample(t_kin_k, count)
        distinct_k, positions = np.unique(t_kin_k, return_index=True)
        positions = positions[np.isin(distinct_k, spread_evenly(distinct_k, count))]
        return replace(self, t_rot=self.rotational_k(t_kin_k)[positions]), t_kin_k[positions]

    def rising(self, temperatures_k: ArrayLike) -> Floats:
        if self._is_array and (np.diff(self.check_temperatures(temperatures_k)) <= 0).any():
            raise RequestError(f"Temperatures must rise here. Sort them, with {option('t_rot')}.")
        return super().rising(temperatures_k)


@dataclass(frozen=True, kw_only=True, eq=False)
class ThermalCollider(RotatingCollider, Water):
    """The archive's cross sections, averaged over such a collider."""

    opr: float = PAPER_OPR

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        if self.t_rot_is("tied"):
            return kinematics.mean_speed_temperature_k(u_cm1)
        if self.changes_with_temperature:
            return np.repeat(self.rotational_k(np.array([t_kin_k])), len(u_cm1))
        return np.full(len(u_cm1), np.nan if self.t_rot_is("ground") else self.t_rot)

    def weights(self, t_kin_k: float = np.nan) -> Floats:
        t_rot_k = np.zeros(1) if self.t_rot_is("ground") else self.t_rot_at(ENERGIES_CM1, t_kin_k)
        return thermal_weights(t_rot_k, self.opr)

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.averaged(self.weights(t_kin_k), rows)

    def tables(
        self, rows: Ints, t_kin_k: Floats, plain_tables: bool
    ) -> Iterator[tuple[CrossSectionTable, Floats]]:
        if not self.changes_with_temperature:
            yield from super().tables(rows, t_kin_k, plain_tables)
            return
        t_rot_k = self.rotational_k(t_kin_k)
        size = 1 if plain_tables else _BATCH
        for start in range(0, len(t_kin_k), size):
            weights = thermal_weights(t_rot_k[start : start + size], self.opr)
            table = self.averaged(weights if plain_tables else weights.T[None], rows)
            yield table, t_kin_k[start : start + size]


class BundledCollider(ThermalCollider):
    """The tied or the ground-state collider at the paper's ortho/para ratio, with no archive."""

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return bundled_table(self.t_rot).take(rows)

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        return {}
