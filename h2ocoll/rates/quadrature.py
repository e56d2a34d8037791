"""The integral of s K dU, for many transitions and temperatures at once.

K dU = U exp(-E/kT) dE, so the integral is a Laplace transform in E. Its nodes and weights do not
depend on the temperature, nor on the cross sections, so they are computed once for all of them.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre

from h2ocoll.common.arrays import Floats
from h2ocoll.kinematics import effective_energy, quenching_energy

_NODES, _WEIGHTS = legendre.leggauss(8)
# Panels widen by this ratio, which resolves exp(-E/kT) to about 1e-9 at every temperature.
_PANEL_RATIO = 4.0
_REACH_KT = 64.0
# The panels cover at least 5 to 1000 K, so that there a rate does not depend on its companions.
_USUAL_KT_CM1 = (3.4, 700.0)
# Far past where the integral overflows; this only keeps the number of panels finite.
_HIGHEST_KT_CM1 = 1e300

_CHEBYSHEV_POINTS = chebyshev.chebpts1(64)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_CHEBYSHEV_POINTS, 63)).T
_INTERPOLATION_ERROR = 1e-11
_CACHE_SIZED = 2**16


#: From U by transition and node, to ln s by transition, node and temperature (or one for all).
LogCurve = Callable[[Floats], Floats]


def integrate(log_s: LogCurve, delta_e_cm1: Floats, edges_cm1: Floats, kt_cm1: Floats) -> Floats:
    """The integral of Eq. 18, s K dU, from the first edge to the last, which may be infinite.

    `delta_e_cm1` is a column. `edges_cm1` has a row for each transition, and s must be smooth
    between edges. The result is by transition and temperature.
    """
    # In sqrt(E) the integrand is smooth at the threshold too.
    roots = np.sqrt(_panel_edges(delta_e_cm1, edges_cm1, kt_cm1))
    half_widths = np.diff(roots)[..., None] / 2
    root = (roots[:, :-1, None] + half_widths * (1 + _NODES)).reshape(len(roots), -1)
    u_cm1 = effective_energy(root**2, delta_e_cm1)
    weights = (half_widths * _WEIGHTS).reshape(root.shape) * 2 * root * u_cm1
    logs = log_s(u_cm1)
    if logs.shape[2] == 1:
        return _laplace_transform(root**2, weights * np.exp(logs[..., 0]), kt_cm1)
    # s and the Boltzmann factor share one exponential, which is most of the cost.
    logs -= root[..., None] ** 2 * (1 / kt_cm1)
    total: Floats = weights[:, None] @ np.exp(logs, out=logs)
    return total[:, 0]


def _panel_edges(delta_e_cm1: Floats, edges_cm1: Floats, kt_cm1: Floats) -> Floats:
    """The given edges in E, with a geometric ladder that climbs from the first."""
    coldest = min(kt_cm1.min(), _USUAL_KT_CM1[0])
    endless = np.isinf(edges_cm1[0, -1])
    edges = quenching_energy(edges_cm1[:, :-1] if endless else edges_cm1, delta_e_cm1)
    if endless:
        reach = _REACH_KT * np.clip(kt_cm1.max(), _USUAL_KT_CM1[1], _HIGHEST_KT_CM1)
        edges = np.hstack([edges, edges[:, -1:] + reach])
    start, end = edges[:, :1], edges[:, -1:]
    # U(E) bends on the scale of U itself, which may be far below kT.
    first_rung = np.clip(edges_cm1[:, :1], 1e-6 * coldest, _PANEL_RATIO * coldest)
    span = np.log(np.maximum(end - start, first_rung)) - np.log(first_rung)
    rungs = np.arange(np.ceil(span.max() / np.log(_PANEL_RATIO)))
    ladder = start + np.exp(np.log(first_rung) + rungs * np.log(_PANEL_RATIO))
    return np.sort(np.hstack([edges, np.minimum(ladder, end)]))


def _laplace_transform(energies: Floats, weights: Floats, kt_cm1: Floats) -> Floats:
    """Sum weights exp(-energies / kT). On a long grid, interpolate the sum where that is exact."""
    log_kt = np.log(kt_cm1)
    middle, half_width = (log_kt.max() + log_kt.min()) / 2, np.ptp(log_kt) / 2
    if len(kt_cm1) <= 2 * len(_CHEBYSHEV_POINTS) or half_width == 0:
        return _sum(energies, weights, kt_cm1)
    samples = _sum(energies, weights, np.exp(middle + half_width * _CHEBYSHEV_POINTS))
    positive = samples.min(axis=1) > 0
    coefficients = np.log(np.where(positive[:, None], samples, 1.0)) @ _TO_COEFFICIENTS
    converged = positive & (np.abs(coefficients[:, -4:]).max(axis=1) < _INTERPOLATION_ERROR)
    coefficients[~converged] = 0
    basis = chebyshev.chebvander((log_kt - middle) / half_width, coefficients.shape[1] - 1)
    result: Floats = np.exp(coefficients @ basis.T)
    result[~converged] = _sum(energies[~converged], weights[~converged], kt_cm1)
    return result


def _sum(energies: Floats, weights: Floats, kt_cm1: Floats) -> Floats:
    result = np.empty((len(energies), len(kt_cm1)))
    temperatures = max(1, min(len(kt_cm1), _CACHE_SIZED // energies.shape[1]))
    transitions = max(1, _CACHE_SIZED // (temperatures * energies.shape[1]))
    for i in range(0, len(energies), transitions):
        rows = slice(i, i + transitions)
        for j in range(0, len(kt_cm1), temperatures):
            columns = slice(j, j + temperatures)
            terms = energies[rows, None, :] * (-1 / kt_cm1[columns, None])
            np.exp(terms, out=terms)
            result[rows, columns] = np.einsum("itq,iq->it", terms, weights[rows])
    return result
