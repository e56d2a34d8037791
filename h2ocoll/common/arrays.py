"""Names for the array types used throughout."""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

#: Named results. Arrays have the transition on the first axis and the temperature on the last.
Columns = dict[str, NDArray[Any]]

Holder = TypeVar("Holder")


def read_only(value: Holder) -> Holder:
    """Protect an array that is cached, or all arrays of a dataclass, against being written to."""
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    elif is_dataclass(value):
        for field in fields(value):
            read_only(getattr(value, field.name))
    return value
