"""A recipe against what others measured or published. It reports, and does not judge."""

from __future__ import annotations

from dataclasses import dataclass
from math import nan, pi
from typing import Unpack

from h2ocoll.calls import chosen_recipe
from h2ocoll.checks.comparison import compare_rates
from h2ocoll.common.constants import BOLTZMANN_ERG_PER_K
from h2ocoll.common.errors import RequestError, option
from h2ocoll.notes.account import Notes
from h2ocoll.options import RecipeOptions
from h2ocoll.recipe import Recipe
from h2ocoll.water.observed import MEASURED_WIDTHS, WIDTH_TEMPERATURE_K

GROUPS = (("para", "strong"), ("para", "weak"), ("ortho", "strong"), ("ortho", "weak"))
#: The RMS of rate / single-energy estimate - 1 in each group: Section 3 of the paper, in percent.
PUBLISHED_RMS_PERCENT = {200.0: (12, 18, 11, 16), 800.0: (30, 32, 28, 29)}

_DYN_PER_CM2_PER_BAR = 1e6


@dataclass(frozen=True)
class Width:
    """The self-broadened half width of one line at 296 K."""

    upper: str
    lower: str
    frequency_ghz: float
    measured_ghz_per_bar: float
    computed_ghz_per_bar: float
    #: Computed over measured.
    ratio: float


@dataclass(frozen=True)
class RmsFigure:
    """One of the paper's eight figures. Ours is NaN for a group without a rate."""

    t_kin_k: float
    species: str
    strength: str
    published_percent: float
    computed_percent: float


@dataclass(frozen=True)
class Validation:
    """How a recipe compares with what others measured or published.

    Attributes
    ----------
    widths : list of Width
        For each of 11 lines at 296 K: ``upper``, ``lower``, ``frequency_ghz``,
        ``measured_ghz_per_bar``, ``computed_ghz_per_bar``, and the ``ratio`` of the computed to
        the measured width.
    rms : list of RmsFigure
        The paper's eight differences from the one-energy estimate: ``t_kin_k``, ``species``,
        ``strength``, ``published_percent`` and ``computed_percent``.
    notes : list of str
        How the recipe was taken.
    """

    widths: list[Width]
    rms: list[RmsFigure]
    notes: list[str]


def validate(recipe: Recipe | None = None, **options: Unpack[RecipeOptions]) -> Validation:
    """Hold a recipe against 11 measured line widths and the paper's eight figures.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. Its selection is ignored.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    Validation
        The findings, with no verdict.

    Examples
    --------
    >>> import h2ocoll
    >>> all(0.5 < width.ratio < 0.7 for width in h2ocoll.validate(h2ocoll.Recipe()).widths)
    True
    """
    recipe = chosen_recipe(recipe, options)
    widths, figures = line_widths(recipe), _rms_figures(recipe.unselected())
    return Validation(widths, figures, width_notes(recipe).full())


def line_widths(recipe: Recipe) -> list[Width]:
    """gamma = n (K_u + K_l) / 4 pi, with n = p / kT and K the sum of all rates out of a level.

    Swaps broaden a line, so they always count.
    """
    if not recipe.origin.require_molecule("The measured widths").is_symmetric:
        raise RequestError(
            f"No measurement tests single rates of {recipe.molecule}, and these widths are H2O's. "
            f"Drop {option('molecule')}."
        )
    rates = recipe.unselected().with_options(swaps="include").rates(WIDTH_TEMPERATURE_K)
    per_cm3 = _DYN_PER_CM2_PER_BAR / (BOLTZMANN_ERG_PER_K * WIDTH_TEMPERATURE_K)
    widths = []
    for upper, lower, frequency_ghz, measured in MEASURED_WIDTHS:
        computed = per_cm3 * (rates.rate_out(upper) + rates.rate_out(lower)).item() / (4e9 * pi)
        widths.append(Width(upper, lower, frequency_ghz, measured, computed, computed / measured))
    return widths


def width_notes(recipe: Recipe) -> Notes:
    """How the recipe was taken for the widths."""
    notes = []
    if recipe.facts.is_effective:
        notes.append(
            "Warning: line widths do not test effective rates, which leave out most of the "
            "collisions that broaden a line. Validate the published rates instead."
        )
    elif recipe.swaps == "exclude":
        notes.append(
            "Swaps broaden lines, so the widths count them although the recipe excludes them."
        )
    if recipe.molecule != "H2O":
        notes.append("The widths were measured for H2O, and are compared with H2O's rates.")
    return Notes.of(recipe) + Notes(remarks=notes)


def _rms_figures(recipe: Recipe) -> list[RmsFigure]:
    estimate = recipe.with_options(scheme="single-energy", t_rot=recipe.rotational_temperature)
    t_kin_k = list(PUBLISHED_RMS_PERCENT)
    found = compare_rates(recipe.rates(t_kin_k), estimate.rates(t_kin_k))
    ours = {(x.t_kin_k, x.species, x.strength): x.rms_percent for x in found}
    return [
        RmsFigure(t, species, strength, published, ours.get((t, species, strength), nan))
        for t, figures in PUBLISHED_RMS_PERCENT.items()
        for (species, strength), published in zip(GROUPS, figures, strict=True)
    ]
