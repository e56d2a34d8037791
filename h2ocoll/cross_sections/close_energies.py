"""Energies that differ by rounding alone. A curve through both would have an absurd slope."""

from dataclasses import replace

import numpy as np

from h2ocoll.arrays import Floats, Ints
from h2ocoll.cross_sections.table import CrossSectionTable

#: Energies that agree to this share are the same.
SAME_ENERGY = 1e-4


def merge_close_energies(table: CrossSectionTable) -> CrossSectionTable:
    """The table with one point for each cluster, at its lowest energy, and a note of that."""
    u_cm1, rows = table.u_cm1, table.row_of_point()
    starts = np.ones(len(u_cm1), dtype=bool)
    lowest = 0.0
    # Measured from a cluster's lowest energy, so that a fine grid does not collapse into one point.
    for i in np.flatnonzero((np.diff(u_cm1) <= SAME_ENERGY * u_cm1[:-1]) & (np.diff(rows) == 0)):
        lowest = u_cm1[i] if starts[i] else lowest
        starts[i + 1] = u_cm1[i + 1] - lowest > SAME_ENERGY * lowest
    if starts.all():
        return table
    first, example = np.flatnonzero(starts), int(starts.argmin())
    note = (
        f"{table.origin}: {(~starts).sum()} energies agree with a neighbour to {SAME_ENERGY:g}, "
        f"such as {u_cm1[example]:.10g} cm^-1 of {table.transitions.name(rows[example])}. "
        "Those are one point, with the mean of their cross sections."
    )
    return replace(
        table,
        offsets=first.searchsorted(table.offsets),
        u_cm1=u_cm1[first],
        sigma_down_a2=_means(table.sigma_down_a2, first),
        sigma_up_a2=_means(table.sigma_up_a2, first),
        notes=(*table.notes, note),
    )


def _means(values: Floats, first: Ints) -> Floats:
    counts = np.add.reduceat(~np.isnan(values), first, dtype=float)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.add.reduceat(np.nan_to_num(values), first) / counts
