"""Astropy's ECSV: CSV under a header that holds the units and the provenance."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from h2ocoll.extras import astropy_table
from h2ocoll.formats.as_csv import csv_cell
from h2ocoll.formats.records import Report, Value, encode_records


def write_ecsv(report: Report) -> Iterator[str]:
    """Astropy writes the header. The records stream, since they need not fit into memory."""
    for i, block in enumerate(report.blocks):
        if i == 0:
            samples = ["", "", "", *block.constants.values(), block.t_kin_k, *block.fields.values()]
            columns = dict(zip(block.names, map(_empty_like, samples), strict=True))
            header = io.StringIO()
            table = astropy_table(columns, report.head(), "Table")
            table.write(header, format="ascii.ecsv", delimiter=",")
            yield header.getvalue()
        yield from encode_records(block, _cell, ["", *[","] * (len(block.names) - 1), "\n"])


def _empty_like(value: Any) -> Any:
    # An infinite ortho/para ratio comes as a word, for JSON's sake.
    is_text = np.asarray(value).dtype.kind == "U" and np.asarray(value).flat[0] != "inf"
    return np.array([], dtype=str if is_text else float)


def _cell(value: Value) -> str:
    """No spreadsheet opens these files, so a name needs quotes and no apostrophe."""
    return '"' + value.replace('"', '""') + '"' if isinstance(value, str) else csv_cell(value)
