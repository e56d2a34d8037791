"""Standard JSON, which has no infinity and no NaN: they become null."""

import json
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite
from typing import Any

from h2ocoll.formats.records import Report, encode_records

_CLOSING = "\n  ]\n}\n"


def json_document(value: Mapping[str, Any]) -> str:
    """A small document, indented for reading."""
    return json.dumps(_finite(value), indent=2) + "\n"


def json_with_rows(head: Mapping[str, Any], name: str, rows: Iterable[Any]) -> Iterator[str]:
    """A document that ends in a list, which may be too long to hold as text."""
    yield _opening(head, name)
    yield from (f"{',' * (i > 0)}\n    {_value(row)}" for i, row in enumerate(rows))
    yield _CLOSING


def write_json(report: Report) -> Iterator[str]:
    """One object: the items of the head, then the records as a list."""
    opening = _opening(report.head(), report.name)
    for block in report.blocks:
        first, *others = (f"{json.dumps(name)}: " for name in block.names)
        gaps = [f",\n    {{{first}", *(f", {label}" for label in others), "}"]
        for records in encode_records(block, _value, gaps):
            yield opening + records[1:] if opening else records
            opening = ""
    yield _CLOSING


def _opening(head: Mapping[str, Any], name: str) -> str:
    items = "".join(f"  {json.dumps(key)}: {_value(item)},\n" for key, item in head.items())
    return f"{{\n{items}  {json.dumps(name)}: ["


def _value(value: Any) -> str:
    return json.dumps(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value
