"""Every way of copying a recipe gives what making it afresh does. Results can be pickled too."""

import copy
import pickle
from collections import UserDict
from dataclasses import asdict, fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest
import yaml
from astropy import units as u
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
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


def table():
    return h2ocoll.read_cross_sections(CASES / "pairs-small.csv")


def spoil(value):
    """Change a mutable input in place."""
    if isinstance(value, h2ocoll.CrossSectionTable):
        for array in (value.sigma_down_a2, value.sigma_up_a2, value.transitions.delta_e_cm1):
            array *= 1.01
        value.partners.g_upper[:] = 1
    elif isinstance(value, dict | UserDict):
        value.update(dict.fromkeys(value, 1.0))
    elif isinstance(value, list):
        value[0] = value.pop() if len(value) > 2 else value[-1]
    else:
        value *= 2 + np.arange(value.size).reshape(value.shape)


POPULATIONS = {"000": 1.0, "101": 2.0, "110": 0.5}
#: Each kind of input that can be changed, made anew for every use.
MUTABLE = [
    lambda: {"lines": [557, 1113]},
    lambda: {"lines": np.array([557, 1113])},
    lambda: {"transitions": ["110-101", "111-000"]},
    lambda: {"levels": ["110", "000"]},
    lambda: {"cross_sections": table(), "t_rot": [10, 15]},
]
MUTABLE_WITH_ARCHIVE = [
    lambda: {"t_rot": [10, 30]},
    lambda: {"t_rot": np.array([10.0, 30])},
    lambda: {"t_rot": np.array(10.0)},
    lambda: {"t_rot": [10, 30] * u.K},
    lambda: {"t_rot": pd.Series([10.0, 30])},
    lambda: {"opr": np.array(1.0)},
    lambda: {"collider_populations": dict(POPULATIONS)},
    lambda: {"collider_populations": UserDict(POPULATIONS)},
    lambda: {"collider_populations": pd.Series(POPULATIONS)},
]


@pytest.mark.parametrize("make_input", MUTABLE + MUTABLE_WITH_ARCHIVE)
def test_a_recipe_keeps_the_values_that_it_was_given(request, make_input):
    if make_input in MUTABLE_WITH_ARCHIVE:
        request.getfixturevalue("archive")

    @settings(max_examples=8)
    @given(st.sampled_from(COPIES), st.sampled_from(COPIES), st.booleans())
    def check(first_copy, second_copy, by_with_options):
        options, base = make_input(), Recipe(scheme="direct")
        recipe = base.with_options(**options) if by_with_options else replace(base, **options)
        early = first_copy(recipe)
        for value in options.values():
            spoil(value)
        for each in (recipe, second_copy(recipe), second_copy(early)):
            np.testing.assert_equal(each.rates(T).k_down_cm3s, expected)
            for name in options:
                np.testing.assert_equal(plain(getattr(each, name)), plain(getattr(fresh, name)))

    fresh = Recipe(scheme="direct", **make_input())
    expected = fresh.rates(T).k_down_cm3s
    check()


def test_a_sweep_that_reuses_one_dict(archive):
    populations, recipes = {"000": 1, "101": 3}, []
    for excited in (0.1, 1.0):
        populations["110"] = excited
        recipes.append(Recipe(collider_populations=populations, lines=557))
    in_a_loop = [recipe.rates(50).k_down_cm3s.item() for recipe in recipes]
    as_in_a_pool = [x.rates(50).k_down_cm3s.item() for x in pickle.loads(pickle.dumps(recipes))]
    assert as_in_a_pool == in_a_loop and in_a_loop[0] != in_a_loop[1]


def test_what_cannot_be_copied_is_refused_in_our_words():
    with pytest.raises(h2ocoll.RequestError, match="must be given as numbers"):
        Recipe(t_rot=(t for t in T))


def test_only_with_options_can_keep_a_presets_value_without_it():
    coma = Recipe(preset="coma")
    assert replace(coma, preset=None, scheme=coma.scheme).scheme == "paper"
    assert coma.with_options(preset=None, scheme=coma.scheme).scheme == "direct"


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
    if isinstance(value, pd.Series):
        return value.to_numpy()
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


def test_nothing_that_is_cached_can_be_changed():
    recipe = h2ocoll.Recipe()
    for array in (recipe.all_transitions.delta_e_cm1, recipe.selection.g_upper, recipe.rows):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    before = recipe.rates(50).k_down_cm3s.copy()
    recipe.table(50).sigma_down_a2[:] = 0
    recipe.all_transitions.keys.clear()
    assert_allclose(h2ocoll.compute_rates(50, lines=1113).k_down_cm3s[0], before[0], rtol=1e-12)
