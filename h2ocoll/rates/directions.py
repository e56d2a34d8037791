"""Two directions that were computed at different energies, brought onto shared ones.

One curve through their alternating points would zigzag wherever they are not reversible.
"""

from dataclasses import replace

import numpy as np

from h2ocoll.arrays import Bools, Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.cubics import pchip

# Fine samples lie this close in ln U, but at most so many between two given points.
_FINE_STEP, _MOST_SAMPLES = 0.1, 16
_JUST_BEYOND = 1e-6
# A coarse point beyond a direction's end keeps this share of its last interval away from it.
_APART = 1 / 3


def on_shared_energies(table: CrossSectionTable, fine: bool = False) -> CrossSectionTable:
    """Each direction's own PCHIP curve of ln sigma against ln U, sampled within its own range.

    `fine` samples follow both curves and the step where one ends. Coarse ones suit fits, which a
    close pair would lead astray: the points of one direction, and the other's well beyond them.
    """
    if not table.separate_directions:
        return table
    rows, sigmas = table.row_of_point(), (table.sigma_down_a2, table.sigma_up_a2)
    has = [table.is_open() & ~np.isnan(sigma) for sigma in sigmas]
    counts = np.array([table.count_points(each) for each in has])
    apart = counts.all(axis=0) & (table.count_points(has[0] != has[1]) > 0)
    if not apart.any():
        return table
    has = [each & apart[rows] for each in has]
    # The transitions lie one after another along x, so that one curve can hold them all.
    log_u = np.log(np.where(has[0] | has[1], table.u_cm1, 1))
    start, length = log_u.min() - 1, np.ptp(log_u) + 2
    x = log_u - start + length * rows
    leader = np.where((counts[0] >= counts[1])[rows], has[0], has[1])
    at = _fine(x, rows, has) if fine else _coarse(x, rows, leader, has[0] | has[1])
    at_rows = (at // length).astype(np.intp)
    at_u = np.exp(at - length * at_rows + start)
    sampled = [
        _sample(x[own], rows[own], sigma[own], at) for own, sigma in zip(has, sigmas, strict=True)
    ]

    others = ~apart[rows]
    all_rows, u_cm1, down, up = (
        np.concatenate([old[others], new])
        for old, new in zip((rows, table.u_cm1, *sigmas), (at_rows, at_u, *sampled), strict=True)
    )
    order = np.argsort(all_rows, kind="stable")
    return replace(
        table,
        offsets=all_rows[order].searchsorted(np.arange(len(table.offsets))),
        u_cm1=u_cm1[order],
        sigma_down_a2=down[order],
        sigma_up_a2=up[order],
        separate_directions=False,
    )


def _ends(rows: Ints) -> tuple[Ints, Ints]:
    """The positions of each transition's first and last entry."""
    first = np.flatnonzero(np.diff(rows, prepend=-1))
    return first, np.append(first[1:], len(rows)) - 1


def _fine(x: Floats, rows: Ints, has: list[Bools]) -> Floats:
    either = has[0] | has[1]
    first, last = _ends(rows[either])
    low, high, beyond = x[either][first], x[either][last], []
    for own in has:
        its_low, its_high = (x[own][end] for end in _ends(rows[own]))
        beyond += [its_low[its_low > low] - _JUST_BEYOND, its_high[its_high < high] + _JUST_BEYOND]
    knots = np.sort(np.concatenate([x[either], *beyond]))
    widths = np.diff(knots, append=knots[-1])
    # At least two, so that an end's slope, from three samples, never spans a step.
    parts = np.clip(np.ceil(widths / _FINE_STEP), 2, _MOST_SAMPLES).astype(np.intp)
    parts[np.isin(knots, high) | (widths < 2 * _JUST_BEYOND)] = 1
    step = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
    samples: Floats = np.repeat(knots, parts) + step * np.repeat(widths / parts, parts)
    return samples


def _coarse(x: Floats, rows: Ints, leader: Bools, either: Bools) -> Floats:
    own, (first, last) = x[leader], _ends(rows[leader])
    low = own[first] - _APART * (own[np.minimum(first + 1, last)] - own[first])
    high = own[last] + _APART * (own[last] - own[np.maximum(last - 1, first)])
    x, i = x[either], rows[leader][first].searchsorted(rows[either])
    return x[leader[either] | (x < low[i]) | (x > high[i])]


def _sample(x: Floats, rows: Ints, sigma: Floats, at: Floats) -> Floats:
    """One direction at these places: as `direct` joins its points, and NaN outside their range."""
    # A point without a value follows each transition, and ends its curve.
    after = _ends(rows)[1] + 1
    x, sigma = np.insert(x, after, x[after - 1] + _JUST_BEYOND / 2), np.insert(sigma, after, np.nan)
    positive = sigma > 0
    cubic = pchip(x[None], np.log(np.where(positive, sigma, 1))[None, :, None], positive)
    i = np.clip(x.searchsorted(at, "right") - 1, 0, len(x) - 2)
    with np.errstate(all="ignore"):
        along = np.expm1(at - x[i]) / np.expm1(x[i + 1] - x[i])
        straight = sigma[i] + along * (sigma[i + 1] - sigma[i])
        between = np.where(positive[i] & positive[i + 1], np.exp(cubic(at[None]).ravel()), straight)
    return np.where(at == x[i], sigma[i], np.where(at < x[0], np.nan, between))
