"""Rates against temperature: the paper's Figs. 4 and 5, extrapolation ranges, and maps."""

from functools import partial
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from h2ocoll import wording
from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import RequestError, option
from h2ocoll.origins.thermal import Profile
from h2ocoll.plots import style
from h2ocoll.plots.request import FigureKind, FigureRequest
from h2ocoll.plots.style import make_readable
from h2ocoll.rates.grids import USUAL_RANGE_K, logarithmic_grid

# Excitation falls by 80 orders of magnitude at 5 K, which would flatten everything else.
_DECADES_SHOWN = 12
_CURVE_POINTS = 300
_MAP_POINTS = 32
_LOOKS = list(product(("-", "--", ":", "-."), style.COLOURS))


@partial(FigureKind, unused=("against", "partner_id"))
def curves(request: FigureRequest) -> Figure:
    """k(T): each curve is named if the legend has room, and else coloured by its energy gap."""
    recipe, t_kin_k = request.recipe, request.smooth_grid(_CURVE_POINTS)
    rates = recipe.rates(t_kin_k)
    request.add_notes_along(recipe, t_kin_k)
    directions = {"quenching": rates.k_down_cm3s, "excitation": rates.k_up_cm3s}
    if request.direction != "both":
        directions = {request.direction: directions[request.direction]}
    is_named = len(recipe.selection) <= len(_LOOKS)
    # Named curves share a panel, whatever their species.
    groups = {"": np.arange(len(recipe.selection))} if is_named else recipe.selection.by_species()
    cases = list(product(groups, directions))
    figure, axes = request.panels(
        len(cases), f"Rate coefficients: {wording.title(recipe.facts)}", across=2
    )
    gaps_cm1 = rates.transitions.delta_e_cm1
    for ax, (species, direction) in zip(axes, cases, strict=True):
        rows = groups[species]
        k = _positive(directions[direction][rows])
        if is_named:
            for row, values, (dashes, colour) in zip(rows, k, _LOOKS, strict=False):
                name = style.transition_label(recipe, int(row), with_species=not recipe.is_water)
                ax.plot(t_kin_k, values, linestyle=dashes, color=colour, label=name)
        else:
            segments = [np.column_stack([t_kin_k, values]) for values in k]
            norm = Normalize(0, gaps_cm1.max())
            ax.add_collection(LineCollection(segments, array=gaps_cm1[rows], norm=norm, lw=0.4))
        if np.isfinite(k).any():
            top = np.nanmax(k)
            ax.set_ylim(max(np.nanmin(k), top / 10.0**_DECADES_SHOWN) / 1.5, top * 1.5)
        _label(ax, style.plain(f"{species} {direction}".lstrip()), t_kin_k, "$k$")
    if is_named:
        style.legend_below(figure, axes[0].lines, request.size)
        return figure
    figure.colorbar(axes[0].collections[0], ax=axes, label=r"$\Delta E$ (cm$^{-1}$)", aspect=40)
    if recipe.names_transitions:
        request.notes.remarks.append(
            f"A legend has room for {len(_LOOKS)} curves, so these {len(gaps_cm1)} are coloured by "
            "their energy gap. Select fewer to have them named."
        )
    return figure


@FigureKind
def ranges(request: FigureRequest) -> Figure:
    """The recipe's scheme (or paper) beside direct, with the extrapolation range."""
    recipe, t_kin_k = request.usual_recipe(), request.smooth_grid(_CURVE_POINTS)
    request.add_notes_along(recipe, t_kin_k)
    direct = recipe.with_options(scheme="direct", t_rot=recipe.rotational_temperature)
    has_fits = recipe.scheme == "direct" and recipe.facts.author != "h2ocoll"
    other = recipe.with_options(scheme="paper") if has_fits else recipe
    title = f"Quenching rates: source {recipe.source}, {recipe.describe_cross_sections()}"
    if recipe.facts.named_set:
        title = f"Quenching rates: {wording.title(recipe.facts)}"
    if direct.facts.is_own_estimate and not recipe.facts.is_own_estimate:
        title += f" (direct is {wording.OWN_ESTIMATE})"
    # The fits of the preset's cross sections must not pass for the published rates.
    other_name = "fits to the same cross sections" if other.facts.is_effective else other.scheme
    if other.facts.named_set == "default":
        other_name = wording.name(other.facts)
    figure, axes = request.panels(len(recipe.selection), title)
    k_direct, k_other = (_positive(each.rates(t_kin_k).k_down_cm3s) for each in (direct, other))
    band = direct.extrapolation_range(t_kin_k)
    low, high = _positive(band["k_down_low_cm3s"]), _positive(band["k_down_high_cm3s"])
    for i, ax in enumerate(axes):
        if other.scheme != "direct":
            ax.plot(t_kin_k, k_other[i], "--", color=style.VERMILION, label=other_name)
        ax.plot(t_kin_k, k_direct[i], color=style.BLUE, label="direct")
        ax.fill_between(
            t_kin_k, low[i], high[i], color=style.SKY, alpha=0.4, lw=0, label="extrapolation range"
        )
        _label(ax, style.transition_label(recipe, i), t_kin_k, r"$k_\mathrm{down}$")
    axes[0].legend()
    return figure


@partial(FigureKind, spans_t_rot=True)
def rate_map(request: FigureRequest) -> Figure:
    """k_down over the collider's rotational and the kinetic temperature."""
    recipe, t_kin_k = request.usual_recipe(), request.smooth_grid(_MAP_POINTS)
    recipe.origin.require_choice("so there is no map along T_rot. Plot another kind")
    if recipe.preset and recipe.origin.t_rot_is("ground") and not recipe.was_given("t_rot"):
        request.notes.remarks.append(
            "A map varies the collider's temperature, which the preset fixes. It therefore keeps "
            "only the preset's scheme and source."
        )
        request.notes.had_preset = True
        recipe = recipe.with_options(preset=None, scheme=recipe.scheme, source=recipe.source)
    if not recipe.was_given("t_rot"):
        t_rot_k = logarithmic_grid(*USUAL_RANGE_K, _MAP_POINTS)
    elif isinstance(recipe.t_rot, Profile):
        t_rot_k = np.unique(recipe.t_rot.t_rot_k)
    else:
        t_rot_k = np.unique(np.array([each.t_rot for each in request.run.recipes]))
    if len(t_rot_k) < 2:
        raise RequestError(f"A map runs along T_rot. Give {option('t_rot')} several, or drop it.")
    if not recipe.is_thermal:
        raise RequestError(
            "A map varies the T_rot of colliding water. "
            f"Drop {option('cross_sections')} and {option('collider_populations')}."
        )
    title = (
        f"Scheme {recipe.scheme}, source {recipe.source}, ortho/para {recipe.ortho_para_ratio:g}"
    )
    if recipe.swaps == "exclude":
        title += ", swaps excluded"
    request.add_notes_along(recipe.with_options(t_rot=t_rot_k[0]), t_kin_k)
    figure, axes = request.panels(len(recipe.selection), title, across=2)
    figure.set_figheight(1.15 * figure.get_figheight())
    k = np.stack([recipe.with_options(t_rot=t).rates(t_kin_k).k_down_cm3s for t in t_rot_k], axis=1)
    for i, ax in enumerate(axes):
        mesh = ax.pcolormesh(
            _cell_edges(t_kin_k), _cell_edges(t_rot_k), k[i], norm=LogNorm(), rasterized=True
        )
        label = rf"$k_\mathrm{{down}}$ {style.RATE_UNIT}"
        bar = figure.colorbar(mesh, ax=ax, label=label, location="bottom", shrink=0.85, pad=0.03)
        make_readable(bar.ax.xaxis)
        ax.plot(t_kin_k, t_kin_k, "w", lw=2)
        ax.plot(t_kin_k, t_kin_k, "k--", lw=0.8, label=r"$T_\mathrm{rot} = T_\mathrm{kin}$")
        _label(ax, style.transition_label(recipe, i), t_kin_k, "")
        ax.set(ylim=t_rot_k[[0, -1]], ylabel=r"collider $T_\mathrm{rot}$ (K)")
    axes[0].legend(
        loc="upper left", frameon=True, facecolor="white", framealpha=0.9, edgecolor="none"
    )
    return figure


def _label(ax: Axes, title: str, t_kin_k: Floats, quantity: str) -> None:
    ax.set(xlim=t_kin_k[[0, -1]], xlabel=style.T_KIN, ylabel=f"{quantity} {style.RATE_UNIT}")
    ax.set_title(title)


def _positive(values: Floats) -> Floats:
    return np.where(values > style.SMALLEST_DRAWN, values, np.nan)


def _cell_edges(centres: Floats) -> Floats:
    return np.concatenate([centres[:1], np.sqrt(centres[1:] * centres[:-1]), centres[-1:]])
