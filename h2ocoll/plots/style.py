"""What all figures share: fonts, colours, panels, axes, legends and saving."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import ceil, floor, log10

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullFormatter

from h2ocoll.common.errors import RequestError
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import typeset_transition

MAX_PANELS = 12
#: Below a smaller value, the margin of a logarithmic axis would underflow to zero.
SMALLEST_DRAWN = 1e-200

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY = "#E69F00", "#56B4E9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "black")
MARKERS = "o^sDv<>"

RATE_UNIT = r"(cm$^3$ s$^{-1}$)"
T_KIN = r"$T_\mathrm{kin}$ (K)"

_COLUMN_INCHES, _PAGE_INCHES = 88 / 25.4, 180 / 25.4
_COLUMN_HEIGHT_INCHES = 119.9 / 25.4
_CHARACTERS_PER_INCH = 16
_LEGEND_ENTRY_INCHES, _LEGEND_ROW_INCHES = 1.6, 0.13

_FEWEST, _MOST = 3, 5


@contextmanager
def publication() -> Iterator[None]:
    """The settings under which figures are drawn and saved."""
    settings = {
        "font.size": 8,
        "axes.titlesize": 8,
        "figure.titlesize": 8,
        "legend.fontsize": 7,
        "legend.frameon": False,
        "xtick.direction": "in",
        "ytick.direction": "in",
        "xtick.top": True,
        "ytick.right": True,
        "savefig.dpi": 300,
        "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
        "svg.hashsalt": "h2ocoll",  # Same input, same bytes.
        "lines.linewidth": 1.2,
        "text.usetex": False,
    }
    with mpl.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type, unused-ignore]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Data has no positive values")
        yield


def plain(text: str) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return "".join(c if c.isprintable() else "?" for c in text).replace("$", r"\$")


def transition_label(recipe: Recipe, row: int, with_species: bool = True) -> str:
    """A selected transition, typeset if it is water's, with the frequency of its line."""
    species, upper, lower = recipe.selection.keys[row]
    levels = typeset_transition(upper, lower, "\N{EN DASH}") or plain(f"{upper}-{lower}")
    for line in recipe.origin.molecule.lines if recipe.origin.molecule else ():
        if {line.upper.label, line.lower.label} == {upper, lower}:
            levels += f" ({line.frequency_hz / 1e9:.0f} GHz)"
    return f"{plain(species)} {levels}".lstrip() if with_species else levels


def panels(
    count: int, title: str, across: int, heading_text: str, size: str
) -> tuple[Figure, list[Axes]]:
    """A figure of log-log panels, as wide as it will be printed. Its metadata get the title."""
    if count > MAX_PANELS:
        raise RequestError(
            f"This figure would need {count} panels, and has room for {MAX_PANELS}. "
            "Choose fewer temperatures, transitions or species."
        )
    columns = 2 if count == 4 else min(count, across)
    if size == "column":
        columns = 1
    rows = ceil(count / columns)
    width = _COLUMN_INCHES if size == "column" else min(_PAGE_INCHES, 4.6 * columns)
    heading = textwrap.wrap(heading_text, int(_CHARACTERS_PER_INCH * width))
    panel_height = min(2.9, 0.95 * width / columns, max(8.2 / rows, 1.5))
    figure = Figure(
        figsize=(width, panel_height * rows + 0.15 * len(heading) + 0.1), layout="constrained"
    )
    figure.set_label(" ".join(title.split()))
    if heading:
        figure.suptitle(
            "\n".join(map(plain, heading))
            .replace("T_rot", r"$T_\mathrm{rot}$")
            .replace("T_kin", r"$T_\mathrm{kin}$")
        )
    axes = [
        figure.add_subplot(rows, columns, i + 1, xscale="log", yscale="log") for i in range(count)
    ]
    for ax in axes:
        make_readable(ax.xaxis)
        make_readable(ax.yaxis)
    return figure, axes


def legend_below(figure: Figure, lines: Sequence[Line2D], size: str) -> None:
    """Name these lines under the panels. A figure for one column keeps to its greatest height."""
    columns = max(1, int(figure.get_figwidth() / _LEGEND_ENTRY_INCHES))
    height = figure.get_figheight() + _LEGEND_ROW_INCHES * ceil(len(lines) / columns)
    figure.set_figheight(min(height, _COLUMN_HEIGHT_INCHES) if size == "column" else height)
    # matplotlib would skip a name that starts with an underscore.
    labels = [re.sub("^_", " _", str(line.get_label())) for line in lines]
    figure.legend(lines, labels, loc="outside lower center", ncols=columns, labelspacing=0.2)


def render(figure: Figure, form: str) -> bytes:
    """The figure as PNG, PDF or SVG, with its title among the metadata and without a date."""
    buffer = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form, {})
    title = "".join(char if char.isprintable() else "?" for char in str(figure.get_label()))
    with publication():
        figure.savefig(buffer, format=form, metadata={"Title": title, **undated})
    return buffer.getvalue()


class _RoundTicks(Locator):
    """The roundest values of which three or more are in view."""

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((max(vmin, 1e-300), max(vmax, 1e-300)))
        decades = range(floor(log10(low)), floor(log10(high)) + 1)
        for mantissas in ((1,), (1, 3), (1, 2, 5)):
            ticks = [float(f"{m}e{n}") for n in decades for m in mantissas]
            ticks = [tick for tick in ticks if low <= tick <= high]
            if len(ticks) >= _FEWEST:
                return ticks[:: ceil(len(ticks) / _MOST)]
        even = MaxNLocator(_FEWEST, min_n_ticks=_FEWEST, steps=[1, 2, 5]).tick_values(low, high)
        return [tick for tick in even if low <= tick <= high]


def make_readable(axis: Axis) -> None:
    """Label 10, 100, 1000 plainly, and other sizes as powers of ten."""

    def label(value: float, _: int) -> str:
        if all(0.01 <= tick <= 1000 for tick in axis.get_majorticklocs()):
            return f"{value:g}"
        mantissa, exponent = f"{value:.4e}".split("e")
        factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}{{\times}}"
        return f"${factor}10^{{{int(exponent)}}}$"

    axis.set_major_locator(_RoundTicks())
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())
