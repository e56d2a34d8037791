"""A block of electron collisions, from a file's own radiative lines."""

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.errors import DataError
from h2ocoll.formats.lamda.model import ELECTRON_ID, LamdaFile, Partner
from h2ocoll.formats.lamda.writer import new_partner
from h2ocoll.rates.electrons import born_rates

READER_NOTE = (
    "RADEX and pythonradex take electrons (id 4) at T_kin; SUBLIME computes its own, so it must "
    "not get them."
)
PROVENANCE = (
    "Block 4: electrons, by h2ocoll's own evaluation of the Born approximation. It takes every "
    "line for an electric dipole transition, and has no other transitions. T_e = T_kin holds in "
    "the inner coma alone."
)


def electron_block(file: LamdaFile, t_kin_k: Floats) -> tuple[Partner, list[str]]:
    """One row for each pair of levels that a line joins, and notes on the lines left out."""
    lines = [
        x
        for x in file.lines
        if x.upper > x.lower and x.frequency_ghz > 0 and x.einstein_a_per_s >= 0
    ]
    if not lines:
        raise DataError(
            f"{file.origin} has no radiative line to derive electron rates from. "
            f"Drop {option('electrons')}, or give a file with lines."
        )
    frequency_ghz, einstein_a = np.array([(x.frequency_ghz, x.einstein_a_per_s) for x in lines]).T
    pairs, row = np.unique([(x.upper, x.lower) for x in lines], axis=0, return_inverse=True)
    rates = np.zeros((len(pairs), len(t_kin_k)))
    np.add.at(rates, row.ravel(), born_rates(1e9 * frequency_ghz, einstein_a, t_kin_k))
    description = "Born approximation, by h2ocoll"
    block = new_partner(ELECTRON_ID, description, t_kin_k, pairs[:, 0], pairs[:, 1], rates)
    left_out = len(file.lines) - len(lines)
    note = f"{left_out} line(s) got no electron rate: they run upward, or have no frequency or A."
    return block, [note] if left_out else []
