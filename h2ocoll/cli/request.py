"""The shared options, turned into recipes and temperatures."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from h2ocoll.arrays import Floats, Ints
from h2ocoll.checks.caveats import caveats
from h2ocoll.citations import citations
from h2ocoll.cli.output import Output
from h2ocoll.cross_sections.collider import read_populations
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.errors import RequestError
from h2ocoll.rates import grids
from h2ocoll.recipe import WATER_RANGE_K, Recipe
from h2ocoll.version import __version__

# Temperatures computed at a time, which bounds the memory of a long run.
_BATCH = 256
_KINETIC_BATCH = 32


@dataclass(frozen=True, kw_only=True)
class Request:
    """One field for each of the options in `shared_options`."""

    tmin: float | None
    tmax: float | None
    tstep: float | None
    tnum: int | None
    temperatures: list[float]
    species: str
    transitions: tuple[str, ...]
    scheme: str
    source: str
    trot: tuple[float | str, ...]
    opr: float | None
    collider_populations: Path | None
    data: Path | None
    cross_sections: Path | None
    reduced_mass: float | None
    output: str | None
    quiet: bool

    @cached_property
    def out(self) -> Output:
        return Output(self.output, self.quiet, (self.cross_sections, self.collider_populations))

    @cached_property
    def recipes(self) -> list[Recipe]:
        """One recipe for each T_rot."""
        if (self.cross_sections is None) != (self.reduced_mass is None):
            raise RequestError("--cross-sections FILE and --reduced-mass M go together. Give both.")
        table = populations = None
        if self.cross_sections and self.reduced_mass is not None:
            table = read_cross_sections(self.cross_sections, self.reduced_mass)
        if self.collider_populations:
            populations = read_populations(self.collider_populations)
        known = self.species.lower() in ("para", "ortho", "both")
        recipe = Recipe(
            scheme=self.scheme,
            source=self.source,
            species=self.species.lower() if known else self.species,
            transitions=self.transitions,
            opr=self.opr,
            collider_populations=populations,
            data_dir=self.data,
            cross_sections=table,
        )
        t_rots = dict.fromkeys(self.trot)
        return [replace(recipe, t_rot=t_rot) for t_rot in t_rots] or [recipe]

    @property
    def lists_temperatures(self) -> bool:
        """Whether the options fix each temperature, and not just the ends."""
        return bool(self.temperatures) or self.tstep is not None or self.tnum is not None

    @property
    def has_grid(self) -> bool:
        """Whether any temperature option was given."""
        return self.lists_temperatures or self.tmin is not None or self.tmax is not None

    @cached_property
    def grid(self) -> Floats:
        """The kinetic temperatures, rising."""
        kinds = bool(self.temperatures) + (self.tstep is not None) + (self.tnum is not None)
        if kinds > 1 or (self.temperatures and (self.tmin, self.tmax) != (None, None)):
            raise RequestError(
                "These options ask for different grids. Give -T alone, or --tmin and --tmax "
                "with at most one of --tstep and --tnum."
            )
        check = self.recipes[0].check_temperatures
        if self.temperatures:
            grid = np.unique(check(self.temperatures))
        else:
            tmin = WATER_RANGE_K[0] if self.tmin is None else self.tmin
            tmax = WATER_RANGE_K[1] if self.tmax is None else self.tmax
            check([tmin, tmax])
            if self.tstep is not None:
                grid = grids.linear_grid(tmin, tmax, self.tstep)
            elif self.tnum is not None:
                grid = grids.logarithmic_grid(tmin, tmax, self.tnum)
            else:
                grid = grids.round_grid(tmin, tmax)
        grids.check_count(len(grid) * len(self.recipes))
        return grid

    def wanted(self, temperatures_k: Floats) -> Ints:
        """Positions of those temperatures of a file that the options allow."""
        if self.lists_temperatures:
            return np.flatnonzero(np.isin(temperatures_k, self.grid))
        low, high = self.tmin, self.tmax
        grids.checked_temperatures([1.0, *(t for t in (low, high) if t is not None)])
        return np.flatnonzero((temperatures_k >= (low or 0)) & (temperatures_k <= (high or np.inf)))

    @cached_property
    def caveats(self) -> list[str]:
        """The run's notes, which do not depend on T_rot."""
        return caveats(self.recipes[0], self.grid)

    def batches(self, show_progress: bool = True) -> Iterator[tuple[Recipe, Floats]]:
        """Each recipe with successive parts of the grid, under a progress bar if it is long."""
        kinetic = self.recipes[0].rotational_temperature == "kinetic"
        size = _KINETIC_BATCH if kinetic else _BATCH
        total = len(self.recipes) * len(self.grid)
        with self.out.progress(
            "Temperatures", total, show_progress and total > 2 * size
        ) as advance:
            for recipe in self.recipes:
                for start in range(0, len(self.grid), size):
                    part = self.grid[start : start + size]
                    yield recipe, part
                    advance(len(part))

    def json_head(self, notes: list[str]) -> dict[str, Any]:
        """What every JSON result opens with."""
        return {
            "h2ocoll": __version__,
            "recipes": [recipe.describe() for recipe in self.recipes],
            "cite": citations(self.recipes[0]),
            "notes": notes,
        }

    def name_for(self, path: Path, recipe: Recipe) -> Path:
        """A file's name, marked with T_rot if there is a file for each of several."""
        if len(self.recipes) == 1:
            return path
        return path.parent / f"{path.stem}-trot{recipe.t_rot:.12g}{path.suffix}"
