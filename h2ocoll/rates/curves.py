"""The symmetrised cross section s(U), in dense blocks of transitions."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2ocoll import kinematics
from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.constants import CM2_PER_A2
from h2ocoll.common.errors import DataError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.cubics import intervals
from h2ocoll.rates.directions import Contribution, contributions
from h2ocoll.rates.quadrature import LogCurve

# Bounds the working memory of a scheme, whatever the size of the table.
_BLOCK_POINTS = 4096
_BLOCK_VALUES = 12 * _BLOCK_POINTS
_LONGEST_NAME = 48


@dataclass(frozen=True, eq=False)
class Curves:
    """s at the open points of transitions that have as many points, and the same ones zero."""

    rows: Ints
    #: A column, with one entry for each transition.
    delta_e_cm1: Floats
    #: By transition and point.
    u_cm1: Floats
    #: In A^2, by transition, point and temperature. One value may serve all temperatures.
    s: Floats
    #: Each curve's share in its transition's rate, by temperature. Most often it is a column of 1.
    share: Floats

    def u(self, point: int) -> Floats:
        """The energy of one point, as a column."""
        return self.u_cm1[:, point, None]

    @property
    def positive(self) -> Bools:
        """Whether s is above zero at each point."""
        return self.s[0, :, 0] > 0

    def log_integrand(self, point: int, kt_cm1: Floats) -> Floats:
        """ln F = ln(s K) at one point (Eq. 17), by transition and temperature."""
        log_kernel = kinematics.log_kernel(self.u(point), self.delta_e_cm1, kt_cm1)
        return quiet_log(self.s[:, point]) + log_kernel

    def times_kernel(self, log_s: LogCurve, kt_cm1: Floats) -> Callable[[Floats], Floats]:
        """ln F as a function of U, at one temperature."""
        return lambda u: log_s(u)[..., 0] + kinematics.log_kernel(u, self.delta_e_cm1, kt_cm1)

    def from_threshold(self, points: int) -> Floats:
        """For each transition, its threshold U0 followed by its first energies."""
        return np.hstack([self.delta_e_cm1 / 4, self.u_cm1[:, :points]])

    def empty_intervals(self) -> Bools:
        """Whether s is zero at both ends of each interval."""
        return ~(self.positive[:-1] | self.positive[1:])

    def log_joined(self, u_cm1: Floats) -> Floats:
        """ln s along straight lines between the points, and held beyond them."""
        i = np.arange(len(self.s))[:, None], intervals(self.u_cm1, u_cm1)
        along = np.clip((u_cm1 - self.u_cm1[i]) / np.diff(self.u_cm1)[i], 0, 1)[..., None]
        return quiet_log(self.s[i] * (1 - along) + self.s[:, 1:][i] * along)


def quiet_log(values: Floats) -> Floats:
    """The logarithm, with -inf for a zero."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def open_curves(
    table: CrossSectionTable, source: str, kt_cm1: Floats, needed: int = 1
) -> Iterator[Curves]:
    """Blocks without closed points (U <= U0) and missing values. Each needs `needed` points."""
    parts = contributions(table, source, needed, kt_cm1)
    counts = np.max([np.where(x.is_used, table.count_points(x.points), 0) for x in parts], axis=0)
    if (counts < needed).any():
        raise _too_few_points(table, counts, source, needed)
    return (curves for part in parts for curves in group_curves(table, part))


def group_curves(table: CrossSectionTable, part: Contribution) -> Iterator[Curves]:
    """The curves in blocks that have as many points, and the same ones zero."""
    keep = part.points & part.is_used[table.row_of_point()]
    counts = table.count_points(keep)
    u_cm1, s = part.u_cm1[keep], part.s.reshape(len(part.s), -1)[keep]
    ends = np.cumsum(counts)
    starts = ends - counts
    signature = (s[:, 0] > 0).tobytes()
    groups = defaultdict(list)
    for row, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        if start < end:
            groups[signature[start:end]].append(row)
    for members in groups.values():
        count = counts[members[0]]
        size = max(1, min(_BLOCK_POINTS, _BLOCK_VALUES // s.shape[1]) // count)
        for first in range(0, len(members), size):
            rows = np.array(members[first : first + size])
            points = starts[rows, None] + np.arange(count)
            delta_e_cm1 = table.transitions.delta_e_cm1[rows, None]
            yield Curves(rows, delta_e_cm1, u_cm1[points], s[points], part.share[rows])


def _too_few_points(table: CrossSectionTable, counts: Ints, source: str, needed: int) -> DataError:
    short = counts < needed
    row = int(short.argmax())
    others = f", and {short.sum() - 1} more transition(s) fall short" if short.sum() > 1 else ""
    remedies = ["Add energies", "leave it out"]
    if counts[short].all():
        remedies.append(f"use {option('scheme', 'direct')}, which needs one point")
    elif source != "average":
        remedies.append(f"use {option('source', 'average')}")
    return DataError(
        f"Transition {table.transitions.name(row)} has {counts[row]} usable point(s) where this "
        f"scheme needs {needed}{others}. A point needs a cross section for "
        f"{option('source', source)}, at U above dE/4 = "
        f"{table.transitions.delta_e_cm1[row] / 4:g} cm^-1. "
        f"{', or '.join(remedies)}."
    )


def map_curves(
    function: Callable[[Curves, Floats], Columns],
    table: CrossSectionTable,
    source: str,
    t_kin_k: Floats,
    needed: int = 1,
    additive: bool = True,
) -> Columns:
    """Call `function(curves, kT)` on each block, and put its results back in the table's order.

    Where several curves make one rate, their integrals are added by their shares. Numbers that
    are not `additive`, such as the coefficients of a fit, are NaN there, and names are joined.
    """
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    results: Columns = {}
    for curves in open_curves(table, source, kt_cm1, needed):
        for name, values in function(curves, kt_cm1).items():
            if name not in results:
                kind = f"U{_LONGEST_NAME}" if values.dtype.kind == "U" else values.dtype
                results[name] = np.zeros((len(table.transitions), len(t_kin_k)), kind)
            if (curves.share < 1).any():
                values = _combined(results[name][curves.rows], values, curves.share, additive)
            results[name][curves.rows] = values
    return results


def _combined(
    earlier: NDArray[Any], values: NDArray[Any], share: Floats, additive: bool
) -> NDArray[Any]:
    if values.dtype.kind == "U":
        return np.char.lstrip(np.char.add(np.char.add(earlier, "+"), values), "+")
    if values.dtype.kind == "b":
        return np.asarray(earlier | values)
    return earlier + share * values if additive else np.where(share < 1, np.nan, values)


def rate_from_integral(table: CrossSectionTable, t_kin_k: Floats, integral: Floats) -> Floats:
    """Eq. 18: k_down = v_ave / (kT)^2 / g_u times the integral of F = s K, from U0 to inf."""
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    speed = kinematics.mean_speed_cm_s(t_kin_k, table.reduced_mass_u)
    return integral / kt_cm1 * (speed * CM2_PER_A2 / kt_cm1) / table.transitions.g_upper[:, None]
