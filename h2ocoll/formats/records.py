"""Results with one record for each transition and temperature, which formats write as streams."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from math import isfinite
from operator import add
from typing import Any

import numpy as np

from h2ocoll.arrays import Floats
from h2ocoll.formats import scientific
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import Transitions

Value = str | float | int | bool | None


@dataclass(frozen=True, eq=False)
class Block:
    """Records by temperature and then transition. Fields are arrays, or one value for all."""

    recipe: Recipe
    transitions: Transitions
    t_kin_k: Floats
    #: A one-dimensional array follows the temperature.
    fields: Mapping[str, Any]
    #: Numbers that follow the transition alone. They come before the temperature.
    constants: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return ["species", "upper", "lower", *self.constants, "t_kin_k", *self.fields]


@dataclass(frozen=True)
class Report:
    """Records under a name, and their provenance, which only some formats ask for."""

    name: str
    head: Callable[[], Mapping[str, Any]]
    blocks: Iterable[Block]


def encode_records(block: Block, encode: Callable[[Value], str], gaps: list[str]) -> Iterator[str]:
    """The records of each temperature. `gaps` is the text before, between and after the cells."""
    levels = block.transitions
    names = [_encoded(x.tolist(), encode) for x in (levels.species, levels.upper, levels.lower)]
    names += [_encoded(values.tolist(), encode) for values in block.constants.values()]
    starts = [gaps[0] + "".join(map(add, cells, gaps[1:])) for cells in zip(*names, strict=True)]
    fields = [block.t_kin_k, *block.fields.values()]
    formatted = {
        i: scientific.characters(values.T)
        for i, values in enumerate(fields)
        if np.ndim(values) == 2 and scientific.can_format(values)
    }
    # A record alternates between its own cells and text that all share. One join makes them all.
    stride = 2 + 2 * sum(np.ndim(values) == 2 for values in fields)
    parts = [""] * (stride * len(starts))
    parts[::stride] = starts
    for column in range(len(block.t_kin_k)):
        shared, place = "", 1
        for i, (values, gap) in enumerate(zip(fields, gaps[len(names) + 1 :], strict=True)):
            if np.ndim(values) < 2:
                shared += encode(values[column].item() if np.ndim(values) else values) + gap
                continue
            parts[place::stride] = [shared] * len(starts)
            if i in formatted:
                parts[place + 1 :: stride] = formatted[i][column].tobytes().decode().split()
            else:
                parts[place + 1 :: stride] = _encoded(values[:, column].tolist(), encode)
            shared, place = gap, place + 2
        parts[place::stride] = [shared] * len(starts)
        yield "".join(parts)


def _encoded(values: list[Value], encode: Callable[[Value], str]) -> list[str]:
    cells = {
        value: scientific.FORMAT % value
        if isinstance(value, float) and isfinite(value)
        else encode(value)
        for value in set(values)
    }
    return [cells[value] for value in values]


def option_columns(recipe: Recipe, t_kin_k: Floats) -> dict[str, Any]:
    """The columns ``t_rot_k``, ``opr``, ``scheme`` and ``source``, which record a recipe."""
    collider = recipe.origin.collider_columns(t_kin_k)
    return collider | {"scheme": recipe.scheme, "source": recipe.source}


def closing_columns(recipe: Recipe) -> dict[str, Any]:
    """The columns that end a record. Each appears only where it is not the default."""
    columns = {}
    if recipe.swaps == "exclude":
        columns["swaps"] = recipe.swaps
    if recipe.molecule != "H2O":
        columns["molecule"] = recipe.molecule
    if tag := recipe.origin.tag(recipe.source):
        columns["caveat"] = tag
    return columns
