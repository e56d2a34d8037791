"""Where a scheme changes its formula, so that k(T) has a step."""

from dataclasses import dataclass
from functools import partial
from math import ceil, log
from typing import Any

import numpy as np

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.curves import map_curves
from h2ocoll.rates.ratios import deviation, ratio
from h2ocoll.recipe import Recipe, takes_recipe_or_options
from h2ocoll.schemes.scheme import Scheme

# The scan steps by 2% in T, and each change is then located to 0.1%.
_SCAN_STEP = 0.02
_SUBDIVISIONS = 20


@dataclass(frozen=True)
class Step:
    """A change of branch. `ratio` is the rate just above `t_kin_k` over the rate just below."""

    transition: str
    t_kin_k: float
    branch_below: str
    branch_above: str
    ratio: float


@takes_recipe_or_options
def find_steps(recipe: Recipe, tmin_k: float, tmax_k: float) -> list[Step]:
    """The steps between two temperatures, the largest first."""
    scan = np.geomspace(tmin_k, tmax_k, ceil((log(tmax_k) - log(tmin_k)) / _SCAN_STEP) + 1)
    branch = recipe.evaluate(partial(_branches, recipe.integrator), scan, singly=False)["branch"]
    changes = branch[:, 1:] != branch[:, :-1]
    steps = [
        step
        for i in np.flatnonzero(changes.any(axis=0))
        for step in _locate(recipe, np.flatnonzero(changes[:, i]), scan[i], scan[i + 1])
    ]
    sizes = deviation(np.array([step.ratio for step in steps]))
    return [steps[i] for i in np.argsort(-sizes, kind="stable")]


def _branches(scheme: Scheme, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    return map_curves(scheme.branches, table, source, t_kin_k, scheme.points_needed)


def _locate(recipe: Recipe, rows: Ints, low_k: float, high_k: float) -> list[Step]:
    def calculate(*arguments: Any) -> Columns:
        return recipe.integrator.rate_column(*arguments) | _branches(recipe.integrator, *arguments)

    fine = np.geomspace(low_k, high_k, _SUBDIVISIONS + 1)
    results = recipe.origin.evaluate(calculate, recipe.rows[rows], recipe.source, fine)
    branch, jumps = results["branch"], ratio(results["k_down"][:, 1:], results["k_down"][:, :-1])
    return [
        Step(
            recipe.selection.name(rows[i]),
            float(fine[j : j + 2].mean()),
            str(branch[i, j]),
            str(branch[i, j + 1]),
            float(jumps[i, j]),
        )
        for i, j in np.argwhere(branch[:, 1:] != branch[:, :-1])
    ]
