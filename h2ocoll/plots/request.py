"""What a figure is drawn from, and the choices that the kinds share."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from h2ocoll import wording
from h2ocoll.checks.rates_files import OpenedFile
from h2ocoll.checks.sides import is_preset
from h2ocoll.common.arrays import Floats
from h2ocoll.common.choices import COMA_RANGE_K
from h2ocoll.common.errors import RequestError, option
from h2ocoll.notes.account import Notes
from h2ocoll.plots import DIRECTIONS, SIZES, style
from h2ocoll.rates.grids import logarithmic_grid, round_grid, spread_evenly
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run

# The 557, 1670, 1113 and 988 GHz lines.
_USUAL_TRANSITIONS = ("1_1_0-1_0_1", "2_1_2-1_0_1", "1_1_1-0_0_0", "2_0_2-1_1_1")
_MOST_POINTS = 2000


@dataclass
class FigureRequest:
    """One figure's recipe and options. Drawing it adds to `notes`."""

    run: Run
    recipe: Recipe
    against: str | OpenedFile | None = None
    partner_id: int | None = None
    title: bool | str = True
    size: str = "page"
    direction: str = "both"
    notes: Notes = field(default_factory=Notes)

    def __post_init__(self) -> None:
        for name, choices in (("size", SIZES), ("direction", DIRECTIONS)):
            if (given := getattr(self, name)) not in choices:
                raise RequestError(f"Unknown {name} {given!r}. Choose from: {', '.join(choices)}.")

    def panels(self, count: int, title: str, across: int = 3) -> tuple[Figure, list[Axes]]:
        """An empty figure of the size that was asked for."""
        if self.recipe.molecule != "H2O" and self.recipe.molecule not in title:
            title = f"{self.recipe.molecule}: {title}"
        shown = [subject.recipe.facts for subject in self.notes.subjects]
        for facts in shown:
            title = wording.labelled(title, facts)
        heading = title
        if not self.title:
            # Even then, nobody must take our own sets of rates for the authors'.
            heading = wording.OWN_ESTIMATE if any(facts.is_own_set for facts in shown) else ""
        elif isinstance(self.title, str):
            labels = re.findall(rf" \([^()]*{wording.OWN_ESTIMATE}\)", title)
            heading = self.title + "".join(labels)
        return style.panels(count, title, across, heading, self.size)

    @property
    def is_for_cold_gas(self) -> bool:
        """Whether a figure's default temperatures must be those of a coma."""
        facts = self.recipe.facts
        return facts.is_for_coma or facts.author == "h2ocoll" or is_preset(self.against or "")

    def panel_temperatures(self, usual_k: list[float], cold_k: list[float]) -> Floats:
        """The temperatures of a figure that gives each its own panel."""
        if not self.run.choice.is_given:
            return np.array(cold_k if self.is_for_cold_gas else usual_k, dtype=float)
        if len(self.run.grid) > style.MAX_PANELS:
            raise RequestError(
                f"This figure has a panel for each temperature, and room for {style.MAX_PANELS}. "
                f"List them, as in {option('temperatures_k', [200, 800])}."
            )
        return self.run.grid

    def smooth_grid(self, count: int) -> Floats:
        """The temperatures of a figure that runs along T."""
        grid, choice = self.run.grid, self.run.choice
        if self.is_for_cold_gas and not choice.fixes_every_temperature:
            # An end that the user left open is that of the tests, if that leaves a range.
            ends_k = choice.tmin or COMA_RANGE_K[0], choice.tmax or COMA_RANGE_K[1]
            grid = np.array(ends_k) if ends_k[0] < ends_k[1] else grid
        if len(grid) < 2:
            raise RequestError("This figure runs along T. Give a range of temperatures.")
        if len(grid) > _MOST_POINTS:
            self.notes.remarks.append(
                f"Of the {len(grid):,} temperatures, about {_MOST_POINTS:,} are drawn."
            )
            grid = spread_evenly(grid, _MOST_POINTS)
        return (
            grid
            if self.run.choice.fixes_every_temperature
            else logarithmic_grid(grid[0], grid[-1], count)
        )

    def add_notes_along(self, recipe: Recipe, t_kin_k: Floats) -> None:
        """Add the notes of curves on a `smooth_grid`, which name round temperatures on it."""
        if not self.run.choice.fixes_every_temperature:
            t_kin_k = round_grid(t_kin_k[0], t_kin_k[-1])
        self.notes += Notes.of(recipe, t_kin_k)

    def usual_recipe(self, count: int = 2) -> Recipe:
        """The recipe, narrowed to a usual choice if the user named no transition."""
        if self.recipe.names_transitions:
            return self.recipe
        own = [f"{upper}-{lower}" for _, upper, lower in self.recipe.selection.keys]
        usual = [name for name in _USUAL_TRANSITIONS if name in own]
        return self.recipe.with_options(transitions=(usual or own)[:count])


@dataclass(frozen=True)
class FigureKind:
    """A kind of figure. It is used as a decorator of the function that draws it."""

    function: Callable[[FigureRequest], Figure]
    #: Whether one figure holds every T_rot of a run.
    spans_t_rot: bool = False
    #: The options, or groups of them, that it has no use for.
    unused: tuple[str, ...] = ("against", "partner_id", "direction")

    def draw(self, request: FigureRequest) -> Figure:
        """Draw the figure in the common style. That adds its notes to the request."""
        with style.publication():
            return self.function(request)
