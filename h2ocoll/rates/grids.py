"""Temperature grids. Both ends are always included."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, floor, inf, log10

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Floats, Ints
from h2ocoll.common.errors import RequestError, option
from h2ocoll.common.quantities import in_unit

MAX_TEMPERATURES = 100_000
USUAL_RANGE_K = (5.0, 1000.0)

# Close enough for linear interpolation to stay within 2% of the water rates from 20 K up.
_MANTISSAS = (10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)


def checked_temperatures(temperatures_k: ArrayLike) -> Floats:
    """One or more positive, finite temperatures, as a flat array in the order given."""
    values = np.atleast_1d(in_unit(temperatures_k, "K", "Temperatures"))
    if values.ndim != 1 or not len(values):
        raise RequestError("Give one temperature, or a flat list of them.")
    check_count(len(values))
    bad = values[~(np.isfinite(values) & (values > 0))]
    if len(bad):
        raise RequestError(f"{bad[0]:g} is not a temperature. Give a positive number of kelvins.")
    return values


def check_count(count: float) -> None:
    """Refuse a grid that is too long, before anything is built."""
    if count > MAX_TEMPERATURES:
        raise RequestError(
            f"That is more than {MAX_TEMPERATURES:,} temperatures. "
            "Use a coarser grid, or split the range."
        )


@dataclass(frozen=True)
class GridChoice:
    """A list of temperatures, or ends with a step or a count. Nothing at all means the default."""

    tmin: float | None = None
    tmax: float | None = None
    tstep: float | None = None
    tnum: int | None = None
    listed: tuple[float, ...] = ()

    @property
    def fixes_every_temperature(self) -> bool:
        """Whether it fixes each temperature, and not just the ends."""
        return bool(self.listed) or self.tstep is not None or self.tnum is not None

    @property
    def is_given(self) -> bool:
        """Whether the user gave any temperature option."""
        return self != GridChoice()

    def temperatures(
        self, check: Callable[[ArrayLike], Floats], default_k: tuple[float, float] = USUAL_RANGE_K
    ) -> Floats:
        """The grid, or the list as given. `check` may refuse the list, or the ends."""
        kinds = [bool(self.listed), self.tstep is not None, self.tnum is not None]
        if kinds.count(True) > 1 or (self.listed and (self.tmin, self.tmax) != (None, None)):
            raise RequestError(
                f"These options ask for different grids. Give {option('temperatures_k')} alone, or "
                f"the two ends with at most one of {option('tstep')} and {option('tnum')}."
            )
        if self.listed:
            return check(self.listed)
        lowest_k, highest_k = default_k
        tmin = lowest_k if self.tmin is None else self.tmin
        tmax = highest_k if self.tmax is None else self.tmax
        check([tmin, tmax])
        if self.tstep is not None:
            return linear_grid(tmin, tmax, self.tstep)
        if self.tnum is not None:
            return logarithmic_grid(tmin, tmax, self.tnum)
        return round_grid(tmin, tmax)

    def allowed(self, temperatures_k: Floats) -> Ints:
        """Positions of those temperatures of a file that the choice allows."""
        if self.fixes_every_temperature:
            return np.flatnonzero(np.isin(temperatures_k, self.temperatures(checked_temperatures)))
        low, high = self.tmin, self.tmax
        checked_temperatures([1.0, *(t for t in (low, high) if t is not None)])
        return np.flatnonzero((temperatures_k >= (low or 0)) & (temperatures_k <= (high or inf)))


def round_grid(tmin_k: float, tmax_k: float) -> Floats:
    """Round, roughly logarithmic whole kelvins between the two ends."""
    _check_ends(tmin_k, tmax_k)
    decades = range(-1, floor(log10(tmax_k)))
    rungs = [mantissa * 10.0**decade for decade in decades for mantissa in _MANTISSAS]
    whole = [t for t in _tidy(rungs).tolist() if t.is_integer() and tmin_k < t < tmax_k]
    return np.unique([tmin_k, *whole, tmax_k]).astype(float)


def linear_grid(tmin_k: float, tmax_k: float, step_k: float) -> Floats:
    """Equal steps from tmin. The last one is shorter if the step does not divide the range."""
    _check_ends(tmin_k, tmax_k)
    if not 0 < step_k < inf:
        raise RequestError(f"A step of {step_k:g} K goes nowhere. Give a positive number.")
    steps = (tmax_k - tmin_k) / step_k - 1e-9
    check_count(steps + 1)
    inner = _tidy(tmin_k + step_k * np.arange(1, ceil(steps)))
    return np.unique([tmin_k, *inner, tmax_k]).astype(float)


def logarithmic_grid(tmin_k: float, tmax_k: float, count: int) -> Floats:
    """`count` temperatures in a constant ratio."""
    _check_ends(tmin_k, tmax_k)
    check_count(count)
    if count < (1 if tmin_k == tmax_k else 2):
        raise RequestError(f"A grid includes both its ends. Give {option('tnum', 2)} or more.")
    inner = _tidy(np.geomspace(tmin_k, tmax_k, count)[1:-1])
    return np.unique([tmin_k, *inner, tmax_k]).astype(float)


def spread_evenly(temperatures_k: ArrayLike, count: int) -> Floats:
    """At most `count` of these rising temperatures: the two ends, and round ones between them.

    They are spread evenly in ln T.
    """
    all_k = np.asarray(temperatures_k, dtype=float)
    if len(all_k) <= count:
        return all_k
    log_t = np.log(all_k)
    targets, spacing = np.linspace(log_t[0], log_t[-1], count, retstep=True)
    leading = _tidy(all_k / 10 ** np.floor(np.log10(all_k)))
    # 100 is rounder than 200, that is rounder than 300, and so on to 400 and then 450.
    kinds = [leading == 1, np.isin(leading, (2, 5)), leading == 3, leading % 1 == 0]
    roundness = np.select(kinds, [2.5, 2, 1.5, 1])
    inner = [np.argmin(np.abs(log_t - t) / spacing - roundness / 5) for t in targets[1:-1]]
    return np.unique(all_k[np.array([0, *inner, -1])])


def _check_ends(tmin_k: float, tmax_k: float) -> None:
    checked_temperatures([tmin_k, tmax_k])
    if tmin_k > tmax_k:
        raise RequestError(
            f"{option('tmin')} ({tmin_k:g} K) is above {option('tmax')} ({tmax_k:g} K). Swap them."
        )


def _tidy(values: ArrayLike) -> Floats:
    """Drop the noise of floating-point steps, so that 5.1 + 0.2 reads 5.3."""
    return np.array([float(f"{value:.12g}") for value in np.ravel(values)])
