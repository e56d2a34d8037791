"""The errors that h2ocoll raises on purpose. Each message names a cause and a remedy."""


class H2OCollError(Exception):
    """Base class of h2ocoll's errors."""


class RequestError(H2OCollError, ValueError):
    """What was asked for is invalid. The command line exits with 2."""


class DataError(H2OCollError):
    """A file or a table is missing or unusable. The command line exits with 1."""
