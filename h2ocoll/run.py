"""Recipes with their temperatures: what one command works on."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Floats
from h2ocoll.notes.account import Notes
from h2ocoll.origins.thermal import Profile
from h2ocoll.rates.grids import GridChoice, check_count, spread_evenly
from h2ocoll.recipe import Recipe

#: From a total, to a context whose function is told of each further count that is done.
Progress = Callable[[int], AbstractContextManager[Callable[[int], None]]]

# Temperatures computed at a time, which bounds the memory of a long run.
_BATCH = 256
_BATCH_RATES = 2**21


@dataclass(frozen=True)
class Run:
    """Recipes that differ in T_rot alone, on one grid."""

    recipes: Sequence[Recipe]
    choice: GridChoice = field(default_factory=GridChoice)
    progress: Progress | None = None

    @classmethod
    def of(cls, recipe: Recipe, temperatures_k: ArrayLike | None) -> "Run":
        """One recipe, at these temperatures or the usual ones."""
        if temperatures_k is None:
            return cls([recipe])
        t_kin_k = recipe.origin.rising(temperatures_k)
        if isinstance(recipe.origin.t_rot, np.ndarray):
            # A run works on parts of its grid, and each part must find its own T_rot.
            profile: Any = Profile(t_kin_k, recipe.origin.rotational_k(t_kin_k))
            recipe = recipe.with_options(t_rot=profile)
        return cls([recipe], GridChoice(listed=tuple(t_kin_k)))

    @property
    def recipe(self) -> Recipe:
        """The first recipe, which stands for all in everything but T_rot."""
        return self.recipes[0]

    @cached_property
    def grid(self) -> Floats:
        """The kinetic temperatures, rising."""
        origin = self.recipe.origin
        grid = origin.rising(
            self.choice.temperatures(origin.check_temperatures, origin.default_range_k)
        )
        check_count(len(grid) * len(self.recipes))
        return grid

    def some_temperatures(self, count: int) -> Floats:
        """At most this many of the grid's temperatures, for a table that cannot show them all."""
        return spread_evenly(self.grid, count)

    def notes(self, uncertainty: bool = False) -> Notes:
        """The notes of all recipes."""
        return sum((Notes.of(x, self.grid) for x in self.recipes), Notes(has_range=uncertainty))

    def batches(self, grid: Floats | None = None) -> Iterator[tuple[Recipe, Floats]]:
        """Each recipe with successive parts of the grid, or of another."""
        grid = self.grid if grid is None else grid
        total = len(self.recipes) * len(grid)
        size = max(1, min(_BATCH, _BATCH_RATES // len(self.recipe.rows)))
        progress = self.progress if total > 2 * size else None
        with progress(total) if progress else nullcontext(lambda _: None) as advance:
            for recipe in self.recipes:
                for start in range(0, len(grid), size):
                    part = grid[start : start + size]
                    yield recipe, part
                    advance(len(part))

    def provenance(self, notes: Notes) -> dict[str, Any]:
        """The version, the options, the notes and the papers, with which a JSON result opens."""
        return self.recipe.provenance() | {
            "recipes": [recipe.describe() for recipe in self.recipes],
            "notes": notes.full(),
            "swaps": self.recipe.swaps,
        }

    def name_for(self, path: Path, recipe: Recipe) -> Path:
        """A file's name, marked with T_rot if there is a file for each of several."""
        return path if len(self.recipes) == 1 else marked_name(path, f"-trot{recipe.t_rot:.12g}")


def marked_name(path: Path, mark: str) -> Path:
    """The path with a mark before its ending, and before both endings of a packed file."""
    packing = path.suffix if path.suffix.lower() == ".gz" else ""
    plain = Path(path.name.removesuffix(packing))
    return path.parent / f"{plain.stem}{mark}{plain.suffix}{packing}"
