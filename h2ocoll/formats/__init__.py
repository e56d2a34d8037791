"""The file formats of results. A format of records is a function of a `Report`, and a line here."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from h2ocoll.common.loading import Registry

if TYPE_CHECKING:
    from h2ocoll.formats.records import Report

FORMATS: "Registry[Callable[[Report[Any]], Iterator[str]]]" = Registry(
    "format",
    __name__,
    {
        "csv": "as_text:write_csv",
        "json": "as_text:write_json",
        "tsv": "as_text:write_tsv",
        "ecsv": "as_text:write_ecsv",
        "latex": "as_latex:write_latex",
    },
)
