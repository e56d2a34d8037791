"""The one parser of water's labels, J_Ka_Kc and the species, however they are written."""

import re
import unicodedata
from itertools import accumulate, combinations
from typing import NamedTuple

_MARKUP = re.compile(r"[\d\s_,(){}\[\]$]+", re.ASCII)
_JOINS = re.compile(
    r"<?[-=]+>|<-+|\\(?:to|rightarrow|leftarrow)|[-\u2010-\u2015\u2212\u2190-\u21ff\u27f5-\u27fa]"
)


def rotor_label(text: str) -> str | None:
    """``1_1_0`` for that, ``110``, ``1 1 0``, ``1_10``, ``1(1,0)`` or ``1_{1,0}``.

    None unless the digits can be one real level, with Ka + Kc = J or J + 1, and no other.
    """
    text = unicodedata.normalize("NFKC", text)
    groups = re.findall(r"\d+", text) if _MARKUP.fullmatch(text) else []
    if len(groups) == 3:
        groups = [group.lstrip("0") or "0" for group in groups]
    digits, marked = "".join(groups), set(accumulate(map(len, groups[:-1])))
    found = []
    for a, b in combinations(range(1, len(digits)), 2) if len(digits) <= 6 else ():
        parts = digits[:a], digits[a:b], digits[b:]
        j, ka, kc = map(int, parts)
        real = max(ka, kc) <= j <= ka + kc <= j + 1
        if real and marked <= {a, b} and parts == (str(j), str(ka), str(kc)):
            found.append("_".join(parts))
    return found[0] if len(found) == 1 else None


def level_pairs_in(name: str) -> list[tuple[str, str]]:
    """Each way to cut a name at a hyphen, a dash or an arrow. A level's name may hold those too."""
    cuts = [found.span() for found in _JOINS.finditer(name)]
    cuts += [(i, i + 1) for i, char in enumerate(name) if char == "-"]
    return [(name[:start], name[end:]) for start, end in dict.fromkeys(cuts)]


class PairName(NamedTuple):
    """The two parts of a level such as ``1_1_0+2``."""

    target: str
    partner: str


def split_pair(name: str) -> PairName | None:
    """The target's and the partner's level; None for the level of a single molecule."""
    found = re.fullmatch(r"(.+)\+(.+)", name)
    return PairName(found[1].strip(), found[2].strip()) if found else None


def species_name(text: str) -> str:
    """``para`` for ``p-H2O`` or ``Para``, and likewise ``ortho`` and ``both``; else the text."""
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())
    found = re.fullmatch(r"(para|ortho|both)|(p|para|o|ortho)(h2o|water)", word)
    return {"p": "para", "o": "ortho", "b": "both"}[word[0]] if found else text


def typeset_transition(upper: str, lower: str, dash: str = "--") -> str | None:
    """The two levels in LaTeX's mathematics; None unless both are labels such as ``1_1_0``."""
    if any(rotor_label(level) != level for level in (upper, lower)):
        return None
    typeset = []
    for j, ka, kc in (level.split("_") for level in (upper, lower)):
        subscript = f"{ka},{kc}" if len(j) > 1 else f"{ka}{kc}"
        typeset.append(f"${j}_{{{subscript}}}$")
    return dash.join(typeset)
