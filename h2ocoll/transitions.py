"""Which transitions a table describes, and how users pick among them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from h2ocoll.arrays import Floats, Ints, Texts
from h2ocoll.audience import option
from h2ocoll.errors import RequestError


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

    def select(self, species: str = "both", names: Sequence[str] = ()) -> Ints:
        """Positions of one species (or ``both``), narrowed to the named transitions if any."""
        wanted = np.ones(len(self), dtype=bool)
        if species != "both":
            wanted = self.species == species
            if not wanted.any():
                known = abridged([*filter(None, self.species_names()), "both"])
                raise RequestError(f"There is no species {species!r}. Choose from: {known}.")
        if not names:
            return np.flatnonzero(wanted)
        chosen: set[int] = set()
        for name in names:
            rows = [row for row in self.find(name) if wanted[row]]
            if not rows:
                raise RequestError(
                    f"{name!r} is not a transition of {species}. Change {option('species')}."
                )
            chosen.update(rows)
        return np.array(sorted(chosen), dtype=np.intp)

    def find(self, name: str) -> list[int]:
        """Positions of ``1_1_0-1_0_1``, which may also read ``110-101``, in either order."""
        # A level's own name may hold hyphens, so try each one as the separator.
        splits = [(name[:i], name[i + 1 :]) for i, char in enumerate(name) if char == "-"]
        if not splits:
            raise RequestError(f"{name!r} is not a transition. Write UPPER-LOWER: 1_1_0-1_0_1.")
        resolved = [(self.level(first), self.level(second)) for first, second in splits]
        pairs = [(first, second) for first, second in resolved if first and second]
        if not pairs:
            first_known = resolved[0][0] is not None
            raise RequestError(
                f"Unknown level {splits[0][first_known].strip()!r} in {name!r}. "
                f"The levels are: {abridged(self._species_of_level)}."
            )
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
        """The level that `text` names: exactly, or else uniquely without its underscores."""
        text = text.strip()
        return text if text in self._species_of_level else self._compact_levels.get(text)

    def known_level(self, text: str) -> str:
        """The level that `text` names, or an error that lists the levels."""
        if level := self.level(text):
            return level
        raise RequestError(
            f"Unknown level {text.strip()!r}. The levels are: {abridged(self._species_of_level)}."
        )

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
        compact: dict[str, str | None] = {}
        for level in self._species_of_level:
            short = level.replace("_", "")
            compact[short] = None if short in compact else level
        return compact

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


def transition_name(species: str, upper: str, lower: str) -> str:
    """How messages name a transition. The species may be empty."""
    return f"{species} {upper}-{lower}".lstrip()


def abridged(names: Iterable[str], limit: int = 50) -> str:
    """A list for a message, cut short after `limit` names."""
    listed = list(names)
    return ", ".join(listed[:limit] + ["..."] * (len(listed) > limit))
