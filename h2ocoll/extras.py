"""The optional packages, which are imported only for the features that need them."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from h2ocoll.errors import DataError

_UNITS = {
    "_cm3s": "cm3 / s",
    "_cm3": "1 / cm3",
    "_cm1": "1 / cm",
    "_per_s": "1 / s",
    "_ghz": "GHz",
    "_k": "K",
}


def require(package: str, purpose: str, extra: str) -> None:
    """Say how to get a package, if it is absent."""
    try:
        import_module(package)
    except ImportError as error:
        raise DataError(
            f"{purpose} need {package}, which is not installed. Run `pip install {package}`, or "
            f'install h2ocoll with its extra: `pip install ".[{extra}]"` in the checkout.'
        ) from error


def require_matplotlib() -> None:
    require("matplotlib", "Plots", "plot")


def astropy_table(columns: Mapping[str, Any], meta: Mapping[str, Any], kind: str = "QTable") -> Any:
    """An Astropy table. Each column of numbers gets the unit that its name ends in."""
    require("astropy", "ECSV files and Astropy tables", "astropy")
    units = {
        name: unit
        for name, values in columns.items()
        for ending, unit in _UNITS.items()
        if name.endswith(ending) and values.dtype.kind == "f"
    }
    return getattr(import_module("astropy.table"), kind)(
        dict(columns), units=units, meta=dict(meta)
    )
