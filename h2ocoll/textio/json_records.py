"""Find the records of a JSON file, and turn them into the lines of a table."""

import json
import re
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from h2ocoll.common.errors import DataError
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import Lines
from h2ocoll.textio.layout import TEMPERATURE_MARK, Layout, listed_names
from h2ocoll.transitions import rotor_label, water_label

Record = dict[str, Any]

_SPACE = re.compile(r"[\s\ufeff]*")
_KEY_OF_A_LEVELS_CONSTANT = re.compile(r"(?i)(?!.*(pop|frac))(energ.*|e([\W_].*)?|g|degeneracy)")


class JsonRecords:
    """The records of a list, of one list in a document, or of the file's lines."""

    def __init__(self, path: Path, text: str, layout: Layout) -> None:
        self._path, self._layout = path, layout
        self._ignored_lists: list[str] = []
        self._notes: list[str] = []
        values = self._parse(text)
        self._records = [x for value in values for x in self._records_in(value, len(values) == 1)]
        if not _is_list_of_records(self._records):
            raise DataError(f"{path} is JSON without a list of records. Give one, or a CSV file.")
        keys = _keys_of(self._records)
        # The header's cell for each key that is a column. With all, the table could be far larger.
        self._header = self._columns(keys)
        #: The other keys, spelt as columns.
        self.ignored_keys = [layout.column(key) for key in keys if key not in self._header]

    def lines(self) -> Lines:
        """A header, and then a row for each record, under its number."""
        keys = list(self._header)
        # An empty row is skipped without a word, which must not be the fate of such a record.
        if any(record and record.keys().isdisjoint(keys) for record in self._records):
            raise DataError(
                f"{self._path} has a record with none of the keys {', '.join(keys)}. Add them."
            )
        rows = (_row(map(record.get, keys)) for record in self._records)
        return enumerate(chain([_row(self._header.values())], rows))

    def notes(self) -> list[str]:
        """What was left out of the file, apart from keys of the records, and what was assumed."""
        notes = list(dict.fromkeys(self._notes))
        if names := list(dict.fromkeys(self._ignored_lists)):
            notes.append(f"{len(names)} other list(s) were ignored: {listed_names(names)}.")
        return [f"{self._path}: {note}" for note in notes]

    def _parse(self, text: str) -> list[Any]:
        # Numbers stay text, so that their digits can be counted.
        as_text: dict[str, Any] = {"parse_float": str, "parse_int": str, "parse_constant": str}
        try:
            return list(json.loads(text, cls=_SeveralValues, **as_text))
        except (ValueError, RecursionError) as error:
            raise DataError(f"{self._path} is damaged JSON: {error}. Write it again.") from error

    def _records_in(self, value: Any, is_whole_file: bool) -> list[Any]:
        if not isinstance(value, dict):
            return value if isinstance(value, list) else [value]
        lists = {key: item for key, item in value.items() if _is_list_of_records(item)}
        if not lists and not is_whole_file:
            return [value]
        is_record = not self._lacking(k for k, x in value.items() if not isinstance(x, list | dict))
        if not lists:
            return [value] if is_record else []
        if is_record and not is_whole_file:
            # A record on a line of its own may hold any list, such as rates from the literature.
            # Only a list that repeats the record can replace it without a loss.
            chosen = next((key for key in lists if self._repeats(lists[key], value)), None)
            if chosen is None:
                return [value]
        else:
            chosen = self._best_list(lists)
        if is_record:
            if not self._looks_like_the_data(lists[chosen]):
                return [value]
            self._notes.append(f"the list {chosen[:30]} was read, and the keys beside it ignored.")
        self._ignored_lists += [key for key in lists if key != chosen]
        return list(lists[chosen])

    def _best_list(self, lists: dict[str, list[Record]]) -> str:
        """The list whose keys name the columns, or else the only one that can be meant."""
        # Of lists that name as many, the last is read.
        best = min(reversed(lists), key=lambda key: len(self._lacking(_keys_of(lists[key]))))
        if not self._layout.header_optional or not self._lacking(_keys_of(lists[best])):
            return best
        with_levels = [key for key in lists if _may_be_populations(lists[key])]
        if any(map(self._names_the_data, with_levels)):
            choices = list(filter(self._names_the_data, with_levels))
        elif self._serves_by_order(lists[best]):
            rivals = [key for key in with_levels if self._serves_by_order(lists[key])]
            choices = [key for key in lists if key == best or key in rivals]
        else:
            choices = list(filter(self._names_the_data, lists)) or with_levels or [best]
        if len(choices) > 1:
            raise DataError(
                f"{self._path} has the lists {listed_names(choices)}, and each could be meant. "
                f"Give the records of the right one the keys {self._layout.needed_columns}."
            )
        return choices[0]

    def _repeats(self, records: list[Record], summary: Record) -> bool:
        """Whether one of the records has the summary's values in all required columns."""
        return any(
            not self._lacking(key for key in record if record[key] == summary.get(key))
            for record in records
        )

    def _names_the_data(self, key: str) -> bool:
        """Whether a list is named after the kind of file, as ``rates`` and ``populations`` are."""
        return self._layout.column(key) == self._layout.kind.split()[0]

    def _looks_like_the_data(self, records: list[Record]) -> bool:
        """Whether the records have most columns, or the last, of the values, and another."""
        required, lacking = self._layout.required, self._lacking(_keys_of(records))
        has_most_columns = len(lacking) < len(required) / 2
        has_values_and_more = required[-1] not in lacking and len(required) - len(lacking) > 1
        return has_most_columns or has_values_and_more or self._serves_by_order(records)

    def _serves_by_order(self, records: list[Record]) -> bool:
        """Whether the records look like the rows of a file that may go without a header."""
        layout, keys = self._layout, _keys_of(records)
        if not layout.header_optional or len(keys) != len(layout.required) or _are_constants(keys):
            return False
        cells = ((str(record.get(keys[0])), str(record.get(keys[-1]))) for record in records)
        fitting = [name for name, x in cells if water_label(name) and to_float(x) is not None]
        return 2 * len(fitting) > len(records)

    def _lacking(self, keys: Iterable[str]) -> list[str]:
        return self._layout.lacking([self._layout.column(key) for key in keys])

    def _columns(self, keys: list[str]) -> dict[str, str]:
        layout, names = self._layout, [self._layout.column(key) for key in keys]
        if missing := layout.lacking(names):
            if self._serves_by_order(self._records):
                reading = listed_names(layout.required)
                # pandas takes the first row of a file without a header for its keys, unless it is
                # told to number the columns from 0.
                are_numbered = keys[0] == "0" and keys[1].isdigit()
                if not are_numbered and water_label(keys[0]) and to_float(keys[1]) is not None:
                    self._records.insert(0, dict(zip(keys, keys, strict=True)))
                    reading = f"a first record of {reading}"
                self._notes.append(f"the keys {listed_names(keys)} were read as {reading}.")
                return dict(zip(keys, layout.required, strict=True))
            raise DataError(
                f"{self._path} lacks {', '.join(missing)} in its records. A {layout.kind} needs "
                f"{layout.needed_columns}."
            )
        known = {*layout.required, *layout.optional, *layout.alternatives.values()}
        if twice := [
            name for name in (*layout.required, *layout.optional) if names.count(name) > 1
        ]:
            raise DataError(f"{self._path} spells the key {twice[0]} in two ways. Keep one.")
        known |= {f"{name}_mask" for name in known if name in names}
        known |= {name for name in names if name.startswith(TEMPERATURE_MARK)}
        return {key: key for key, name in zip(keys, names, strict=True) if name in known}


class _SeveralValues(json.JSONDecoder):
    """Gives a list of the values that follow each other in a text, as in JSON Lines."""

    def decode(self, s: str, *_: Any, **__: Any) -> list[Any]:
        values, position = [], 0
        while (space := _SPACE.match(s, position)) and space.end() < len(s):
            value, position = self.raw_decode(s, space.end())
            values.append(value)
        return values


def _is_list_of_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, dict) for x in value)


def _may_be_populations(records: list[Record]) -> bool:
    """Whether just one key names levels, and the others are more than those levels' constants."""
    # A number such as 110 is no sign of a level, since it could be a temperature.
    keys_of_levels = {
        key
        for record in records
        for key, x in record.items()
        if isinstance(x, str) and rotor_label(x) and not x.isdigit()
    }
    return len(keys_of_levels) == 1 and not _are_constants(_keys_of(records))


def _are_constants(keys: list[str]) -> bool:
    """Whether the keys after the first name only a level's energy and degeneracy."""
    return all(map(_KEY_OF_A_LEVELS_CONSTANT.fullmatch, keys[1:]))


def _keys_of(records: list[Record]) -> list[str]:
    return list(dict.fromkeys(key for record in records for key in record))


def _row(values: Iterable[Any]) -> str:
    cells = ("" if value is None else str(value).replace('"', '""') for value in values)
    return ",".join(f'"{cell}"' for cell in cells) + "\n"
