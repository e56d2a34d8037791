"""What the published fits did, and how far each rate is from its direct integral."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats
from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.rates.directions import is_given
from h2ocoll.rates.ratios import ratio
from h2ocoll.recipe import Recipe, takes_recipe_or_options
from h2ocoll.schemes.extrapolation import rate_parts, shares_of
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """Named arrays by transition and temperature; docs/commands.md lists them."""

    transitions: Transitions
    t_kin_k: Floats
    columns: Columns


@takes_recipe_or_options
def diagnose(recipe: Recipe, temperatures_k: ArrayLike) -> Diagnosis:
    """Diagnose a recipe of the `paper` scheme. One of `direct` has no fits to report."""
    t_kin_k, origin, scheme = (
        recipe.check_temperatures(temperatures_k),
        recipe.origin,
        recipe.integrator,
    )
    rows, source = recipe.rows, recipe.source
    if recipe.scheme not in ("paper", "direct"):
        raise RequestError(
            f"diagnose covers the schemes paper and direct. Use {option('compare')} to hold this "
            "one against direct."
        )

    def of_cross_sections(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        dropped = table.count_points(~table.is_open())
        return {
            "quenching_over_excitation": _source_ratio(table, scheme, t_kin_k),
            "dropped_points": np.repeat(dropped[:, None], len(t_kin_k), axis=1),
            **scheme.fit_coefficients(table, source, t_kin_k),
        }

    columns = shares_of(origin.rates(rate_parts, rows, source, t_kin_k))
    if recipe.scheme == "paper":
        k_paper = origin.rates(scheme.rate_column, rows, source, t_kin_k)["k_down"]
        ratios = ratio(k_paper, columns["k_direct_cm3s"])
        columns = {"paper_over_direct": ratios, "k_paper_cm3s": k_paper} | columns
    if not origin.is_sum:
        columns |= origin.evaluate(of_cross_sections, rows, source, t_kin_k)
    return Diagnosis(recipe.selection, t_kin_k, columns | origin.swap_share(rows, source, t_kin_k))


def _source_ratio(table: CrossSectionTable, scheme: Scheme, t_kin_k: Floats) -> Floats:
    """The rate from quenching alone over that from excitation alone, where both exist."""
    counts = [table.count_points(table.is_open() & is_given(s)) for s in table.weighted()]
    rows = np.flatnonzero(np.minimum(*counts) >= scheme.points_needed)
    result = np.full((len(table.transitions), len(t_kin_k)), np.nan)
    if len(rows):
        both, rates = table.take(rows), scheme.quenching_rates
        result[rows] = ratio(rates(both, "quenching", t_kin_k), rates(both, "excitation", t_kin_k))
    return result
