"""Piecewise cubics for many curves at once, each on its own knots, which SciPy's cannot have.

Knots `x` are by curve and point. Values `y` have a third axis, for variants on the same knots.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

from h2ocoll.common.arrays import Bools, Floats, Ints


def intervals(x: Floats, at: Floats) -> Ints:
    """For each curve, the interval that holds each value; the end ones take what lies beyond."""
    if (x == x[0]).all():
        return x[0, 1:-1].searchsorted(at, "right")
    return np.array([k.searchsorted(a, "right") for k, a in zip(x[:, 1:-1], at, strict=True)])


@dataclass(frozen=True, eq=False)
class Cubic:
    """Hermite's cubics: given values and slopes at the knots."""

    x: Floats
    y: Floats
    slopes: Floats

    def __call__(self, at: Floats) -> Floats:
        """Curve i at row i of `at`, by curve, value and variant."""
        curves, count, variants = self.y.shape
        i = intervals(self.x, at)
        flat = i + count * np.arange(curves)[:, None]
        left = self.x.take(flat)
        width = self.x.take(flat + 1) - left
        t = (at - left) / width
        rise, bulge = t * t * (3 - 2 * t), width * t * (1 - t)
        if variants == 1:
            y, d = self.y.take(flat), self.slopes.take(flat)
            bend = d * (1 - t) - self.slopes.take(flat + 1) * t
            values: Floats = y + rise * (self.y.take(flat + 1) - y) + bulge * bend
            return values[..., None]
        # The basis serves every variant, so one matrix product gives them all.
        basis = np.zeros((*at.shape, 2 * count))
        places = i[..., None] + [0, 1, count, count + 1]
        np.put_along_axis(
            basis, places, np.dstack([1 - rise, rise, bulge * (1 - t), -bulge * t]), 2
        )
        return basis @ np.hstack([self.y, self.slopes])


def pchip(x: Floats, y: Floats, known: Bools) -> Cubic:
    """Fritsch and Butland's monotone cubic through each run of known points, as SciPy's PCHIP.

    Inside a run the slope is a weighted harmonic mean of the two secants, or 0 at an extremum.
    """
    h, m = _secants(x, y)
    slopes = np.zeros_like(y)
    h0, h1, m0, m1 = h[:, :-1], h[:, 1:], m[:, :-1], m[:, 1:]
    product = m0 * m1
    mean = ((2 * h1 + h0) * m1 + (h1 + 2 * h0) * m0) / (3 * (h0 + h1))
    np.divide(product, mean, out=slopes[:, 1:-1], where=product > 0)
    first, after = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2).T
    first, last = first[after > first + 1], after[after > first + 1] - 1
    # An end's slope comes from its own interval and the next, unless the run has only one.
    inward = np.where(last > first + 1, 1, 0)
    for end, near, far in ((first, first, first + inward), (last, last - 1, last - 1 - inward)):
        slopes[:, end] = _end_slope(h[:, near], h[:, far], m[:, near], m[:, far])
    return Cubic(x, y, slopes)


def _end_slope(h0: Floats, h1: Floats, m0: Floats, m1: Floats) -> Floats:
    """The three-point estimate, limited so that the end interval stays monotone."""
    slope = m0 + h0 * (m0 - m1) / (h0 + h1)
    return np.clip(slope, np.minimum(3 * m0, 0), np.maximum(3 * m0, 0))


def spline(x: Floats, y: Floats, clamped: bool) -> Cubic:
    """The cubic spline: clamped to the slopes of its end intervals, or else not-a-knot."""
    h, m = _secants(x, y)
    # Row i reads: before[i] slope[i-1] + middle[i] slope[i] + after[i] slope[i+1] = right[i].
    before, middle, after = np.zeros((3, *x.shape, 1))
    right = np.empty_like(y)
    before[:, 1:-1], after[:, 1:-1] = h[:, 1:], h[:, :-1]
    middle[:, 1:-1] = 2 * (h[:, 1:] + h[:, :-1])
    right[:, 1:-1] = 3 * (h[:, 1:] * m[:, :-1] + h[:, :-1] * m[:, 1:])
    for end, inner, beside in ((0, 1, after), (-1, -2, before)):
        if clamped or x.shape[1] == 2:
            middle[:, end], right[:, end] = 1, m[:, end]
        elif x.shape[1] == 3:  # One parabola.
            middle[:, end], beside[:, end], right[:, end] = 1, 1, 2 * m[:, end]
        else:
            h0, h1, both = h[:, end], h[:, inner], h[:, end] + h[:, inner]
            middle[:, end], beside[:, end] = h1, both
            right[:, end] = ((h0 + 2 * both) * h1 * m[:, end] + h0**2 * m[:, inner]) / both
    # The curves do not touch, so they make one long tridiagonal system.
    bands = np.stack([np.roll(after.ravel(), 1), middle.ravel(), np.roll(before.ravel(), -1)])
    slopes = solve_banded((1, 1), bands, right.reshape(x.size, -1), check_finite=False)
    return Cubic(x, y, slopes.reshape(y.shape))


def _secants(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    widths = np.diff(x)[..., None]
    return widths, np.diff(y, axis=1) / widths
