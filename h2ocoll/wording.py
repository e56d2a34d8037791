"""The words for what a set of rates is: its label, its notes and its methods paragraph."""

from typing import Any

import numpy as np

from h2ocoll.archive.resolved import ENERGIES_CM1
from h2ocoll.common import citations
from h2ocoll.common.errors import option
from h2ocoll.origins import hdo
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.thermal import Profile
from h2ocoll.schemes import SCHEMES

OWN_ESTIMATE = "h2ocoll's own estimate, not published"
OUTSIDE_EVIDENCE = (
    "Outside evidence supports about a factor of 2 for H2O's total rates at 296 K, and for the "
    "integration as tested on H2O + H2. It does not cover populations in a thin gas. For a rate, "
    "quote that factor, or its extrapolation range where that is wider."
)

_ENDS_CM1 = ENERGIES_CM1[[0, -1]]
_COLLIDERS = {
    "tied": (
        "have a rotational temperature that rises with the collision energy from 151 to 800 K, "
        "as inferred from the results of {method}"
    ),
    "kinetic": "have a rotational temperature equal to the kinetic temperature",
    "ground": "be in the lowest rotational level of its nuclear-spin species",
}
_SOURCES = {
    "average": "",
    "quenching": (
        "Only the cross sections for de-excitation were used, and the upward rates follow from "
        "detailed balance."
    ),
    "excitation": (
        "Only the cross sections for excitation were used, and the downward rates follow from "
        "detailed balance."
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
    """What a title or a column says of our own estimates. It is empty for other rates.

    These words and those of `options` enter the checksum of a LaTeX label, so they cannot change.
    """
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


def name(facts: Facts) -> str:
    """What a sentence calls a molecule's default rates or its preset; empty for other rates."""
    if facts.named_set == "default":
        if facts.author == "h2ocoll":
            return f"the {facts.molecule} rates"
        return "the published rates" + (
            f" applied to {facts.molecule}" if facts.is_borrowed else ""
        )
    if facts.named_set:
        return f"the {facts.named_set} preset" + (
            f" of {facts.molecule}" if facts.is_borrowed else ""
        )
    return ""


def title(facts: Facts) -> str:
    """What every heading calls the rates: their name, or else their options; with our label."""
    if not (text := name(facts)):
        return labelled(options(facts), facts)
    if facts.is_borrowed and facts.named_set != "default":
        # The user may have chosen the scheme, and never heard of the preset.
        text += f", which is scheme {facts.scheme}"
    return labelled(text[0].upper() + text[1:], facts)


def own_choices(facts: Facts) -> list[str]:
    """The choices that are h2ocoll's and no paper's, each in a few words."""
    if facts.author == "h2ocoll":
        return ["its own calculation of the cross sections"]
    choices = {
        "the direct numerical integration": facts.scheme == "direct",
        "the omission of collisions that only exchange two levels": facts.excludes_swaps,
        "the use of excitation by ground-state partners alone": facts.is_effective,
        f"the use of H2O's rates for {facts.molecule}": facts.is_borrowed,
    }
    return [words for words, applies in choices.items() if applies]


def nature(facts: Facts, with_journals: bool = True) -> list[str]:
    """What the rates are, where a reader could take them for the authors'."""
    works, sentences = _works(with_journals), []
    if facts.is_own_estimate:
        choices = listed(own_choices(facts))
        sentences.append(f"These rates are {OWN_ESTIMATE} results, since they rest on {choices}.")
    if facts.preset:
        is_changed = facts.overridden_parts or facts.lacks_swaps
        changed = ", with some of them changed" if is_changed else ""
        sentences.append(
            "The settings are those that h2ocoll offers for a comet's thin gas (its "
            f"{facts.preset} preset){changed}."
        )
    if facts.author == "h2ocoll":
        sentences.append(
            "No measurement tests the individual rates. For the low levels of H2O + H2O, the same "
            f"model reproduces nine in ten cross sections of {works['data']} to within a factor of "
            "1.5."
        )
    if facts.is_effective:
        sentences.append(
            "The results are effective rates for excitation models: they count only the collisions "
            "that exchange energy between rotation and translation. They are therefore mostly far "
            f"below the rates that the method of {works['method']} gives in its original form, "
            "which counts all collisions."
        )
    if facts.is_rare_preset:
        sentences.append(
            f"For {facts.molecule} these rates count all collisions, unlike those of the same "
            "preset for H2O, which count only the ones that exchange energy between rotation and "
            "translation."
        )
    return sentences


def listed(items: list[str]) -> str:
    """Such as ``a, b and c``."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _works(with_journals: bool) -> dict[str, str]:
    """How a sentence cites each paper. A text without a bibliography needs the journals."""
    names = {
        "method": citations.METHOD,
        "data": citations.CROSS_SECTIONS,
        "later": citations.LATER_WORK,
    }
    return {key: citations.WORKS[name].in_text(with_journals) for key, name in names.items()}


def isotope_ratio_warning(facts: Facts) -> str:
    """For the preset of a rare isotopologue, whose errors do not cancel against those of H2O's."""
    if not facts.is_rare_preset:
        return ""
    return "Beside H2O's preset, isotope ratios in a dark gas can be 5 to 80 times too high."


def dark_gas_warning(facts: Facts) -> str:
    """For the rates of water that over-excite such a gas. docs/accuracy.md has the figures."""
    if facts.author == "user" or facts.is_effective:
        return ""
    size = "over 60" if facts.molecule == "HDO" else "over 100"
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
        if facts.named_set:
            subject = f"The {facts.named_set} preset is"
        advice = "Run your model with the published rates too, and quote both results."
        return f"{subject} {OWN_ESTIMATE}. {advice}", ""
    if facts.author == "h2ocoll":
        return f"The HDO rates are untested: {OWN_ESTIMATE}. {warning}".rstrip(), ""
    if facts.is_borrowed:
        first = f"{facts.molecule} gets H2O's rates: {OWN_ESTIMATE}. {warning}".rstrip()
        return first, isotope_ratio_warning(facts)
    if warning and may_advise_preset:
        warning += f" Compare with {option('preset', 'coma')}."
    subject = "These rates are" if facts.excludes_swaps else "Direct integration is"
    return warning, f"{subject} {OWN_ESTIMATE}." if facts.is_own_estimate else ""


def what_to_quote(facts: Facts) -> tuple[str, str]:
    """What goes with an extrapolation range: a short sentence, and one that can stand in print."""
    if facts.has_outside_evidence:
        return (
            "Quote a factor of 2, or the extrapolation range if wider.",
            "The uncertainty to quote for a rate is a factor of 2, or its extrapolation range "
            "where that is wider.",
        )
    cause = "no measurement supports one for these rates"
    if facts.author == "user":
        cause = "it leaves out the errors of the cross sections"
    return (
        "The extrapolation range is no error bar.",
        f"The extrapolation range is no error bar, since {cause}.",
    )


def density_caveat(facts: Facts) -> str:
    """What a table of critical densities must add; empty for most rates."""
    if not facts.is_effective:
        return ""
    return "With effective rates, a level can be far from thermal at its critical density."


def two_digits(factor: float) -> str:
    """Such as ``7.3`` or ``35,000``."""
    return f"{float(f'{factor:.2g}'):,.15g}"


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
    return [" ".join(methods(facts)), own]


def source(facts: Facts, settings: str, extrapolation: str) -> str:
    """One sentence for a caption: which rates these are, and by which paper."""
    works = _works(with_journals=True)
    is_their_program = citations.LATER_WORK in SCHEMES[facts.scheme].citations
    origin = f"by the method of {works['later' if is_their_program else 'method']}"
    if facts.author == "h2ocoll":
        origin = "from a model of two rigid rotors"
    elif facts.author == "user":
        origin += ", from our own cross sections"
    elif not facts.is_extrapolated:
        origin = f"from the cross sections of {works['data']}"
    elif facts.is_effective:
        origin += ", modified for a thin gas"
    rates = labelled("The rates", facts) + (f", {extrapolation}," if facts.is_extrapolated else "")
    program = f"{citations.PROGRAM} ({settings})" if settings else citations.PROGRAM
    return f"{rates} were computed with {program} {origin}."


def methods(facts: Facts, with_journals: bool = True) -> list[str]:
    """The calculation in physical words, for a reader who does not know h2ocoll."""
    works, computed = _works(with_journals), "were computed with the h2ocoll package"
    if facts.author == "h2ocoll":
        return [
            f"Rate coefficients for HDO + H2O collisions {computed}, from a model in which both "
            "molecules are quantum rigid rotors that move on classical paths, coupled by their "
            "dipoles and quadrupoles.",
            _energies(*hdo.ENERGY_RANGE_CM1),
            _collider(facts, works),
        ]
    subject, table = "Rate coefficients for H2O + H2O collisions", f"of {works['data']}"
    extrapolation = _energies(*_ENDS_CM1)
    if facts.author == "user":
        subject = "Rate coefficients"
        table = f"that we supplied ({facts.table_name})" if facts.table_name else "that we supplied"
        extrapolation = "The cross sections were extrapolated beyond the energies of that table."
    elif facts.is_borrowed:
        subject = (
            f"Rate coefficients for {facts.molecule} + H2O collisions were taken to be those of "
            "H2O + H2O. The latter"
        )
    by_method = "" if facts.scheme == "single-energy" else f" by the method of {works['method']},"
    if by_method and facts.is_effective:
        by_method += " modified for a thin gas,"
    scheme = SCHEMES[facts.scheme]
    sentences = [
        f"{subject} {computed}{by_method} from the cross sections {table}.",
        scheme.sentence.format(**works),
        _SOURCES[facts.source],
    ]
    if facts.is_extrapolated:
        sentences.append(extrapolation)
    if facts.has_own_populations or facts.t_rot is not None:
        sentences.append(_collider(facts, works))
    if citations.LATER_WORK in facts.papers and citations.LATER_WORK not in scheme.citations:
        sentences.append(
            f"The cross sections for each level of the partner are described by {works['later']}."
        )
    if facts.excludes_swaps:
        sentences.append(
            "The share of collisions in which the two molecules only exchange their levels was "
            "estimated, and left out."
        )
    return list(filter(None, sentences))


def _energies(lowest_cm1: float, highest_cm1: float) -> str:
    return (
        f"The cross sections cover collision energies of {lowest_cm1:.0f} to {highest_cm1:.0f} "
        "cm^-1, and were extrapolated beyond that range."
    )


def _collider(facts: Facts, works: dict[str, str]) -> str:
    t_rot = facts.t_rot.t_rot_k if isinstance(facts.t_rot, Profile) else facts.t_rot
    if facts.has_own_populations:
        state = "have level populations that we supplied"
    elif isinstance(t_rot, str):
        state = _COLLIDERS[t_rot].format(**works)
    elif isinstance(t_rot, np.ndarray):
        state = (
            "have a rotational temperature that we set for each kinetic temperature, between "
            f"{t_rot.min():.6g} and {t_rot.max():.6g} K"
        )
    else:
        # A run with several T_rot has them in a tuple.
        each = t_rot if isinstance(t_rot, tuple) else (t_rot,)
        state = f"have a rotational temperature of {' or '.join(map(_t_rot, each))}"
    ratio = "" if facts.opr is None else f" Its ortho/para ratio was {facts.opr:g}."
    if facts.opr in (0, np.inf):
        ratio = f" Only its {'ortho' if facts.opr else 'para'} form was included."
    return f"The collision partner was taken to {state}.{ratio}"
