"""One set of rates against another, by species and by strength, as in the paper's Section 3."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from h2ocoll.common.arrays import Bools, Floats
from h2ocoll.common.choices import STRONG_ABOVE_CM3S
from h2ocoll.common.errors import CallError, DataError, RequestError, option
from h2ocoll.rates.rate_table import RateTable, deviation, ratio

NOTHING_SHARED = "The two sides share no rate. Choose transitions and temperatures that both have."


@dataclass(frozen=True)
class Agreement:
    """How one group of rates of a first set agrees with those of a second.

    Attributes
    ----------
    t_kin_k : float or None
        The kinetic temperature in K; None for the group that pools all temperatures.
    species : str
        ``para`` or ``ortho``, or a species of a user's table.
    strength : str
        ``strong`` or ``weak``, by the size of the first set's rate.
    count : int
        The number of rates in the group.
    rms_percent : float
        The root mean square of (first / second - 1), in percent.
    worst_ratio : float
        The ratio first / second that is furthest from 1.
    worst_upper, worst_lower : str
        The levels of that transition.
    worst_t_kin_k : float
        Its temperature in K.
    """

    t_kin_k: float | None
    species: str
    strength: str
    count: int
    rms_percent: float
    worst_ratio: float
    worst_upper: str
    worst_lower: str
    worst_t_kin_k: float


def paired_rates(first: RateTable, second: RateTable) -> tuple[Floats, Floats, Floats, Bools]:
    """The shared temperatures, both tables' rates (NaN unless both have one), and which run up.

    They are quenching rates. Excitation stands in where a table has only that, as a LAMDA file
    does for a pair of levels that it orders the other way round.
    """
    if first.transitions.keys != second.transitions.keys:
        raise RequestError("The two tables have different transitions. Select the same in both.")
    t_kin_k, i, j = np.intersect1d(first.t_kin_k, second.t_kin_k, return_indices=True)
    upward = np.isnan(first.k_down_cm3s[:, i]) | np.isnan(second.k_down_cm3s[:, j])
    a = np.where(upward, first.k_up_cm3s[:, i], first.k_down_cm3s[:, i])
    b = np.where(upward, second.k_up_cm3s[:, j], second.k_down_cm3s[:, j])
    absent = np.isnan(a) | np.isnan(b)
    return t_kin_k, np.where(absent, np.nan, a), np.where(absent, np.nan, b), upward


def compare_rates(
    first: RateTable, second: RateTable, strong_above_cm3s: float = STRONG_ABOVE_CM3S
) -> list[Agreement]:
    """How the downward rates of two tables agree, at the temperatures that both have.

    A rate that is zero in either table is left out.

    Parameters
    ----------
    first, second : RateTable
        Results of `compute_rates` for the same transitions. For an Astropy table, save it and
        use `compare`.
    strong_above_cm3s : float
        A transition counts as strong where the first rate exceeds this, in cm^3/s.

    Returns
    -------
    list of Agreement
        One for each temperature, species and strength, and then those for all temperatures.
    """
    for table in (first, second):
        if not hasattr(table, "transitions"):
            raise CallError(
                f"compare_rates takes results of `compute_rates`, and no {type(table).__name__}. "
                f"Save any other table as CSV or ECSV, and give the file to {option('compare')}."
            )
    tally = AgreementTally(strong_above_cm3s)
    tally.add(first, second)
    return tally.agreements()


class AgreementTally:
    """Gathers the agreement of successive temperatures, without keeping their rates."""

    def __init__(self, strong_above_cm3s: float) -> None:
        if not 0 <= strong_above_cm3s < np.inf:
            raise RequestError("The limit of strong rates must be a number of cm^3/s, 0 or more.")
        self._limit, self._temperatures = strong_above_cm3s, 0
        #: How many rates were left out because one side has a zero.
        self.zeros = 0
        self._groups: dict[tuple[str, str], list[Agreement]] = {}

    def add(self, first: RateTable, second: RateTable) -> None:
        """Take in the rates of both sides at some further temperatures."""
        t_kin_k, a, b, _ = paired_rates(first, second)
        # A ratio to zero says nothing. Two zeros mean that neither side has such a rate.
        self.zeros += int(((a == 0) != (b == 0)).sum())
        a = np.where((a == 0) | (b == 0), np.nan, a)
        self._temperatures += len(t_kin_k)
        strengths = {"strong": a > self._limit, "weak": a <= self._limit}
        for species, rows in first.transitions.by_species().items():
            ratios = ratio(a[rows], b[rows])
            for strength, members in strengths.items():
                counts = members[rows].sum(0)
                group = self._groups.setdefault((species, strength), [])
                worst = np.where(members[rows], deviation(ratios), 0).argmax(axis=0)
                with np.errstate(all="ignore"):
                    rms = 100 * np.sqrt(np.sum((ratios - 1) ** 2, 0, where=members[rows]) / counts)
                for j in np.flatnonzero(counts):
                    _, upper, lower = first.transitions.keys[rows[worst[j]]]
                    agreement = Agreement(
                        t_kin_k=float(t_kin_k[j]),
                        species=species,
                        strength=strength,
                        count=int(counts[j]),
                        rms_percent=float(rms[j]),
                        worst_ratio=float(ratios[worst[j], j]),
                        worst_upper=upper,
                        worst_lower=lower,
                        worst_t_kin_k=float(t_kin_k[j]),
                    )
                    group.append(agreement)

    def agreements(self) -> list[Agreement]:
        """By temperature and group, and then the pooled ones."""
        groups = [group for group in self._groups.values() if group]
        if not groups:
            raise DataError(f"{self.zero_note} {NOTHING_SHARED}".lstrip())
        each = sorted((x for group in groups for x in group), key=lambda x: x.worst_t_kin_k)
        return each + [_pooled(group) for group in groups] if self._temperatures > 1 else each

    @property
    def zero_note(self) -> str:
        """A note that counts the zeros, if there were any."""
        return (
            f"{self.zeros} rate(s) are zero on one side, and were left out." if self.zeros else ""
        )


def _pooled(group: list[Agreement]) -> Agreement:
    counts, rms, ratios = np.array([(x.count, x.rms_percent, x.worst_ratio) for x in group]).T
    with np.errstate(over="ignore", under="ignore"):
        pooled = float(np.sqrt(np.average(rms**2, weights=counts)))
    worst = group[deviation(ratios).argmax()]
    return replace(worst, t_kin_k=None, count=int(counts.sum()), rms_percent=pooled)
