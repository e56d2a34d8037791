"""How much of a rate rests on energies that were never computed."""

import numpy as np

from h2ocoll.arrays import Columns, Floats
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.curves import Curves, map_curves, rate_from_integral
from h2ocoll.rates.rate_table import excitation_rates
from h2ocoll.schemes import direct

ABSURD_FACTOR = 1000


def integral_shares(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """The `direct` rate, and its shares from below, within and above the computed energies.

    The shares of a rate of zero are NaN.
    """

    def parts(curves: Curves, kt_cm1: Floats) -> Columns:
        return {
            "below": direct.below(curves, kt_cm1),
            "within": direct.within(curves, kt_cm1),
            "above": direct.above(curves, kt_cm1, direct.tail_slope(curves)),
        }

    integrals = map_curves(parts, table, source, t_kin_k)
    total = integrals["below"] + integrals["within"] + integrals["above"]
    with np.errstate(invalid="ignore"):
        shares = {f"share_{name}": part / total for name, part in integrals.items()}
    return {"k_direct_cm3s": rate_from_integral(table, t_kin_k, total), **shares}


def extrapolation_range(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """The range that `direct` spans when each end of s is held or follows its power law.

    It is no statistical error. A power law that rises at the high end counts here, although
    `direct` itself holds s in that case: otherwise the range would hide that end's doubt. A bound
    that is further than `ABSURD_FACTOR` from the rate is NaN.
    """

    def parts(curves: Curves, kt_cm1: Floats) -> Columns:
        slope = direct.high_slope(curves)
        within = direct.within(curves, kt_cm1)
        below = [direct.below(curves, kt_cm1, p) for p in (0.0, direct.low_slope(curves))]
        above = [direct.above(curves, kt_cm1, p) for p in (0.0, slope)]
        outside = below[0] + np.where(slope < 0, above[1], above[0])
        total = outside + within
        low = np.minimum(*below) + within + np.minimum(*above)
        high = np.maximum(*below) + within + np.maximum(*above)
        with np.errstate(invalid="ignore"):
            share = outside / total
        return {
            "share": share,
            "low": np.where(low >= total / ABSURD_FACTOR, low, np.nan),
            "high": np.where(high / ABSURD_FACTOR <= total, high, np.nan),
        }

    results = map_curves(parts, table, source, t_kin_k)
    low, high = (rate_from_integral(table, t_kin_k, results[end]) for end in ("low", "high"))
    return {
        "extrapolated_share": results["share"],
        "k_down_low_cm3s": low,
        "k_down_high_cm3s": high,
        "k_up_low_cm3s": excitation_rates(table.transitions, t_kin_k, low),
        "k_up_high_cm3s": excitation_rates(table.transitions, t_kin_k, high),
    }
