"""The two sides of a comparison, each a scheme or a file, at temperatures that both have."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from h2ocoll.checks.comparison import NOTHING_SHARED, Agreement, AgreementTally
from h2ocoll.common.arrays import Floats
from h2ocoll.common.choices import PRESETS, Unset
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.formats.lamda.matching import read_lamda_rates
from h2ocoll.formats.lamda.reader import looks_like_lamda
from h2ocoll.formats.rates_reader import Settings, read_rates
from h2ocoll.notes import caveats, merge_notes
from h2ocoll.rates.rate_table import RateList, RateTable
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run
from h2ocoll.schemes import SCHEMES


@dataclass(frozen=True)
class SchemeSide:
    """Rates that are computed."""

    name: str
    description: str
    recipe: Recipe

    def rates(self, t_kin_k: Floats) -> RateTable:
        """The side's rates at these temperatures."""
        return self.recipe.rates(t_kin_k)

    def notes(self, t_kin_k: Floats) -> list[str]:
        """What the user must be told of them."""
        return caveats(self.recipe, t_kin_k)

    def citations(self) -> list[str]:
        """The papers behind them."""
        return self.recipe.citations()

    def covered(self, t_kin_k: Floats) -> Floats:
        """Those of these temperatures at which the side is defined."""
        recipe, (low, high) = self.recipe, self.recipe.origin.range_k
        lowest, highest = recipe.integrator.range_k(lambda: recipe.table(high), recipe.source)
        inside = (t_kin_k >= max(low, lowest)) & (t_kin_k <= min(high, highest))
        return t_kin_k[inside & (t_kin_k > 0)]


@dataclass(frozen=True)
class FileSide:
    """Rates that were read."""

    name: str
    description: str
    found: RateList
    file_notes: list[str]
    is_lamda: bool
    #: Whether its rows say which collider they are for.
    has_settings: bool = False

    def rates(self, t_kin_k: Floats) -> RateTable:
        """The side's rates at these temperatures."""
        return self.found.table(t_kin_k)

    def notes(self, t_kin_k: Floats) -> list[str]:
        """What the user must be told of them."""
        return self.file_notes

    def covered(self, t_kin_k: Floats) -> Floats:
        """Those of these temperatures at which the side is defined."""
        return t_kin_k

    def citations(self) -> list[str]:
        """The papers behind them."""
        return []


@dataclass(frozen=True)
class Comparison:
    """Two sides, the temperatures to compare them at, and what the user must be told."""

    first: SchemeSide | FileSide
    second: SchemeSide | FileSide
    t_kin_k: Floats
    notes: list[str]

    def citations(self) -> list[str]:
        """The papers behind both sides."""
        return list(dict.fromkeys(self.first.citations() + self.second.citations()))

    def agreements(self, run: Run, strong_above_cm3s: float) -> list[Agreement]:
        """As `compare_rates` gives them, from a part of the temperatures at a time."""
        tally = AgreementTally(strong_above_cm3s)
        for _, part in replace(run, recipes=[run.recipe]).batches(self.t_kin_k):
            tally.add(self.first.rates(part), self.second.rates(part))
        if tally.zeros:
            self.notes.append(tally.zero_note)
        return tally.agreements()


def names_preset(name: str) -> bool:
    """Whether a side is a preset. A file of the same name comes first."""
    return name in PRESETS and not Path(name).is_file()


def own_side(recipe: Recipe) -> str:
    """The name of the side that a recipe's own options describe."""
    if recipe.preset and recipe.scheme == recipe.with_options(scheme=Unset("paper")).scheme:
        return recipe.preset
    return recipe.scheme


def load_sides(
    run: Run,
    recipe: Recipe,
    first: str,
    second: str,
    partner_id: int | None,
    usual_k: Floats | None = None,
) -> Comparison:
    """Both sides. `usual_k` replaces the default grid, where no option and no file sets one."""
    if names_preset(first) or names_preset(second):
        # The preset is one side, and must not shape both.
        recipe = recipe.with_options(preset=None)
    by_name = {}
    for name, opposite in ((first, second), (second, first)):
        if name not in by_name:
            by_name[name] = _side(recipe, name, opposite, partner_id)
    sides, choice = [by_name[first], by_name[second]], run.choice
    files = [side for side in by_name.values() if isinstance(side, FileSide)]
    if file := next(iter(files), None):
        t_kin_k = np.unique(file.found.t_kin_k[choice.allowed(file.found.t_kin_k)])
        if choice.fixes_every_temperature and len(missing := np.setdiff1d(run.grid, t_kin_k)):
            raise DataError(
                f"{file.description} has no rates at {missing[0]:g} K. "
                "Drop the temperature options to use the file's own."
            )
    else:
        t_kin_k = run.grid if choice.is_given or usual_k is None else usual_k

    notes = recipe.origin.input_notes()
    if partner_id is not None and not any(side.is_lamda for side in files):
        notes.append(f"Ignored {option('partner_id')}: neither side is a LAMDA file.")
    notes += [
        f"{name} is the file of that name, and not the preset. Rename it to compare the preset."
        for name in by_name
        if name in PRESETS and not names_preset(name)
    ]
    chose_collider = recipe.t_rot is not None or recipe.opr is not None or recipe.swaps == "exclude"
    if chose_collider and len(files) == len(by_name) and not any(x.has_settings for x in files):
        notes.append("Ignored the options of the collider: neither file records them.")
    if len(files) == 2:
        notes += _unpaired(*files)
    if not choice.fixes_every_temperature and (file or not choice.is_given):
        covered = sides[1].covered(sides[0].covered(t_kin_k))
        if not len(covered):
            raise DataError("The two sides have no temperature in common. Choose another range.")
        if len(covered) < len(t_kin_k):
            notes.append(
                f"Compared from {covered[0]:g} to {covered[-1]:g} K, where both are defined."
            )
        t_kin_k = covered
    if not len(t_kin_k):
        raise DataError(NOTHING_SHARED)
    first_notes, second_notes = (side.notes(t_kin_k) for side in sides)
    for name, own, other in (
        (first, first_notes, second_notes),
        (second, second_notes, first_notes),
    ):
        # Two computed sides have notes of the same kind, so each says whose it is.
        notes += [note if files or note in other else f"{note} [{name}]" for note in own]
    return Comparison(sides[0], sides[1], t_kin_k, merge_notes(notes))


def _unpaired(*files: FileSide) -> list[str]:
    keys = [set(zip(x.found.rows.tolist(), x.found.t_kin_k.tolist(), strict=True)) for x in files]
    shared = len(set.intersection(*keys))
    return [
        f"{file.description}: {len(own) - shared} rate(s) were left out, as the other file lacks "
        "their transition or exactly their temperature."
        for file, own in zip(files, keys, strict=True)
        if len(own) > shared
    ]


def _computed(recipe: Recipe, name: str) -> Recipe | None:
    """The recipe of a side that is a scheme or a preset; None for a file."""
    if name in SCHEMES:
        return recipe.with_options(scheme=name)
    return recipe.with_options(preset=name, scheme=Unset("paper")) if names_preset(name) else None


def _side(recipe: Recipe, name: str, other: str, partner_id: int | None) -> SchemeSide | FileSide:
    if computed := _computed(recipe, name):
        return SchemeSide(name, computed.describe(), computed)
    if name != "-" and not os.path.exists(name):  # noqa: PTH110 (Path.exists can raise)
        raise RequestError(
            f"{name!r} is neither a file nor a scheme. Name a file, a scheme "
            f"({', '.join(SCHEMES)}) or a preset ({', '.join(PRESETS)})."
        )
    path = Path(name)
    if looks_like_lamda(path):
        return FileSide(path.name, name, *read_lamda_rates(path, recipe, partner_id), is_lamda=True)
    return _one_set(path, name, _computed(recipe, other) or recipe)


def _one_set(path: Path, name: str, recipe: Recipe) -> FileSide:
    """The set of rates in a file whose recorded options agree best with the recipe's."""
    file = read_rates(path, recipe.all_transitions, skip_unknown=True)
    origin, candidates = recipe.origin, file.settings
    wanted = Settings(
        t_rot_k="kinetic" if origin.changes_with_temperature else origin.t_rot,
        opr="inf" if origin.opr == np.inf else recipe.ortho_para_ratio,
        scheme=recipe.scheme,
        source=recipe.source,
        swaps=recipe.swaps,
        molecule=recipe.molecule.lower(),
    )

    def differences(found: Settings) -> list[str]:
        """The options in which a set differs. h2ocoll leaves out two columns at their default."""
        if wanted.t_rot_k == "kinetic":
            rows = file.setting_of_rate == file.settings.index(found)
            if np.all(file.rates.t_kin_k[rows] == found.t_rot_k):
                found = found._replace(t_rot_k="kinetic")
        if found.scheme or len(file.settings) > 1:
            found = found._replace(swaps=found.swaps or "include", molecule=found.molecule or "h2o")
        return [x for x in Settings._fields if getattr(found, x) not in ("", getattr(wanted, x))]

    differences_of = {found: differences(found) for found in file.settings}
    for column in ("molecule", "swaps", "t_rot_k", "opr", "source", "scheme"):
        candidates = [x for x in candidates if column not in differences_of[x]] or candidates
    if len(candidates) > 1:
        open_options = [
            option(column.removesuffix("_k"))
            for column, values in zip(Settings._fields, zip(*candidates, strict=True), strict=True)
            if len(set(values)) > 1
        ]
        raise DataError(
            f"{path} holds {len(file.settings)} sets of rates, for different T_rot or other "
            f"settings. Choose one with {' and '.join(open_options)}, or keep one set in the file."
        )
    (found,), notes = candidates, file.notes
    chosen, differing = file.setting_of_rate == file.settings.index(found), differences_of[found]
    if not chosen.all():
        notes.append(
            f"{path}: {(~chosen).sum()} row(s) were left out, since they are for another T_rot or "
            f"other settings than the {chosen.sum()} compared. Your options choose the set."
        )
    if recipe.is_thermal and {"t_rot_k", "opr"} & set(differing):
        notes.append(
            f"{path} is for T_rot {found.t_rot_k}, ortho/para {found.opr or 'not given'}. "
            f"{option('t_rot')} and {option('opr')} set the scheme's collider."
        )
    if "swaps" in differing:
        swaps = found.swaps or "include"
        notes.append(f"{path} {swaps}s swaps; {option('swaps', swaps)} makes a scheme do so.")
    if "molecule" in differing:
        notes.append(
            f"Warning: {path} is for {str(found.molecule or 'H2O').upper()}, and was read as "
            f"{recipe.molecule}. Give {option('molecule')}."
        )
    rates = file.rates.take(chosen).among(recipe.rows)
    return FileSide(path.name, name, rates, notes, is_lamda=False, has_settings=any(found))
