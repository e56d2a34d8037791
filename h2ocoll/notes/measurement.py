"""The one measurement of a selection's accuracy, which all notes on it put into words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from h2ocoll import wording
from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.rate_table import RateTable, deviation, excitation_rates, ratio
from h2ocoll.recipe import Recipe
from h2ocoll.schemes.direct import range_parts, rate_parts, shares_of
from h2ocoll.transitions import Transitions
from h2ocoll.water.molecules import Line

#: A scheme strays if one rate is far from its direct integral, or if many are a little off.
FAR_FACTOR, _NEAR_FACTOR, _MANY = 2.0, 1.2, 0.25
# The default grid is measured whole. A longer run is sampled, with both its ends.
_MEASURED_WHOLE, _SAMPLE = 46, 20


@dataclass(frozen=True, eq=False)
class Measured:
    """Some rates at their run's own temperatures. Arrays are by transition and temperature."""

    transitions: Transitions
    t_kin_k: Floats
    #: Whether the run has further temperatures between these.
    is_sampled: bool
    #: By temperature: whether more is extrapolated below the computed energies than above them.
    is_cold: Bools
    extrapolated_share: Floats
    #: Each rate over its direct integral.
    ratios: Floats
    is_out_of_range: Bools
    #: For lines under a scheme that can stray: the same for each line's k_out, the sum of all rates
    #: out of its upper level. Its arrays are by line, and its `transitions` are the sums' terms.
    k_out: Measured | None = None
    #: With `k_out`: the line of each row, in both.
    lines: Sequence[Line] = ()

    def factors(self) -> Floats:
        """How far each rate is off. One at which the authors' program would stop counts as 1."""
        return np.where(np.isnan(self.ratios), 1, deviation(self.ratios))

    def is_extrapolated(self) -> Bools:
        """At each temperature, whether most of a typical rate is."""
        return np.asarray((self.extrapolated_share > 0.5).mean(axis=0) > 0.5)

    def strays_out_of_range(self) -> Bools:
        """At each temperature, whether direct integration is known to be the better choice."""
        is_wrong = (self.factors() > _NEAR_FACTOR) & self.is_out_of_range
        return np.asarray(self.strays() & is_wrong.any(axis=0))

    def any_strays_out_of_range(self) -> Bools:
        """The same for these rates or for k_out."""
        return self.strays_out_of_range() | (self.k_out or self).strays_out_of_range()

    def strays_within_range(self) -> Bools:
        """At each temperature, whether the two differ and neither is known to be the better."""
        return self.strays() & ~self.any_strays_out_of_range()

    def any_strays_within_range(self) -> Bools:
        """The same for these rates or for k_out."""
        return (self.strays() | (self.k_out or self).strays()) & ~self.any_strays_out_of_range()

    def any_is_far_within_range(self) -> Bools:
        """Where that is by more than the factor of 2 that users quote anyway."""
        factors = np.maximum(self.factors(), (self.k_out or self).factors())
        return np.asarray((factors.max(axis=0) > FAR_FACTOR) & ~self.any_strays_out_of_range())

    def strays(self) -> Bools:
        """At each temperature, whether one of these is far off, or many are a little off."""
        factors = self.factors()
        many_are_off = (factors > _NEAR_FACTOR).mean(axis=0) >= _MANY
        return np.asarray((factors.max(axis=0) > FAR_FACTOR) | many_are_off)


def measure(recipe: Recipe, rows: Ints, t_kin_k: Floats, lines: Sequence[Line] = ()) -> Measured:
    """Hold a recipe's scheme against the direct integral, and find how much is extrapolated.

    If the rates are those of lines, `lines` has the line of each row.
    """
    is_sampled = len(np.unique(t_kin_k)) > _MEASURED_WHOLE
    origin, t_kin_k = recipe.origin.sample(t_kin_k, _SAMPLE if is_sampled else _MEASURED_WHOLE)
    measured = _measured(recipe, origin, rows, t_kin_k, is_sampled)
    if not lines or not recipe.integrator.approximation:
        return measured
    levels, upper_levels = origin.transitions, [line.upper.label for line in lines]
    terms = np.flatnonzero(np.isin([levels.upper, levels.lower], upper_levels).any(axis=0))
    k_out = _measured(recipe, origin, terms, t_kin_k, is_sampled, out_of=upper_levels)
    return replace(measured, k_out=k_out, lines=lines)


def _measured(
    recipe: Recipe,
    origin: Origin,
    rows: Ints,
    t_kin_k: Floats,
    is_sampled: bool,
    out_of: Sequence[str] = (),
) -> Measured:
    """These rates, or else their sum out of each of the levels `out_of`."""
    scheme, source, transitions = recipe.integrator, recipe.source, origin.transitions.take(rows)
    # Direct integration lies within its own range, which would only cost time.
    parts = origin.rates(range_parts if scheme.approximation else rate_parts, rows, source, t_kin_k)
    if scheme.approximation:
        parts |= origin.rates(scheme.without_stops().rate_column, rows, source, t_kin_k)
    if out_of:
        parts = {name: _rates_out(transitions, t_kin_k, k, out_of) for name, k in parts.items()}
    shares = shares_of(parts)
    rates = parts.get("k_down", shares["k_direct_cm3s"])
    return Measured(
        transitions=transitions,
        t_kin_k=t_kin_k,
        is_sampled=is_sampled,
        is_cold=np.nansum(shares["share_below"] - shares["share_above"], axis=0) > 0,
        extrapolated_share=(1 - shares["share_within"]) * recipe.facts.is_extrapolated,
        ratios=ratio(rates, shares["k_direct_cm3s"]),
        is_out_of_range=(rates < parts.get("low", 0)) | (rates > parts.get("high", np.inf)),
    )


def _rates_out(
    transitions: Transitions, t_kin_k: Floats, k_down: Floats, levels: Sequence[str]
) -> Floats:
    table = RateTable(transitions, t_kin_k, k_down, excitation_rates(transitions, t_kin_k, k_down))
    return np.array([table.rate_out(level) for level in levels])


def where(found: Sequence[Measured], applies: Callable[[Measured], Bools]) -> str:
    """The temperatures at which a finding applies to any of these, such as ``5 to 30 K``.

    Cold and warm ones never form one span, since the finding need not hold between them.
    """
    chosen = {t for each in found for t in each.t_kin_k[applies(each)]}
    is_cold = {t: cold for x in found for t, cold in zip(x.t_kin_k, x.is_cold, strict=True)}
    is_sampled, spans = any(each.is_sampled for each in found), []
    for (is_chosen, _), group in groupby(sorted(is_cold), lambda t: (t in chosen, is_cold[t])):
        if not is_chosen:
            continue
        own = list(group)
        if is_sampled:
            spans.append(_sampled_span(own[0], own[-1], (min(is_cold), max(is_cold))))
        else:
            spans += [f"{own[0]:g} to {own[-1]:g} K"] if len(own) > 2 else [f"{t:g} K" for t in own]
    return wording.listed(spans)


def _sampled_span(low_k: float, high_k: float, run_ends_k: tuple[float, float]) -> str:
    """The finding may reach a little beyond a sample, unless the run ends there."""
    if low_k == high_k:
        return f"{_about(low_k)} K"
    low, high = (f"{t:g}" if t in run_ends_k else _about(t) for t in (low_k, high_k))
    return f"{low} to {high} K"


def _about(t_k: float) -> str:
    return f"about {np.format_float_positional(t_k, precision=3, fractional=False, trim='-')}"
