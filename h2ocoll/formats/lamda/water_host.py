"""Our own levels and lines of one molecule and species, as a LAMDA file without partners."""

from h2ocoll.formats.lamda.model import LamdaFile, LamdaLevel, LamdaLine
from h2ocoll.water.molecules import Molecule


def molecule_file(molecule: Molecule, species: str) -> LamdaFile:
    """Observed energies, weights with the nuclear spin, and computed Einstein coefficients."""
    observed = molecule.levels(species)
    levels = [
        LamdaLevel(x.energy_cm1, x.weight, x.label, (f"{x.energy_cm1:.6f}", f"{x.weight:.1f}"))
        for x in observed
    ]
    lines = []
    for line in molecule.lines_of(species):
        a, frequency_ghz = line.einstein_a_per_s, line.frequency_hz / 1e9
        cells = f"{a:.4e}", f"{frequency_ghz:.5f}", f"{line.upper_energy_k:.2f}"
        upper, lower = observed.index(line.upper), observed.index(line.lower)
        lines.append(LamdaLine(upper, lower, a, frequency_ghz, cells))
    name = f"{species[0]}-{molecule.name}" if species else molecule.name
    return LamdaFile(name, name, molecule.weight_u, levels, lines, [], [molecule.spectroscopy])
