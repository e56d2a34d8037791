"""HDO struck by H2O: h2ocoll's own pair table, summed for a collider at the kinetic temperature.

Integrating its 24,000 pair transitions takes seconds. `make data` therefore stores the sums at a
few temperatures, from which they are interpolated to better than one part in a million.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Columns, Floats, Ints, read_only
from h2ocoll.common.choices import PAPER_OPR
from h2ocoll.common.data_folder import data_folder
from h2ocoll.common.errors import RequestError
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Calculation, within_range
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.origins.thermal import species_shares
from h2ocoll.origins.user_table import UserTable
from h2ocoll.schemes.direct import DIRECT, rate_parts
from h2ocoll.textio.decoding import open_text
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import SPECIES, rotor_transitions, target_levels
from h2ocoll.water.molecules import HDO, Molecule

PAIRS_FILE, SUMS_FILE = "hdo-h2o-pairs.csv.gz", "hdo-h2o-sums.csv.gz"
RANGE_K = (10.0, 150.0)
#: The lowest and the highest collision energy of the pair table.
ENERGY_RANGE_CM1 = (60.0, 533.33)
ONLY_ONE_RECIPE = (
    "The HDO rates exist only for scheme direct, both directions averaged, and a collider that is "
    "thermal at T_kin"
)

_COLLIDER_LEVELS = 10
_PARTS = ("below", "within", "above")
# The stored temperatures are Chebyshev points in ln T, which make the interpolation nearly exact.
_NODES = chebyshev.chebpts1(30)
_MIDDLE, _HALF_WIDTH = np.log(RANGE_K).mean(), np.ptp(np.log(RANGE_K)) / 2


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelHDO(SummedPairs):
    """The rates of HDO, for which the options can change only the ortho/para ratio."""

    molecule: Molecule = HDO
    t_rot: Any = "kinetic"
    opr: float = PAPER_OPR

    range_k = default_range_k = RANGE_K
    collider = "water"

    @property
    def pairs(self) -> UserTable:
        return _pair_table()

    @cached_property
    def transitions(self) -> Transitions:
        states = HDO.rotor.states(highest_j=4)[: len(HDO.energies_cm1)]
        pairs = [(upper, lower) for i, upper in enumerate(states) for lower in states[:i]]
        return rotor_transitions(HDO.rotor, pairs, with_species=False)

    def rates(self, calculation: Calculation, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        if calculation not in (rate_parts, DIRECT.rate_column):
            return self.integrated(calculation, rows, t_kin_k)
        basis = chebyshev.chebvander((np.log(t_kin_k) - _MIDDLE) / _HALF_WIDTH, len(_NODES) - 1)
        by_partner = np.exp(_stored_series()[:, :, rows] @ basis.T)
        parts = np.tensordot(species_shares(self.opr).ravel(), by_partner, axes=1)
        if calculation is rate_parts:
            return dict(zip(_PARTS, parts, strict=True))
        return {"k_down": parts.sum(axis=0)}

    def integrated(self, calculation: Calculation, rows: Ints, t_kin_k: Floats) -> Columns:
        """The sums from the pair table itself, as for any user's table."""
        return super().rates(calculation, rows, "average", t_kin_k)

    def require_choice(self, consequence: str) -> None:
        raise RequestError(f"{ONLY_ONE_RECIPE}, {consequence}.")

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        return within_range(temperatures_k, "T_kin", self.range_k)

    def facts(self) -> Facts:
        return Facts(author="h2ocoll", molecule=HDO.name, t_rot=self.t_rot, opr=self.opr)

    def partner_span_cm1(self) -> float:
        levels = [target_levels(species)[:_COLLIDER_LEVELS] for species in SPECIES]
        return min(own[-1].energy_cm1 - own[0].energy_cm1 for own in levels)


def sums_lines() -> Iterator[str]:
    """The lines of the file of stored sums, computed from the pair table."""
    t_kin_k, origin = np.exp(_MIDDLE + _HALF_WIDTH * _NODES), ModelHDO()
    rows = np.arange(len(origin.transitions))
    yield ",".join(["partner_species,part,upper,lower", *(f"{t:.9g}" for t in t_kin_k)]) + "\n"
    for species, opr in zip(SPECIES, (0, np.inf), strict=True):
        parts = replace(origin, opr=opr).integrated(rate_parts, rows, t_kin_k)
        for part in _PARTS:
            for (_, upper, lower), rates in zip(origin.transitions.keys, parts[part], strict=True):
                yield ",".join([species, part, upper, lower, *(f"{k:.8e}" for k in rates)]) + "\n"


@cache
def _pair_table() -> UserTable:
    return UserTable(read_only(read_cross_sections(data_folder() / PAIRS_FILE)))


@cache
def _stored_series() -> Floats:
    """The Chebyshev coefficients of ln k, by partner species, part, transition and order."""
    columns = range(4, 4 + len(_NODES))
    with open_text(data_folder() / SUMS_FILE) as file:
        lines = [line for _, line in file.lines]
    rates = np.loadtxt(lines, delimiter=",", skiprows=1, usecols=columns)
    series = np.linalg.solve(chebyshev.chebvander(_NODES, len(_NODES) - 1), np.log(rates).T).T
    shape = len(SPECIES), len(_PARTS), -1, len(_NODES)
    return read_only(series.reshape(shape).astype(float))
