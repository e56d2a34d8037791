"""Ratios of rates that may be zero."""

import numpy as np

from h2ocoll.arrays import Floats


def ratio(first: Floats, second: Floats) -> Floats:
    """first / second. Two zeros agree, so they give 1."""
    with np.errstate(all="ignore"):
        return np.where((first == 0) & (second == 0), 1.0, first / second)


def deviation(ratios: Floats) -> Floats:
    """The factor, 1 or more, by which each ratio is off. An undefined one is infinitely off."""
    with np.errstate(all="ignore"):
        return np.where(np.isnan(ratios), np.inf, np.maximum(ratios, 1 / ratios))
