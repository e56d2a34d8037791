"""Put a recipe's rates into a LAMDA file: our own levels and lines, or a user's."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll import wording
from h2ocoll.common.arrays import Floats
from h2ocoll.common.citations import PROGRAM
from h2ocoll.common.errors import RequestError, option
from h2ocoll.common.quantities import in_unit
from h2ocoll.formats import pumping
from h2ocoll.formats.lamda import base_file, electron_block
from h2ocoll.formats.lamda.earlier_files import leftover_warning
from h2ocoll.formats.lamda.frequencies import with_sound_frequencies
from h2ocoll.formats.lamda.limits import (
    check_grid,
    choose_ids,
    density_note,
    limit_notes,
    ratran_notes,
)
from h2ocoll.formats.lamda.matching import Match, match_levels, refuse_pair_levels
from h2ocoll.formats.lamda.model import LamdaFile, Partner
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.formats.lamda.shared_pairs import ZEROS_NOTE, with_shared_pairs
from h2ocoll.formats.lamda.writer import format_lamda, new_partner
from h2ocoll.formats.references import citations
from h2ocoll.notes.account import Notes, Subject
from h2ocoll.recipe import Recipe
from h2ocoll.textio.atomic import write_files
from h2ocoll.water.molecules import HDO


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
    pumping_text : str or None
        The whole content of the pumping file that goes with it, if one was asked for.
    """

    text: str
    species: list[str]
    notes: list[str]
    pumping_text: str | None = None

    def write(self, path: str | PathLike[str]) -> None:
        """Write the file and its pumping file whole, or not at all.

        Parameters
        ----------
        path : str or path
            The file. For ``water.dat``, the pumping file is ``water-pumping.dat``. A name that
            ends in ``.gz`` gets compressed content. Python warns if an earlier pumping file of
            that name stays, and does not fit.
        """
        if self.pumping_text is None and (warning := leftover_warning(Path(path), self.text)):
            warnings.warn(warning.removeprefix("Warning: "), stacklevel=2)
        write_files((name, [text.encode()]) for name, text in texts_by_path(self, path).items())


def texts_by_path(export: LamdaExport, path: str | PathLike[str]) -> dict[Path, str]:
    """The one or two files of an export whose LAMDA file goes to this path."""
    texts = {Path(path): export.text}
    if export.pumping_text is not None:
        texts[pumping.pumping_path(Path(path))] = export.pumping_text
    return texts


@dataclass(frozen=True)
class FileOptions:
    """What goes into a file beside the rates. `export_lamda` describes each field."""

    base: str | PathLike[str] | LamdaFile | None
    keep_partners: bool
    partner_id: int | None
    split: bool
    electrons: bool
    drop_partners: Sequence[int]
    water_first: bool
    pumping: bool


class _Blocks(NamedTuple):
    """The blocks of a file in their order, and what must be said of them."""

    partners: list[Partner]
    #: Those that are from the base file.
    kept: list[Partner]
    density: str
    notes: list[str]
    provenance: list[str]


class Assembled(NamedTuple):
    """A file, and the parts of its notes from which the terminal makes its own."""

    export: LamdaExport
    notes: Notes
    density: str


def assemble(recipe: Recipe, t_kin_k: Floats, options: FileOptions) -> Assembled:
    """The file of a recipe, at these rising temperatures."""
    check_grid(t_kin_k)
    recipe.require_whole("A LAMDA file")
    pumped = pumping.pumped_molecule(recipe) if options.pumping else None
    file = _levels_and_lines(recipe, options)
    match = match_levels(file, recipe.selection, recipe.origin.molecule)
    blocks = _blocks(file, recipe, t_kin_k, match, options)
    finished = replace(file, partners=blocks.partners)

    remarks = [*file.warnings, *base_file.coverage_notes(file, recipe, match), *blocks.notes]
    remarks += limit_notes(finished)
    pumping_text = None
    if pumped:
        pumping_text, left_out = pumping.pumping_text(pumped, match.positions, file.origin)
        remarks += left_out
    notes = Notes([Subject(recipe, recipe.rows[match.rows], t_kin_k)], remarks)
    if molecule := recipe.origin.molecule:
        short, full = base_file.missing_level_notes(file, blocks.kept, molecule, match, t_kin_k[-1])
        notes.details.append(full)
        # HDO has so few levels that this matters at a comet's temperatures.
        notes.short_details += [short] if molecule is HDO else []
    account = [blocks.density, *notes.full()]

    closing_notes = [
        f"Written by {PROGRAM}, for {t_kin_k[0]:g} to {t_kin_k[-1]:g} K.",
        *blocks.provenance,
        *account,
        *_limits_and_sources(finished, recipe, options),
    ]
    text = format_lamda(replace(finished, notes=closing_notes))
    species = recipe.selection.take(match.rows).species_names()
    return Assembled(LamdaExport(text, species, account, pumping_text), notes, blocks.density)


def _levels_and_lines(recipe: Recipe, options: FileOptions) -> LamdaFile:
    if options.base is not None:
        return _base(recipe, options.base, options.electrons)
    if options.keep_partners:
        raise RequestError(
            f"{option('keep_partners')} keeps those of a base file. Give {option('base')}."
        )
    molecule = recipe.origin.molecule
    if molecule is None:
        raise RequestError(
            "A cross-section file has no radiative lines. Give the molecule's LAMDA file as "
            f"{option('base')}, or use {option('compute_rates')}."
        )
    species = recipe.species if molecule.is_symmetric else ""
    if species not in molecule.species:
        raise RequestError("Para and ortho water are separate LAMDA files. Choose one species.")
    return base_file.molecule_file(molecule, species)


def _base(recipe: Recipe, base: str | PathLike[str] | LamdaFile, electrons: bool) -> LamdaFile:
    if not isinstance(base, LamdaFile | str | PathLike):
        raise RequestError(f"{option('base')} must be the path of a LAMDA file.")
    file = base if isinstance(base, LamdaFile) else read_lamda(Path(base))
    file = base_file.standardised(with_sound_frequencies(file, electrons))
    refuse_pair_levels(file, recipe.selection, RequestError)
    return file


def _blocks(
    file: LamdaFile, recipe: Recipe, t_kin_k: Floats, match: Match, options: FileOptions
) -> _Blocks:
    """Our blocks, and those of the base file that stay."""
    dropped_ids, collider = _dropped_ids(options), recipe.origin.collider
    kept = [x for x in file.partners if options.keep_partners and x.id not in dropped_ids]
    kept_ids = [partner.id for partner in kept]
    ids = choose_ids(kept_ids, options.partner_id, options.split, options.electrons)
    density = density_note(ids, collider, kept_ids)

    ours, provenance = [], []
    notes: list[str] = []
    colliders = _split_colliders(recipe) if options.split else {collider: recipe}
    for partner_id, (name, its_recipe) in zip(ids, colliders.items(), strict=True):
        ours.append(_partner(partner_id, name, its_recipe, t_kin_k, match))
        provenance.append(f"Block {partner_id}: {its_recipe.describe()}.")
    electron_blocks = [partner for partner in kept if partner.seems_electrons]
    if options.electrons:
        electrons, notes = electron_block.electron_block(file, t_kin_k)
        ours.append(electrons)
        electron_blocks.append(electrons)
        provenance.append(electron_block.PROVENANCE)
        density = f"{density} Enter the electron density as itself (id 4)."
    filled = with_shared_pairs(ours, electron_blocks, len(file.levels)) if electron_blocks else ours
    if filled != ours:
        provenance.append(ZEROS_NOTE)

    notes += base_file.dropped_block_notes(file, kept, dropped_ids)
    notes += base_file.kept_block_notes(kept, ours)
    if options.water_first and not kept:
        notes.append(f"Ignored {option('water_first')}: no block of a base file is kept.")
    in_order = [*filled, *kept] if options.water_first else [*kept, *filled]
    notes += ratran_notes(in_order, filled[0], collider)
    return _Blocks(in_order, kept, density, notes, provenance)


def _dropped_ids(options: FileOptions) -> list[int]:
    ids = [int(i) for i in in_unit(options.drop_partners, "", option("drop_partners")).ravel()]
    if ids and not options.keep_partners:
        raise RequestError(
            f"{option('drop_partners')} leaves out blocks of a base file that would be kept. "
            f"Add {option('keep_partners')}."
        )
    return ids


def _split_colliders(recipe: Recipe) -> dict[str, Recipe]:
    if recipe.origin.opr is None or not recipe.is_thermal or recipe.opr is not None:
        raise RequestError(
            f"{option('split')} writes pure para and pure ortho water at one T_rot; the densities "
            f"set their ratio. Drop {option('opr')}, {option('collider_populations')} and "
            f"{option('cross_sections')}."
        )
    name = "H2O" if recipe.is_water else "collider"
    return {f"{x}-{name}": recipe.with_options(opr=r) for x, r in (("para", 0), ("ortho", inf))}


def _partner(partner_id: int, name: str, recipe: Recipe, t_kin_k: Floats, match: Match) -> Partner:
    rates = recipe.rates(t_kin_k)
    down, up = rates.k_down_cm3s[match.rows], rates.k_up_cm3s[match.rows]
    downward = np.where(match.swapped[:, None], up, down)
    description = f"stands for {name}; h2ocoll, scheme {recipe.scheme}"
    description += ", swaps excluded" if recipe.swaps == "exclude" else ""
    return new_partner(partner_id, description, t_kin_k, match.upper, match.lower, downward)


def _limits_and_sources(file: LamdaFile, recipe: Recipe, options: FileOptions) -> list[str]:
    """What the file must say to a reader who never saw the run."""
    notes = wording.limits(recipe.facts)
    if len(file.partners) > 1:
        notes.append("Do not give this file to MCFOST, which gives every block the full density.")
    if options.pumping:
        notes.append(pumping.pumping_provenance(recipe))
    elif recipe.is_water:
        notes.append(pumping.NO_SUNLIGHT)
    notes += [f"Cite {paper}." for paper in citations(recipe, options.electrons, options.pumping)]
    if options.base is None:
        return notes + file.notes
    what = "Levels, lines and any other blocks" if options.keep_partners else "Levels and lines"
    own_notes = ", whose notes follow" if file.notes else ""
    notes.append(f"{what} are from {Path(file.origin).name}{own_notes}.")
    # Marked as quoted, since they may speak of partners that are gone.
    return notes + [f"> {note}" for note in file.notes]
