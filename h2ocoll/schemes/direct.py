"""Direct integration, and how much of its result rests on energies that were never computed.

It interpolates the cross section, never the Boltzmann factor. The parts of an integral are
returned as rates in cm^3/s, so that those of several transitions can be added.
"""

from collections.abc import Callable

import numpy as np

from h2ocoll.common.arrays import Columns, Floats
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.cubics import intervals, pchip
from h2ocoll.rates.curves import Curves, map_curves, quiet_log, rate_from_integral
from h2ocoll.rates.quadrature import LogCurve, integrate
from h2ocoll.rates.rate_table import excitation_rates
from h2ocoll.schemes.scheme import Piece, Scheme
from h2ocoll.transitions import Transitions

# One panel of the quadrature spans at most this much of ln U, and of ln s.
_MAX_LOG_U_STEP = 0.7
_MAX_LOG_S_STEP = 1.5
# Between two points. Enough for 60 decades of s, and it keeps the memory in bounds.
_MAX_PANELS = 100
# A power law steeper than this falls within the quadrature's first panel, and needs its own.
_STEEP_SLOPE = 5.0
_STEEP_DROPS = np.array([1.0, 3, 6, 10, 16, 24])

#: A bound that is further than this factor from its rate says nothing, and is left empty.
ABSURD_FACTOR = 1000


def interpolant(curves: Curves) -> LogCurve:
    """Between the points: PCHIP of ln s against ln U, and a straight line next to a zero."""
    positive = curves.positive
    cubic = pchip(np.log(curves.u_cm1), np.log(np.where(positive[:, None], curves.s, 1)), positive)

    def log_s(u_cm1: Floats) -> Floats:
        smooth = cubic(np.clip(np.log(u_cm1), cubic.x[:, :1], cubic.x[:, -1:]))
        if positive.all():
            return smooth
        inside = (positive[:-1] & positive[1:])[intervals(curves.u_cm1, u_cm1)]
        return np.where(inside[..., None], smooth, curves.log_joined(u_cm1))

    return log_s


def low_slope(curves: Curves) -> Floats:
    """d ln s / d ln U through the first two points, by transition and temperature."""
    slope = _log_slope(curves.u_cm1[:, :2], curves.s[:, :2])
    # With dE = 0 the integral starts at U = 0, where a steep power law would diverge.
    return np.where(curves.delta_e_cm1 == 0, np.maximum(slope, -1), slope)


def high_slope(curves: Curves) -> Floats:
    """The least-squares d ln s / d ln U of the last three points."""
    return _log_slope(curves.u_cm1[:, :-4:-1], curves.s[:, :-4:-1])


def tail_slope(curves: Curves) -> Floats:
    """The slope that `direct` follows beyond the last point: it never lets s rise."""
    return np.minimum(high_slope(curves), 0)


def _log_slope(u_cm1: Floats, s: Floats) -> Floats:
    """The slope of the points up to the first zero; 0 if fewer than two are left."""
    count = int(np.cumprod(s[0, :, 0] > 0).sum())
    if count < 2:
        return np.zeros((len(s), 1))
    x = np.log(u_cm1[:, :count, None])
    x -= x.mean(axis=1, keepdims=True)
    slope: Floats = (np.log(s[:, :count]) * x).sum(axis=1) / (x**2).sum(axis=1)
    return slope


def power_law(curves: Curves, point: int, slope: Floats | float) -> LogCurve:
    """ln(s / s_i) = slope ln(U / U_i), for the point i. A slope of 0 holds s."""
    return lambda u_cm1: np.log(u_cm1 / curves.u(point))[..., None] * np.atleast_2d(slope)[:, None]


def below(curves: Curves, kt_cm1: Floats, slope: Floats | float = 0.0) -> Floats:
    """The integral from the threshold to the first point, where `direct` holds s."""
    shape, edges = power_law(curves, 0, slope), curves.from_threshold(1)
    return curves.s[:, 0] * integrate(shape, curves.delta_e_cm1, edges, kt_cm1)


def within(curves: Curves, kt_cm1: Floats) -> Floats:
    """The integral from the first point to the last."""
    if curves.empty_intervals().all():
        return np.zeros((len(curves.s), len(kt_cm1)))
    log_u = np.log(curves.u_cm1)
    log_s = np.log(np.where(curves.s > 0, curves.s, np.nan))
    steep = np.nan_to_num(np.abs(np.diff(log_s, axis=1)).max(axis=(0, 2))) / _MAX_LOG_S_STEP
    panels = np.ceil(np.maximum(np.diff(log_u).max(axis=0) / _MAX_LOG_U_STEP, steep))
    counted = np.concatenate([[0], np.cumsum(np.clip(panels, 1, _MAX_PANELS))])
    steps = np.arange(counted[curves.empty_intervals().argmin()], counted[-1] + 1)
    part, i = np.modf(np.interp(steps, counted, np.arange(len(counted))))
    widths = np.diff(log_u, append=0)[:, i.astype(int)]
    edges = np.exp(log_u[:, i.astype(int)] + part * widths)
    return integrate(interpolant(curves), curves.delta_e_cm1, edges, kt_cm1)


def above(curves: Curves, kt_cm1: Floats, slope: Floats | float, point: int = -1) -> Floats:
    """The integral beyond the last point, or another, along a power law."""
    steepest = np.nan_to_num(-np.atleast_2d(slope).min(axis=1, keepdims=True))
    drops = _STEEP_DROPS if steepest.max() > _STEEP_SLOPE else _STEEP_DROPS[:0]
    edges = curves.u(point) * np.exp([0, *drops, np.inf] / np.maximum(steepest, _STEEP_SLOPE))
    shape = power_law(curves, point, slope)
    return curves.s[:, point] * integrate(shape, curves.delta_e_cm1, edges, kt_cm1)


def extended(curves: Curves, point: int, slope: Floats | float) -> LogCurve:
    """ln s along a power law through one point."""
    shape = power_law(curves, point, slope)
    return lambda u_cm1: quiet_log(curves.s[:, point, None]) + shape(u_cm1)


class Direct(Scheme):
    """Eq. 18, integrated to convergence."""

    sentence = (
        "The average over collision energies was integrated numerically, without the fitted curves "
        "of that method."
    )

    def integral(self, curves: Curves, kt_cm1: Floats) -> Floats:
        inner = below(curves, kt_cm1) + within(curves, kt_cm1)
        return inner + above(curves, kt_cm1, tail_slope(curves))

    def pieces(self, curves: Curves, kt_cm1: Floats) -> list[Piece]:
        held, first, last = extended(curves, 0, 0.0), curves.u(0), curves.u(-1)
        between = interpolant(curves) if len(curves.positive) > 1 else held
        tail = extended(curves, -1, tail_slope(curves))
        return [
            Piece("held", first, curves.times_kernel(held, kt_cm1)),
            Piece("interpolated", last, curves.times_kernel(between, kt_cm1)),
            Piece("power law", last + np.inf, curves.times_kernel(tail, kt_cm1)),
        ]


DIRECT = Direct()


def rate_parts(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """The parts of the `direct` rate from ``below``, ``within`` and ``above`` the energies."""

    def integrals(curves: Curves, kt_cm1: Floats) -> Columns:
        return {
            "below": below(curves, kt_cm1),
            "within": within(curves, kt_cm1),
            "above": above(curves, kt_cm1, tail_slope(curves)),
        }

    return as_rates(integrals, table, source, t_kin_k)


def shares_of(parts: Columns) -> Columns:
    """The `direct` rate and the share of each of its `rate_parts`. A zero rate has NaN shares."""
    total = parts["below"] + parts["within"] + parts["above"]
    with np.errstate(all="ignore"):
        shares = {f"share_{name}": parts[name] / total for name in ("below", "within", "above")}
    return {"k_direct_cm3s": total, **shares}


def range_parts(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """`rate_parts`, and the least and the most that `direct` gives with other ends of s.

    Each end is either held or follows its slope. A power law that rises at the high end counts
    here, although `direct` itself holds s in that case: otherwise the range would hide that end's
    doubt.
    """

    def integrals(curves: Curves, kt_cm1: Floats) -> Columns:
        slope, inner = high_slope(curves), within(curves, kt_cm1)
        below_held = below(curves, kt_cm1)
        below_sloped = below(curves, kt_cm1, low_slope(curves))
        above_held, above_sloped = (above(curves, kt_cm1, x) for x in (0.0, slope))
        parts = {"below": below_held, "within": inner}
        parts["above"] = np.where(slope < 0, above_sloped, above_held)
        low = np.minimum(below_held, below_sloped) + np.minimum(above_held, above_sloped)
        high = np.maximum(below_held, below_sloped) + np.maximum(above_held, above_sloped)
        return parts | {"low": low + inner, "high": high + inner}

    return as_rates(integrals, table, source, t_kin_k)


def range_of(parts: Columns, transitions: Transitions, t_kin_k: Floats) -> Columns:
    """The extrapolated share and the extrapolation range, from `range_parts`."""
    with np.errstate(all="ignore"):
        outside = parts["below"] + parts["above"]
        total = outside + parts["within"]
        low = np.where(parts["low"] >= total / ABSURD_FACTOR, parts["low"], np.nan)
        high = np.where(parts["high"] / ABSURD_FACTOR <= total, parts["high"], np.nan)
        return {
            "extrapolated_share": outside / total,
            "k_down_low_cm3s": low,
            "k_down_high_cm3s": high,
            "k_up_low_cm3s": excitation_rates(transitions, t_kin_k, low),
            "k_up_high_cm3s": excitation_rates(transitions, t_kin_k, high),
        }


def as_rates(
    integrals: Callable[[Curves, Floats], Columns],
    table: CrossSectionTable,
    source: str,
    t_kin_k: Floats,
) -> Columns:
    """Each of these integrals over the table's curves, as a rate in cm^3/s."""
    results = map_curves(integrals, table, source, t_kin_k)
    return {name: rate_from_integral(table, t_kin_k, part) for name, part in results.items()}
