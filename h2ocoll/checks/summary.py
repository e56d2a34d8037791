"""The gist of a diagnosis: by temperature, and the worst transitions."""

import warnings
from collections import deque
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from h2ocoll.checks.diagnostics import Diagnosis, Step, diagnose, find_steps
from h2ocoll.common.arrays import Floats
from h2ocoll.formats.records import Block, Report
from h2ocoll.rates.grids import spread_evenly
from h2ocoll.rates.rate_table import deviation
from h2ocoll.recipe import Recipe
from h2ocoll.recipe_columns import closing_columns, option_columns
from h2ocoll.run import Run


@dataclass(frozen=True)
class AtTemperature:
    """Medians and extremes over the transitions. Ratios are paper / direct."""

    t_kin_k: float
    share_below: float
    share_within: float
    share_above: float
    median_ratio: float
    lowest_ratio: float
    highest_ratio: float
    beyond_factor_2: int
    #: How many rates are mostly swaps, if that is known.
    mostly_swaps: int | None = None


@dataclass(frozen=True)
class Outlier:
    """Where one transition's paper / direct is furthest from 1."""

    transition: str
    t_kin_k: float
    ratio: float
    factor: float


@dataclass
class Summary:
    """Gathers the diagnoses of successive temperatures, without keeping them."""

    temperatures: list[AtTemperature] = field(default_factory=list)
    #: Whether there are fits to hold against the direct integral.
    has_fits: bool = False
    _worst: Outlier | None = None

    def add(self, diagnosis: Diagnosis) -> None:
        """Take in the diagnosis of the next temperatures."""
        columns = diagnosis.columns
        self.has_fits = "paper_over_direct" in columns
        ratios = columns.get("paper_over_direct", np.ones_like(columns["k_direct_cm3s"]))
        factors = deviation(ratios)
        statistics = [
            diagnosis.t_kin_k,
            *(_median(columns[f"share_{part}"]) for part in ("below", "within", "above")),
            _median(ratios),
            ratios.min(axis=0),
            ratios.max(axis=0),
            (factors > 2).sum(axis=0),
        ]
        if "swap_share" in columns:
            statistics.append((columns["swap_share"] > 0.5).sum(axis=0))
        rows = zip(*(values.tolist() for values in statistics), strict=True)
        self.temperatures += [AtTemperature(*row) for row in rows]
        row, column = np.argwhere(factors == factors.max())[0]
        if self._worst is None or factors[row, column] > self._worst.factor:
            self._worst = Outlier(
                transition=diagnosis.transitions.name(row),
                t_kin_k=float(diagnosis.t_kin_k[column]),
                ratio=float(ratios[row, column]),
                factor=float(factors[row, column]),
            )

    def worst(self) -> Outlier:
        """The rate that is furthest from its direct integral."""
        assert self._worst
        return self._worst

    def some_temperatures(self, count: int) -> list[AtTemperature]:
        """At most this many of the temperatures' rows, spread over their range."""
        shown = spread_evenly([row.t_kin_k for row in self.temperatures], count)
        return [row for row in self.temperatures if row.t_kin_k in shown]

    def supported_ranges_k(self) -> list[tuple[float, float]]:
        """Runs of temperatures where half of the median integral lies within the energies."""
        runs = groupby(self.temperatures, key=lambda row: row.share_within >= 0.5)
        supported = [list(rows) for holds, rows in runs if holds]
        return [(rows[0].t_kin_k, rows[-1].t_kin_k) for rows in supported]


class RunDiagnosis:
    """The diagnosis of a whole run, as records that are summarised while they pass."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._summaries = {recipe: Summary() for recipe in run.recipes}
        self.notes = run.notes()
        self.report = Report("diagnostics", self._head, self._blocks())

    def summaries(self) -> dict[Recipe, Summary]:
        """Each recipe's summary. It covers every rate, even if the records' reader left early."""
        deque(self.report.blocks, maxlen=0)
        return self._summaries

    def worst(self) -> Outlier:
        """The rate that is furthest from its direct integral."""
        return max((each.worst() for each in self.summaries().values()), key=lambda w: w.factor)

    def steps(self, recipe: Recipe) -> list[Step]:
        """Where this recipe's rates jump, within the run's temperatures."""
        if recipe.origin.is_sum or recipe.scheme == "direct":
            return []
        return find_steps(recipe, self._run.grid[0], self._run.grid[-1])

    def _head(self) -> dict[str, Any]:
        steps = [
            {"t_rot_k": recipe.rotational_temperature, **asdict(step)}
            for recipe in self._run.recipes
            for step in self.steps(recipe)
        ]
        return self._run.provenance(self.notes) | {"steps": steps}

    def _blocks(self) -> Iterator[Block]:
        for recipe, t_kin_k in self._run.batches():
            found = diagnose(recipe, t_kin_k)
            self._summaries[recipe].add(found)
            fields = recipe.origin.collider_columns(t_kin_k) | found.columns
            fields |= closing_columns(recipe.facts)
            if recipe.preset or "caveat" in fields:
                fields |= option_columns(recipe.origin, recipe.facts, t_kin_k)
            yield Block(recipe, found.transitions, t_kin_k, fields)


def _median(values: Floats) -> Floats:
    """Over the transitions, without the NaN that a rate of zero leaves."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        median: Floats = np.nanmedian(values, axis=0)
    return median
