"""Rates of a target molecule, from a table whose levels are pairs: ``target+partner``.

Each pair transition is integrated with its own energy gap, that of both molecules together. The
target's upward rate is the sum over the partner's final levels, averaged over its initial ones.
The downward rate follows by detailed balance at the kinetic temperature.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.origins.origin import Calculation
from h2ocoll.origins.pair_terms import Terms, find_terms
from h2ocoll.origins.thermal import (
    PAPER_OPR,
    RotatingCollider,
    describe_thermal,
    species_shares,
    thermal_in_words,
)
from h2ocoll.origins.user_table import UserTable
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import SPECIES

# There is a note if a sublevel of the partner's highest level has this share of the lowest one's
# population. The levels above it then hold about a tenth of the molecules.
_TOO_WARM_SHARE = 0.05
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
        has_species = set(self._terms.partner_species) == set(SPECIES)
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
        return self._terms.targets

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        """The cross sections of the pair transitions that make up these of the target."""
        return self.pairs.table(self._terms.pair_rows[self._terms_of(rows)], t_kin_k)

    def describe(self) -> str:
        return f"{self.pairs.describe()}, {describe_thermal(self.t_rot, self.opr)}"

    def in_words(self) -> str:
        return f"{self.pairs.in_words()}, {thermal_in_words(self.t_rot, self.opr)}"

    def input_notes(self) -> list[str]:
        table, notes = self.pairs.given, self.pairs.input_notes()
        assert table.partners
        unknown = ~table.partners.is_known()[table.row_of_point()]
        if count := (unknown & (np.fmax(table.sigma_down_a2, table.sigma_up_a2) > 0)).sum():
            notes.append(f"{count} point(s) have empty partner columns, and are not in the sums.")
        return notes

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
        chosen = self._terms_of(rows)
        summed, starts = np.unique(self._terms.target_rows[chosen], return_index=True)
        t_rot_k, size = self._t_rot_k(t_kin_k), max(1, _BATCH_RATES // len(chosen))
        parts = []
        for start in range(0, len(t_kin_k), size):
            batch = slice(start, start + size)
            pair_rows = self._terms.pair_rows[chosen]
            of_pairs = self.pairs.rates(calculation, pair_rows, source, t_kin_k[batch])
            log_factors = self._log_factors(chosen, t_kin_k[batch], t_rot_k[batch])
            terms = {name: np.exp(np.log(k) + log_factors) for name, k in of_pairs.items()}
            parts.append({name: np.add.reduceat(k, starts) for name, k in terms.items()})
        order = summed.searchsorted(rows)
        return {name: np.hstack([part[name] for part in parts])[order] for name in parts[0]}

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        terms, chosen, t_rot_k = self._terms, self._terms_of(rows), self._t_rot_k(t_kin_k)
        notes = self.pairs.caveats(scheme, terms.pair_rows[chosen], source, t_kin_k)
        complete = sum(count**2 for count in Counter(terms.partner_species.tolist()).values())
        short = rows[np.bincount(terms.target_rows)[rows] < complete]
        if len(short):
            notes.append(
                f"The sums of {len(short)} transition(s), such as {self.transitions.name(short[0])}"
                ", are incomplete: the table lacks some of the partner's initial or final levels. "
                "Those terms count as zero, so the rates may be too low."
            )
        if not any(terms.partner_species) and len(terms.partner_species) > 1:
            notes.append(
                "The partner's levels were populated as one species. If it has a para and an "
                "ortho form, name them in a column partner_species."
            )
        elif len(present := set(terms.partner_species)) == 1 and any(present):
            notes.append(f"The table has only a {present.pop()} partner, and the rates are for it.")
        spans_cm1 = [np.ptp(terms.partner_energy_cm1[own]) for own in self._species_levels()]
        if not self.t_rot_is("ground"):
            notes += too_few_levels_notes(min(spans_cm1), t_rot_k.max())
        if (t_rot_k > t_kin_k).any():
            notes.append(
                "Warning: the partner rotates faster than at T_kin. Downward rates are derived by "
                "balance at T_kin, so where it hands over its energy they come out far too high."
            )
        return notes

    def _t_rot_k(self, t_kin_k: Floats) -> Floats:
        if self.changes_with_temperature:
            return self.rotational_k(t_kin_k)
        return np.full(len(t_kin_k), _GROUND_K if self.t_rot_is("ground") else self.t_rot)

    def _terms_of(self, rows: Ints) -> Ints:
        return np.flatnonzero(np.isin(self._terms.target_rows, rows))

    def _species_levels(self) -> list[Bools]:
        """Which of the partner's levels are para and which are ortho, if it has both."""
        species = self._terms.partner_species
        return [species == name for name in (*SPECIES, "") if name in species]

    def _log_populations(self, t_rot_k: Floats) -> Floats:
        """ln of the share of all partners that is in each level, by level and temperature."""
        terms, by_species = self._terms, self._species_levels()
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
        terms = self._terms
        pair = _log_up_over_down(self.pairs.transitions.take(terms.pair_rows[chosen]), t_kin_k)
        target = _log_up_over_down(terms.targets.take(terms.target_rows[chosen]), t_kin_k)
        population = self._log_populations(t_rot_k)[terms.initial[chosen]]
        return population + np.where(terms.pair_rises[chosen, None], pair, 0) - target

    @cached_property
    def _terms(self) -> Terms:
        everything = np.arange(len(self.pairs.transitions))
        return find_terms(self.pairs.given, self.pairs.integrable(everything, "average"))


def too_few_levels_notes(span_cm1: float, t_rot_k: float) -> list[str]:
    """A note if partner levels that span so little hold too little of its population."""
    if np.exp(-span_cm1 / thermal_energy_cm1(np.array(t_rot_k))) <= _TOO_WARM_SHARE:
        return []
    return [
        f"The partner's levels reach only {span_cm1:.0f} cm^-1 above its lowest, so at a T_rot of "
        f"{t_rot_k:g} K they may hold too little of its population. They were scaled up to all."
    ]


def _log_up_over_down(transitions: Transitions, t_kin_k: Floats) -> Floats:
    """ln of (g_u / g_l) exp(-dE / kT), by transition and temperature."""
    log_weights: Floats = np.log(transitions.g_upper / transitions.g_lower)[:, None]
    return log_weights - transitions.delta_e_cm1[:, None] / thermal_energy_cm1(t_kin_k)
