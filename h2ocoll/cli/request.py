"""The shared options as the user typed them, turned into a run and a place for its results."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from h2ocoll.archive import manifest
from h2ocoll.cli.output import Output
from h2ocoll.common.data_folder import data_folder
from h2ocoll.common.errors import RequestError
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.origins.water import Water
from h2ocoll.rates.grids import GridChoice, spread_evenly
from h2ocoll.recipe import OPTION_NAMES, Recipe
from h2ocoll.run import Run

if TYPE_CHECKING:
    from h2ocoll.checks.rates_files import OpenedFile


@dataclass(frozen=True)
class Request:
    """What one command was asked for."""

    #: The value of each shared option, by its name.
    values: Mapping[str, Any]
    #: The flag of each option that the user typed, the command's own included.
    given: Mapping[str, str]
    #: The heading that --help gives each shared option.
    headings: Mapping[str, str]
    #: The options that an input file records. They count unless the user names the target.
    recorded: dict[str, str] = field(default_factory=dict)

    @cached_property
    def out(self) -> Output:
        """Where results and notes go. It knows the input files, so that none is overwritten."""
        folder = manifest.archive_folder(self.values["data_dir"])
        inputs = [self.values["cross_sections"], self.values["collider_populations"]]
        inputs += [*data_folder().iterdir(), *(folder / name for name in manifest.FILES)]
        return Output(self.values["output"], self.values["quiet"], inputs)

    @cached_property
    def run(self) -> Run:
        """One recipe for each T_rot, with the temperatures."""
        values = self.values
        # Only what was typed is passed on, so that a preset can fill in the rest.
        options = {name: values[name] for name in OPTION_NAMES if name in self.given}
        if "cross_sections" in options:
            table = read_cross_sections(values["cross_sections"], values["reduced_mass_u"])
            options["cross_sections"] = table
        elif "reduced_mass_u" in self.given:
            raise RequestError("--cross-sections FILE and --reduced-mass M go together. Give both.")
        else:
            options = self.recorded | options
        recipes: list[Recipe] = []
        for t_rot in dict.fromkeys(values["t_rot"]):
            # The first recipe has read the files, which may have been pipes.
            make = recipes[0].with_options if recipes else partial(Recipe, **options)
            recipes.append(make(t_rot=t_rot))
        if not isinstance(recipes[0].origin, Water):
            self.ignore("the archive holds the cross sections of H2O", "data_dir")
        elif "data_dir" in options:
            folder = manifest.archive_folder(values["data_dir"])
            if not os.path.isdir(folder / "H2O-H2O"):  # noqa: PTH112 (Path.is_dir can raise)
                self.out.note([f"--data {values['data_dir']} holds no archive (a folder H2O-H2O)."])
        grid = (values[name] for name in ("tmin", "tmax", "tstep", "tnum", "temperatures_k"))
        return Run(recipes, GridChoice(*grid), partial(self.out.progress, "Temperatures"))

    def adopt_molecule(self, sides: Iterable[str | OpenedFile]) -> None:
        """Take the molecule from these files. This must come before the first use of `run`."""
        from h2ocoll.checks.rates_files import recorded_molecule

        self.recorded["molecule"] = recorded_molecule(sides)

    def ignore(self, reason: str, *names: str) -> None:
        """Tell the user that these options, or headings of them, are ignored, if any was given."""
        ignored = (name for name in self.given if name in names or self.headings.get(name) in names)
        if flags := [self.given[name] for name in ignored]:
            self.out.note([f"Ignored {', '.join(flags)}: {reason}."])

    def run_for(self, form: str) -> Run:
        """The run as this format needs it.

        Records on a terminal get no progress bar, which would cut into them. A LaTeX table gets
        a few temperatures between the two ends that were given, so that it fits the page.
        """
        run = replace(self.run, progress=None) if self.out.is_terminal else self.run
        if form != "latex":
            self.ignore("only LaTeX tables have labels", "label")
            return run
        from h2ocoll.formats.as_latex import TEMPERATURES_IN_A_TABLE
        from h2ocoll.formats.latex_text import glyph_notes

        names = (name for key in run.recipe.selection.keys for name in key)
        self.out.note(glyph_notes([*names, run.recipe.describe()]))
        if run.choice.fixes_every_temperature or len(run.grid) <= TEMPERATURES_IN_A_TABLE:
            return run
        shown = spread_evenly(run.grid, TEMPERATURES_IN_A_TABLE).tolist()
        if run.choice.is_given:
            listed = ", ".join(f"{t:g}" for t in shown)
            self.out.note([f"The table has room for {listed} K. List others with -T."])
        return replace(run, choice=GridChoice(listed=tuple(shown)))
