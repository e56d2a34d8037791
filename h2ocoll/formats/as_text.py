"""Records as CSV, TSV, ECSV and JSON.

Plain `pandas.read_csv` opens the CSV, and a spreadsheet runs nothing in it. ECSV is Astropy's CSV
under a header with the units. Standard JSON has no infinity and no NaN, so those become null.
"""

import io
import json
from collections.abc import Iterator, Mapping
from functools import partial
from math import isfinite, isnan
from typing import Any

import numpy as np

from h2ocoll.common.loading import astropy_table
from h2ocoll.formats.records import Block, Report, SingleRecord, Value
from h2ocoll.textio.cells import from_name


def write_csv(report: Report[Block | SingleRecord], separator: str = ",") -> Iterator[str]:
    """A header and the records."""
    for i, block in enumerate(report.blocks):
        if i == 0:
            yield separator.join(block.names) + "\n"
        yield from block.encoded(_csv_cell, _gaps(block.names, separator))


write_tsv = partial(write_csv, separator="\t")


def write_ecsv(report: Report[Block]) -> Iterator[str]:
    """Astropy writes the header. The records stream, since they need not fit into memory."""
    for i, block in enumerate(report.blocks):
        if i == 0:
            samples = ["", "", "", *block.constants.values(), block.t_kin_k, *block.fields.values()]
            columns = dict(zip(block.names, map(_empty_column_like, samples), strict=True))
            header = io.StringIO()
            table = astropy_table(columns, report.head(), "Table")
            table.write(header, format="ascii.ecsv", delimiter=",")
            yield header.getvalue()
        yield from block.encoded(_ecsv_cell, _gaps(block.names, ","))


def write_json(report: Report[Block | SingleRecord]) -> Iterator[str]:
    """One object: the items of the head, and then the records as a list."""
    items = "".join(f"  {json.dumps(key)}: {_json(item)},\n" for key, item in report.head().items())
    opening = f"{{\n{items}  {json.dumps(report.name)}: ["
    for block in report.blocks:
        first, *others = (f"{json.dumps(name)}: " for name in block.names)
        gaps = [f",\n    {{{first}", *(f", {label}" for label in others), "}"]
        for records in block.encoded(_json, gaps):
            # Each record starts with a comma, which the very first must not have.
            yield opening + records.removeprefix(",") if opening else records
            opening = ""
    yield "\n  ]\n}\n"


def json_document(value: Mapping[str, Any]) -> str:
    """A small document, indented for reading."""
    return json.dumps(_finite(value), indent=2) + "\n"


def _gaps(names: list[str], separator: str) -> list[str]:
    return ["", *(separator for _ in names[1:]), "\n"]


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return from_name(value)
    return "" if value is None or isnan(value) else repr(value).removesuffix(".0")


def _ecsv_cell(value: Value) -> str:
    """No spreadsheet opens these files, so a name needs quotes and no apostrophe."""
    return '"' + value.replace('"', '""') + '"' if isinstance(value, str) else _csv_cell(value)


def _empty_column_like(value: Any) -> Any:
    # An infinite ortho/para ratio comes as a word, for JSON's sake.
    is_text = np.asarray(value).dtype.kind == "U" and np.asarray(value).flat[0] != "inf"
    return np.array([], dtype=str if is_text else float)


def _json(value: Any) -> str:
    return json.dumps(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value
