"""Tables for a paper, in plain LaTeX that needs no package and fits a page of the article class.

A table has a row for each line or transition. With several temperatures, those are its columns,
and each quantity gets a table of its own.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from math import isfinite
from zlib import crc32

from h2ocoll import wording
from h2ocoll.common.arrays import Floats
from h2ocoll.common.citations import PROGRAM
from h2ocoll.formats.records import Block, Report
from h2ocoll.observed_rates import weak_line_note
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import typeset_transition

#: This many temperatures fit beside a line's name and frequency.
TEMPERATURES_IN_A_TABLE = 5

_ROWS_IN_A_TABLE = 30
# In characters. A longer caption takes rows from its table, so that both fit on a page.
_USUAL_CAPTION, _CAPTION_PER_ROW = 1000, 80
# LaTeX can hold only a few dozen tables that wait for a place.
_TABLES_BETWEEN_PAGE_BREAKS = 10
# Widths in points, in the tables' small type.
_PAGE_WIDTH = 345
_NUMBER_WIDTH = 48
_SHORT_NUMBER_WIDTH = 36
_WATER_NAME_WIDTH = 64
_LETTER_WIDTH = 5
_SPACE = r"\noalign{\smallskip}"
_RATE = "cm$^3$ s$^{-1}$"


@dataclass(frozen=True)
class _Quantity:
    """How a column of the records is headed, explained and printed."""

    symbol: str
    unit: str
    meaning: str
    #: A format for a plain number. Without one, it is printed with a power of ten.
    plain: str = ""


_RANGE = (
    "The extrapolation range spans two ways of continuing the cross sections beyond the computed "
    "energies. It comes from direct numerical integration, and need not contain the rate."
)
_K_OUT = "the sum of all computed rate coefficients out of the upper level"
_QUANTITIES = {
    "frequency_ghz": _Quantity(r"$\nu$", "GHz", "the frequency", ".3f"),
    "einstein_a_per_s": _Quantity("$A$", "s$^{-1}$", "the Einstein coefficient"),
    "e_upper_k": _Quantity("$E_u$", "K", "the energy of the upper level", ".1f"),
    "k_down_cm3s": _Quantity(r"$k_\mathrm{down}$", _RATE, "the downward rate coefficient"),
    "k_up_cm3s": _Quantity(r"$k_\mathrm{up}$", _RATE, "the upward rate coefficient"),
    "k_out_cm3s": _Quantity(r"$k_\mathrm{out}$", _RATE, _K_OUT),
    "n_crit_cm3": _Quantity(
        r"$n_\mathrm{crit}$",
        "cm$^{-3}$",
        r"the optically thin critical density, $n_\mathrm{crit} = A/k_\mathrm{out}$: the line's "
        f"own Einstein coefficient over {_K_OUT}",
    ),
    "a_out_per_s": _Quantity(
        r"$A_\mathrm{out}$",
        "s$^{-1}$",
        "the sum of all Einstein coefficients out of the upper level",
    ),
    "n_crit_level_cm3": _Quantity(
        r"$n_\mathrm{crit,level}$",
        "cm$^{-3}$",
        r"the upper level's critical density, $A_\mathrm{out}/k_\mathrm{out}$: the sum of all "
        "Einstein coefficients out of that level over that of all computed rate coefficients",
    ),
    "extrapolated_share": _Quantity(
        "Extrap.", r"\%", "the extrapolated share of the directly integrated rate", "percent"
    ),
    "swap_share": _Quantity(
        "Swaps",
        r"\%",
        "the share of the rate in which the molecules only exchange their levels",
        "percent",
    ),
    **{
        f"k_{way}_{end}_cm3s": _Quantity(
            rf"$k_\mathrm{{{way},{end}}}$",
            _RATE,
            f"the {end} end of the {way}ward rate's extrapolation range",
        )
        for way in ("down", "up")
        for end in ("low", "high")
    },
}

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SPECIAL = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "\N{MINUS SIGN}": "$-$",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{PRIME}": "$'$",
    "\N{VULGAR FRACTION ONE HALF}": "1/2",
    **{
        char: f"{{\\{name}}}"
        for char, name in zip("łŁøØß", ("l", "L", "o", "O", "ss"), strict=True)
    },
    **{
        unicodedata.lookup(
            f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}".upper().replace(
                "LAMBDA", "LAMDA"
            )
        ): f"$\\{name}$"
        for name in _GREEK.split()
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0307\u0308\u030a\u030c\u0327", "`'^~.\"rvc", strict=True)
)
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


@dataclass(frozen=True)
class _Column:
    """One quantity, at one temperature or at none."""

    name: str
    values: Floats
    t_kin_k: float | None = None


def escape(text: str) -> str:
    """Text that LaTeX prints and does not obey. What it has no glyph for shows as its code."""
    escaped = "".join(_typeset(char) or f"(U+{ord(char):04X})" for char in text)
    return re.sub(r"-(?=-|$)|^-", "{-}", escaped)


def glyph_notes(names: Iterable[str]) -> list[str]:
    """A note if one of these names has a character that `escape` can only show as its code."""
    for name in names:
        if not all(map(_typeset, name)):
            return [f"Plain LaTeX cannot print all of {name!r}, which reads {escape(name)}."]
    return []


def _typeset(char: str) -> str:
    """One character in LaTeX; empty if there is no glyph for it."""
    if char in _SPECIAL or " " <= char <= "~":
        return _SPECIAL.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"{{\\{_ACCENTS[marks[0]]}{{{letter}}}}}"
    script = _SCRIPTS.get(unicodedata.decomposition(char).split(" ")[0])
    plain = unicodedata.normalize("NFKC", char).replace("\N{MINUS SIGN}", "-")
    return f"${script}{{{plain}}}$" if script and plain.isascii() else ""


def write_latex(report: Report[Block]) -> Iterator[str]:
    """The options and notes as comments, and then the tables."""
    head = report.head()
    comments = [f"{PROGRAM}: {recipe}" for recipe in head["recipes"]]
    comments += [*head["notes"], *(f"Cite {paper}." for paper in head["cite"])]
    yield from (f"% {' '.join(comment.split())}\n" for comment in comments)
    labelled, written = count(1), count(1)
    first_labels: dict[Recipe, str] = {}
    for block in report.blocks:
        names = {"Transition": [_name(key.upper, key.lower) for key in block.transitions.keys]}
        if any(block.transitions.species):
            names = {"Species": [escape(key.species) for key in block.transitions.keys], **names}
        label_start = f"tab:{_name_in_labels(block.recipe)}-{report.name}"
        for columns in _tables_of(block):
            label = f"{label_start}-{next(labelled)}"
            caption = _caption(block, columns, first_labels.get(block.recipe))
            first_labels.setdefault(block.recipe, label)
            title = rf"\caption{{{caption}}}\label{{{label}}}"
            numbers_by_column = ([_number(x.name, value) for value in x.values] for x in columns)
            rows = list(zip(*names.values(), *numbers_by_column, strict=True))
            excess = max(len(title) - _USUAL_CAPTION, 0)
            room = max(_ROWS_IN_A_TABLE - excess // _CAPTION_PER_ROW, 1)
            while rows:
                yield _table(title, list(names), columns, rows[:room])
                rows, room = rows[room:], _ROWS_IN_A_TABLE
                title = r"\addtocounter{table}{-1}\caption{Continued.}"
                if next(written) % _TABLES_BETWEEN_PAGE_BREAKS == 0:
                    yield "\\clearpage\n"


def _name_in_labels(recipe: Recipe) -> str:
    """A name that other rates do not share, so that their tables can stand in one paper."""
    name, usual = recipe.scheme, Recipe(molecule=recipe.molecule, scheme=recipe.scheme)
    if preset := recipe.facts.preset:
        name, usual = preset, Recipe(molecule=recipe.molecule, preset=preset)
    if recipe.describe() != usual.describe():
        name += f"-{crc32(ascii(recipe.describe()).encode()):08x}"
    return f"{recipe.molecule}-{name}".lower()


def _tables_of(block: Block) -> list[list[_Column]]:
    """The columns of each table."""
    constants = [_Column(name, values) for name, values in block.constants.items()]
    by_quantity = [_columns_of(block, name) for name in block.fields if name in _QUANTITIES]
    names_width = _WATER_NAME_WIDTH
    if not block.recipe.is_water:
        names_width = _LETTER_WIDTH * (3 + max(len("".join(x)) for x in block.transitions.keys))
    frequency = constants[:1]
    free_width = _PAGE_WIDTH - names_width - _SHORT_NUMBER_WIDTH * len(frequency)
    room = min(max(free_width // _NUMBER_WIDTH, 1), TEMPERATURES_IN_A_TABLE)
    groups = [constants[1:], *by_quantity]
    if len(block.t_kin_k) == 1:
        groups = [[column for group in groups for column in group]]
    return [
        frequency + group[start : start + room]
        for group in groups
        for start in range(0, len(group), room)
    ]


def _columns_of(block: Block, name: str) -> list[_Column]:
    values = block.fields[name]
    if name == "a_out_per_s":  # It is the same at every temperature.
        return [_Column(name, values[:, 0])]
    return [_Column(name, values[:, j], t) for j, t in enumerate(block.t_kin_k.tolist())]


def _table(
    title: str, names: list[str], columns: list[_Column], cells: list[tuple[str, ...]]
) -> str:
    by_temperature = len({column.t_kin_k for column in columns} - {None}) > 1
    headings, units = list(names), ["" for _ in names]
    size = r"\scriptsize" if len(columns) >= TEMPERATURES_IN_A_TABLE else r"\footnotesize"
    for column in columns:
        quantity = _QUANTITIES[column.name]
        is_temperature = by_temperature and column.t_kin_k is not None
        headings.append(f"{column.t_kin_k:g} K" if is_temperature else quantity.symbol)
        units.append(f"({quantity.unit})")
    lines = [
        r"\begin{table*}",
        title,
        rf"\smallskip\centering{size}\setlength{{\tabcolsep}}{{3pt}}\medmuskip=0mu",
        rf"\begin{{tabular}}{{@{{}}{'l' * len(names)}{'r' * len(columns)}@{{}}}}",
        r"\hline\hline" + _SPACE,
        *(" & ".join(row) + r" \\" for row in (headings, units)),
        r"\hline" + _SPACE,
        *(" & ".join(row) + r" \\" for row in cells),
        r"\hline",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def _caption(block: Block, columns: list[_Column], first_label: str | None) -> str:
    """The first table of a recipe says where its numbers are from, and later ones refer to it."""
    recipe, names = block.recipe, dict.fromkeys(column.name for column in columns)
    temperatures = {column.t_kin_k for column in columns} - {None}
    subject = "Lines" if block.constants else "Transitions"
    if recipe.is_water:
        subject += f" of {recipe.molecule}"
    if temperatures and recipe.is_water:
        subject += " in collisions with H2O"
    if len(temperatures) == 1:
        subject += f", at a kinetic temperature of {next(iter(temperatures)):g} K"
    meanings = [f"{_QUANTITIES[name].symbol} is {_QUANTITIES[name].meaning}" for name in names]
    if len(temperatures) > 1:
        meaning = _QUANTITIES[columns[-1].name].meaning
        meanings[-1] = f"for each kinetic temperature, the table gives {meaning}"
    explanation = "; ".join(meanings)
    sentences = [f"{prose(subject)}.", f"{explanation[0].upper()}{explanation[1:]}."]
    if "n_crit_cm3" in names:
        sentences.append(prose(weak_line_note(recipe, "n_crit_level_cm3" in block.fields)))
    if "n_crit_cm3" in names or "n_crit_level_cm3" in names:
        sentences.append(prose(wording.density_caveat(recipe.facts)))
    if any(name.endswith(("_low_cm3s", "_high_cm3s")) for name in names):
        sentences += [_RANGE, wording.what_to_quote(recipe.facts)[1]]
    if first_label:
        sentences.append(prose(wording.labelled("These were computed with h2ocoll", recipe.facts)))
        return rf"{' '.join(filter(None, sentences))}, as for Table~\ref{{{first_label}}}."
    if block.constants and recipe.origin.molecule:
        sentences.append(prose(recipe.origin.molecule.spectroscopy))
    if not temperatures:
        sentences.append("The rates stand in the following tables.")
    provenance = [*wording.nature(recipe.facts), *wording.methods(recipe.facts)]
    return " ".join([*filter(None, sentences), *map(prose, provenance), f"We used {PROGRAM}."])


def prose(text: str) -> str:
    """Escape a sentence, and typeset the molecules and symbols that h2ocoll writes in ASCII."""
    text = re.sub(r"\bH2-(1[78])O\b", r"H$_2^{\1}$O", escape(text))
    text = text.replace(escape(" cm^-1"), " cm$^{-1}$")
    for symbol in ("T_kin", "T_rot", "n_crit", "k_out"):
        letter, subscript = symbol.split("_")
        text = re.sub(rf"\b{letter}\\_{subscript}\b", rf"${letter}_\\mathrm{{{subscript}}}$", text)
    return re.sub(r"\bH2O\b", "H$_2$O", text)


def _name(upper: str, lower: str) -> str:
    return typeset_transition(upper, lower) or f"{escape(upper)}--{escape(lower)}"


def _number(column: str, value: float) -> str:
    plain = _QUANTITIES[column].plain
    if not isfinite(value):
        return "--"
    if plain == "percent":
        return f"${round(100 * value)}$"
    if plain:
        return format(value, plain)
    mantissa, exponent = f"{value:.2e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if value else "0"
