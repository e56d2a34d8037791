"""Write the one LAMDA layout that all reader programs accept."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from math import comb

import numpy as np

from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.formats.lamda.model import LamdaFile, Partner

#: myRadex crashes on a row of more than 512 characters.
MAX_ROW = 500

_WIDTH = 79
_DIGITS = (7, 6, 5, 4)
# myRadex ignores the id, and takes the partner from the fourth word of its line.
_PARTNER_WORDS = {1: "H2", 2: "p-H2", 3: "o-H2", 4: "e", 5: "H", 6: "He", 7: "H+"}
# Jadex.jl takes a comment that starts so, or holds "partner:", for a block.
_BLOCK_WORDS = re.compile(r"\W*(collision|partner)", re.IGNORECASE)
_SPACE_BEFORE_BLOCK_WORD = re.compile(r"\W{1,20}(?=collision|partner)", re.IGNORECASE)
_DISARM = "note: "


def new_partner(
    partner_id: int, description: str, t_kin_k: Floats, upper: Ints, lower: Ints, rates: Floats
) -> Partner:
    """A block of our own rates, by upper and then lower level, with as many digits as fit."""
    order = np.lexsort((lower, upper))
    upper, lower, rates = upper[order], lower[order], rates[order]
    temperature_row = " ".join(f"{t:.1f}" for t in t_kin_k)
    # The length of the last row rules out some counts of digits before any rate is formatted.
    room = MAX_ROW - len(f"{len(upper)} {upper[-1] + 1} {lower[-1] + 1}")
    may_fit = [digits for digits in _DIGITS if len(t_kin_k) * _rate_width(digits) <= room]
    # If no reader is gained by rounding, every digit stays.
    for digits in (*may_fit, _DIGITS[0]):
        rows = [" ".join(f"{k:.{digits - 1}e}" for k in row) for row in rates.tolist()]
        block = Partner(
            partner_id, description, t_kin_k, upper, lower, rates, temperature_row, rows
        )
        if longest_row(block) <= MAX_ROW:
            break
    return block


def most_temperatures(level_count: int) -> int:
    """How many rates fit into any row of a file with this many levels, with the fewest digits."""
    widest_start = f"{comb(level_count, 2)} {level_count} {level_count}"
    return (MAX_ROW - len(widest_start)) // _rate_width(_DIGITS[-1])


def _rate_width(digits: int) -> int:
    """The characters of a rate and its space, if its exponent has two digits."""
    return len(f" {0:.{digits - 1}e}")


def longest_row(partner: Partner) -> int:
    """In characters, as written."""
    return max(map(len, [partner.temperature_row, *_rate_rows(partner)]))


def format_lamda(file: LamdaFile) -> str:
    """The text of a file: ASCII, the standard comment lines alone, and notes at the end."""
    notes = list(file.notes)

    def cut(text: str) -> str:
        text = to_ascii(text).strip()
        if len(text) > _WIDTH:
            notes.append(f"A line above was cut. In full: {text}")
        return text[:_WIDTH].rstrip()

    lines = [
        "!MOLECULE",
        cut(file.molecule),
        "!MOLECULAR WEIGHT",
        repr(file.molecular_weight),
        "!NUMBER OF ENERGY LEVELS",
        str(len(file.levels)),
        "!LEVEL + ENERGIES(cm^-1) + WEIGHT + QUANTUM NUMBERS",
        *(
            "{:5d} {:>13} {:>6}   {}".format(i, *x.cells, to_ascii(x.quantum_numbers) or "none")
            for i, x in enumerate(file.levels, 1)
        ),
        "!NUMBER OF RADIATIVE TRANSITIONS",
        str(len(file.lines)),
        "!TRANS + UP + LOW + EINSTEINA(s^-1) + FREQ(GHz) + E_u(K)",
        *(
            "{:5d} {:5d} {:5d} {:>12} {:>14} {:>9}".format(i, x.upper + 1, x.lower + 1, *x.cells)
            for i, x in enumerate(file.lines, 1)
        ),
        "!NUMBER OF COLL PARTNERS",
        str(len(file.partners)),
    ]
    for partner in file.partners:
        lines += [
            "!COLLISIONS BETWEEN",
            cut(_partner_line(file, partner)),
            "!NUMBER OF COLL TRANS",
            str(len(partner.rows)),
            "!NUMBER OF COLL TEMPS",
            str(len(partner.temperatures_k)),
            "!COLL TEMPS",
            partner.temperature_row,
            "!TRANS + UP + LOW + COLLRATES(cm^3 s^-1)",
            *_rate_rows(partner),
        ]
    return "\n".join([*lines, "!NOTES:", *(x for note in notes for x in _note_lines(note))]) + "\n"


def _partner_line(file: LamdaFile, partner: Partner) -> str:
    word, text = _PARTNER_WORDS[partner.id], to_ascii(partner.description)
    # Fortran also ends a word at a comma or a slash.
    if re.match(rf"[^\s,/!]{{1,30}} [-+] {re.escape(word)}( |$)", text):
        name, rest = text.split(" ", 1)
    else:
        found = re.search(r"[\w+-]{1,20}", to_ascii(file.molecule))
        name = found[0] if found else "X"
        rest = f"- {word} ({text})" if text else f"- {word}"
    # MOLPOP's converter cuts the line at a hyphen, and would give all blocks one file name.
    if len(file.partners) > 1:
        name = re.sub(r"-(?=.)", "", name)
    return f"{partner.id} {name} {rest}"


def _rate_rows(partner: Partner) -> list[str]:
    numbered = zip(partner.upper.tolist(), partner.lower.tolist(), partner.rows, strict=True)
    rows = [f"{i:5d} {u + 1:5d} {low + 1:5d} {k}" for i, (u, low, k) in enumerate(numbered, 1)]
    too_long = max(map(len, rows), default=0) > MAX_ROW
    return [" ".join(row.split()) for row in rows] if too_long else rows


def _note_lines(note: str) -> Iterator[str]:
    text = re.sub(r"(?i)(partner):", r"\1 :", to_ascii(note))
    # A word that must not start a line is tied to the one before it, by a space that cannot break.
    text = _SPACE_BEFORE_BLOCK_WORD.sub(lambda found: found[0].replace(" ", "\xa0"), text)
    width = _WIDTH - len(f"! {_DISARM}" if _BLOCK_WORDS.search(text) else "! ")
    for wrapped in textwrap.wrap(text, width, subsequent_indent="  ", break_on_hyphens=False):
        line = wrapped.replace("\xa0", " ")
        # A user's note may start with such a word.
        yield f"! {_DISARM}{line.lstrip()}" if _BLOCK_WORDS.match(line) else f"! {line}"


def to_ascii(text: str) -> str:
    """One line of printable ASCII: accents are dropped, and other characters become "?"."""
    if text.isascii() and text.isprintable():
        return text
    plain = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^ -~]", "?", re.sub(r"\s", " ", "".join(plain)))
