"""A complete choice of cross sections, collider, transitions and scheme."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.citations import METHOD
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError, RequestError
from h2ocoll.origins.arguments import as_items, as_names, checked_fields
from h2ocoll.origins.choice import choose_origin
from h2ocoll.origins.origin import Calculation, Origin
from h2ocoll.origins.thermal import PAPER_OPR
from h2ocoll.rates.rate_table import RateTable, excitation_rates
from h2ocoll.schemes import SCHEMES, SOURCES, SWAPS
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.extrapolation import ABSURD_FACTOR, extrapolation_range
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.version import __version__
from h2ocoll.water.line_search import find_line

#: ``tied``, ``kinetic``, kelvins, or kelvins for each kinetic temperature.
RotationalTemperature = str | float | Sequence[float] | Floats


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
    #: Lines by frequency in GHz or with a unit, such as 557 or ``179.5um``; they add to those.
    lines: Sequence[str | float] = ()
    #: Levels, all of whose transitions add to those.
    levels: Sequence[str] = ()
    #: The collider's rotational temperature. The default is tied, or kinetic for molrates.
    t_rot: RotationalTemperature | None = None
    #: The collider's ortho/para ratio, from 0 to inf. The default is 3.
    opr: float | None = None
    #: Populations by level label, in place of `t_rot`; also a file or a pandas Series.
    collider_populations: Mapping[str, float] | None = None
    #: A folder that holds the archive. The default is H2OCOLL_DATA, or else the cache.
    data_dir: str | PathLike[str] | None = None
    #: A table from `read_cross_sections`, in place of water; also a file with its reduced mass.
    cross_sections: CrossSectionTable | None = None
    #: ``include``, as published, or ``exclude``: h2ocoll's own estimate of the rates without the
    #: collisions in which two molecules exchange their levels.
    swaps: str = "include"

    def __post_init__(self) -> None:
        for name, value in checked_fields(vars(self)).items():
            object.__setattr__(self, name, value)
        for name, choices in (("source", SOURCES), ("swaps", SWAPS)):
            if getattr(self, name) not in choices:
                known = ", ".join(choices)
                raise RequestError(f"Unknown {name} {getattr(self, name)!r}. Choose from: {known}.")
        _ = self.rows  # A wrong option is refused now, not at first use.

    @property
    def integrator(self) -> Scheme:
        """The scheme that `scheme` names."""
        return SCHEMES[self.scheme]

    @cached_property
    def origin(self) -> Origin:
        """Where the cross sections come from."""
        collider = self.t_rot, self.opr, self.collider_populations
        return choose_origin(
            self.integrator, *collider, self.data_dir, self.cross_sections, self.swaps
        )

    def rates(self, temperatures_k: ArrayLike) -> RateTable:
        """Rates in both directions at these kinetic temperatures. `caveats` has their notes."""
        t_kin_k, scheme = self.check_temperatures(temperatures_k), self.integrator
        rows = scheme.rows_to_compute(self.rows, len(self.all_transitions))
        k_down = self.origin.evaluate(scheme.rate_column, rows, self.source, t_kin_k)["k_down"]
        if len(rows) > len(self.rows):
            k_down = k_down[rows.searchsorted(self.rows)]
        if not np.isfinite(k_down).all():
            row, column = np.argwhere(~np.isfinite(k_down))[0]
            other = f"{option('scheme', 'direct')}, or " * (self.integrator is not DIRECT)
            raise DataError(
                f"Scheme {self.scheme} overflows for {self.selection.name(row)} at "
                f"{t_kin_k[column]:g} K, far from the table's energies. "
                f"Use {other}a temperature nearer to them."
            )
        k_up = excitation_rates(self.selection, t_kin_k, k_down)
        return RateTable(self.selection, t_kin_k, k_down, k_up, provenance=self.provenance())

    def extrapolation_range(self, temperatures_k: ArrayLike) -> Columns:
        """``extrapolated_share`` and ``k_{down,up}_{low,high}_cm3s``, from the `direct` scheme."""
        return self.evaluate(extrapolation_range, temperatures_k, singly=False)

    def uncertainty(self, temperatures_k: ArrayLike) -> Columns:
        """The extrapolation range and, where the archive is in use, ``swap_share``."""
        t_kin_k = self.check_temperatures(temperatures_k)
        share = self.origin.swap_share(self.rows, self.source, t_kin_k)
        return self.extrapolation_range(t_kin_k) | share

    def unselected(self) -> "Recipe":
        """The same recipe for every transition."""
        return replace(self, species="both", transitions=(), lines=(), levels=())

    def evaluate(
        self, calculation: Calculation, temperatures_k: ArrayLike, singly: bool = True
    ) -> Columns:
        """Call ``calculation(table, source, t_kin_k)`` with each temperature's cross sections.

        Unless `singly`, those that vary come together, as a column for each temperature.
        """
        t_kin_k = self.check_temperatures(temperatures_k)
        return self.origin.evaluate(calculation, self.rows, self.source, t_kin_k, singly)

    def table(self, t_kin_k: float) -> CrossSectionTable:
        """The selected cross sections. They depend on `t_kin_k` only when T_rot is kinetic."""
        return self.origin.table(self.rows, t_kin_k)

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures as an array, if this recipe covers them."""
        return self.origin.check_temperatures(temperatures_k)

    def citations(self) -> list[str]:
        """The papers behind the rates."""
        return list(dict.fromkeys([METHOD, *self.origin.citations(), *self.integrator.citations]))

    def own_estimates(self) -> list[str]:
        """The choices that are h2ocoll's, and no paper's."""
        swaps = ["the exclusion of swaps"] if self.swaps == "exclude" else []
        return [*self.integrator.own_estimates, *swaps]

    def provenance(self) -> dict[str, Any]:
        """What a result records of how it was made."""
        return {"h2ocoll": __version__, "recipes": [self.describe()], "cite": self.citations()}

    @property
    def is_water(self) -> bool:
        return self.origin.is_water

    @property
    def is_thermal(self) -> bool:
        """Whether the collider is water with a rotational temperature and an ortho/para ratio."""
        return self.origin.t_rot is not None

    @property
    def rotational_temperature(self) -> str | float | Floats | None:
        """`t_rot` with its default filled in; None unless the collider is thermal."""
        return self.origin.t_rot

    @property
    def ortho_para_ratio(self) -> float:
        """`opr` with its default filled in."""
        return PAPER_OPR if self.opr is None else self.opr

    @property
    def all_transitions(self) -> Transitions:
        """The transitions of the table, selected or not."""
        return self.origin.transitions

    @cached_property
    def rows(self) -> Ints:
        """The positions of the selection among `all_transitions`."""
        names = list(as_names(self.transitions, "transitions"))
        for text in as_items(self.lines):
            self.origin.require_water("Lines by frequency")
            names.append(find_line(str(text), self.species).name)
        return self.all_transitions.select(self.species, names, as_names(self.levels, "levels"))

    @property
    def names_transitions(self) -> bool:
        """Whether it selects by more than the species."""
        return any(map(as_items, (self.transitions, self.lines, self.levels)))

    def require_whole(self, what: str) -> None:
        """Refuse a selection within a species."""
        if self.names_transitions:
            raise RequestError(
                f"{what} with only some transitions would give wrong populations. Drop "
                f"{option('transitions')}, {option('lines')} and {option('levels')}, or use "
                f"{option('compute_rates')}."
            )

    @cached_property
    def selection(self) -> Transitions:
        """The selected transitions, in the order of the table."""
        return self.all_transitions.take(self.rows)

    def describe(self) -> str:
        """The choices in one line, for titles and file notes."""
        return f"scheme {self.scheme}, source {self.source}, {self.origin.describe()}"

    def describe_cross_sections(self) -> str:
        """The part of `describe` that decides the cross sections."""
        return self.origin.describe()

    def describe_table(self, t_kin_k: float) -> str:
        """The cross sections that `table` gives, with the temperature if they depend on it."""
        return self.origin.describe_at(t_kin_k)


def caveats(recipe: Recipe, temperatures_k: ArrayLike, uncertainty: bool = False) -> list[str]:
    """Notes on the input, and on how far these rates, or their `uncertainty`, can be trusted."""
    t_kin_k, origin = recipe.check_temperatures(temperatures_k), recipe.origin
    notes = origin.input_notes() + origin.caveats(
        recipe.integrator, recipe.rows, recipe.source, t_kin_k
    )
    if uncertainty:
        notes.append(
            "The range covers extrapolation alone, in scheme direct, and is not a statistical "
            "error. For water, outside evidence supports about a factor of 2."
        )
        band = recipe.extrapolation_range(origin.sample(t_kin_k, 8))
        empty = np.isnan(band["k_down_low_cm3s"] + band["k_down_high_cm3s"]).any(axis=1)
        if empty.any():
            notes[-1] += (
                f" A steep end would put a bound of {empty.sum()} transition(s), such as "
                f"{recipe.selection.name(int(empty.argmax()))}, over {ABSURD_FACTOR} times from "
                "the rate, so it is left empty."
            )
    return merge_notes(notes)


def merge_notes(notes: Iterable[str]) -> list[str]:
    """The notes without those that another one holds."""
    distinct = dict.fromkeys(notes)
    return [note for note in distinct if sum(note in other for other in distinct) == 1]
