"""The gist of a diagnosis: by temperature, and the worst transitions."""

import warnings
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.checks.diagnostics import Diagnosis
from h2ocoll.checks.ratios import deviation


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
    _outliers: dict[int, Outlier] = field(default_factory=dict)

    def add(self, diagnosis: Diagnosis) -> None:
        columns = diagnosis.columns
        ratios = columns.get("paper_over_direct", np.ones_like(columns["k_direct_cm3s"]))
        factors = deviation(ratios)
        statistics = (
            diagnosis.t_kin_k,
            *(_median(columns[f"share_{part}"]) for part in ("below", "within", "above")),
            _median(ratios),
            ratios.min(axis=0),
            ratios.max(axis=0),
            (factors > 2).sum(axis=0),
        )
        rows = zip(*(values.tolist() for values in statistics), strict=True)
        self.temperatures += [AtTemperature(*row) for row in rows]
        for row, column in enumerate(factors.argmax(axis=1)):
            if row not in self._outliers or factors[row, column] > self._outliers[row].factor:
                self._outliers[row] = Outlier(
                    diagnosis.transitions.name(row),
                    float(diagnosis.t_kin_k[column]),
                    float(ratios[row, column]),
                    float(factors[row, column]),
                )

    def worst(self) -> list[Outlier]:
        """Each transition's worst point, the worst first."""
        return sorted(self._outliers.values(), key=lambda outlier: -outlier.factor)

    def supported_ranges_k(self) -> list[tuple[float, float]]:
        """Runs of temperatures where half of the median integral lies within the energies."""
        runs = groupby(self.temperatures, key=lambda row: row.share_within >= 0.5)
        supported = [list(rows) for holds, rows in runs if holds]
        return [(rows[0].t_kin_k, rows[-1].t_kin_k) for rows in supported]


def _median(values: Floats) -> Floats:
    """Over the transitions, without the NaN that a rate of zero leaves."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        median: Floats = np.nanmedian(values, axis=0)
    return median
