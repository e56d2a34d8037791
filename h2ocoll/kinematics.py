"""Thermal quantities, and Billing's conversions among the energies U, E and E'.

E is the kinetic energy before quenching, E' = E + dE that before excitation, and U the effective
energy at the mean of their two speeds. All are in cm^-1. Equation numbers are those of Mandal &
Babikov 2023, A&A 678, A51.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Floats
from h2ocoll.common.constants import ATOMIC_MASS_G, BOLTZMANN_CM1_PER_K, BOLTZMANN_ERG_PER_K
from h2ocoll.common.quantities import in_unit


def thermal_energy_cm1(temperature_k: Floats) -> Floats:
    """The thermal energy k_B T in cm^-1."""
    return BOLTZMANN_CM1_PER_K * temperature_k


def mean_speed_cm_s(temperature_k: Floats, reduced_mass_u: float) -> Floats:
    """v_ave = sqrt(8 k_B T / (pi mu)) of Eq. 1, with mu the reduced mass."""
    per_kelvin = 8 * BOLTZMANN_ERG_PER_K / (np.pi * ATOMIC_MASS_G) / reduced_mass_u
    return np.sqrt(per_kelvin * temperature_k)


def mean_speed_temperature_k(u_cm1: Floats) -> Floats:
    """T = pi U / (4 k_B): the temperature at which v_ave has the kinetic energy U."""
    return np.pi / 4 * u_cm1 / BOLTZMANN_CM1_PER_K


def quenching_energy(u_cm1: ArrayLike, delta_e_cm1: ArrayLike) -> Floats:
    """The kinetic energy before a downward transition: E = U - dE/2 + dE^2/(16 U).

    The preprint prints this as Eq. 10, for E'.

    Parameters
    ----------
    u_cm1 : float or array
        The effective energy U in cm^-1, at least dE/4.
    delta_e_cm1 : float or array
        The energy gap dE between the two levels, in cm^-1.

    Returns
    -------
    array
        E in cm^-1.
    """
    u = _energy(u_cm1)
    above = u - _energy(delta_e_cm1) / 4
    # Factored, since the three terms cancel near the threshold.
    e: Floats = above * np.divide(above, u, out=np.zeros_like(above), where=u > 0)
    return e


def excitation_energy(u_cm1: ArrayLike, delta_e_cm1: ArrayLike) -> Floats:
    """The kinetic energy before an upward transition: E' = U + dE/2 + dE^2/(16 U).

    The preprint prints this as Eq. 9, for E.

    Parameters
    ----------
    u_cm1 : float or array
        The effective energy U in cm^-1, at least dE/4.
    delta_e_cm1 : float or array
        The energy gap dE between the two levels, in cm^-1.

    Returns
    -------
    array
        E' in cm^-1.
    """
    e_prime: Floats = quenching_energy(u_cm1, delta_e_cm1) + _energy(delta_e_cm1)
    return e_prime


def effective_energy(e_cm1: ArrayLike, delta_e_cm1: ArrayLike) -> Floats:
    """The energy at the mean of the speeds before and after: U = (sqrt(E) + sqrt(E + dE))^2 / 4.

    This is Billing's effective energy, Eq. 8 of the paper.

    Parameters
    ----------
    e_cm1 : float or array
        The kinetic energy E before the downward transition, in cm^-1. For an upward one, give
        its kinetic energy minus dE.
    delta_e_cm1 : float or array
        The energy gap dE between the two levels, in cm^-1.

    Returns
    -------
    array
        U in cm^-1.

    Examples
    --------
    >>> import h2ocoll
    >>> float(h2ocoll.effective_energy(9, 16))
    16.0
    """
    e = _energy(e_cm1)
    u: Floats = (np.sqrt(e) + np.sqrt(e + _energy(delta_e_cm1))) ** 2 / 4
    return u


def log_kernel(u_cm1: ArrayLike, delta_e_cm1: Floats, kt_cm1: Floats) -> Floats:
    """ln K, where K = U [1 - (U0/U)^2] exp(-E / kT) and U0 = dE/4 < U.

    K is Eq. 17 without its cross section, times the exp(+dE / 2kT) of Eq. 18.
    """
    u, u0 = np.asarray(u_cm1, dtype=float), delta_e_cm1 / 4
    log: Floats = np.log((u - u0) * (1 + u0 / u)) - quenching_energy(u, delta_e_cm1) / kt_cm1
    return log


def _energy(value: ArrayLike) -> Floats:
    if type(value) is np.ndarray or isinstance(value, float):
        return np.asarray(value, dtype=float)
    return in_unit(value, "1 / cm", "Energies")
