"""Integrands with their computed points and their three pieces: the paper's Fig. 3."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2ocoll import kinematics
from h2ocoll.arrays import Floats
from h2ocoll.errors import RequestError
from h2ocoll.plots import style
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, open_curves
from h2ocoll.rates.schemes import direct, paper
from h2ocoll.recipe import Recipe

Piece = tuple[Floats, Floats]

_PIECE_NAMES = {
    "paper": ("low-range fit (Eq. 23)", "spline", "tail (Eq. 24)"),
    "direct": ("held", "interpolated", "power law"),
}
_COLOURS = (style.BLUE, style.GREEN, style.ORANGE)
_POINTS = 120
_REACH_KT = 25
_DECADES_BELOW_WEAKEST = 5
_FEW = 5


def integrands(recipe: Recipe, t_kin_k: Floats) -> Figure:
    """F = s K against U. A few transitions also show what `direct` integrates."""
    if recipe.scheme not in _PIECE_NAMES:
        raise RequestError("Integrands are drawn for the schemes paper and direct. Choose one.")
    fitted, few = recipe.scheme == "paper", len(recipe.selection) <= _FEW
    subject = recipe.selection.name(0) if len(recipe.selection) == 1 else "Integrands"
    figure, axes = style.panels(len(t_kin_k), f"{subject}: {recipe.describe()}")
    for ax, t in zip(axes, t_kin_k, strict=True):
        kt_cm1 = kinematics.thermal_energy_cm1(np.array([t]))
        needed, peaks = fits.POINTS_NEEDED if fitted else 1, []
        for curves in open_curves(recipe.table(t), recipe.source, needed):
            with np.errstate(all="ignore"):
                pieces = integrand_pieces(curves, kt_cm1, recipe.scheme)
                for piece, colour in zip(pieces, _COLOURS, strict=True):
                    _draw(ax, piece, "-", color=colour, lw=1.3 if few else 0.25)
                if few and fitted:
                    for piece in integrand_pieces(curves, kt_cm1, "direct"):
                        _draw(ax, piece, ":", color="black", lw=0.9)
                points = _times_kernel(curves, kt_cm1, curves.u_cm1, curves.s)
            _draw(ax, points, "o", color="black", ms=3 if few else 0.8, zorder=3)
            peaks += np.nanmax(np.hstack([f for _, f in pieces]), axis=1).tolist()
        if peaks := [peak for peak in peaks if 0 < peak < np.inf]:
            ax.set_ylim(min(peaks) / 10.0**_DECADES_BELOW_WEAKEST, max(peaks) * 3)
        ax.set(title=f"{t:g} K", xlabel=r"$U$ (cm$^{-1}$)")
        style.plain_ticks(ax.xaxis)
        ax.set_ylabel(r"$F = s\,K$ ($\mathrm{\AA}^2$ cm$^{-1}$)")
    names = zip(_PIECE_NAMES[recipe.scheme], _COLOURS, strict=True)
    keys = [Line2D([], [], color=colour, label=name) for name, colour in names]
    keys.append(Line2D([], [], color="black", marker="o", ms=3, ls="", label="computed points"))
    if few and fitted:
        keys.append(Line2D([], [], color="black", ls=":", label="direct"))
    figure.legend(handles=keys, loc="outside lower center", ncols=5 if len(axes) > 1 else 2)
    return figure


def integrand_pieces(curves: Curves, kt_cm1: Floats, scheme: str) -> list[Piece]:
    """(U, F) by transition along the three pieces that a scheme integrates, at one kT."""
    u, u0 = curves.u_cm1, curves.delta_e_cm1 / 4
    first, last = (u[1], u[-2]) if scheme == "paper" else (u[0], u[-1])
    low = u0 + (first - u0) * np.linspace(0.005, 1, _POINTS) ** 4
    middle = np.unique([*np.geomspace(first, last, _POINTS), *u[(u > first) & (u < last)]])
    high = np.geomspace(last, u[-1] + _REACH_KT * kt_cm1[0], _POINTS)

    def piece(u_cm1: Floats, s_of_u: Callable[[Floats], Floats]) -> Piece:
        u_cm1 = np.broadcast_to(u_cm1, (len(curves.s), u_cm1.shape[-1]))
        return _times_kernel(curves, kt_cm1, u_cm1, s_of_u(u_cm1))

    if scheme == "direct":
        held = direct.power_law(curves, 0, 0.0)
        return [
            piece(low, held),
            piece(middle, direct.interpolant(curves) if len(u) > 1 else held),
            piece(high, direct.power_law(curves, -1, direct.tail_slope(curves))),
        ]
    # Where a fit does not exist, the scheme integrates s itself.
    low, unfitted = piece(low, curves.joined)
    fitted = np.exp(fits.fit_low(curves, kt_cm1).log_value(low - u0))
    high, constant = piece(high, direct.power_law(curves, -2, 0.0))
    fit = paper.choose_tail(curves, kt_cm1).fit
    tail = np.exp(curves.log_integrand(-2, kt_cm1) + fit.exponent(high) - fit.exponent(last))
    return [
        (low, np.where(np.isnan(fitted), unfitted, fitted)),
        piece(middle, fits.middle_spline(curves)),
        (high, np.where(np.isnan(tail), constant, tail)),
    ]


def _times_kernel(curves: Curves, kt_cm1: Floats, u_cm1: Floats, s: Floats) -> Piece:
    f = s * np.exp(kinematics.log_kernel(u_cm1, curves.delta_e_cm1, kt_cm1))
    return np.broadcast_to(u_cm1, f.shape), f


def _draw(ax: Axes, piece: Piece, look: str, **settings: Any) -> None:
    """All transitions as one line with gaps, which draws far faster than one line each."""
    gap = np.full((len(piece[0]), 1), np.nan)
    u_cm1, f = (np.hstack([values, gap]).ravel() for values in piece)
    ax.plot(u_cm1, np.where(f > 0, f, np.nan), look, **settings)
