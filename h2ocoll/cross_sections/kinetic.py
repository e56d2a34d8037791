"""Cross sections against the kinetic energy before the collision, turned into Billing's."""

from dataclasses import replace

import numpy as np

from h2ocoll.cross_sections.close_energies import merge_close_energies
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.kinematics import effective_energy


def from_kinetic(table: CrossSectionTable) -> CrossSectionTable:
    """Read the table's energies as E for quenching and E' for excitation (Eqs. 8 to 10).

    U = (sqrt(E) + sqrt(E'))^2 / 4 with E' = E + dE, and sigma(U) is sigma(E) E / U or
    sigma(E') E' / U. A point at or below its threshold is closed, and loses its value.
    """
    rows, before = np.tile(table.row_of_point(), 2), np.tile(table.u_cm1, 2)
    is_up = np.arange(len(rows)) >= len(table.u_cm1)
    sigma = np.concatenate([table.sigma_down_a2, table.sigma_up_a2])
    gap = table.transitions.delta_e_cm1[rows]
    is_open = before > is_up * gap
    with np.errstate(all="ignore"):
        u_cm1 = np.where(is_open, effective_energy(before - is_up * gap, gap), gap / 4)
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
    return replace(merged, notes=tuple(notes))


def _values(table: CrossSectionTable) -> int:
    return int(np.isfinite([table.sigma_down_a2, table.sigma_up_a2]).sum())
