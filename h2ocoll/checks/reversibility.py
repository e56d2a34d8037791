"""Microscopic reversibility: of rates (Eq. 2), and of the raw cross sections (Fig. 1)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.calls import chosen_recipe, recipe_in_any_place
from h2ocoll.checks.rates_files import recipe_for_files
from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.common.constants import BOLTZMANN_CM1_PER_K
from h2ocoll.common.errors import DataError, RequestError
from h2ocoll.formats.rates_reader import match_rates, read_rates_table
from h2ocoll.notes.inputs import reading_notes
from h2ocoll.options import RecipeOptions
from h2ocoll.rates.directions import side_by_side
from h2ocoll.rates.grids import GridChoice, checked_temperatures
from h2ocoll.rates.rate_table import RateList, RateTable
from h2ocoll.recipe import Recipe
from h2ocoll.textio.columns import Table

DEFAULT_TOLERANCE = 1e-10

# However few digits a file has, the check must be able to fail.
_FEWEST_DIGITS = 3
_SMALLEST_RATE = 1e-300
_MAX_ENERGY_BINS = 12


@dataclass(frozen=True)
class Balance:
    """How well rates obey detailed balance, g_u k_down exp(-dE / kT) = g_l k_up.

    Attributes
    ----------
    passed : bool
        Whether every pair of rates is within the tolerance.
    tolerance : float
        The largest relative difference between the two sides that passes.
    checked, failures : int
        How many pairs of rates were checked, and how many failed.
    worst_error : float
        The largest relative difference.
    species, upper, lower : str
        The transition that has it.
    t_kin_k : float
        Its kinetic temperature in K.
    """

    passed: bool
    tolerance: float
    checked: int
    failures: int
    worst_error: float
    species: str
    upper: str
    lower: str
    t_kin_k: float


@dataclass(frozen=True)
class RawBalance:
    """g_l sigma_up / (g_u sigma_down) of the open points at one energy, or in one range."""

    u_cm1: float
    u_max_cm1: float
    points: int
    median: float
    lowest: float
    highest: float
    share_within_factor_2: float
    #: NaN, as are the next two, unless the collider is thermal.
    t_rot_k: float
    #: The median of the ratio times exp(dE / k T_rot): 1 if the cross sections balance at T_rot.
    median_at_t_rot: float
    #: The median f in ratio = exp(-f dE / k T_rot): 0 if they are reversible, 1 if they so balance.
    median_f: float


def tolerance_for_digits(digits: int) -> float:
    """Rounding two rates to this many significant digits can unbalance them by this much."""
    return max(DEFAULT_TOLERANCE, 1.01 * 10.0 ** (1 - max(digits, _FEWEST_DIGITS)))


def check_reversibility(
    rates: RateTable | Iterable[RateTable],
    tolerance: float = DEFAULT_TOLERANCE,
    t_kin_digits: int | None = None,
) -> Balance:
    """Check that rates obey detailed balance at the kinetic temperature. NaN rates are skipped.

    Parameters
    ----------
    rates : RateTable, or several
        The rates to check.
    tolerance : float
        The largest relative error that passes.
    t_kin_digits : int or None
        If fractional temperatures were rounded to so many digits, what that explains is no
        error.

    Returns
    -------
    Balance
        The verdict, with the worst transition.

    Examples
    --------
    >>> import h2ocoll
    >>> h2ocoll.check_reversibility(h2ocoll.compute_rates([5, 1000])).passed
    True
    """
    tables = [rates] if isinstance(rates, RateTable) else rates
    return _balance(
        ((x, np.arange(len(x.transitions))[:, None]) for x in tables), tolerance, t_kin_digits
    )


def _balance(
    parts: Iterable[tuple[RateTable | RateList, Ints]], tolerance: float, t_kin_digits: int | None
) -> Balance:
    """Each part comes with the transition of each of its rates."""
    if not 0 <= tolerance < np.inf:
        raise RequestError(f"A tolerance of {tolerance:g} checks nothing. Give 0 or more.")
    findings = []
    for part, rows in parts:
        errors = _errors(part, rows, t_kin_digits)
        worst = np.unravel_index(errors.argmax(), errors.shape)
        species, upper, lower = part.transitions.keys[np.broadcast_to(rows, errors.shape)[worst]]
        failures = int((errors > tolerance).sum())
        findings.append(
            Balance(
                passed=not failures,
                tolerance=tolerance,
                checked=int((errors >= 0).sum()),
                failures=failures,
                worst_error=float(errors[worst]),
                species=species,
                upper=upper,
                lower=lower,
                t_kin_k=float(np.broadcast_to(part.t_kin_k, errors.shape)[worst]),
            )
        )
    checked, failures = sum(x.checked for x in findings), sum(x.failures for x in findings)
    if not checked:
        raise DataError("There is no pair of rates to check. Give both k_down and k_up.")
    worst_part = max(findings, key=lambda finding: finding.worst_error)
    return replace(worst_part, passed=not failures, checked=checked, failures=failures)


@overload
def check_rates_file(
    path: str | PathLike[str],
    recipe: Recipe | None = None,
    tolerance: float | None = None,
    temperatures: GridChoice | ArrayLike | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple[Balance, list[str]]: ...
@overload
def check_rates_file(
    recipe: Recipe,
    /,
    path: str | PathLike[str],
    tolerance: float | None = None,
    temperatures: GridChoice | ArrayLike | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple[Balance, list[str]]: ...
@overload
def check_rates_file(
    path: str | PathLike[str],
    tolerance: float,
    temperatures: GridChoice | ArrayLike | None = None,
    recipe: Recipe | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple[Balance, list[str]]: ...
@overload
def check_rates_file(
    path: str | PathLike[str],
    tolerance: float,
    recipe: Recipe,
    /,
    temperatures: GridChoice | ArrayLike | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple[Balance, list[str]]: ...
@recipe_in_any_place
def check_rates_file(
    path: str | PathLike[str],
    recipe: Recipe | None = None,
    tolerance: float | None = None,
    temperatures: GridChoice | ArrayLike | None = None,
    **options: Unpack[RecipeOptions],
) -> tuple[Balance, list[str]]:
    """Check that the rates in a file obey detailed balance.

    Parameters
    ----------
    path : str or path
        A file with the columns ``upper``, ``lower``, ``t_kin_k``, ``k_down_cm3s`` and
        ``k_up_cm3s``.
    recipe : Recipe or None
        It gives the levels and the selection. The default is all transitions of the molecule that
        the file records, or else of H2O.
    tolerance : float or None
        The largest relative error that passes. The default is what the file's digits allow.
    temperatures : float, array or None
        The kinetic temperatures to check, in K. The default is all of the file's.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    balance : Balance
        The verdict, with the worst transition.
    notes : list of str
        How the file was read.
    """
    if temperatures is None:
        temperatures = GridChoice()
    elif not isinstance(temperatures, GridChoice):
        temperatures = GridChoice(listed=tuple(checked_temperatures(temperatures)))
    table = read_rates_table(Path(path))
    return check_table(table, recipe_for_files([table], recipe, options), tolerance, temperatures)


def check_table(
    table: Table, recipe: Recipe, tolerance: float | None, choice: GridChoice
) -> tuple[Balance, list[str]]:
    """`check_rates_file` for a file that has been read."""
    file, path = match_rates(table, recipe), table.path
    rates, notes = file.rates.among(recipe.rows), [*file.notes, *reading_notes(recipe)]
    rates = rates.take(choice.allowed(rates.t_kin_k))
    if not len(rates.rows):
        raise DataError(f"{path} has none of these temperatures and transitions. Select others.")
    wanted_k = rates.t_kin_k
    if choice.fixes_every_temperature:
        wanted_k = choice.temperatures(checked_temperatures)
    if len(absent := np.setdiff1d(wanted_k, rates.t_kin_k)):
        notes.append(f"{path} lacks {len(absent)} of these temperatures, such as {absent[0]:g} K.")
    if tolerance is None:
        tolerance = tolerance_for_digits(file.digits)
    return _balance([(rates, rates.rows)], tolerance, file.t_kin_digits), notes


def _errors(rates: RateTable | RateList, rows: Ints, t_kin_digits: int | None) -> Floats:
    """The error of each pair of rates, or -1 where one is absent."""
    levels = rates.transitions
    # Boltzmann populations, worked out here and not by the code under test. They are logarithms,
    # relative to the lower level's energy; the partition function cancels.
    kt_cm1 = BOLTZMANN_CM1_PER_K * rates.t_kin_k
    log_w_upper = np.log(levels.g_upper)[rows] - levels.delta_e_cm1[rows] / kt_cm1
    log_w_lower = np.log(levels.g_lower)[rows]
    rounding = np.where(rates.t_kin_k % 1 != 0, 5 * 10.0**-t_kin_digits, 0) if t_kin_digits else 0
    with np.errstate(all="ignore"):
        log_balanced = np.log(rates.k_down_cm3s) + log_w_upper - log_w_lower
        errors = np.abs(np.expm1(np.log(rates.k_up_cm3s) - log_balanced))
        errors = np.maximum(errors - rounding * levels.delta_e_cm1[rows] / kt_cm1, 0)
    underflow = (log_balanced < np.log(_SMALLEST_RATE)) & (rates.k_up_cm3s < _SMALLEST_RATE)
    errors = np.where(underflow, 0.0, np.where(np.isnan(errors), np.inf, errors))
    return np.where(np.isnan(rates.k_down_cm3s) | np.isnan(rates.k_up_cm3s), -1.0, errors)


@overload
def raw_balance(
    recipe: Recipe | None, t_kin_k: float, **options: Unpack[RecipeOptions]
) -> list[RawBalance]: ...
@overload
def raw_balance(
    t_kin_k: float, recipe: Recipe | None = None, **options: Unpack[RecipeOptions]
) -> list[RawBalance]: ...
@recipe_in_any_place
@np.errstate(all="ignore")  # A user's numbers may be extreme.
def raw_balance(
    recipe: Recipe | None, t_kin_k: float, **options: Unpack[RecipeOptions]
) -> list[RawBalance]:
    """Find how far the cross sections are from reversible, before any balance is imposed.

    Parameters
    ----------
    recipe : Recipe or None
        The choice of rates. It may stand in any place, or be left out.
    t_kin_k : float
        The kinetic temperature in K. It matters only if the collider follows it.
    **options
        The options that `Recipe` describes, in place of a recipe or to change it.

    Returns
    -------
    list of RawBalance
        One for each collision energy, or each of 12 ranges. It has the ``median``, ``lowest``
        and ``highest`` of g_l sigma_up / (g_u sigma_down), at the energies ``u_cm1`` to
        ``u_max_cm1`` in cm^-1.
    """
    recipe = chosen_recipe(recipe, options)
    table = side_by_side(recipe.table(t_kin_k))
    down, up = table.weighted()
    usable = table.has_both_directions()
    u_cm1, ratios = table.u_cm1[usable], up[usable] / down[usable]
    gaps_cm1 = table.transitions.delta_e_cm1[table.row_of_point()[usable]]
    points = np.array([u_cm1, ratios, gaps_cm1, recipe.origin.t_rot_at(u_cm1, t_kin_k)])
    starts = np.unique(u_cm1)
    if len(starts) > _MAX_ENERGY_BINS:
        starts = np.geomspace(starts[0], starts[-1], _MAX_ENERGY_BINS, endpoint=False)
    bins = np.searchsorted(starts[1:], u_cm1, side="right")
    return [_raw_balance(*points[:, bins == i]) for i in np.unique(bins)]


def _raw_balance(u_cm1: Floats, ratios: Floats, gaps_cm1: Floats, t_rot_k: Floats) -> RawBalance:
    exponents = gaps_cm1 / (BOLTZMANN_CM1_PER_K * t_rot_k)
    return RawBalance(
        u_cm1=float(u_cm1.min()),
        u_max_cm1=float(u_cm1.max()),
        points=len(ratios),
        median=float(np.median(ratios)),
        lowest=float(ratios.min()),
        highest=float(ratios.max()),
        share_within_factor_2=float(np.mean((ratios >= 0.5) & (ratios <= 2))),
        t_rot_k=float(t_rot_k[0]),
        median_at_t_rot=float(np.median(ratios * np.exp(exponents))),
        median_f=float(np.median(-np.log(ratios) / exponents)),
    )
