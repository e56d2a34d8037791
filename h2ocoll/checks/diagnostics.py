"""What the published fits did, and how far each rate is from its direct integral."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats
from h2ocoll.checks.ratios import ratio
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, map_curves
from h2ocoll.rates.extrapolation import integral_shares
from h2ocoll.rates.schemes import SCHEMES, paper
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import Transitions

DIAGNOSED_SCHEMES = ("paper", "direct")


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """Named arrays by transition and temperature; docs/commands.md lists them."""

    transitions: Transitions
    t_kin_k: Floats
    columns: Columns


def diagnose(recipe: Recipe, temperatures_k: ArrayLike) -> Diagnosis:
    """Diagnose a recipe of the `paper` scheme. One of `direct` has no fits to report."""
    if recipe.scheme not in DIAGNOSED_SCHEMES:
        raise RequestError(
            f"diagnose covers the schemes paper and direct. Use `h2ocoll compare {recipe.scheme} "
            "direct` for this one."
        )

    def calculate(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        columns = integral_shares(table, source, t_kin_k)
        columns["quenching_over_excitation"] = _source_ratio(table, recipe.scheme, t_kin_k)
        dropped = table.count_points(~table.is_open())
        columns["dropped_points"] = np.repeat(dropped[:, None], len(t_kin_k), axis=1)
        if recipe.scheme == "direct":
            return columns
        k_paper = paper.quenching_rates(table, source, t_kin_k)
        return {
            "paper_over_direct": ratio(k_paper, columns["k_direct_cm3s"]),
            "k_paper_cm3s": k_paper,
            **columns,
            **map_curves(_coefficients, table, source, t_kin_k, fits.POINTS_NEEDED),
        }

    t_kin_k = recipe.check_temperatures(temperatures_k)
    columns = recipe.evaluate(calculate, t_kin_k)
    if "tail_branch" in columns:
        columns["tail_branch"] = np.array(paper.BRANCHES)[columns["tail_branch"]]
    return Diagnosis(recipe.selection, t_kin_k, columns)


def _source_ratio(table: CrossSectionTable, scheme: str, t_kin_k: Floats) -> Floats:
    """The rate from quenching alone over that from excitation alone, where both exist."""
    needed = fits.POINTS_NEEDED if SCHEMES[scheme].fitted else 1
    counts = [table.count_points(table.is_open() & ~np.isnan(s)) for s in table.weighted()]
    rows = np.flatnonzero(np.minimum(*counts) >= needed)
    result = np.full((len(table.transitions), len(t_kin_k)), np.nan)
    if len(rows):
        both, rates = table.take(rows), SCHEMES[scheme].quenching_rates
        result[rows] = ratio(rates(both, "quenching", t_kin_k), rates(both, "excitation", t_kin_k))
    return result


def _coefficients(curves: Curves, kt_cm1: Floats) -> Columns:
    low, tail = fits.fit_low(curves, kt_cm1), paper.choose_tail(curves, kt_cm1)
    log_a = curves.log_integrand(-2, kt_cm1) - tail.fit.exponent(curves.u_cm1[-2])
    # B, b and c are rightly infinite when their term vanishes.
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "low_b_cm1": 1 / low.inverse_b,
            "low_c": np.exp(low.log_c),
            "low_a_three_point": fits.three_point_exponent(curves, kt_cm1),
            "tail_a": np.exp(log_a),
            "tail_b_cm1": 1 / tail.fit.inverse_b,
            "tail_c_cm1": 1 / np.sqrt(tail.fit.inverse_c2),
            "tail_branch": tail.branch,
        }
