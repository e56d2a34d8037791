"""Rates as a file holds them: any transitions at any temperatures, with no full grid."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from h2ocoll.arrays import Bools, Floats, Ints
from h2ocoll.rates.rate_table import RateTable
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class RateList:
    """Parallel arrays with an entry for each rate. `rows` are positions in `transitions`."""

    transitions: Transitions
    rows: Ints
    t_kin_k: Floats
    #: NaN where a direction is not given.
    k_down_cm3s: Floats
    k_up_cm3s: Floats

    def take(self, chosen: Bools | Ints) -> Self:
        """These entries alone."""
        arrays = self.rows, self.t_kin_k, self.k_down_cm3s, self.k_up_cm3s
        return type(self)(self.transitions, *(array[chosen] for array in arrays))  # type: ignore[arg-type]

    def among(self, rows: Ints) -> Self:
        """The entries of these rising positions, which become the list's transitions."""
        kept = self.take(np.isin(self.rows, rows))
        return replace(
            kept, transitions=self.transitions.take(rows), rows=rows.searchsorted(kept.rows)
        )

    def table(self, t_kin_k: Floats) -> RateTable:
        """The full grid at these rising temperatures, with NaN for the rates that are absent."""
        order, sorted_k = self._by_temperature
        near = order[
            sorted_k.searchsorted(t_kin_k[0]) : sorted_k.searchsorted(t_kin_k[-1], "right")
        ]
        part = self.take(near[np.isin(self.t_kin_k[near], t_kin_k)])
        rates = np.full((2, len(self.transitions), len(t_kin_k)), np.nan)
        for grid, values in zip(rates, (part.k_down_cm3s, part.k_up_cm3s), strict=True):
            given = ~np.isnan(values)
            grid[part.rows[given], t_kin_k.searchsorted(part.t_kin_k[given])] = values[given]
        return RateTable(self.transitions, t_kin_k, rates[0], rates[1])

    @cached_property
    def _by_temperature(self) -> tuple[Ints, Floats]:
        order = np.argsort(self.t_kin_k, kind="stable")
        return order, self.t_kin_k[order]
