"""Results as records: one for each transition and temperature.

They are computed a part of the grid at a time while a format writes them, so that a long run
needs little memory.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from math import isfinite
from operator import add
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from h2ocoll.common.arrays import Floats
from h2ocoll.notes.account import Notes, Subject
from h2ocoll.observed_rates import LINE_CONSTANTS, LINE_RATES, line_table
from h2ocoll.recipe import Recipe
from h2ocoll.recipe_columns import closing_columns, option_columns
from h2ocoll.run import Run
from h2ocoll.transitions import Transitions

Value = str | float | int | bool | None
#: How a format writes one value.
Encoder = Callable[[Value], str]
BlockType = TypeVar("BlockType", covariant=True)

_FLOAT_FORMAT = "%.8e"
_FLOAT_TEMPLATE = np.frombuffer(b"0.00000000e+00 ", np.uint8)
# Where the digits stand in that template, from the last to the first, and where the sign does.
_MANTISSA_PLACES, _EXPONENT_PLACES, _SIGN_PLACE = (9, 8, 7, 6, 5, 4, 3, 2, 0), (13, 12), 11


@dataclass(frozen=True)
class Report(Generic[BlockType]):
    """Blocks of records under a name. Only some formats ask for the `head`, their provenance."""

    name: str
    head: Callable[[], Mapping[str, Any]]
    blocks: Iterable[BlockType]
    #: For LaTeX: what its captions tell of each recipe's rates, and the user's name for its labels.
    subjects: Sequence[Subject] = ()
    label: str | None = None


@dataclass(frozen=True)
class SingleRecord:
    """A block of one record, with its numbers in full."""

    cells: Mapping[str, Value]

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return list(self.cells)

    def encoded(self, encode: Encoder, gaps: list[str]) -> Iterator[str]:
        """The record as text. `gaps` is the text before, between and after the cells."""
        yield gaps[0] + "".join(map(add, map(encode, self.cells.values()), gaps[1:]))


@dataclass(frozen=True, eq=False)
class Block:
    """The records of one recipe, by temperature and then transition."""

    recipe: Recipe
    transitions: Transitions
    t_kin_k: Floats
    #: Each is one value for all, an array by temperature, or one by transition and temperature.
    fields: Mapping[str, Any]
    #: Numbers that follow the transition alone. They come before the temperature.
    constants: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return ["species", "upper", "lower", *self.constants, "t_kin_k", *self.fields]

    def encoded(self, encode: Encoder, gaps: list[str]) -> Iterator[str]:
        """Each temperature's records. `gaps` is the text before, between and after the cells."""
        levels = self.transitions
        leading = levels.species, levels.upper, levels.lower, *self.constants.values()
        cells = zip(*(_cells(values, encode) for values in leading), strict=True)
        starts = [gaps[0] + "".join(map(add, row, gaps[1:])) for row in cells]
        fields, later_gaps = [self.t_kin_k, *self.fields.values()], gaps[len(leading) + 1 :]
        grids = {i: _grid_cells(x, encode) for i, x in enumerate(fields) if np.ndim(x) == 2}
        for column in range(len(self.t_kin_k)):
            # A record alternates between cells of its own and text that all records share.
            pieces: list[Iterable[str]] = [starts]
            shared = ""
            for i, (values, gap) in enumerate(zip(fields, later_gaps, strict=True)):
                if i in grids:
                    pieces += [repeat(shared), next(grids[i])]
                    shared = gap
                else:
                    shared += encode(values[column].item() if np.ndim(values) else values) + gap
            yield "".join(chain.from_iterable(zip(*pieces, repeat(shared))))


def _cells(array: NDArray[Any], encode: Encoder) -> list[str]:
    values = array.tolist()
    texts = {
        x: _FLOAT_FORMAT % x if isinstance(x, float) and isfinite(x) else encode(x)
        for x in set(values)
    }
    return [texts[value] for value in values]


def _grid_cells(grid: NDArray[Any], encode: Encoder) -> Iterator[list[str]]:
    """The cells of each temperature in turn."""
    if grid.dtype.kind == "f" and np.min(grid) > 1e-98 and np.max(grid) < 1e98:
        return (row.tobytes().decode().split() for row in float_characters(grid.T))
    return (_cells(column, encode) for column in grid.T)


def float_characters(values: Floats) -> NDArray[np.uint8]:
    """The ASCII of each value with nine digits, and a space, along a new last axis.

    The values must be positive, with an exponent of two digits. Python's own formatting would take
    most of the time of a long run.
    """
    exponent = np.floor(np.log10(values)).astype(np.int32)
    mantissa = np.rint(values * 10.0 ** (8 - exponent)).astype(np.int32)
    rounded_up_to_ten = mantissa == 10**9
    mantissa[rounded_up_to_ten] = 10**8
    exponent[rounded_up_to_ten] += 1
    text = np.tile(_FLOAT_TEMPLATE, (*values.shape, 1))
    text[exponent < 0, _SIGN_PLACE] = ord("-")
    for number, places in ((mantissa, _MANTISSA_PLACES), (np.abs(exponent), _EXPONENT_PLACES)):
        for place in places:
            rest = number // 10
            text[..., place] += (number - 10 * rest).astype(np.uint8)
            number = rest
    return text


def rates_report(run: Run, uncertainty: bool, notes: Notes, label: str | None) -> Report[Block]:
    """All the rates of a run, computed a part of the grid at a time as they are written."""
    blocks = (_rates_block(*part, uncertainty) for part in run.batches())
    return Report("rates", lambda: run.provenance(notes), blocks, notes.subjects, label)


def _rates_block(recipe: Recipe, t_kin_k: Floats, uncertainty: bool) -> Block:
    rates, collider = recipe.rates(t_kin_k), recipe.origin.collider_columns(t_kin_k)
    fields = {
        "t_rot_k": collider["t_rot_k"],
        "k_down_cm3s": rates.k_down_cm3s,
        "k_up_cm3s": rates.k_up_cm3s,
        "opr": collider["opr"],
        "scheme": recipe.scheme,
        "source": recipe.source,
        **(recipe.uncertainty(t_kin_k) if uncertainty else {}),
        **closing_columns(recipe.facts),
    }
    return Block(recipe, rates.transitions, t_kin_k, fields)


def lines_report(run: Run, all_decays: bool, notes: Notes, label: str | None) -> Report[Block]:
    """All the lines of a run, computed a part of the grid at a time as they are written."""
    with_t_rot = len(run.recipes) > 1
    blocks = (_lines_block(*part, with_t_rot, all_decays) for part in run.batches())
    molecule = run.recipe.origin.require_molecule("The radiative lines")
    spectroscopy = {"spectroscopy": molecule.spectroscopy}
    return Report(
        "lines", lambda: run.provenance(notes) | spectroscopy, blocks, notes.subjects, label
    )


def _lines_block(recipe: Recipe, t_kin_k: Floats, with_t_rot: bool, all_decays: bool) -> Block:
    table = line_table(recipe, t_kin_k)
    constants = {x: getattr(table, x) for x in LINE_CONSTANTS}
    fields = {x: getattr(table, x) for x in LINE_RATES}
    if with_t_rot:
        fields["t_rot_k"] = recipe.rotational_temperature
    if recipe.swaps == "exclude":
        fields["swaps"] = recipe.swaps
    # The published rates need no record of their options. Other rates have it at the end.
    if not recipe.is_published:
        fields |= option_columns(recipe.origin, recipe.facts, t_kin_k)
        fields |= closing_columns(recipe.facts)
    if all_decays:
        fields["a_out_per_s"] = np.repeat(table.a_out_per_s[:, None], len(t_kin_k), axis=1)
        fields["n_crit_level_cm3"] = table.n_crit_level_cm3
    return Block(recipe, table.transitions, t_kin_k, fields, constants)
