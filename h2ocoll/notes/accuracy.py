"""How far rates can be trusted, as measured on the transitions that the user selected."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from h2ocoll import wording
from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.choices import COMA_RANGE_K
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.notes.inputs import SAMPLED_TEMPERATURES, direct_scheme
from h2ocoll.origins.origin import Origin
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.rates.rate_table import deviation, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import ABSURD_FACTOR, range_of, range_parts, rate_parts, shares_of
from h2ocoll.transitions import Transitions

# A scheme strays if one rate is far from its direct integral, or if many are a little off.
_FAR_FACTOR, _NEAR_FACTOR, _MANY = 2.0, 1.2, 0.25
# There is a note if a sublevel of the partner's highest level has this share of the lowest one's
# population. The levels above it then hold about a tenth of the molecules.
_TOO_WARM_SHARE = 0.05


class Measured(NamedTuple):
    """By transition and temperature: `shares_of` the exact rates, and the scheme's over them."""

    shares: Columns
    ratios: Floats

    def factors(self) -> Floats:
        """How far each rate is off. One at which the authors' program would stop counts as 1."""
        return np.where(np.isnan(self.ratios), 1, deviation(self.ratios))

    def strays(self) -> Bools:
        """Whether the scheme is too far from the exact integral, at each temperature."""
        factors = self.factors()
        many_are_off = (factors > _NEAR_FACTOR).mean(axis=0) >= _MANY
        return np.asarray((factors.max(axis=0) > _FAR_FACTOR) | many_are_off)


def measure(recipe: Recipe, origin: Origin, rows: Ints, t_kin_k: Floats) -> Measured:
    """Hold a recipe's scheme against the exact integral, on its origin or a sample of that."""
    shares = shares_of(origin.rates(rate_parts, rows, recipe.source, t_kin_k))
    scheme, rates = recipe.integrator, shares["k_direct_cm3s"]
    if scheme.approximation:
        calculation = scheme.without_stops().rate_column
        rates = origin.rates(calculation, rows, recipe.source, t_kin_k)["k_down"]
    return Measured(shares, ratio(rates, shares["k_direct_cm3s"]))


def untested_warning(recipe: Recipe, t_kin_k: Floats) -> str:
    """A warning if rates for a coma are used outside the temperatures of their tests."""
    low, high = COMA_RANGE_K
    if not recipe.facts.is_for_coma or (low <= t_kin_k.min() and t_kin_k.max() <= high):
        return ""
    return (
        f"Warning: the coma preset is untested below {low:g} K and above {high:g} K. Keep your "
        "temperatures within that range."
    )


def accuracy_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> Iterator[str]:
    """The full account, in which a note that does not apply may be empty."""
    facts, origin = recipe.facts, recipe.origin
    yield untested_warning(recipe, t_kin_k)
    if len(rows := origin.integrable(rows, recipe.source)):
        sample, sampled_k = origin.sample(t_kin_k, SAMPLED_TEMPERATURES)
        measured = measure(recipe, sample, rows, sampled_k)
        yield _approximation_note(recipe, measured, sampled_k)
        yield _extrapolation_note(measured.shares, origin.transitions.take(rows), sampled_k)
    if isinstance(origin, SummedPairs) and not origin.t_rot_is("ground"):
        span_cm1, t_rot_k = origin.partner_span_cm1(), origin.partner_t_rot_k(t_kin_k).max()
        if np.exp(-span_cm1 / thermal_energy_cm1(t_rot_k)) > _TOO_WARM_SHARE:
            yield (
                f"The partner's levels reach only {span_cm1:.0f} cm^-1 above its lowest, so at a "
                f"T_rot of {t_rot_k:g} K they may hold too little of its population. They were "
                "scaled up to all."
            )
    if wording.lacks_swaps(facts):
        yield (
            f"Warning: {facts.molecule} is excited by swapping levels with excited H2O. These "
            "rates lack such collisions, so its lines come out too faint."
        )
    if facts.molecule == "H2O" and not facts.is_effective and t_kin_k.min() <= COMA_RANGE_K[1]:
        yield f"{wording.THIN_GAS} Compare with h2ocoll's coma preset."
        yield _swap_note(recipe, rows, t_kin_k)


def _swap_note(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> str:
    if recipe.facts.excludes_swaps or recipe.origin.t_rot_is("tied"):
        return ""
    origin, ends_k = recipe.origin.sample(t_kin_k, 2)
    if not (columns := origin.swap_share(rows, recipe.source, ends_k)):
        return ""
    shares = columns["swap_share"][:, 0]
    if not (count := (shares > 0.5).sum()):
        return ""
    found = f"{shares[0]:.0%} of the rate" if len(rows) == 1 else f"most of {count} rate(s)"
    return f"Swaps of two levels, which change no population, are {found} at {ends_k[0]:g} K."


def range_note(recipe: Recipe, t_kin_k: Floats) -> str:
    """What the extrapolation range is not, and where it is left empty."""
    note = "The range covers extrapolation alone, in scheme direct, and is not a statistical error."
    if wording.OUTSIDE_EVIDENCE in wording.limits(recipe.facts):
        note += f" {wording.OUTSIDE_EVIDENCE}"
    origin, t_kin_k = recipe.origin.sample(t_kin_k, SAMPLED_TEMPERATURES)
    parts = origin.rates(range_parts, recipe.rows, recipe.source, t_kin_k)
    band = range_of(parts, recipe.selection, t_kin_k)
    empty = np.isnan(band["k_down_low_cm3s"] + band["k_down_high_cm3s"]).any(axis=1)
    if empty.any():
        note += (
            f" A steep end would put a bound of {empty.sum()} transition(s), such as "
            f"{recipe.selection.name(int(empty.argmax()))}, over {ABSURD_FACTOR} times from "
            "the rate, so it is left empty."
        )
    return note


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
            count = f"{(outside[:, worst] > 0.5).sum()} of {len(selection)}"
            findings.append(f"{count} transitions at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    found, remedy = " and ".join(dict.fromkeys(findings)), "`h2ocoll diagnose` shows how much."
    if len(selection) == 1:
        return (
            f"Most of the rate of {selection.name(0)} is extrapolated beyond the computed "
            f"energies: {found}. {remedy}"
        )
    return f"Most of the rate is extrapolated beyond the computed energies for {found}. {remedy}"


def _approximation_note(recipe: Recipe, measured: Measured, t_kin_k: Floats) -> str:
    """It names the worst of the cold temperatures and the worst of the warm ones."""
    strays, largest, shares = measured.strays(), measured.factors().max(axis=0), measured.shares
    is_cold = shares["share_below"].mean(axis=0) > shares["share_above"].mean(axis=0)
    findings = []
    for chosen in (strays & is_cold, strays & ~is_cold):
        if chosen.any():
            worst = np.where(chosen, largest, 0).argmax()
            findings.append(f"{_in_words(measured.ratios[:, worst])} at {t_kin_k[worst]:g} K")
    if not findings:
        return ""
    return (
        f"{recipe.integrator.approximation} from the exact integral: {', and '.join(findings)}. "
        f"{direct_scheme(recipe)} avoids that."
    )


def _in_words(ratios: Floats) -> str:
    if len(ratios) > 1:
        return f"{np.nanmin(ratios):.2g} to {np.nanmax(ratios):.3g} times its value"
    side = "too high" if ratios[0] > 1 else "too low"
    factor = deviation(ratios)[0]
    if factor < _FAR_FACTOR:
        return f"{abs(ratios[0] - 1):.0%} {side}"
    return f"{factor:.3g} times {side}"
