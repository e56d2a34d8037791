"""Rates of a target molecule, from a table whose levels are pairs: ``target+partner``.

Each pair transition is integrated with its own energy gap, that of both molecules together. The
target's upward rate is the sum over the partner's final levels, averaged over its initial ones.
The downward rate follows by detailed balance at the kinetic temperature.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.choices import PAPER_OPR
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Calculation
from h2ocoll.origins.pair_terms import Terms, find_terms
from h2ocoll.origins.thermal import RotatingCollider, species_shares
from h2ocoll.origins.user_table import UserTable
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import SPECIES

# The limit of a cold collider: only its lowest levels count.
_GROUND_K = 1e-6
# Pair transitions times temperatures at a time, which bounds the memory.
_BATCH_RATES = 2**21


@dataclass(frozen=True, kw_only=True, eq=False)
class SummedPairs(RotatingCollider):
    """A table of pair transitions, summed for a partner with a rotational temperature."""

    given: UserTable | None = None

    is_sum = True

    def __post_init__(self) -> None:
        if self.given is None:
            return
        has_species = set(self.terms.partner_species) == set(SPECIES)
        if self.opr is not None and not has_species:
            raise RequestError(
                f"{option('opr')} weights a para and an ortho partner, and the table's column "
                f"partner_species does not name both. Add them, or drop {option('opr')}."
            )
        if self.opr is None and has_species:
            object.__setattr__(self, "opr", PAPER_OPR)

    @property
    def pairs(self) -> UserTable:
        """The origin of the pair transitions."""
        assert self.given
        return self.given

    @property
    def transitions(self) -> Transitions:
        return self.terms.targets

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        """The cross sections of the pair transitions that make up these of the target."""
        return self.pairs.table(self.terms.pair_rows[self.terms_of(rows)], t_kin_k)

    def facts(self) -> Facts:
        return replace(self.pairs.facts(), t_rot=self.t_rot, opr=self.opr)

    def partner_span_cm1(self) -> float:
        """How far the partner's levels reach above the lowest, in the narrower species."""
        return float(min(np.ptp(self.terms.partner_energy_cm1[x]) for x in self._species_levels()))

    def evaluate(
        self,
        calculation: Calculation,
        rows: Ints,
        source: str,
        t_kin_k: Floats,
        plain_tables: bool = False,
    ) -> Columns:
        raise RequestError(
            "These rates are sums over many pair transitions, and have no single integrand. For "
            f"those of the pairs, give the table to {option('cross_sections')} without "
            f"{option('t_rot')}."
        )

    @np.errstate(all="ignore")
    def rates(self, calculation: Calculation, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        chosen = self.terms_of(rows)
        summed, starts = np.unique(self.terms.target_rows[chosen], return_index=True)
        t_rot_k, size = self.partner_t_rot_k(t_kin_k), max(1, _BATCH_RATES // len(chosen))
        parts = []
        for start in range(0, len(t_kin_k), size):
            batch = slice(start, start + size)
            pair_rows = self.terms.pair_rows[chosen]
            of_pairs = self.pairs.rates(calculation, pair_rows, source, t_kin_k[batch])
            log_factors = self._log_factors(chosen, t_kin_k[batch], t_rot_k[batch])
            terms = {name: np.exp(np.log(k) + log_factors) for name, k in of_pairs.items()}
            parts.append({name: np.add.reduceat(k, starts) for name, k in terms.items()})
        order = summed.searchsorted(rows)
        return {name: np.hstack([part[name] for part in parts])[order] for name in parts[0]}

    def partner_t_rot_k(self, t_kin_k: Floats) -> Floats:
        """The partner's rotational temperature at each kinetic one."""
        if self.changes_with_temperature:
            return self.rotational_k(t_kin_k)
        return np.full(len(t_kin_k), _GROUND_K if self.t_rot_is("ground") else self.t_rot)

    def terms_of(self, rows: Ints) -> Ints:
        """The positions of the terms that make up these transitions of the target."""
        return np.flatnonzero(np.isin(self.terms.target_rows, rows))

    def _species_levels(self) -> list[Bools]:
        """Which of the partner's levels are para and which are ortho, if it has both."""
        species = self.terms.partner_species
        return [species == name for name in (*SPECIES, "") if name in species]

    def _log_populations(self, t_rot_k: Floats) -> Floats:
        """ln of the share of all partners that is in each level, by level and temperature."""
        terms, by_species = self.terms, self._species_levels()
        shares = [1.0] if self.opr is None else species_shares(self.opr).ravel().tolist()
        logs = np.empty((len(terms.partner_weight), len(t_rot_k)))
        for own, share in zip(by_species, shares, strict=True):
            above_lowest = terms.partner_energy_cm1[own] - terms.partner_energy_cm1[own].min()
            log_terms = np.log(terms.partner_weight[own, None])
            log_terms = log_terms - above_lowest[:, None] / thermal_energy_cm1(t_rot_k)
            logs[own] = np.log(share) + log_terms - logsumexp(log_terms, axis=0)
        return logs

    def _log_factors(self, chosen: Ints, t_kin_k: Floats, t_rot_k: Floats) -> Floats:
        """ln of what each pair's downward rate adds to the target's, by term and temperature.

        Three factors are joined in one logarithm, since each alone can overflow in a cold gas:
        the partner's population, the pair's upward over its downward rate where the pair rises,
        and the target's downward over its upward rate.
        """
        terms = self.terms
        pair = _log_up_over_down(self.pairs.transitions.take(terms.pair_rows[chosen]), t_kin_k)
        target = _log_up_over_down(terms.targets.take(terms.target_rows[chosen]), t_kin_k)
        population = self._log_populations(t_rot_k)[terms.initial[chosen]]
        return population + np.where(terms.pair_rises[chosen, None], pair, 0) - target

    @cached_property
    def terms(self) -> Terms:
        """The pair transitions of the sums."""
        everything = np.arange(len(self.pairs.transitions))
        return find_terms(self.pairs.given, self.pairs.integrable(everything, "average"))


def _log_up_over_down(transitions: Transitions, t_kin_k: Floats) -> Floats:
    """ln of (g_u / g_l) exp(-dE / kT), by transition and temperature."""
    log_weights: Floats = np.log(transitions.g_upper / transitions.g_lower)[:, None]
    return log_weights - transitions.delta_e_cm1[:, None] / thermal_energy_cm1(t_kin_k)
