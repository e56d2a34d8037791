"""How the two directions of a transition make its rate, when each has energies of its own.

Each direction is a curve of its own, interpolated and extrapolated from its own points alone. The
rate is a mean of the two curves' rates, in which each counts as far as its points cover the thermal
energies. Where their energies agree pair by pair to within 5%, the rate moves linearly towards that
of Eq. 25, which averages the cross sections point by point. A direction that has far fewer points
than the other is sparse. It is no curve of its own, since a curve through a few points can be far
off between them. Its points only continue the other's curve beyond the ends of that.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from h2ocoll.common.arrays import Bools, Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.kinematics import quenching_energy

#: Two grids count as partly the same while no pair of energies differs by more in ln U.
NEARLY_SAME_GRID = 0.05
# A direction covers this much beyond its ends in U, so that a single point has a weight too.
_REACH = 1.01
# One point far beyond an end, as at the threshold, would bend the curve all the way there.
_FEWEST_CONTINUING = 2
# So would several, if the kinetic energy of the nearest is this many times below the first point's.
_LONGEST_LEAP = 100.0
# The tail's slope is that of the last three points. Just two new ones must reach this many times
# the curve's last U, or a small step at the joint would become a steep tail.
_SHORTEST_REACH_OF_TWO = 1.5
# Both directions count alike while one covers at least this share of what the other does.
_ALIKE = 0.5
# In the logarithm. No weight is then exactly 0 or 1, so the same curves serve every temperature.
_LARGEST_ODDS = 30.0


@dataclass(frozen=True, eq=False)
class Contribution:
    """One curve for each of some transitions, and its share in their rates."""

    #: The energy and the weighted cross section s at each of the table's points.
    u_cm1: Floats
    s: Floats
    #: Which of the points belong to the curves.
    points: Bools
    #: By transition of the table and by temperature. One column may serve all temperatures.
    share: Floats

    @property
    def is_used(self) -> Bools:
        """Whether each transition has such a curve."""
        return self.share[:, 0] > 0


def is_given(s: Floats) -> Bools:
    """Whether each point has a value."""
    return ~np.isnan(s.reshape(len(s), -1)[:, 0])


def count_open_points(table: CrossSectionTable) -> list[Ints]:
    """How many open points each transition has: first downward, and then upward."""
    return [table.count_points(table.is_open() & is_given(s)) for s in table.weighted()]


def sparse_directions(table: CrossSectionTable) -> list[Bools]:
    """Whether a separate direction has under half the other's open points: down, and then up."""
    down, up = count_open_points(table)
    return [table.separate_rows() & (2 * own < other) for own, other in ((down, up), (up, down))]


def points_beyond_ends(table: CrossSectionTable) -> tuple[Bools, Bools, Floats, Floats]:
    """The sparse points below and above the other direction's curve, and its first and last U."""
    rows, (down, up) = table.row_of_point(), sparse_directions(table)
    is_candidate = table.is_open() & (down | up)[rows]
    has_down, has_up = (is_candidate & is_given(s) for s in table.weighted())
    first_cm1, last_cm1 = table.spans(np.where(down[rows], has_up, has_down))
    below = (has_down | has_up) & (table.u_cm1 < first_cm1[rows] / _REACH)
    above = (has_down | has_up) & (table.u_cm1 > last_cm1[rows] * _REACH)
    return below, above, first_cm1, last_cm1


def continuing_points(table: CrossSectionTable, has_tail: bool = True) -> Bools:
    """Which points of a sparse direction continue the other direction's curve beyond its ends.

    `has_tail` says whether the scheme extrapolates that curve above its last point.
    """
    rows, (below, above, first_cm1, last_cm1) = table.row_of_point(), points_beyond_ends(table)
    gaps_cm1, (_, nearest_cm1) = table.transitions.delta_e_cm1, table.spans(below)
    leap = quenching_energy(first_cm1, gaps_cm1) / quenching_energy(nearest_cm1, gaps_cm1)
    below &= leap[rows] < _LONGEST_LEAP
    below &= table.count_points(below)[rows] >= _FEWEST_CONTINUING
    count, (_, highest_cm1) = table.count_points(above), table.spans(above)
    reaches_far = highest_cm1 > (_SHORTEST_REACH_OF_TWO if has_tail else 1) * last_cm1
    above &= np.where(count == _FEWEST_CONTINUING, reaches_far, count > _FEWEST_CONTINUING)[rows]
    return np.asarray(below | above)


def without_continuing_points(table: CrossSectionTable, has_tail: bool = True) -> CrossSectionTable:
    """The table in which no curve is continued."""
    continues = continuing_points(table, has_tail)
    return replace(
        table,
        sigma_down_a2=np.where(continues, np.nan, table.sigma_down_a2),
        sigma_up_a2=np.where(continues, np.nan, table.sigma_up_a2),
    )


def merge_sparse_directions(
    table: CrossSectionTable, source: str, has_tail: bool = True
) -> CrossSectionTable:
    """The table as an average uses it: a sparse direction is gone, and the other is continued."""
    if source != "average" or not table.separate_directions:
        return table
    rows, (down, up) = table.row_of_point(), table.weighted()
    continues = continuing_points(table, has_tail)
    down_is_sparse, up_is_sparse = (sparse[rows] for sparse in sparse_directions(table))
    sigma_down = np.where(continues, up / table.transitions.g_upper[rows], table.sigma_down_a2)
    sigma_up = np.where(continues, down / table.transitions.g_lower[rows], table.sigma_up_a2)
    return replace(
        table,
        sigma_down_a2=np.where(down_is_sparse, np.nan, sigma_down),
        sigma_up_a2=np.where(up_is_sparse, np.nan, sigma_up),
    )


def symmetrise(down: Floats, up: Floats, source: str) -> Floats:
    """Eq. 25: s = (g_u sigma_down + g_l sigma_up) / 2, or one of the two terms alone.

    Where a direction is missing (NaN), the average is the other one.
    """
    if source == "quenching":
        return down
    if source == "excitation":
        return up
    mean = np.where(np.isnan(up), down, (down + up) / 2)
    return np.where(np.isnan(down), up, mean)


def contributions(
    table: CrossSectionTable, source: str, needed: int, kt_cm1: Floats
) -> list[Contribution]:
    """The curves that make up the rates. The shares of each transition add up to 1.

    A direction with fewer than `needed` open points is no curve, and the other one counts alone.
    If neither has enough, their points are pooled, as in a table without separate directions.
    """
    table = merge_sparse_directions(table, source)
    down, up = table.weighted()
    pooled, is_open = symmetrise(down, up, source), table.is_open()
    has_either = is_open & is_given(pooled)
    if source != "average" or not table.separate_directions:
        return [Contribution(table.u_cm1, pooled, has_either, np.ones((len(table.transitions), 1)))]

    rows = table.row_of_point()
    has_down, has_up = is_open & is_given(down), is_open & is_given(up)
    down_is_curve = table.separate_rows() & (table.count_points(has_down) >= needed)
    up_is_curve = table.separate_rows() & (table.count_points(has_up) >= needed)
    both, neither = down_is_curve & up_is_curve, ~down_is_curve & ~up_is_curve

    paired = _paired(table, has_down & both[rows], has_up & both[rows])
    log_odds = _log_odds(table, has_down, has_up, kt_cm1)
    unpaired = 1 - paired.share
    down_share = np.where(both[:, None], unpaired * expit(log_odds), down_is_curve[:, None])
    up_share = np.where(both[:, None], unpaired * expit(-log_odds), up_is_curve[:, None])
    return [
        Contribution(table.u_cm1, pooled, has_either, np.where(neither[:, None], 1.0, 0.0)),
        Contribution(table.u_cm1, down, has_down, down_share),
        Contribution(table.u_cm1, up, has_up, up_share),
        paired,
    ]


def _log_odds(table: CrossSectionTable, has_down: Bools, has_up: Bools, kt_cm1: Floats) -> Floats:
    """ln of the downward over the upward curve's weight, by transition and temperature."""
    down, up = (_log_coverage(table, points, kt_cm1) for points in (has_down, has_up))
    lead = np.nan_to_num(down - up)
    log_odds: Floats = np.sign(lead) * np.clip(np.abs(lead) + np.log(_ALIKE), 0, _LARGEST_ODDS)
    return log_odds


def _log_coverage(table: CrossSectionTable, points: Bools, kt_cm1: Floats) -> Floats:
    """ln of the share of exp(-E/kT) dE that these points span, by transition and temperature."""
    gaps_cm1, (first_cm1, last_cm1) = table.transitions.delta_e_cm1, table.spans(points)
    low = quenching_energy(np.maximum(first_cm1 / _REACH, gaps_cm1 / 4), gaps_cm1)[:, None]
    high = quenching_energy(last_cm1 * _REACH, gaps_cm1)[:, None]
    log_share: Floats = np.log(-np.expm1((low - high) / kt_cm1)) - low / kt_cm1
    return log_share


def _paired(table: CrossSectionTable, has_down: Bools, has_up: Bools) -> Contribution:
    """Eq. 25 on pairs of points: the first of each direction, the second of each, and so on.

    Its share is 1 where the energies are the same, and falls to 0 as they come to differ.
    """
    rows, counts = table.row_of_point(), table.count_points(has_down)
    can_pair = (counts > 0) & (counts == table.count_points(has_up))
    has_down, has_up = has_down & can_pair[rows], has_up & can_pair[rows]
    u_down, u_up = table.u_cm1[has_down], table.u_cm1[has_up]

    mismatch = np.where(can_pair, 0.0, np.inf)
    np.maximum.at(mismatch, rows[has_down], np.abs(np.log(u_up / u_down)))
    share = np.maximum(1 - mismatch / NEARLY_SAME_GRID, 0)

    # Each pair takes the place of its downward point.
    u_cm1, (s, up) = table.u_cm1.copy(), table.weighted()
    u_cm1[has_down] = (u_down + u_up) / 2
    s[has_down] = (s[has_down] + up[has_up]) / 2
    return Contribution(u_cm1, s, has_down, share[:, None])


def side_by_side(table: CrossSectionTable) -> CrossSectionTable:
    """The table with each direction filled in at the other's energies, for comparing the two.

    The new values follow a power law between a direction's own points. No rate uses them.
    """
    if not table.separate_directions:
        return table
    filled, is_open = (table.sigma_down_a2.copy(), table.sigma_up_a2.copy()), table.is_open()
    for row in np.flatnonzero(table.separate_rows()):
        points = np.arange(table.offsets[row], table.offsets[row + 1])
        points = points[is_open[points]]
        for sigma in filled:
            own, lacking = points[sigma[points] > 0], points[np.isnan(sigma[points])]
            if len(own) and len(lacking):
                known = np.log(table.u_cm1[own]), np.log(sigma[own])
                log_sigma = np.interp(np.log(table.u_cm1[lacking]), *known, np.nan, np.nan)
                sigma[lacking] = np.exp(log_sigma)
    return replace(table, sigma_down_a2=filled[0], sigma_up_a2=filled[1])
