"""Cross sections against the kinetic energy before the collision, turned into Billing's."""

from dataclasses import replace

import numpy as np

from h2ocoll.cross_sections.table import CrossSectionTable, merge_close_energies
from h2ocoll.kinematics import effective_energy

_CROWDED = 0.02


def from_kinetic(table: CrossSectionTable) -> CrossSectionTable:
    """Read the table's energies as E for quenching and E' for excitation (Eqs. 8 to 10).

    U = (sqrt(E) + sqrt(E'))^2 / 4 with E' = E + dE, and sigma(U) is sigma(E) E / U or
    sigma(E') E' / U. A point at or below its threshold is closed, and loses its value.
    """
    rows, before = np.tile(table.row_of_point(), 2), np.tile(table.u_cm1, 2)
    is_up = np.arange(len(rows)) >= len(table.u_cm1)
    sigma = np.concatenate([table.sigma_down_a2, table.sigma_up_a2])
    gap = table.transitions.delta_e_cm1[rows]
    after_threshold = before - np.where(is_up, gap, 0)
    is_open = after_threshold > 0
    with np.errstate(all="ignore"):
        u_cm1 = np.where(is_open, effective_energy(after_threshold, gap), gap / 4)
        of_u = np.where(is_open, sigma * before / u_cm1, np.nan)

    # A transition without any value keeps a point, so that a scheme can name it.
    has_values = np.bincount(rows, ~np.isnan(of_u)) > 0
    kept = np.flatnonzero(~np.isnan(of_u) | ~has_values[rows])
    kept = kept[np.lexsort((u_cm1[kept], rows[kept]))]
    converted = replace(
        table,
        offsets=rows[kept].searchsorted(np.arange(len(table.offsets))),
        u_cm1=u_cm1[kept],
        sigma_down_a2=np.where(is_up, np.nan, of_u)[kept],
        sigma_up_a2=np.where(is_up, of_u, np.nan)[kept],
        separate_directions=True,
    )
    merged = merge_close_energies(converted)
    # That the two directions meet at one U is no news. That two values of one direction do, is.
    notes = list(merged.notes) if _values(merged) < _values(converted) else []
    if (closed := ~is_open & (sigma > 0)).any():
        notes.append(
            f"{table.origin}: {closed.sum()} cross section(s) lie at or below their threshold, "
            f"such as one of {table.transitions.name(rows[closed.argmax()])}. They are closed, "
            "and were dropped."
        )
    suspects = (row for row in range(len(table.transitions)) if _looks_total(table, row))
    if _all_above_gap(table) and (suspect := next(suspects, None)) is not None:
        notes.append(
            f"Warning: are the energies in {table.origin} total energies? Those of "
            f"{table.transitions.name(suspect)} look so. e_cm1 is the kinetic energy before the "
            "collision: subtract the initial level's energy from a total energy."
        )
    return replace(merged, notes=tuple(notes))


def _all_above_gap(table: CrossSectionTable) -> bool:
    """Whether every quenching point lies above its energy gap, as a total energy must."""
    gaps_cm1 = table.transitions.delta_e_cm1[table.row_of_point()]
    return not ((table.sigma_down_a2 > 0) & (table.u_cm1 < gaps_cm1)).any()


def _looks_total(table: CrossSectionTable, row: int) -> bool:
    """Whether a transition's energies show one of two signs of being total energies."""
    points = slice(table.offsets[row], table.offsets[row + 1])
    energy, down, up = (x[points] for x in (table.u_cm1, table.sigma_down_a2, table.sigma_up_a2))
    # Calculations crowd their points at the threshold, which is zero for a kinetic energy.
    quenching = energy[down > 0]
    if len(quenching) > 3:
        first_step, last_step = np.diff(quenching)[[0, -1]]
        if first_step < _CROWDED * min(quenching[0], last_step):
            return True
    # At one total energy E, reversibility gives g_l sigma_up / g_u sigma_down = 1 - dE / (E - E_l).
    # If every point then yields the same E_l, that is no accident, unless sigma is constant.
    both, levels = (down > 0) & (up > 0), table.transitions
    if both.sum() < 3 or np.ptp(down[both]) < _CROWDED * down[both].max():
        return False
    with np.errstate(all="ignore"):
        balance = levels.g_lower[row] * up[both] / (levels.g_upper[row] * down[both])
        above_lower = levels.delta_e_cm1[row] / (1 - balance)
        e_lower = energy[both] - above_lower
        return bool((np.abs(e_lower - e_lower[0]) < _CROWDED * above_lower).all())


def _values(table: CrossSectionTable) -> int:
    return int(np.isfinite([table.sigma_down_a2, table.sigma_up_a2]).sum())
