"""Quantities that should be equal: the paper's Figs. 1, 2, 6 and 7, and the line widths."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from h2ocoll import wording
from h2ocoll.checks.comparison import NOTHING_SHARED, paired_rates
from h2ocoll.checks.sides import SchemeSide, load_sides, own_side
from h2ocoll.checks.validation import Width, line_widths, width_notes
from h2ocoll.common.arrays import Floats, Texts
from h2ocoll.common.errors import DataError
from h2ocoll.notes.account import Notes
from h2ocoll.plots import style
from h2ocoll.plots.request import FigureKind, FigureRequest
from h2ocoll.rates.directions import side_by_side
from h2ocoll.rates.grids import spread_evenly
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import typeset_transition
from h2ocoll.water.observed import WIDTH_TEMPERATURE_K

_COMPARED_TEMPERATURES = 6


@partial(FigureKind, unused=("against", "partner_id", "direction", "scheme", "source"))
def raw_reversibility(request: FigureRequest) -> Figure:
    """g_l sigma_up against g_u sigma_down, at each transition's first and last energy if open."""
    recipe, (t_kin_k, *others) = request.recipe, request.panel_temperatures([300], cold_k=[50])
    if request.run.choice.is_given and (others or not recipe.origin.changes_with_temperature):
        used = (
            f"all but {t_kin_k:g} K"
            if recipe.origin.changes_with_temperature
            else "the temperatures"
        )
        request.notes.remarks.append(
            f"Ignored {used}: this figure shows one table of cross sections."
        )
    if recipe.facts.author == "h2ocoll":
        raise DataError(
            f"The table of {recipe.molecule} holds only the average of the two directions, so this "
            "figure does not exist for it. Plot another kind."
        )
    request.notes += Notes.of(recipe.with_options(scheme=Recipe.scheme))  # It integrates nothing.
    table = side_by_side(recipe.table(t_kin_k))
    down, up = table.weighted()
    usable = table.has_both_directions()
    if not usable.any():
        raise DataError("No open point has both directions. Give sigma_down_a2 and sigma_up_a2.")
    rows = table.row_of_point()
    ends = [points[usable[points]] for points in (table.offsets[:-1], table.offsets[1:] - 1)]
    ends = [points for points in ends if len(points)] or [np.flatnonzero(usable)]
    title = f"Raw cross sections: {recipe.describe_table(t_kin_k)}"
    if name := wording.name(recipe.facts):
        title = f"Raw cross sections behind {name}"
    figure, axes = request.panels(len(ends), title)
    for ax, points in zip(axes, ends, strict=True):
        _diagonal(
            ax, _by_species(table.transitions.species[rows[points]], down[points], up[points])
        )
        energies = dict.fromkeys(f"{u:g}" for u in np.sort(table.u_cm1[points])[[0, -1]])
        ax.set_title(rf"$U$ = {' to '.join(energies)} cm$^{{-1}}$")
        ax.set_xlabel(r"quenching, $g_u\,\sigma_\mathrm{down}$ ($\mathrm{\AA}^2$)")
        ax.set_ylabel(r"excitation, $g_l\,\sigma_\mathrm{up}$ ($\mathrm{\AA}^2$)")
    return figure


@partial(FigureKind, unused=("against", "partner_id", "direction", "source"))
def sources(request: FigureRequest) -> Figure:
    """Rates from the excitation cross sections alone against those from quenching alone."""
    recipe, t_kin_k = request.recipe, request.panel_temperatures([300], cold_k=[50])
    recipe.origin.require_choice("so there is no rate from one direction alone. Plot another kind")
    request.notes += Notes.of(recipe, t_kin_k)
    x, y = (recipe.with_options(source=name).rates(t_kin_k) for name in ("quenching", "excitation"))
    title = f"Scheme {recipe.scheme}, {recipe.describe_cross_sections()}"
    if name := wording.name(recipe.facts):
        title = f"Each direction of the cross sections behind {name}"
    figure, axes = request.panels(len(t_kin_k), title)
    for i, ax in enumerate(axes):
        _diagonal(
            ax,
            {
                "excitation rates": (x.k_up_cm3s[:, i], y.k_up_cm3s[:, i]),
                "quenching rates": (x.k_down_cm3s[:, i], y.k_down_cm3s[:, i]),
            },
        )
        ax.set_title(f"{t_kin_k[i]:g} K")
        ax.set_xlabel(rf"$k$ from $\sigma_\mathrm{{down}}$ alone {style.RATE_UNIT}")
        ax.set_ylabel(rf"$k$ from $\sigma_\mathrm{{up}}$ alone {style.RATE_UNIT}")
    return figure


@partial(FigureKind, unused=("direction",))
def comparison(request: FigureRequest) -> Figure:
    """The other side's quenching rates against the recipe's."""
    recipe, run = request.recipe, request.run
    against = request.against or ("single-energy" if recipe.is_water else "direct")
    if recipe.preset and not request.against:
        against = "paper"
    usual_k = np.array([20.0, 100.0] if request.is_for_cold_gas else [200.0, 800.0])
    sides = load_sides(run, recipe, own_side(recipe), against, request.partner_id, usual_k)
    request.notes += sides.notes
    shown = (
        request.panel_temperatures([], [])
        if request.run.choice.fixes_every_temperature
        else sides.t_kin_k
    )
    if len(shown) > style.MAX_PANELS:
        note = f"Of {len(shown)} temperatures, {_COMPARED_TEMPERATURES} are drawn."
        request.notes.remarks.append(note)
        shown = spread_evenly(shown, _COMPARED_TEMPERATURES)
    first = sides.first.rates(shown)
    t_kin_k, a, b, _ = paired_rates(first, sides.second.rates(shown))
    if np.isnan(a).all():
        raise DataError(NOTHING_SHARED)
    title = f"Quenching rates: {sides.first.title}"
    if isinstance(sides.second, SchemeSide):
        facts = sides.second.recipe.facts
        title += f", against {wording.labelled(wording.name(facts) or sides.second.name, facts)}"
    figure, axes = request.panels(len(t_kin_k), title)
    for i, ax in enumerate(axes):
        _diagonal(ax, _by_species(first.species, a[:, i], b[:, i]))
        ax.set_title(f"{t_kin_k[i]:g} K")
        ax.set_xlabel(f"$k$, {style.plain(sides.first.name)} {style.RATE_UNIT}")
        ax.set_ylabel(f"$k$, {style.plain(sides.second.name)} {style.RATE_UNIT}")
    return figure


def _by_species(species: Texts, x: Floats, y: Floats) -> dict[str, tuple[Floats, Floats]]:
    return {
        style.plain(name) or "transitions": (x[species == name], y[species == name])
        for name in dict.fromkeys(species.tolist())
    }


def _diagonal(ax: Axes, groups: Mapping[str, tuple[Floats, Floats]]) -> None:
    """Points on equal axes, with the line on which they would agree."""
    values: list[float] = []
    looks = cycle(zip(style.COLOURS, style.MARKERS, strict=True))
    for (label, (x, y)), (colour, marker) in zip(groups.items(), looks, strict=False):
        shown = np.minimum(x, y) > style.SMALLEST_DRAWN
        if shown.any():
            ax.plot(x[shown], y[shown], marker, mec=colour, mfc="none", ms=3, mew=0.6, label=label)
            values += [x[shown].min(), x[shown].max(), y[shown].min(), y[shown].max()]
    limits = (min(values, default=1) / 1.6, max(values, default=1) * 1.6)
    ax.plot(limits, limits, "k--", lw=0.8, label="equal")
    ax.set(xlim=limits, ylim=limits)
    ax.legend(loc="upper left")


@partial(FigureKind, unused=("against", "partner_id", "direction", "Temperatures", "Selection"))
def widths(request: FigureRequest) -> Figure:
    """A row for each of the 11 lines."""
    found = line_widths(request.recipe)
    request.notes += width_notes(request.recipe)
    figure, (ax,) = request.panels(1, f"Self-broadening: {wording.title(request.recipe.facts)}")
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
