"""What the reader programs can take: their limits on a file, and their partner ids.

Water has no id of its own, so we choose ones that the programs will keep apart.
"""

from collections.abc import Iterator
from math import comb

import numpy as np

from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.formats.lamda.model import ELECTRON_ID, NO_ID, PARTNER_NAMES, LamdaFile, Partner
from h2ocoll.formats.lamda.writer import MAX_ROW, longest_row
from h2ocoll.rates.grids import spread_evenly

RADEX_TEMPERATURES = 99
RADEX_LEVELS = 2999
MCFOST_TEMPERATURES = 50

#: EMAA's convention, for para-H2O and ortho-H2O colliders.
SPLIT_IDS = (2, 3)

_BY_PREFERENCE = (1, 6, 5, 7, 4)


def check_grid(t_kin_k: Floats) -> None:
    """Refuse temperatures that a reader program would misread."""
    if not 2 <= len(t_kin_k) <= RADEX_TEMPERATURES:
        raise RequestError(
            f"A LAMDA file needs 2 to {RADEX_TEMPERATURES} temperatures (RADEX's limits), and this "
            f"grid has {len(t_kin_k)}. List them with {option('temperatures_k')}, or use the "
            "default grid between two ends."
        )
    fractions = t_kin_k[t_kin_k % 1 != 0]
    if len(fractions):
        whole = np.unique(np.maximum(np.round(t_kin_k), 1))
        example = [int(t) for t in spread_evenly(whole, 30)] if len(whole) > 1 else [7, 8]
        raise RequestError(
            f"A LAMDA file needs whole kelvins: astroquery would cut {fractions[0]:g} K to "
            f"{int(fractions[0])} K without a word. Use whole numbers, such as "
            f"{option('temperatures_k', example)}."
        )


def limit_notes(file: LamdaFile) -> Iterator[str]:
    """A note for each limit that the file passes, with the reader that has it."""
    if len(file.levels) > RADEX_LEVELS:
        yield f"The file has {len(file.levels):,} levels, and RADEX takes at most {RADEX_LEVELS:,}."
    if not file.lines:
        yield "The file has no radiative lines, and RADEX needs at least one."
    if bare := sum(not level.quantum_numbers for level in file.levels):
        yield (
            f"{bare} level(s) have no quantum numbers, which RADEX and RADMC-3D need. "
            "They got the word 'none'."
        )
    if any(len(partner.rows) < comb(len(file.levels), 2) for partner in file.partners):
        yield (
            "A block omits pairs of levels, for which RADEX keeps the rates of any file that it "
            "read before. Run this file in a process of its own."
        )
    faults: dict[str, list[str]] = {}
    for partner in file.partners:
        if found := "; ".join(_block_faults(partner)):
            faults.setdefault(found, []).append(partner.name)
    for found, names in faults.items():
        yield f"Block {' and '.join(names)}: {found}."
    ids = {partner.id for partner in file.partners}
    if 1 in ids and ids & {2, 3}:
        yield f"RADEX adds id 1 to ids 2 and 3. Leave out one side with {option('drop_partners')}."


def _block_faults(partner: Partner) -> Iterator[str]:
    t_k = partner.temperatures_k
    limits = {"RADEX": RADEX_TEMPERATURES, "MCFOST": MCFOST_TEMPERATURES}
    if passed := [f"{name} (at most {most})" for name, most in limits.items() if len(t_k) > most]:
        yield f"{len(t_k)} temperatures are too many for {' and '.join(passed)}"
    if longest_row(partner) > MAX_ROW:
        yield f"its rows are too long for myRadex (at most {MAX_ROW} characters)"
    if len(t_k) < 2 or (np.diff(t_k) <= 0).any():
        yield "readers interpolate, and need two or more temperatures that rise"
    if (t_k % 1 != 0).any():
        yield "astroquery cuts its temperatures to whole kelvins"
    if not partner.rows:
        yield "it has no rates, and RADEX needs at least one"
    if negative := (partner.rates_cm3s < 0).sum():
        yield f"{negative} rate(s) are negative, and were kept as they are"
    if upward := (partner.upper <= partner.lower).sum():
        yield f"{upward} row(s) do not run downward, as readers assume"


def ratran_notes(blocks: list[Partner], water: Partner, collider: str) -> Iterator[str]:
    """A note if RATRAN cannot use these blocks. It goes by position, and sizes all by the first."""
    if blocks[0] is not water:
        yield (
            f"Our {collider} block is not the first. RATRAN takes block 1 for the neutral gas and "
            f"block 2 for electrons, whatever their ids; for it, use {option('water_first')}."
        )
    elif len(blocks) > 2 or (len(blocks) == 2 and not blocks[1].seems_electrons):
        yield "RATRAN cannot use this file: it takes one block, or a second one for electrons."
    elif len(blocks[-1].rows) > len(water.rows):
        yield (
            "Warning: RATRAN is silently wrong with this file, whose second block has more rows "
            "than its first. Remove the electron rows that are repeated or run upward."
        )


def choose_ids(
    kept: list[int], wanted: int | None, split: bool, electrons: bool
) -> tuple[int, ...]:
    """The ids of our blocks, beside the `kept` ids of a base file."""
    drop = option("drop_partners")
    if split and wanted is not None:
        raise RequestError(f"{option('split')} uses the ids 2 and 3. Drop {option('partner_id')}.")
    if wanted is not None and wanted not in PARTNER_NAMES:
        raise RequestError(f"Reader programs know no partner id {wanted}. Choose from 1 to 7.")
    if NO_ID in kept:
        raise DataError(
            "A block of the base file has no partner id, so no reader could use it. Start its "
            f"partner line with an id, or leave it out with {option('drop_partners', [NO_ID])}."
        )
    if len(set(kept)) < len(kept) or not set(kept) <= set(PARTNER_NAMES):
        raise DataError(
            f"The base file has the partner ids {kept}, but readers need distinct ids from 1 to 7. "
            f"Correct them, or leave some out with {drop}."
        )
    if electrons and ELECTRON_ID in (*kept, wanted):
        other = f"use {option('drop_partners', [ELECTRON_ID])}"
        if wanted == ELECTRON_ID:
            other = option("partner_id")
        raise RequestError(
            f"Two blocks would have the electrons' id {ELECTRON_ID}, and RADEX would add them. "
            f"Drop {option('electrons')}, or {other}."
        )
    taken = [*kept, ELECTRON_ID] if electrons else kept
    free = [candidate for candidate in _BY_PREFERENCE if _is_free(candidate, taken)]
    if split:
        ids: tuple[int, ...] = SPLIT_IDS
    elif wanted is not None:
        ids = (wanted,)
    elif free:
        ids = (free[0],)
    else:
        raise DataError(f"The base file leaves no partner id free. Free one with {drop}.")
    if not all(_is_free(candidate, kept) for candidate in ids):
        instead = f"Use {option('partner_id', free[0])} with one block, or" if free else "Instead"
        raise RequestError(
            f"The base file has the partner id(s) {', '.join(map(str, kept))}, and RADEX would "
            f"add our id(s) {', '.join(map(str, ids))} to them. {instead} use {drop}."
        )
    return ids


def _is_free(candidate: int, kept: list[int]) -> bool:
    """RADEX adds blocks of one id, and adds id 1 to ids 2 and 3. Those two may stand together."""
    together = {candidate, *kept}
    clashes = candidate in (1, *SPLIT_IDS) and 1 in together and not together.isdisjoint(SPLIT_IDS)
    return candidate not in kept and not clashes


def density_note(ids: tuple[int, ...], collider: str, kept: list[int]) -> str:
    """Which density the user must give the reader program."""
    if ids == SPLIT_IDS:
        name = "H2O" if collider == "water" else collider
        return (
            f"Enter both densities, para-{name} as para-H2 (id 2) and ortho-{name} as ortho-H2 "
            "(id 3): "
            "RADEX would split a total at H2's ratio. SUBLIME reads one block only."
        )
    name = PARTNER_NAMES[ids[0]]
    note = f"Enter the total {collider} density where the program asks for {name} (id {ids[0]})."
    if {1, *SPLIT_IDS} & set(kept) and ids[0] not in SPLIT_IDS:
        note += " Always enter H2 too, 2e-3 if there is none: RADEX silently adds 1e5 cm^-3."
    return note
