"""Put a recipe's rates into a LAMDA file: our own levels and lines, or a user's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.errors import RequestError
from h2ocoll.formats.lamda import electron_block
from h2ocoll.formats.lamda.base_file import block_notes, standardised
from h2ocoll.formats.lamda.limits import check_grid, limit_notes
from h2ocoll.formats.lamda.matching import Match, match_levels
from h2ocoll.formats.lamda.model import LamdaFile, Partner
from h2ocoll.formats.lamda.partner_ids import choose_ids, density_note
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.formats.lamda.water_host import water_file
from h2ocoll.formats.lamda.writer import format_lamda, new_partner
from h2ocoll.quantities import in_unit
from h2ocoll.recipe import Recipe, caveats
from h2ocoll.run import Run
from h2ocoll.textio.atomic import write_files
from h2ocoll.transitions import abridged
from h2ocoll.version import __version__
from h2ocoll.water.levels import SPECIES

_LISTED_LEVELS = 40


@dataclass(frozen=True)
class LamdaExport:
    """A finished file, the species in it, and what its user must be told."""

    text: str
    species: list[str]
    notes: list[str]

    def write(self, path: str | PathLike[str]) -> None:
        """Write the file whole, or not at all."""
        write_files([(Path(path), [self.text.encode("ascii")])])


def export_lamda(
    recipe: Recipe,
    temperatures_k: ArrayLike,
    *,
    base: str | PathLike[str] | LamdaFile | None = None,
    keep_partners: bool = False,
    partner_id: int | None = None,
    split: bool = False,
    electrons: bool = False,
    drop_partners: Sequence[int] = (),
) -> LamdaExport:
    """Make a LAMDA file for the recipe's one species, or for the levels of a `base` file.

    Our block replaces the base file's partners, unless `keep_partners`, which keeps all but the
    ids in `drop_partners`. With `split` there are two blocks, for para and for ortho colliders.
    `electrons` adds a block for electron collisions.
    """
    t_kin_k = recipe.origin.rising(temperatures_k)
    check_grid(t_kin_k)
    recipe.require_whole("A LAMDA file")
    file = _host(recipe, base, keep_partners)
    dropped = [int(i) for i in in_unit(drop_partners, "", option("drop_partners")).ravel()]
    if dropped and not keep_partners:
        raise RequestError(
            f"{option('drop_partners')} leaves out blocks of a base file that would be kept. "
            f"Add {option('keep_partners')}."
        )
    kept = [partner for partner in file.partners if keep_partners and partner.id not in dropped]
    kept_ids = [partner.id for partner in kept]
    ids = choose_ids(kept_ids, partner_id, split, electrons)
    match = match_levels(file, recipe.selection, recipe.is_water)
    matched = recipe.selection.take(match.rows)
    colliders = _split_colliders(recipe) if split else {recipe.origin.collider: recipe}
    ours = [
        _partner(i, name, each, t_kin_k, match)
        for i, (name, each) in zip(ids, colliders.items(), strict=True)
    ]

    density = density_note(ids, recipe.origin.collider, kept_ids)
    coverage = _coverage_notes(file, recipe, match)
    if electrons:
        block, left_out = electron_block.electron_block(file, t_kin_k)
        ours.append(block)
        density, coverage = f"{density} {electron_block.READER_NOTE}", coverage + left_out
    finished = replace(file, partners=[*kept, *ours])
    notes = [*caveats(recipe, t_kin_k), density, *file.warnings, *coverage]
    notes += [*block_notes(file, kept, dropped, t_kin_k), *limit_notes(finished)]
    provenance = [
        f"Written by h2ocoll {__version__}, for {t_kin_k[0]:g} to {t_kin_k[-1]:g} K.",
        *(
            f"Block {i}: {each.describe()}."
            for i, each in zip(ids, colliders.values(), strict=True)
        ),
        *[electron_block.PROVENANCE] * electrons,
        *notes,
        *recipe.origin.limits(),
        *(f"Cite {paper}." for paper in recipe.citations()),
    ]
    host_notes = file.notes
    if base is not None:
        # Marked as quoted, since they may speak of partners that are gone.
        host_notes = [f"> {note}" for note in file.notes]
        what = "Levels, lines and the other blocks" if kept else "Levels and lines"
        own_notes = ", whose notes follow" if file.notes else ""
        provenance.append(f"{what} are from {Path(file.origin).name}{own_notes}.")
    finished = replace(finished, notes=[*provenance, *host_notes])
    return LamdaExport(format_lamda(finished), matched.species_names(), notes)


def export_all(
    run: Run, base: Path | None, **options: Any
) -> list[tuple[Recipe, str, LamdaExport]]:
    """A file for each of the run's recipes and, without a base, species; with its usual name."""
    run.recipe.require_whole("A LAMDA file")
    host, made = read_lamda(base) if base else None, []
    both = base is None and run.recipe.is_water and run.recipe.species == "both"
    for recipe in run.recipes:
        for each in [replace(recipe, species=name) for name in SPECIES] if both else [recipe]:
            file = export_lamda(each, run.grid, base=host, **options)
            if base and not recipe.is_water:
                name = f"{base.stem}-h2ocoll.dat".lstrip("-")
            else:
                name = f"{file.species[0][0] if len(file.species) == 1 else ''}h2o-h2o.dat"
            made.append((recipe, name, file))
    return made


def _host(
    recipe: Recipe, base: str | PathLike[str] | LamdaFile | None, keep_partners: bool
) -> LamdaFile:
    if base is not None:
        if not isinstance(base, LamdaFile | str | PathLike):
            raise RequestError(f"{option('base')} must be the path of a LAMDA file.")
        return standardised(base if isinstance(base, LamdaFile) else read_lamda(Path(base)))
    if keep_partners:
        raise RequestError(
            f"{option('keep_partners')} keeps those of a base file. Give {option('base')}."
        )
    if not recipe.is_water:
        raise RequestError(
            "A cross-section file has no radiative lines. Give the molecule's LAMDA file as "
            f"{option('base')}, or use {option('compute_rates')}."
        )
    if recipe.species not in SPECIES:
        raise RequestError("Para and ortho water are separate LAMDA files. Choose one species.")
    return water_file(recipe.species)


def _split_colliders(recipe: Recipe) -> dict[str, Recipe]:
    if not recipe.is_thermal or recipe.opr is not None:
        raise RequestError(
            f"{option('split')} writes pure para and pure ortho water at one T_rot; the densities "
            f"set their ratio. Drop {option('opr')}, {option('collider_populations')} and "
            f"{option('cross_sections')}."
        )
    return {f"{x}-H2O": replace(recipe, opr=r) for x, r in (("para", 0), ("ortho", inf))}


def _partner(partner_id: int, name: str, recipe: Recipe, t_kin_k: Floats, match: Match) -> Partner:
    rates = recipe.rates(t_kin_k)
    down, up = rates.k_down_cm3s[match.rows], rates.k_up_cm3s[match.rows]
    downward = np.where(match.swapped[:, None], up, down)
    description = f"stands for {name}; h2ocoll, scheme {recipe.scheme}"
    description += ", swaps excluded" if recipe.swaps == "exclude" else ""
    return new_partner(partner_id, description, t_kin_k, match.upper, match.lower, downward)


def _coverage_notes(file: LamdaFile, recipe: Recipe, match: Match) -> list[str]:
    notes = []
    covered = {*match.upper.tolist(), *match.lower.tolist()}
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
    return notes
