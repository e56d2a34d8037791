"""Observed level energies and the radiative lines among them. They never enter a rate."""

from dataclasses import dataclass
from functools import cache
from math import pi

from h2ocoll.constants import BOLTZMANN_CM1_PER_K, ESU_CM_PER_DEBYE, LIGHT_SPEED_CM_S, PLANCK_ERG_S
from h2ocoll.water.levels import SPECIES, Level, target_levels
from h2ocoll.water.rotor import line_strength

DIPOLE_DEBYE = 1.855
MOLECULAR_WEIGHT = 18.0
SPIN_WEIGHT = {"para": 1, "ortho": 3}

# JPL Molecular Spectroscopy catalogue, tag 18003 (Pickett et al. 1998, JQSRT 60, 883).
OBSERVED_ENERGY_CM1 = {
    "1_0_1": 23.794356,
    "1_1_0": 42.371741,
    "2_1_2": 79.496382,
    "2_2_1": 134.901638,
    "3_0_3": 136.761650,
    "3_1_2": 173.365803,
    "3_2_1": 212.156362,
    "3_3_0": 285.418572,
    "4_1_4": 224.838381,
    "4_2_3": 300.362281,
    "4_3_2": 382.516882,
    "4_4_1": 488.107691,
    "5_0_5": 325.347901,
    "5_1_4": 399.457517,
    "5_2_3": 446.510668,
    "5_3_2": 508.812051,
    "5_4_1": 610.341162,
    "6_1_6": 447.252352,
    "6_2_5": 552.911385,
    "6_3_4": 648.978689,
    "7_0_7": 586.243543,
    "0_0_0": 0.000000,
    "1_1_1": 37.137122,
    "2_0_2": 70.090805,
    "2_1_1": 95.175930,
    "2_2_0": 136.163914,
    "3_1_3": 142.278478,
    "3_2_2": 206.301420,
    "3_3_1": 285.219336,
    "4_0_4": 222.052752,
    "4_1_3": 275.497036,
    "4_2_2": 315.779528,
    "4_3_1": 383.842506,
    "4_4_0": 488.134163,
    "5_1_5": 326.625462,
    "5_2_4": 416.208734,
    "5_3_3": 503.968092,
    "5_4_2": 610.114418,
    "6_0_6": 446.696584,
    "6_1_5": 542.905772,
    "6_2_4": 602.773486,
    "6_3_3": 661.548903,
    "7_1_7": 586.479178,
}


@dataclass(frozen=True)
class Line:
    """A radiative transition."""

    upper: Level
    lower: Level
    frequency_hz: float
    einstein_a_per_s: float

    @property
    def name(self) -> str:
        return f"{self.upper.label}-{self.lower.label}"

    @property
    def upper_energy_k(self) -> float:
        """Above para's ground state, for both species."""
        return OBSERVED_ENERGY_CM1[self.upper.label] / BOLTZMANN_CM1_PER_K


def observed_levels(species: str) -> list[Level]:
    """The target levels by rising observed energy, which swaps 6_1_6 and 5_2_3."""
    return sorted(target_levels(species), key=lambda level: OBSERVED_ENERGY_CM1[level.label])


def radiative_lines(species: str) -> list[Line]:
    """The dipole-allowed lines, with A = 64 pi^4 nu^3 mu^2 S / (3 h c^3 (2j+1)).

    nu is the observed frequency, mu the dipole moment, S the rigid rotor's line strength and j
    belongs to the upper level.
    """
    levels = observed_levels(species)
    return [
        _line(upper, lower)
        for i, upper in enumerate(levels)
        for lower in levels[:i]
        if abs(upper.state[0] - lower.state[0]) <= 1 and (upper.state[1] - lower.state[1]) % 2
    ]


@cache
def all_lines() -> tuple[Line, ...]:
    """The 106 lines of both species, by rising upper energy and then frequency."""
    lines = (line for species in SPECIES for line in radiative_lines(species))
    return tuple(sorted(lines, key=lambda line: (line.upper_energy_k, line.frequency_hz)))


def _line(upper: Level, lower: Level) -> Line:
    wavenumber = OBSERVED_ENERGY_CM1[upper.label] - OBSERVED_ENERGY_CM1[lower.label]
    strength = (DIPOLE_DEBYE * ESU_CM_PER_DEBYE) ** 2 * line_strength(upper.state, lower.state)
    einstein_a = 64 * pi**4 * wavenumber**3 * strength / (3 * PLANCK_ERG_S * upper.degeneracy)
    return Line(upper, lower, wavenumber * LIGHT_SPEED_CM_S, einstein_a)
