"""Our own levels and lines of para- or ortho-water, as a LAMDA file without partners."""

from h2ocoll.formats.lamda.model import LamdaFile, LamdaLevel, LamdaLine
from h2ocoll.water import spectrum


def water_file(species: str) -> LamdaFile:
    """Observed energies, weights with the nuclear spin, and computed Einstein coefficients."""
    levels = spectrum.observed_levels(species)
    number = {level: i for i, level in enumerate(levels)}
    rows = []
    for level in levels:
        energy = spectrum.OBSERVED_ENERGY_CM1[level.label]
        weight = float(spectrum.SPIN_WEIGHT[species] * level.degeneracy)
        rows.append(LamdaLevel(energy, weight, level.label, (f"{energy:.6f}", f"{weight:.1f}")))
    lines = []
    for line in spectrum.radiative_lines(species):
        a, frequency_ghz = line.einstein_a_per_s, line.frequency_hz / 1e9
        cells = f"{a:.4e}", f"{frequency_ghz:.5f}", f"{line.upper_energy_k:.2f}"
        lines.append(LamdaLine(number[line.upper], number[line.lower], a, frequency_ghz, cells))
    notes = [
        "Level energies: JPL catalogue, tag 18003 (Pickett et al. 1998, JQSRT 60, 883). "
        "Frequencies are their differences. Einstein coefficients: rigid rotor, "
        f"{spectrum.DIPOLE_DEBYE} D along the b axis."
    ]
    name = f"{species[0]}-H2O"
    return LamdaFile(name, name, spectrum.MOLECULAR_WEIGHT, rows, lines, [], notes)
