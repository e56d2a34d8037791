"""Every way of copying a recipe gives what making it afresh does. Results can be pickled too."""

import copy
import pickle
from dataclasses import asdict, fields, is_dataclass, replace

import numpy as np
import pytest
import yaml
from hypothesis import example, given
from hypothesis import strategies as st
from support import CASES

import h2ocoll
from h2ocoll import Recipe

T = [20, 50]
# These need no archive. Some of their mixtures are refused, and then every copy must be.
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "preset": st.sampled_from([None, "coma"]),
        "molecule": st.sampled_from(["H2O", "h218o", "H2-17O", "HDO"]),
        "scheme": st.sampled_from(["paper", "direct"]),
        "source": st.sampled_from(["average", "excitation"]),
        "t_rot": st.sampled_from([None, "tied", "ground"]),
        "species": st.sampled_from(["para", "o-H2O", "both"]),
        "levels": st.sampled_from([(), "110"]),
    },
)
COPIES = [
    copy.copy,
    copy.deepcopy,
    replace,
    Recipe.with_options,
    lambda recipe: pickle.loads(pickle.dumps(recipe)),
]


def attempt(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except h2ocoll.RequestError as error:
        return str(error)


def results(recipe):
    if isinstance(recipe, str):
        return recipe
    rates = h2ocoll.compute_rates(T, recipe)
    file = attempt(h2ocoll.export_lamda, recipe, T)
    return rates.k_down_cm3s.tolist(), rates.notes, file, recipe.is_published, h2ocoll.cite(recipe)


@given(OPTIONS, OPTIONS, st.sampled_from(COPIES))
@example({"species": "ortho"}, {}, copy.deepcopy)
@example({}, {"preset": "coma"}, replace)
@example({}, {"preset": "coma", "scheme": "paper"}, COPIES[-1])
@example({"preset": "coma"}, {"molecule": "H2-18O"}, COPIES[-1])
@example({"preset": "coma", "scheme": "direct"}, {"preset": None}, copy.deepcopy)
@example({"molecule": "HDO"}, {"molecule": "H2O"}, copy.copy)
def test_every_way_of_copying_agrees_with_a_fresh_recipe(options, changes, make_copy):
    original = attempt(Recipe, **options)
    if isinstance(original, str):
        return
    twin, changed = make_copy(original), results(attempt(Recipe, **options | changes))
    assert results(twin) == results(original)
    assert results(attempt(replace, twin, **changes)) == changed
    assert results(attempt(twin.with_options, **changes)) == changed
    unselected = options | {"species": "both", "levels": ()} | changes
    assert results(attempt(replace, twin.unselected(), **changes)) == results(
        attempt(Recipe, **unselected)
    )


def test_the_values_of_the_cases():
    rate = replace(Recipe(), preset="coma").rates(50).rate("110", "101").item()
    assert rate / 8.99e-11 == pytest.approx(1, abs=1e-3)
    (found,), _ = h2ocoll.compare(
        "coma", "paper", 50, Recipe(preset="coma").unselected(), lines=557
    )
    assert round(found.worst_ratio, 2) == 0.13


def test_a_value_that_is_read_from_one_recipe_counts_as_given_to_another():
    coma = Recipe(preset="coma")
    parts = {"scheme": coma.scheme, "source": coma.source, "t_rot": coma.t_rot}
    for recipe in (
        Recipe(**parts),
        replace(Recipe(), **parts),
        coma.with_options(preset=None, **parts),
        Recipe(**asdict(coma)),
    ):
        assert recipe.describe() == coma.describe()
    assert Recipe(preset="coma", scheme=Recipe().scheme).scheme == "paper"
    assert yaml.safe_load(yaml.safe_dump(parts)) == parts


def test_recipes_with_files_and_the_archive_are_copied_too(archive):
    for recipe in (
        Recipe(preset="coma", collider_populations=CASES / "ground-populations.csv"),
        Recipe(t_rot=[10, 30], swaps="exclude", species="para"),
        Recipe(cross_sections=CASES / "pairs-small.csv", t_rot="kinetic", scheme="direct"),
    ):
        expected = results(recipe)
        assert [results(make_copy(recipe)) for make_copy in COPIES] == [expected] * len(COPIES)
        assert len(pickle.dumps(recipe)) < 20_000


def plain(value):
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def test_results_can_be_pickled():
    recipe = Recipe(preset="coma", species="para")
    calls = h2ocoll.compute_rates, h2ocoll.compute_lines, h2ocoll.rate_matrix, h2ocoll.diagnose
    found = [call(recipe, T) for call in (*calls, h2ocoll.export_lamda, h2ocoll.caveats)]
    found += [h2ocoll.validate(recipe), h2ocoll.compare("coma", "paper", T), recipe.table(50)]
    found += [h2ocoll.check_reversibility(found[0]), h2ocoll.raw_balance(recipe, 50)]
    found += [h2ocoll.find_steps(900, 1000)]
    np.testing.assert_equal(plain(pickle.loads(pickle.dumps(found))), plain(found))
    assert pickle.loads(pickle.dumps(recipe.origin)).molecule is recipe.origin.molecule
