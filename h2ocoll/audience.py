"""Messages name an option as their reader writes it: in Python, or on a command line."""

from collections.abc import Callable
from contextvars import ContextVar


def _in_python(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


#: The command line sets its own spelling while a command runs.
spelling: ContextVar[Callable[[str, object], str]] = ContextVar("spelling", default=_in_python)


def option(name: str, value: object = None) -> str:
    """The parameter or function that Python calls `name`, with a value if one is given."""
    return spelling.get()(name, value)
