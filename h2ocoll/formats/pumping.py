"""The file of infrared pumping rates that SUBLIME and LIME read beside a LAMDA file.

Sunlight lifts water into a vibration, from which it falls back to another rotational level. A row
holds the initial level, the final level and that rate in 1/s at 1 au. The file can hold nothing
else, since a comment makes SUBLIME's reader loop for ever.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from h2ocoll.common.citations import WORKS, ZAKHAROV
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.origins.thermal import data_folder
from h2ocoll.recipe import Recipe
from h2ocoll.run import marked_name
from h2ocoll.textio.atomic import is_stream
from h2ocoll.transitions import abridged

#: What the name of a pumping file adds to that of its LAMDA file.
NAME_MARK = "-pumping"
# Only crete's word ties the rates of para water to that paper.
PUMPING_SOURCE = (
    "those that the comet code crete (github.com/hsso/crete) tabulates, and credits to "
    f"{WORKS[ZAKHAROV].in_text()}"
)
NO_SUNLIGHT = (
    "This file holds no infrared pumping by sunlight, which a model of a comet needs first."
)


class PumpingRate(NamedTuple):
    """The rate at which sunlight moves H2O from one level to another."""

    initial: str
    final: str
    per_s: float

    @property
    def as_written(self) -> str:
        """The rate as a pumping file has it."""
        return f"{self.per_s:.3e}"


@cache
def published_rates() -> tuple[PumpingRate, ...]:
    """The rates that crete tabulates, among the seven lowest levels of each species."""
    lines = (data_folder() / "h2o-solar-pumping.csv").read_text(encoding="ascii").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return tuple(PumpingRate(row["from"], row["to"], float(row["g_per_s"])) for row in rows)


def require_pumping_rates(recipe: Recipe) -> None:
    """Refuse a molecule for which we have none."""
    if not recipe.origin.require_molecule("The pumping rates").is_symmetric:
        raise RequestError(
            f"h2ocoll has no pumping rates for {recipe.molecule}. Drop {option('pumping')}, and "
            "compute them with the program CINE. Its release 0.2.1 counts the levels from 0, so "
            "add 1 to each number."
        )


def pumping_text(positions: dict[str, int], origin: str) -> tuple[str, list[str]]:
    """The file for levels at these positions in a LAMDA file, and a note on those left out."""
    number = {label: position + 1 for label, position in positions.items()}
    rates = [x for x in published_rates() if x.initial in number and x.final in number]
    if not rates:
        raise DataError(
            f"{origin} lacks the levels that have pumping rates, the seven lowest of each "
            f"species. Give a file with at least two of them, or drop {option('pumping')}."
        )
    rows = sorted((number[x.initial], number[x.final], x.as_written) for x in rates)
    text = "".join(f"{initial} {final} {rate}\n" for initial, final, rate in rows)
    reached = dict.fromkeys(x.final for x in published_rates() if x.initial in number)
    if missing := [label for label in reached if label not in number]:
        return text, [f"The pumping file leaves out {abridged(missing)}, which {origin} lacks."]
    return text, []


def pumping_provenance(molecule: str) -> str:
    """What the LAMDA file says on behalf of the pumping file."""
    text = (
        "The pumping file beside this one holds the infrared pumping by sunlight at 1 au, in 1/s. "
        f"Its rates are {PUMPING_SOURCE}. It covers only the seven lowest levels of each species, "
        "and numbers them as this file does."
    )
    return text if molecule == "H2O" else f"{text} {borrowed_pumping(molecule)}"


def borrowed_pumping(molecule: str) -> str:
    """The sentence for a rare isotopologue."""
    return f"The pumping rates of {molecule} are borrowed from H2O."


def pumping_path(lamda_path: Path) -> Path:
    """``oh2o-h2o-pumping.dat`` for ``oh2o-h2o.dat``."""
    if str(lamda_path) == "-" or is_stream(lamda_path):
        raise RequestError(
            f"{option('pumping')} writes a second file beside the LAMDA file, so that cannot go to "
            "standard output, a pipe or a device. Name a file or a folder."
        )
    return marked_name(lamda_path, NAME_MARK)
