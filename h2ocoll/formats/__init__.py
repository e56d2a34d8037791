"""The file formats of results. A format of records is a function of a `Report`, and a line here."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from h2ocoll.registry import Registry

if TYPE_CHECKING:
    from h2ocoll.formats.records import Report

FORMATS: "Registry[Callable[[Report], Iterator[str]]]" = Registry(
    "format",
    __name__,
    {
        "csv": "as_csv:write_csv",
        "json": "as_json:write_json",
        "tsv": "as_csv:write_tsv",
        "ecsv": "as_ecsv:write_ecsv",
        "latex": "as_latex:write_latex",
    },
)
