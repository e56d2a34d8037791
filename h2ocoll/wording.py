"""The words for what a set of rates is: its label, its notes and its methods paragraph."""

from typing import Any

import numpy as np

from h2ocoll.common import citations
from h2ocoll.common.choices import COMA_RANGE_K
from h2ocoll.common.errors import option
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.thermal import Profile

OWN_ESTIMATE = "h2ocoll's own estimate, not published"
THIN_GAS = (
    f"In a thin gas up to {COMA_RANGE_K[1]:g} K, these rates can make lines several times too "
    "bright or too faint."
)
OUTSIDE_EVIDENCE = (
    "Outside evidence supports about a factor of 2 for H2O's total rates at 296 K, and for the "
    "integration as tested on H2O + H2. It does not cover populations in a thin gas."
)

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
    "paper": "The thermal average uses the fitted curves of {method}.",
    "direct": "The thermal average of {method} was integrated numerically, without its fits.",
    "single-energy": (
        "Each rate is one cross section times the mean collision speed, which is the estimate "
        "that {method} improve on."
    ),
    "molrates-lte": "The thermal average of {method} uses the fits of the LTE program of {later}.",
    "molrates-nonlte": (
        "The thermal average of {method} uses the fits of the non-LTE program of {later}."
    ),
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
        parts.append("a model calculation that no measurement tests")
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
    if facts.author == "h2ocoll":
        sentences.append(
            "No measurement tests this model calculation. For H2O, it gives nine in ten published "
            "cross sections of low levels to within a factor of 1.5."
        )
    if facts.is_borrowed:
        sentences.append(
            f"No rates are published for {facts.molecule}, so h2ocoll uses those of H2O."
        )
    if facts.is_effective:
        sentences.append(
            "They are effective rates for excitation models, and mostly far below the published "
            "ones, since they count only the collisions that exchange energy with motion."
        )
    return sentences


def lacks_swaps(facts: Facts) -> bool:
    """Whether a rare isotopologue lacks the collisions that excite it most."""
    return facts.is_borrowed and (facts.excludes_swaps or facts.has_ground_collider)


def short_note(facts: Facts, is_cold: bool, may_advise_preset: bool) -> str:
    """What the rates are and what to do about it, in at most 154 characters; or nothing."""
    if lacks_swaps(facts):
        causes = [option("swaps", "exclude")] if facts.excludes_swaps else []
        if facts.has_ground_collider:
            by_file = facts.has_own_populations
            causes.append(option("collider_populations") if by_file else option("t_rot", "ground"))
        return (
            f"Warning: these rates are {OWN_ESTIMATE}, and make the lines of {facts.molecule} too "
            f"faint. Drop {' and '.join(causes)}."
        )
    if facts.is_borrowed:
        return (
            f"{facts.molecule} gets the rates of H2O, which is {OWN_ESTIMATE}. Say so when you "
            "quote a result."
        )
    if facts.author == "h2ocoll":
        return (
            f"The HDO rates are {OWN_ESTIMATE}, and no measurement tests them. Say so when you "
            "quote a result."
        )
    if facts.is_effective:
        return (
            f"{'The coma preset is' if facts.preset else 'These rates are'} {OWN_ESTIMATE}. Run "
            "your model with the published rates too, and quote both results."
        )
    sentences, thin_gas = [], THIN_GAS
    if facts.is_own_estimate:
        subject = "These rates are" if facts.excludes_swaps else "Direct integration is"
        sentences.append(f"{subject} {OWN_ESTIMATE}.")
        thin_gas = f"In a thin gas up to {COMA_RANGE_K[1]:g} K, lines can be several times off."
    if is_cold:
        sentences.append(thin_gas)
    if is_cold and may_advise_preset:
        sentences.append(f"Compare with {option('preset', 'coma')}.")
    return " ".join(sentences)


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
        return [
            "Both molecules were treated as rigid rotors with dipoles and quadrupoles, on "
            "classical paths at 60 to 533 cm^-1. The rates of the highest levels are the least "
            "reliable, since the model has no levels above them. The collider is thermal at "
            "T_kin; where it is not, the rates misjudge the excitation, most of all in a cold gas."
        ]
    energies = (
        "The cross sections were computed from 133 to 708 cm^-1, and are extrapolated beyond."
    )
    if facts.is_effective:
        return [
            energies,
            "No measurement tests the effective rates. They do not say how fast a level is "
            "emptied, so they give no line widths. In the dark they can be far off for levels "
            "above about 90 cm^-1. Run your model with the published rates too, and quote both.",
        ]
    swaps = "The rates include the collisions in which two molecules exchange their levels (swaps)."
    if facts.excludes_swaps:
        swaps = (
            "Excluding swaps does not mend the rates for a thin gas, since many other collisions "
            "also pass energy from one molecule's rotation to the other's."
        )
    return [energies, OUTSIDE_EVIDENCE, swaps]


def methods(facts: Facts, with_journals: bool = False) -> list[str]:
    """The calculation in physical words. A caption has no bibliography, and needs the journals."""
    method, data, later = (
        citations.WORKS[name].in_text(with_journals)
        for name in (citations.METHOD, citations.CROSS_SECTIONS, citations.LATER_WORK)
    )
    if facts.author == "h2ocoll":
        return [
            "Rate coefficients for HDO + H2O collisions were derived from a model in which both "
            "molecules are quantum rigid rotors on classical paths, coupled by their dipoles and "
            "quadrupoles.",
            f"{_collider(facts)}.",
        ]
    subject, table = "Rate coefficients", f"in {facts.table_name}"
    if facts.author == "published":
        subject, table = "Rate coefficients for H2O + H2O collisions", f"of {data}"
    sentences = [
        f"{subject} were derived from the cross sections {table}{_SOURCES[facts.source]}.",
        _SCHEMES[facts.scheme].format(method=method, later=later),
    ]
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
