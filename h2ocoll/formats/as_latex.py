"""Tables for a paper, in plain LaTeX that needs no package and fits a page of the article class.

A table has a row for each line or transition. With several temperatures, those are its columns,
and each quantity gets a table of its own. Every caption stands alone, in at most 150 words.
"""

from collections.abc import Iterator
from itertools import count
from math import isfinite
from typing import NamedTuple
from zlib import crc32

from h2ocoll import wording
from h2ocoll.common.arrays import Floats
from h2ocoll.common.choices import PRESETS
from h2ocoll.common.citations import PROGRAM
from h2ocoll.formats.latex_text import escape, prose
from h2ocoll.formats.records import Block, Report
from h2ocoll.notes.account import Subject
from h2ocoll.notes.measurement import Measured, where
from h2ocoll.observed_rates import band_note, weak_line_note
from h2ocoll.origins.facts import Facts
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import typeset_transition

#: This many temperatures fit beside a line's name and frequency.
TEMPERATURES_IN_A_TABLE = 5

_ROWS_IN_A_TABLE = 30
# LaTeX can hold only a few dozen tables that wait for a place.
_TABLES_BETWEEN_PAGE_BREAKS = 10
# Widths in points. Numbers have their usual room, or the least in a table of all quantities.
_PAGE_WIDTH, _LETTER_WIDTH, _NUMBER_WIDTH, _LEAST_NUMBER_WIDTH = 345, 5, 48, 38
_SPACE = r"\noalign{\smallskip}"
_RATE = r"cm$^3$\,s$^{-1}$"


class _Quantity(NamedTuple):
    """How a column of the records is headed, explained and printed."""

    symbol: str
    unit: str
    meaning: str
    #: A format for a plain number. Without one, it is printed as a(b).
    plain: str = ""
    #: The other quantities that its meaning names.
    uses: tuple[str, ...] = ()


_QUANTITIES = {
    "frequency_ghz": _Quantity(r"$\nu$", "GHz", "the frequency", ".3f"),
    "einstein_a_per_s": _Quantity("$A$", "s$^{-1}$", "the Einstein coefficient"),
    "e_upper_k": _Quantity("$E_u$", "K", "the upper level's energy", ".1f"),
    "a_out_per_s": _Quantity(
        r"$A_\mathrm{out}$", "s$^{-1}$", "the upper level's total radiative decay rate"
    ),
    "k_down_cm3s": _Quantity(r"$k_\mathrm{down}$", _RATE, "the downward rate coefficient"),
    "k_up_cm3s": _Quantity(r"$k_\mathrm{up}$", _RATE, "the upward rate coefficient"),
    "k_out_cm3s": _Quantity(
        r"$k_\mathrm{out}$",
        _RATE,
        "the sum of all computed rate coefficients out of the upper level",
    ),
    "n_crit_cm3": _Quantity(
        r"$n_\mathrm{crit}$",
        "cm$^{-3}$",
        r"the optically thin critical density $A/k_\mathrm{out}$",
        uses=("einstein_a_per_s", "k_out_cm3s"),
    ),
    "n_crit_level_cm3": _Quantity(
        r"$n_\mathrm{crit,level}$",
        "cm$^{-3}$",
        r"the upper level's critical density $A_\mathrm{out}/k_\mathrm{out}$, at which collisions "
        "compete with radiation",
        uses=("a_out_per_s", "k_out_cm3s"),
    ),
    "extrapolated_share": _Quantity(
        "Extrap.", r"\%", "the extrapolated share of the directly integrated rate", "percent"
    ),
    "swap_share": _Quantity(
        "Swaps", r"\%", "the share of collisions that only exchange two levels", "percent"
    ),
}
_BOUNDS = {
    f"k_{way}_{end}_cm3s": _Quantity(
        rf"$k_\mathrm{{{way},{end}}}$",
        _RATE,
        f"the {end} end of the {way}ward rate's extrapolation range",
    )
    for way in ("down", "up")
    for end in ("low", "high")
}
_QUANTITIES |= _BOUNDS
_RANGE = (
    "The extrapolation range, from low to high, spans two continuations of the cross sections in "
    "a direct integration, and need not contain the rate."
)


class _Column(NamedTuple):
    """One quantity, at one temperature or at none."""

    name: str
    values: Floats
    t_kin_k: float | None = None


def write_latex(report: Report[Block]) -> Iterator[str]:
    """The options, the notes and the methods paragraph as comments, and then the tables."""
    head, subjects = report.head(), {subject.recipe: subject for subject in report.subjects}
    comments = [f"{PROGRAM}: {recipe}" for recipe in head["recipes"]] + head["notes"]
    comments += [" ".join(wording.methods(recipe.facts)) for recipe in subjects]
    comments += [head.get("spectroscopy", ""), *(f"Cite {paper}." for paper in head["cite"])]
    yield from (f"% {' '.join(comment.split())}\n" for comment in comments if comment)
    labelled, written = 0, count(1)
    for block in report.blocks:
        names = {"Levels": [_name(key.upper, key.lower) for key in block.transitions.keys]}
        if any(block.transitions.species):
            names = {"Species": [escape(key.species) for key in block.transitions.keys], **names}
        stem = report.label or f"{_name_in_labels(block.recipe)}-{report.name}"
        tables, table_of_label = _tables_of(block)
        if report.label:
            table_of_label = list(range(len(tables)))
        for position, columns in enumerate(tables):
            title = rf"\caption{{{_caption(subjects[block.recipe], block, columns)}}}"
            for number, owner in enumerate(table_of_label, labelled + 1):
                title += rf"\label{{tab:{stem}-{number}}}" if owner == position else ""
            numbers_by_column = ([_number(x.name, value) for value in x.values] for x in columns)
            rows = list(zip(*names.values(), *numbers_by_column, strict=True))
            for start in range(0, len(rows), _ROWS_IN_A_TABLE):
                yield _table(title, list(names), columns, rows[start : start + _ROWS_IN_A_TABLE])
                title = r"\addtocounter{table}{-1}\caption{Continued.}"
                if next(written) % _TABLES_BETWEEN_PAGE_BREAKS == 0:
                    yield "\\clearpage\n"
        labelled += len(table_of_label)


def _name_in_labels(recipe: Recipe) -> str:
    """A name that other rates do not share, so that their tables can stand in one paper."""
    facts = recipe.facts
    name = f"{recipe.molecule}-{facts.preset or facts.scheme}".lower()
    is_enough = (
        facts.named_set == facts.preset if facts.preset else facts.has_only(scheme=facts.scheme)
    )
    return name if is_enough else f"{name}-{crc32(ascii(recipe.describe()).encode()):08x}"


def _settings(facts: Facts) -> str:
    """How a caption tells these rates from the molecule's default ones."""
    if not facts.preset and facts.has_only(scheme=facts.scheme):
        return "" if facts.named_set == "default" else f"scheme {facts.scheme}"
    return f"its {facts.named_set} preset" if facts.named_set in PRESETS else wording.options(facts)


def _tables_of(block: Block) -> tuple[list[list[_Column]], list[int]]:
    """The columns of each table, and the table that each label in turn stands in.

    Users' papers refer to a label for each part of five columns, so a joined table has them all.
    """
    constants = [_Column(name, values) for name, values in block.constants.items()]
    groups = [constants[1:], *(_columns_of(block, x) for x in block.fields if x in _QUANTITIES)]
    if is_single := len(block.t_kin_k) == 1:
        groups = [[column for group in groups for column in group]]
    room, all_fit = TEMPERATURES_IN_A_TABLE, True
    if not block.recipe.is_water:
        letters = 3 + max(len("".join(key)) for key in block.transitions.keys)
        free_width = _PAGE_WIDTH - _LETTER_WIDTH * letters
        room = min(max(free_width // _NUMBER_WIDTH, 1), room)
        all_fit = sum(map(len, groups)) * _LEAST_NUMBER_WIDTH <= free_width
    tables: list[list[_Column]] = []
    table_of_label = []
    for part in (group[i : i + room] for group in groups for i in range(0, len(group), room)):
        if tables and (all_fit if is_single else part[0].t_kin_k is None):
            tables[0] += part
            table_of_label.append(0)
        else:
            tables.append(constants[:1] + part)
            table_of_label.append(len(tables) - 1)
    return tables, table_of_label


def _columns_of(block: Block, name: str) -> list[_Column]:
    values = block.fields[name]
    if name == "a_out_per_s":  # It is the same at every temperature.
        return [_Column(name, values[:, 0])]
    return [_Column(name, values[:, j], t) for j, t in enumerate(block.t_kin_k.tolist())]


def _table(
    title: str, names: list[str], columns: list[_Column], cells: list[tuple[str, ...]]
) -> str:
    alignment = "l" * len(names) + "".join(
        "r" if _QUANTITIES[x.name].plain else "l" for x in columns
    )
    size, gap_pt = (r"\scriptsize", 2) if len(columns) > 6 else (r"\footnotesize", 3)
    if len(columns) > 6 and columns[-1].name == "swap_share":  # That is the widest table.
        gap_pt = 1
    lines = [
        r"\begin{table*}",
        title,
        rf"\smallskip\centering{size}\setlength{{\tabcolsep}}{{{gap_pt}pt}}",
        rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\hline\hline" + _SPACE,
        *_headings(names, columns),
        r"\hline" + _SPACE,
        *(" & ".join(row) + r" \\" for row in cells),
        r"\hline",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def _headings(names: list[str], columns: list[_Column]) -> list[str]:
    """The symbols over their units. Over several temperatures, one heading names their quantity."""
    at_temperature = [x for x in columns if x.t_kin_k is not None]
    if len({x.t_kin_k for x in at_temperature}) == 1:
        at_temperature = []
    own = [_QUANTITIES[x.name] for x in columns[: len(columns) - len(at_temperature)]]
    top = [*names, *(_centred(x.symbol) for x in own)]
    bottom = [*("" for _ in names), *(_centred(f"({x.unit})") for x in own)]
    if at_temperature:
        quantity = _QUANTITIES[at_temperature[0].name]
        top.append(_centred(f"{quantity.symbol} ({quantity.unit})", len(at_temperature)))
        bottom += [_centred(f"{x.t_kin_k:g} K") for x in at_temperature]
    return [" & ".join(row) + r" \\" for row in (top, bottom)]


def _centred(text: str, span: int = 1) -> str:
    return rf"\multicolumn{{{span}}}{{c}}{{{text}}}"


def _caption(subject: Subject, block: Block, columns: list[_Column]) -> str:
    """What the table is, what its symbols mean, what to heed, and where its numbers are from."""
    recipe, names = block.recipe, [column.name for column in columns]
    temperatures = {column.t_kin_k for column in columns} - {None}
    topic = "Lines" if block.constants else "Transitions"
    if recipe.is_water:
        topic += f" of {recipe.molecule}" + (" in collisions with H2O" if temperatures else "")
    if len(temperatures) == 1:
        topic += f" at {next(iter(temperatures)):g} K"
    sentences = [f"{prose(topic)}.", *_definitions(names, len(temperatures) > 1)]
    densities = {"n_crit_cm3", "n_crit_level_cm3"} & set(names)
    if densities == {"n_crit_cm3"}:
        sentences.append(prose(weak_line_note(recipe, ".")))
    if _BOUNDS.keys() & names:
        sentences += [_RANGE, wording.what_to_quote(recipe.facts)[1]]
    if temperatures:
        extrapolation = _extrapolation(subject.measured, temperatures)
        sentences.append(
            prose(wording.source(recipe.facts, _settings(recipe.facts), extrapolation))
        )
    elif recipe.origin.molecule:
        sentences.append(prose(recipe.origin.molecule.spectroscopy))
    if densities:
        sentences.append(wording.density_caveat(recipe.facts))
    if block.constants:
        sentences.append(prose(band_note(recipe)))
    return " ".join(filter(None, sentences))


def _definitions(names: list[str], by_temperature: bool) -> Iterator[str]:
    """Each symbol in the table or in a formula. The sentence on the range defines its bounds."""
    if by_temperature:
        meaning = _QUANTITIES[names[-1]].meaning
        yield f"For each kinetic temperature, the table gives {meaning}."
    needed = set(names) - _BOUNDS.keys() - ({names[-1]} if by_temperature else set())
    needed |= {other for name in names for other in _QUANTITIES[name].uses}
    if defined := [quantity for name, quantity in _QUANTITIES.items() if name in needed]:
        first, *others = defined
        rest = "".join(f"; {x.symbol} {x.meaning}" for x in others)
        yield f"{first.symbol} is {first.meaning}{rest}."
    if not all(_QUANTITIES[name].plain for name in names):
        yield r"$a(b)$ means $a{\times}10^b$."


def _extrapolation(measured: Measured | None, temperatures: set[float | None]) -> str:
    """In a few words, how much of a typical rate lies beyond the computed energies."""
    if measured is None or not temperatures <= set(measured.t_kin_k):
        return "partly extrapolated"
    mostly = measured.is_extrapolated() & [t in temperatures for t in measured.t_kin_k]
    if mostly.sum() == len(temperatures):
        return "mostly extrapolated"
    spans = where([measured], lambda _: mostly)
    return f"mostly extrapolated at {spans}" if spans else "partly extrapolated"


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
    return f"${mantissa}({int(exponent)})$" if value else "0"
