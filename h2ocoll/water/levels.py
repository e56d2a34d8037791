"""The rigid asymmetric rotor, and the levels and transitions of the collision calculation.

A rotor's states are expanded in those of a symmetric top, |j k>. The molecule's z axis lies along
its principal axis a, and its x axis along b.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import comb, pi, sqrt
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Floats, read_only
from h2ocoll.common.constants import ESU_CM_PER_DEBYE, PLANCK_ERG_S
from h2ocoll.transitions import Transitions

SPECIES = ("para", "ortho")
REDUCED_MASS_U = 9.0052825

_TARGET_LEVELS = {"para": 22, "ortho": 21}
_COLLIDER_LEVELS = 38
_HIGHEST_J = 12


class State(NamedTuple):
    """The quantum numbers J, Ka and Kc of a rotational level."""

    j: int
    ka: int
    kc: int

    @property
    def label(self) -> str:
        """The level's name, such as ``1_1_0``."""
        return f"{self.j}_{self.ka}_{self.kc}"

    @property
    def degeneracy(self) -> int:
        """2J + 1, without the nuclear spin."""
        return 2 * self.j + 1

    @property
    def species(self) -> str:
        """``para`` or ``ortho``, in a molecule whose two hydrogen atoms are alike."""
        return "ortho" if (self.ka + self.kc) % 2 else "para"

    def has_line(self, other: "State", along_a: float, along_b: float) -> bool:
        """Whether a dipole with these two components joins this state and the other.

        Kc changes by an odd number. So does Ka for a dipole along b, but not for one along a.
        """
        dipole = along_b if (self.ka - other.ka) % 2 else along_a
        return abs(self.j - other.j) <= 1 and (self.kc - other.kc) % 2 == 1 and dipole > 0


@dataclass(frozen=True)
class Rotor:
    """A rigid rotor, given by its rotational constants A, B and C in cm^-1."""

    a_cm1: float
    b_cm1: float
    c_cm1: float

    def energy_cm1(self, state: State) -> float:
        """The energy of a state, rounded to three decimals as in the collision calculation."""
        energy_cm1, _ = _eigenstates(self, state.j)[state]
        return round(energy_cm1, 3)

    def states(self, highest_j: int) -> list[State]:
        """All states up to this J, by rising energy."""
        states = (state for j in range(highest_j + 1) for state in _eigenstates(self, j))
        return sorted(states, key=self.energy_cm1)

    def moment_element(
        self, final: State, initial: State, rank: int, moment: Mapping[int, float]
    ) -> float:
        """The part of an electric moment's matrix element that does not depend on orientation.

        It is the sum over k and q of c'(k + q) c(k) moment[q] <j k, rank q | j' k + q>, where c
        and c' are the eigenvectors of the initial and the final state. `moment` holds the
        spherical components q in the molecule's frame. A dipole has rank 1, a quadrupole rank 2.
        """
        _, start = _eigenstates(self, initial.j)[initial]
        _, end = _eigenstates(self, final.j)[final]
        total = 0.0
        for q, component in moment.items():
            for k in range(-initial.j, initial.j + 1):
                if component and abs(k + q) <= final.j:
                    overlap = end[k + q + final.j] * start[k + initial.j]
                    total += component * overlap * clebsch_gordan(initial.j, k, rank, q, final.j)
        return total

    def einstein_a_per_s(
        self, upper: State, lower: State, wavenumber_cm1: float, dipole_debye: Mapping[int, float]
    ) -> float:
        """A = 64 pi^4 nu^3 mu^2 S / (3 h c^3 (2J + 1)), with the J of the upper state.

        nu is the line's frequency, and mu^2 S its strength for a `spherical_dipole`.
        """
        element = ESU_CM_PER_DEBYE * self.moment_element(upper, lower, 1, dipole_debye)
        strength = lower.degeneracy * element**2
        return 64 * pi**4 * wavenumber_cm1**3 * strength / (3 * PLANCK_ERG_S * upper.degeneracy)


#: The rotor of the collision calculation (Mandal & Babikov 2023, A&A 671, A51).
H2O_ROTOR = Rotor(27.88063134, 14.52176959, 9.27770838)
HDO_ROTOR = Rotor(23.4139, 9.1034, 6.4063)


def spherical_dipole(along_a: float, along_b: float) -> dict[int, float]:
    """The spherical components q = -1, 0 and 1 of a dipole that lies in the plane of a and b."""
    return {-1: along_b / sqrt(2), 0: along_a, 1: -along_b / sqrt(2)}


@cache
def clebsch_gordan(j1: int, m1: int, j2: int, m2: int, j: int) -> float:
    """The coefficient <j1 m1, j2 m2 | j m1 + m2>, by Racah's formula in binomial coefficients."""
    m = m1 + m2
    if not abs(j1 - j2) <= j <= j1 + j2 or abs(m) > j:
        return 0.0
    excess = j1 + j2 - j
    total: int = sum(
        (-1) ** z
        * comb(excess, z)
        * comb(j + j1 - j2, j1 - m1 - z)
        * comb(j + j2 - j1, j2 + m2 - z)
        for z in range(min(excess, j1 - m1, j2 + m2) + 1)
    )
    numerator = comb(2 * j1, excess) * comb(2 * j2, excess)
    projections = comb(2 * j1, j1 - m1) * comb(2 * j2, j2 - m2) * comb(2 * j, j - m)
    return total * sqrt(numerator / (comb(j1 + j2 + j + 1, excess) * projections))


@cache
def _eigenstates(rotor: Rotor, j: int) -> dict[State, tuple[float, list[float]]]:
    """The energy in cm^-1 of each state with this J, and its eigenvector over k = -J..J."""
    k = np.arange(-j, j + 1)
    j_squared = j * (j + 1)
    diagonal = (rotor.b_cm1 + rotor.c_cm1) / 2 * (j_squared - k**2) + rotor.a_cm1 * k**2
    hamiltonian: Floats = np.diag(diagonal)
    for i, m in enumerate(k[:-2]):
        ladder = sqrt((j_squared - m * (m + 1)) * (j_squared - (m + 1) * (m + 2)))
        hamiltonian[i, i + 2] = hamiltonian[i + 2, i] = (rotor.b_cm1 - rotor.c_cm1) / 4 * ladder
    energies, vectors = np.linalg.eigh(hamiltonian)
    # Energy rises with Ka - Kc, which labels the states.
    return {
        State(j, (n + 1) // 2, j - n // 2): (float(energies[n]), vectors[:, n].tolist())
        for n in range(2 * j + 1)
    }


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
