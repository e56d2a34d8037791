"""The rates of the reference against which coma_evidence.py and moon_evidence.py hold both sets.

It is h2ocoll's own, unpublished model, which follows both molecules in each collision. With the
rates k(a + c -> b + d), a collider can give only the energy that it really has. So the equations
are not linear in the populations x:

    dx_a/dt = n sum over b, c, d of x_c [x_b k(b + c -> a + d) - x_a k(a + c -> b + d)] + radiation
"""

from functools import cache
from pathlib import Path

import numpy as np

import h2ocoll

DATA = Path(__file__).resolve().parents[1] / "data"
PAIRS = {
    x: h2ocoll.read_cross_sections(DATA / f"{x.lower()}-h2o-pairs.csv.gz") for x in ("H2O", "HDO")
}

# The pair table's levels are the lowest ten para and the lowest ten ortho.
COUNT = 10
SPECIES = {"para": slice(0, COUNT), "ortho": slice(COUNT, 2 * COUNT)}
LABELS = [x for name in SPECIES for x in h2ocoll.rate_matrix(50, species=name).labels[:COUNT]]
HDO = h2ocoll.rate_matrix(50, molecule="HDO")


@cache
def pair_rates(t_kin_k: float, target: str = "H2O") -> np.ndarray:
    """k[a, b, c] for the target going from a to b, with the collider starting in c."""
    rates = h2ocoll.Recipe(cross_sections=PAIRS[target], scheme="direct").rates(t_kin_k)
    labels = HDO.labels if target == "HDO" else LABELS

    def positions(pair: str) -> tuple[int, int]:
        own, collider = pair.split("+")
        return labels.index(own), LABELS.index(collider)

    k = np.zeros((len(labels), len(labels), len(LABELS)))
    for row, (_, upper, lower) in enumerate(rates.transitions.keys):
        (a, c), (b, d) = positions(upper), positions(lower)
        k[a, b, c] += rates.k_down_cm3s[row, 0]
        k[b, a, d] += rates.k_up_cm3s[row, 0]
    return k
