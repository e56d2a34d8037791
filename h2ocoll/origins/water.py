"""Water struck by water: the authors' archive, averaged over the collider's 76 levels."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.archive.manifest import archive_folder
from h2ocoll.archive.resolved import Archive, load_archive
from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.choices import COMA_TESTED_UP_TO_K
from h2ocoll.common.citations import CROSS_SECTIONS, LATER_WORK, METHOD
from h2ocoll.common.errors import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.origin import Origin, within_range
from h2ocoll.rates.grids import USUAL_RANGE_K
from h2ocoll.rates.rate_table import ratio
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import water_transitions
from h2ocoll.water.molecules import H2O, Molecule

OUTSIDE_EVIDENCE = (
    "Outside evidence supports about a factor of 2 for H2O's total rates at 296 K, and for the "
    "integration as tested on H2O + H2. It does not cover populations in a thin gas."
)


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

    @abstractmethod
    def describe_collider(self) -> str:
        """The collider's populations, in a few words."""

    def describe(self) -> str:
        parts = [self.describe_collider()]
        if self.swaps == "exclude":
            parts.append("swaps excluded")
        return ", ".join(parts)

    def in_words(self) -> str:
        text = self.collider_in_words()
        if self.swaps == "exclude":
            text += (
                ", without collisions in which the molecules swap levels (h2ocoll's own estimate)"
            )
        return text

    def collider_in_words(self) -> str:
        """The collider's populations, as a part of a sentence."""
        return f"with {self.describe_collider()}"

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

    def is_effective(self, source: str) -> bool:
        return self.t_rot_is("ground") and source == "excitation"

    def nature(self, source: str) -> str:
        sentences = []
        if self.molecule is not H2O:
            swaps = "with swaps" if self._keeps_swaps(source) else "here without swaps"
            sentences.append(f"The rates of {self.molecule.name} are those of H2O, {swaps}.")
        if self.is_effective(source):
            sentences.append(
                "These are effective rates for excitation models, far below the published ones: "
                "they count only the collisions that exchange energy with motion."
            )
        return " ".join(sentences)

    def short_nature(self, source: str) -> str:
        tags = []
        if self.molecule is not H2O:
            tags.append("H2O's rates with swaps" if self._keeps_swaps(source) else "H2O's rates")
        if self.is_effective(source):
            tags.append("effective rates for excitation models")
        return " as ".join(tags)

    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        notes = []
        if self.swaps == "exclude":
            notes.append("Swaps are excluded by h2ocoll's own estimate, not a published result.")
        if self.molecule is not H2O:
            return [*notes, *self._isotopologue_warnings(source)]
        if t_kin_k.min() <= COMA_TESTED_UP_TO_K and not self.is_effective(source):
            notes += self.cold_gas_sentences(rows, source, t_kin_k)
        return [" ".join(notes)] if notes else []

    def cold_gas_sentences(self, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        """What goes wrong when a reader program takes these rates for a thin, cold gas."""
        advice = f"Such rates over-excite a thin gas; for a coma see {option('preset', 'coma')}."
        if self.swaps == "exclude":
            return [advice]
        origin, ends_k = self.sample(t_kin_k, 2)
        shares = origin.swap_share(rows, source, ends_k).get("swap_share", np.zeros((1, 1)))[:, 0]
        count = (shares > 0.5).sum()
        if not count:
            return [advice]
        found = f"{shares[0]:.0%} of the rate" if len(rows) == 1 else f"most of {count} rate(s)"
        return [f"Swaps, which change no population, are {found} at {ends_k[0]:g} K.", advice]

    def _keeps_swaps(self, source: str) -> bool:
        return self.swaps == "include" and not self.is_effective(source)

    def _isotopologue_warnings(self, source: str) -> list[str]:
        causes = [option("swaps", "exclude")] if self.swaps == "exclude" else []
        if self.t_rot_is("ground"):
            causes.append(option("t_rot", "ground"))
        if not causes:
            return []
        return [
            f"Warning: {self.molecule.name} is excited by swaps with excited H2O, and its lines "
            f"come out too faint without them. Drop {' and '.join(causes)}."
        ]

    def limits(self, source: str) -> list[str]:
        limits = [
            "The cross sections were computed from 133 to 708 cm^-1, and are extrapolated beyond; "
            f"{option('diagnose')} shows how much."
        ]
        if self.is_effective(source):
            return [
                *limits,
                "The effective rates are h2ocoll's own estimate, and no measurement tests them. "
                "They do not say how fast a level is emptied, so they give no line widths. They "
                "can be far off for levels above about 90 cm^-1. Run your model with the published "
                "rates too, and quote both results.",
            ]
        swaps = "The rates include swaps, as published."
        if self.swaps == "exclude":
            swaps = (
                "Excluding swaps does not mend the near-resonant exchanges that remain, which "
                "drive water towards the collider's populations more than towards T_kin."
            )
        return [*limits, OUTSIDE_EVIDENCE, swaps]

    def own_estimates(self, scheme: Scheme, source: str) -> list[str]:
        estimates = super().own_estimates(scheme, source)
        if self.swaps == "exclude":
            estimates.append("the exclusion of swaps")
        if self.is_effective(source):
            estimates.append("the use of excitation by ground-state colliders alone")
        if self.molecule is not H2O:
            estimates.append(f"the use of H2O's rates for {self.molecule.name}")
        return estimates

    def citations(self) -> list[str]:
        return [METHOD, CROSS_SECTIONS, LATER_WORK]

    @cached_property
    def _archive(self) -> Archive:
        return load_archive(archive_folder(self.data_dir))
