"""The three pieces of the published integral (Section 3 and Appendix A of the paper).

They work on ln F, since F spans hundreds of orders of magnitude at low temperatures. Points are
the open ones; results are by transition and temperature.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import erfcx

from h2ocoll.common.arrays import Floats
from h2ocoll.rates.cubics import intervals, spline
from h2ocoll.rates.curves import Curves, quiet_log
from h2ocoll.rates.quadrature import LogCurve, integrate

POINTS_NEEDED = 3

# (1 - (1 + z) exp(-z)) / z^2 cancels near z = 0, where its series takes over.
_SERIES = [(-1) ** n * (n + 1) / factorial(n + 2) for n in range(7)]
_SERIES_RANGE = 0.02


@dataclass(frozen=True, eq=False)
class LowFit:
    """Eq. 23 with A = 1: F = (x / C) exp(-x / B), where x = U - U0. B may be negative."""

    inverse_b: Floats
    log_c: Floats

    def log_value(self, x: Floats) -> Floats:
        """ln F at x = U - U0."""
        log: Floats = np.log(x) - self.log_c - x * self.inverse_b
        return log

    def integral(self, x: Floats) -> Floats:
        """From 0 to x: (x^2 / C) (1 - (1 + z) exp(-z)) / z^2, with z = x / B."""
        z = x * self.inverse_b
        small = np.abs(z) < _SERIES_RANGE
        scale = np.exp(-self.log_c)
        closed = (scale - (1 + z) * np.exp(-self.log_c - z)) / np.where(small, 1, z) ** 2
        closed[small] = scale[small] * polyval(z[small], _SERIES)
        area: Floats = x**2 * closed
        return area


def fit_low(curves: Curves, kt_cm1: Floats) -> LowFit:
    """Eq. 23 through the first two points; NaN if either is zero, as no such curve exists.

    With y = ln(F / x): 1/B = (y1 - y2) / (x2 - x1), and ln C = -y1 - x1 / B (Appendix A).
    """
    x1, x2 = (curves.u(point) - curves.delta_e_cm1 / 4 for point in range(2))
    if not curves.positive[:2].all():
        undefined = np.full((len(curves.s), len(kt_cm1)), np.nan)
        return LowFit(undefined, undefined)
    y1 = curves.log_integrand(0, kt_cm1) - np.log(x1)
    y2 = curves.log_integrand(1, kt_cm1) - np.log(x2)
    inverse_b = (y1 - y2) / (curves.u(1) - curves.u(0))
    return LowFit(inverse_b, -y1 - x1 * inverse_b)


def three_point_exponent(curves: Curves, kt_cm1: Floats) -> Floats:
    """Appendix A's A: the exponent with which Eq. 23 passes through the first three points."""
    x1, x2, x3 = (curves.u(point) - curves.delta_e_cm1 / 4 for point in range(3))
    y1, y2, y3 = (curves.log_integrand(point, kt_cm1) for point in range(3))
    with np.errstate(invalid="ignore"):
        rise = (x3 - x1) * (y2 - y1) - (x2 - x1) * (y3 - y1)
    exponent: Floats = rise / ((x3 - x1) * np.log(x2 / x1) - (x2 - x1) * np.log(x3 / x1))
    return exponent


def low_integral(curves: Curves, kt_cm1: Floats) -> Floats:
    """From the threshold to the second point. Without a fit, s is held and then joined."""
    if not curves.positive[:2].all():
        return integrate(curves.log_joined, curves.delta_e_cm1, curves.from_threshold(2), kt_cm1)
    return fit_low(curves, kt_cm1).integral(curves.u(1) - curves.delta_e_cm1 / 4)


def middle_spline(curves: Curves) -> LogCurve:
    """A cubic spline of s, clamped to the slopes of the end intervals and never below zero."""
    cubic, empty = spline(curves.u_cm1, curves.s, clamped=True), curves.empty_intervals()

    def log_s(u_cm1: Floats) -> Floats:
        s = np.maximum(cubic(u_cm1), 0)
        if empty.any():
            s[empty[intervals(curves.u_cm1, u_cm1)]] = 0
        return quiet_log(s)

    return log_s


def middle_integral(curves: Curves, end: int, kt_cm1: Floats) -> Floats:
    """The spline times K, from the second point to the point at the negative index `end`."""
    edges = curves.u_cm1[:, max(1, int(curves.empty_intervals().argmin())) : end + 1]
    if edges.shape[1] < 2:
        return np.zeros((len(curves.s), len(kt_cm1)))
    return integrate(middle_spline(curves), curves.delta_e_cm1, edges, kt_cm1)


@dataclass(frozen=True, eq=False)
class TailFit:
    """Eq. 24: F = a exp(-U/b - (U/c)^2). Its integral exists if c^2 > 0; b may be negative."""

    inverse_b: Floats
    inverse_c2: Floats

    def exponent(self, u_cm1: Floats | float) -> Floats:
        """ln(F / a)."""
        return -u_cm1 * (self.inverse_b + u_cm1 * self.inverse_c2)

    def length(self, start_cm1: Floats | float) -> Floats:
        """The integral from `start` over F(start): sqrt(pi)/2 c erfcx(start/c + c/2b).

        It is not finite where the integral does not exist.
        """
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            c = 1 / np.sqrt(self.inverse_c2)
            length: Floats = np.sqrt(np.pi) / 2 * c * erfcx(start_cm1 / c + c * self.inverse_b / 2)
        return length


def fit_tail(u_cm1: Floats, log_f: list[Floats]) -> TailFit:
    """Eq. 24 through three points, by divided differences of ln F; NaN if one is zero."""
    (u1, u2, u3), (y1, y2, y3) = u_cm1.T[..., None], log_f
    with np.errstate(invalid="ignore"):
        slope = (y2 - y1) / (u2 - u1)
        curvature = ((y3 - y2) / (u3 - u2) - slope) / (u3 - u1)
    curvature[np.isinf(curvature)] = np.nan
    return TailFit(curvature * (u1 + u2) - slope, -curvature)
