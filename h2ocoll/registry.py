"""Named parts that load on first use, so that ``--help`` can list them without NumPy."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any, TypeVar, cast

from h2ocoll.errors import RequestError

T = TypeVar("T")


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
