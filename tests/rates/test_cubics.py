"""Our batched cubics, against SciPy's one at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline, PchipInterpolator

from h2ocoll.rates.cubics import pchip, spline


def curves(count, variants):
    rng = np.random.default_rng(count)
    x = np.cumsum(rng.lognormal(size=(30, count)), axis=1)
    y = np.round(rng.normal(size=(30, count, variants)), 1)  # Rounding leaves some flat.
    return x, y, rng.uniform(x[:, :1], x[:, -1:], (30, 40))


@pytest.mark.parametrize("variants", [1, 3])
@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_each_curve_on_its_own_knots(count, variants):
    x, y, at = curves(count, variants)
    monotone = pchip(x, y, np.ones(count, bool))(at)
    clamped, free = (spline(x, y, clamped)(at) for clamped in (True, False))
    for i in range(len(x)):
        ends = [(1, (y[i, b] - y[i, a]) / (x[i, b] - x[i, a])) for a, b in ((0, 1), (-2, -1))]
        assert_allclose(monotone[i], PchipInterpolator(x[i], y[i])(at[i]), atol=1e-12)
        assert_allclose(clamped[i], CubicSpline(x[i], y[i], bc_type=ends)(at[i]), atol=1e-12)
        assert_allclose(free[i], CubicSpline(x[i], y[i])(at[i]), atol=1e-10)


def test_curves_that_share_their_knots():
    x, y, _ = curves(6, 1)
    at = np.linspace(x[0, 0], x[0, -1], 99)
    found = spline(np.tile(x[0], (30, 1)), y, clamped=False)(np.tile(at, (30, 1)))
    assert_allclose(found, CubicSpline(x[0], y, axis=1)(at), atol=1e-10)


def test_each_run_of_known_points_is_a_curve_of_its_own():
    x, y, _ = curves(14, 1)
    cubic = pchip(x, y, np.array([1, 1, 0, 1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 1], bool))
    for run in (slice(0, 2), slice(5, 8), slice(10, 14)):
        at = np.linspace(x[:, run.start], x[:, run.stop - 1], 20, axis=1)
        expected = [PchipInterpolator(x[i, run], y[i, run])(at[i]) for i in range(len(x))]
        assert_allclose(cubic(at), expected, atol=1e-12)
