"""One set of rates against another, by species and by strength, as in the paper's Section 3."""

from dataclasses import dataclass

import numpy as np

from h2ocoll.arrays import Bools, Floats
from h2ocoll.checks.ratios import deviation, ratio
from h2ocoll.errors import DataError, RequestError
from h2ocoll.rates.table import RateTable

STRONG_ABOVE_CM3S = 2e-10


@dataclass(frozen=True)
class Agreement:
    """Statistics of first / second for one group of rates."""

    #: None for the group that pools all temperatures.
    t_kin_k: float | None
    species: str
    strength: str
    count: int
    #: The RMS of (first / second - 1), in percent.
    rms_percent: float
    worst_ratio: float
    worst_upper: str
    worst_lower: str
    worst_t_kin_k: float


def paired_rates(first: RateTable, second: RateTable) -> tuple[Floats, Floats, Floats]:
    """The shared temperatures and both tables' rates there, NaN unless both have one.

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
    if absent.all():
        raise DataError(
            "The two sides share no rate. Choose transitions and temperatures that both have."
        )
    return t_kin_k, np.where(absent, np.nan, a), np.where(absent, np.nan, b)


def compare_rates(
    first: RateTable, second: RateTable, strong_above_cm3s: float = STRONG_ABOVE_CM3S
) -> list[Agreement]:
    """Agreement at each shared temperature and, if there are several, over all of them.

    A transition is strong where the first table's rate exceeds `strong_above_cm3s`.
    """
    if not 0 <= strong_above_cm3s < np.inf:
        raise RequestError("The limit of strong rates must be a number of cm^3/s, 0 or more.")
    t_kin_k, a, b = paired_rates(first, second)
    ratios = ratio(a, b)
    strengths = {"strong": a > strong_above_cm3s, "weak": a <= strong_above_cm3s}
    groups = {
        (species, strength): members & (first.species == species)[:, None]
        for species in first.transitions.species_names()
        for strength, members in strengths.items()
    }

    def agreement(columns: slice, species: str, strength: str, members: Bools) -> Agreement:
        temperatures, values = t_kin_k[columns], ratios[:, columns][members]
        worst = int(deviation(values).argmax())
        row, column = np.argwhere(members)[worst]
        with np.errstate(over="ignore", under="ignore"):
            rms = 100 * float(np.sqrt(np.mean((values - 1) ** 2)))
        return Agreement(
            float(temperatures[0]) if len(temperatures) == 1 else None,
            species,
            strength,
            len(values),
            rms,
            float(values[worst]),
            str(first.upper[row]),
            str(first.lower[row]),
            float(temperatures[column]),
        )

    spans = [slice(i, i + 1) for i in range(len(t_kin_k))] + [slice(None)] * (len(t_kin_k) > 1)
    return [
        agreement(columns, *group, members[:, columns])
        for columns in spans
        for group, members in groups.items()
        if members[:, columns].any()
    ]
