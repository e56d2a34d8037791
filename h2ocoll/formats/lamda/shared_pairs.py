"""Rows of zeros, which give our blocks the same pairs of levels as an electron block.

RADEX keeps the previous file's rate for each pair that a block omits, and RATRAN sizes both
blocks by the first. A zero mends either, and changes no result.
"""

import numpy as np

from h2ocoll.formats.lamda.model import Partner
from h2ocoll.formats.lamda.writer import new_partner

ZEROS_NOTE = (
    "Rows of zeros change no result. They keep RADEX from using an earlier file's rates for those "
    "levels, and RATRAN needs as many rows for the gas as for electrons."
)


# A base file has levels without water rates, in places where another file has rates. Published
# water files list every pair of this many levels. For hundreds, RADEX would run out of rows.
_LEVELS_IN_FULL = 45


def with_shared_pairs(
    ours: list[Partner], electrons: list[Partner], level_count: int
) -> list[Partner]:
    """Our blocks, each with the same downward pairs: theirs, the electrons' and all low ones."""
    low_levels = range(min(level_count, _LEVELS_IN_FULL))
    pairs = {(upper, lower) for upper in low_levels for lower in range(upper)}
    for block in (*ours, *electrons):
        pairs |= {(upper, lower) for upper, lower in _pairs(block) if upper > lower}
    return [_with_zeros(block, pairs - _pairs(block)) for block in ours]


def _pairs(block: Partner) -> set[tuple[int, int]]:
    return set(zip(block.upper.tolist(), block.lower.tolist(), strict=True))


def _with_zeros(block: Partner, pairs: set[tuple[int, int]]) -> Partner:
    if not pairs:
        return block
    upper, lower = np.array(list(pairs)).T
    return new_partner(
        block.id,
        block.description,
        block.temperatures_k,
        np.append(block.upper, upper),
        np.append(block.lower, lower),
        np.pad(block.rates_cm3s, ((0, len(pairs)), (0, 0))),
    )
