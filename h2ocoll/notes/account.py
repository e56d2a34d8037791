"""All that a user must be told: in full for files and Python, and in brief for the terminal."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll import wording
from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.common.choices import DARK_GAS_LIMIT_K
from h2ocoll.notes.accuracy import (
    further_notes,
    long_findings,
    range_note,
    short_findings,
    untested_warning,
)
from h2ocoll.notes.inputs import reading_notes, reversed_level_notes, selection_notes
from h2ocoll.notes.measurement import Measured, measure
from h2ocoll.options import RecipeOptions
from h2ocoll.recipe import Recipe
from h2ocoll.water.molecules import Line

# With "Note: " before it, a note fills two rows. The spans of a sampled run may need a third.
_ROW, _LONGEST_NOTE = 80, 154


@dataclass(frozen=True, eq=False)
class Subject:
    """The rates that notes are about. Without temperatures, nothing is measured."""

    recipe: Recipe
    #: Positions among all of the recipe's transitions.
    rows: Ints
    t_kin_k: Floats | None
    #: Its name, if it is one of two computed sides of a comparison.
    side: str = ""
    #: If the rates are those of lines, the line of each row, whose k_out is printed too.
    lines: tuple[Line, ...] = ()

    @cached_property
    def measured(self) -> Measured | None:
        """What both the short and the full notes say of the rates' accuracy."""
        rows = self.recipe.origin.integrable(self.rows, self.recipe.source)
        if self.t_kin_k is None or not len(rows):
            return None
        return measure(self.recipe, rows, self.t_kin_k, self.lines)

    @cached_property
    def on_inputs(self) -> list[str]:
        """The notes on the user's own files and options, some of which take integrals."""
        notes = list(reading_notes(self.recipe))
        if self.t_kin_k is not None:
            notes += selection_notes(self.recipe, self.rows, self.t_kin_k)
        return notes


@dataclass
class Notes:
    """The notes of a run. Those on accuracy are measured only when an output asks for them."""

    subjects: list[Subject] = field(default_factory=list)
    #: Further notes on the user's own files and options.
    remarks: list[str] = field(default_factory=list)
    #: Further notes for the full account alone.
    details: list[str] = field(default_factory=list)
    #: Whether the run gives the extrapolation range.
    has_range: bool = False
    #: Whether the user asked for a preset that no subject has.
    had_preset: bool = False
    #: Sentences for the terminal's second note, whose full form stands among the details.
    short_details: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, recipe: Recipe, t_kin_k: Floats | None = None, side: str = "") -> Notes:
        """The notes of a recipe's selected transitions."""
        remarks = [] if t_kin_k is None else reversed_level_notes(recipe)
        return cls([Subject(recipe, recipe.rows, t_kin_k, side)], remarks)

    def __add__(self, other: Notes) -> Notes:
        return Notes(
            self.subjects + other.subjects,
            self.remarks + other.remarks,
            self.details + other.details,
            self.has_range or other.has_range,
            self.had_preset or other.had_preset,
            self.short_details + other.short_details,
        )

    @np.errstate(all="ignore")  # A user's numbers may be extreme.
    def on_inputs(self) -> list[str]:
        """The notes on the user's own files and options."""
        notes = [note for subject in self.subjects for note in subject.on_inputs]
        return _each_once(notes + self.remarks)

    @np.errstate(all="ignore")
    def full(self) -> list[str]:
        """The whole account, for files and for Python."""
        accounts, notes = [self._account(subject) for subject in self.subjects], self.on_inputs()
        for subject, account in zip(self.subjects, accounts, strict=True):
            for note in filter(None, account):
                needs_name = subject.side and not all(note in other for other in accounts)
                notes.append(f"{note} [{subject.side}]" if needs_name else note)
        return _each_once(notes + self.details)

    def _account(self, subject: Subject) -> list[str]:
        recipe, t_kin_k = subject.recipe, subject.t_kin_k
        notes = [" ".join(wording.nature(recipe.facts))] if recipe.is_water else []
        if t_kin_k is not None:
            notes.append(untested_warning(recipe, t_kin_k))
            notes += long_findings(recipe, subject.measured) if subject.measured else []
            notes += further_notes(recipe, subject.rows, t_kin_k)
            notes += [range_note(recipe, t_kin_k)] if self.has_range else []
        return notes

    @np.errstate(all="ignore")
    def brief(self, measured: bool = True, with_quote: bool = True) -> list[str]:
        """The terminal's notes. For water, at most two are on accuracy.

        Without `measured`, they leave out what `diagnose` shows. Without `with_quote`, they leave
        out what to quote beside an extrapolation range.
        """
        recipes = [subject.recipe for subject in self.subjects]
        if not any(recipe.is_water for recipe in recipes):
            return self.full() if measured else self.on_inputs()
        timed = [(x.recipe, x.t_kin_k) for x in self.subjects if x.t_kin_k is not None]
        # Of two sides, the one that is further from the published rates needs the note.
        facts = max(
            (recipe.facts for recipe in recipes),
            key=lambda x: (x.is_own_set, x.is_for_coma, x.is_own_estimate),
        )
        is_cold = any(t_kin_k.min() <= DARK_GAS_LIMIT_K for _, t_kin_k in timed)
        knows_preset = self.had_preset or any(recipe.preset for recipe in recipes)
        first, rest = wording.short_notes(facts, is_cold, may_advise_preset=not knows_preset)
        found = [(x.recipe, x.measured) for x in self.subjects if measured and x.measured]
        warnings = [untested_warning(recipe, t_kin_k) for recipe, t_kin_k in timed]
        quote = wording.what_to_quote(facts)[0] if self.has_range and with_quote else ""
        findings = short_findings(found, self.has_range)
        if self.subjects[0].lines:
            # Findings on lines are too long to share a note, and too specific to be left out.
            # A warning leads its note, where it is seen.
            nature = sorted([*warnings, first, rest], key=lambda x: not x.startswith("Warning: "))
            notes = " ".join(_each_once(nature)), " ".join(_each_once(findings))
        else:
            room = _LONGEST_NOTE + (_ROW if any(x.is_sampled for _, x in found) else 0)
            second = [*warnings, quote, *self.short_details, rest, *findings]
            notes = first, _as_many_as_fit(second, room)
        return _each_once([*self.on_inputs(), *notes])


def _as_many_as_fit(sentences: list[str], room: int) -> str:
    """One note from the first sentence, and from each later one that fits this many characters."""
    note = ""
    for sentence in _each_once(sentences):
        if not note or len(f"{note} {sentence}") <= room:
            note = f"{note} {sentence}".lstrip()
    return note


def _each_once(notes: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, notes)))


@overload
def caveats(
    recipe: Recipe | None,
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@overload
def caveats(
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    recipe: Recipe | None = None,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@overload
def caveats(
    temperatures_k: ArrayLike,
    recipe: Recipe,
    /,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]: ...
@recipe_in_any_place
def caveats(
    recipe: Recipe | None,
    temperatures_k: ArrayLike,
    uncertainty: bool = False,
    **options: Unpack[RecipeOptions],
) -> list[str]:
    """The full account of these rates, of which the command line prints a summary.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K.
    uncertainty : bool
        Whether to add a note on the extrapolation range.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    list of str
        How the options and files were taken, and how far the selected rates can be trusted.
    """
    recipe = chosen_recipe(recipe, options)
    notes = Notes.of(recipe, recipe.check_temperatures(temperatures_k))
    return (notes + Notes(has_range=uncertainty)).full()
