"""Water struck by water: the authors' archive, averaged over the collider's 76 levels."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike

from numpy.typing import ArrayLike

from h2ocoll.archive.manifest import archive_folder
from h2ocoll.archive.resolved import Archive, load_archive
from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.citations import CROSS_SECTIONS, LATER_WORK, METHOD
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Origin, within_range
from h2ocoll.rates.grids import USUAL_RANGE_K
from h2ocoll.rates.rate_table import ratio
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import SPECIES, collider_levels, water_transitions
from h2ocoll.water.molecules import H2O, Molecule

# With this share of excited colliders, no rate of the coma preset changes by more than 3%.
_EXCITED_SHARE = 1e-3


@dataclass(frozen=True, kw_only=True, eq=False)
class Water(Origin):
    """What all colliders share whose cross sections come from the archive."""

    #: H2O, or an isotopologue that borrows its rates.
    molecule: Molecule = H2O
    data_dir: str | PathLike[str] | None = None
    swaps: str = "include"
    #: The scheme that the tables are prepared for.
    scheme: Scheme = field(default_factory=Scheme)

    range_k = USUAL_RANGE_K
    collider = "water"

    @abstractmethod
    def weights(self) -> Floats:
        """The collider's populations, by energy and level."""

    def facts(self) -> Facts:
        is_tied = self.t_rot_is("tied")
        return Facts(
            author="published",
            papers=(METHOD, CROSS_SECTIONS) if is_tied else (METHOD, CROSS_SECTIONS, LATER_WORK),
            molecule=self.molecule.name,
            t_rot=self.t_rot,
            opr=self.opr,
            has_own_populations=self.t_rot is None,
            has_ground_collider=not self.changes_with_temperature and self._is_in_lowest_levels(),
            excludes_swaps=self.swaps == "exclude",
        )

    def _is_in_lowest_levels(self) -> bool:
        by_species = self.weights().reshape(
            -1, len(SPECIES), len(collider_levels()) // len(SPECIES)
        )
        return bool(by_species[:, :, 1:].sum(axis=(1, 2)).max() < _EXCITED_SHARE)

    @cached_property
    def transitions(self) -> Transitions:
        # A copy, so that no two recipes share the lists that it caches.
        return replace(water_transitions())

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.averaged(self.weights(), rows)

    def averaged(self, weights: Floats, rows: Ints) -> CrossSectionTable:
        """The table for a collider with these populations."""
        archive = self._archive.without_swaps if self.swaps == "exclude" else self._archive
        return self.scheme.prepare(archive.average(weights, rows), archive.folder, rows)

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        """1 - k(swaps excluded) / k(swaps included), under the scheme in use."""
        rates = self.scheme.without_stops().rate_column
        without, whole = (
            replace(self, swaps=swaps).rates(rates, rows, source, t_kin_k)["k_down"]
            for swaps in ("exclude", "include")
        )
        return {"swap_share": 1 - ratio(without, whole)}

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        return within_range(temperatures_k, "T_kin", self.range_k)

    @cached_property
    def _archive(self) -> Archive:
        return load_archive(archive_folder(self.data_dir))
