"""A user's LAMDA file as the base of ours: its order, and which of its blocks stay."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.formats.lamda.model import ELECTRON_ID, LamdaFile, Partner
from h2ocoll.formats.lamda.writer import to_ascii

_OWN_BLOCK = re.compile(r"stands for|collider: h2ocoll|own table: h2ocoll", re.IGNORECASE)
_WATER_ON_WATER = re.compile(
    r"(h2o|water)\W+(with\W+)?(p|o|para|ortho)?-?(h2o|water)", re.IGNORECASE
)


def standardised(file: LamdaFile) -> LamdaFile:
    """The file with its levels by rising energy, and warnings of what writing it will change."""
    warnings = list(file.warnings)
    texts = [file.molecule, *file.notes, *(level.quantum_numbers for level in file.levels)]
    texts += [partner.description for partner in file.partners]
    if changed := next((text for text in texts if not text.isascii()), None):
        shown = to_ascii(changed).strip()[:40]
        warnings.append(f"{file.origin}: its text was turned into ASCII, such as {shown!r}.")
    order = np.argsort([level.energy_cm1 for level in file.levels], kind="stable")
    if (np.diff(order) > 0).all():
        return replace(file, warnings=warnings)
    new = np.argsort(order)
    return replace(
        file,
        levels=[file.levels[i] for i in order],
        lines=[replace(x, upper=int(new[x.upper]), lower=int(new[x.lower])) for x in file.lines],
        partners=[replace(x, upper=new[x.upper], lower=new[x.lower]) for x in file.partners],
        warnings=[*warnings, f"{file.origin}: its levels were sorted by energy and renumbered."],
    )


def block_notes(
    file: LamdaFile, kept: list[Partner], dropped_ids: Sequence[int], t_kin_k: Floats
) -> Iterator[str]:
    """Which blocks are gone, and what may surprise in those that stay."""
    if gone := [partner.name for partner in file.partners if partner not in kept]:
        remedy = "" if dropped_ids else f" {option('keep_partners')} keeps them."
        yield f"The base file's block(s) {', '.join(gone)} were dropped.{remedy}"
    if absent := sorted(set(dropped_ids) - {partner.id for partner in file.partners}):
        yield f"The base file has no block with id {' or '.join(map(str, absent))} to drop."
    for partner in kept:
        text = to_ascii(partner.description)
        if partner.id != ELECTRON_ID and (_OWN_BLOCK.search(text) or _WATER_ON_WATER.search(text)):
            yield (
                f"Warning: the kept block {partner.name}, {text[:40]!r}, seems to be for the same "
                "collider as ours, such as water, which would then count twice. Leave it out with "
                f"{option('drop_partners', [partner.id])}."
            )
        low, high = partner.temperatures_k.min(), partner.temperatures_k.max()
        if low > t_kin_k[0] or high < t_kin_k[-1]:
            yield (
                f"The kept block {partner.name} covers only {low:g} to {high:g} K. Outside that "
                "pythonradex stops, and RADEX takes the nearest temperature."
            )
