"""Collisions with electrons, in the Born approximation."""

import numpy as np
from scipy.special import k0e

from h2ocoll.common import constants
from h2ocoll.common.arrays import Floats


def born_rates(frequency_hz: Floats, einstein_a_per_s: Floats, t_k: Floats) -> Floats:
    """Downward rates of dipole-allowed lines in cm^3/s, by line and temperature.

    k = sqrt(8kT / pi m) sigma 2a exp(a) K0(a), with a = h nu / 2kT and, in Gaussian units,
    sigma = m e^2 c^3 A / (4 pi h^2 nu^4). m and e are the electron's mass and charge. This is the
    Born approximation as Zakharov et al. 2007 (A&A 473, 303) use it for comets.
    """
    mass, planck = constants.ELECTRON_MASS_G, constants.PLANCK_ERG_S
    nu, kt = frequency_hz[:, None], constants.BOLTZMANN_ERG_PER_K * t_k
    scale = mass * constants.ELECTRON_CHARGE_ESU**2 * constants.LIGHT_SPEED_CM_S**3
    sigma_cm2 = scale * einstein_a_per_s[:, None] / (4 * np.pi * planck**2 * nu**4)
    a = planck * nu / (2 * kt)
    rates: Floats = np.sqrt(8 * kt / (np.pi * mass)) * sigma_cm2 * 2 * a * k0e(a)
    return rates
