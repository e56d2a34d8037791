"""The stored rates of infrared pumping by sunlight: those of crete, and those of our band model."""

import csv
from collections.abc import Iterable, Mapping
from functools import cache

from h2ocoll.common.data_folder import data_folder
from h2ocoll.water.molecules import Molecule

CRETE_FILE = "h2o-solar-pumping.csv"
MODEL_FILE = "band-model-pumping.csv"


def has_rates_of_crete(molecule: Molecule) -> bool:
    """Whether it has the rates of H2O. H2-18O and H2-17O do, as their bands are nearly the same."""
    return molecule.name in ("H2O", "H2-18O", "H2-17O")


@cache
def pumping_rates(molecule: Molecule) -> Mapping[tuple[str, str], float]:
    """The rates in 1/s at 1 au, by the labels of the initial and the final level."""
    name = "H2O" if has_rates_of_crete(molecule) else molecule.name
    model = _by_pair(row for row in _rows(MODEL_FILE) if row["molecule"] == name)
    return model | rates_of_crete() if name == "H2O" else model


def rates_of_crete() -> dict[tuple[str, str], float]:
    """Those among the seven lowest levels of each species of H2O, which the model leaves alone."""
    return _by_pair(_rows(CRETE_FILE))


def _by_pair(rows: Iterable[dict[str, str]]) -> dict[tuple[str, str], float]:
    return {(row["from"], row["to"]): float(row["g_per_s"]) for row in rows}


@cache
def _rows(name: str) -> list[dict[str, str]]:
    lines = (data_folder() / name).read_text(encoding="ascii").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
