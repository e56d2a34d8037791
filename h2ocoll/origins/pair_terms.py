"""Sort the rows of a table of pairs by the target's transition, and check that they agree."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Bools, Floats, Ints, Texts
from h2ocoll.common.errors import DataError
from h2ocoll.cross_sections.table import CrossSectionTable, PartnerLevels
from h2ocoll.transitions import Key, Transitions, split_pair
from h2ocoll.water.levels import SPECIES

# Energies that must be the same may differ by this much, however many digits they have.
_ROUNDING_CM1, _ROUNDING_SHARE = 0.02, 1e-3


@dataclass(frozen=True, eq=False)
class Terms:
    """The pair transitions in which the target changes its level, sorted by its transition."""

    targets: Transitions
    #: For each term, its position in the table of pairs and among `targets`.
    pair_rows: Ints
    target_rows: Ints
    #: Whether the pair gains energy when the target does.
    pair_rises: Bools
    #: The partner's level before the target goes up, as a position in the next three arrays.
    initial: Ints
    partner_species: Texts
    partner_energy_cm1: Floats
    partner_weight: Floats


class _PartnerLevel(NamedTuple):
    species: str
    energy_cm1: float
    weight: float


class _TargetStep(NamedTuple):
    """A transition of the target, as one row of the table implies it."""

    key: Key
    g_upper: float
    g_lower: float
    gap_cm1: float
    #: How far the rounding of the row's three energies can have moved the gap.
    rounding_cm1: float

    def reversed(self) -> "_TargetStep":
        key = Key(self.key.species, self.key.lower, self.key.upper)
        return _TargetStep(key, self.g_lower, self.g_upper, -self.gap_cm1, self.rounding_cm1)

    def agrees_with(self, other: "_TargetStep") -> bool:
        same_weights = _same(self.g_upper, other.g_upper) and _same(self.g_lower, other.g_lower)
        within_digits = abs(self.gap_cm1 - other.gap_cm1) <= self.rounding_cm1 + other.rounding_cm1
        return same_weights and (within_digits or _same(self.gap_cm1, other.gap_cm1))


class _Term(NamedTuple):
    target: Key
    pair_row: int
    pair_rises: bool
    initial_partner: str


def find_terms(table: CrossSectionTable, usable: Ints) -> Terms:
    """The terms among these rows of a table that has the partner's columns."""
    assert table.partners
    collector = _Collector(table, table.partners)
    for row in usable[table.partners.is_known()[usable]].tolist():
        collector.add(row)
    return collector.finish()


class _Collector:
    def __init__(self, table: CrossSectionTable, partners: PartnerLevels) -> None:
        self._origin, self._pairs, self._partners = table.origin, table.transitions, partners
        partner_energies = np.array([partners.e_upper_cm1, partners.e_lower_cm1])
        self._rounding_cm1 = _rounding(self._pairs.delta_e_cm1) + _rounding(partner_energies).sum(0)
        self._levels: dict[str, _PartnerLevel] = {}
        self._steps: dict[Key, _TargetStep] = {}
        self._terms: list[_Term] = []

    def add(self, row: int) -> None:
        pairs, partners = self._pairs, self._partners
        species, upper, lower = pairs.keys[row]
        high, low = split_pair(upper), split_pair(lower)
        if high is None or low is None:
            raise self._error(row, "does not name its levels as target+partner")
        self._add_level(row, high.partner, partners.e_upper_cm1[row], partners.g_upper[row])
        self._add_level(row, low.partner, partners.e_lower_cm1[row], partners.g_lower[row])
        if high.target == low.target:
            return
        partner_gap_cm1 = partners.e_upper_cm1[row] - partners.e_lower_cm1[row]
        step = _TargetStep(
            key=Key(species, high.target, low.target),
            g_upper=pairs.g_upper[row] / partners.g_upper[row],
            g_lower=pairs.g_lower[row] / partners.g_lower[row],
            gap_cm1=pairs.delta_e_cm1[row] - partner_gap_cm1,
            rounding_cm1=self._rounding_cm1[row],
        )
        if self._target_rises(step):
            self._add_term(step, _Term(step.key, row, True, low.partner))
        else:
            step = step.reversed()
            self._add_term(step, _Term(step.key, row, False, high.partner))

    def _add_level(self, row: int, name: str, energy_cm1: float, weight: float) -> None:
        level = _PartnerLevel(self._partners.species[row], energy_cm1, weight)
        known = self._levels.setdefault(name, level)
        is_alike = known.species == level.species and known.weight == weight
        if not (is_alike and _same(known.energy_cm1, energy_cm1)):
            raise self._error(row, f"gives the partner's level {name} other values than before")

    def _target_rises(self, step: _TargetStep) -> bool:
        """Whether the target goes up with the pair. Levels of one energy keep their first order."""
        if step.key in self._steps:
            return True
        return step.gap_cm1 >= 0 and step.reversed().key not in self._steps

    def _add_term(self, step: _TargetStep, term: _Term) -> None:
        if not self._steps.setdefault(step.key, step).agrees_with(step):
            problem = "implies another energy gap or weight for the target than before"
            raise self._error(term.pair_row, problem)
        self._terms.append(term)

    def _error(self, row: int, problem: str) -> DataError:
        return DataError(f"{self._origin}: {self._pairs.name(row)} {problem}. Correct its row.")

    def finish(self) -> Terms:
        if not self._terms:
            raise DataError(
                f"The target changes its level in no row of {self._origin}. Add such rows."
            )
        levels = list(self._levels.values())
        species = {level.species for level in levels}
        if species != {""} and not species <= set(SPECIES):
            raise DataError(f"{self._origin}: partner_species must be para or ortho in every row.")
        steps = _in_order_of_levels(list(self._steps.values()))
        target_row = {step.key: position for position, step in enumerate(steps)}
        level_row = {name: position for position, name in enumerate(self._levels)}
        terms = sorted(self._terms, key=lambda term: target_row[term.target])
        return Terms(
            targets=Transitions(
                species=np.array([step.key.species for step in steps]),
                upper=np.array([step.key.upper for step in steps]),
                lower=np.array([step.key.lower for step in steps]),
                g_upper=np.array([step.g_upper for step in steps]),
                g_lower=np.array([step.g_lower for step in steps]),
                delta_e_cm1=np.array([step.gap_cm1 for step in steps]),
            ),
            pair_rows=np.array([term.pair_row for term in terms]),
            target_rows=np.array([target_row[term.target] for term in terms]),
            pair_rises=np.array([term.pair_rises for term in terms]),
            initial=np.array([level_row[term.initial_partner] for term in terms]),
            partner_species=np.array([level.species for level in levels]),
            partner_energy_cm1=np.array([level.energy_cm1 for level in levels]),
            partner_weight=np.array([level.weight for level in levels]),
        )


def _in_order_of_levels(steps: list[_TargetStep]) -> list[_TargetStep]:
    """By species, upper level and lower level. A level with more levels below it is higher."""
    below = Counter((step.key.species, step.key.upper) for step in steps)
    species_order = list(dict.fromkeys(step.key.species for step in steps))

    def place(step: _TargetStep) -> tuple[int, int, int]:
        species, upper, lower = step.key
        return species_order.index(species), below[species, upper], below[species, lower]

    return sorted(steps, key=place)


def _rounding(energies_cm1: Floats) -> Floats:
    """Half a unit of each energy's last digit. A zero is exact.

    A column may have a fixed number of decimals or of significant digits, so the coarser counts.
    """
    is_positive = energies_cm1 > 0
    if not is_positive.any():
        return np.zeros_like(energies_cm1)
    printed = [Decimal(f"{x:.12g}").as_tuple() for x in np.unique(energies_cm1[is_positive])]
    last_decimal = min(int(number.exponent) for number in printed)
    digits = max(len(number.digits) for number in printed)
    last_digit = np.floor(np.log10(np.where(is_positive, energies_cm1, 1))) + 1 - digits
    return np.where(is_positive, 0.5 * 10.0 ** np.maximum(last_decimal, last_digit), 0)


def _same(first: float, second: float) -> bool:
    return abs(first - second) <= _ROUNDING_CM1 + _ROUNDING_SHARE * abs(first)
