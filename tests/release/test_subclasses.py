"""Subclasses of `Recipe` keep working, whichever release they were written for."""

import copy
import pickle
from dataclasses import InitVar, dataclass, replace

import pytest

import h2ocoll
from h2ocoll import Recipe

recipe_class = dataclass(frozen=True, kw_only=True, eq=False)


@recipe_class
class Labelled(Recipe):
    """As for 673bc2c."""

    label: str = "mine"

    def __post_init__(self):
        super().__post_init__()
        object.__setattr__(self, "heading", f"{self.label}: {self.scheme}")


@recipe_class
class NewerLabelled(Recipe):
    """As for 26a3de1."""

    label: str = "mine"

    def __post_init__(self, filled_in):
        super().__post_init__(filled_in)
        object.__setattr__(self, "heading", f"{self.label}: {self.scheme}")


@recipe_class
class ByKeyword(NewerLabelled):
    def __post_init__(self, filled_in):
        Recipe.__post_init__(self, filled_in=filled_in)
        object.__setattr__(self, "heading", f"{self.label}: {self.scheme}")


@recipe_class
class WithInitVar(Labelled):
    suffix: InitVar[str] = ""

    def __post_init__(self, suffix):
        super().__post_init__()
        object.__setattr__(self, "heading", self.heading + suffix)


class Heading:
    def __post_init__(self):
        super().__post_init__()
        object.__setattr__(self, "heading", f"{self.label}: {self.scheme}")


@recipe_class
class Mixed(Heading, Recipe):
    label: str = "mine"


class Empty(Recipe):
    pass


@recipe_class
class Diamond(Empty, Labelled):
    pass


@pytest.mark.parametrize("kind", [Labelled, NewerLabelled, ByKeyword, WithInitVar, Mixed, Diamond])
def test_a_dataclass_with_a_post_init(kind):
    recipe = kind(preset="coma", label="a")
    for twin in (recipe, copy.deepcopy(recipe), pickle.loads(pickle.dumps(recipe))):
        assert (type(twin), twin.heading) == (kind, "a: direct")
        assert twin.rates(50).rate("110", "101") / 8.99e-11 == pytest.approx(1, abs=1e-3)
        for changed in (twin.with_options(preset=None), replace(twin, preset=None)):
            assert (type(changed), changed.heading) == (kind, "a: paper")
            assert changed.is_published


class Coma(Recipe):
    def __init__(self, **options):
        super().__init__(preset="coma", **options)


class ComaOf(Recipe):
    def __init__(self, species):
        super().__init__(preset="coma", species=species)


@recipe_class
class NeedsInitVar(Recipe):
    preset: str | None = "coma"
    note: InitVar[str]

    def __post_init__(self, note):
        super().__post_init__()


@pytest.mark.parametrize(
    "recipe", [Coma(species="para"), ComaOf("para"), NeedsInitVar(species="para", note="")]
)
def test_a_subclass_with_other_parameters(recipe):
    plain = Recipe(preset="coma", species="para")
    assert recipe.with_options(species="ortho").describe() == plain.describe()
    assert recipe.with_options(preset=None).is_published
    for call in (
        lambda x: h2ocoll.compute_lines(50, x).k_out_cm3s.tolist(),
        lambda x: h2ocoll.export_lamda(x, [20, 50], molecule="HDO", species="both", split=True),
        lambda x: h2ocoll.compare("coma", "paper", 50, x),
        lambda x: h2ocoll.validate(x).widths,
        *(lambda x, kind=kind: h2ocoll.plot(kind, [20, 50], x)[1] for kind in ("range", "sources")),
    ):
        assert call(recipe) == call(plain)


def test_a_subclass_that_passes_its_options_on_is_copied_as_itself():
    class Quiet(Recipe):
        _defaults = (("preset", "coma"),)

        def __init__(self, **options):
            super().__init__(**dict(self._defaults) | options)

    assert type(Quiet().with_options(species="para")) is Quiet
    assert Quiet().with_options(preset=None).is_published


def test_a_subclass_still_refuses_what_it_does_not_want():
    @recipe_class
    class OnlyPara(Recipe):
        def __post_init__(self):
            if self.species != "para":
                raise ValueError("Only para.")
            super().__post_init__()

    with pytest.raises(ValueError, match="Only para"):
        OnlyPara(species="para").with_options(species="ortho")
    with pytest.raises(h2ocoll.RequestError, match="Did you mean `species`"):
        OnlyPara(species="para").with_options(specie="ortho")


def test_a_subclass_with_a_description_of_its_own_is_not_the_published_rates():
    class Mine(Recipe):
        def describe(self):
            return "my rates"

    assert Labelled().is_published and not Mine().is_published
    assert "scheme" in Mine(lines=557).rates(50).to_astropy().colnames
