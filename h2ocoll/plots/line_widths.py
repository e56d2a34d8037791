"""Computed line widths beside the measured ones."""

from functools import partial

from matplotlib.figure import Figure

from h2ocoll.checks.validation import Width, line_widths, width_notes
from h2ocoll.labels import typeset_transition
from h2ocoll.plots import style
from h2ocoll.plots.order import Kind, Order
from h2ocoll.water.observed import WIDTH_TEMPERATURE_K


@partial(Kind, unused=("partner_id", "direction", "grid", "selection"))
def widths(order: Order) -> Figure:
    """A row for each of the 11 lines."""
    found = line_widths(order.recipe)
    order.notes.extend(width_notes(order.recipe))
    figure, (ax,) = order.panels(1, f"Self-broadening: {order.recipe.describe()}")
    rows = range(len(found))
    measured = [width.measured_ghz_per_bar for width in found]
    computed = [width.computed_ghz_per_bar for width in found]
    ax.set(xscale="linear", yscale="linear", xlim=(0, 1.1 * max(*measured, *computed)))
    ax.hlines(rows, computed, measured, color="0.8", lw=0.8, zorder=1)
    ax.plot(measured, rows, "o", color="black", ms=4, label="measured")
    ax.plot(computed, rows, "s", color=style.BLUE, ms=4, label="computed")
    ax.set_yticks(rows, [_label(x) for x in found])
    ax.invert_yaxis()
    ax.set_xlabel(f"half width at {WIDTH_TEMPERATURE_K:g} K (GHz bar$^{{-1}}$)")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _label(width: Width) -> str:
    levels = typeset_transition(width.upper, width.lower, "\N{EN DASH}")
    return f"{levels} ({width.frequency_ghz:.0f} GHz)"
