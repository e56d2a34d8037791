"""The two sides of a comparison, each a scheme or a file, at temperatures that both have."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from h2ocoll import wording
from h2ocoll.checks.comparison import Agreement, AgreementTally, paired_rates
from h2ocoll.checks.rates_files import OpenedFile, choose_set, molecules_in, other_molecule_note
from h2ocoll.common.arrays import Floats
from h2ocoll.common.choices import PRESETS
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.formats.lamda.matching import rates_of_partner
from h2ocoll.formats.lamda.model import LamdaFile
from h2ocoll.formats.lamda.reader import looks_like_lamda, read_lamda
from h2ocoll.formats.rates_reader import read_rates_table
from h2ocoll.formats.records import Block
from h2ocoll.notes.account import Notes
from h2ocoll.notes.inputs import reading_notes
from h2ocoll.rates.grids import GridChoice
from h2ocoll.rates.rate_table import RateList, RateTable, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run
from h2ocoll.schemes import SCHEMES


@dataclass(frozen=True)
class SchemeSide:
    """Rates that are computed."""

    name: str
    recipe: Recipe

    @property
    def description(self) -> str:
        """What a column or a JSON file records of it."""
        return self.recipe.describe()

    @property
    def title(self) -> str:
        """What a heading calls it."""
        return wording.title(self.recipe.facts)

    def rates(self, t_kin_k: Floats) -> RateTable:
        """The side's rates at these temperatures."""
        return self.recipe.rates(t_kin_k)


@dataclass(frozen=True)
class FileSide:
    """Rates that were read."""

    path: Path
    found: RateList
    file_notes: list[str]
    is_lamda: bool = False
    #: Whether its rows say which collider they are for.
    has_settings: bool = False

    @property
    def name(self) -> str:
        """What an axis calls it."""
        return self.path.name

    @property
    def description(self) -> str:
        """What a column, a JSON file or a heading calls it."""
        return str(self.path)

    title = description

    def rates(self, t_kin_k: Floats) -> RateTable:
        """The side's rates at these temperatures."""
        return self.found.table(t_kin_k)


Side = SchemeSide | FileSide


@dataclass(frozen=True)
class Comparison:
    """Two sides, the temperatures to compare them at, and what the user must be told."""

    first: Side
    second: Side
    t_kin_k: Floats
    notes: Notes

    def citations(self) -> list[str]:
        """The papers behind both sides."""
        recipes = [subject.recipe for subject in self.notes.subjects]
        return list(dict.fromkeys(paper for recipe in recipes for paper in recipe.citations()))

    def agreements(self, run: Run, strong_above_cm3s: float) -> list[Agreement]:
        """As `compare_rates` gives them, from a part of the temperatures at a time."""
        tally = AgreementTally(strong_above_cm3s)
        for _, part in replace(run, recipes=[run.recipe]).batches(self.t_kin_k):
            tally.add(self.first.rates(part), self.second.rates(part))
        if tally.zeros:
            self.notes.remarks.append(tally.zero_note)
        return tally.agreements()

    def details(self, run: Run, t_kin_k: Floats, closing: dict[str, Any]) -> Iterator[Block]:
        """The rates that `agreements` counts, in a block for each temperature."""
        for recipe, part in replace(run, recipes=[run.recipe]).batches(t_kin_k):
            first = self.first.rates(part)
            shared_k, a, b, upward = paired_rates(first, self.second.rates(part))
            for j in range(len(shared_k)):
                # Each rate is from `upper` to `lower`, even where a file has them the other way.
                levels = first.transitions
                upper = np.where(upward[:, j], levels.lower, levels.upper)
                lower = np.where(upward[:, j], levels.upper, levels.lower)
                if len(rows := np.flatnonzero((a[:, j] > 0) & (b[:, j] > 0))):
                    k_first, k_second = a[rows, j, None], b[rows, j, None]
                    rates = {"k_first_cm3s": k_first, "k_second_cm3s": k_second}
                    fields = rates | {"ratio": ratio(k_first, k_second)} | closing
                    levels = replace(levels, upper=upper, lower=lower).take(rows)
                    yield Block(recipe, levels, shared_k[[j]], fields)


def open_sides(*names: str) -> list[str | OpenedFile]:
    """Each name of a scheme or a preset as it is, and each file read once."""
    opened = {name: _open(name) for name in dict.fromkeys(names)}
    return [opened[name] for name in names]


def _open(name: str) -> str | OpenedFile:
    # A file comes before a preset of the same name.
    if name in SCHEMES or (name in PRESETS and not Path(name).is_file()):
        return name
    if name != "-" and not os.path.exists(name):  # noqa: PTH110 (Path.exists can raise)
        raise RequestError(
            f"{name!r} is neither a file nor a scheme. Name a file, a scheme "
            f"({', '.join(SCHEMES)}) or a preset ({', '.join(PRESETS)})."
        )
    return read_lamda(Path(name)) if looks_like_lamda(Path(name)) else read_rates_table(Path(name))


def is_preset(side: str | OpenedFile) -> bool:
    """Whether a side is the name of a preset."""
    return isinstance(side, str) and side in PRESETS


def own_side(recipe: Recipe) -> str:
    """The name of the side that a recipe's own options describe."""
    if recipe.preset and recipe.scheme == recipe.with_options(scheme=Recipe.scheme).scheme:
        return recipe.preset
    return recipe.scheme


def load_sides(
    run: Run,
    recipe: Recipe,
    first: str | OpenedFile,
    second: str | OpenedFile,
    partner_id: int | None,
    usual_k: Floats | None = None,
) -> Comparison:
    """Both sides. `usual_k` replaces the default grid, where no option and no file sets one."""
    if is_preset(first) or is_preset(second):
        # The preset is one side, and must not shape both.
        recipe = recipe.with_options(preset=None)
    sides = _side(recipe, first, second, partner_id), _side(recipe, second, first, partner_id)
    files = [side for side in sides if isinstance(side, FileSide)]
    t_kin_k, narrowed = _shared_temperatures(run, sides, files, usual_k)

    notes = Notes(remarks=_option_notes(recipe, files, partner_id) + narrowed)
    for side in sides:
        if isinstance(side, FileSide):
            notes.remarks += side.file_notes
        else:
            notes += Notes.of(side.recipe, t_kin_k, side="" if files else side.name)
    if len(files) == 2:
        notes.remarks += [*reading_notes(recipe), *_unpaired(files[0], files[1], run.choice)]
    return Comparison(*sides, t_kin_k, notes)


def _side(
    recipe: Recipe, side: str | OpenedFile, other: str | OpenedFile, partner_id: int | None
) -> Side:
    if isinstance(side, str):
        return SchemeSide(side, _recipe_of(recipe, side))
    if isinstance(side, LamdaFile):
        rates, notes = rates_of_partner(side, recipe, partner_id)
        if recipe.is_water and (recorded := molecules_in(side)) != [recipe.molecule]:
            notes.append(other_molecule_note(Path(side.origin), recorded[0], recipe))
        return FileSide(Path(side.origin), rates, notes, is_lamda=True)
    # Of several sets in a file, the one that is like the other side is meant.
    chosen = choose_set(side, _recipe_of(recipe, other) if isinstance(other, str) else recipe)
    return FileSide(side.path, chosen.rates, chosen.notes, has_settings=any(chosen.settings))


def _recipe_of(recipe: Recipe, name: str) -> Recipe:
    """The recipe of a side that is a scheme or a preset."""
    if name in PRESETS:
        return recipe.with_options(preset=name, scheme=Recipe.scheme)
    if name != recipe.scheme:
        recipe.origin.require_choice(
            "so there is no second set to compare them with. Compare them with a file"
        )
    return recipe.with_options(scheme=name)


def _shared_temperatures(
    run: Run, sides: tuple[Side, Side], files: list[FileSide], usual_k: Floats | None
) -> tuple[Floats, list[str]]:
    """The first file's temperatures, or else the run's; and a note if a side lacks some."""
    choice = run.choice
    if files:
        t_kin_k = _temperatures_of(files[0], run)
    else:
        t_kin_k = run.grid if choice.is_given or usual_k is None else usual_k
    if choice.fixes_every_temperature or (choice.is_given and not files):
        return t_kin_k, []
    shared_k = t_kin_k
    for side in sides:
        if isinstance(side, SchemeSide):
            shared_k = _covered(side.recipe, shared_k)
    if not len(shared_k):
        raise DataError("The two sides have no temperature in common. Choose another range.")
    if len(shared_k) == len(t_kin_k):
        return shared_k, []
    return shared_k, [
        f"Compared from {shared_k[0]:g} to {shared_k[-1]:g} K, where both are defined."
    ]


def _covered(recipe: Recipe, t_kin_k: Floats) -> Floats:
    """Those of these temperatures at which the recipe's cross sections and scheme are defined."""
    low, high = recipe.origin.range_k
    lowest, highest = recipe.integrator.range_k(lambda: recipe.table(high), recipe.source)
    inside = (t_kin_k >= max(low, lowest)) & (t_kin_k <= min(high, highest))
    return t_kin_k[inside & (t_kin_k > 0)]


def _temperatures_of(file: FileSide, run: Run) -> Floats:
    t_kin_k = np.unique(file.found.t_kin_k[run.choice.allowed(file.found.t_kin_k)])
    if run.choice.fixes_every_temperature and len(missing := np.setdiff1d(run.grid, t_kin_k)):
        raise DataError(
            f"{file.path} has no rates at {missing[0]:g} K. "
            "Drop the temperature options to use the file's own."
        )
    return t_kin_k


def _option_notes(recipe: Recipe, files: list[FileSide], partner_id: int | None) -> list[str]:
    """Which options and names do not mean what the user may think."""
    notes = []
    if partner_id is not None and not any(file.is_lamda for file in files):
        notes.append(f"Ignored {option('partner_id')}: neither side is a LAMDA file.")
    for name in (file.description for file in files if file.description in PRESETS):
        notes.append(
            f"{name} is the file of that name, and not the preset. Rename it to compare the preset."
        )
    chose_collider = recipe.t_rot is not None or recipe.opr is not None or recipe.swaps == "exclude"
    if chose_collider and len(files) == 2 and not any(file.has_settings for file in files):
        notes.append("Ignored the options of the collider: neither file records them.")
    return notes


def _unpaired(first: FileSide, second: FileSide, choice: GridChoice) -> Iterator[str]:
    """How many of the rates that were asked for only one file has. A zero is no rate."""
    for file, other in ((first, second), (second, first)):
        asked = file.found.take(choice.allowed(file.found.t_kin_k))
        rates = asked.take(np.fmax(asked.k_down_cm3s, asked.k_up_cm3s) > 0)
        if lost := len(_places(rates) - _places(other.found)):
            yield (
                f"{file.path}: {lost} rate(s) were left out, as the other file lacks their "
                "transition or exactly their temperature."
            )


def _places(rates: RateList) -> set[tuple[int, float]]:
    return set(zip(rates.rows.tolist(), rates.t_kin_k.tolist(), strict=True))
