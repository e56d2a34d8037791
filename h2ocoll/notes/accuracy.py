"""How far the selected rates can be trusted: a short and a long wording of one measurement."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from h2ocoll import wording
from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.common.choices import COMA_RANGE_K, DARK_GAS_LIMIT_K
from h2ocoll.common.errors import option
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.notes.directions import SAMPLED_TEMPERATURES, direct_scheme
from h2ocoll.notes.measurement import FAR_FACTOR, Measured, where
from h2ocoll.origins.pairs import SummedPairs
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import ABSURD_FACTOR, range_of, range_parts

_Found = Sequence[tuple[Recipe, Measured]]

# There is a note if a sublevel of the partner's highest level has this share of the lowest one's
# population. The levels above it then hold about a tenth of the molecules.
_TOO_WARM_SHARE = 0.05
_IN_K_OUT = " of k_out (which gives n_crit)"


def untested_warning(recipe: Recipe, t_kin_k: Floats) -> str:
    """A warning if rates for a coma are used outside the temperatures of their tests."""
    low, high = COMA_RANGE_K
    if not recipe.facts.is_for_coma or (low <= t_kin_k.min() and t_kin_k.max() <= high):
        return ""
    return f"Warning: the coma preset is meant for {low:g} to {high:g} K, and untested beyond."


def short_findings(found: _Found, has_range: bool) -> list[str]:
    """The terminal's sentences on these measurements, with the most pressing first."""
    may_advise = not any(recipe.was_given("scheme") for recipe, _ in found)
    direct = option("scheme", "direct") if may_advise else "scheme direct"
    pressing, lesser = [], []
    subjects = {x.integrator.approximation: x.integrator.approximation_again for x, _ in found}
    for strays, again in subjects.items():
        own = [x for recipe, x in found if recipe.integrator.approximation == strays]
        if temperatures := where(own, Measured.any_strays_out_of_range):
            size, place = _worst_stray(found, Measured.any_strays_out_of_range)
            pressing.append(f"{strays} at {temperatures}{size}{place}; {direct} avoids it.")
        if temperatures := where(own, Measured.any_is_far_within_range):
            size, _ = _worst_stray(found, Measured.any_is_far_within_range)
            subject = again if again and pressing and own[0].lines else strays
            lesser.append(f"{subject} at {temperatures}, but within the extrapolation range{size}.")
    # With a range, a column says how much is extrapolated.
    extrapolated = "" if has_range else where_extrapolated([each for _, each in found])
    if any(each.lines for _, each in found):
        return [*pressing, *lesser, extrapolated]
    return [*pressing, extrapolated, *lesser]


def _worst_stray(found: _Found, applies: Callable[[Measured], Bools]) -> tuple[str, str]:
    """Words on a finding's largest factor in k_down or k_out, and on its line; only for lines."""
    recipe, first = found[0]
    if not first.lines:
        return "", ""
    strays = []
    for _, each in found:
        for quantity, measured in (("k_down", each), ("k_out", each.k_out or each)):
            factors = measured.factors().max(axis=1, initial=1, where=applies(each))
            strays.append((float(factors.max()), quantity, each.lines[factors.argmax()]))
    factor, quantity, line = max(strays, key=lambda stray: stray[0])
    name = recipe.origin.require_molecule("The radiative lines").frequency_name(line)
    size = f"{'about ' if first.is_sampled else ''}{wording.two_digits(factor)}"
    return f", by a factor of up to {size}", f", as in {quantity} of {name}"


def long_findings(recipe: Recipe, measured: Measured) -> Iterator[str]:
    """The same findings with their sizes, for files and for Python."""
    beyond = f"That reaches beyond the extrapolation range. {direct_scheme(recipe)} avoids it."
    within = (
        "Both lie within the extrapolation range wherever they differ by over 20%, so neither is "
        "known to be nearer the truth."
    )
    findings = [
        (measured, "", measured.strays_out_of_range(), beyond),
        (measured, "", measured.strays_within_range(), within),
    ]
    if k_out := measured.k_out:
        in_k_out_alone = measured.any_strays_within_range() & ~measured.strays_within_range()
        findings += [
            (k_out, _IN_K_OUT, k_out.strays_out_of_range(), beyond),
            (k_out, _IN_K_OUT, in_k_out_alone, within),
        ]
    for rates, quantity, chosen, verdict in findings:
        if chosen.any():
            strays = f"{recipe.integrator.approximation} from the direct integral{quantity}"
            yield f"{_how_far(strays, rates, chosen)} {verdict}"
    if worst := _worst_extrapolation(measured):
        typical = where_extrapolated([measured]) if len(measured.t_kin_k) > 1 else ""
        yield f"{typical} {worst} `h2ocoll diagnose` shows more.".lstrip()


def further_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> Iterator[str]:
    """The rest of the full account, in which a note that does not apply may be empty."""
    facts, origin = recipe.facts, recipe.origin
    if isinstance(origin, SummedPairs) and not origin.t_rot_is("ground"):
        span_cm1, t_rot_k = origin.partner_span_cm1(), origin.partner_t_rot_k(t_kin_k).max()
        if np.exp(-span_cm1 / thermal_energy_cm1(t_rot_k)) > _TOO_WARM_SHARE:
            yield (
                f"The partner's levels reach only {span_cm1:.0f} cm^-1 above its lowest, so at a "
                f"T_rot of {t_rot_k:g} K they may hold too little of its population. They were "
                "scaled up to all."
            )
    if facts.lacks_swaps:
        yield (
            f"Warning: in a coma, {facts.molecule} is excited by swapping levels with excited H2O. "
            "These rates lack such collisions, so its lines come out too faint there."
        )
    if t_kin_k.min() <= DARK_GAS_LIMIT_K and (warning := wording.dark_gas_warning(facts)):
        if facts.molecule == "H2O":
            yield f"{warning} Compare with h2ocoll's coma preset."
            yield _swap_note(recipe, rows, t_kin_k)
        else:
            yield f"{warning} The coma preset does not mend that for {facts.molecule}."
    if warning := wording.isotope_ratio_warning(facts):
        yield (
            f"{warning} Those figures are for the three lowest lines at 50 K. The errors do not "
            "cancel, since this preset keeps all collisions and that of H2O does not."
        )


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
    if recipe.facts.has_outside_evidence:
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


def where_extrapolated(found: Sequence[Measured]) -> str:
    """Where most of a typical rate is extrapolated; empty if that is nowhere."""
    if not (temperatures := where(found, Measured.is_extrapolated)):
        return ""
    subject = "this rate" if all(len(x.transitions) == 1 for x in found) else "a typical rate"
    return f"Most of {subject} is extrapolated at {temperatures}."


def _worst_columns(measured: Measured, chosen: Bools, badness: Floats) -> list[int]:
    """Of the chosen temperatures, the worst of the cold ones and the worst of the warm ones."""
    ends = chosen & measured.is_cold, chosen & ~measured.is_cold
    return [int(np.where(end, badness, 0).argmax()) for end in ends if end.any()]


def _worst_extrapolation(measured: Measured) -> str:
    selection, findings = measured.transitions, []
    shares = np.where(measured.extrapolated_share > 0.5, measured.extrapolated_share, 0)
    for column in _worst_columns(measured, shares.max(axis=0) > 0, shares.sum(axis=0)):
        amount = f"{np.count_nonzero(shares[:, column])} of {len(selection)} transitions"
        if len(selection) == 1:
            amount = f"{shares[0, column]:.0%}"
        findings.append(f"{amount} at {measured.t_kin_k[column]:g} K")
    if not findings:
        return ""
    found, beyond = " and ".join(findings), "is extrapolated beyond the computed energies"
    if len(selection) == 1:
        return f"Over half of {selection.name(0)} {beyond}: {found}."
    return f"Over half of the rate {beyond} for {found}."


def _how_far(strays: str, measured: Measured, chosen: Bools) -> str:
    findings = []
    for column in _worst_columns(measured, chosen, measured.factors().max(axis=0)):
        ratios = measured.ratios[:, column]
        if len(ratios) > 1:
            size = f"{np.nanmin(ratios):.2g} to {np.nanmax(ratios):.3g} times its value"
        elif measured.factors()[0, column] < FAR_FACTOR:
            size = f"{abs(ratios[0] - 1):.0%} {'above' if ratios[0] > 1 else 'below'} it"
        else:
            size = f"{ratios[0]:.3g} times its value"
        findings.append(f"{size} at {measured.t_kin_k[column]:g} K")
    if chosen.sum() > len(findings):
        strays += f" at {where([measured], lambda _: chosen)}"
    return f"{strays}: {', and '.join(findings)}."
