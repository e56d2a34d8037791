"""Find a table's header, and with it the delimiter."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from h2ocoll.errors import DataError
from h2ocoll.textio.cells import split_line
from h2ocoll.textio.decoding import line_error

_DELIMITERS = (",", ";", "\t", "|", " ")
_TEMPERATURE = re.compile(
    r"(?i)(?:k[_(]?)?(?:t(?:_?kin)? ?[=_]? ?)?(\d[\d.,]*(?:e[+-]?\d+)?) ?k?\)?"
)

#: Starts the name of a column that is headed by a temperature.
SPREAD = "@"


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
    unneeded: Sequence[str] = ()
    #: A temperature and a value column, for which a file may have a column for each temperature.
    spread: Sequence[str] = ()
    #: For a required column, another that a file may have in its place.
    stand_ins: Mapping[str, str] = field(default_factory=dict)

    def column(self, cell: str) -> str:
        """The column that a header cell names, whatever its case, spaces and brackets."""
        if self.spread and (temperature := _TEMPERATURE.fullmatch(cell)):
            return SPREAD + temperature[1]
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", cell).casefold())
        return self._spellings.get("".join(words), "_".join(words))

    def for_header(self, names: Sequence[str]) -> "Layout":
        """The layout that requires a stand-in, if the header has only that."""
        used = {k: v for k, v in self.stand_ins.items() if k not in names and v in names}
        return replace(self, required=[used.get(x, x) for x in self.required]) if used else self

    def required_in(self, names: Sequence[str]) -> list[str]:
        """The columns that a header with these names must have."""
        spread = [name for name in names if name.startswith(SPREAD)]
        if not spread or set(self.spread) & set(names):
            return list(self.for_header(names).required)
        return [name for name in self.required if name not in self.spread] + spread[:1]

    @cached_property
    def _spellings(self) -> dict[str, str]:
        own = {
            name.replace("_", ""): name
            for name in (*self.required, *self.optional, *self.stand_ins.values())
        }
        return {**self.aliases, **own}


def find_header(
    path: Path, layout: Layout, top: list[tuple[int, str]]
) -> tuple[int, str, list[str]]:
    """Where the data start, the delimiter and the column names."""
    near_misses: list[tuple[int, int, int, list[str]]] = []
    for number, text, start in _header_candidates(top):
        for delimiter in _DELIMITERS:
            names = [layout.column(cell) for cell in split_line(text, delimiter) or []]
            if missing := [name for name in layout.required_in(names) if name not in names]:
                found_names = len(layout.required) - len(missing)
                # A sentence that happens to hold a column's name is not the line to blame.
                if found_names and (delimiter != " " or len(names) <= 3 * found_names):
                    near_misses.append((len(missing), len(names), number, missing))
            elif delimiter == "\t" and "" in names[1:] and "" not in names[-1:]:
                continue  # Aligned with tabs, so rows need not have as many: split as on spaces.
            elif not _is_prose(layout, names, delimiter, top[start:]):
                return (
                    start,
                    delimiter,
                    _checked_header(path, layout.for_header(names), number, names),
                )
    if layout.header_optional and (found := _find_bare_data(layout, top)):
        return found
    columns = ",".join(layout.required)
    columns += "".join(f", or {other} for {name}" for name, other in layout.stand_ins.items())
    if near_misses:
        _, _, number, missing = min(near_misses)
        problem = f"the header lacks {', '.join(missing)}. A {layout.kind} needs {columns}"
        raise line_error(path, number, problem)
    raise DataError(f"{path} has no header. A {layout.kind} needs the columns {columns}.")


def _is_prose(
    layout: Layout, names: list[str], delimiter: str, below: list[tuple[int, str]]
) -> bool:
    """True for a title that mentions the columns, above a line that names them too."""
    required = set(layout.required)
    return (
        delimiter == " "
        and len(names) > len(required)
        and any(
            required <= {layout.column(cell) for cell in split_line(line, other) or []}
            for _, line in below[:10]
            for other in _DELIMITERS
        )
    )


def _checked_header(path: Path, layout: Layout, number: int, names: list[str]) -> list[str]:
    for name, count in Counter(names).items():
        if count > 1 and name in (*layout.required, *layout.optional):
            raise line_error(path, number, f"the column {name} stands twice. Keep one")
    while not names[-1]:
        names.pop()
    return names


def _find_bare_data(
    layout: Layout, top: list[tuple[int, str]]
) -> tuple[int, str, list[str]] | None:
    names = list(layout.required)
    for index, (_, line) in enumerate(top):
        if line.lstrip(' \t"$')[:1].isdigit():
            # A comma comes last, since it may be a decimal mark.
            for delimiter in (";", "\t", "|", " ", ","):
                cells = split_line(line, delimiter) or []
                if len(cells) == len(names) and not cells[0].endswith(","):
                    return index, delimiter, names
            return None
    return None


def _header_candidates(top: list[tuple[int, str]]) -> Iterator[tuple[int, str, int]]:
    """(line number, text, position of the next line), the likeliest first.

    After plain lines come those behind "#", as numpy.savetxt writes a header, and those with a
    quoted cell that runs on, as a spreadsheet writes wrapped text.
    """
    for commented in (False, True):
        for index, (number, line) in enumerate(top):
            if line.lstrip().startswith("#") == commented:
                yield number, line.lstrip().lstrip("#") if commented else line, index + 1
    for index, (number, line) in enumerate(top):
        if line.count('"') % 2:
            for end in range(index + 2, index + 10):
                yield number, "".join(text for _, text in top[index:end]), end
