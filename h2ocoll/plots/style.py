"""What all figures share: fonts, colours, panels and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from h2ocoll.errors import RequestError

MAX_PANELS = 12

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY = "#E69F00", "#56B4E9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "black")
MARKERS = "o^sDv<>"

RATE_UNIT = r"(cm$^3$ s$^{-1}$)"
T_KIN = r"$T_\mathrm{kin}$ (K)"

_PANEL_INCHES = (3.7, 3.2)


@contextmanager
def publication() -> Iterator[None]:
    """The settings under which figures are drawn and saved."""
    settings = {
        "font.size": 9,
        "axes.titlesize": 9,
        "figure.titlesize": 9,
        "legend.fontsize": 8,
        "legend.frameon": False,
        "xtick.direction": "in",
        "ytick.direction": "in",
        "xtick.top": True,
        "ytick.right": True,
        "savefig.dpi": 200,
        "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
        "svg.hashsalt": "h2ocoll",  # Same input, same bytes.
        "text.usetex": False,
    }
    with mpl.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type, unused-ignore]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Data has no positive values")
        yield


def plain(text: str) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return "".join(c if c.isprintable() else "?" for c in text).replace("$", r"\$")


def panels(count: int, title: str, across: int = 3) -> tuple[Figure, list[Axes]]:
    """A figure of log-log panels."""
    if count > MAX_PANELS:
        raise RequestError(
            f"This figure would need {count} panels, and has room for {MAX_PANELS}. "
            "Choose fewer temperatures, transitions or species."
        )
    columns = 2 if count == 4 else min(count, across)
    rows = ceil(count / columns)
    size = (_PANEL_INCHES[0] * columns + 0.3, _PANEL_INCHES[1] * rows + 0.4)
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("\n".join(map(plain, textwrap.wrap(title, 52 * columns))))
    axes = [
        figure.add_subplot(rows, columns, i + 1, xscale="log", yscale="log") for i in range(count)
    ]
    return figure, axes


def plain_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 10, 100, 1000, which takes less room than powers do."""
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))


def render(figure: Figure, form: str) -> bytes:
    """The figure as PNG, PDF or SVG, without a date."""
    buffer = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form)
    with publication():
        figure.savefig(buffer, format=form, metadata=undated)
    return buffer.getvalue()
