"""Our own levels and lines of para- or ortho-water, as a LAMDA file without partners."""

from h2ocoll.constants import BOLTZMANN_CM1_PER_K
from h2ocoll.formats.lamda.model import LamdaFile, LamdaLevel, LamdaLine
from h2ocoll.water import spectrum


def water_file(species: str) -> LamdaFile:
    """Observed energies, weights with the nuclear spin, and computed Einstein coefficients."""
    levels = spectrum.observed_levels(species)
    number = {level: i for i, level in enumerate(levels, 1)}
    rows = []
    for level in levels:
        energy = spectrum.OBSERVED_ENERGY_CM1[level.label]
        weight = float(spectrum.SPIN_WEIGHT[species] * level.degeneracy)
        row = f"{number[level]:5d} {energy:13.6f} {weight:6.1f}   {level.label}"
        rows.append(LamdaLevel(energy, weight, level.label, row))
    lines = []
    for i, line in enumerate(spectrum.radiative_lines(species), 1):
        upper, lower, frequency_ghz = (
            number[line.upper],
            number[line.lower],
            line.frequency_hz / 1e9,
        )
        row = (
            f"{i:5d} {upper:5d} {lower:5d} {line.einstein_a_per_s:12.4e} {frequency_ghz:14.5f} "
            f"{spectrum.OBSERVED_ENERGY_CM1[line.upper.label] / BOLTZMANN_CM1_PER_K:9.2f}"
        )
        lines.append(LamdaLine(upper - 1, lower - 1, line.einstein_a_per_s, frequency_ghz, row))
    notes = [
        "Level energies: JPL catalogue, tag 18003 (Pickett et al. 1998, JQSRT 60, 883). "
        "Frequencies are their differences. Einstein coefficients: rigid rotor, "
        f"{spectrum.DIPOLE_DEBYE} D along the b axis."
    ]
    name = f"{species[0]}-H2O"
    return LamdaFile(name, name, spectrum.MOLECULAR_WEIGHT, rows, lines, [], notes)
