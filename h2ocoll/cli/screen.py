"""Text and tables for people to read. No text is ever taken for markup."""

from __future__ import annotations

import io
import shutil
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from h2ocoll.cli.output import Output, printable

if TYPE_CHECKING:
    from h2ocoll.common.arrays import Floats
    from h2ocoll.rates.grids import GridChoice
    from h2ocoll.transitions import Transitions

#: A table leaves out temperatures to keep to about this many rows.
MOST_ROWS = 200

_NARROWEST = 80
# A rule under the header and above the footer, in ASCII so that any terminal shows it.
_RULES = "    \n    \n -- \n    \n    \n -- \n    \n    \n"
# A longer table repeats its header at the bottom.
_SHORT_TABLE_ROWS = 20


class Column(NamedTuple):
    """The values of one column, by transition and temperature, and their format."""

    values: Any
    format: str


class Screen:
    """Collects text and tables, and writes them as one result."""

    def __init__(self, out: Output) -> None:
        from rich.console import Console

        self._out, self._buffer = out, io.StringIO()
        self.width = max(shutil.get_terminal_size().columns if out.is_terminal else 0, _NARROWEST)
        self._console = Console(
            file=self._buffer,
            width=self.width,
            force_terminal=out.is_terminal,
            markup=False,
            emoji=False,
            highlight=False,
        )

    @property
    def height(self) -> int:
        """The number of rows so far."""
        return self._buffer.getvalue().count("\n")

    def line(self, text: str = "", style: str | None = None) -> None:
        """Add a paragraph, which is wrapped to the screen."""
        self._console.print(printable(text), style=style)

    def whole_line(self, text: str, style: str) -> None:
        """Add a line that is never broken, so that a script finds all of it."""
        self._console.print(printable(text), style=style, soft_wrap=True)

    def heading(self, text: str) -> None:
        """Add a paragraph in bold."""
        self.line(text, "bold")

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[str]], names: int = 0, gap: int = 2
    ) -> None:
        """Add a table. The first `names` columns hold names, which may fold. Numbers never do."""
        from rich.box import Box
        from rich.table import Table

        box = Box(_RULES, ascii=True)
        table = Table(box=box, show_edge=False, pad_edge=False, padding=(0, 0, 0, gap - 1))
        for header in headers[:names]:
            table.add_column(header, header, overflow="fold")
        for header in headers[names:]:
            table.add_column(header, header, justify="right", no_wrap=True)
        for row in rows:
            table.add_row(*map(printable, row))
        table.show_footer = table.row_count > _SHORT_TABLE_ROWS
        self._console.print(table)

    def grid_table(
        self, transitions: Transitions, t_kin_k: Floats, columns: Mapping[str, Column]
    ) -> None:
        """Add a table with a row for each transition and temperature."""
        rows = (
            [
                transitions.name(i),
                f"{t:g}",
                *(number(x.values[i, j], x.format) for x in columns.values()),
            ]
            for i in range(len(transitions))
            for j, t in enumerate(t_kin_k)
        )
        self.table(["transition", "T (K)", *columns], rows, names=1)

    def left_out(self, shown: int, total: int) -> None:
        """Say so if only some of the temperatures are shown."""
        if shown < total:
            self.line(
                f"Left out: {total - shown} of {total} temperatures. "
                "Use --format csv for all, or -T to choose."
            )

    def show(self) -> None:
        """Write everything that was added."""
        self._out.write(line.rstrip() + "\n" for line in self._buffer.getvalue().splitlines())


def temperatures_that_fit(choice: GridChoice, rows_for_each: int) -> int:
    """How many temperatures a table shows. Of those that the user listed, it shows ten or more."""
    return max(10 if choice.listed else 3, MOST_ROWS // rows_for_each)


def number(value: Any, spec: str = ".3g") -> str:
    """A value in this format, or a dash for NaN."""
    text = format(value, spec).removesuffix(".")
    return "-" if text.startswith("nan") else text
