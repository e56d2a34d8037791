"""What the reader programs cannot take: refused in our own grid, and told of in a whole file."""

from collections.abc import Iterator

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.errors import RequestError
from h2ocoll.formats.lamda.model import LamdaFile, Partner
from h2ocoll.formats.lamda.writer import MAX_ROW, longest_row
from h2ocoll.rates.grids import thin

RADEX_TEMPERATURES = 99
RADEX_LEVELS = 2999
MCFOST_TEMPERATURES = 50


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
        example = [int(t) for t in whole[thin(whole, 30)]] if len(whole) > 1 else [7, 8]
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
