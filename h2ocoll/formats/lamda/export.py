"""The LAMDA files of a call or of a run, and their names."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Unpack, overload

from numpy.typing import ArrayLike

from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.formats.lamda.assembly import FileOptions, LamdaExport, assemble
from h2ocoll.formats.lamda.model import LamdaFile
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.notes.account import Notes
from h2ocoll.options import RecipeOptions
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run


class _ExportOptions(RecipeOptions, total=False):
    base: str | PathLike[str] | LamdaFile | None
    keep_partners: bool
    partner_id: int | None
    split: bool
    electrons: bool
    drop_partners: Sequence[int]
    water_first: bool
    pumping: bool


@overload
def export_lamda(
    recipe: Recipe | None = None,
    temperatures_k: ArrayLike | None = None,
    **options: Unpack[_ExportOptions],
) -> LamdaExport: ...
@overload
def export_lamda(
    temperatures_k: ArrayLike, recipe: Recipe | None = None, **options: Unpack[_ExportOptions]
) -> LamdaExport: ...
@recipe_in_any_place
def export_lamda(
    recipe: Recipe | None = None,
    temperatures_k: ArrayLike | None = None,
    *,
    base: str | PathLike[str] | LamdaFile | None = None,
    keep_partners: bool = False,
    partner_id: int | None = None,
    split: bool = False,
    electrons: bool = False,
    drop_partners: Sequence[int] = (),
    water_first: bool = False,
    pumping: bool = False,
    **options: Unpack[RecipeOptions],
) -> LamdaExport:
    """Make a LAMDA file, which RADEX and its relatives read.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out. Without a `base`, it must
        name one species, unless the molecule is HDO.
    temperatures_k : array or None
        From 2 to 99 kinetic temperatures, in whole kelvins. The default is the command's grid.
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
    pumping : bool
        Whether to add the file of infrared pumping by sunlight that SUBLIME and LIME read.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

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
    choices = FileOptions(
        base=base,
        keep_partners=keep_partners,
        partner_id=partner_id,
        split=split,
        electrons=electrons,
        drop_partners=drop_partners,
        water_first=water_first,
        pumping=pumping,
    )
    run = Run.of(chosen_recipe(recipe, options), temperatures_k)
    return assemble(run.recipe, run.grid, choices).export


class PlannedFile(NamedTuple):
    """One of a run's files, with its usual name."""

    recipe: Recipe
    name: str
    export: LamdaExport
    density: str


def export_all(run: Run, base: Path | None, **options: Any) -> tuple[list[PlannedFile], Notes]:
    """A file for each of the run's recipes and, without a base, each species; and their notes."""
    run.recipe.require_whole("A LAMDA file")
    host, molecule = read_lamda(base) if base else None, run.recipe.origin.molecule
    files, notes = [], Notes()
    for recipe in run.recipes:
        parts = [recipe]
        if molecule and molecule.is_symmetric and recipe.species == "both" and base is None:
            parts = [recipe.with_options(species=species) for species in molecule.species]
        for part in parts:
            export, own_notes, density = assemble(part, run.grid, FileOptions(host, **options))
            files.append(PlannedFile(recipe, _usual_name(recipe, export, base), export, density))
            notes += own_notes
    return files, notes


def _usual_name(recipe: Recipe, export: LamdaExport, base: Path | None) -> str:
    if base and not recipe.is_water:
        return f"{base.stem}-h2ocoll.dat".lstrip("-")
    prefix = export.species[0][:1] if len(export.species) == 1 else ""
    return f"{prefix}{recipe.molecule.lower()}-h2o.dat"
