"""Water struck by water: the authors' archive, averaged over the collider's 76 levels."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from h2ocoll.archive.manifest import archive_folder
from h2ocoll.archive.resolved import Archive, load_archive
from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.citations import CROSS_SECTIONS, LATER_WORK
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.grids import USUAL_RANGE_K, checked_temperatures
from h2ocoll.rates.ratios import ratio
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import water_transitions

#: Below this, less than half of the median integral lies within the computed energies.
EXTRAPOLATED_BELOW_K = 70.0
#: Below this a gas is colder than any tied collider, and a collider's swaps rule the lowest lines.
COLD_BELOW_K = 150.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Water(Origin):
    """What all water colliders share."""

    data_dir: str | PathLike[str] | None = None
    swaps: str = "include"
    #: The scheme that the tables are prepared for.
    scheme: Scheme = field(default_factory=Scheme)

    is_water = True
    range_k = USUAL_RANGE_K
    collider = "water"

    @abstractmethod
    def weights(self) -> Floats:
        """The collider's populations, by energy and level."""

    @abstractmethod
    def describe_collider(self) -> str:
        """The collider's populations, in a few words."""

    @abstractmethod
    def is_cold(self, t_kin_k: Floats) -> bool:
        """Whether the collider is cold at any of these temperatures."""

    def describe(self) -> str:
        return self.describe_collider() + ", swaps excluded" * (self.swaps == "exclude")

    def later_settings(self) -> dict[str, Any]:
        return {"swaps": self.swaps} if self.swaps == "exclude" else {}

    @property
    def transitions(self) -> Transitions:
        return water_transitions()

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.averaged(self.weights(), rows)

    def averaged(self, weights: Floats, rows: Ints) -> CrossSectionTable:
        """The table for a collider with these populations."""
        archive = self._archive.without_swaps if self.swaps == "exclude" else self._archive
        return self.scheme.prepare(archive.average(weights, rows), archive.folder, rows)

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        """1 - k(swaps excluded) / k(swaps included), under the scheme in use."""
        rates = self.scheme.lenient().rate_column
        without, whole = (
            replace(self, swaps=swaps).evaluate(rates, rows, source, t_kin_k)["k_down"]
            for swaps in ("exclude", "include")
        )
        return {"swap_share": 1 - ratio(without, whole)}

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        return within_database(temperatures_k, "T_kin")

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        """At most two lines: one on the integral, and one on the collider."""
        integral = scheme.water_caveats(t_kin_k)
        if t_kin_k.min() < EXTRAPOLATED_BELOW_K:
            integral.append(f"Below {EXTRAPOLATED_BELOW_K:g} K most of each rate is extrapolated.")
        return [" ".join(parts) for parts in (integral, self.collider_caveats(t_kin_k)) if parts]

    def collider_caveats(self, t_kin_k: Floats) -> list[str]:
        """Sentences on the collider."""
        if self.swaps == "exclude":
            return ["Swaps are excluded by h2ocoll's own estimate, not a published result."]
        note = (
            "Swaps, which change no population, dominate the rates of the lowest lines; "
            f"{option('swaps', 'exclude')} leaves them out."
        )
        return [note] if self.is_cold(t_kin_k) else []

    def limits(self) -> list[str]:
        swaps = (
            "Excluding swaps does not mend the near-resonant exchanges that remain, which drive "
            "water towards the collider's populations more than towards T_kin, nor extrapolation."
            if self.swaps == "exclude"
            else "The rates include swaps, as published."
        )
        return [
            "The cross sections were computed from 133 to 708 cm^-1, and are extrapolated beyond; "
            f"{option('diagnose')} shows how much. Outside evidence supports about a factor of 2.",
            swaps,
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
