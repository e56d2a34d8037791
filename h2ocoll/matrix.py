"""The rates of one species as a matrix, for a user's own statistical equilibrium."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Floats
from h2ocoll.audience import option
from h2ocoll.errors import RequestError
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.recipe import Recipe, caveats


@dataclass(frozen=True, eq=False)
class RateMatrix:
    """Levels as in the LAMDA file: by observed energy, with the nuclear spin in their weights."""

    labels: list[str]
    energy_cm1: Floats
    g: Floats
    t_kin_k: Floats
    #: [t, i, j] is from level i to level j. The diagonal is zero.
    k_cm3s: Floats
    notes: tuple[str, ...] = ()


def build_matrix(recipe: Recipe, temperatures_k: ArrayLike) -> RateMatrix:
    """Downward rates as in the LAMDA file, and k_up = k_down (g_u / g_l) exp(-dE / kT) (Eq. 2).

    dE is observed, as it is for a reader of that file.
    """
    molecule = recipe.origin.require_molecule("The observed levels of a matrix")
    species = recipe.species if molecule.is_symmetric else ""
    if species not in molecule.species:
        raise RequestError(
            f"A matrix is for one species. Give {option('species', 'ortho')} or para."
        )
    recipe.require_whole("A matrix")
    rates, levels = recipe.rates(temperatures_k), molecule.levels(species)
    labels = [level.label for level in levels]
    energy = np.array([level.energy_cm1 for level in levels])
    g = np.array([level.weight for level in levels])
    kt_cm1 = thermal_energy_cm1(rates.t_kin_k)
    k = np.zeros((len(kt_cm1), len(g), len(g)))
    for u, low in zip(*np.tril_indices(len(g), -1), strict=True):
        k[:, u, low] = rates.rate(labels[u], labels[low])
        k[:, low, u] = k[:, u, low] * g[u] / g[low] * np.exp((energy[low] - energy[u]) / kt_cm1)
    return RateMatrix(labels, energy, g, rates.t_kin_k, k, tuple(caveats(recipe, rates.t_kin_k)))
