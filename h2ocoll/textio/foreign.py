"""Text that is no plain table: JSON records become one, and other kinds are named and refused."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from h2ocoll.errors import DataError

Lines = Iterator[tuple[int, str]]

_TO_CSV = "Convert it to CSV, as with Astropy's Table.read(FILE, format={!r}).write('table.csv')"
_KINDS = (
    (
        r"(?mi)^\* *Radex version|^\s*LINE\s+E_UP\s+FREQ",
        "RADEX output, which holds line intensities and no rates",
        "Give the LAMDA file that RADEX read; for populations, list level,population",
    ),
    (r"(?m)^\s*Byte-by-byte Description", "an AAS or CDS table", _TO_CSV.format("ascii.cds")),
    (r"(?m)^\|.*\|\s*\n(?:\|.*\n)* +[^|\s][^|\n]*$", "an IPAC table", _TO_CSV.format("ascii.ipac")),
    (r"\\begin\{(tabular|deluxetable|longtable)", "a LaTeX table", "Give the same numbers as CSV"),
    (r"(?i)\A\s*<(\?xml|!doctype|html|table|votable)", "XML or HTML", "Save the table as CSV"),
    (
        r"(?i)\A\s*! *MOLECULE",
        "a LAMDA file",
        "Only a comparison reads its rates, and from no pipe",
    ),
)


def as_table(path: Path, lines: Lines, kind: str) -> Lines:
    """The lines of a delimited table, for a file that is one or can become one."""
    top = list(islice(lines, 200))
    text = "".join(line[:500].rstrip("\n") + "\n" for _, line in top)
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        return _json_lines(path, "".join(line for _, line in chain(top, lines)))
    uncommented = re.sub(r"(?m)^#.*\n", "", text)
    for pattern, name, remedy in _KINDS:
        if re.search(pattern, uncommented):
            raise DataError(f"{path} is {name}, and no {kind}. {remedy}.")
    return chain(top, lines)


def _json_lines(path: Path, text: str) -> Lines:
    try:
        # Numbers stay text, so that their digits can be counted.
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{path} is damaged JSON: {error}. Write it again.") from error
    lists = [document] if isinstance(document, list) else document.values()
    tables = [x for x in lists if x and isinstance(x, list) and all(isinstance(r, dict) for r in x)]
    if not tables:
        raise DataError(f"{path} is JSON without a list of records. Give one, or a CSV file.")
    records = tables[-1]
    names = list(dict.fromkeys(name for record in records for name in record))
    # h2ocoll writes a record on each line, and then two closing lines.
    first = max(1, text.rstrip().count("\n") - len(records))
    rows = chain([names], ([record.get(name) for name in names] for record in records))
    for number, row in enumerate(rows, first - 1):
        cells = ("" if cell is None else str(cell).replace('"', '""') for cell in row)
        yield max(number, 1), ",".join(f'"{cell}"' for cell in cells) + "\n"
