"""A complete choice of cross sections, collider, transitions and scheme."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.cross_sections import collider
from h2ocoll.cross_sections.archive import Archive, load_archive
from h2ocoll.cross_sections.bundled import bundled_table
from h2ocoll.cross_sections.manifest import archive_folder
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError, RequestError
from h2ocoll.rates.extrapolation import extrapolation_range
from h2ocoll.rates.grids import checked_temperatures
from h2ocoll.rates.schemes import SCHEMES, SOURCES
from h2ocoll.rates.table import RateTable, excitation_rates
from h2ocoll.transitions import Transitions
from h2ocoll.water.levels import water_transitions

WATER_RANGE_K = (5.0, 1000.0)

Calculation = Callable[[CrossSectionTable, str, Floats], Columns]


@dataclass(frozen=True, kw_only=True, eq=False)
class Recipe:
    """Everything that decides a rate, apart from the kinetic temperature.

    The defaults give the database of Mandal & Babikov 2023. Any other collider, and the molrates
    schemes, need the authors' archive.
    """

    #: ``paper``, ``direct``, ``single-energy``, ``molrates-lte`` or ``molrates-nonlte``.
    scheme: str = "paper"
    #: Which cross sections make the integrand: ``average``, ``quenching`` or ``excitation``.
    source: str = "average"
    #: ``para``, ``ortho``, ``both``, or a species of `cross_sections`.
    species: str = "both"
    #: Names such as ``1_1_0-1_0_1``. None at all means every transition.
    transitions: Sequence[str] = ()
    #: The collider's rotational temperature: ``tied``, ``kinetic`` or kelvins. The default is
    #: tied, or kinetic for the molrates schemes.
    t_rot: str | float | None = None
    #: The collider's ortho/para ratio, from 0 to inf. The default is 3.
    opr: float | None = None
    #: Populations by level label, in place of `t_rot` and `opr`.
    collider_populations: Mapping[str, float] | None = None
    #: A folder that holds the archive. The default is H2OCOLL_DATA, or else the cache.
    data_dir: str | PathLike[str] | None = None
    #: A table from `read_cross_sections`, in place of water.
    cross_sections: CrossSectionTable | None = None

    def __post_init__(self) -> None:
        for name, choices in (("scheme", SCHEMES), ("source", SOURCES)):
            if getattr(self, name) not in choices:
                known = ", ".join(choices)
                raise RequestError(f"Unknown {name} {getattr(self, name)!r}. Choose from: {known}.")
        self._check_collider()
        _ = self.rows  # An unknown level is refused now, not at first use.

    def rates(self, temperatures_k: ArrayLike) -> RateTable:
        """Rates in both directions at these kinetic temperatures. `caveats` has their notes."""
        t_kin_k = self.check_temperatures(temperatures_k)
        scheme = SCHEMES[self.scheme]

        def calculate(table: CrossSectionTable, source: str, t_kin_k: Floats) -> Columns:
            return {"k_down": scheme.quenching_rates(table, source, t_kin_k)}

        if scheme.program:
            # The authors' programs stop for any transition, selected or not.
            everything = replace(self, species="both", transitions=())
            k_down = everything.evaluate(calculate, t_kin_k)["k_down"][self.rows]
        else:
            k_down = self.evaluate(calculate, t_kin_k)["k_down"]
        self._check_finite(t_kin_k, k_down)
        k_up = excitation_rates(self.selection, t_kin_k, k_down)
        return RateTable(self.selection, t_kin_k, k_down, k_up)

    def extrapolation_range(self, temperatures_k: ArrayLike) -> Columns:
        """``extrapolated_share`` and ``k_{down,up}_{low,high}_cm3s``, from the `direct` scheme."""
        return self.evaluate(extrapolation_range, temperatures_k)

    def evaluate(self, calculation: Calculation, temperatures_k: ArrayLike) -> Columns:
        """Call ``calculation(table, source, t_kin_k)`` with each temperature's cross sections."""
        t_kin_k = self.check_temperatures(temperatures_k)
        groups = t_kin_k[:, None] if self.rotational_temperature == "kinetic" else [t_kin_k]
        # Underflow is the right answer for a Boltzmann factor. Only a user's table at an extreme
        # temperature can overflow, and `_check_finite` reports that in words.
        with np.errstate(under="ignore") if self.is_water else np.errstate(all="ignore"):
            parts = [calculation(self.table(t[0]), self.source, t) for t in groups]
        if len(parts) == 1:
            return parts[0]
        return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}

    def table(self, t_kin_k: float) -> CrossSectionTable:
        """The selected cross sections. They depend on `t_kin_k` only when T_rot is kinetic."""
        if self.rotational_temperature == "kinetic":
            return self._averaged(collider.thermal_weights(t_kin_k, self.ortho_para_ratio))
        return self._fixed_table

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures as an array, if this recipe covers them."""
        t_kin_k = checked_temperatures(temperatures_k)
        if self.is_water:
            _check_water_range(t_kin_k, "T_kin")
        return t_kin_k

    @property
    def is_water(self) -> bool:
        return self.cross_sections is None

    @property
    def is_thermal(self) -> bool:
        """Whether the collider is water with a rotational temperature and an ortho/para ratio."""
        return self.is_water and self.collider_populations is None

    @property
    def rotational_temperature(self) -> str | float | None:
        """`t_rot` with its default filled in; None unless the collider is thermal."""
        if not self.is_thermal:
            return None
        default = "kinetic" if SCHEMES[self.scheme].program else "tied"
        return default if self.t_rot is None else self.t_rot

    @property
    def ortho_para_ratio(self) -> float:
        """`opr` with its default filled in."""
        return collider.PAPER_OPR if self.opr is None else self.opr

    @property
    def all_transitions(self) -> Transitions:
        """The transitions of the table, selected or not."""
        own = self.cross_sections
        return water_transitions() if own is None else own.transitions

    @cached_property
    def selection(self) -> Transitions:
        """The selected transitions, in the order of the table."""
        return self.all_transitions.take(self.rows)

    def describe(self) -> str:
        """The choices in one line, for titles and file notes."""
        return f"scheme {self.scheme}, source {self.source}, {self.describe_cross_sections()}"

    def describe_cross_sections(self) -> str:
        """The part of `describe` that decides the cross sections."""
        if (table := self.cross_sections) is not None:
            return f"{table.origin}, reduced mass {table.reduced_mass_u:.10g} u"
        if self.collider_populations is not None:
            return "own collider populations"
        t_rot = self.rotational_temperature
        shown = t_rot if isinstance(t_rot, str) else f"{t_rot:.12g} K"
        return f"T_rot {shown}, ortho/para {self.ortho_para_ratio:.12g}"

    def describe_table(self, t_kin_k: float) -> str:
        """The cross sections that `table` gives, with the temperature if they depend on it."""
        at = f", at {t_kin_k:g} K" if self.rotational_temperature == "kinetic" else ""
        return self.describe_cross_sections() + at

    @cached_property
    def rows(self) -> Ints:
        """The positions of the selection among `all_transitions`."""
        names = [self.transitions] if isinstance(self.transitions, str) else self.transitions
        return self.all_transitions.select(self.species, names)

    @cached_property
    def _fixed_table(self) -> CrossSectionTable:
        if self.cross_sections is not None:
            return self.cross_sections.take(self.rows)
        if self.collider_populations is not None:
            return self._averaged(collider.population_weights(self.collider_populations))
        t_rot, opr = self.rotational_temperature, self.ortho_para_ratio
        if t_rot == "tied" and opr == collider.PAPER_OPR and not SCHEMES[self.scheme].program:
            return bundled_table().take(self.rows)
        t_rot_k = collider.tied_temperatures_k() if t_rot == "tied" else np.array(t_rot, float)
        return self._averaged(collider.thermal_weights(t_rot_k, opr))

    @cached_property
    def _archive(self) -> Archive:
        return load_archive(archive_folder(self.data_dir))

    @cached_property
    def _tail_factors(self) -> Floats | None:
        program = SCHEMES[self.scheme].program
        return self._archive.tail_factors(program) if program else None

    def _averaged(self, weights: Floats) -> CrossSectionTable:
        table = self._archive.average(weights)
        return replace(table, tail_factors=self._tail_factors).take(self.rows)

    def _check_collider(self) -> None:
        thermal = self.t_rot is not None or self.opr is not None
        own = self.collider_populations is not None
        if not self.is_water and (thermal or own):
            raise RequestError(
                "--trot, --opr and --collider-populations describe colliding water, and your "
                "cross sections are already averaged. Drop them, or drop --cross-sections."
            )
        if thermal and own:
            raise RequestError("--collider-populations replaces --trot and --opr. Drop one side.")
        if self.collider_populations is not None:
            collider.population_weights(self.collider_populations)
        if not self.ortho_para_ratio >= 0:
            raise RequestError(f"An ortho/para ratio of {self.opr:g} is impossible. Give 0 to inf.")
        if isinstance(self.t_rot, str):
            if self.t_rot not in ("tied", "kinetic"):
                raise RequestError(f"Unknown T_rot {self.t_rot!r}. Give tied, kinetic or a number.")
        elif self.t_rot is not None:
            if np.ndim(self.t_rot):
                raise RequestError("A recipe has one T_rot. Make one recipe for each value.")
            _check_water_range(checked_temperatures(self.t_rot), "T_rot")

    def _check_finite(self, t_kin_k: Floats, k_down: Floats) -> None:
        if not np.isfinite(k_down).all():
            row, column = np.argwhere(~np.isfinite(k_down))[0]
            other = "" if self.scheme == "direct" else "--scheme direct, or "
            raise DataError(
                f"Scheme {self.scheme} overflows for {self.selection.name(row)} at "
                f"{t_kin_k[column]:g} K, far from the table's energies. "
                f"Use {other}a temperature nearer to them."
            )


def _check_water_range(temperatures_k: Floats, name: str) -> None:
    low, high = WATER_RANGE_K
    outside = temperatures_k[(temperatures_k < low) | (temperatures_k > high)]
    if len(outside):
        raise RequestError(
            f"{name} = {outside[0]:.12g} K is outside the water database. "
            f"Choose temperatures from {low:g} to {high:g} K."
        )
