"""The file that our blocks go into: our own levels and lines, or those of a user's base file.

For a base file, the notes here say which of its levels get rates, which of its blocks stay, and
what may surprise in them.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import comb

import numpy as np

from h2ocoll.common.constants import BOLTZMANN_CM1_PER_K
from h2ocoll.common.errors import option
from h2ocoll.formats.lamda.matching import Match, names_water_partner, water_levels
from h2ocoll.formats.lamda.model import (
    ELECTRON_ID,
    HOT_ELECTRONS_K,
    PARTNER_NAMES,
    LamdaFile,
    LamdaLevel,
    LamdaLine,
    Partner,
)
from h2ocoll.formats.lamda.writer import to_ascii
from h2ocoll.notes.missing_levels import share_notes
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import abridged
from h2ocoll.water.molecules import Molecule

_LISTED_LEVELS = 40
_OWN_BLOCK = re.compile(r"stands for|collider: h2ocoll|own table: h2ocoll", re.IGNORECASE)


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


def dropped_block_notes(
    file: LamdaFile, kept: list[Partner], dropped_ids: Sequence[int]
) -> Iterator[str]:
    """Which of the base file's blocks are gone."""
    if gone := [partner.name for partner in file.partners if partner not in kept]:
        remedy = "" if dropped_ids else f" {option('keep_partners')} keeps them."
        yield f"The base file's block(s) {', '.join(gone)} were dropped.{remedy}"
    if absent := sorted(set(dropped_ids) - {partner.id for partner in file.partners}):
        yield f"The base file has no block with id {' or '.join(map(str, absent))} to drop."


def kept_block_notes(kept: list[Partner], ours: list[Partner]) -> Iterator[str]:
    """What may surprise in the blocks that stay beside ours."""
    t_kin_k = ours[0].temperatures_k
    for partner in kept:
        text = to_ascii(partner.description)
        quoted = f"the kept block {partner.name}, {text[:40]!r},"
        drop = f"Leave it out with {option('drop_partners', [partner.id])}."
        # Ids 2 and 3 are by custom the para and the ortho form of one collider.
        is_other_form = {partner.id, ours[0].id} == {2, 3}
        if partner.seems_electrons:
            if len(ours) > 1 and ours[-1].id == ELECTRON_ID:
                yield f"Warning: {quoted} seems to be electrons, which would count twice. {drop}"
            elif partner.id != ELECTRON_ID:
                yield (
                    f"Warning: {quoted} seems to be for electrons, but readers that go by the id "
                    f"take it for {PARTNER_NAMES[partner.id]}. Give it id 4 in the base file."
                )
            if partner.temperatures_k.max() < HOT_ELECTRONS_K:
                yield (
                    f"The kept electron block ends at {partner.temperatures_k.max():g} K. RATRAN "
                    "holds that rate for hotter electrons, which makes it too high."
                )
        elif not is_other_form and (_OWN_BLOCK.search(text) or names_water_partner(text)):
            yield (
                f"Warning: {quoted} seems to be for the same collider as ours, such as water, "
                f"which would then count twice. {drop}"
            )
        low, high = partner.temperatures_k.min(), partner.temperatures_k.max()
        if low > t_kin_k[0] or high < t_kin_k[-1]:
            yield (
                f"The kept block {partner.name} covers only {low:g} to {high:g} K. Outside that "
                "pythonradex stops, and RADEX takes the nearest temperature."
            )
    if shares := [f"{x.loc_share} for {x.name}" for x in kept if x.loc_share]:
        yield (
            f"The shares of the gas that LOC reads ({', '.join(shares)}) were moved to the notes, "
            "since other readers refuse them. LOC now gives every block an equal share, unless you "
            "give it a cabfile."
        )


def coverage_notes(file: LamdaFile, recipe: Recipe, match: Match) -> list[str]:
    """Which of the file's levels get no rates, and which of our rates find no levels."""
    notes = []
    covered = set(match.positions.values())
    bare = [
        level.quantum_numbers or f"number {i + 1}"
        for i, level in enumerate(file.levels)
        if i not in covered
    ]
    if bare:
        listed = abridged(bare, _LISTED_LEVELS)
        kind = recipe.origin.collider
        notes.append(f"{len(bare)} of {len(file.levels)} levels have no {kind} rates: {listed}.")
    absent = set(recipe.selection.species_names()) - set(recipe.selection.species[match.rows])
    # Water's two species are separate files by custom.
    if absent and not recipe.is_water:
        notes.append(f"The base file has no levels of {abridged(sorted(absent))}: left out.")
    same_species = np.isin(recipe.selection.species, recipe.selection.species[match.rows])
    if unused := int(same_species.sum()) - len(match.rows):
        notes.append(f"{unused} transition(s) were left out: the base file lacks their levels.")
    lacking = 0
    for rows in recipe.selection.take(match.rows).by_species().values():
        lacking += comb(len({*match.upper[rows], *match.lower[rows]}), 2) - len(rows)
    if lacking:
        notes.append(
            f"The table lacks {lacking} transition(s) among the levels that it has. A reader "
            "program takes their rates as zero."
        )
    return notes


def missing_level_notes(
    file: LamdaFile, kept: list[Partner], molecule: Molecule, match: Match, t_kin_k: float
) -> tuple[str, str]:
    """`share_notes` for the levels that have our rates, or that a kept block reaches."""
    reached = set(match.positions.values())
    for partner in kept:
        has_rates = (partner.rates_cm3s > 0).any(axis=1)
        reached |= {*partner.upper[has_rates], *partner.lower[has_rates]}
    known = {label: i for label, i in water_levels(file, molecule).items() if i in reached}

    # Only the file has the energies of the levels that h2ocoll lacks.
    energy_cm1 = np.array([level.energy_cm1 for level in file.levels])
    weight = np.array([level.weight for level in file.levels])
    with np.errstate(all="ignore"):  # A user's numbers may be extreme.
        above_cm1 = energy_cm1 - energy_cm1[min(known.values())]
        terms = weight * np.exp(-above_cm1 / (BOLTZMANN_CM1_PER_K * t_kin_k))
        gain = terms[sorted(reached)].sum() / terms[sorted(known.values())].sum()
    return share_notes(molecule, known, t_kin_k, gain)
