"""Names for the array types used throughout."""

from copy import copy, deepcopy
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


def own_copy(value: Holder) -> Holder:
    """A copy that no later change of the original reaches. Of a dataclass it copies the fields."""
    if is_dataclass(value):
        twin = copy(value)
        vars(twin).update({x.name: own_copy(getattr(value, x.name)) for x in fields(value)})
        return twin
    try:
        return deepcopy(value)
    except TypeError:  # Such as a generator, which its reader refuses in clearer words.
        return value


def read_only(value: Holder) -> Holder:
    """Protect an array that is cached, or all arrays of a dataclass, against being written to."""
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    elif is_dataclass(value):
        for field in fields(value):
            read_only(getattr(value, field.name))
    return value
