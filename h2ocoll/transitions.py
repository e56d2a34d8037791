"""Which transitions a table describes, and how users name them and their levels.

A level of water is written J_Ka_Kc, such as ``1_1_0``. Its many other spellings are read here.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import accumulate, combinations
from typing import NamedTuple, Self

import numpy as np

from h2ocoll.common.arrays import Floats, Ints, Texts
from h2ocoll.common.errors import RequestError, option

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


def water_label(text: str) -> str | None:
    """`rotor_label` for a level of water. pandas and spreadsheets turn ``0_0_0`` into ``0``."""
    return "0_0_0" if text.strip() == "0" else rotor_label(text)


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


class Key(NamedTuple):
    """What identifies a transition."""

    species: str
    upper: str
    lower: str

    @property
    def levels(self) -> frozenset[str]:
        """The two levels, in no order."""
        return frozenset((self.upper, self.lower))


@dataclass(frozen=True, eq=False)
class Transitions:
    """Some transitions, as arrays with one entry for each.

    Attributes
    ----------
    species : array of str
        ``para`` or ``ortho`` for water; it may be empty for other molecules.
    upper, lower : array of str
        The two levels, such as ``1_1_0``.
    g_upper, g_lower : array
        Their statistical weights.
    delta_e_cm1 : array
        The energy gap between them, in cm^-1.
    """

    species: Texts
    upper: Texts
    lower: Texts
    g_upper: Floats
    g_lower: Floats
    delta_e_cm1: Floats

    def __len__(self) -> int:
        return len(self.upper)

    def take(self, rows: Ints) -> Self:
        """Some of the transitions alone.

        Parameters
        ----------
        rows : array of int
            Their positions.

        Returns
        -------
        Transitions
            New arrays.
        """
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def name(self, row: int) -> str:
        """A transition's name for messages.

        Parameters
        ----------
        row : int
            Its position.

        Returns
        -------
        str
            Such as ``ortho 1_1_0-1_0_1``.
        """
        return transition_name(self.species[row], self.upper[row], self.lower[row])

    @cached_property
    def keys(self) -> list[Key]:
        """A named tuple (species, upper, lower) for each transition."""
        return list(map(Key, self.species.tolist(), self.upper.tolist(), self.lower.tolist()))

    def species_names(self) -> list[str]:
        """The species that occur.

        Returns
        -------
        list of str
            In the order of their first appearance.
        """
        return list(dict.fromkeys(self.species.tolist()))

    def by_species(self) -> dict[str, Ints]:
        """Group the transitions by species.

        Returns
        -------
        dict
            The positions of the transitions of each species.
        """
        rows: dict[str, list[int]] = {}
        for row, species in enumerate(self.species.tolist()):
            rows.setdefault(species, []).append(row)
        return {species: np.array(own) for species, own in rows.items()}

    def select(
        self, species: str = "both", names: Sequence[str] = (), levels: Sequence[str] = ()
    ) -> Ints:
        """Find the transitions that a selection means.

        Parameters
        ----------
        species : str
            One species, or ``both`` for all.
        names, levels : sequence of str
            Transitions, and levels with all their transitions. With neither, the whole species
            is selected.

        Returns
        -------
        array of int
            The positions, rising.
        """
        wanted = np.ones(len(self), dtype=bool)
        if species != "both":
            wanted = self.species == species
            if not wanted.any():
                known = abridged([*filter(None, self.species_names()), "both"])
                raise RequestError(f"There is no species {species!r}. Choose from: {known}.")
        if not names and not levels:
            return np.flatnonzero(wanted)
        found = [(name, "a transition", self.find(name)) for name in names]
        for name in levels:
            level = self.known_level(name)
            rows = np.flatnonzero((self.upper == level) | (self.lower == level)).tolist()
            found.append((name, "a level", rows))
        for name, what, rows in found:
            if not wanted[rows].any():
                raise RequestError(
                    f"{name!r} is not {what} of {species}. Change {option('species')}."
                )
        return np.unique([row for _, _, rows in found for row in rows if wanted[row]])

    def find(self, name: str) -> list[int]:
        """Find a transition in every species that has it, or raise a `RequestError`.

        Parameters
        ----------
        name : str
            Two levels in either order, such as ``1_1_0-1_0_1`` or ``101-110``.

        Returns
        -------
        list of int
            The positions.
        """
        splits = level_pairs_in(name)
        if not splits:
            raise RequestError(
                f"{name!r} is not a transition. Write UPPER-LOWER: 1_1_0-1_0_1. For a frequency "
                f"use {option('lines')}."
            )
        resolved = [(self.level(first), self.level(second)) for first, second in splits]
        pairs = [(first, second) for first, second in resolved if first and second]
        if not pairs:
            first, second = splits[0]
            raise self._unknown(second if self.level(first) else first)
        rows = sorted(
            {row for pair in pairs for row in self._rows_of_pair.get(frozenset(pair), ())}
        )
        if not rows:
            raise RequestError(self._why_absent(*pairs[0]))
        return rows

    def find_one(self, name: str) -> int:
        """Find a transition that only one species has, or raise a `RequestError`.

        Parameters
        ----------
        name : str
            Two levels in either order, such as ``1_1_0-1_0_1`` or ``101-110``.

        Returns
        -------
        int
            The position.
        """
        rows = self.find(name)
        if len(rows) > 1:
            raise RequestError(f"{name!r} names several transitions. Select one species first.")
        return rows[0]

    def level(self, text: str) -> str | None:
        """Find the level that a text names.

        Parameters
        ----------
        text : str
            The name itself, the name without underscores, or another spelling such as
            ``1(1,0)``.

        Returns
        -------
        str or None
            The name that the table has for it; None if there is no such level.
        """
        text = text.strip()
        if text in self._species_of_level:
            return text
        return self._compact_levels.get(text) or self._rotor_levels.get(rotor_label(text) or "")

    def known_level(self, text: str) -> str:
        """Find the level that a text names, or raise a `RequestError` that lists the levels.

        Parameters
        ----------
        text : str
            The name itself, the name without underscores, or another spelling such as
            ``1(1,0)``.

        Returns
        -------
        str
            The name that the table has for it.
        """
        if level := self.level(text):
            return level
        raise self._unknown(text)

    def _unknown(self, text: str) -> RequestError:
        label, levels = rotor_label(text), self._species_of_level
        if label and label not in self._rotor_levels and len(self._rotor_levels) == len(levels):
            problem = f"{label} is a real level, but outside our data"
        else:
            problem = f"Unknown level {text.strip()!r}"
        return RequestError(f"{problem}. The levels are: {abridged(levels)}.")

    @cached_property
    def _rotor_levels(self) -> dict[str, str | None]:
        return _unique_by(rotor_label, self._species_of_level)

    @cached_property
    def _rows_of_pair(self) -> dict[frozenset[str], list[int]]:
        rows: dict[frozenset[str], list[int]] = {}
        for row, key in enumerate(self.keys):
            rows.setdefault(key.levels, []).append(row)
        return rows

    @cached_property
    def _species_of_level(self) -> dict[str, str]:
        return {level: key.species for key in self.keys for level in (key.lower, key.upper)}

    @cached_property
    def _compact_levels(self) -> dict[str, str | None]:
        return _unique_by(lambda level: level.replace("_", ""), self._species_of_level)

    def _why_absent(self, first: str, second: str) -> str:
        one, other = self._species_of_level[first], self._species_of_level[second]
        if one != other:
            return (
                f"{first} is {one} and {second} is {other}: collisions do not turn one into "
                "the other. Name two levels of one species."
            )
        if first == second:
            return f"{first}-{second} is elastic. Name two different levels."
        return f"The table has no transition between {first} and {second}. Name one that it has."


def has_pair_levels(transitions: Transitions) -> bool:
    """Whether the levels are those of both molecules together."""
    return all(map(split_pair, transitions.upper.tolist()))


def _unique_by(key: Callable[[str], str | None], levels: Iterable[str]) -> dict[str, str | None]:
    """Each level by its key; None for a key that several have."""
    found: dict[str, str | None] = {}
    for level in levels:
        if short := key(level):
            found[short] = None if short in found else level
    return found


def transition_name(species: str, upper: str, lower: str) -> str:
    """How messages name a transition. The species may be empty."""
    return f"{species} {upper}-{lower}".lstrip()


def abridged(names: Iterable[str], limit: int = 50) -> str:
    """A list for a message, cut short after `limit` names."""
    listed = list(names)
    return ", ".join([*listed[:limit], "..."] if len(listed) > limit else listed)
