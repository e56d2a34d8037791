"""The shared options, turned into a run."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from h2ocoll.archive import manifest
from h2ocoll.cli.output import Output
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.errors import RequestError
from h2ocoll.origins.populations import read_populations
from h2ocoll.origins.thermal import data_folder
from h2ocoll.presets import Unset
from h2ocoll.rates.grids import GridChoice, thin
from h2ocoll.recipe import Recipe
from h2ocoll.run import Run

_GROUPS = {
    "grid": ("tmin", "tmax", "tstep", "tnum", "temperatures"),
    "selection": ("species", "transitions", "lines", "levels"),
    "collider": ("trot", "opr", "collider_populations", "swaps", "data"),
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """One field for each of the shared options."""

    tmin: float | None
    tmax: float | None
    tstep: float | None
    tnum: int | None
    temperatures: tuple[float, ...]
    species: str
    transitions: tuple[str, ...]
    lines: tuple[str, ...]
    levels: tuple[str, ...]
    preset: str | None
    molecule: str
    scheme: str
    source: str
    trot: tuple[float | str, ...]
    opr: float | None
    collider_populations: Path | None
    swaps: str
    data: Path | None
    cross_sections: Path | None
    reduced_mass: float | None
    output: str | None
    quiet: bool
    #: The flag of each option that the user typed, the command's own included.
    given: Mapping[str, str]

    @cached_property
    def out(self) -> Output:
        archive = (manifest.archive_folder(self.data) / name for name in manifest.FILES)
        inputs = (
            self.cross_sections,
            self.collider_populations,
            *data_folder().iterdir(),
            *archive,
        )
        return Output(self.output, self.quiet, inputs)

    @cached_property
    def run(self) -> Run:
        """One recipe for each T_rot, with the temperatures."""
        if self.cross_sections is None and self.reduced_mass is not None:
            raise RequestError("--cross-sections FILE and --reduced-mass M go together. Give both.")
        table = populations = None
        if self.cross_sections:
            table = read_cross_sections(self.cross_sections, self.reduced_mass)
        if self.collider_populations:
            populations = read_populations(self.collider_populations)
        make_recipe = partial(
            Recipe,
            preset=self.preset,
            molecule=self.molecule,
            scheme=self.scheme if "scheme" in self.given else Unset(self.scheme),
            source=self.source if "source" in self.given else Unset(self.source),
            species=self.species,
            transitions=self.transitions,
            lines=self.lines,
            levels=self.levels,
            opr=self.opr,
            collider_populations=populations,
            swaps=self.swaps,
            data_dir=self.data,
            cross_sections=table,
        )
        recipes = [make_recipe(t_rot=t_rot) for t_rot in dict.fromkeys(self.trot or [None])]
        if table is not None:
            self.unused("the archive is water's", "data")
        elif recipes[0].molecule == "HDO":
            self.unused("the archive has no cross sections of HDO", "data")
        elif self.data and not os.path.isdir(manifest.archive_folder(self.data) / "H2O-H2O"):  # noqa: PTH112
            self.out.note([f"--data {self.data} holds no archive (a folder H2O-H2O)."])
        choice = GridChoice(self.tmin, self.tmax, self.tstep, self.tnum, self.temperatures)
        return Run(recipes, choice, partial(self.out.progress, "Temperatures"))

    def unused(self, reason: str, *names: str) -> None:
        """Tell the user of those among these options, or groups of them, that were given."""
        each = (name for group in names for name in _GROUPS.get(group, [group]))
        if flags := [self.given[name] for name in each if name in self.given]:
            self.out.note([f"Ignored {', '.join(flags)}: {reason}."])

    def run_for(self, form: str) -> Run:
        """The run as this format needs it.

        Records on a terminal get no progress bar, which would cut into them. A LaTeX table gets
        a few temperatures between the two ends that were given, so that it fits the page.
        """
        run = replace(self.run, progress=None) if self.out.is_terminal else self.run
        if form != "latex":
            return run
        from h2ocoll.formats import as_latex

        names = (name for key in run.recipe.selection.keys for name in key)
        self.out.note(as_latex.glyph_notes([*names, run.recipe.describe()]))
        if run.choice.fixes_each or len(run.grid) <= as_latex.TEMPERATURES_IN_A_TABLE:
            return run
        shown = run.grid[thin(run.grid, as_latex.TEMPERATURES_IN_A_TABLE)].tolist()
        if run.choice.is_given:
            listed = ", ".join(f"{t:g}" for t in shown)
            self.out.note([f"The table has room for {listed} K. List others with -T."])
        return replace(run, choice=GridChoice(listed=tuple(shown)))
