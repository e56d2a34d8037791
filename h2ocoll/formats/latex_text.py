"""Text that plain LaTeX prints as it is, whatever characters it has."""

import re
import unicodedata
from collections.abc import Iterable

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


def prose(text: str) -> str:
    """Escape a sentence, and typeset the molecules and symbols that h2ocoll writes in ASCII."""
    text = re.sub(r"\bH2-(1[78])O\b", r"H$_2^{\1}$O", escape(text))
    text = text.replace(escape(" cm^-1"), " cm$^{-1}$").replace(escape(" E_u ="), " $E_u$ =")
    for symbol in ("T_kin", "T_rot", "n_crit", "k_out"):
        letter, subscript = symbol.split("_")
        text = re.sub(rf"\b{letter}\\_{subscript}\b", rf"${letter}_\\mathrm{{{subscript}}}$", text)
    return re.sub(r"\bH2O\b", "H$_2$O", text)
