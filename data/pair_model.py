"""Cross sections for a collision in which both molecules change their rotational level.

Both molecules are quantum rigid rotors, and count as distinguishable. They follow a classical
path in a Lennard-Jones potential, and are coupled by their dipoles and quadrupoles. No parameter
is fitted to any cross section. docs/pair-model.md describes the model and its tests.

Lengths are in angstroms, times in picoseconds and energies in cm^-1. Dipoles are in debye, and
quadrupoles in debye angstroms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import cos, factorial, log, pi, radians, sin, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from h2ocoll.common import constants
from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.water.levels import (
    H2O_ROTOR,
    HDO_ROTOR,
    Rotor,
    State,
    clebsch_gordan,
    spherical_dipole,
)

#: Amplitudes by the target's sublevel, the partner's sublevel and the initial state. Single
#: precision halves the time, and its errors stay far below the noise of the sampling.
Waves = NDArray[np.complex64]

WELL_DEPTH_CM1 = 120.0
CORE_DIAMETER_A = 3.0
#: The impact parameter is integrated over rings with these edges, with one path in each ring.
RING_EDGES_A = (0, 2, 3, 3.75, 4.5, 5.25, 6, 7, 8, 9, 10.5, 12, 14, 16, 19, 22.5, 27, 32)

_ERG_PER_CM1 = constants.PLANCK_ERG_S * constants.LIGHT_SPEED_CM_S
_CM1_PER_DEBYE2_PER_A3 = constants.ESU_CM_PER_DEBYE**2 / 1e-24 / _ERG_PER_CM1
_CM1_PER_U_A2_PER_PS2 = constants.ATOMIC_MASS_G * 1e8 / _ERG_PER_CM1
_RADIANS_PER_PS_PER_CM1 = 2 * pi * constants.LIGHT_SPEED_CM_S * 1e-12

_CONTACT_STEP_PS, _LONGEST_STEP_PS = 0.009, 0.040
# A path starts at the larger of these two distances, and the coupling is switched on smoothly.
_START_A, _START_OVER_IMPACT = 16.0, 2.6
_FULLY_ON_OVER_START = 0.65
# The coupling is diagonalised at distances in this ratio, and scaled as 1/R^3 between them.
_DISTANCE_RATIO = 1.05

_OXYGEN_U, _HYDROGEN_U, _DEUTERIUM_U = 15.994915, 1.007825, 2.014102
_BOND_A, _BOND_ANGLE = 0.9579, radians(104.5)


@dataclass(frozen=True, eq=False)
class PolarRotor:
    """A molecule's rotor and mass, and its moments along its principal axes a, b and c."""

    rotor: Rotor
    mass_u: float
    dipole: Floats
    #: The traceless tensor, about the centre of mass.
    quadrupole: Floats

    def spherical_moment(self, rank: int) -> dict[int, float]:
        """The components of the dipole (rank 1) or the quadrupole (rank 2), as Racah has them."""
        if rank == 1:
            return spherical_dipole(self.dipole[0], self.dipole[1])
        tilt = sqrt(2 / 3) * self.quadrupole[0, 1]
        asymmetry = (self.quadrupole[1, 1] - self.quadrupole[2, 2]) / sqrt(6)
        return {-2: asymmetry, -1: tilt, 0: self.quadrupole[0, 0], 1: -tilt, 2: asymmetry}


H2O = PolarRotor(
    H2O_ROTOR, _OXYGEN_U + 2 * _HYDROGEN_U, np.array([0, 1.855, 0]), np.diag([2.63, -0.13, -2.50])
)


def _deuterated(water: PolarRotor) -> PolarRotor:
    """HDO has the charges of H2O, seen from its own centre of mass and principal axes."""
    across, along = _BOND_A * sin(_BOND_ANGLE / 2), _BOND_A * cos(_BOND_ANGLE / 2)
    atoms = np.array([[0, 0, 0], [-across, along, 0], [across, along, 0]])
    masses = np.array([_OXYGEN_U, _HYDROGEN_U, _DEUTERIUM_U])
    centre = np.average(atoms, axis=0, weights=masses)
    shift = centre - np.average(atoms, axis=0, weights=[_OXYGEN_U, _HYDROGEN_U, _HYDROGEN_U])
    lever = np.outer(water.dipole, shift)
    quadrupole = water.quadrupole - 1.5 * (lever + lever.T) + np.trace(lever) * np.eye(3)
    # The axis a is the one along which the mass is spread most widely.
    _, narrowest_first = np.linalg.eigh(np.cov(atoms.T, aweights=masses))
    axes = narrowest_first[:, ::-1].T
    axes[axes @ water.dipole < 0] *= -1
    return PolarRotor(HDO_ROTOR, masses.sum(), axes @ water.dipole, axes @ quadrupole @ axes.T)


HDO = _deuterated(H2O)


class Basis:
    """Some levels of one molecule, each with all its sublevels m = -J..J."""

    def __init__(self, molecule: PolarRotor, states: Sequence[State]) -> None:
        self.molecule, self.states = molecule, states
        self.degeneracies = np.array([state.degeneracy for state in states])
        self.energies_cm1 = np.array([molecule.rotor.energy_cm1(state) for state in states])
        #: For each sublevel, the position of its level and its m.
        self.level = np.repeat(np.arange(len(states)), self.degeneracies)
        self.m = np.concatenate([np.arange(-state.j, state.j + 1) for state in states])

    def multipole(self, rank: int, component: int) -> Floats:
        """The matrix of the operator Q(rank, component) among the sublevels."""
        rotor, moment = self.molecule.rotor, self.molecule.spherical_moment(rank)
        matrix = np.zeros((len(self.m), len(self.m)))
        for row, column in np.argwhere(self.m[:, None] == self.m + component):
            final, initial = self.states[self.level[row]], self.states[self.level[column]]
            matrix[row, column] = (
                sqrt(initial.degeneracy / final.degeneracy)
                * clebsch_gordan(initial.j, int(self.m[column]), rank, component, final.j)
                * rotor.moment_element(final, initial, rank, moment)
            )
        return matrix

    def wigner_matrix(self, angle: float) -> NDArray[np.float32]:
        """exp(-i angle J_y), which turns the frame about the normal of the collision's plane."""
        projections, vectors = self._j_y_eigenstates
        matrix = (vectors * np.exp(-1j * angle * projections)) @ vectors.conj().T
        return np.array(matrix.real, dtype=np.float32)

    @cached_property
    def _j_y_eigenstates(self) -> tuple[Floats, NDArray[np.complex128]]:
        j = (self.degeneracies[self.level] - 1) / 2
        raising = np.diag(np.sqrt(j * (j + 1) - self.m * (self.m + 1))[:-1], -1)
        projections, vectors = np.linalg.eigh((raising - raising.T) / 2j)
        return projections, vectors


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The points of a classical path at which the coupling acts."""

    time_ps: Floats
    distance_a: Floats
    #: The direction of the line between the two molecules.
    angle: Floats
    #: How long the coupling acts at each point, times the share of it that is switched on.
    exposure_ps: Floats


def trajectory(u_cm1: float, impact_a: float, reduced_mass_u: float) -> Trajectory:
    """The path at this kinetic energy and impact parameter, in steps that shorten near contact."""
    mass = reduced_mass_u * _CM1_PER_U_A2_PER_PS2
    speed = sqrt(2 * u_cm1 / mass)
    start_a = max(_START_A, _START_OVER_IMPACT * impact_a)

    def radial_energy(r: float) -> float:
        attraction = (CORE_DIAMETER_A / r) ** 6
        return u_cm1 * (1 - (impact_a / r) ** 2) - 4 * WELL_DEPTH_CM1 * attraction * (
            attraction - 1
        )

    def step_ps(r: float) -> float:
        return min(_LONGEST_STEP_PS, _CONTACT_STEP_PS * sqrt((r / CORE_DIAMETER_A) ** 3))

    def change_per_step(_: float, point: Floats) -> Floats:
        _, r, radial_speed, _ = point
        attraction = (CORE_DIAMETER_A / r) ** 6
        force = 24 * WELL_DEPTH_CM1 * attraction * (2 * attraction - 1) / r
        acceleration = force / mass + (speed * impact_a) ** 2 / r**3
        rates: Floats = np.array([1, radial_speed, acceleration, speed * impact_a / r**2])
        return step_ps(r) * rates

    # The path is symmetric about its closest approach, so we follow the way out and mirror it.
    inward = np.geomspace(start_a, CORE_DIAMETER_A / 2, 2000).tolist()
    outside, inside = next(pair for pair in pairwise(inward) if radial_energy(pair[1]) < 0)
    closest = [0, brentq(radial_energy, inside, outside), 0, 0]
    steps = np.arange(4 * start_a / speed / _CONTACT_STEP_PS)
    way_out = solve_ivp(
        change_per_step, (0, steps[-1]), closest, t_eval=steps, rtol=1e-9, atol=1e-9
    )
    time_ps, distance_a, _, angle = way_out.y[:, way_out.y[1] < start_a]
    ramp = np.minimum((1 - distance_a / start_a) / (1 - _FULLY_ON_OVER_START), 1)
    exposure_ps = np.sin(pi / 2 * ramp) ** 2 * [step_ps(r) for r in distance_a]
    return Trajectory(
        time_ps=np.concatenate([-time_ps[:0:-1], time_ps]),
        distance_a=np.concatenate([distance_a[:0:-1], distance_a]),
        angle=np.concatenate([-angle[:0:-1], angle]),
        exposure_ps=np.concatenate([exposure_ps[:0:-1], exposure_ps]),
    )


class Pair:
    """A target and a partner, and what a collision does to their rotation."""

    def __init__(self, target: Basis, partner: Basis) -> None:
        self.target, self.partner = target, partner
        self.reduced_mass_u = 1 / (1 / target.molecule.mass_u + 1 / partner.molecule.mass_u)
        #: For each pair of sublevels, the position of its pair of levels.
        self.channel = np.add.outer(target.level * len(partner.states), partner.level)
        #: The weight and the energy of each pair of levels.
        self.weights = np.outer(target.degeneracies, partner.degeneracies).ravel()
        self.energies_cm1 = np.add.outer(target.energies_cm1, partner.energies_cm1).ravel()
        # With z along the line between the molecules, the coupling keeps the sum of the two m.
        total_m = np.add.outer(target.m, partner.m).ravel()
        self._blocks: list[Ints] = [np.flatnonzero(total_m == m) for m in np.unique(total_m)]
        self._diagonalised: dict[int, list[tuple[Floats, NDArray[np.float32]]]] = {}

    def cross_sections_a2(self, u_cm1: float, seed: Sequence[int]) -> Floats:
        """sigma = 2 pi times the integral of P(b) b db, by initial and final pair of levels."""
        random = np.random.default_rng(seed)
        sigma_a2 = np.zeros((len(self.weights), len(self.weights)))
        for inner, outer in pairwise(RING_EDGES_A):
            path = trajectory(u_cm1, (inner + outer) / 2, self.reduced_mass_u)
            final = self.propagate(self.random_superpositions(random), path)
            sigma_a2 += pi * (outer**2 - inner**2) * self.probabilities(final)
        return sigma_a2

    def random_superpositions(self, random: np.random.Generator) -> Waves:
        """For each pair of levels, its sublevels with random phases, which mimic their average."""
        phases = np.exp(2j * pi * random.random(self.channel.shape))
        belongs = self.channel[..., None] == np.arange(len(self.weights))
        return np.where(belongs, phases[..., None] / np.sqrt(self.weights), 0).astype(np.complex64)

    def probabilities(self, waves: Waves) -> Floats:
        """The probability of each pair of levels, with a row for each of these waves."""
        by_sublevel = np.abs(waves.reshape(self.channel.size, -1)) ** 2
        return np.array([np.bincount(self.channel.ravel(), wave) for wave in by_sublevel.T])

    def propagate(self, waves: Waves, path: Trajectory) -> Waves:
        """The waves after a collision. Free rotation and the coupling take turns along the path."""
        intervals_ps = np.diff(path.time_ps, prepend=path.time_ps[0])
        turns = np.diff(path.angle, prepend=path.angle[0])
        for i, distance_a in enumerate(path.distance_a):
            waves = self._rotate_freely(waves, intervals_ps[i], turns[i])
            self._couple(waves, distance_a, path.exposure_ps[i])
        return waves

    def _rotate_freely(self, waves: Waves, interval_ps: float, turn: float) -> Waves:
        # The matrices are real, so they act on the real and the imaginary parts side by side.
        parts = self.partner.wigner_matrix(turn) @ waves.view(np.float32)
        parts = self.target.wigner_matrix(turn) @ parts.reshape(len(parts), -1)
        turned: Waves = parts.view(np.complex64).reshape(waves.shape)
        turned *= _phase_factors(self.energies_cm1, interval_ps)[self.channel, None]
        return turned

    def _couple(self, waves: Waves, distance_a: float, exposure_ps: float) -> None:
        """Multiply the waves by exp(-i V t / hbar) in place, in the eigenbasis of V."""
        rung = round(log(distance_a, _DISTANCE_RATIO))
        if rung not in self._diagonalised:
            self._diagonalised[rung] = self._diagonalise(_DISTANCE_RATIO**rung)
        scale = (_DISTANCE_RATIO**rung / distance_a) ** 3
        parts = waves.view(np.float32).reshape(self.channel.size, -1)
        for rows, (values_cm1, vectors) in zip(self._blocks, self._diagonalised[rung], strict=True):
            amplitudes = (vectors.T @ parts[rows]).view(np.complex64)
            amplitudes *= _phase_factors(scale * values_cm1, exposure_ps)[:, None]
            parts[rows] = vectors @ amplitudes.view(np.float32)

    def _diagonalise(self, distance_a: float) -> list[tuple[Floats, NDArray[np.float32]]]:
        found = []
        for terms in self._coupling_terms:
            coupling = np.sum([term / distance_a**power for power, term in terms.items()], axis=0)
            values_cm1, vectors = np.linalg.eigh(coupling)
            found.append((values_cm1, vectors.astype(np.float32)))
        return found

    @cached_property
    def _coupling_terms(self) -> list[dict[int, Floats]]:
        """For each block, the matrices that multiply 1/R^3, 1/R^4 and 1/R^5 in the coupling.

        V is the sum over the ranks l1 and l2, and over m, of Q(l1, m) Q(l2, -m) / R^(l1 + l2 + 1)
        times (-1)^l2 (l1 + l2)! / sqrt[(l1 + m)! (l1 - m)! (l2 + m)! (l2 - m)!].
        """
        terms = [{n: np.zeros((len(rows), len(rows))) for n in (3, 4, 5)} for rows in self._blocks]
        for l1, l2 in product((1, 2), repeat=2):
            for m in range(-min(l1, l2), min(l1, l2) + 1):
                norm = factorial(l1 + m) * factorial(l1 - m) * factorial(l2 + m) * factorial(l2 - m)
                factor = _CM1_PER_DEBYE2_PER_A3 * (-1) ** l2 * factorial(l1 + l2) / sqrt(norm)
                first, second = self.target.multipole(l1, m), self.partner.multipole(l2, -m)
                for rows, own in zip(self._blocks, terms, strict=True):
                    i, j = np.divmod(rows, len(self.partner.m))
                    own[l1 + l2 + 1] += factor * first[np.ix_(i, i)] * second[np.ix_(j, j)]
        return terms


def _phase_factors(energies_cm1: Floats, time_ps: float) -> Waves:
    """exp(-i E t / hbar)."""
    phases = _RADIANS_PER_PS_PER_CM1 * time_ps * energies_cm1
    return np.array(np.exp(-1j * phases), dtype=np.complex64)
