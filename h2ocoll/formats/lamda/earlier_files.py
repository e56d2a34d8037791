"""What an export does to the files that are already in its place."""

import re
from pathlib import Path

from h2ocoll.common.errors import DataError
from h2ocoll.formats.pumping import NAME_MARK, as_written
from h2ocoll.run import marked_name
from h2ocoll.textio.decoding import open_text
from h2ocoll.water.molecules import H2O, HDO
from h2ocoll.water.sunlight import pumping_rates, rates_of_crete


def replacement_note(path: Path, new_text: str) -> str:
    """What a file that is about to be replaced holds, unless only its notes will change."""
    old_text = _text_of(path)
    if old_text is None or old_text.split("\n!NOTES:")[0] == new_text.split("\n!NOTES:")[0]:
        return ""
    held = _recorded_recipe(old_text) if new_text.startswith("!") else "other pumping rates"
    return f"This replaced {path}, which held {held}."


def leftover_warning(path: Path, new_text: str) -> str:
    """For a LAMDA file without a pumping file: a warning if an old one beside it will not fit."""
    leftover = marked_name(path, NAME_MARK)
    if not (pumping_text := _text_of(leftover)):
        return ""
    new = _levels(new_text)
    old = _levels(_text_of(path) or new_text)
    rows, ours = re.findall(r"(\d+)\s+(\d+)\s+(\S+)", pumping_text), _our_pairs_by_rate()
    if not all(rate in ours for _, _, rate in rows):
        # The model has so many rates that some of a user's own would equal them by chance.
        ours = {rate: ours[rate] for rate in map(as_written, rates_of_crete().values())}

    def is_level(number: str, label: str) -> bool:
        # A label may have further numbers, for the vibration or tau.
        return number in new and label.replace("_", "") in new[number]

    for initial, final, rate in rows:
        # Our rates tell which levels they are for. A user's are for the old file's levels.
        meant = ours.get(rate, [(old.get(initial, ""), old.get(final, ""))])
        if not any(is_level(initial, start) and is_level(final, end) for start, end in meant):
            return (
                f"Warning: {leftover} does not fit the levels of the new {path.name}, and "
                "would give wrong lines with it. Remove or rename it."
            )
    return ""


def _our_pairs_by_rate() -> dict[str, list[tuple[str, str]]]:
    """The pairs of levels that have each of our pumping rates, as a file spells it."""
    pairs: dict[str, list[tuple[str, str]]] = {}
    for molecule in (H2O, HDO):
        for pair, rate in pumping_rates(molecule).items():
            pairs.setdefault(as_written(rate), []).append(pair)
    return pairs


def _text_of(path: Path) -> str | None:
    """None if there is nothing to lose, and empty if the file is no text."""
    try:
        if not path.is_file() or not path.stat().st_size:
            return None
        with open_text(path) as file:
            return "".join(line for _, line in file.lines)
    except (OSError, DataError):
        return ""


def _levels(text: str) -> dict[str, str]:
    """The digits of each level's label, by its number in a file of our layout."""
    rows = re.findall(r"(?m)^ *(\d+) +\S+ +\S+ +(.*)", text.split("!NUMBER OF RADIATIVE")[0])
    return {number: re.sub(r"\D", "", label) for number, label in rows}


def _recorded_recipe(text: str) -> str:
    """The molecule, the options and the range of temperatures that the notes of our file give."""
    notes = text.partition("\n!NOTES:\n")[2].replace("\n!   ", " ")
    found = re.match(r"! Written by h2ocoll \S+, (for .*)\.\n! Block \d: (.*)\.\n", notes)
    if not found:
        return "something that h2ocoll did not write"
    ids = ", ".join(re.findall(r"!COLLISIONS BETWEEN\n(\d)", text))
    levels = f"{len(_levels(text))} levels"
    return f"{text.splitlines()[1]} with {found[2]}, {found[1]}, in {levels} and block(s) {ids}"
