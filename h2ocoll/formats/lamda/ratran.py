"""What RATRAN needs of a file's blocks, which it takes by position and sizes by the first."""

from collections.abc import Iterator

import numpy as np

from h2ocoll.common.errors import option
from h2ocoll.formats.lamda.model import Partner
from h2ocoll.formats.lamda.writer import new_partner


def fit_for_ratran(
    blocks: list[Partner], water: Partner, collider: str
) -> tuple[list[Partner], list[str]]:
    """The blocks as RATRAN needs them, or as they are with a note that it cannot use them."""
    if blocks[0] is not water:
        return blocks, [
            f"Our {collider} block is not the first. RATRAN takes block 1 for the neutral gas and "
            f"block 2 for electrons, whatever their ids; for it, use {option('water_first')}."
        ]
    if len(blocks) > 2 or (len(blocks) == 2 and not blocks[1].seems_electrons):
        return blocks, [
            "RATRAN cannot use this file: it takes one block, or a second one for electrons."
        ]
    shortfall = len(blocks[-1].rows) - len(water.rows)
    if shortfall <= 0:
        return blocks, []
    spare = list(_pairs_without_a_rate(water, blocks[1]))[:shortfall]
    if len(spare) < shortfall:
        return blocks, [
            "Warning: RATRAN is silently wrong with this file, whose second block has more rows "
            "than its first. Remove the electron rows that are repeated or run upward."
        ]
    return [_with_zeros(water, spare), blocks[1]], [
        f"The {collider} block got {shortfall} row(s) of zeros, since RATRAN needs it to have as "
        "many rows as the electron block. They change no result."
    ]


def _pairs_without_a_rate(water: Partner, electrons: Partner) -> Iterator[tuple[int, int]]:
    """A zero must not repeat a pair of levels, since RADEX would keep it in place of the rate."""
    taken = set(zip(water.upper.tolist(), water.lower.tolist(), strict=True))
    for upper, lower in zip(electrons.upper.tolist(), electrons.lower.tolist(), strict=True):
        if upper > lower and (upper, lower) not in taken:
            taken.add((upper, lower))
            yield upper, lower


def _with_zeros(block: Partner, pairs: list[tuple[int, int]]) -> Partner:
    upper, lower = np.array(pairs).T
    return new_partner(
        block.id,
        block.description,
        block.temperatures_k,
        np.append(block.upper, upper),
        np.append(block.lower, lower),
        np.pad(block.rates_cm3s, ((0, len(pairs)), (0, 0))),
    )
