"""A complete choice of cross sections, collider, transitions and scheme."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll import compatibility, wording
from h2ocoll.common.arrays import Columns, Floats, Ints, read_only
from h2ocoll.common.choices import OWN_DEFAULTS, PAPER_OPR, PRESETS, SOURCES, SWAPS
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.common.version import __version__
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.options import RecipeOptions, RotationalTemperature
from h2ocoll.origins.choice import as_items, as_names, checked_fields, choose_origin
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Calculation, Origin
from h2ocoll.rates.rate_table import RateTable, deviation, excitation_rates, ratio
from h2ocoll.recipe_columns import closing_columns, option_columns
from h2ocoll.schemes import SCHEMES
from h2ocoll.schemes.direct import ABSURD_FACTOR, DIRECT, range_of, range_parts
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.water.line_search import find_lines
from h2ocoll.water.molecules import HDO, MOLECULES


@compatibility.checks_keywords
@dataclass(frozen=True, kw_only=True, eq=False)
class Recipe(compatibility.RemembersChoices):
    """Everything that decides a rate, apart from the kinetic temperature.

    The defaults give "the published rates": our recomputation by the method of Mandal & Babikov
    2023. The collider is the other molecule in a collision. Its options need the authors' archive
    (see `fetch_archive`), apart from ``t_rot="tied"`` and ``"ground"``. A recipe keeps its own
    copy of each list, array, mapping and table that it is given.

    Parameters
    ----------
    preset : str or None
        ``coma`` chooses h2ocoll's own rates for a thin gas at 10 to 150 K. For H2O these are
        effective rates for excitation models. An option that is given overrides its part.
    molecule : str
        ``H2O``, ``H2-18O``, ``H2-17O`` or ``HDO``. The collider is always H2O.
    species : str
        ``para``, ``ortho``, ``both``, or a species of `cross_sections`.
    transitions : sequence of str
        Names such as ``1_1_0-1_0_1``. This option and the next two add up; with none of them,
        every transition is selected.
    lines : sequence of str or float
        Lines by frequency in GHz or with a unit, such as 557 or ``179.5um``, or bands such as
        ``480-1250``.
    levels : sequence of str
        Levels, all of whose transitions are selected.
    scheme : str
        How cross sections become rates: ``paper`` (the published fits), ``direct`` (the integral
        without fits), ``single-energy``, ``molrates-lte`` or ``molrates-nonlte``.
    source : str
        Which cross sections are used: ``quenching`` (downward), ``excitation`` (upward), or
        their ``average``.
    t_rot : str, float, array or None
        The collider's rotational temperature: ``tied`` (as published), ``kinetic``, ``ground``,
        a number of kelvins, or one for each kinetic temperature. The default is tied, or
        kinetic for the molrates schemes and HDO.
    opr : float or None
        The collider's ortho/para ratio, from 0 to inf. The default is 3.
    collider_populations : mapping, pandas Series, path or None
        The collider's populations by level label, in place of `t_rot`.
    swaps : str
        ``include``, as published, or ``exclude``: h2ocoll's own estimate of the rates without
        the collisions in which two molecules exchange their levels.
    data_dir : str, path or None
        A folder that holds the archive. The default is H2OCOLL_DATA, or else the cache.
    cross_sections : CrossSectionTable, path or None
        Your own table in place of water's. A file must record its reduced mass.
    filled_in : tuple of str
        Leave this out. Copies use it to let a preset fill in its options anew.

    Examples
    --------
    >>> import h2ocoll
    >>> recipe = h2ocoll.Recipe(preset="coma", species="para")
    >>> recipe.scheme, recipe.t_rot, recipe.source
    ('direct', 'ground', 'excitation')
    >>> recipe.rates([20, 50]).k_down_cm3s.shape
    (231, 2)
    """

    scheme: str = "paper"
    source: str = "average"
    species: str = "both"
    transitions: Sequence[str] = ()
    lines: Sequence[str | float] = ()
    levels: Sequence[str] = ()
    t_rot: RotationalTemperature | None = None
    opr: float | None = None
    collider_populations: Mapping[str, float] | None = None
    data_dir: str | PathLike[str] | None = None
    cross_sections: CrossSectionTable | None = None
    swaps: str = "include"
    preset: str | None = None
    molecule: str = "H2O"

    if TYPE_CHECKING:
        # An option may be given in more forms than its field then has.
        def __init__(self, **options: Unpack[RecipeOptions]) -> None: ...

    def __post_init__(self) -> None:
        left_open = compatibility.reopen_choices(self)
        vars(self).update(checked_fields(vars(self)))
        compatibility.fill_in(self, self._choose(left_open))
        for name, choices in (("source", SOURCES), ("swaps", SWAPS)):
            if getattr(self, name) not in choices:
                known = ", ".join(choices)
                raise RequestError(f"Unknown {name} {getattr(self, name)!r}. Choose from: {known}.")
        _ = self.rows  # A wrong option is refused now, not at first use.

    def _preset_options(self) -> dict[str, str]:
        if self.preset is None:
            return {}
        if self.preset not in PRESETS:
            raise RequestError(
                f"Unknown preset {self.preset!r}. Choose from: {', '.join(PRESETS)}."
            )
        if self.cross_sections is not None:
            raise RequestError(
                f"{option('preset')} chooses among the rates of water. Drop it, or "
                f"{option('cross_sections')}."
            )
        return PRESETS[self.preset][self.molecule]

    def _choose(self, names: list[str]) -> dict[str, str]:
        """The values of these options, from the preset or else from their defaults."""
        usual = {"molecule": Recipe.molecule, "scheme": Recipe.scheme, "source": Recipe.source}
        values = usual | OWN_DEFAULTS.get(self.molecule, {}) | self._preset_options()
        if self.collider_populations is not None:
            values.pop("t_rot", None)
        return {name: values[name] for name in names if name in values}

    def was_given(self, name: str) -> bool:
        """Whether an option was given, and not left to the preset or to its default.

        Parameters
        ----------
        name : str
            ``molecule``, ``scheme``, ``source`` or ``t_rot``.

        Returns
        -------
        bool
            True if it was given, even with the value of its default.
        """
        return compatibility.was_given(self, name)

    def with_options(self, **options: Unpack[RecipeOptions]) -> Recipe:
        """The same recipe with some options changed. A preset fills in its own anew.

        Parameters
        ----------
        **options
            The options to change.

        Returns
        -------
        Recipe
            A new recipe.
        """
        return compatibility.changed_copy(self, options, Recipe)

    @property
    def integrator(self) -> Scheme:
        """The scheme that `scheme` names."""
        return SCHEMES[self.scheme]

    @cached_property
    def origin(self) -> Origin:
        """Where the cross sections come from."""
        return choose_origin(
            molecule=MOLECULES[self.molecule],
            scheme=self.integrator,
            source=self.source,
            t_rot=self.t_rot,
            opr=self.opr,
            populations=self.collider_populations,
            swaps=self.swaps,
            data_dir=self.data_dir,
            table=self.cross_sections,
        )

    @cached_property
    def facts(self) -> Facts:
        """What the rates are: whose cross sections, which collider, and which choices are ours."""
        facts = self.origin.facts()
        papers = tuple(dict.fromkeys([*facts.papers, *self.integrator.citations]))
        preset = self.preset if self._preset_options() else None
        return replace(facts, papers=papers, scheme=self.scheme, source=self.source, preset=preset)

    def rates(self, temperatures_k: ArrayLike) -> RateTable:
        """Compute the rates in both directions. `caveats` gives all their notes.

        Parameters
        ----------
        temperatures_k : float, array or Astropy quantity
            The kinetic temperatures in K, which keep their order.

        Returns
        -------
        RateTable
            The rates in cm^3/s. Their ``notes`` say only whether they are h2ocoll's own estimate.
        """
        t_kin_k, scheme = self.check_temperatures(temperatures_k), self.integrator
        rows = scheme.rows_to_compute(self.rows, len(self.all_transitions))
        k_down = self.origin.rates(scheme.rate_column, rows, self.source, t_kin_k)["k_down"]
        if len(rows) > len(self.rows):
            k_down = k_down[rows.searchsorted(self.rows)]
        if not np.isfinite(k_down).all():
            row, column = np.argwhere(~np.isfinite(k_down))[0]
            other = "" if scheme is DIRECT else f"{option('scheme', 'direct')}, or "
            raise DataError(
                f"Scheme {self.scheme} overflows for {self.selection.name(row)} at "
                f"{t_kin_k[column]:g} K, far from the table's energies. "
                f"Use {other}a temperature nearer to them."
            )
        if scheme.can_run_away and not self.is_water:
            self._refuse_runaway_fits(t_kin_k, k_down)
        k_up = excitation_rates(self.selection, t_kin_k, k_down)
        notes = tuple(wording.nature(self.facts)) if self.facts.is_own_estimate else ()
        provenance = self.provenance()
        if not self.is_published:
            columns = option_columns(self.origin, self.facts, t_kin_k) | closing_columns(self.facts)
            if self.origin.changes_with_temperature and not self.origin.t_rot_is("kinetic"):
                columns["t_kin_k"] = t_kin_k  # Says which T_rot belongs to which temperature.
            provenance["columns"] = {x: np.asarray(value).tolist() for x, value in columns.items()}
        return RateTable(self.selection, t_kin_k, k_down, k_up, notes, provenance)

    def _refuse_runaway_fits(self, t_kin_k: Floats, k_down: Floats) -> None:
        direct = self.origin.rates(DIRECT.rate_column, self.rows, self.source, t_kin_k)["k_down"]
        factors = deviation(ratio(k_down, direct))
        row, column = np.unravel_index(factors.argmax(), factors.shape)
        if factors[row, column] > ABSURD_FACTOR:
            raise DataError(
                f"The fits of scheme {self.scheme} fail for {self.selection.name(int(row))}: at "
                f"{t_kin_k[column]:g} K they give {k_down[row, column]:.2g} cm^3/s, where the "
                f"direct integral is {direct[row, column]:.2g}. Use {option('scheme', 'direct')}."
            )

    def extrapolation_range(self, temperatures_k: ArrayLike) -> Columns:
        """Find how much of each rate is extrapolated, and what range that leaves open.

        Both come from the ``direct`` scheme. The range is no statistical error.

        Parameters
        ----------
        temperatures_k : float, array or Astropy quantity
            The kinetic temperatures in K, which keep their order.

        Returns
        -------
        dict of arrays
            ``extrapolated_share``, and in cm^3/s ``k_down_low_cm3s``, ``k_down_high_cm3s``,
            ``k_up_low_cm3s`` and ``k_up_high_cm3s``. Each is by transition and temperature.
        """
        t_kin_k = self.check_temperatures(temperatures_k)
        parts = self.origin.rates(range_parts, self.rows, self.source, t_kin_k)
        return range_of(parts, self.selection, t_kin_k)

    def uncertainty(self, temperatures_k: ArrayLike) -> Columns:
        """Compute the columns that the command line adds when it is asked for the uncertainty.

        Parameters
        ----------
        temperatures_k : float, array or Astropy quantity
            The kinetic temperatures in K, which keep their order.

        Returns
        -------
        dict of arrays
            Those of `extrapolation_range` and, where the archive is in use, ``swap_share``: the
            share of a rate in which the molecules only exchange their levels.
        """
        t_kin_k = self.check_temperatures(temperatures_k)
        share = self.origin.swap_share(self.rows, self.source, t_kin_k)
        return self.extrapolation_range(t_kin_k) | share

    def unselected(self) -> Recipe:
        """The same recipe for every transition.

        Returns
        -------
        Recipe
            A new recipe.
        """
        return self.with_options(species="both", transitions=(), lines=(), levels=())

    def evaluate(
        self, calculation: Calculation, temperatures_k: ArrayLike, singly: bool = True
    ) -> Columns:
        """Run your own calculation on the cross sections of each temperature.

        Parameters
        ----------
        calculation : callable
            ``calculation(table, source, t_kin_k)`` returns a dict of arrays, by transition and
            temperature.
        temperatures_k : float, array or Astropy quantity
            The kinetic temperatures in K, which keep their order.
        singly : bool
            If true, a collider that follows the temperature gives a table for each temperature.
            If false, it gives one table whose cross sections have a column for each.

        Returns
        -------
        dict of arrays
            The results, joined along the temperature.
        """
        t_kin_k = self.check_temperatures(temperatures_k)
        return self.origin.evaluate(calculation, self.rows, self.source, t_kin_k, singly)

    def table(self, t_kin_k: float) -> CrossSectionTable:
        """The cross sections of the selected transitions.

        Parameters
        ----------
        t_kin_k : float
            The kinetic temperature in K. It matters only if the collider follows it.

        Returns
        -------
        CrossSectionTable
            For rates that are sums over a partner's levels, it holds their pair transitions.
        """
        return self.origin.table(self.rows, t_kin_k)

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        """Refuse temperatures that this recipe does not cover, with a `RequestError`.

        Parameters
        ----------
        temperatures_k : float, array or Astropy quantity
            The kinetic temperatures in K.

        Returns
        -------
        array
            The temperatures in K.
        """
        return self.origin.check_temperatures(temperatures_k)

    def citations(self) -> list[str]:
        """The papers behind the rates.

        Returns
        -------
        list of str
            Short references. `cite` gives them in full.
        """
        return list(self.facts.papers)

    def own_estimates(self) -> list[str]:
        """The choices that are h2ocoll's, and no paper's.

        Returns
        -------
        list of str
            A few words for each.
        """
        return wording.own_choices(self.facts)

    def provenance(self) -> dict[str, Any]:
        """What a result records of how it was made.

        Returns
        -------
        dict
            The version under ``h2ocoll``, the options under ``recipes``, and the papers under
            ``cite``.
        """
        return {"h2ocoll": __version__, "recipes": [self.describe()], "cite": self.citations()}

    @property
    def is_water(self) -> bool:
        """Whether the rates are h2ocoll's for a form of water, and not from a user's table."""
        return self.origin.molecule is not None

    @property
    def is_published(self) -> bool:
        """Whether these options give the published rates of H2O, whatever they select."""
        is_default = self.facts.named_set == "default" and self.facts.molecule == "H2O"
        # A subclass that describes itself otherwise may have other rates.
        return is_default and self.describe() == Recipe.describe(self)

    @property
    def is_thermal(self) -> bool:
        """Whether the collider has a rotational temperature."""
        return self.origin.t_rot is not None

    @property
    def rotational_temperature(self) -> str | float | Floats | None:
        """`t_rot` with its default filled in; None unless the collider is thermal."""
        t_rot: str | float | Floats | None = self.origin.t_rot
        return t_rot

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
        if self.species != "both" and self.origin.molecule is HDO:
            raise RequestError(
                f"HDO has no species {self.species!r}, since it has no para and ortho form. "
                f"Drop {option('species')}."
            )
        self.all_transitions.select(self.species)  # A wrong species comes before a missing line.
        names = list(as_names(self.transitions, "transitions"))
        for text in as_items(self.lines):
            molecule = self.origin.require_molecule("Lines by frequency")
            names += [line.name for line in find_lines(text, molecule, self.species)]
        levels = as_names(self.levels, "levels")
        return read_only(self.all_transitions.select(self.species, names, levels))

    @property
    def names_transitions(self) -> bool:
        """Whether it selects by more than the species."""
        return any(map(as_items, (self.transitions, self.lines, self.levels)))

    def require_whole(self, what: str) -> None:
        """Refuse a selection within a species, with a `RequestError`.

        Parameters
        ----------
        what : str
            What needs every transition, as the start of the message.
        """
        if self.names_transitions:
            raise RequestError(
                f"{what} with only some transitions would give wrong populations. Drop "
                f"{option('transitions')}, {option('lines')} and {option('levels')}, or use "
                f"{option('compute_rates')}."
            )

    @cached_property
    def selection(self) -> Transitions:
        """The selected transitions, in the order of the table."""
        return read_only(self.all_transitions.take(self.rows))

    def describe(self) -> str:
        """The options in one line, for titles and notes.

        Returns
        -------
        str
            Such as ``scheme paper, source average, T_rot tied, ortho/para 3``.
        """
        return wording.labelled(wording.options(self.facts), self.facts)

    def describe_cross_sections(self) -> str:
        """The part of `describe` that decides the cross sections.

        Returns
        -------
        str
            Such as ``T_rot tied, ortho/para 3``.
        """
        return wording.table_options(self.facts)

    def describe_table(self, t_kin_k: float) -> str:
        """Describe the cross sections that `table` gives.

        Parameters
        ----------
        t_kin_k : float
            The kinetic temperature in K. It matters only if the collider follows it.

        Returns
        -------
        str
            As from `describe_cross_sections`, with the temperature if it matters.
        """
        text = wording.table_options(self.facts)
        return f"{text}, at {t_kin_k:g} K" if self.origin.changes_with_temperature else text


OPTION_NAMES = tuple(each.name for each in fields(Recipe))
