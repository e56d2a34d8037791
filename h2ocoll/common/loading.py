"""Imports that wait until they are needed: our own named parts, and the optional packages.

That keeps ``h2ocoll --help`` quick, and lets the rest work without matplotlib and Astropy.
"""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any, TypeVar, cast

from h2ocoll.common.errors import DataError, RequestError

T = TypeVar("T")

_UNITS = {
    "_cm3s": "cm3 / s",
    "_cm3": "1 / cm3",
    "_cm1": "1 / cm",
    "_per_s": "1 / s",
    "_ghz": "GHz",
    "_k": "K",
}


class Registry(Mapping[str, T]):
    """Each name leads to ``module:attribute`` within one package."""

    def __init__(self, kind: str, package: str, places: Mapping[str, str]) -> None:
        self._kind, self._package, self._places = kind, package, places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._places

    def __getitem__(self, name: str) -> T:
        if name not in self:
            raise RequestError(f"Unknown {self._kind} {name!r}. Choose from: {', '.join(self)}.")
        module, attribute = self._places[name].split(":")
        return cast(T, getattr(import_module(f"{self._package}.{module}"), attribute))

    def get(self, name: str, default: Any = None) -> Any:
        """Mapping's own would wait for a KeyError, which an unknown name does not raise here."""
        if name not in self:
            return default
        return self[name]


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
    """Say how to get matplotlib, if it is absent."""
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
