"""Tables for people to read. No text is ever taken for markup."""

import io
import shutil
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray
from rich.box import Box
from rich.console import Console
from rich.table import Table

from h2ocoll.arrays import Floats
from h2ocoll.cli.output import Output, printable
from h2ocoll.transitions import Transitions

_NARROWEST = 80
# A rule under the header and above the footer, in ASCII so that any terminal shows it.
_RULES = Box("    \n    \n -- \n    \n    \n -- \n    \n    \n", ascii=True)


class Screen:
    """Collects text and tables, and writes them as one result."""

    def __init__(self, out: Output) -> None:
        self._out = out
        self._buffer = io.StringIO()
        columns = shutil.get_terminal_size().columns if out.is_terminal else 0
        self.width = max(columns, _NARROWEST)
        self._console = Console(
            file=self._buffer,
            width=self.width,
            force_terminal=out.is_terminal,
            markup=False,
            emoji=False,
            highlight=False,
        )

    def line(self, text: str = "", style: str | None = None) -> None:
        self._console.print(printable(text), style=style)

    def heading(self, text: str) -> None:
        self.line(text, "bold")

    def table(
        self,
        headers: Sequence[str],
        rows: Iterable[Sequence[str]],
        names: int = 0,
        repeat_header: bool = False,
        gap: int = 2,
    ) -> None:
        """The first `names` columns hold names, which may fold. Numbers never do."""
        table = Table(
            box=_RULES,
            show_edge=False,
            pad_edge=False,
            padding=(0, 0, 0, gap - 1),
            show_footer=repeat_header,
        )
        for i, header in enumerate(headers):
            if i < names:
                table.add_column(header, header, overflow="fold")
            else:
                table.add_column(header, header, justify="right", no_wrap=True)
        for row in rows:
            table.add_row(*map(printable, row))
        self._console.print(table)

    def grid_table(
        self,
        transitions: Transitions,
        t_kin_k: Floats,
        columns: Mapping[str, tuple[NDArray[Any], str]],
    ) -> None:
        """A row for each transition and temperature. A column is an array and its format."""
        rows = [
            [
                transitions.name(i),
                f"{t:g}",
                *(number(v[i, j], spec) for v, spec in columns.values()),
            ]
            for i in range(len(transitions))
            for j, t in enumerate(t_kin_k)
        ]
        self.table(["transition", "T (K)", *columns], rows, names=1, repeat_header=len(rows) > 20)

    def show(self) -> None:
        self._out.write(line.rstrip() + "\n" for line in self._buffer.getvalue().splitlines())


def number(value: float, spec: str = ".3g") -> str:
    """A number, or a dash for NaN."""
    return "-" if value != value else format(value, spec).removesuffix(".")
