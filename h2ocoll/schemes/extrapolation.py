"""How much of a rate rests on energies that were never computed.

The parts of an integral are returned as rates in cm^3/s, so that those of several transitions
can be added before their shares are taken.
"""

from collections.abc import Callable

import numpy as np

from h2ocoll.arrays import Columns, Floats
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.curves import Curves, map_curves, rate_from_integral
from h2ocoll.rates.rate_table import excitation_rates
from h2ocoll.schemes import direct
from h2ocoll.transitions import Transitions

#: A bound that is further than this factor from its rate says nothing, and is left empty.
ABSURD_FACTOR = 1000


def rate_parts(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """The parts of the `direct` rate from ``below``, ``within`` and ``above`` the energies."""

    def integrals(curves: Curves, kt_cm1: Floats) -> Columns:
        return {
            "below": direct.below(curves, kt_cm1),
            "within": direct.within(curves, kt_cm1),
            "above": direct.above(curves, kt_cm1, direct.tail_slope(curves)),
        }

    return _as_rates(integrals, table, source, t_kin_k)


def shares_of(parts: Columns) -> Columns:
    """The `direct` rate and the share of each of its `rate_parts`. A zero rate has NaN shares."""
    total = parts["below"] + parts["within"] + parts["above"]
    with np.errstate(all="ignore"):
        shares = {f"share_{name}": part / total for name, part in parts.items()}
    return {"k_direct_cm3s": total, **shares}


def range_parts(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
    """The least and the most that `direct` gives when each end of s is held or follows its slope.

    A power law that rises at the high end counts here, although `direct` itself holds s in that
    case: otherwise the range would hide that end's doubt.
    """

    def integrals(curves: Curves, kt_cm1: Floats) -> Columns:
        slope, within = direct.high_slope(curves), direct.within(curves, kt_cm1)
        below_held = direct.below(curves, kt_cm1)
        below_sloped = direct.below(curves, kt_cm1, direct.low_slope(curves))
        above_held, above_sloped = (direct.above(curves, kt_cm1, x) for x in (0.0, slope))
        outside = below_held + np.where(slope < 0, above_sloped, above_held)
        low = np.minimum(below_held, below_sloped) + np.minimum(above_held, above_sloped)
        high = np.maximum(below_held, below_sloped) + np.maximum(above_held, above_sloped)
        return {"outside": outside, "within": within, "low": low + within, "high": high + within}

    return _as_rates(integrals, table, source, t_kin_k)


def range_of(parts: Columns, transitions: Transitions, t_kin_k: Floats) -> Columns:
    """The extrapolated share and the extrapolation range, from `range_parts`."""
    with np.errstate(all="ignore"):
        total = parts["outside"] + parts["within"]
        low = np.where(parts["low"] >= total / ABSURD_FACTOR, parts["low"], np.nan)
        high = np.where(parts["high"] / ABSURD_FACTOR <= total, parts["high"], np.nan)
        return {
            "extrapolated_share": parts["outside"] / total,
            "k_down_low_cm3s": low,
            "k_down_high_cm3s": high,
            "k_up_low_cm3s": excitation_rates(transitions, t_kin_k, low),
            "k_up_high_cm3s": excitation_rates(transitions, t_kin_k, high),
        }


def _as_rates(
    integrals: Callable[[Curves, Floats], Columns],
    table: CrossSectionTable,
    source: str,
    t_kin_k: Floats,
) -> Columns:
    results = map_curves(integrals, table, source, t_kin_k)
    return {name: rate_from_integral(table, t_kin_k, part) for name, part in results.items()}
