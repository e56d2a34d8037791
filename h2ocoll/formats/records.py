"""CSV and JSON with one record for each transition and temperature, written as a stream."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.files.cells import from_name
from h2ocoll.formats import scientific
from h2ocoll.transitions import Transitions

Value = str | float | int | bool | None


@dataclass(frozen=True, eq=False)
class Block:
    """Records by temperature and then transition. Fields are arrays, or one value for all."""

    transitions: Transitions
    t_kin_k: Floats
    #: A one-dimensional array follows the temperature.
    fields: Mapping[str, Any]

    @property
    def names(self) -> list[str]:
        return ["species", "upper", "lower", "t_kin_k", *self.fields]


def csv_cell(value: Value) -> str:
    """One value as a cell. NaN and None leave it empty."""
    if isinstance(value, str):
        return from_name(value)
    if value is None or value != value:
        return ""
    return repr(value).removesuffix(".0")


def json_value(value: Any) -> str:
    """Standard JSON, which has no infinity and no NaN: they become null."""
    return json.dumps(_finite(value))


def json_document(value: Mapping[str, Any]) -> str:
    """A small document, indented for reading."""
    return json.dumps(_finite(value), indent=2) + "\n"


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value


def csv_rows(rows: Sequence[Mapping[str, Value]]) -> str:
    """A small table whose rows share their keys."""
    lines = [",".join(rows[0]), *(",".join(map(csv_cell, row.values())) for row in rows)]
    return "\n".join(lines) + "\n"


def csv_stream(blocks: Iterable[Block]) -> Iterator[str]:
    """A header and the records."""
    for i, block in enumerate(blocks):
        if i == 0:
            yield ",".join(block.names) + "\n"
        for records in _records(block, csv_cell, [""] * len(block.names), ",".join):
            yield "\n".join(records) + "\n"


def json_stream(head: Mapping[str, Any], key: str, blocks: Iterable[Block]) -> Iterator[str]:
    """One object: the items of `head`, then the records as a list under `key`."""
    items = "".join(f"  {json.dumps(name)}: {json_value(item)},\n" for name, item in head.items())
    before = f"{{\n{items}  {json.dumps(key)}: [\n"
    for block in blocks:
        labels = [f"{json.dumps(name)}: " for name in block.names]
        for records in _records(block, json_value, labels, lambda x: f"    {{{', '.join(x)}}}"):
            yield before + ",\n".join(records)
            before = ",\n"
    yield "\n  ]\n}\n"


def _records(
    block: Block,
    encode: Callable[[Value], str],
    labels: list[str],
    join: Callable[[list[str]], str],
) -> Iterator[Iterable[str]]:
    """The records of each temperature. One % template for each is what makes this fast."""
    levels = block.transitions
    names = [
        _encoded(texts.tolist(), encode) for texts in (levels.species, levels.upper, levels.lower)
    ]
    fields = {"t_kin_k": block.t_kin_k, **block.fields}
    formatted = {
        name: scientific.characters(field.T)
        for name, field in fields.items()
        if np.ndim(field) == 2 and scientific.can_format(field)
    }
    for column in range(len(block.t_kin_k)):
        slots, values = ["%s"] * len(names), list[list[Any]](names)
        for name, field in fields.items():
            if np.ndim(field) < 2:
                value = field[column].item() if np.ndim(field) else field
                slots.append(encode(value).replace("%", "%%"))
                continue
            slots.append("%s")
            if name in formatted:
                values.append(formatted[name][column].tobytes().decode().split())
            else:
                values.append(_encoded(field[:, column].tolist(), encode))
        template = join([label + slot for label, slot in zip(labels, slots, strict=True)])
        yield map(template.__mod__, zip(*values, strict=True))


def _encoded(values: list[Value], encode: Callable[[Value], str]) -> list[str]:
    cells = {
        value: scientific.FORMAT % value
        if isinstance(value, float) and isfinite(value)
        else encode(value)
        for value in set(values)
    }
    return [cells[value] for value in values]
