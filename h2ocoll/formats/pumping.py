"""The file of infrared pumping rates that SUBLIME and LIME read beside a LAMDA file.

Sunlight lifts water into a vibration, from which it falls back to another rotational level. A row
holds the initial level, the final level and that rate in 1/s at 1 au. The file can hold nothing
else, since a comment makes SUBLIME's reader loop for ever.
"""

from pathlib import Path

from h2ocoll.common.citations import WORKS, ZAKHAROV
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.recipe import Recipe
from h2ocoll.run import marked_name
from h2ocoll.textio.atomic import is_stream
from h2ocoll.transitions import abridged
from h2ocoll.water.molecules import Molecule
from h2ocoll.water.sunlight import has_rates_of_crete, pumping_rates
from h2ocoll.wording import OWN_ESTIMATE

#: What the name of a pumping file adds to that of its LAMDA file.
NAME_MARK = "-pumping"
NO_SUNLIGHT = (
    "This file holds no infrared pumping by sunlight, which a model of a comet needs first."
)


def pumped_molecule(recipe: Recipe) -> Molecule:
    """The recipe's molecule. A user's own table has none, and is refused."""
    return recipe.origin.require_molecule("The pumping rates")


def as_written(rate_per_s: float) -> str:
    """A rate as a pumping file has it."""
    return f"{rate_per_s:.3e}"


def pumping_text(
    molecule: Molecule, positions: dict[str, int], origin: str
) -> tuple[str, list[str]]:
    """The file for levels at these positions in a LAMDA file, and a note on those left out."""
    number = {label: position + 1 for label, position in positions.items()}
    rates = {pair: rate for pair, rate in pumping_rates(molecule).items() if pair[0] in number}
    rows = sorted(
        (number[initial], number[final], as_written(rate))
        for (initial, final), rate in rates.items()
        if final in number
    )
    if not rows:
        raise DataError(
            f"Sunlight joins no two levels of {origin}. Give a file with more levels, or drop "
            f"{option('pumping')}."
        )
    text = "".join(f"{initial} {final} {rate}\n" for initial, final, rate in rows)
    lacking = {final for _, final in rates} - number.keys()
    if missing := sorted(lacking, key=molecule.energies_cm1.__getitem__):
        return text, [f"The pumping file leaves out {abridged(missing)}, which {origin} lacks."]
    return text, []


def pumping_sources(recipe: Recipe) -> str:
    """Which pumping rates are whose, for a LAMDA file and for a methods section."""
    ours = (
        f"{OWN_ESTIMATE}: they come from a rigid-rotor model of the vibrational bands, with band "
        "strengths derived from the HITRAN database (hitran.org)."
    )
    if not has_rates_of_crete(pumped_molecule(recipe)):
        return f"The rates of infrared pumping by sunlight are {ours}"
    # Only crete's word ties the rates of para water to that paper.
    return (
        "Among the seven lowest levels of para water and of ortho water, the rates of infrared "
        "pumping by sunlight are those that the comet code crete (github.com/hsso/crete) "
        f"tabulates, and credits to {WORKS[ZAKHAROV].in_text()}. All other pumping rates are "
        f"{ours} {_borrowed(recipe)}"
    ).rstrip()


def pumping_provenance(recipe: Recipe) -> str:
    """What the LAMDA file says on behalf of the pumping file."""
    return (
        "The pumping file beside this one holds the infrared pumping by sunlight at 1 au, in 1/s. "
        "It covers the levels that have our rates with water, and numbers them as this file "
        f"does. {pumping_sources(recipe)}"
    )


def pumping_summary(recipe: Recipe) -> list[str]:
    """What the terminal says of the pumping file."""
    which = "Pumping"
    if has_rates_of_crete(pumped_molecule(recipe)):
        which = "Any pumping above water's seventh level"
    return list(filter(None, [f"{which} is {OWN_ESTIMATE}.", _borrowed(recipe)]))


def _borrowed(recipe: Recipe) -> str:
    if not recipe.facts.is_borrowed:
        return ""
    return f"The pumping rates of {recipe.molecule} are borrowed from H2O."


def pumping_path(lamda_path: Path) -> Path:
    """``oh2o-h2o-pumping.dat`` for ``oh2o-h2o.dat``."""
    if str(lamda_path) == "-" or is_stream(lamda_path):
        raise RequestError(
            f"{option('pumping')} writes a second file beside the LAMDA file, so that cannot go to "
            "standard output, a pipe or a device. Name a file or a folder."
        )
    return marked_name(lamda_path, NAME_MARK)
