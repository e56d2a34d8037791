"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

#: Named results. Arrays have the transition on the first axis and the temperature on the last.
Columns = dict[str, NDArray[Any]]
