"""Which transitions a table describes, and how users pick among them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from h2ocoll.arrays import Floats, Ints, Texts
from h2ocoll.audience import option
from h2ocoll.errors import RequestError
from h2ocoll.labels import level_pairs_in, rotor_label


@dataclass(frozen=True, eq=False)
class Transitions:
    """Parallel arrays with one entry for each pair of levels."""

    species: Texts
    upper: Texts
    lower: Texts
    g_upper: Floats
    g_lower: Floats
    delta_e_cm1: Floats

    def __len__(self) -> int:
        return len(self.upper)

    def take(self, rows: Ints) -> Self:
        """The transitions at these positions."""
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def name(self, row: int) -> str:
        """A name for messages, such as ``ortho 1_1_0-1_0_1``."""
        return transition_name(self.species[row], self.upper[row], self.lower[row])

    @cached_property
    def keys(self) -> list[tuple[str, str, str]]:
        """(species, upper, lower) of each transition."""
        columns = self.species.tolist(), self.upper.tolist(), self.lower.tolist()
        return list(zip(*columns, strict=True))

    def species_names(self) -> list[str]:
        """The species, in order of first appearance."""
        return list(dict.fromkeys(self.species.tolist()))

    def by_species(self) -> dict[str, Ints]:
        """The positions of each species."""
        rows: dict[str, list[int]] = {}
        for row, species in enumerate(self.species.tolist()):
            rows.setdefault(species, []).append(row)
        return {species: np.array(own) for species, own in rows.items()}

    def select(
        self, species: str = "both", names: Sequence[str] = (), levels: Sequence[str] = ()
    ) -> Ints:
        """Positions of one species (or ``both``), narrowed to any named transitions and levels."""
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
        """Positions of ``1_1_0-1_0_1``, in either order and in any spelling of `level`."""
        splits = level_pairs_in(name)
        if not splits:
            raise RequestError(
                f"{name!r} is not a transition. Write UPPER-LOWER: 1_1_0-1_0_1. For a frequency "
                f"use {option('lines')}."
            )
        resolved = [(self.level(first), self.level(second)) for first, second in splits]
        pairs = [(first, second) for first, second in resolved if first and second]
        if not pairs:
            raise self._unknown(splits[0][resolved[0][0] is not None])
        rows = sorted(
            {row for pair in pairs for row in self._rows_of_pair.get(frozenset(pair), ())}
        )
        if not rows:
            raise RequestError(self._why_absent(*pairs[0]))
        return rows

    def find_one(self, name: str) -> int:
        """The position of a transition that only one species has."""
        rows = self.find(name)
        if len(rows) > 1:
            raise RequestError(f"{name!r} names several transitions. Select one species first.")
        return rows[0]

    def level(self, text: str) -> str | None:
        """The level that `text` names: exactly, without its underscores, or as a rotor's label."""
        text = text.strip()
        if text in self._species_of_level:
            return text
        return self._compact_levels.get(text) or self._rotor_levels.get(rotor_label(text) or "")

    def known_level(self, text: str) -> str:
        """The level that `text` names, or an error that lists the levels."""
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
            rows.setdefault(frozenset(key[1:]), []).append(row)
        return rows

    @cached_property
    def _species_of_level(self) -> dict[str, str]:
        return {level: key[0] for key in self.keys for level in (key[2], key[1])}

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
    return ", ".join(listed[:limit] + ["..."] * (len(listed) > limit))
