"""The columns that a kind of file has, and how a header may spell them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

_TEMPERATURE = re.compile(
    r"(?i)(?:k[_(]?)?(?:t(?:_?kin)? ?[=_]? ?)?(\d[\d.,]*(?:e[+-]?\d+)?) ?k?\)?"
)

#: Starts the name of a column that is headed by a temperature.
TEMPERATURE_MARK = "@"


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of file."""

    kind: str
    required: Sequence[str]
    optional: Sequence[str] = ()
    #: Columns that hold names. The others hold numbers.
    text: Sequence[str] = ()
    #: Names that mean the same in any letter case. Other names keep theirs.
    keywords: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: Whether a file with just the required columns, in order, may go without a header.
    header_optional: bool = False
    #: The unit of each number column. A column that is not listed is a pure number.
    units: Mapping[str, str] = field(default_factory=dict)
    #: Columns that h2ocoll writes itself, and that need no note when they are skipped.
    skipped_quietly: Sequence[str] = ()
    #: A temperature and a value column, for which a file may have a column for each temperature.
    spread: Sequence[str] = ()
    #: For a required column, another that a file may have in its place.
    alternatives: Mapping[str, str] = field(default_factory=dict)

    def column(self, cell: str) -> str:
        """The column that a header cell names, whatever its case, spaces and brackets."""
        if self.spread and (temperature := _TEMPERATURE.fullmatch(cell)):
            return TEMPERATURE_MARK + temperature[1]
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", cell).casefold())
        return self._spellings.get("".join(words), "_".join(words))

    def for_header(self, names: Sequence[str]) -> "Layout":
        """The layout that requires a stand-in, if the header has only that."""
        used = {k: v for k, v in self.alternatives.items() if k not in names and v in names}
        return replace(self, required=[used.get(x, x) for x in self.required]) if used else self

    def required_in(self, names: Sequence[str]) -> list[str]:
        """The columns that a header with these names must have."""
        spread = [name for name in names if name.startswith(TEMPERATURE_MARK)]
        if not spread or set(self.spread) & set(names):
            return list(self.for_header(names).required)
        return [name for name in self.required if name not in self.spread] + spread[:1]

    def lacking(self, names: Sequence[str]) -> list[str]:
        """The required columns that a header with these names lacks."""
        return [name for name in self.required_in(names) if name not in names]

    @property
    def needed_columns(self) -> str:
        """How a message lists the required columns."""
        others = (f", or {other} for {name}" for name, other in self.alternatives.items())
        return ",".join(self.required) + "".join(others)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        own = {
            name.replace("_", ""): name
            for name in (*self.required, *self.optional, *self.alternatives.values())
        }
        return {**self.aliases, **own}


def listed_names(names: Iterable[str]) -> str:
    """A file's own names for a message: the first ten, each cut short."""
    return ", ".join(name[:30] for name in islice(names, 10))
