"""What every scheme offers. One must have `integral` or `quenching_rates`; the rest is optional."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.errors import RequestError
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.curves import Curves, map_curves, rate_from_integral


class Piece(NamedTuple):
    """A part of the integrand, from where the last one ended: ln F as a function of U."""

    name: str
    end_cm1: Floats
    log_f: Callable[[Floats], Floats]


class Scheme:
    """A way from cross sections to quenching rates."""

    points_needed: ClassVar[int] = 1
    default_t_rot: ClassVar[str] = "tied"
    needs_archive: ClassVar[bool] = False
    citations: ClassVar[tuple[str, ...]] = ()
    #: What a methods paragraph says of it. ``{method}`` and ``{later}`` stand for those papers.
    sentence: str = ""
    #: How a note starts where the rates are far from the direct integral; empty for that itself.
    approximation: ClassVar[str] = ""
    #: How the next sentence starts if it is on the same; empty if it must name the scheme again.
    approximation_again: ClassVar[str] = ""
    #: Whether it fits curves, which unusual cross sections can send far from any true rate.
    can_run_away: ClassVar[bool] = False
    #: Whether it extrapolates a curve above its last point.
    has_tail: ClassVar[bool] = True

    def integral(self, curves: Curves, kt_cm1: Floats) -> Floats:
        """The integral of Eq. 18, by transition and temperature."""
        raise NotImplementedError

    def quenching_rates(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
        """k_down in cm^3/s, by transition and temperature."""

        def integral(curves: Curves, kt_cm1: Floats) -> Columns:
            return {"integral": self.integral(curves, kt_cm1)}

        results = map_curves(integral, table, source, t_kin_k, self.points_needed)
        return rate_from_integral(table, t_kin_k, results["integral"])

    def rate_column(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        """`quenching_rates` as a calculation, under ``k_down``."""
        return {"k_down": self.quenching_rates(table, source, t_kin_k)}

    def without_stops(self) -> "Scheme":
        """The scheme that gives NaN for a rate at which this one would stop."""
        return self

    def prepare(self, table: CrossSectionTable, folder: Path, rows: Ints) -> CrossSectionTable:
        """Add to these rows of the archive's table whatever else the scheme needs from there."""
        return table

    def rows_to_compute(self, selected: Ints, count: int) -> Ints:
        """Which of `count` transitions must be computed to give the selected ones."""
        return selected

    def range_k(self, table: Callable[[], CrossSectionTable], source: str) -> tuple[float, float]:
        """The temperatures at which the scheme is defined for a table."""
        return 0.0, np.inf

    def branches(self, curves: Curves, kt_cm1: Floats) -> Columns:
        """``branch``: which formula gives each rate. k(T) has a step where that changes."""
        return {"branch": np.full((len(curves.s), len(kt_cm1)), "")}

    def fit_coefficients(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        """The coefficients of the scheme's fits, for a diagnosis."""
        return {}

    def pieces(self, curves: Curves, kt_cm1: Floats) -> list[Piece]:
        """The integrand at one temperature."""
        raise RequestError("Integrands are drawn for the schemes paper and direct. Choose one.")
