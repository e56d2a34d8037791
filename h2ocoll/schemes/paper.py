"""The published scheme: an analytic fit at each end of the integrand and a spline between."""

from dataclasses import dataclass

import numpy as np

from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, map_curves
from h2ocoll.schemes import direct
from h2ocoll.schemes.scheme import Piece, Scheme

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
    """The first form of Eq. 24 that is valid: c^2 in range, and an integral within the bound.

    The bound is 3 F kT (1 + kT/U) at the last point but one: about thrice a constant s's tail.
    """
    u_cm1 = curves.u_cm1[:, -4:]
    log_f = [curves.log_integrand(point, kt_cm1) for point in range(-u_cm1.shape[1], 0)]
    start_cm1 = curves.u(-2)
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

    fit = fits.fit_tail(u_cm1[:, -3:], log_f[-3:])
    offer("last-three", fit, fit.length(start_cm1))
    if len(log_f) == 4:
        fit = fits.fit_tail(u_cm1[:, :3], log_f[:3])
        offer("previous-three", fit, fit.length(start_cm1))
    with np.errstate(divide="ignore", invalid="ignore"):
        decay = (log_f[-3] - log_f[-2]) / (start_cm1 - curves.u(-3))
        offer("exponential", fits.TailFit(decay, np.zeros_like(decay)), 1 / decay)

    integral = np.exp(log_f[-2]) * length
    if (branch == held).any():
        integral = np.where(branch == held, direct.above(curves, kt_cm1, 0.0, -2), integral)
    return Tail(branch, fits.TailFit(inverse_b, inverse_c2), integral)


class Fitted(Scheme):
    """What the published scheme and the authors' programs share."""

    points_needed = fits.POINTS_NEEDED
    approximation = "The published fits stray"
    approximation_again = "They stray"
    can_run_away = True


class Paper(Fitted):
    """Section 3 and Appendix A of the paper."""

    sentence = "The average over collision energies uses the fitted curves of that method."

    def integral(self, curves: Curves, kt_cm1: Floats) -> Floats:
        inner = fits.low_integral(curves, kt_cm1) + fits.middle_integral(curves, -2, kt_cm1)
        return inner + choose_tail(curves, kt_cm1).integral

    def branches(self, curves: Curves, kt_cm1: Floats) -> Columns:
        return {"branch": np.array(BRANCHES)[choose_tail(curves, kt_cm1).branch]}

    def fit_coefficients(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
        return map_curves(_coefficients, table, source, t_kin_k, self.points_needed, additive=False)

    def pieces(self, curves: Curves, kt_cm1: Floats) -> list[Piece]:
        low, tail = fits.fit_low(curves, kt_cm1), choose_tail(curves, kt_cm1).fit
        log_a = curves.log_integrand(-2, kt_cm1) - tail.exponent(curves.u(-2))
        # Where a fit does not exist, the scheme integrates s itself.
        joined, middle, held = (
            curves.times_kernel(log_s, kt_cm1)
            for log_s in (
                curves.log_joined,
                fits.middle_spline(curves),
                direct.extended(curves, -2, 0),
            )
        )

        def log_low(u: Floats) -> Floats:
            return np.where(
                np.isnan(low.log_c), joined(u), low.log_value(u - curves.delta_e_cm1 / 4)
            )

        def log_tail(u: Floats) -> Floats:
            return np.where(np.isnan(log_a), held(u), log_a + tail.exponent(u))

        return [
            Piece("low-range fit (Eq. 23)", curves.u(1), log_low),
            Piece("spline", curves.u(-2), middle),
            Piece("tail (Eq. 24)", curves.u(-1) + np.inf, log_tail),
        ]


def _coefficients(curves: Curves, kt_cm1: Floats) -> Columns:
    low, tail = fits.fit_low(curves, kt_cm1), choose_tail(curves, kt_cm1)
    log_a = curves.log_integrand(-2, kt_cm1) - tail.fit.exponent(curves.u(-2))
    # B, b and c are rightly infinite when their term vanishes.
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "low_b_cm1": 1 / low.inverse_b,
            "low_c": np.exp(low.log_c),
            "low_a_three_point": fits.three_point_exponent(curves, kt_cm1),
            "tail_a": np.exp(log_a),
            "tail_b_cm1": 1 / tail.fit.inverse_b,
            "tail_c_cm1": 1 / np.sqrt(tail.fit.inverse_c2),
            "tail_branch": np.array(BRANCHES)[tail.branch],
        }


PAPER = Paper()
