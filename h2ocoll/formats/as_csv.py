"""CSV that plain `pandas.read_csv` opens, and in which a spreadsheet runs nothing."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from h2ocoll.formats.records import Report, Value, encode_records
from h2ocoll.textio.cells import from_name


def csv_cell(value: Value) -> str:
    """One value as a cell. NaN and None leave it empty."""
    if isinstance(value, str):
        return from_name(value)
    if value is None or value != value:
        return ""
    return repr(value).removesuffix(".0")


def csv_rows(rows: Iterable[Mapping[str, Value]], separator: str = ",") -> Iterator[str]:
    """A header and rows that share their keys."""
    for i, row in enumerate(rows):
        yield (
            (separator.join(row) + "\n") * (i == 0)
            + separator.join(map(csv_cell, row.values()))
            + "\n"
        )


def write_csv(report: Report, separator: str = ",") -> Iterator[str]:
    """A header and the records."""
    for i, block in enumerate(report.blocks):
        if i == 0:
            yield separator.join(block.names) + "\n"
        yield from encode_records(
            block, csv_cell, ["", *[separator] * (len(block.names) - 1), "\n"]
        )


write_tsv = partial(write_csv, separator="\t")
