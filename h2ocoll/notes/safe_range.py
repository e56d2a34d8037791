"""The terminal's one note on the temperatures at which rates of water are safe."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil, floor

import numpy as np

from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.common.choices import COMA_RANGE_K
from h2ocoll.common.errors import option
from h2ocoll.notes.accuracy import measure
from h2ocoll.rates.grids import round_grid
from h2ocoll.recipe import Recipe, covered


def safe_range_note(
    selections: Sequence[tuple[Recipe, Ints]], t_kin_k: Floats, shows_extrapolation: bool
) -> str:
    """A note if these temperatures leave the range that is safe for every recipe and its rows.

    It leaves out the extrapolation if the result shows that itself.
    """
    # The round temperatures reach beyond the run's, so that the note can say where it is safe.
    is_for_coma = any(recipe.facts.is_for_coma for recipe, _ in selections)
    ends_k = COMA_RANGE_K if is_for_coma else selections[0][0].origin.range_k
    ladder_k = round_grid(*ends_k)
    for recipe, _ in selections:
        ladder_k = covered(recipe, ladder_k)
    # With the run's own ends, a scheme that is not defined there fails before anything is written.
    ladder_k = np.union1d(ladder_k, t_kin_k[[0, -1]])
    is_accurate, rests_on_data = np.ones((2, len(ladder_k)), dtype=bool)
    for recipe, rows in selections:
        measured = measure(recipe, recipe.origin, rows, ladder_k)
        is_accurate &= ~measured.strays()
        rests_on_data &= np.median(measured.shares["share_within"], axis=0) >= 0.5

    sentences = []
    if (span := _span_if_left(ladder_k, is_accurate, t_kin_k)) is not None:
        sentences.append(_on_scheme([recipe for recipe, _ in selections], span))
    span = _span_if_left(ladder_k, rests_on_data, t_kin_k)
    if span is not None and not shows_extrapolation:
        where = f"Outside {_in_words(span)}" if len(span) else "At all these temperatures"
        if len(span) and span[-1] == ladder_k[-1]:
            where = f"Below {ceil(span[0])} K"
        subject = "this rate" if len(selections[0][1]) == 1 else "a typical rate"
        advice = "" if sentences else " `h2ocoll diagnose` shows how much."
        sentences.append(f"{where}, most of {subject} is extrapolated.{advice}")
    return " ".join(sentences)


def _span_if_left(ladder_k: Floats, is_safe: Bools, t_kin_k: Floats) -> Floats | None:
    """The longest safe stretch, which may be empty. It is None if the run keeps to a safe one."""
    stretches = [
        ladder_k[list(positions)]
        for safe, positions in groupby(range(len(ladder_k)), key=lambda i: is_safe[i])
        if safe
    ]
    if any(own[0] <= t_kin_k[0] and t_kin_k[-1] <= own[-1] for own in stretches):
        return None
    return max(stretches, key=len, default=ladder_k[:0])


def _in_words(span_k: Floats) -> str:
    return f"{ceil(span_k[0])} to {floor(span_k[-1])} K"


def _on_scheme(recipes: list[Recipe], span: Floats) -> str:
    inexact = [recipe.scheme for recipe in recipes if recipe.integrator.approximation]
    subject = "The published fits are" if set(inexact) == {"paper"} else "This scheme is"
    may_advise = not any(recipe.was_given("scheme") for recipe in recipes)
    if not len(span):
        remedy = option("scheme", "direct") if may_advise else "direct integration"
        return f"{subject} inaccurate at most temperatures; use {remedy}."
    remedy = f"elsewhere use {option('scheme', 'direct')}" if may_advise else "keep to that range"
    return f"{subject} accurate only from {_in_words(span)}; {remedy}."
