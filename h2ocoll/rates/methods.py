"""Methods 1 to 4 of the paper (Eqs. 11-22), for cross sections given as functions.

Each integrates in its own variable, by adaptive quadrature, the average of the quenching and the
excitation line of its F, as Eq. 25 does. The exponential of the quenching formula is folded into
F, so that nothing overflows. Energies are in cm^-1 and cross sections in A^2.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import exp, inf, isfinite
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad

from h2ocoll import kinematics
from h2ocoll.common.arrays import Floats
from h2ocoll.common.constants import CM2_PER_A2
from h2ocoll.common.errors import DataError, RequestError
from h2ocoll.common.quantities import in_unit, number_in_unit
from h2ocoll.rates.grids import checked_temperatures

CrossSection = Callable[[float], float]

# Values of E/kT that guide the quadrature to where the integrand lives.
_GUIDES = np.array([0, 1 / 64, 1 / 4, 2, 8, 32, 128, 700])
_CLOSING_IN = 1 + np.outer([-1, 0, 1], [1e-2, 1e-4, 1e-6]).ravel()
_TOLERANCE = 1e-10
_ACCEPTED_ERROR = 1e-6


@dataclass(frozen=True, kw_only=True)
class Collision:
    """One transition with its cross sections as functions of energy, for `method1` to `method4`.

    Parameters
    ----------
    sigma_down_a2, sigma_up_a2 : callable or None
        From an energy in cm^-1 to a cross section in square angstroms. One of them may be None.
    delta_e_cm1 : float
        The energy gap in cm^-1.
    g_upper, g_lower : float
        The weights of the two levels.
    reduced_mass_u : float
        The reduced mass in atomic mass units.
    energy : str
        With ``kinetic``, each function takes the kinetic energy before its own transition. With
        ``effective``, both take U. Billing's sigma(E) = sigma(U) U / E links the two.
    breakpoints_cm1 : sequence of float
        The energies of narrow peaks and of steps, in the functions' own variable. The
        quadrature can step over a peak much narrower than kT without noticing.

    Examples
    --------
    >>> import h2ocoll
    >>> collision = h2ocoll.Collision(
    ...     sigma_down_a2=lambda e: 10.0, delta_e_cm1=37, g_upper=3, g_lower=1, reduced_mass_u=9
    ... )
    >>> k_down, k_up = h2ocoll.method3(collision, 100)
    >>> print(f"{k_down.item():.2e}")
    4.85e-11
    """

    sigma_down_a2: CrossSection | None = None
    sigma_up_a2: CrossSection | None = None
    delta_e_cm1: float
    g_upper: float
    g_lower: float
    reduced_mass_u: float
    energy: Literal["kinetic", "effective"] = "kinetic"
    breakpoints_cm1: Sequence[float] = ()

    def __post_init__(self) -> None:
        points = in_unit(self.breakpoints_cm1, "1 / cm", "breakpoints_cm1").ravel()
        if not np.all(np.isfinite(points) & (points >= 0)):
            raise RequestError("A breakpoint is negative or not finite. Give energies in cm^-1.")
        object.__setattr__(self, "breakpoints_cm1", tuple(points.tolist()))
        if not all(x is None or callable(x) for x in (self.sigma_down_a2, self.sigma_up_a2)):
            raise RequestError("A cross section is not a function. Give one of the energy.")
        units = {"delta_e_cm1": "1 / cm", "g_upper": "", "g_lower": "", "reduced_mass_u": "u"}
        for name, unit in units.items():
            object.__setattr__(self, name, number_in_unit(getattr(self, name), unit, name))
            if not 0 < getattr(self, name) < inf:
                raise RequestError(f"{name} is {getattr(self, name)}. Give a positive number.")
        if self.sigma_down_a2 is None and self.sigma_up_a2 is None:
            raise RequestError("There is no cross section. Give sigma_down_a2 or sigma_up_a2.")
        if self.energy not in ("kinetic", "effective"):
            raise RequestError(f"energy is {self.energy!r}. Give 'kinetic' or 'effective'.")


def method1(collision: Collision, temperatures_k: ArrayLike) -> tuple[Floats, Floats]:
    """Rates by the paper's Method 1, which integrates over the kinetic energy E before
    quenching.

    The integrand of Eqs. 11 to 13 is g_u E sigma_down(E) exp(-E/kT), from E = 0.

    Parameters
    ----------
    collision : Collision
        The transition and its cross sections.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.

    Returns
    -------
    k_down, k_up : array
        The rates at each temperature, in cm^3/s.
    """

    def integral(kt: float) -> float:
        return _quad(lambda e: _flux(collision, e) * exp(-e / kt), _guides(collision, kt)) / kt**2

    return _rates(collision, temperatures_k, integral)


def method2(collision: Collision, temperatures_k: ArrayLike) -> tuple[Floats, Floats]:
    """Rates by the paper's Method 2, which integrates over the kinetic energy E' before
    excitation.

    The integrand of Eqs. 14 to 16 is g_l E' sigma_up(E') exp(-E'/kT), from E' = dE.

    Parameters
    ----------
    collision : Collision
        The transition and its cross sections.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.

    Returns
    -------
    k_down, k_up : array
        The rates at each temperature, in cm^3/s.
    """
    gap = collision.delta_e_cm1

    def integral(kt: float) -> float:
        def integrand(e_prime: float) -> float:
            return _flux(collision, e_prime - gap) * exp((gap - e_prime) / kt)

        return _quad(integrand, gap + _guides(collision, kt)) / kt**2

    return _rates(collision, temperatures_k, integral)


def method3(collision: Collision, temperatures_k: ArrayLike) -> tuple[Floats, Floats]:
    """Rates by the paper's Method 3, which integrates over the effective energy U.

    The integrand of Eqs. 17 to 19 is g_u U sigma_down(U) [1 - (U0/U)^2] exp(-(U/kT) [1 +
    (U0/U)^2]), from U0 = dE/4.

    Parameters
    ----------
    collision : Collision
        The transition and its cross sections.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.

    Returns
    -------
    k_down, k_up : array
        The rates at each temperature, in cm^3/s.
    """
    gap, u0 = collision.delta_e_cm1, collision.delta_e_cm1 / 4

    def integral(kt: float) -> float:
        def integrand(u: float) -> float:
            boltzmann = exp(-((u - u0) ** 2) / (u * kt))
            return _s(collision, u) * u * (1 - (u0 / u) ** 2) * boltzmann

        return _quad(integrand, kinematics.effective_energy(_guides(collision, kt), gap)) / kt**2

    return _rates(collision, temperatures_k, integral)


def method4(collision: Collision, temperatures_k: ArrayLike) -> tuple[Floats, Floats]:
    """Rates by the paper's Method 4, which integrates over the unitless u = 4U/dE.

    The integrand of Eqs. 20 to 22 is g_u sigma_down(u) (u - 1/u) exp(-(u + 1/u) / eps), from u = 1,
    with eps = 4kT/dE.

    Parameters
    ----------
    collision : Collision
        The transition and its cross sections.
    temperatures_k : float, array or Astropy quantity
        The kinetic temperatures in K, which keep their order.

    Returns
    -------
    k_down, k_up : array
        The rates at each temperature, in cm^3/s.
    """
    gap, u0 = collision.delta_e_cm1, collision.delta_e_cm1 / 4

    def integral(kt: float) -> float:
        eps = kt / u0

        def integrand(u: float) -> float:
            return _s(collision, u * u0) * (u - 1 / u) * exp((2 - u - 1 / u) / eps)

        return (
            _quad(integrand, kinematics.effective_energy(_guides(collision, kt), gap) / u0) / eps**2
        )

    return _rates(collision, temperatures_k, integral)


def _guides(collision: Collision, kt: float) -> Floats:
    """Values of E that bound the pieces of the quadrature. They close in on each breakpoint."""
    gap, points = collision.delta_e_cm1, np.outer(collision.breakpoints_cm1, _CLOSING_IN).ravel()
    if collision.energy == "effective":
        points = kinematics.quenching_energy(points[points > gap / 4], gap)
    elif collision.sigma_up_a2 is not None:
        points = np.concatenate([points, points - gap])
    return np.union1d(_GUIDES * kt, points[(points > 0) & (points < _GUIDES[-1] * kt)])


def _flux(collision: Collision, e_cm1: float) -> float:
    """The mean of g_u E sigma_down(E) and g_l E' sigma_up(E'), the two sides of Eq. 4."""
    gap = collision.delta_e_cm1
    energies = (e_cm1, e_cm1 + gap)
    if collision.energy == "effective":
        energies = (float(kinematics.effective_energy(e_cm1, gap)),) * 2
    sides = zip(
        (collision.g_upper, collision.g_lower),
        energies,
        (collision.sigma_down_a2, collision.sigma_up_a2),
        strict=True,
    )
    terms = [g * energy * _area(sigma(energy)) for g, energy, sigma in sides if sigma is not None]
    if not all(isfinite(term) and term >= 0 for term in terms):
        raise DataError(
            f"A cross section is negative or not finite near E = {e_cm1:g} cm^-1. "
            "Give functions that hold from the threshold to infinity."
        )
    return sum(terms) / len(terms)


def _area(sigma: object) -> float:
    return sigma if isinstance(sigma, float) else number_in_unit(sigma, "AA2", "A cross section")


def _s(collision: Collision, u_cm1: float) -> float:
    """The mean of g_u sigma_down(U) and g_l sigma_up(U)."""
    e_cm1 = float(kinematics.quenching_energy(u_cm1, collision.delta_e_cm1))
    return _flux(collision, e_cm1) / u_cm1


def _quad(integrand: Callable[[float], float], guides: Floats) -> float:
    total = error = 0.0
    for low, high in pairwise(guides.tolist()):
        area, doubt, *_ = quad(
            integrand, low, high, epsabs=0, epsrel=_TOLERANCE, limit=500, full_output=1
        )
        total, error = total + area, error + doubt
    if error > _ACCEPTED_ERROR * total:
        raise DataError(
            "The integral does not converge. Give breakpoints_cm1, smooth the cross section, or "
            "tabulate it and use the direct scheme."
        )
    return total


def _rates(
    collision: Collision, temperatures_k: ArrayLike, integral: Callable[[float], float]
) -> tuple[Floats, Floats]:
    t_kin_k = checked_temperatures(temperatures_k)
    kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
    speed = kinematics.mean_speed_cm_s(t_kin_k, collision.reduced_mass_u)
    shared = speed * CM2_PER_A2 * np.array([integral(kt) for kt in kt_cm1.tolist()])
    with np.errstate(under="ignore"):
        upward = shared * np.exp(-collision.delta_e_cm1 / kt_cm1)
    return shared / collision.g_upper, upward / collision.g_lower
