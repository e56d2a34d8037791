"""A collider whose level populations the user gives, and their file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import fsum, isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from h2ocoll.archive.resolved import ENERGIES_CM1
from h2ocoll.common.arrays import Floats
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.common.quantities import number_in_unit
from h2ocoll.origins.thermal import species_shares
from h2ocoll.origins.water import Water
from h2ocoll.textio.columns import read_table
from h2ocoll.textio.layout import Layout
from h2ocoll.transitions import abridged, water_label
from h2ocoll.water.levels import collider_levels

# Levels beyond the collider's 76 may be dropped while they hold less than this share.
_DROPPED_SHARE = 0.01

_LAYOUT = Layout(
    kind="population file",
    required=("level", "population"),
    text=("level",),
    aliases=dict.fromkeys(("label", "state", "levels"), "level")
    | dict.fromkeys(("pop", "fraction", "populations"), "population"),
    header_optional=True,
)
_LEVEL_HINT = "Name levels as J_Ka_Kc, such as 1_1_0"


class Populations(dict[str, float]):
    """Populations by level label, with the notes of their file."""

    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnPopulations(Water):
    """Populations by level label, counted over both species. `opr` reweights the two."""

    populations: Mapping[str, float]
    opr: float | None = None

    def __post_init__(self) -> None:
        if self.opr is not None and (species_shares(self.opr)[self.shares.sum(axis=1) == 0]).any():
            raise RequestError(
                f"{option('opr')} reweights the two species of {option('collider_populations')}, "
                "and those hold only one. Add the other species' levels."
            )
        _ = self.shares  # Wrong populations are refused now, not at first use.

    def weights(self) -> Floats:
        weights, totals = self.shares, self.shares.sum(axis=1, keepdims=True)
        if self.opr is not None:
            weights = weights / np.where(totals > 0, totals, 1) * species_shares(self.opr)
        return np.tile(weights.ravel(), (len(ENERGIES_CM1), 1))

    def collider_columns(self, t_kin_k: Floats) -> dict[str, Any]:
        return {"t_rot_k": None, "opr": None}

    @cached_property
    def by_label(self) -> dict[str, float]:
        """The populations as they were given, under our labels."""
        return _labelled(self.populations)

    @cached_property
    def shares(self) -> Floats:
        """Normalised, by species and level."""
        weights = np.array([self.by_label.get(level.label, 0) for level in collider_levels()])
        with np.errstate(under="ignore"):
            weights /= weights.max()
            return (weights / fsum(weights)).reshape(2, -1)


def _labelled(populations: Mapping[str, float]) -> dict[str, float]:
    found: dict[str, float] = {}
    for name, value in populations.items():
        if (label := water_label(str(name))) is None:
            raise RequestError(f"Unknown collider level {name!r}. {_LEVEL_HINT}.")
        population = number_in_unit(value, "", f"The population of {name}")
        if not (isfinite(population) and population >= 0):
            raise RequestError(f"The population of {name} is {population}. Give 0 or more.")
        if label in found:
            raise RequestError(f"Level {name} is named twice. Give it one population.")
        found[label] = population
    if not any(found.values()):
        raise RequestError("All collider populations are zero. Populate at least one level.")
    labels, share = levels_beyond(found)
    if share >= _DROPPED_SHARE:
        raise RequestError(
            f"{abridged(labels, 5)}: real levels, but outside our data, which have the lowest 38 "
            f"para and 38 ortho levels. They hold {share:.1%} of the molecules, and only under "
            f"{_DROPPED_SHARE:.0%} is dropped. Remove them if you can do without them."
        )
    return found


def levels_beyond(populations: dict[str, float]) -> tuple[list[str], float]:
    """The levels that the archive lacks as colliders, and their share of the molecules."""
    known, top = {level.label for level in collider_levels()}, max(populations.values())
    labels = [label for label in populations if label not in known]
    total = fsum(x / top for x in populations.values())
    return labels, fsum(populations[x] / top for x in labels) / total


def read_populations(path: str | PathLike[str]) -> dict[str, float]:
    """Read the level populations of the colliding water from a file.

    Parameters
    ----------
    path : str or path
        A file with the columns ``level,population``, for para and ortho water together.

    Returns
    -------
    dict
        The populations by level label, for the option ``collider_populations``.
    """
    file = read_table(Path(path), _LAYOUT)
    values, labels = file.numbers["population"], [water_label(name) for name in file.names]
    first_row: dict[str, int] = {}
    first = []
    for row, code in enumerate(file.codes["level"].tolist()):
        if (label := labels[code]) is None:
            raise file.error(row, f"unknown level {file.names[code]!r}. {_LEVEL_HINT}")
        first.append(first_row.setdefault(label, row))
    file.refuse_conflicts(np.array(first), values, "this level's population")
    if repeats := len(first) - len(first_row):
        file.notes.append(f"{path}: {repeats} row(s) repeat a level, and were not added to it.")
    populations = Populations({label: float(values[row]) for label, row in first_row.items()})
    populations.notes = tuple(file.notes)
    try:
        _labelled(populations)
    except RequestError as error:
        raise DataError(f"{path}: {error}") from None
    return populations
