"""The rigid-rotor levels of the collision calculation, and the 441 transitions among them."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from h2ocoll.transitions import Transitions
from h2ocoll.water.rotor import State, eigenstates

SPECIES = ("para", "ortho")
REDUCED_MASS_U = 9.0052825

_TARGET_LEVELS = {"para": 22, "ortho": 21}
_COLLIDER_LEVELS = 38
_HIGHEST_J = 12


@dataclass(frozen=True)
class Level:
    """A rotational level, with its rigid-rotor energy."""

    state: State
    energy_cm1: float

    @property
    def label(self) -> str:
        return "_".join(map(str, self.state))

    @property
    def species(self) -> str:
        return SPECIES[(self.state[1] + self.state[2]) % 2]

    @property
    def degeneracy(self) -> int:
        """2j + 1, without the nuclear spin."""
        return 2 * self.state[0] + 1


@cache
def _levels(species: str) -> tuple[Level, ...]:
    # The collision calculation rounded its energies to three decimals.
    levels = (
        Level(state, round(energy, 3))
        for j in range(_HIGHEST_J + 1)
        for state, (energy, _) in eigenstates(j).items()
    )
    own = (level for level in levels if level.species == species)
    return tuple(sorted(own, key=lambda level: level.energy_cm1))


def target_levels(species: str) -> tuple[Level, ...]:
    """The levels of one species that have rates, by rising energy."""
    return _levels(species)[: _TARGET_LEVELS[species]]


def collider_levels() -> tuple[Level, ...]:
    """The 76 initial levels of the collider: 38 para, then 38 ortho, by rising energy."""
    return tuple(level for species in SPECIES for level in _levels(species)[:_COLLIDER_LEVELS])


def level_pairs() -> list[tuple[Level, Level]]:
    """(upper, lower) of each transition: para then ortho, by upper and then lower level."""
    return [
        (upper, lower)
        for levels in map(target_levels, SPECIES)
        for i, upper in enumerate(levels)
        for lower in levels[:i]
    ]


@cache
def water_transitions() -> Transitions:
    """The 441 transitions, in the order of `level_pairs`."""
    pairs = level_pairs()
    return Transitions(
        species=np.array([upper.species for upper, _ in pairs]),
        upper=np.array([upper.label for upper, _ in pairs]),
        lower=np.array([lower.label for _, lower in pairs]),
        g_upper=np.array([upper.degeneracy for upper, _ in pairs], dtype=float),
        g_lower=np.array([lower.degeneracy for _, lower in pairs], dtype=float),
        delta_e_cm1=np.array([round(up.energy_cm1 - low.energy_cm1, 3) for up, low in pairs]),
    )
