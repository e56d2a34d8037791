"""Numbers from Python callers, who may give them with units. Astropy is never imported for it."""

import sys
from typing import Any

import numpy as np

from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import RequestError


def in_unit(value: Any, unit: str, what: str) -> Floats:
    """Plain numbers as they are, and Astropy's quantities and columns converted to this unit."""
    if isinstance(value, list | tuple) and any(map(_has_unit, value)):
        return np.array([in_unit(item, unit, what) for item in value])
    try:
        if np.ma.is_masked(value) or np.iscomplexobj(value):
            raise ValueError("some are masked or complex")
        if _has_unit(value):
            units = sys.modules.get("astropy.units")
            if units is None or not hasattr(value, "unit"):
                raise ValueError("only Astropy's units are understood")
            alike = units.temperature() if unit == "K" else units.spectral()
            value = units.Quantity(value).to_value(unit, alike)
        return np.array(value, dtype=float)
    except (TypeError, ValueError) as error:
        wanted = f", in {unit}" if unit else ""
        raise RequestError(f"{what} must be given as numbers{wanted}: {error}.") from error


def number_in_unit(value: Any, unit: str, what: str) -> float:
    """`in_unit` for a single number."""
    number = in_unit(value, unit, what)
    if number.size != 1:
        raise RequestError(f"{what} must be one number.")
    return float(number.item())


def _has_unit(value: Any) -> bool:
    return getattr(value, "unit", None) is not None or hasattr(value, "magnitude")
