"""Integrands with their computed points and their three pieces: the paper's Fig. 3."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from h2ocoll import kinematics, wording
from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import RequestError
from h2ocoll.notes.account import Notes
from h2ocoll.plots import style
from h2ocoll.plots.request import FigureKind, FigureRequest
from h2ocoll.rates.curves import Curves, open_curves
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.scheme import Scheme

Trace = tuple[Floats, Floats]

_COLOURS = (style.BLUE, style.GREEN, style.ORANGE)
_POINTS = 120
_REACH_KT = 25
_DECADES_BELOW_WEAKEST = 5


@FigureKind
def integrands(request: FigureRequest) -> Figure:
    """F = s K against U, with what `direct` integrates. Many transitions share their panels."""
    recipe = request.usual_recipe(1)
    t_kin_k = request.panel_temperatures([20, 200, 800], cold_k=[20, 50, 150])
    if recipe.origin.is_sum:
        raise RequestError("These rates are sums over many integrands. Plot their range instead.")
    scheme, rows = recipe.integrator, np.arange(len(recipe.selection))
    each_apart = len(rows) * len(t_kin_k) <= style.MAX_PANELS
    cases = list(product(rows[:, None] if each_apart else [rows], t_kin_k))
    request.notes += Notes.of(recipe, t_kin_k)
    figure, axes = request.panels(len(cases), f"Integrands: {wording.title(recipe.facts)}")
    for ax, (shown, t) in zip(axes, cases, strict=True):
        kt_cm1, peaks = kinematics.thermal_energy_cm1(np.array([t])), []
        table = recipe.table(t).take(shown)
        for curves in open_curves(table, recipe.source, kt_cm1, scheme.points_needed):
            with np.errstate(all="ignore"):
                pieces = traces(curves, kt_cm1, scheme)
                for (name, trace), colour in zip(pieces.items(), _COLOURS, strict=True):
                    _draw(ax, trace, "-", color=colour, lw=1.3 if each_apart else 0.25, label=name)
                if each_apart and scheme is not DIRECT:
                    for trace in traces(curves, kt_cm1, DIRECT).values():
                        _draw(ax, trace, ":", color="black", lw=0.9, label="direct")
                log_k = kinematics.log_kernel(curves.u_cm1, curves.delta_e_cm1, kt_cm1)
                points = curves.u_cm1, curves.s[..., 0] * np.exp(log_k)
            _draw(ax, points, "ko", ms=3 if each_apart else 0.8, zorder=3, label="computed points")
            peaks += np.nanmax(np.hstack([f for _, f in pieces.values()]), axis=1).tolist()
        if peaks := [peak for peak in peaks if style.SMALLEST_DRAWN < peak < np.inf]:
            ax.set_ylim(min(peaks) / 10.0**_DECADES_BELOW_WEAKEST, max(peaks) * 3)
        subject = (
            style.transition_label(recipe, shown[0]) if each_apart else f"{len(rows)} transitions"
        )
        ax.set(title=f"{subject}\n{t:g} K", xlabel=r"$U$ (cm$^{-1}$)")
        ax.set_ylabel(r"$F = s\,K$ ($\mathrm{\AA}^2$ cm$^{-1}$)")
    keys = {line.get_label(): line for line in axes[0].lines}
    figure.legend(
        handles=keys.values(),
        loc="outside lower center",
        ncols=5 if figure.get_figwidth() > 6 else 2,
    )
    return figure


def traces(curves: Curves, kt_cm1: Floats, scheme: Scheme) -> dict[str, Trace]:
    """(U, F) by transition along each piece that a scheme integrates, at one kT."""
    start, found = curves.delta_e_cm1 / 4, dict[str, Trace]()
    for piece in scheme.pieces(curves, kt_cm1):
        end = np.minimum(piece.end_cm1, curves.u(-1) + _REACH_KT * kt_cm1)
        if found:
            u_cm1 = np.geomspace(start[:, 0], end[:, 0], _POINTS, axis=1)
        else:
            u_cm1 = start + (end - start) * np.linspace(0.005, 1, _POINTS) ** 4
        found[piece.name], start = (u_cm1, np.exp(piece.log_f(u_cm1))), end
    return found


def _draw(ax: Axes, piece: Trace, look: str, **settings: Any) -> None:
    """All transitions as one line with gaps, which draws far faster than one line each."""
    u_cm1, f = (np.pad(x, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for x in piece)
    ax.plot(u_cm1, np.where(f > style.SMALLEST_DRAWN, f, np.nan), look, **settings)
