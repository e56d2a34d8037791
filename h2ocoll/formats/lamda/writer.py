"""Write the one LAMDA layout that all reader programs accept."""

import textwrap
import unicodedata

import numpy as np

from h2ocoll.arrays import Floats, Ints
from h2ocoll.audience import option
from h2ocoll.errors import RequestError
from h2ocoll.formats.lamda.model import LamdaFile, Partner
from h2ocoll.rates.grids import thin

MAX_TEMPERATURES = 99

_WIDTH = 79


def check_grid(t_kin_k: Floats) -> None:
    """Refuse temperatures that a reader program would misread."""
    if not 2 <= len(t_kin_k) <= MAX_TEMPERATURES:
        raise RequestError(
            f"A LAMDA file needs 2 to {MAX_TEMPERATURES} temperatures (RADEX's limits), and this "
            f"grid has {len(t_kin_k)}. List them with {option('temperatures_k')}, or use the "
            "default grid between two ends."
        )
    fractions = t_kin_k[t_kin_k % 1 != 0]
    if len(fractions):
        whole = np.unique(np.maximum(np.round(t_kin_k), 1))
        example = [int(t) for t in whole[thin(whole, 30)]] if len(whole) > 1 else [7, 8]
        raise RequestError(
            f"A LAMDA file needs whole kelvins: astroquery would cut {fractions[0]:g} K to "
            f"{int(fractions[0])} K without a word. Use whole numbers, such as "
            f"{option('temperatures_k', example)}."
        )


def new_partner(
    partner_id: int, description: str, t_kin_k: Floats, upper: Ints, lower: Ints, rates: Floats
) -> Partner:
    """A block of our own rates, by upper and then lower level."""
    order = np.lexsort((lower, upper))
    upper, lower, rates = upper[order], lower[order], rates[order]
    rows = [
        f"{i + 1:5d} {upper[i] + 1:5d} {lower[i] + 1:5d} " + " ".join(f"{k:.6e}" for k in rates[i])
        for i in range(len(order))
    ]
    temperature_row = " ".join(f"{t:.1f}" for t in t_kin_k)
    return Partner(partner_id, description, t_kin_k, upper, lower, rates, temperature_row, rows)


def format_lamda(file: LamdaFile) -> str:
    """The text of a file: ASCII, the standard comment lines alone, and notes at the end."""
    lines = [
        "!MOLECULE",
        _ascii(file.molecule).strip()[:_WIDTH],
        "!MOLECULAR WEIGHT",
        repr(file.molecular_weight),
        "!NUMBER OF ENERGY LEVELS",
        str(len(file.levels)),
        "!LEVEL + ENERGIES(cm^-1) + WEIGHT + QUANTUM NUMBERS",
        *(_ascii(level.row) for level in file.levels),
        "!NUMBER OF RADIATIVE TRANSITIONS",
        str(len(file.lines)),
        "!TRANS + UP + LOW + EINSTEINA(s^-1) + FREQ(GHz) + E_u(K)",
        *(_ascii(line.row) for line in file.lines),
        "!NUMBER OF COLL PARTNERS",
        str(len(file.partners)),
    ]
    for partner in file.partners:
        lines += [
            "!COLLISIONS BETWEEN",
            _ascii(f"{partner.id} {partner.description}")[:_WIDTH].rstrip(),
            "!NUMBER OF COLL TRANS",
            str(len(partner.rows)),
            "!NUMBER OF COLL TEMPS",
            str(len(partner.temperatures_k)),
            "!COLL TEMPS",
            _ascii(partner.temperature_row),
            "!TRANS + UP + LOW + COLLRATES(cm^3 s^-1)",
            *map(_ascii, partner.rows),
        ]
    lines.append("!NOTES:")
    for note in file.notes:
        lines += textwrap.wrap(
            _ascii(note),
            _WIDTH,
            initial_indent="! ",
            subsequent_indent="!   ",
            break_on_hyphens=False,
        )
    return "\n".join(lines) + "\n"


def _ascii(text: str) -> str:
    """One line of printable ASCII: accents are dropped, and other characters become "?"."""
    if text.isascii() and text.isprintable():
        return text
    plain = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in plain)
