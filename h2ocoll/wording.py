"""The words for what a set of rates is: its label, its notes and its methods paragraph."""

from typing import Any

import numpy as np

from h2ocoll.common import citations
from h2ocoll.common.errors import option
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.thermal import Profile

OWN_ESTIMATE = "h2ocoll's own estimate, not published"
OUTSIDE_EVIDENCE = (
    "Outside evidence supports about a factor of 2 for H2O's total rates at 296 K, and for the "
    "integration as tested on H2O + H2. It does not cover populations in a thin gas. For a rate, "
    "quote that factor, or its extrapolation range where that is wider."
)

_UNTESTED = "No measurement tests single rates."
_COLLIDERS = {
    "tied": "have a rotational temperature that rises with the collision energy, from 151 to 800 K",
    "kinetic": "have the kinetic temperature as their rotational temperature",
    "ground": "are in the lowest level of their species",
}
_SOURCES = {
    "average": "",
    "quenching": " for downward transitions, with upward rates from detailed balance",
    "excitation": " for excitation, with downward rates from detailed balance",
}
_SCHEMES = {
    "paper": "The thermal average uses the fitted curves of that method.",
    "direct": "The thermal average was integrated numerically, without the fits of that method.",
    "single-energy": (
        "Each rate is one cross section times the mean collision speed, which is the estimate "
        "that {method} improve on."
    ),
    "molrates-lte": "The thermal average uses the fits of the LTE program of {later}.",
    "molrates-nonlte": "The thermal average uses the fits of the non-LTE program of {later}.",
}


def options(facts: Facts) -> str:
    """The options in one line."""
    text = f"scheme {facts.scheme}, source {facts.source}, {table_options(facts)}"
    return text if facts.molecule in ("", "H2O") else f"{facts.molecule}, {text}"


def table_options(facts: Facts) -> str:
    """Those of the options that decide the cross sections."""
    parts = []
    if facts.author == "user":
        parts.append(f"{facts.table_name}, reduced mass {facts.reduced_mass_u:.10g} u")
    if facts.has_own_populations:
        parts.append("own collider populations")
    if facts.t_rot is not None:
        parts.append(f"T_rot {_t_rot(facts.t_rot)}")
    if facts.opr is not None:
        parts.append(f"ortho/para {facts.opr:.12g}")
    if facts.excludes_swaps:
        parts.append("swaps excluded")
    return ", ".join(parts)


def _t_rot(t_rot: Any) -> str:
    values_k = t_rot.t_rot_k if isinstance(t_rot, Profile) else t_rot
    if isinstance(values_k, np.ndarray):
        return f"given for each T_kin ({values_k.min():.6g} to {values_k.max():.6g} K)"
    return t_rot if isinstance(t_rot, str) else f"{t_rot:.12g} K"


def label(facts: Facts) -> str:
    """What a title or a column says of our own estimates. It is empty for other rates."""
    parts = []
    if facts.author == "h2ocoll":
        parts.append("a model calculation; no measurement tests single rates")
    if facts.is_borrowed:
        parts.append("H2O's rates")
    if facts.is_effective:
        parts.append("effective rates for excitation models")
    return "; ".join([*parts, OWN_ESTIMATE]) if facts.is_own_estimate else ""


def labelled(text: str, facts: Facts) -> str:
    """A title with the label at its end, unless it has that or needs none."""
    return text if label(facts) in text else f"{text} ({label(facts)})"


def own_choices(facts: Facts) -> list[str]:
    """The choices that are h2ocoll's and no paper's, each in a few words."""
    if facts.author == "h2ocoll":
        return ["the calculation of the cross sections"]
    choices = {
        "the direct integration": facts.scheme == "direct",
        "the exclusion of swaps": facts.excludes_swaps,
        "the use of excitation by ground-state colliders alone": facts.is_effective,
        f"the use of H2O's rates for {facts.molecule}": facts.is_borrowed,
    }
    return [words for words, applies in choices.items() if applies]


def nature(facts: Facts) -> list[str]:
    """What the rates are, where a reader could take them for the authors'."""
    sentences = []
    if facts.is_own_set:
        sentences.append(f"These rates are {OWN_ESTIMATE}.")
    elif choices := own_choices(facts):
        verb = "are" if len(choices) > 1 else "is"
        sentences.append(f"{' and '.join(choices).capitalize()} {verb} {OWN_ESTIMATE}.")
    if facts.preset:
        is_changed = facts.overridden_parts or facts.lacks_swaps
        changed = ", with some options changed" if is_changed else ""
        sentences.append(f"The rates come from h2ocoll's {facts.preset} preset{changed}.")
    if facts.author == "h2ocoll":
        sentences.append(
            f"{_UNTESTED} For H2O, the model gives nine in ten published cross sections of low "
            "levels to within a factor of 1.5."
        )
    if facts.is_borrowed:
        sentences.append(f"h2ocoll has no rates for {facts.molecule}, and uses those of H2O.")
    if _is_rare_preset(facts):
        sentences.append(
            f"For {facts.molecule} the preset keeps all collisions, so these are not the effective "
            "rates of H2O."
        )
    if facts.is_effective:
        sentences.append(
            "They are effective rates for excitation models, and mostly far below the published "
            "ones, since they count only the collisions that exchange energy with motion."
        )
    return sentences


def _is_rare_preset(facts: Facts) -> bool:
    """Whether a user could take the preset of a rare isotopologue for that of H2O."""
    return bool(facts.preset) and facts.is_borrowed and not facts.lacks_swaps


def dark_gas_warning(facts: Facts) -> str:
    """For the rates of water that over-excite such a gas. docs/accuracy.md has the figures."""
    if facts.author == "user" or facts.is_effective:
        return ""
    size = {"H2O": "over 100", "HDO": "60"}.get(facts.molecule, "100")
    if facts.source == "excitation":
        size = "many"  # The colder the collider, the nearer these are to the effective rates.
    return f"In a dark, thin gas, as in RADEX, these rates can make lines {size} times too bright."


def short_notes(facts: Facts, is_cold: bool, may_advise_preset: bool) -> tuple[str, str]:
    """The terminal's first note on what the rates are, and a sentence that has no room in it."""
    warning = dark_gas_warning(facts) if is_cold else ""
    if facts.lacks_swaps:
        causes = [option("swaps", "exclude")] if facts.excludes_swaps else []
        if facts.has_ground_collider:
            by_file = facts.has_own_populations
            causes.append(option("collider_populations") if by_file else option("t_rot", "ground"))
        fault = f"these rates are {OWN_ESTIMATE}, and in a coma make {facts.molecule} too faint"
        return f"Warning: {fault}. Drop {' and '.join(causes)}.", warning
    if facts.is_effective:
        subject = "These rates are"
        if facts.preset and not facts.overridden_parts:
            subject = "The coma preset is"
        advice = "Run your model with the published rates too, and quote both results."
        return f"{subject} {OWN_ESTIMATE}. {advice}", ""
    if facts.author == "h2ocoll":
        return f"The HDO rates are {OWN_ESTIMATE}. {warning}".rstrip(), _UNTESTED
    if facts.is_borrowed:
        first = f"{facts.molecule} gets H2O's rates, as {OWN_ESTIMATE}. {warning}".rstrip()
        rest = f"The preset of {facts.molecule} is not the effective rates of H2O."
        return first, rest if _is_rare_preset(facts) else ""
    if warning and may_advise_preset:
        warning += f" Compare with {option('preset', 'coma')}."
    subject = "These rates are" if facts.excludes_swaps else "Direct integration is"
    return warning, f"{subject} {OWN_ESTIMATE}." if facts.is_own_estimate else ""


def density_caveat(facts: Facts) -> str:
    """What a table of critical densities must add; empty for most rates."""
    if not facts.is_effective:
        return ""
    return (
        "With effective rates, a critical density marks where collisions begin to excite a line. "
        "The line is still far from thermal there."
    )


def limits(facts: Facts) -> list[str]:
    """What a file must say to a reader who never saw the run."""
    if facts.author == "user":
        return []
    if facts.author == "h2ocoll":
        own = (
            "The rates of the highest levels are the least reliable, since the model has no levels "
            "above them."
        )
    elif facts.is_effective:
        own = (
            "No measurement tests the effective rates. They do not say how fast a level is "
            "emptied, so they give no line widths. In the dark they can be far off for levels "
            "above about 90 cm^-1. Run your model with the published rates too, and quote both."
        )
    elif facts.excludes_swaps:
        own = (
            f"{OUTSIDE_EVIDENCE} Excluding swaps does not mend the rates for a thin gas, since "
            "many other collisions also pass energy from one molecule's rotation to the other's."
        )
    else:
        own = f"{OUTSIDE_EVIDENCE} The rates include swaps, in which two molecules exchange levels."
    return [" ".join(methods(facts, with_journals=True)), own]


def methods(facts: Facts, with_journals: bool = False) -> list[str]:
    """The calculation in physical words. A caption has no bibliography, and needs the journals."""
    method, data, later = (
        citations.WORKS[name].in_text(with_journals)
        for name in (citations.METHOD, citations.CROSS_SECTIONS, citations.LATER_WORK)
    )
    if facts.author == "h2ocoll":
        return [
            "Rate coefficients for HDO + H2O collisions were computed with h2ocoll, from a model "
            "in which both molecules are quantum rigid rotors on classical paths, coupled by their "
            "dipoles and quadrupoles.",
            "Its cross sections are extrapolated beyond collision energies of 60 to 533 cm^-1.",
            f"{_collider(facts)}.",
        ]
    subject, table = "Rate coefficients", f"in {facts.table_name}"
    energies = "the energies of that table"
    if facts.author == "published":
        subject, table = "Rate coefficients for H2O + H2O collisions", f"of {data}"
        energies = "collision energies of 133 to 708 cm^-1"
    by_method = "" if facts.scheme == "single-energy" else f" by the method of {method},"
    sentences = [
        f"{subject} were computed with h2ocoll{by_method} from the cross sections "
        f"{table}{_SOURCES[facts.source]}.",
        _SCHEMES[facts.scheme].format(method=method, later=later),
    ]
    if facts.is_extrapolated:
        sentences.append(f"The cross sections are extrapolated beyond {energies}.")
    if facts.has_own_populations or facts.t_rot is not None:
        sentences.append(f"{_collider(facts)}.")
    if citations.LATER_WORK in facts.papers and "{later}" not in _SCHEMES[facts.scheme]:
        sentences.append(f"The cross sections for each of their levels are described by {later}.")
    if facts.excludes_swaps:
        sentences.append("Swaps, in which two molecules exchange their levels, were left out.")
    return sentences


def _collider(facts: Facts) -> str:
    if facts.has_own_populations:
        state = "have level populations that we supplied"
    elif isinstance(facts.t_rot, str):
        state = _COLLIDERS[facts.t_rot]
    else:
        # A run with several T_rot has them in a tuple.
        each = facts.t_rot if isinstance(facts.t_rot, tuple) else (facts.t_rot,)
        state = f"have a rotational temperature of their own ({' or '.join(map(_t_rot, each))})"
    ratio = "" if facts.opr is None else f", with an ortho/para ratio of {facts.opr:g}"
    return f"The colliding molecules {state}{ratio}"
