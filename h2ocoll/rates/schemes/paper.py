"""The published scheme: an analytic fit at each end of the integrand and a spline between."""

from dataclasses import dataclass

import numpy as np

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, map_curves, rate_from_integral
from h2ocoll.rates.quadrature import integrate

#: The tails, in the order in which they are tried.
BRANCHES = ("last-three", "previous-three", "exponential", "held")

# These two limits are not the paper's. Without them a nearly flat ln F gives a huge tail.
MAX_C2_CM2 = 1e7
MAX_TAIL_OVER_CONSTANT = 3.0


@dataclass(frozen=True, eq=False)
class Tail:
    """The tail from the last point but one, by transition and temperature."""

    #: An index into `BRANCHES`.
    branch: Ints
    #: NaN where s is held.
    fit: fits.TailFit
    integral: Floats


def choose_tail(curves: Curves, kt_cm1: Floats) -> Tail:
    """The first tail that is valid: c^2 in range, and at most about thrice a constant s's."""
    u_cm1 = curves.u_cm1[-4:]
    log_f = [curves.log_integrand(point, kt_cm1) for point in range(-len(u_cm1), 0)]
    start_cm1 = u_cm1[-2]
    longest = MAX_TAIL_OVER_CONSTANT * kt_cm1 * (1 + kt_cm1 / start_cm1)

    held = BRANCHES.index("held")
    branch = np.full(log_f[0].shape, held)
    inverse_b, inverse_c2, length = np.full((3, *branch.shape), np.nan)

    def offer(name: str, fit: fits.TailFit, its_length: Floats) -> None:
        valid = (branch == held) & (its_length > 0) & (its_length <= longest)
        if name != "exponential":
            valid &= fit.inverse_c2 >= 1 / MAX_C2_CM2
        np.copyto(branch, BRANCHES.index(name), where=valid)
        np.copyto(inverse_b, fit.inverse_b, where=valid)
        np.copyto(inverse_c2, fit.inverse_c2, where=valid)
        np.copyto(length, its_length, where=valid)

    fit = fits.fit_tail(u_cm1[-3:], log_f[-3:])
    offer("last-three", fit, fit.length(start_cm1))
    if len(u_cm1) == 4:
        fit = fits.fit_tail(u_cm1[:3], log_f[:3])
        offer("previous-three", fit, fit.length(start_cm1))
    with np.errstate(divide="ignore", invalid="ignore"):
        decay = (log_f[-3] - log_f[-2]) / (start_cm1 - u_cm1[-3])
        offer("exponential", fits.TailFit(decay, np.zeros_like(decay)), 1 / decay)

    integral = np.exp(log_f[-2]) * length
    if (branch == held).any():
        edges = np.array([start_cm1, np.inf])
        constant = integrate(lambda _: curves.s[:, -2:-1], curves.delta_e_cm1, edges, kt_cm1)
        integral = np.where(branch == held, constant, integral)
    return Tail(branch, fits.TailFit(inverse_b, inverse_c2), integral)


def _integral(curves: Curves, kt_cm1: Floats) -> Columns:
    inner = fits.low_integral(curves, kt_cm1) + fits.middle_integral(curves, -2, kt_cm1)
    return {"integral": inner + choose_tail(curves, kt_cm1).integral}


def quenching_rates(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
    """k_down in cm^3/s, by transition and temperature."""
    results = map_curves(_integral, table, source, t_kin_k, fits.POINTS_NEEDED)
    return rate_from_integral(table, t_kin_k, results["integral"])
