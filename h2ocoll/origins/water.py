"""Water struck by water: the authors' archive, averaged over the collider's 76 levels."""

from abc import abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike

from numpy.typing import ArrayLike

from h2ocoll.archive.manifest import archive_folder
from h2ocoll.archive.resolved import Archive, load_archive
from h2ocoll.arrays import Floats, Ints
from h2ocoll.audience import option
from h2ocoll.citations import CROSS_SECTIONS, LATER_WORK
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.grids import USUAL_RANGE_K, checked_temperatures
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import water_transitions


@dataclass(frozen=True, kw_only=True, eq=False)
class Water(Origin):
    """What all water colliders share."""

    data_dir: str | PathLike[str] | None = None
    #: The scheme that the tables are prepared for.
    scheme: Scheme = field(default_factory=Scheme)

    is_water = True
    range_k = USUAL_RANGE_K
    collider = "water"
    block_name = "H2O collider"

    @abstractmethod
    def weights(self) -> Floats:
        """The collider's populations, by energy and level."""

    @property
    def transitions(self) -> Transitions:
        return water_transitions()

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.averaged(self.weights(), rows)

    def averaged(self, weights: Floats, rows: Ints) -> CrossSectionTable:
        """The table for a collider with these populations."""
        return self.scheme.prepare(self._archive.average(weights, rows), self._archive.folder, rows)

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        return within_database(temperatures_k, "T_kin")

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        return scheme.water_caveats(t_kin_k)

    def limits(self) -> list[str]:
        return [
            "The cross sections were computed from 133 to 708 cm^-1, so below about 50 K nearly "
            f"all of each rate is extrapolated. {option('diagnose')} shows how much."
        ]

    def citations(self) -> list[str]:
        return [CROSS_SECTIONS, LATER_WORK]

    @cached_property
    def _archive(self) -> Archive:
        return load_archive(archive_folder(self.data_dir))


def within_database(temperatures_k: ArrayLike, name: str) -> Floats:
    """The temperatures as an array, if the water database covers them."""
    (low, high), values = Water.range_k, checked_temperatures(temperatures_k)
    outside = values[(values < low) | (values > high)]
    if len(outside):
        raise RequestError(
            f"{name} = {outside[0]:.12g} K is outside the water database. "
            f"Choose temperatures from {low:g} to {high:g} K."
        )
    return values
