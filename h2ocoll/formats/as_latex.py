"""Tables for a paper, in plain LaTeX that needs no package."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from math import isfinite
from typing import Any

import numpy as np

from h2ocoll.formats.records import Block, Report
from h2ocoll.labels import typeset_transition

_ROWS_IN_A_TABLE = 40
_SPACE = r"\noalign{\smallskip}"
_RATE = "(cm$^3$ s$^{-1}$)"
_HEADINGS = {
    "frequency_ghz": (r"$\nu$", "(GHz)"),
    "einstein_a_per_s": ("$A$", "(s$^{-1}$)"),
    "e_upper_k": ("$E_u$", "(K)"),
    "t_kin_k": (r"$T_\mathrm{kin}$", "(K)"),
    "t_rot_k": (r"$T_\mathrm{rot}$", "(K)"),
    "n_crit_cm3": (r"$n_\mathrm{crit}$", "(cm$^{-3}$)"),
    "extrapolated_share": ("Extrap.", r"(\%)"),
    "swap_share": ("Swaps", r"(\%)"),
    **{
        f"k_{way}{end}_cm3s": (rf"$k_\mathrm{{{way}{end.replace('_', ',')}}}$", _RATE)
        for way in ("down", "up", "out")
        for end in ("", "_low", "_high")
    },
}
_PLAIN = {"frequency_ghz": ".3f", "e_upper_k": ".1f", "t_kin_k": "g", "t_rot_k": "g"}
_CAPTIONS = {"lines": "Lines and their optically thin critical densities"}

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
    **{
        char: f"{{\\{name}}}"
        for char, name in zip("łŁøØß", ("l", "L", "o", "O", "ss"), strict=True)
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0307\u0308\u030a\u030c\u0327", "`'^~.\"rvc", strict=True)
)


def escape(text: str) -> str:
    """Text that LaTeX prints and does not obey. What it has no glyph for shows as its code."""
    return re.sub(r"-(?=-|$)|^-", "{-}", "".join(map(_escaped, text)))


def _escaped(char: str) -> str:
    if char in _SPECIAL or " " <= char <= "~":
        return _SPECIAL.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"{{\\{_ACCENTS[marks[0]]}{{{letter}}}}}"
    return f"(U+{ord(char):04X})"


def write_latex(report: Report) -> Iterator[str]:
    """A row for each transition and temperature, in floats that each fit a page."""
    head = report.head()
    yield from (
        f"% {' '.join(x.split())}\n"
        for x in (*head["notes"], *(f"Cite {x}." for x in head["cite"]))
    )
    options = escape("; ".join(head["recipes"])).replace(r"T\_rot", r"$T_\mathrm{rot}$")
    subject = _CAPTIONS.get(report.name, "Rate coefficients")
    caption = f"{subject}, from h2ocoll {head['h2ocoll']}: {options}."
    shown: list[str] = []

    def all_rows() -> Iterator[str]:
        for block in report.blocks:
            # The caption has the settings, unless they tell the rows apart.
            shown[:] = [
                x for x in block.names if x in _HEADINGS and (x != "t_rot_k" or head["recipes"][1:])
            ]
            yield from _rows(block, shown)

    rows = all_rows()
    for i, part in enumerate(iter(lambda: list(islice(rows, _ROWS_IN_A_TABLE)), [])):
        names, units = (" & ".join(_HEADINGS[x][line] for x in shown) for line in (0, 1))
        size = r"\small" if len(shown) < 8 else r"\scriptsize\setlength{\tabcolsep}{3pt}"
        title = r"\addtocounter{table}{-1}\caption{Continued.}" if i else f"\\caption{{{caption}}}"
        lines = [r"\clearpage"] * (i > 0)
        lines += [r"\begin{table*}", title, rf"\smallskip\centering{size}"]
        lines += [rf"\begin{{tabular}}{{ll{'r' * len(shown)}}}", r"\hline\hline" + _SPACE]
        lines += [
            rf"Species & Transition & {names} \\",
            rf" & & {units} \\",
            r"\hline" + _SPACE,
            *part,
        ]
        yield "\n".join([*lines, r"\hline", r"\end{tabular}", r"\end{table*}", ""])


def _rows(block: Block, shown: list[str]) -> Iterator[str]:
    shape = len(block.transitions), len(block.t_kin_k)
    fields = {name: values[:, None] for name, values in block.constants.items()}
    fields |= {"t_kin_k": block.t_kin_k, **block.fields}
    columns = {name: np.broadcast_to(fields[name], shape) for name in shown}
    for i, (species, upper, lower) in enumerate(block.transitions.keys):
        name = typeset_transition(species, upper, lower) or f"{escape(upper)}--{escape(lower)}"
        for j in range(shape[1]):
            cells = (_number(column, values[i, j]) for column, values in columns.items())
            yield " & ".join([escape(species), name, *cells]) + r" \\"


def _number(column: str, value: Any) -> str:
    if not isfinite(value):
        return "--"
    if column in _PLAIN:
        return format(value, _PLAIN[column])
    if column.endswith("_share"):
        return f"${round(100 * value)}$"
    mantissa, exponent = f"{value:.2e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if value else "0"
