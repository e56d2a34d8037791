"""How the colliding water is spread over its 76 levels."""

from collections.abc import Mapping
from functools import cache
from math import fsum, inf, isfinite
from os import PathLike
from pathlib import Path

import numpy as np

from h2ocoll import kinematics
from h2ocoll.arrays import Floats
from h2ocoll.cross_sections.archive import ENERGIES_CM1
from h2ocoll.errors import DataError, RequestError
from h2ocoll.files.header import Layout
from h2ocoll.files.table import read_table
from h2ocoll.water.levels import collider_levels

PAPER_OPR = 3.0

_LAYOUT = Layout(
    kind="population file",
    required=("level", "population"),
    text=("level",),
    aliases=dict.fromkeys(("label", "state", "levels"), "level")
    | dict.fromkeys(("pop", "fraction", "populations"), "population"),
    header_optional=True,
)
_LEVEL_HINT = "The collider has the lowest 38 para and 38 ortho levels, named like 1_1_0"


def tied_temperatures_k() -> Floats:
    """The paper's rotational temperature at each energy: T_rot = pi U / (4 k_B)."""
    return kinematics.mean_speed_temperature_k(ENERGIES_CM1)


def thermal_weights(t_rot_k: float | Floats, opr: float) -> Floats:
    """Weights by energy and level, for one T_rot or one for each energy.

    Each species is in Boltzmann equilibrium over its own 38 levels. Para has the share
    1 / (1 + opr), and ortho the rest.
    """
    kt = kinematics.thermal_energy_cm1(np.broadcast_to(t_rot_k, ENERGIES_CM1.shape))
    levels = collider_levels()
    energy = np.array([level.energy_cm1 for level in levels]).reshape(2, -1)
    degeneracy = np.array([level.degeneracy for level in levels]).reshape(2, -1)
    shares = np.array([[1 / (1 + opr)], [1.0 if opr == inf else opr / (1 + opr)]])
    with np.errstate(under="ignore"):
        boltzmann = degeneracy * np.exp(-(energy - energy[:, :1]) / kt[:, None, None])
        weights: Floats = shares * boltzmann / boltzmann.sum(axis=2, keepdims=True)
    return weights.reshape(len(kt), -1)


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
