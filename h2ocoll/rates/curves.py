"""The symmetrised cross section s(U), in dense blocks of transitions."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from h2ocoll import kinematics
from h2ocoll.arrays import Bools, Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.constants import CM2_PER_A2
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError
from h2ocoll.rates.cubics import intervals
from h2ocoll.rates.directions import on_shared_energies
from h2ocoll.rates.quadrature import LogCurve

# Bounds the working memory of a scheme, whatever the size of the table.
_BLOCK_POINTS = 4096
_BLOCK_VALUES = 12 * _BLOCK_POINTS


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


def symmetrise(down: Floats, up: Floats, source: str) -> Floats:
    """Eq. 25: s = (g_u sigma_down + g_l sigma_up) / 2, or one of the two terms alone.

    Where a direction is missing (NaN), the average is the other one.
    """
    if source != "average":
        return down if source == "quenching" else up
    return np.where(np.isnan(down), up, np.where(np.isnan(up), down, (down + up) / 2))


def open_curves(table: CrossSectionTable, source: str, needed: int = 1) -> Iterator[Curves]:
    """Blocks without closed points (U <= U0) and missing values; `needed` must be left."""
    if source == "average":
        table = on_shared_energies(table, fine=needed == 1)
    s = symmetrise(*table.weighted(), source)
    keep = table.is_open() & is_given(s)
    counts = table.count_points(keep)
    if (counts < needed).any():
        raise _too_few_points(table, counts, source, needed)
    return group_curves(table, s, keep)


def is_given(s: Floats) -> Bools:
    """Whether each point has a value."""
    return ~np.isnan(s.reshape(len(s), -1)[:, 0])


def group_curves(table: CrossSectionTable, s: Floats, keep: Bools) -> Iterator[Curves]:
    """Blocks of the kept points. A transition without any is in no block."""
    counts = table.count_points(keep)
    u_cm1, s = table.u_cm1[keep], s.reshape(len(s), -1)[keep]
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
            yield Curves(rows, delta_e_cm1, u_cm1[points], s[points])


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
    """Eq. 18: k_down = v_ave / (kT)^2 / g_u times the integral of F = s K, from U0 to inf."""
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    speed = kinematics.mean_speed_cm_s(t_kin_k, table.reduced_mass_u)
    return integral / kt_cm1 * (speed * CM2_PER_A2 / kt_cm1) / table.transitions.g_upper[:, None]
