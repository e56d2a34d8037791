"""What a run should cite."""

from h2ocoll.rates.schemes import SCHEMES
from h2ocoll.recipe import Recipe

METHOD = "Mandal & Babikov 2023, A&A 678, A51 (the method and the water rates)"
CROSS_SECTIONS = "Mandal & Babikov 2023, A&A 671, A51 (the water cross sections)"
LATER_WORK = "Mandal et al. 2024, A&A 688, A208 (other rotational temperatures; MOLRATES)"


def citations(recipe: Recipe) -> list[str]:
    """The papers behind this recipe's rates."""
    if not recipe.is_water:
        return [METHOD]
    later = recipe.rotational_temperature != "tied" or bool(SCHEMES[recipe.scheme].program)
    return [METHOD, CROSS_SECTIONS] + [LATER_WORK] * later
