"""The physics again, one rate at a time with adaptive quadrature. No code of h2ocoll."""

from bisect import bisect_right
from itertools import pairwise
from math import exp, inf, log, pi, sqrt

import numpy as np
from scipy import constants
from scipy.integrate import quad
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import k1e

K_B = constants.k / (constants.h * constants.c * 100)


def mean_speed(t, mass):
    return 100 * np.sqrt(8 * constants.k * t / (pi * mass * constants.atomic_mass))


def rate(integral, t, g_upper, mass):
    return mean_speed(t, mass) * 1e-16 * integral / (K_B * t) ** 2 / g_upper


def constant_integral(delta_e, t):
    """The closed form of the integral of K dU."""
    kt = K_B * t
    return kt * (kt / 2 + delta_e / 4 + delta_e / 4 * k1e(delta_e / (2 * kt)))


def kernel(u, u0, kt):
    return (u - u0 * u0 / u) * exp(-((u - u0) ** 2) / (u * kt))


def integrate(f, edges, tolerance=1e-10):
    pieces = (quad(f, a, b, epsabs=0, epsrel=tolerance, limit=400)[0] for a, b in pairwise(edges))
    return sum(pieces)


def cubic(pieces):
    """A SciPy interpolant in plain Python, which is several times faster for one point."""
    knots, coefficients = pieces.x.tolist(), pieces.c.T.tolist()

    def value(x):
        i = bisect_right(knots, x, 1, len(knots) - 1) - 1
        (a, b, c, d), h = coefficients[i], x - knots[i]
        return ((a * h + b) * h + c) * h + d

    return value


def open_points(u, s, delta_e):
    keep = np.asarray(u) > delta_e / 4
    return np.asarray(u, float)[keep].tolist(), np.asarray(s, float)[keep].tolist()


def direct(u, s, delta_e, low_slope=0.0, high_slope=None):
    """A function of T that gives the integrals below, within and above the points."""
    u, s = open_points(u, s, delta_e)
    u0, log_s = delta_e / 4, cubic(PchipInterpolator(np.log(u), np.log(s)))
    if high_slope is None:
        high_slope = min(0.0, float(np.polyfit(np.log(u[-3:]), np.log(s[-3:]), 1)[0]))

    def parts(t, tolerance=1e-10):
        kt = K_B * t
        pieces = (
            (lambda x: s[0] * (x / u[0]) ** low_slope * kernel(x, u0, kt), [u0, u[0]]),
            (lambda x: exp(log_s(log(x))) * kernel(x, u0, kt), u),
            (
                lambda x: s[-1] * (x / u[-1]) ** high_slope * kernel(x, u0, kt),
                [u[-1], u[-1] + 90 * kt],
            ),
        )
        return [integrate(f, edges, tolerance) for f, edges in pieces]

    return parts


def paper(u, s, delta_e):
    """A function of T that gives the published integral and the tail's branch, all by quad."""
    u, s = open_points(u, s, delta_e)
    u0 = delta_e / 4
    slopes = np.diff(s) / np.diff(u)
    spline = cubic(CubicSpline(u, s, bc_type=((1, slopes[0]), (1, slopes[-1]))))

    def integral(t, tolerance=1e-10):
        kt = K_B * t
        f = [y * kernel(x, u0, kt) for x, y in zip(u, s, strict=True)]
        x1, x2 = u[0] - u0, u[1] - u0
        decay = log(f[0] / x1 * x2 / f[1]) / (x2 - x1)
        total = integrate(lambda x: f[0] * x / x1 * exp(decay * (x1 - x)), [0, x2], tolerance)
        total += integrate(lambda x: spline(x) * kernel(x, u0, kt), u[1:-1], tolerance)
        for branch, points in enumerate((slice(-3, None), slice(-4, -1), slice(-3, -1))):
            xs, ys = [x - u[-2] for x in u[points]], [log(y / f[-2]) for y in f[points]]
            if len(u) < 4 and branch == 1:
                continue
            slope = (ys[1] - ys[0]) / (xs[1] - xs[0])
            bend = (
                ((ys[2] - ys[1]) / (xs[2] - xs[1]) - slope) / (xs[2] - xs[0]) if branch < 2 else 0
            )
            slope -= bend * (xs[0] + xs[1])
            if bend <= -1e-7 if branch < 2 else slope < 0:
                reach = max(slope, 0) / -bend + 9 / sqrt(-bend) if bend else inf
                reach = min(reach, -60 / slope) if slope < 0 else reach
                shape = lambda x, b=bend, m=slope: exp(min(x * (m + b * x), 600))  # noqa: E731
                length = integrate(shape, [0, reach], tolerance)
                if length <= 3 * kt * (1 + kt / u[-2]):
                    return total + f[-2] * length, branch
        held = integrate(lambda x: s[-2] * kernel(x, u0, kt), [u[-2], u[-2] + 90 * kt], tolerance)
        return total + held, 3

    return integral


def born(frequency_hz, einstein_a, t):
    """Eq. 1 for the Born cross section of a dipole line, in SI units; cm^3/s."""
    c, kt = constants, constants.k * t
    gap = c.h * frequency_hz
    dipole_squared = 3 * c.epsilon_0 * c.h * c.c**3 * einstein_a / (16 * pi**3 * frequency_hz**3)
    coupling = c.m_e * c.e**2 * dipole_squared / (4 * pi * c.epsilon_0 * c.hbar) ** 2

    def sigma(e):
        speeds = sqrt(e + gap) + sqrt(e)
        return 4 * pi / 3 * coupling / e * log(speeds**2 / gap)

    mean = integrate(lambda x: x * sigma(x * kt) * exp(-x), [0, 0.01, 1, 80])
    return 1e6 * sqrt(8 * kt / (pi * c.m_e)) * mean


def share_of_downward_curve(down_e, up_e, gap, temperatures):
    """The rule of docs/method.md, from each direction's energies E before quenching."""

    def coverage(energies):
        first, last = (
            (np.sqrt(e) + np.sqrt(e + gap)) ** 2 / 4 for e in (energies[0], energies[-1])
        )
        low, high = ((u - gap / 4) ** 2 / u for u in (max(first / 1.01, gap / 4), last * 1.01))
        kt = K_B * np.array(temperatures)
        return np.exp(-low / kt) - np.exp(-high / kt)

    down, up = coverage(down_e), coverage(up_e)
    down, up = np.minimum(1, 2 * down / up), np.minimum(1, 2 * up / down)
    return down / (down + up)
