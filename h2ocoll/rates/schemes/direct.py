"""Direct integration: interpolate the cross section, never the Boltzmann factor."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator

from h2ocoll.arrays import Columns, Floats
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.curves import Curves, evaluate_each, map_curves, rate_from_integral
from h2ocoll.rates.quadrature import integrate

# One panel of the quadrature spans at most this much of ln U, and of ln s.
_MAX_LOG_U_STEP = 0.7
_MAX_LOG_S_STEP = 1.5


def interpolant(curves: Curves) -> Callable[[Floats], Floats]:
    """s between the points: PCHIP of ln s against ln U, and a straight line next to a zero."""
    positive = curves.s[0] > 0
    log_u = np.log(curves.u_cm1)
    runs = np.flatnonzero(np.diff(positive, prepend=False, append=False)).reshape(-1, 2)
    pieces = [
        PchipInterpolator(log_u[a:b], np.log(curves.s[:, a:b].T)) for a, b in runs if b > a + 1
    ]

    def s_of_u(u_cm1: Floats) -> Floats:
        x = np.clip(np.log(u_cm1), log_u[0], log_u[-1])
        if positive.all():
            return np.exp(evaluate_each(pieces[0], x))
        s = curves.joined(u_cm1)
        for piece in pieces:
            inside = np.clip(x, piece.x[0], piece.x[-1])
            s = np.where(inside == x, np.exp(evaluate_each(piece, inside)), s)
        return s

    return s_of_u


def low_slope(curves: Curves) -> Floats:
    """d ln s / d ln U through the first two points, as a column."""
    slope = _log_slope(curves.u_cm1[:2], curves.s[:, :2])
    # With dE = 0 the integral starts at U = 0, where a steep power law would diverge.
    return np.where(curves.delta_e_cm1 == 0, np.maximum(slope, -1), slope)


def high_slope(curves: Curves) -> Floats:
    """The least-squares d ln s / d ln U of the last three points, as a column."""
    return _log_slope(curves.u_cm1[:-4:-1], curves.s[:, :-4:-1])


def tail_slope(curves: Curves) -> Floats:
    """The slope that `direct` follows beyond the last point: it never lets s rise."""
    return np.minimum(high_slope(curves), 0)


def _log_slope(u_cm1: Floats, s: Floats) -> Floats:
    """The slope of the points up to the first zero; 0 if fewer than two are left."""
    count = int(np.cumprod(s[0] > 0).sum())
    if count < 2:
        return np.zeros((len(s), 1))
    x = np.log(u_cm1[:count])
    x -= x.mean()
    slope: Floats = (np.log(s[:, :count]) * x).sum(axis=1, keepdims=True) / (x**2).sum()
    return slope


def power_law(curves: Curves, point: int, slope: Floats | float) -> Callable[[Floats], Floats]:
    """s along a power law through one point. A slope of 0 holds it."""
    return lambda u_cm1: curves.s[:, point, None] * (u_cm1 / curves.u_cm1[point]) ** slope


def below(curves: Curves, kt_cm1: Floats, slope: Floats | float = 0.0) -> Floats:
    """The integral from the threshold to the first point, where `direct` holds s."""
    edges = curves.from_threshold(curves.u_cm1[0])
    return integrate(power_law(curves, 0, slope), curves.delta_e_cm1, edges, kt_cm1)


def within(curves: Curves, kt_cm1: Floats) -> Floats:
    """The integral from the first point to the last."""
    if curves.empty_intervals().all():
        return np.zeros((len(curves.s), len(kt_cm1)))
    log_u = np.log(curves.u_cm1)
    log_s = np.log(np.where(curves.s > 0, curves.s, np.nan))
    steepness = np.nan_to_num(np.abs(np.diff(log_s))).max(axis=0)
    panels = np.ceil(np.maximum(np.diff(log_u) / _MAX_LOG_U_STEP, steepness / _MAX_LOG_S_STEP))
    counted = np.concatenate([[0], np.cumsum(np.maximum(panels, 1))])
    first = counted[curves.empty_intervals().argmin()]
    edges = np.exp(np.interp(np.arange(first, counted[-1] + 1), counted, log_u))
    return integrate(interpolant(curves), curves.delta_e_cm1, edges, kt_cm1)


def above(curves: Curves, kt_cm1: Floats, slope: Floats | float | None = None) -> Floats:
    """The integral beyond the last point, where `direct` follows a falling power law or holds s."""
    if slope is None:
        slope = tail_slope(curves)
    edges = np.array([curves.u_cm1[-1], np.inf])
    return integrate(power_law(curves, -1, slope), curves.delta_e_cm1, edges, kt_cm1)


def _integral(curves: Curves, kt_cm1: Floats) -> Columns:
    return {"integral": below(curves, kt_cm1) + within(curves, kt_cm1) + above(curves, kt_cm1)}


def quenching_rates(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
    """k_down in cm^3/s, by transition and temperature."""
    results = map_curves(_integral, table, source, t_kin_k)
    return rate_from_integral(table, t_kin_k, results["integral"])
