"""How a public call gets its recipe: as a `Recipe`, as a recipe's options, or as both.

Each such call has the parameters ``recipe`` and ``**options``. Its overloads tell a type checker
in which other places the recipe may stand.
"""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any, TypeVar

from h2ocoll.common.errors import CallError, refuse_unknown_keywords
from h2ocoll.options import RecipeOptions
from h2ocoll.recipe import OPTION_NAMES, Recipe

Result = TypeVar("Result")


def chosen_recipe(recipe: Recipe | None, options: RecipeOptions) -> Recipe:
    """The recipe that a call was given, as its options change it."""
    if recipe is None:
        return Recipe(**options)
    if not isinstance(recipe, Recipe):
        raise CallError(
            f"`recipe` must be a Recipe, and not {recipe!r:.60}. Give options as keywords, such as "
            "`preset='coma'`."
        )
    return recipe.with_options(**options) if options else recipe


def recipe_in_any_place(function: Callable[..., Result]) -> Callable[..., Result]:
    """Let the recipe stand anywhere among the arguments or be left out, and check the others."""
    layout, called = signature(function), function.__name__
    parameters = layout.parameters.values()
    positional = [x.name for x in parameters if x.kind is Parameter.POSITIONAL_OR_KEYWORD]
    known = [*(x.name for x in parameters if x.name != "options"), *OPTION_NAMES]
    switches = [x.name for x in parameters if x.annotation in (bool, "bool")]
    place = positional.index("recipe")

    @wraps(function)
    def call(*arguments: Any, recipe: Any = None, **keywords: Any) -> Result:
        refuse_unknown_keywords(called, keywords, known)
        others = [x for x in arguments if not isinstance(x, Recipe)]
        recipes = [x for x in arguments if isinstance(x, Recipe)]
        if recipe is not None:
            recipes.append(recipe)
        if not recipes and (found := _stand_in(others, place, len(positional))) is not None:
            recipes.append(others.pop(found))
        if len(recipes) > 1:
            raise CallError(f"{called} takes one Recipe. Give just one.")
        recipe = recipes[0] if recipes else None
        if len(others) < place:
            bound = layout.bind(*others, recipe=recipe, **keywords)
        else:
            bound = layout.bind(*others[:place], recipe, *others[place:], **keywords)
        for name in switches:
            if isinstance(text := bound.arguments.get(name), str):
                raise CallError(f"`{name}` of {called} is {text!r}. Give True or False.")
        return function(*bound.args, **bound.kwargs)

    return call


def _stand_in(arguments: list[Any], place: int, places: int) -> int | None:
    """Which argument is meant as the recipe: None in its place, or one where all are filled."""
    empty = [i for i, argument in enumerate(arguments) if argument is None]
    if place in empty:
        return place
    return max(empty, default=place) if len(arguments) >= places else None
