"""Named parts that load on first use, so that ``--help`` can list them without NumPy."""

from collections.abc import Iterator, Mapping
from pkgutil import resolve_name
from typing import Generic, TypeVar, cast

from h2ocoll.errors import RequestError

T = TypeVar("T")


class Registry(Generic[T]):
    """Each name leads to ``module:attribute`` within one package."""

    def __init__(self, kind: str, package: str, places: Mapping[str, str]) -> None:
        self._kind, self._package, self._places = kind, package, places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __getitem__(self, name: str) -> T:
        if name not in list(self):
            raise RequestError(f"Unknown {self._kind} {name!r}. Choose from: {', '.join(self)}.")
        return cast(T, resolve_name(f"{self._package}.{self._places[name]}"))
