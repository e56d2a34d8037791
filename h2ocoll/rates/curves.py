"""The symmetrised cross section s(U), in dense blocks of transitions that share their energies."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from h2ocoll import kinematics
from h2ocoll.arrays import Bools, Columns, Floats, Ints
from h2ocoll.constants import CM2_PER_A2
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError

# Bounds the working memory of a scheme, whatever the size of the table.
_BLOCK_POINTS = 4096


@dataclass(frozen=True, eq=False)
class Curves:
    """s at the open points of transitions that have the same energies and the same zeros."""

    rows: Ints
    #: A column, with one entry for each transition.
    delta_e_cm1: Floats
    u_cm1: Floats
    #: By transition and energy, in A^2.
    s: Floats

    def log_integrand(self, point: int, kt_cm1: Floats) -> Floats:
        """ln F = ln(s K) at one point, by transition and temperature. A zero gives -inf."""
        with np.errstate(divide="ignore"):
            log_s = np.log(self.s[:, point, None])
        return log_s + kinematics.log_kernel(self.u_cm1[point], self.delta_e_cm1, kt_cm1)

    def from_threshold(self, *edges_cm1: float) -> Floats:
        """For each transition, its threshold U0 followed by these edges."""
        return np.hstack([self.delta_e_cm1 / 4, np.tile(edges_cm1, (len(self.s), 1))])

    def empty_intervals(self) -> Bools:
        """Whether s is zero at both ends of each interval."""
        zero: Bools = self.s[0] == 0
        return zero[:-1] & zero[1:]

    def interval_of(self, u_cm1: Floats) -> Ints:
        """The interval that holds each energy; the end intervals take what lies beyond."""
        return np.searchsorted(self.u_cm1[1:-1], u_cm1, side="right")

    def joined(self, u_cm1: Floats) -> Floats:
        """s along straight lines between the points, and held beyond them."""
        i = self.interval_of(u_cm1)
        along = np.clip((u_cm1 - self.u_cm1[i]) / np.diff(self.u_cm1)[i], 0, 1)
        left, right = (np.take_along_axis(self.s, j, axis=1) for j in (i, i + 1))
        return left * (1 - along) + right * along


def evaluate_each(polynomials: PPoly, x: Floats) -> Floats:
    """Evaluate curve i of a SciPy interpolant at row i of x, where SciPy would take all pairs."""
    interval = np.searchsorted(polynomials.x[1:-1], x, side="right")
    offset = x - polynomials.x[interval]
    flat = interval * len(x) + np.arange(len(x))[:, None]
    value = np.zeros_like(x)
    for coefficients in polynomials.c:
        value = value * offset + coefficients.take(flat)
    return value


def symmetrise(down: Floats, up: Floats, source: str) -> Floats:
    """s from g_u sigma_down and g_l sigma_up: Eq. 25's average, or one term alone.

    Where a direction is missing (NaN), the average is the other one.
    """
    if source != "average":
        return down if source == "quenching" else up
    return np.where(np.isnan(down), up, np.where(np.isnan(up), down, (down + up) / 2))


def open_curves(table: CrossSectionTable, source: str, needed: int = 1) -> Iterator[Curves]:
    """Blocks without closed points (U <= U0) and missing values; `needed` must be left."""
    s = symmetrise(*table.weighted(), source)
    keep = table.is_open() & ~np.isnan(s)
    counts = table.count_points(keep)
    if (counts < needed).any():
        raise _too_few_points(table, counts, source, needed)
    return group_curves(table, s, keep)


def group_curves(table: CrossSectionTable, s: Floats, keep: Bools) -> Iterator[Curves]:
    """Blocks of the kept points. A transition without any is in no block."""
    counts = table.count_points(keep)
    u_cm1, s = table.u_cm1[keep], s[keep]
    ends = np.cumsum(counts)
    starts = ends - counts
    signature = np.where(s > 0, u_cm1, -u_cm1)
    groups = defaultdict(list)
    for row, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        if start < end:
            groups[signature[start:end].tobytes()].append(row)
    for members in groups.values():
        count = counts[members[0]]
        size = max(1, _BLOCK_POINTS // count)
        for first in range(0, len(members), size):
            rows = np.array(members[first : first + size])
            points = starts[rows, None] + np.arange(count)
            delta_e_cm1 = table.transitions.delta_e_cm1[rows, None]
            yield Curves(rows, delta_e_cm1, u_cm1[points[0]], s[points])


def _too_few_points(table: CrossSectionTable, counts: Ints, source: str, needed: int) -> DataError:
    short = counts < needed
    row = int(short.argmax())
    others = f", and {short.sum() - 1} more transition(s) fall short" if short.sum() > 1 else ""
    remedies = ["Add energies", "leave it out"]
    if counts[short].all():
        remedies.append("use --scheme direct, which needs one point")
    elif source != "average":
        remedies.append("use --source average")
    return DataError(
        f"Transition {table.transitions.name(row)} has {counts[row]} usable point(s) where this "
        f"scheme needs {needed}{others}. A point needs a cross section for --source {source}, at "
        f"U above dE/4 = {table.transitions.delta_e_cm1[row] / 4:g} cm^-1. "
        f"{', or '.join(remedies)}."
    )


def map_curves(
    function: Callable[[Curves, Floats], Columns],
    table: CrossSectionTable,
    source: str,
    t_kin_k: Floats,
    needed: int = 1,
) -> Columns:
    """Call `function(curves, kT)` on each block, and put its results back in the table's order."""
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    results: Columns = {}
    for curves in open_curves(table, source, needed):
        for name, values in function(curves, kt_cm1).items():
            if name not in results:
                results[name] = np.empty((len(table.transitions), len(t_kin_k)), values.dtype)
            results[name][curves.rows] = values
    return results


def rate_from_integral(table: CrossSectionTable, t_kin_k: Floats, integral: Floats) -> Floats:
    """Eq. 18: k_down = v_ave / (kT)^2 / g_u times the integral of F = s K."""
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    speed = kinematics.mean_speed_cm_s(t_kin_k, table.reduced_mass_u)
    return integral / kt_cm1 * (speed * CM2_PER_A2 / kt_cm1) / table.transitions.g_upper[:, None]
