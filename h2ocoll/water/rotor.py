"""The rigid asymmetric rotor, in the symmetric-top basis |j k> with z along a and x along b."""

from functools import cache
from math import sqrt

import numpy as np

from h2ocoll.arrays import Floats

# The rotor of the collision calculation (Mandal & Babikov 2023, A&A 671, A51).
A_CM1 = 27.88063134
B_CM1 = 14.52176959
C_CM1 = 9.27770838

State = tuple[int, int, int]


@cache
def eigenstates(j: int) -> dict[State, tuple[float, Floats]]:
    """Energy (cm^-1) and eigenvector over k = -j..j of each state (j, ka, kc)."""
    k = np.arange(-j, j + 1)
    j_squared = j * (j + 1)
    hamiltonian = np.diag((B_CM1 + C_CM1) / 2 * (j_squared - k**2) + A_CM1 * k**2)
    for i, m in enumerate(k[:-2]):
        ladder = sqrt((j_squared - m * (m + 1)) * (j_squared - (m + 1) * (m + 2)))
        hamiltonian[i, i + 2] = hamiltonian[i + 2, i] = (B_CM1 - C_CM1) / 4 * ladder
    energies, vectors = np.linalg.eigh(hamiltonian)
    # Energy rises with ka - kc, which labels the states.
    return {
        (j, (n + 1) // 2, j - n // 2): (float(energies[n]), vectors[:, n]) for n in range(2 * j + 1)
    }


def line_strength(upper: State, lower: State) -> float:
    """S = (2j+1) |sum over k, q of c'(k+q) c(k) b_q <j k, 1 q | j' k+q>|^2 for a b-axis dipole.

    c and c' are the eigenvectors, and b_q = -q / sqrt(2), q = +1 and -1, is the unit dipole.
    """
    j, j_new = lower[0], upper[0]
    start, end = eigenstates(j)[lower][1], eigenstates(j_new)[upper][1]
    amplitude = sum(
        -q / sqrt(2) * end[k + q + j_new] * start[k + j] * _clebsch_gordan(j, k, q, j_new)
        for k in range(-j, j + 1)
        for q in (-1, 1)
        if abs(k + q) <= j_new
    )
    return (2 * j + 1) * float(amplitude) ** 2


def _clebsch_gordan(j: int, k: int, q: int, j_new: int) -> float:
    """<j k, 1 q | j_new k+q> for q = +1 or -1."""
    m = q * (k + q)
    if j_new == j + 1:
        return sqrt((j + m) * (j + m + 1) / ((2 * j + 1) * (2 * j + 2)))
    if j_new == j:
        return -q * sqrt((j + m) * (j - m + 1) / (2 * j * (j + 1)))
    if j_new == j - 1:
        return sqrt((j - m) * (j - m + 1) / (2 * j * (2 * j + 1)))
    return 0.0
