"""Find the records of a JSON file, and turn them into the lines of a table."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from h2ocoll.common.errors import DataError
from h2ocoll.textio.decoding import Lines

Record = dict[str, Any]
#: From some keys, to the required columns that they lack.
Lacking = Callable[[list[str]], list[str]]

_UP_TO_A_BRACE = re.compile(r'(?:[^"{}]++|"(?:[^"\\]++|\\.)*+")*+([{}]|\Z)')
_SPACE = re.compile(r"[\s\ufeff]*")


class JsonRecords:
    """The records of a list, of one list in a document, or of the file's lines."""

    def __init__(self, path: Path, text: str, lacking: Lacking) -> None:
        self._path, self._lacking = path, lacking
        #: The keys of the document's other lists of records.
        self.ignored_lists: list[str] = []
        self._line_of: dict[int, int] = {}
        values = self._parse(text)
        self._records = [x for value in values for x in self._records_in(value, len(values) == 1)]
        if not _is_list_of_records(self._records):
            raise DataError(f"{path} is JSON without a list of records. Give one, or a CSV file.")
        self.keys = _keys_of(self._records)

    def _parse(self, text: str) -> list[Any]:
        first_lines = _first_lines_of_objects(text)

        def note_line(record: Record) -> Record:
            self._line_of[id(record)] = next(first_lines)
            return record

        # Numbers stay text, so that their digits can be counted.
        as_text: dict[str, Any] = {"parse_float": str, "parse_int": str, "parse_constant": str}
        try:
            return list(json.loads(text, cls=_SeveralValues, object_hook=note_line, **as_text))
        except (ValueError, RecursionError) as error:
            raise DataError(f"{self._path} is damaged JSON: {error}. Write it again.") from error

    def _records_in(self, value: Any, is_whole_file: bool) -> list[Any]:
        if not isinstance(value, dict):
            return value if isinstance(value, list) else [value]
        lists = {key: item for key, item in value.items() if _is_list_of_records(item)}
        if not lists and not is_whole_file:
            return [value]
        if not self._lacking([key for key, x in value.items() if not isinstance(x, list | dict)]):
            return [value]
        if not lists:
            return []
        # Of lists that serve equally well, the last is read.
        chosen = min(reversed(lists), key=lambda key: len(self._lacking(_keys_of(lists[key]))))
        self.ignored_lists += [key for key in lists if key != chosen]
        return list(lists[chosen])

    def lines(self, keys: list[str]) -> Lines:
        """A header of these keys, and then a row for each record, under the number of its line."""
        # An empty row is skipped without a word, which must not be the fate of such a record.
        if any(record and record.keys().isdisjoint(keys) for record in self._records):
            raise DataError(
                f"{self._path} has a record with none of the keys {', '.join(keys)}. Add them."
            )
        rows = ((self._line_of[id(x)], _row(map(x.get, keys))) for x in self._records)
        return chain([(self._line_of[id(self._records[0])], _row(keys))], rows)


class _SeveralValues(json.JSONDecoder):
    """Gives a list of the values that follow each other in a text, as in JSON Lines."""

    def decode(self, s: str, *_: Any, **__: Any) -> list[Any]:
        values, position = [], 0
        while (space := _SPACE.match(s, position)) and space.end() < len(s):
            value, position = self.raw_decode(s, space.end())
            values.append(value)
        return values


def _first_lines_of_objects(text: str) -> Iterator[int]:
    """The line on which each object starts. They come as a parser completes them."""
    line, unclosed = 1, []
    for piece in _UP_TO_A_BRACE.finditer(text):
        line += text.count("\n", *piece.span())
        if piece[1] == "{":
            unclosed.append(line)
        elif piece[1] == "}":
            yield unclosed.pop()


def _is_list_of_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, dict) for x in value)


def _keys_of(records: list[Record]) -> list[str]:
    return list(dict.fromkeys(key for record in records for key in record))


def _row(values: Iterable[Any]) -> str:
    cells = ("" if value is None else str(value).replace('"', '""') for value in values)
    return ",".join(f'"{cell}"' for cell in cells) + "\n"
