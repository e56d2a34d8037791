"""The estimate that the paper improves on: one cross section, at the mean collision speed."""

from collections.abc import Callable, Iterator
from math import ceil, floor

import numpy as np

from h2ocoll import kinematics
from h2ocoll.common.arrays import Floats
from h2ocoll.common.constants import CM2_PER_A2
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates.cubics import spline
from h2ocoll.rates.curves import group_curves
from h2ocoll.rates.directions import Contribution, is_given, merge_sparse_directions, symmetrise
from h2ocoll.schemes.scheme import Scheme


class SingleEnergy(Scheme):
    """The estimate of the paper's introduction."""

    sentence = (
        "Each rate is the mean collision speed times the cross section at that speed, an "
        "approximation that {method} improve on."
    )
    approximation = "The single-energy estimate strays"
    has_tail = False

    def quenching_rates(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
        """k_down = v_ave [sigma_down + sigma_up (g_l/g_u) exp(dE/kT)] / 2, at U = 4kT/pi.

        Each sigma is splined in U through all its points: this estimate knows of no threshold.
        """
        continued = merge_sparse_directions(table, source, self.has_tail)
        _check_range(continued, source, t_kin_k)
        kt_cm1 = kinematics.thermal_energy_cm1(t_kin_k)
        down, up = _splines(merge_sparse_directions(table, source), continued, 4 / np.pi * kt_cm1)
        transitions = table.transitions
        boltzmann = np.exp(np.where(up > 0, transitions.delta_e_cm1[:, None] / kt_cm1, 0))
        s = symmetrise(down, up * boltzmann, source)
        speed = kinematics.mean_speed_cm_s(t_kin_k, table.reduced_mass_u)
        return speed * CM2_PER_A2 * s / transitions.g_upper[:, None]

    def range_k(self, table: Callable[[], CrossSectionTable], source: str) -> tuple[float, float]:
        lows, highs = _ranges_k(merge_sparse_directions(table(), source, self.has_tail), source)
        return lows.max(), highs.min()


def _ranges_k(table: CrossSectionTable, source: str) -> tuple[Floats, Floats]:
    """For each transition, where U = 4kT/pi lies inside the energies of the directions used."""
    down, up = (_span(table, s) for s in table.weighted())
    used = {"average": [down, up], "quenching": [down], "excitation": [up]}[source]
    lowest = np.fmax.reduce([first for first, _ in used])
    highest = np.fmin.reduce([last for _, last in used])
    if np.isnan(lowest).any():
        raise DataError(
            f"Transition {table.transitions.name(int(np.isnan(lowest).argmax()))} lacks the two "
            f"points that single-energy needs for {option('source', source)}. "
            "Add energies, or leave it out."
        )
    return kinematics.mean_speed_temperature_k(lowest), kinematics.mean_speed_temperature_k(highest)


def _span(table: CrossSectionTable, s: Floats) -> tuple[Floats, Floats]:
    """Each transition's first and last energy with a value; NaN without two of them."""
    first, last = table.spans(is_given(s))
    return np.where(first < last, first, np.nan), np.where(first < last, last, np.nan)


def _check_range(table: CrossSectionTable, source: str, t_kin_k: Floats) -> None:
    lows, highs = _ranges_k(table, source)
    low, high = lows.max(), highs.min()
    outside = t_kin_k[(t_kin_k < low) | (t_kin_k > high)]
    if not len(outside):
        return
    row = int(lows.argmax() if outside[0] < low else highs.argmin())
    if ceil(low) < floor(high):
        low, high = ceil(low), floor(high)
    remedy = (
        f"It works from {low:g} to {high:g} K: keep within that"
        if low <= high
        else "These transitions have no such temperature in common: select fewer"
    )
    raise RequestError(
        f"single-energy is not defined at {outside[0]:g} K, where U = 4kT/pi lies outside the "
        f"energies of {table.transitions.name(row)}. {remedy}, or use "
        f"{option('scheme', 'direct')}."
    )


def _splines(
    table: CrossSectionTable, continued: CrossSectionTable, u_cm1: Floats
) -> Iterator[Floats]:
    """Each direction's s at these energies. The continued table counts only above a curve's end.

    Below it, a step at the joint would make the spline swing between sound points.
    """
    for s, continued_s in zip(table.weighted(), continued.weighted(), strict=True):
        values, (_, last_cm1) = _spline(table, s, u_cm1), _span(table, s)
        if (is_above := u_cm1 > last_cm1[:, None]).any():
            values = np.where(is_above, _spline(continued, continued_s, u_cm1), values)
        yield values


def _spline(table: CrossSectionTable, s: Floats, u_cm1: Floats) -> Floats:
    """s at these energies, by transition; NaN for a transition without this direction."""
    result = np.full((len(table.transitions), len(u_cm1)), np.nan)
    first_cm1, _ = _span(table, s)
    usable = ~np.isnan(first_cm1)
    keep = usable[table.row_of_point()] & is_given(s)
    whole = Contribution(table.u_cm1, s, keep, np.ones((len(result), 1)))
    for curves in group_curves(table, whole):
        values = spline(curves.u_cm1, curves.s, clamped=False)(np.tile(u_cm1, (len(curves.s), 1)))
        own = values[..., 0] if values.shape[2] == 1 else values.diagonal(axis1=1, axis2=2)
        result[curves.rows] = np.maximum(own, 0)
    return result


SINGLE_ENERGY = SingleEnergy()
