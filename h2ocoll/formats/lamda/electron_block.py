"""A block of electron collisions, from a file's own radiative lines."""

import numpy as np

from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import DataError, option
from h2ocoll.formats.lamda.model import ELECTRON_ID, HOT_ELECTRONS_K, LamdaFile, Partner
from h2ocoll.formats.lamda.writer import most_temperatures, new_partner
from h2ocoll.rates.electrons import born_rates
from h2ocoll.rates.grids import spread_evenly

PROVENANCE = (
    "Block 4: electrons, by the Born approximation as in Zakharov et al. 2007. It takes every "
    "line for an electric dipole transition, and has no other rates. It reaches "
    f"{HOT_ELECTRONS_K:,.0f} K, since electrons are at T_kin in the inner coma alone. RADEX takes "
    "them at T_kin; SUBLIME computes its own, and ignores this block."
)

# Round temperatures that lead from the gas's up to those of hot electrons.
_LADDER_K = np.append(np.outer([1, 10, 100, 1000], [1, 1.5, 2, 3, 5, 7]), HOT_ELECTRONS_K)
_FEWEST_RUNGS = 3


def electron_temperatures(t_kin_k: Floats, most: int) -> Floats:
    """The gas's temperatures and those of hot electrons, but no more than `most`."""
    rungs = _LADDER_K[(t_kin_k[-1] < _LADDER_K) & (_LADDER_K % 1 == 0)]
    if most - len(t_kin_k) < min(len(rungs), _FEWEST_RUNGS):
        t_kin_k = spread_evenly(t_kin_k, most - len(rungs))
    ladder = np.append(t_kin_k[-1], rungs)
    room = max(most - len(t_kin_k), _FEWEST_RUNGS)
    return np.union1d(t_kin_k, spread_evenly(ladder, room + 1))


def electron_block(file: LamdaFile, t_kin_k: Floats) -> tuple[Partner, list[str]]:
    """One row for each pair of levels that a line joins, and notes on the lines left out."""
    lines = [
        line
        for line in file.lines
        if line.upper > line.lower and line.frequency_ghz > 0 and line.einstein_a_per_s >= 0
    ]
    if not lines:
        raise DataError(
            f"{file.origin} has no radiative line to derive electron rates from. "
            f"Drop {option('electrons')}, or give a file with lines."
        )
    t_k = electron_temperatures(t_kin_k, most_temperatures(len(file.levels)))
    frequency_hz = np.array([1e9 * line.frequency_ghz for line in lines])
    einstein_a_per_s = np.array([line.einstein_a_per_s for line in lines])
    pairs, row = np.unique([(x.upper, x.lower) for x in lines], axis=0, return_inverse=True)
    rates = np.zeros((len(pairs), len(t_k)))
    np.add.at(rates, row.ravel(), born_rates(frequency_hz, einstein_a_per_s, t_k))
    description = "Born approximation, by h2ocoll"
    block = new_partner(ELECTRON_ID, description, t_k, pairs[:, 0], pairs[:, 1], rates)
    left_out = len(file.lines) - len(lines)
    note = f"{left_out} line(s) got no electron rate: they run upward, or have no frequency or A."
    return block, [note] if left_out else []
