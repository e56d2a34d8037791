"""A collider whose level populations the user gives, and their file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import fsum, isfinite
from os import PathLike
from pathlib import Path

import numpy as np

from h2ocoll.archive.resolved import ENERGIES_CM1
from h2ocoll.arrays import Floats
from h2ocoll.constants import BOLTZMANN_CM1_PER_K
from h2ocoll.errors import DataError, RequestError
from h2ocoll.origins.water import COLD_BELOW_K, Water
from h2ocoll.textio.columns import read_table
from h2ocoll.textio.header import Layout
from h2ocoll.water.levels import collider_levels

_SUM_TOLERANCE = 0.01

_LAYOUT = Layout(
    kind="population file",
    required=("level", "population"),
    text=("level",),
    aliases=dict.fromkeys(("label", "state", "levels"), "level")
    | dict.fromkeys(("pop", "fraction", "populations"), "population"),
    header_optional=True,
)
_LEVEL_HINT = "The collider has the lowest 38 para and 38 ortho levels, named like 1_1_0"


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnPopulations(Water):
    """Populations by level label, counted over both species."""

    populations: Mapping[str, float]

    def __post_init__(self) -> None:
        population_weights(self.populations)

    def weights(self) -> Floats:
        return population_weights(self.populations)

    def is_cold(self, t_kin_k: Floats) -> bool:
        """A rotor's mean energy is 3/2 kT."""
        mean_cm1 = self.weights()[0] @ [level.energy_cm1 for level in collider_levels()]
        return bool(mean_cm1 <= 1.5 * BOLTZMANN_CM1_PER_K * COLD_BELOW_K)

    def describe_collider(self) -> str:
        return "own collider populations"

    def input_notes(self) -> list[str]:
        total = sum(self.populations.values())
        note = f"The collider populations sum to {total:.4g}, and were normalised to 1."
        return [note] if abs(total - 1) > _SUM_TOLERANCE else []


def population_weights(populations: Mapping[str, float]) -> Floats:
    """Weights by energy and level, normalised, from populations by label."""
    weights = np.full(len(collider_levels()), np.nan)
    for label, population in populations.items():
        index = _level_index(label)
        if index is None:
            raise RequestError(f"Unknown collider level {label!r}. {_LEVEL_HINT}.")
        if not (isfinite(population) and population >= 0):
            raise RequestError(f"The population of {label} is {population}. Give 0 or more.")
        if not np.isnan(weights[index]):
            raise RequestError(f"Level {label} is named twice. Give it one population.")
        weights[index] = population
    weights = np.nan_to_num(weights)
    if not weights.any():
        raise RequestError("All collider populations are zero. Populate at least one level.")
    with np.errstate(under="ignore"):
        weights /= weights.max()
        return np.tile(weights / fsum(weights), (len(ENERGIES_CM1), 1))


def read_populations(path: str | PathLike[str]) -> dict[str, float]:
    """Read collider populations from a file with the columns ``level,population``."""
    file = read_table(Path(path), _LAYOUT)
    values = file.numbers["population"]
    first_row: dict[int, int] = {}
    first = []
    for row in range(len(values)):
        index = _level_index(file.text("level", row))
        if index is None:
            raise file.error(row, f"unknown level {file.text('level', row)!r}. {_LEVEL_HINT}")
        first.append(first_row.setdefault(index, row))
    file.refuse_conflicts(np.array(first), values, "this level's population")
    if not values.any():
        raise DataError(f"{path}: all populations are zero. Populate at least one level.")
    levels = collider_levels()
    return {levels[index].label: float(values[row]) for index, row in first_row.items()}


def _level_index(label: str) -> int | None:
    return _indices().get("_".join(str(label).split()))


@cache
def _indices() -> dict[str, int]:
    labels = [level.label for level in collider_levels()]
    return {name: i for i, label in enumerate(labels) for name in (label, label.replace("_", ""))}
