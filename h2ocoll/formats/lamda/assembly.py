"""Put a recipe's rates into a LAMDA file: our own levels and lines, or a user's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import comb, inf
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.common.quantities import in_unit
from h2ocoll.common.version import __version__
from h2ocoll.formats.lamda import electron_block
from h2ocoll.formats.lamda.base_file import (
    dropped_block_notes,
    kept_block_notes,
    molecule_file,
    order_notes,
    standardised,
)
from h2ocoll.formats.lamda.limits import check_grid, choose_ids, density_note, limit_notes
from h2ocoll.formats.lamda.matching import Match, match_levels
from h2ocoll.formats.lamda.model import LamdaFile, Partner
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.formats.lamda.writer import format_lamda, new_partner
from h2ocoll.formats.references import citations
from h2ocoll.notes import rate_notes
from h2ocoll.recipe import Recipe, takes_recipe_or_options
from h2ocoll.run import Run
from h2ocoll.textio.atomic import write_files
from h2ocoll.textio.decoding import open_text
from h2ocoll.transitions import abridged, split_pair
from h2ocoll.water.molecules import MOLECULES

_LISTED_LEVELS = 40


@dataclass(frozen=True)
class LamdaExport:
    """A finished LAMDA file.

    Attributes
    ----------
    text : str
        Its whole content.
    species : list of str
        The species that have rates in it.
    notes : list of str
        What its user must be told. The file holds these notes too.
    """

    text: str
    species: list[str]
    notes: list[str]

    def write(self, path: str | PathLike[str]) -> None:
        """Write the file whole, or not at all.

        Parameters
        ----------
        path : str or path
            The file. A name that ends in ``.gz`` gets compressed content.
        """
        write_files([(Path(path), [self.text.encode("ascii")])])


@takes_recipe_or_options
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
    water_first: bool = False,
) -> LamdaExport:
    """Make a LAMDA file, which RADEX and its relatives read.

    Parameters
    ----------
    recipe : Recipe
        The choice of rates. Its options may be given as keywords instead. Without a `base`, it
        must name one species, unless the molecule is HDO.
    temperatures_k : array
        From 2 to 99 kinetic temperatures, in whole kelvins.
    base : str, path or None
        A LAMDA file whose levels and lines are used in place of ours.
    keep_partners : bool
        Whether the base file's collision partners stay beside ours.
    partner_id : int or None
        The id that water takes, from 1 to 7. The default is 1, or else one that is free.
    split : bool
        Whether para and ortho colliders are two partners, with the ids 2 and 3.
    electrons : bool
        Whether to add electron collisions, with the id 4.
    drop_partners : sequence of int
        The ids of partners that are not to be kept.
    water_first : bool
        Whether our partners come before the kept ones, as RATRAN needs.

    Returns
    -------
    LamdaExport
        The file's text and its notes.

    Examples
    --------
    >>> import h2ocoll
    >>> recipe = h2ocoll.Recipe(species="ortho", preset="coma")
    >>> export = h2ocoll.export_lamda(recipe, [20, 50, 100], electrons=True)
    >>> export.text.splitlines()[:2]
    ['!MOLECULE', 'o-H2O']
    """
    t_kin_k = recipe.origin.rising(temperatures_k)
    check_grid(t_kin_k)
    recipe.require_whole("A LAMDA file")
    is_pair_table = recipe.cross_sections and all(map(split_pair, recipe.selection.upper.tolist()))
    file = _levels_and_lines(recipe, base, keep_partners)
    if is_pair_table and not any("+" in level.quantum_numbers for level in file.levels):
        raise RequestError(
            f"The table's levels are pairs, such as {recipe.selection.upper[0]}, and a LAMDA file "
            f"has those of one molecule. Sum over the partner with {option('t_rot', 'kinetic')}."
        )
    dropped = [int(i) for i in in_unit(drop_partners, "", option("drop_partners")).ravel()]
    if dropped and not keep_partners:
        raise RequestError(
            f"{option('drop_partners')} leaves out blocks of a base file that would be kept. "
            f"Add {option('keep_partners')}."
        )
    kept = [partner for partner in file.partners if keep_partners and partner.id not in dropped]
    kept_ids = [partner.id for partner in kept]
    ids = choose_ids(kept_ids, partner_id, split, electrons)
    match = match_levels(file, recipe.selection, recipe.origin.molecule)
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
    finished = replace(file, partners=[*ours, *kept] if water_first else [*kept, *ours])
    notes = [
        *rate_notes(recipe, recipe.rows[match.rows], t_kin_k),
        density,
        *file.warnings,
        *coverage,
    ]
    notes += [*dropped_block_notes(file, kept, dropped), *kept_block_notes(kept, ours)]
    if kept or split:
        notes += order_notes(finished.partners, ours, recipe.origin.collider)
    elif water_first:
        notes.append(f"Ignored {option('water_first')}: no block of a base file is kept.")
    notes += limit_notes(finished)
    provenance = [
        f"Written by h2ocoll {__version__}, for {t_kin_k[0]:g} to {t_kin_k[-1]:g} K.",
        *(
            f"Block {i}: {each.describe()}."
            for i, each in zip(ids, colliders.values(), strict=True)
        ),
        *([electron_block.PROVENANCE] if electrons else []),
        *notes,
        *recipe.origin.limits(recipe.source),
        *(f"Cite {paper}." for paper in citations(recipe, electrons)),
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


class PlannedFile(NamedTuple):
    """One of a run's files, with its usual name."""

    recipe: Recipe
    name: str
    export: LamdaExport


def export_all(run: Run, base: Path | None, **options: Any) -> tuple[list[PlannedFile], list[str]]:
    """A file for each of the run's recipes and, without a base, each species; and their notes."""
    run.recipe.require_whole("A LAMDA file")
    host, molecule = read_lamda(base) if base else None, run.recipe.origin.molecule
    files, notes = [], []
    for recipe in run.recipes:
        parts = [recipe]
        if molecule and molecule.is_symmetric and recipe.species == "both" and base is None:
            parts = [recipe.with_options(species=species) for species in molecule.species]
        exports = [export_lamda(part, run.grid, base=host, **options) for part in parts]
        if len(parts) > 1:
            # Each file holds the caveats of its own rates. The user is told those of both at once.
            notes += rate_notes(recipe, recipe.rows, run.grid)
        for part, export in zip(parts, exports, strict=True):
            own = rate_notes(part, part.rows, run.grid) if len(parts) > 1 else []
            notes += [note for note in export.notes if note not in own]
            if base and not molecule:
                name = f"{base.stem}-h2ocoll.dat".lstrip("-")
            else:
                prefix = export.species[0][:1] if len(export.species) == 1 else ""
                name = f"{prefix}{recipe.molecule.lower()}-h2o.dat"
            files.append(PlannedFile(recipe, name, export))
    return files, notes


def replacement_note(path: Path, new_text: str) -> str:
    """What a file that is about to be replaced holds, unless that is the same recipe."""
    try:
        if not path.is_file() or not path.stat().st_size:
            return ""
        with open_text(path) as file:
            old = _recorded_recipe("".join(line for _, line in file.lines))
    except (OSError, DataError):
        old = ""
    if old == _recorded_recipe(new_text):
        return ""
    return f"This replaced {path}, which held {old or 'something that h2ocoll did not write'}."


def _recorded_recipe(text: str) -> str:
    """The molecule, the options and the range of temperatures that the notes of our file give."""
    notes = text.partition("\n!NOTES:\n")[2].replace("\n!   ", " ")
    found = re.match(r"! Written by h2ocoll \S+, (for .*)\.\n! Block \d: (.*)\.\n", notes)
    if not found:
        return ""
    ids = re.findall(r"!COLLISIONS BETWEEN\n(\d)", text)
    return f"{text.splitlines()[1]} with {found[2]}, {found[1]}, in block(s) {', '.join(ids)}"


def _levels_and_lines(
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
    molecule = MOLECULES[recipe.molecule]
    species = recipe.species if molecule.is_symmetric else ""
    if species not in molecule.species:
        raise RequestError("Para and ortho water are separate LAMDA files. Choose one species.")
    return molecule_file(molecule, species)


def _split_colliders(recipe: Recipe) -> dict[str, Recipe]:
    if recipe.origin.opr is None or not recipe.is_thermal or recipe.opr is not None:
        raise RequestError(
            f"{option('split')} writes pure para and pure ortho water at one T_rot; the densities "
            f"set their ratio. Drop {option('opr')}, {option('collider_populations')} and "
            f"{option('cross_sections')}."
        )
    name = "H2O" if recipe.is_water else "collider"
    return {f"{x}-{name}": replace(recipe, opr=r) for x, r in (("para", 0), ("ortho", inf))}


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
    lacking = 0
    for rows in recipe.selection.take(match.rows).by_species().values():
        lacking += comb(len({*match.upper[rows], *match.lower[rows]}), 2) - len(rows)
    if lacking:
        notes.append(
            f"The table lacks {lacking} transition(s) among the levels that it has. A reader "
            "program takes their rates as zero."
        )
    return notes
