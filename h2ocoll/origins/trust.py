"""Notes on how far the integrals can be trusted, measured on the user's own selection."""

import numpy as np

from h2ocoll.arrays import Bools, Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.ratios import deviation, ratio
from h2ocoll.schemes.extrapolation import rate_parts, shares_of
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

#: The notes are measured at this many of a run's temperatures, which include both its ends.
SAMPLED_TEMPERATURES = 10

# A scheme strays if one rate is far from its direct integral, or if many are a little off.
_FAR_FACTOR, _NEAR_FACTOR, _MANY = 2.0, 1.2, 0.25


def integral_notes(
    origin: Origin, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats
) -> list[str]:
    """Where the scheme strays from the direct integral, and where rates are mostly extrapolated."""
    rows = origin.integrable(rows, source)
    if not len(rows):
        return []
    origin, t_kin_k = origin.sample(t_kin_k, SAMPLED_TEMPERATURES)
    selection = origin.transitions.take(rows)
    shares = shares_of(origin.rates(rate_parts, rows, source, t_kin_k))
    notes = [_extrapolation_note(shares, selection, t_kin_k)]
    if scheme.approximation:
        rates = origin.rates(scheme.without_stops().rate_column, rows, source, t_kin_k)["k_down"]
        ratios = ratio(rates, shares["k_direct_cm3s"])
        is_cold = shares["share_below"].mean(axis=0) > shares["share_above"].mean(axis=0)
        notes.insert(0, _approximation_note(scheme, ratios, is_cold, t_kin_k))
    return [note for note in notes if note]


def _extrapolation_note(shares: Columns, selection: Transitions, t_kin_k: Floats) -> str:
    """It names the worst temperature at each end of the computed energies."""
    outside = 1 - shares["share_within"]
    findings = []
    for side, other in (("below", "above"), ("above", "below")):
        mostly = (outside > 0.5) & (shares[f"share_{side}"] > shares[f"share_{other}"])
        if not mostly.any():
            continue
        worst = np.where(mostly, outside, 0).sum(axis=0).argmax()
        if len(selection) == 1:
            findings.append(f"{outside[0, worst]:.0%} at {t_kin_k[worst]:g} K")
        else:
            findings.append(f"{mostly[:, worst].sum()} at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    found, remedy = " and ".join(findings), f"See {option('extrapolation_range')}."
    if len(selection) == 1:
        return (
            f"Most of the rate of {selection.name(0)} is extrapolated beyond the computed "
            f"energies: {found}. {remedy}"
        )
    return (
        f"Of {len(selection)} rates, {found} are mostly extrapolated beyond the computed "
        f"energies. {remedy}"
    )


def _approximation_note(scheme: Scheme, ratios: Floats, is_cold: Bools, t_kin_k: Floats) -> str:
    """It names the worst of the cold temperatures and the worst of the warm ones."""
    # A rate is NaN where one of the authors' programs would stop, which is an error of its own.
    factors = np.where(np.isnan(ratios), 1, deviation(ratios))
    largest = factors.max(axis=0)
    strays = (largest > _FAR_FACTOR) | ((factors > _NEAR_FACTOR).mean(axis=0) >= _MANY)
    findings = []
    for chosen in (strays & is_cold, strays & ~is_cold):
        if chosen.any():
            worst = np.where(chosen, largest, 0).argmax()
            findings.append(f"{_in_words(ratios[:, worst])} at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    return (
        f"{scheme.approximation} from the exact integral: {', and '.join(findings)}. "
        f"{option('scheme', 'direct')} avoids that."
    )


def _in_words(ratios: Floats) -> str:
    if len(ratios) > 1:
        return f"{np.nanmin(ratios):.2g} to {np.nanmax(ratios):.3g} times its value"
    side = "too high" if ratios[0] > 1 else "too low"
    factor = deviation(ratios)[0]
    if factor < _FAR_FACTOR:
        return f"{abs(ratios[0] - 1):.0%} {side}"
    return f"{factor:.3g} times {side}"
