"""Where the `paper` scheme changes its tail, so that k(T) has a step."""

from dataclasses import dataclass
from math import ceil, log

import numpy as np

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.checks.ratios import deviation, ratio
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, map_curves
from h2ocoll.rates.schemes import paper
from h2ocoll.recipe import Recipe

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


def find_steps(recipe: Recipe, tmin_k: float, tmax_k: float) -> list[Step]:
    """The steps between two temperatures, the largest first."""
    scan = np.geomspace(tmin_k, tmax_k, ceil((log(tmax_k) - log(tmin_k)) / _SCAN_STEP) + 1)
    changes = np.diff(recipe.evaluate(_branches, scan)["branch"]) != 0
    steps = [
        step
        for i in np.flatnonzero(changes.any(axis=0))
        for step in _locate(recipe, np.flatnonzero(changes[:, i]), scan[i], scan[i + 1])
    ]
    sizes = deviation(np.array([step.ratio for step in steps]))
    return [steps[i] for i in np.argsort(-sizes, kind="stable")]


def _branches(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    def branch(curves: Curves, kt_cm1: Floats) -> Columns:
        return {"branch": paper.choose_tail(curves, kt_cm1).branch}

    return map_curves(branch, table, source, t_kin_k, fits.POINTS_NEEDED)


def _locate(recipe: Recipe, rows: Ints, low_k: float, high_k: float) -> list[Step]:
    def calculate(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        table = table.take(rows)
        rates = paper.quenching_rates(table, source, t_kin_k)
        return {"k": rates, **_branches(table, source, t_kin_k)}

    fine = np.geomspace(low_k, high_k, _SUBDIVISIONS + 1)
    results = recipe.evaluate(calculate, fine)
    branch, jumps = results["branch"], ratio(results["k"][:, 1:], results["k"][:, :-1])
    return [
        Step(
            recipe.selection.name(rows[i]),
            float(fine[j : j + 2].mean()),
            paper.BRANCHES[branch[i, j]],
            paper.BRANCHES[branch[i, j + 1]],
            float(jumps[i, j]),
        )
        for i, j in np.argwhere(np.diff(branch))
    ]
