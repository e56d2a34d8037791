"""Open a user's text file: find its encoding, and refuse what is too large or of another kind."""

import codecs
import gzip
import io
import os
import re
import stat
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import IO

from h2ocoll.common.errors import DataError

MAX_LINES = 20_000_000
MAX_BYTES = 4 * 2**30
LEGACY_ENCODING = "cp1252"

_BLOCK = 2**20
_JSON_START = r'\s*(\[\s*)?\{\s*"'
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (
    ((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), "a workbook or a zip archive"),
    ((b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"\x1f\x8b"), "a compressed file"),
    ((b"SIMPLE  =", b"\x89HDF", b"PAR1", b"\x93NUMPY"), "a FITS, HDF5, Parquet or NumPy file"),
    ((b"%PDF",), "a PDF document"),
)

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


@dataclass(frozen=True)
class TextFile:
    """Numbered lines, with any kind of line end turned into a newline."""

    lines: Iterator[tuple[int, str]]
    encoding: str


def line_error(path: Path, line: int, problem: str, row_word: str = "line") -> DataError:
    """The error for a fault on one line of a user's file, or in one record."""
    return DataError(f"{path}, {row_word} {line}: {problem}.")


@contextmanager
def open_text(path: Path) -> Iterator[TextFile]:
    """Open a file, a pipe, or ``-`` for standard input, gzipped or not."""
    if str(path) == "-" and sys.stdin is None:
        raise DataError("Standard input is closed. Open it, or name a file.")
    try:
        with ExitStack() as stack:
            raw: IO[bytes] = (
                sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
            )
            if str(path) == "-" or not stat.S_ISREG(os.fstat(raw.fileno()).st_mode):
                # The encoding is known only at the end, so a pipe has to be read twice.
                copy = stack.enter_context(tempfile.TemporaryFile())
                copy.writelines(_blocks(raw, path))
                raw = copy
            raw.seek(0)
            if raw.read(2) == b"\x1f\x8b":
                raw.seek(0)
                unpacked = stack.enter_context(tempfile.TemporaryFile())
                unpacked.writelines(_blocks(gzip.GzipFile(fileobj=raw), path))
                raw = unpacked
            encoding = _detect_encoding(raw, path)
            raw.seek(0)
            errors = "replace" if encoding == LEGACY_ENCODING else "strict"
            text = stack.enter_context(io.TextIOWrapper(raw, encoding, errors))
            yield TextFile(enumerate(text, 1), encoding)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise DataError(f"{path} is a damaged gzip file. Copy or write it again.") from error
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    except UnicodeError as error:
        raise DataError(f"{path} is damaged Unicode text. Save it again as UTF-8.") from error
    except MemoryError as error:
        raise DataError(
            f"Out of memory while reading {path}. Split it into smaller files. A table needs far "
            "less memory as CSV than as JSON."
        ) from error


def _blocks(raw: IO[bytes] | gzip.GzipFile, path: Path) -> Iterator[bytes]:
    size = line_feeds = returns = 0
    while block := raw.read(_BLOCK):
        if not size:
            # JSON has no lines. Without marks and zeros, its start is ASCII in every encoding.
            start = block[:4096].replace(b"\0", b"").decode("ascii", "ignore")
            has_lines = not re.match(_JSON_START, start)
        size += len(block)
        line_feeds += block.count(b"\n")
        returns += block.count(b"\r")
        if size > MAX_BYTES or (has_lines and max(line_feeds, returns) > MAX_LINES):
            raise _too_large(path)
        if has_lines and len(block) == _BLOCK and b"\n" not in block and b"\r" not in block:
            raise DataError(f"{path} has a line of over a megabyte. Give a text table.")
        yield block


def _too_large(path: Path) -> DataError:
    return DataError(
        f"{path} is beyond the limit of {MAX_LINES:,} lines and {MAX_BYTES // 2**30} GiB. "
        "Split it into smaller files."
    )


def _detect_encoding(raw: IO[bytes], path: Path) -> str:
    if raw.seek(0, os.SEEK_END) > MAX_BYTES:
        raise _too_large(path)
    raw.seek(0)
    head = raw.read(4096)
    raw.seek(0)
    for starts, kind in _BINARY:
        if head.startswith(starts):
            raise DataError(f"{path} is {kind}. Save it as plain text, such as CSV; gzip is fine.")
    encoding = _wide_encoding(head) or "utf-8-sig"
    utf8 = codecs.getincrementaldecoder("utf-8")()
    for block in _blocks(raw, path):
        if encoding in ("utf-8-sig", LEGACY_ENCODING) and b"\0" in block:
            raise DataError(f"{path} holds NUL bytes, so it is not text. Save it as UTF-8.")
        if encoding == "utf-8-sig":
            try:
                utf8.decode(block, final=len(block) < _BLOCK)
            except UnicodeDecodeError:
                encoding = LEGACY_ENCODING
    return encoding


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of ASCII text is zero.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def as_table(path: Path, lines: Lines, kind: str, from_json: Callable[[str], Lines]) -> Lines:
    """The lines of a delimited table, for a file that is one or can become one."""
    top = list(islice(lines, 200))
    text = "".join(line[:500].rstrip("\n") + "\n" for _, line in top)
    if re.match(_JSON_START, text):
        return from_json("".join(line for _, line in chain(top, lines)))
    uncommented = re.sub(r"(?m)^#.*\n", "", text)
    for pattern, name, remedy in _KINDS:
        if re.search(pattern, uncommented):
            raise DataError(f"{path} is {name}, and no {kind}. {remedy}.")
    return chain(top, lines)
