"""The tricks that `Recipe` needs so that programs written for any release keep working.

Releases promised that a recipe's fields hold plain strings once a preset has filled them in, and
also that a copy, even one from `dataclasses.replace`, lets the preset fill them in anew. A recipe
must therefore tell the values that it chose from equal ones that it was given. It does so by their
identity, and passes them to its copies in the argument ``filled_in``. A subclass of str would not
do: YAML refuses it, and it would count as a default where a user passes one recipe's scheme on to
another.

Subclasses were written both before and after that argument came, and both kinds must work.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import InitVar, dataclass, replace
from functools import cached_property, wraps
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeVar

from h2ocoll.common.errors import refuse_unknown_keywords

Instance = TypeVar("Instance")

_FILLED_IN_OPTIONS = ("molecule", "scheme", "source", "t_rot")
# Their defaults in Recipe itself. A default that a subclass sets counts as given.
_DEFAULTS: dict[str, Any] = {}


def _distinct(word: Any) -> Any:
    """An equal string that is no other object, so that `is` tells it from a word that was given."""
    return "".join(list(word)) if isinstance(word, str) else word


@dataclass(frozen=True, kw_only=True, eq=False)
class RemembersChoices:
    """The base of `Recipe`, which keeps track of the options that were left to it."""

    # `replace` passes an InitVar on, while `fields` and `asdict` keep to the options. A type
    # checker would want it in every __post_init__.
    if not TYPE_CHECKING:
        filled_in: InitVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        own: Any = cls
        if own.__post_init__.__module__ != __name__:  # An inherited one is adapted already.
            own.__post_init__ = _taking_filled_in(own.__post_init__)
        if cls.__bases__ == (RemembersChoices,):
            for name in _FILLED_IN_OPTIONS:
                _DEFAULTS[name] = _distinct(getattr(cls, name))
                setattr(cls, name, _DEFAULTS[name])

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes what the recipe was made from, and derives the rest again."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }


def _taking_filled_in(post_init: Callable[..., None]) -> Callable[..., None]:
    """Let a __post_init__ be called with ``filled_in`` first, whether it names that or not."""
    layout = signature(post_init)

    def adapted(self: Any, *arguments: Any, **keywords: Any) -> None:
        try:
            layout.bind(self, *arguments, **keywords)
        except TypeError:
            if "filled_in" in keywords:
                arguments = keywords.pop("filled_in"), *arguments
            vars(self)["filled_in"], arguments = arguments[0], arguments[1:]
        post_init(self, *arguments, **keywords)

    return adapted


def was_given(recipe: Any, name: str) -> bool:
    """Whether an option's value is neither its default nor one that the recipe chose."""
    default = _DEFAULTS.get(name, getattr(type(recipe), name))
    return all(getattr(recipe, name) is not own for own in (default, *recipe.filled_in))


def reopen_choices(recipe: Any) -> list[str]:
    """Put the options that were not given back to their defaults, and name them."""
    left_open = [name for name in _FILLED_IN_OPTIONS if not was_given(recipe, name)]
    vars(recipe).update({name: _DEFAULTS[name] for name in left_open})
    return left_open


def fill_in(recipe: Any, choices: Mapping[str, str]) -> None:
    """Set these options, and remember that they were not given."""
    chosen = {name: _distinct(value) for name, value in choices.items()}
    vars(recipe).update(chosen, filled_in=tuple(chosen.values()))


def changed_copy(recipe: Any, options: Mapping[str, Any], plain: type[Instance]) -> Instance:
    """A copy with these options. It is of the class `plain` if its own cannot take them all."""
    # A value that is passed here is given, even if it was read from this recipe.
    replaced = [getattr(recipe, name, None) for name in options]
    kept = tuple(x for x in recipe.filled_in if all(x is not old for old in replaced))
    changes = {"filled_in": kept, **options}
    try:
        copy: Instance = replace(recipe, **changes)
    except (TypeError, ValueError) as error:
        # These are Python's words for a subclass whose __init__ has other parameters.
        if not re.search(r"__init__\(\)|InitVar", str(error)):
            raise
        values = {name: getattr(recipe, name) for name in signature(plain).parameters}
        copy = plain(**values | changes)
    return copy


def checks_keywords(kind: type[Instance]) -> type[Instance]:
    """Have a dataclass suggest the nearest keyword for one that it does not know."""
    generated = kind.__init__
    known = list(signature(kind).parameters)

    @wraps(generated)
    def checked(self: Instance, **options: Any) -> None:
        refuse_unknown_keywords(kind.__name__, options, known)
        generated(self, **options)

    kind.__init__ = checked  # type: ignore[assignment, method-assign]
    return kind
