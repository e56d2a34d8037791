"""The errors that h2ocoll raises on purpose, and how their messages name an option.

Each message gives a cause and a remedy. It names an option as its reader writes it: as a
parameter in Python, and as a flag on a command line.
"""

from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar


class H2OCollError(Exception):
    """Base class of h2ocoll's errors."""


class RequestError(H2OCollError, ValueError):
    """What was asked for is invalid. The command line exits with 2."""


class CallError(RequestError, TypeError):
    """A Python call has an unknown keyword, or an argument of the wrong kind."""


class DataError(H2OCollError):
    """A file or a table is missing or unusable. The command line exits with 1."""


def _in_python(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


#: The command line sets its own spelling while a command runs.
option_spelling: ContextVar[Callable[[str, object], str]] = ContextVar(
    "spelling", default=_in_python
)


def option(name: str, value: object = None) -> str:
    """The parameter or function that Python calls `name`, with a value if one is given."""
    return option_spelling.get()(name, value)


def refuse_unknown_keywords(called: str, given: Iterable[str], known: Collection[str]) -> None:
    """Raise for the first keyword that is not known, and suggest the nearest that is."""
    for name in given:
        if name not in known:
            from difflib import get_close_matches  # Every command's start imports this module.

            nearest = get_close_matches(name.lower(), known, n=1)
            remedy = f"Did you mean `{nearest[0]}`?" if nearest else f"It has {', '.join(known)}."
            raise CallError(f"{called} has no keyword `{name}`. {remedy}")
