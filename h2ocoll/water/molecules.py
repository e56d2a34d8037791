"""The target molecules: one record of constants for each, and the levels and lines that follow.

These are observed levels. They go into LAMDA files and line lists, and never enter a rate.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import ceil, exp, expm1, nan, prod

from h2ocoll.common.citations import AER, JPL
from h2ocoll.common.constants import BOLTZMANN_CM1_PER_K, LIGHT_SPEED_CM_S
from h2ocoll.common.errors import RequestError
from h2ocoll.water import observed
from h2ocoll.water.levels import H2O_ROTOR, HDO_ROTOR, Rotor, State, spherical_dipole

# A user may have rounded a line's frequency, or taken it from another catalogue.
_FREQUENCY_SHARE = 0.02
# A user may have rounded the energies too. Two of our molecules differ by more.
_ENERGY_SPREAD_CM1 = 0.1
_HIGHEST_THERMAL_J = 30


@dataclass(frozen=True)
class ObservedLevel:
    """A rotational level. Its weight includes the spin of the hydrogen nuclei."""

    state: State
    species: str
    energy_cm1: float
    weight: float

    @property
    def label(self) -> str:
        """The level's name, such as ``1_1_0``."""
        return self.state.label


@dataclass(frozen=True)
class Line:
    """A radiative transition."""

    upper: ObservedLevel
    lower: ObservedLevel
    frequency_hz: float
    einstein_a_per_s: float

    @property
    def name(self) -> str:
        """The two levels, such as ``1_1_0-1_0_1``."""
        return f"{self.upper.label}-{self.lower.label}"

    @property
    def upper_energy_k(self) -> float:
        """The upper level's energy above 0_0_0, for para and ortho water alike."""
        return self.upper.energy_cm1 / BOLTZMANN_CM1_PER_K


@dataclass(frozen=True, kw_only=True, eq=False)
class Molecule:
    """The constants of one isotopologue of water."""

    name: str
    weight_u: float
    #: It gives the line strengths.
    rotor: Rotor
    dipole_a_debye: float = 0.0
    dipole_b_debye: float
    #: The observed energy of each level that has rates, by its label.
    energies_cm1: Mapping[str, float]
    #: Where the energies are from, as a file's note or a caption says it.
    energy_source: str
    #: The energies of its three normal vibrations, by their quantum numbers v1 v2 v3.
    fundamentals_cm1: Mapping[str, float]
    #: Whether its two hydrogen atoms are alike, so that it has a para and an ortho species.
    is_symmetric: bool = True

    def __reduce__(self) -> tuple[Callable[[str], "Molecule"], tuple[str]]:
        """A copy is the molecule itself, since molecules are told apart by their identity."""
        return find_molecule, (self.name,)

    @property
    def species(self) -> tuple[str, ...]:
        """The groups of levels that no collision mixes. A single group has an empty name."""
        return ("para", "ortho") if self.is_symmetric else ("",)

    def has_labels_of(self, other: "Molecule") -> bool:
        """Whether both have rates for the same level labels, so that those can be compared."""
        return self.energies_cm1.keys() == other.energies_cm1.keys()

    def levels(self, species: str) -> list[ObservedLevel]:
        """The levels of one species, by rising observed energy."""
        levels = map(self._level, self.energies_cm1)
        return sorted((x for x in levels if x.species == species), key=lambda x: x.energy_cm1)

    def lines_of(self, species: str) -> list[Line]:
        """The electric dipole lines of one species, by upper and then lower level."""
        levels = self.levels(species)
        pairs = ((upper, lower) for i, upper in enumerate(levels) for lower in levels[:i])
        return [
            self._line(upper, lower)
            for upper, lower in pairs
            if upper.state.has_line(lower.state, self.dipole_a_debye, self.dipole_b_debye)
        ]

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """The lines of all species, by rising upper energy and then frequency."""
        lines = (line for species in self.species for line in self.lines_of(species))
        return tuple(sorted(lines, key=lambda line: (line.upper_energy_k, line.frequency_hz)))

    def a_out_per_s(self, line: Line) -> float:
        """The sum of all Einstein coefficients out of the line's upper level."""
        return sum(x.einstein_a_per_s for x in self.lines if x.upper == line.upper)

    def thermal_share(self, labels: Collection[str], t_k: float) -> float:
        """The share that these levels hold of a thermal gas of their species, or of both.

        The partition sum is that of the rigid rotor, times that of harmonic vibrations.
        """
        kt_cm1 = BOLTZMANN_CM1_PER_K * t_k
        species = {self._level(label).species for label in labels}
        levels = [level for level in self._rotor_levels if level.species in species]
        lowest_cm1 = levels[0].energy_cm1
        terms = {x.label: x.weight * exp((lowest_cm1 - x.energy_cm1) / kt_cm1) for x in levels}
        without_vibration = prod(-expm1(-x / kt_cm1) for x in self.fundamentals_cm1.values())
        return without_vibration * sum(terms[label] for label in labels) / sum(terms.values())

    def frequency_name(self, line: Line) -> str:
        """Such as ``557 GHz``, with a decimal if that could also mean another line."""
        ghz = line.frequency_hz / 1e9
        is_shared = sum(abs(x.frequency_hz / 1e9 - round(ghz)) < 1 for x in self.lines) > 1
        return f"{ghz:.1f} GHz" if is_shared else f"{ghz:.0f} GHz"

    @property
    def level_limit(self) -> str:
        """A sentence that says why a real line may be absent."""
        highest_k = ceil(max(self.energies_cm1.values()) / BOLTZMANN_CM1_PER_K)
        return f"h2ocoll has only the levels up to E_u = {highest_k} K, without vibration."

    @property
    def spectroscopy(self) -> str:
        """Three sentences that say where the levels and lines are from."""
        dipole = f"{self.dipole_b_debye} D along the b axis"
        if self.dipole_a_debye:
            dipole = f"{self.dipole_a_debye} D along the a axis and {dipole}"
        return (
            f"The level energies are {self.energy_source}. "
            "The line frequencies follow from those energies. "
            f"The Einstein coefficients are those of a rigid rotor with a dipole of {dipole}."
        )

    def _level(self, label: str) -> ObservedLevel:
        return self._level_at(State(*map(int, label.split("_"))), self.energies_cm1[label])

    def _level_at(self, state: State, energy_cm1: float) -> ObservedLevel:
        species = state.species if self.is_symmetric else ""
        spin_weight = 3.0 if species == "ortho" else 1.0
        return ObservedLevel(state, species, energy_cm1, spin_weight * state.degeneracy)

    @cached_property
    def _rotor_levels(self) -> list[ObservedLevel]:
        """The levels of the partition sum, by rising energy. They have the rotor's energies."""
        states = self.rotor.states(_HIGHEST_THERMAL_J)
        return [self._level_at(state, self.rotor.energy_cm1(state)) for state in states]

    def _line(self, upper: ObservedLevel, lower: ObservedLevel) -> Line:
        """It has the observed frequency, and the rigid rotor's strength."""
        wavenumber = upper.energy_cm1 - lower.energy_cm1
        dipole = spherical_dipole(self.dipole_a_debye, self.dipole_b_debye)
        a = self.rotor.einstein_a_per_s(upper.state, lower.state, wavenumber, dipole)
        return Line(upper, lower, wavenumber * LIGHT_SPEED_CM_S, a)


def _oxygen_isotopologue(
    name: str, weight_u: float, energies_cm1: Mapping[str, float], energy_source: str
) -> Molecule:
    """Its dipole is H2O's. Its three levels with J = 1 lie at B + C, A + C and A + B."""
    lowest = [energies_cm1[label] for label in ("1_0_1", "1_1_1", "1_1_0")]
    return Molecule(
        name=name,
        weight_u=weight_u,
        rotor=Rotor(*(sum(lowest) / 2 - energy for energy in lowest)),
        dipole_b_debye=H2O.dipole_b_debye,
        energies_cm1=energies_cm1,
        energy_source=energy_source,
        fundamentals_cm1=H2O.fundamentals_cm1,
    )


H2O = Molecule(
    name="H2O",
    weight_u=18.0,
    rotor=H2O_ROTOR,
    dipole_b_debye=1.855,
    energies_cm1=observed.H2O_CM1,
    energy_source=f"from {JPL}",
    fundamentals_cm1={"010": 1595, "100": 3657, "001": 3756},
)
H2_18O = _oxygen_isotopologue(
    "H2-18O",
    20.0,
    observed.H2_18O_CM1,
    f"fitted to the frequencies of {AER} and, for the seven lowest ortho levels, of {JPL}",
)
H2_17O = _oxygen_isotopologue(
    "H2-17O", 19.0, observed.H2_17O_CM1, f"fitted to the frequencies of {AER}"
)
HDO = Molecule(
    name="HDO",
    weight_u=19.0,
    rotor=HDO_ROTOR,
    dipole_a_debye=0.657,
    dipole_b_debye=1.732,
    energies_cm1=observed.HDO_CM1,
    energy_source=f"fitted to the frequencies of {JPL}",
    fundamentals_cm1={"010": 1403, "100": 2724, "001": 3707},
    is_symmetric=False,
)
MOLECULES = {molecule.name: molecule for molecule in (H2O, H2_18O, H2_17O, HDO)}


def summed_a_per_s(line_name: str, frequency_hz: float) -> float:
    """`Molecule.a_out_per_s` for a line that its frequency assigns to a molecule; else NaN."""
    found = [
        (abs(frequency_hz / own_hz - 1), a_out_per_s)
        for own_hz, a_out_per_s in _decays_by_line_name().get(line_name, [])
    ]
    return min((x for x in found if x[0] < _FREQUENCY_SHARE), default=(0, nan))[1]


@cache
def _decays_by_line_name() -> dict[str, list[tuple[float, float]]]:
    """For each molecule that has the line, its frequency in Hz and its level's summed A."""
    decays: dict[str, list[tuple[float, float]]] = {}
    for molecule in MOLECULES.values():
        for line in molecule.lines:
            decays.setdefault(line.name, []).append((line.frequency_hz, molecule.a_out_per_s(line)))
    return decays


def molecule_with_levels(labels: Sequence[str], energies_cm1: Sequence[float]) -> Molecule | None:
    """The molecule that has these levels, whatever the zero of the energies; else None."""
    spreads_cm1 = {}
    for molecule in MOLECULES.values():
        own = molecule.energies_cm1
        if set(labels) <= own.keys() and len(labels) == len(energies_cm1):
            shifts = [own[x] - energy for x, energy in zip(labels, energies_cm1, strict=True)]
            spreads_cm1[molecule] = max(shifts, default=0) - min(shifts, default=0)
    near = [molecule for molecule, spread in spreads_cm1.items() if spread < _ENERGY_SPREAD_CM1]
    return min(near, key=spreads_cm1.__getitem__, default=None)


def find_molecule(name: str) -> Molecule:
    """The molecule of this name, in any letter case: ``H2-18O``, ``H218O`` or ``H2O-18``."""
    plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).upper())
    plain = re.sub(r"^H2O(\d\d)$", r"H2\1O", plain).replace("H216O", "H2O")
    for molecule in MOLECULES.values():
        if plain == molecule.name.replace("-", ""):
            return molecule
    raise RequestError(f"Unknown molecule {name!r}. Choose from: {', '.join(MOLECULES)}.")
