"""The rigid-rotor levels of the collision calculation, and the 441 transitions among them."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from h2ocoll.arrays import read_only
from h2ocoll.transitions import Transitions
from h2ocoll.water.rotor import H2O_ROTOR, Rotor, State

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
        """The level's name, such as ``1_1_0``."""
        return self.state.label


@cache
def _levels(species: str) -> tuple[Level, ...]:
    states = (state for state in H2O_ROTOR.states(_HIGHEST_J) if state.species == species)
    return tuple(Level(state, H2O_ROTOR.energy_cm1(state)) for state in states)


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
    pairs = [(upper.state, lower.state) for upper, lower in level_pairs()]
    return rotor_transitions(H2O_ROTOR, pairs, with_species=True)


def rotor_transitions(
    rotor: Rotor, pairs: list[tuple[State, State]], with_species: bool
) -> Transitions:
    """The transitions between these upper and lower states, with the rotor's energies."""
    gaps_cm1 = [round(rotor.energy_cm1(up) - rotor.energy_cm1(low), 3) for up, low in pairs]
    transitions = Transitions(
        species=np.array([upper.species if with_species else "" for upper, _ in pairs]),
        upper=np.array([upper.label for upper, _ in pairs]),
        lower=np.array([lower.label for _, lower in pairs]),
        g_upper=np.array([upper.degeneracy for upper, _ in pairs], dtype=float),
        g_lower=np.array([lower.degeneracy for _, lower in pairs], dtype=float),
        delta_e_cm1=np.array(gaps_cm1),
    )
    return read_only(transitions)
