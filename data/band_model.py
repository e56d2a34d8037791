"""Compute the infrared pumping of water by sunlight: ``python data/band_model.py``.

Sunlight lifts a molecule into a vibration. It falls back, perhaps through other vibrations, and
often to another rotational level. Every vibration has the molecule's own rigid rotor, and each band
has one transition moment. data/README.md gives the steps, and the source of the moments.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Floats
from h2ocoll.common.constants import BOLTZMANN_CM1_PER_K
from h2ocoll.textio.atomic import write_files
from h2ocoll.water.levels import State, spherical_dipole
from h2ocoll.water.molecules import H2O, HDO, Molecule
from h2ocoll.water.sunlight import MODEL_FILE

GROUND = "000"
HIGHEST_J = 11
WEAKEST_PER_S = 1e-9
SUN_K = 5770.0
SUN_RADIUS_CM = 6.957e10
AU_CM = 1.495978707e13
#: The share of the sky that the Sun fills at 1 au.
SUN_SHARE = (SUN_RADIUS_CM / (2 * AU_CM)) ** 2


class Band(NamedTuple):
    """The lines between two vibrations, with the transition moment along the axes a and b."""

    upper: str
    lower: str
    a_debye: float = 0.0
    b_debye: float = 0.0


class Level(NamedTuple):
    """A rotational level of one vibration."""

    energy_cm1: float
    vibration: str
    state: State


@dataclass(frozen=True)
class BandModel:
    """A molecule with vibrations. Its matrices run from a row's level to a column's."""

    #: It gives the rotor, the permanent dipole, and the levels that are kept.
    molecule: Molecule
    #: The energy of each excited vibration, by its quantum numbers v1 v2 v3.
    vibrations_cm1: Mapping[str, float]
    bands: Sequence[Band]

    @cached_property
    def levels(self) -> list[Level]:
        """The levels of all vibrations, by rising energy."""
        rotor = self.molecule.rotor
        return sorted(
            Level(energy_cm1 + rotor.energy_cm1(state), vibration, state)
            for vibration, energy_cm1 in {GROUND: 0.0, **self.vibrations_cm1}.items()
            for state in rotor.states(HIGHEST_J)
        )

    @cached_property
    def kept(self) -> list[int]:
        """The positions of the levels that h2ocoll has."""
        return [
            position
            for position, level in enumerate(self.levels)
            if level.vibration == GROUND and level.state.label in self.molecule.energies_cm1
        ]

    @cached_property
    def einstein_a_per_s(self) -> Floats:
        """The lines of each band, and the rotational lines within each vibration."""
        permanent = self.molecule.dipole_a_debye, self.molecule.dipole_b_debye
        rotational = [Band(x, x, *permanent) for x in (GROUND, *self.vibrations_cm1)]
        rates = np.zeros((len(self.levels), len(self.levels)))
        for band in (*self.bands, *rotational):
            moment = spherical_dipole(band.a_debye, band.b_debye)
            for (i, upper), (j, lower) in product(self._of(band.upper), self._of(band.lower)):
                gap_cm1 = upper.energy_cm1 - lower.energy_cm1
                if gap_cm1 > 0 and upper.state.has_line(lower.state, band.a_debye, band.b_debye):
                    rates[i, j] = self.molecule.rotor.einstein_a_per_s(
                        upper.state, lower.state, gap_cm1, moment
                    )
        return rates

    def _of(self, vibration: str) -> list[tuple[int, Level]]:
        return [(i, level) for i, level in enumerate(self.levels) if level.vibration == vibration]

    @cached_property
    def chances(self) -> Floats:
        """For each level, the chance that its decay ends in each of the kept levels."""
        chances = np.zeros((len(self.levels), len(self.kept)))
        # A decay leads to a lower level, whose chances are known by then.
        for position, decays in enumerate(self.einstein_a_per_s):
            if position in self.kept:
                chances[position, self.kept.index(position)] = 1
            else:
                chances[position] = decays @ chances / decays.sum()
        return chances

    def pumping_per_s(self, source_k: float, sky_share: float) -> dict[tuple[str, str], float]:
        """The rates by initial and final level, under a black body that fills a share of the sky.

        A line is absorbed at the rate (g_upper / g_lower) A n, with n photons in each mode.
        """
        rates = {}
        for position in self.kept:
            lower, absorbed_per_s = self.levels[position], np.zeros(len(self.levels))
            for i in np.flatnonzero(self.einstein_a_per_s[:, position]):
                upper = self.levels[i]
                if upper.vibration != GROUND:
                    gap_k = (upper.energy_cm1 - lower.energy_cm1) / BOLTZMANN_CM1_PER_K
                    photons = sky_share / np.expm1(gap_k / source_k)
                    weights = upper.state.degeneracy / lower.state.degeneracy
                    absorbed_per_s[i] = weights * self.einstein_a_per_s[i, position] * photons
            for final, rate in zip(self.kept, absorbed_per_s @ self.chances, strict=True):
                if final != position:
                    rates[lower.state.label, self.levels[final].state.label] = float(rate)
        return rates


MODELS = {
    "H2O": BandModel(
        H2O,
        {**H2O.fundamentals_cm1, "020": 3152, "011": 5331, "101": 7250},
        [
            Band("010", "000", b_debye=0.137),
            Band("020", "000", b_debye=0.0079),
            Band("020", "010", b_debye=0.199),
            Band("100", "000", b_debye=0.0162),
            Band("100", "010", b_debye=0.0206),
            Band("001", "000", a_debye=0.0727),
            Band("001", "010", a_debye=0.0252),
            Band("011", "000", a_debye=0.019),
            Band("011", "010", a_debye=0.0759),
            Band("011", "020", a_debye=0.0348),
            Band("011", "001", b_debye=0.134),
            Band("101", "000", a_debye=0.0137),
            Band("101", "100", a_debye=0.0673),
            Band("101", "001", b_debye=0.0159),
        ],
    ),
    "HDO": BandModel(
        HDO,
        HDO.fundamentals_cm1,
        [
            Band("010", "000", a_debye=0.067, b_debye=0.104),
            Band("100", "000", a_debye=0.042, b_debye=0.005),
            Band("001", "000", a_debye=0.044, b_debye=0.035),
        ],
    ),
}


def table_text() -> str:
    """The file that the package reads."""
    lines = [
        "# Infrared pumping by sunlight at 1 au, in 1/s, from data/band_model.py.",
        "# It is h2ocoll's own estimate from the band strengths of HITRAN, and is not published.",
        "molecule,from,to,g_per_s",
    ]
    for name, model in MODELS.items():
        for (initial, final), rate in model.pumping_per_s(SUN_K, SUN_SHARE).items():
            if rate >= WEAKEST_PER_S:
                lines.append(f"{name},{initial},{final},{rate:.3e}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_files([(Path(__file__).with_name(MODEL_FILE), [table_text().encode()])])
