"""The array formatter, against Python's."""

import numpy as np
import pytest

import h2ocoll
from h2ocoll.formats.records import Block, float_characters


def test_it_writes_what_python_writes():
    powers = np.array([float(f"1e{n}") for n in range(-97, 98)])
    edges = [powers * factor for factor in (1, 1 - 2e-16, 1 + 3e-16, 1 - 4e-10, 1 - 6e-10)]
    values = np.concatenate([10 ** np.random.default_rng(0).uniform(-97, 97, 50_000), *edges])
    written = float_characters(values).tobytes().decode().split()
    assert written == [f"{value:.8e}" for value in values]


@pytest.mark.parametrize("value", [0.0, -1.0, 1e-120, 1e120, np.inf, np.nan])
def test_it_leaves_other_values_to_python(value):
    recipe = h2ocoll.Recipe(lines=557)
    block = Block(recipe, recipe.selection, np.array([1.0, 2.0]), {"k": np.array([[1.0, value]])})
    cells = [text.split(",")[-1] for text in block.encoded(str, ["", *",,,,", ""])]
    assert cells == ["1.00000000e+00", f"{value:.8e}"]
