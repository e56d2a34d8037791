"""Format many floats at once. Python's own formatting would dominate a run of `rates`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2ocoll.arrays import Floats

FORMAT = "%.8e"

_BLANK = np.frombuffer(b"0.00000000e+00 ", np.uint8)
_MANTISSA_PLACES = (9, 8, 7, 6, 5, 4, 3, 2, 0)
_EXPONENT_PLACES = (13, 12)
_SIGN_PLACE = 11


def can_format(values: NDArray[Any]) -> bool:
    """Whether these are all positive floats with an exponent of two digits."""
    return values.dtype.kind == "f" and bool(np.min(values) > 1e-98 and np.max(values) < 1e98)


def characters(values: Floats) -> NDArray[np.uint8]:
    """The ASCII of each value in `FORMAT`, and a space, along a new last axis."""
    exponent = np.floor(np.log10(values)).astype(np.int32)
    mantissa = np.rint(values * 10.0 ** (8 - exponent)).astype(np.int32)
    carried = mantissa == 10**9
    mantissa[carried] = 10**8
    exponent += carried
    text = np.tile(_BLANK, (*values.shape, 1))
    text[exponent < 0, _SIGN_PLACE] = ord("-")
    for number, places in ((mantissa, _MANTISSA_PLACES), (np.abs(exponent), _EXPONENT_PLACES)):
        for place in places:
            rest = number // 10
            text[..., place] += (number - 10 * rest).astype(np.uint8)
            number = rest
    return text
