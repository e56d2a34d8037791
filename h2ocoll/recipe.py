"""A complete choice of cross sections, collider, transitions and scheme."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, wraps
from inspect import signature
from os import PathLike
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats, Ints, read_only
from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError, RequestError
from h2ocoll.origins.arguments import as_items, as_names, checked_fields
from h2ocoll.origins.choice import choose_origin
from h2ocoll.origins.origin import Calculation, Origin
from h2ocoll.origins.thermal import PAPER_OPR
from h2ocoll.origins.trust import integral_notes
from h2ocoll.origins.water import OUTSIDE_EVIDENCE
from h2ocoll.presets import COMA_TESTED_UP_TO_K, OWN_DEFAULTS, PRESETS, Unset
from h2ocoll.rates.rate_table import RateTable, excitation_rates
from h2ocoll.rates.ratios import deviation, ratio
from h2ocoll.schemes import SCHEMES, SOURCES, SWAPS
from h2ocoll.schemes.direct import DIRECT
from h2ocoll.schemes.extrapolation import ABSURD_FACTOR, range_of, range_parts
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions
from h2ocoll.version import __version__
from h2ocoll.water.line_search import find_lines
from h2ocoll.water.molecules import MOLECULES

#: ``tied``, ``kinetic``, kelvins, or kelvins for each kinetic temperature.
RotationalTemperature = str | float | Sequence[float] | Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Recipe:
    """Everything that decides a rate, apart from the kinetic temperature.

    The defaults give the database of Mandal & Babikov 2023. Any other collider, and the molrates
    schemes, need the authors' archive.
    """

    #: ``paper``, ``direct``, ``single-energy``, ``molrates-lte`` or ``molrates-nonlte``.
    scheme: str = Unset("paper")
    #: Which cross sections make the integrand: ``average``, ``quenching`` or ``excitation``.
    source: str = Unset("average")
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
    #: ``coma``: the options for a thin, cold gas. An option that is given overrides its part.
    preset: str | None = None
    #: The target: ``H2O``, ``H2-18O``, ``H2-17O`` or ``HDO``. The collider is always H2O.
    molecule: str = "H2O"

    def __post_init__(self) -> None:
        vars(self).update(checked_fields(vars(self)))
        vars(self)["_given"] = dict(vars(self))
        vars(self).update(self._filled_in())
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

    def _filled_in(self) -> dict[str, str]:
        """The values of the options that were left to the preset, or else to their defaults."""
        preset, filled = OWN_DEFAULTS.get(self.molecule, {}) | self._preset_options(), {}
        for name in ("scheme", "source"):
            if isinstance(value := getattr(self, name), Unset):
                filled[name] = preset.get(name, str(value))
        if "t_rot" in preset and self.t_rot is None and self.collider_populations is None:
            filled["t_rot"] = preset["t_rot"]
        return filled

    def _changed(self, **options: Any) -> "Recipe":
        """Like `dataclasses.replace`, but a preset fills in its options anew."""
        return Recipe(**vars(self)["_given"] | options)

    def _override_notes(self) -> list[str]:
        """Which parts of the preset the user's own options have replaced."""
        notes = []
        for name, value in self._preset_options().items():
            own = getattr(self, name)
            if not isinstance(own, str) or own != value:
                given = "collider_populations" if own is None else name
                notes.append(
                    f"Your {option(given)} overrides {option(name, value)}, which is part of "
                    f"{option('preset', self.preset)}."
                )
        return notes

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

    def rates(self, temperatures_k: ArrayLike) -> RateTable:
        """Rates in both directions at these kinetic temperatures. `caveats` has their notes."""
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
        return RateTable(self.selection, t_kin_k, k_down, k_up, provenance=self.provenance())

    def _refuse_runaway_fits(self, t_kin_k: Floats, k_down: Floats) -> None:
        exact = self.origin.rates(DIRECT.rate_column, self.rows, self.source, t_kin_k)["k_down"]
        factors = deviation(ratio(k_down, exact))
        row, column = np.unravel_index(factors.argmax(), factors.shape)
        if factors[row, column] > ABSURD_FACTOR:
            raise DataError(
                f"The fits of scheme {self.scheme} fail for {self.selection.name(int(row))}: at "
                f"{t_kin_k[column]:g} K they give {k_down[row, column]:.2g} cm^3/s, where the "
                f"exact integral is {exact[row, column]:.2g}. Use {option('scheme', 'direct')}."
            )

    def extrapolation_range(self, temperatures_k: ArrayLike) -> Columns:
        """``extrapolated_share`` and ``k_{down,up}_{low,high}_cm3s``, from the `direct` scheme."""
        t_kin_k = self.check_temperatures(temperatures_k)
        parts = self.origin.rates(range_parts, self.rows, self.source, t_kin_k)
        return range_of(parts, self.selection, t_kin_k)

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
        return list(dict.fromkeys([*self.origin.citations(), *self.integrator.citations]))

    def own_estimates(self) -> list[str]:
        """The choices that are h2ocoll's, and no paper's."""
        if self.molecule == "HDO":
            return ["the calculation of the cross sections"]
        estimates = list(self.integrator.own_estimates)
        if self.swaps == "exclude":
            estimates.append("the exclusion of swaps")
        if self.origin.is_effective(self.source):
            estimates.append("the use of excitation by ground-state colliders alone")
        if self.molecule in ("H2-18O", "H2-17O"):
            estimates.append(f"the use of H2O's rates for {self.molecule}")
        return estimates

    def provenance(self) -> dict[str, Any]:
        """What a result records of how it was made."""
        return {"h2ocoll": __version__, "recipes": [self.describe()], "cite": self.citations()}

    @property
    def is_water(self) -> bool:
        return self.origin.molecule is not None

    @property
    def is_thermal(self) -> bool:
        """Whether the collider is water with a rotational temperature and an ortho/para ratio."""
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
        return read_only(self.all_transitions.take(self.rows))

    def describe(self) -> str:
        """The choices in one line, for titles and file notes."""
        text = f"scheme {self.scheme}, source {self.source}, {self.origin.describe()}"
        if self.molecule != "H2O":
            text = f"{self.molecule}, {text}"
        tag = self.origin.tag(self.source)
        return f"{text} ({tag})" if tag else text

    def describe_cross_sections(self) -> str:
        """The part of `describe` that decides the cross sections."""
        return self.origin.describe()

    def describe_table(self, t_kin_k: float) -> str:
        """The cross sections that `table` gives, with the temperature if they depend on it."""
        text = self.origin.describe()
        return f"{text}, at {t_kin_k:g} K" if self.origin.changes_with_temperature else text


Result = TypeVar("Result")


def takes_recipe_or_options(function: Callable[..., Result]) -> Callable[..., Result]:
    """Let a public function take a `Recipe` among its arguments, a recipe's options, or both.

    The function itself has either a parameter ``recipe``, or ``**options``.
    """
    names = list(signature(function).parameters)

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Result:
        options = {x.name: keywords.pop(x.name) for x in fields(Recipe) if x.name in keywords}
        recipes = [x for x in (*arguments, keywords.pop("recipe", None)) if isinstance(x, Recipe)]
        others = [x for x in arguments if not isinstance(x, Recipe)]
        if len(recipes) > 1:
            raise RequestError(f"{function.__name__} takes one Recipe. Give just one.")
        if "recipe" not in names:
            given = vars(recipes[0])["_given"] if recipes else {}
            return function(*others, **keywords, **given | options)
        recipe = recipes[0] if recipes else Recipe(**options)
        if recipes and options:
            recipe = recipe._changed(**options)
        position = names.index("recipe")
        if len(others) < position:
            return function(*others, recipe=recipe, **keywords)
        # An explicit None stands in the recipe's place.
        is_none = len(others) > position and others[position] is None and not recipes
        rest = others[position + 1 :] if is_none else others[position:]
        return function(*others[:position], recipe, *rest, **keywords)

    return call


@takes_recipe_or_options
def caveats(recipe: Recipe, temperatures_k: ArrayLike, uncertainty: bool = False) -> list[str]:
    """Notes on the input, and on how far these rates, or their `uncertainty`, can be trusted."""
    t_kin_k = recipe.check_temperatures(temperatures_k)
    notes = rate_notes(recipe, recipe.rows, t_kin_k) + _reversed_level_notes(recipe)
    if uncertainty:
        notes.append(_range_note(recipe, t_kin_k))
    return notes


def recipe_notes(recipe: Recipe) -> list[str]:
    """How the options and the user's files were taken, and what kind of rates they give."""
    notes = [*recipe.origin.input_notes(), *recipe._override_notes()]
    if nature := recipe.origin.nature(recipe.source):
        notes.append(nature)
    return notes


@np.errstate(all="ignore")  # A user's numbers may be extreme.
def rate_notes(recipe: Recipe, rows: Ints, t_kin_k: Floats) -> list[str]:
    """The caveats of the transitions at these positions among all of the recipe's."""
    origin, scheme, source = recipe.origin, recipe.integrator, recipe.source
    notes = recipe_notes(recipe)
    if (recipe.preset or origin.is_effective(source)) and t_kin_k.max() > COMA_TESTED_UP_TO_K:
        notes.append(
            f"Warning: the coma preset is untested above {COMA_TESTED_UP_TO_K:g} K, and these "
            f"rates reach {t_kin_k.max():g} K. Do not rely on them in a warmer gas."
        )
    notes += integral_notes(origin, scheme, rows, source, t_kin_k)
    return merge_notes(notes + origin.caveats(scheme, rows, source, t_kin_k))


def _reversed_level_notes(recipe: Recipe) -> list[str]:
    """A note for each transition that was asked for, if its levels are observed in reverse."""
    molecule = recipe.origin.molecule
    if molecule is None or not recipe.names_transitions:
        return []
    return [
        f"{lower} is observed above {upper}, but the collision calculation has it below. The "
        "line's downward rate is therefore the upward rate, k_up, of this table."
        for _, upper, lower in recipe.selection.keys
        if molecule.energies_cm1[upper] < molecule.energies_cm1[lower]
    ]


def _range_note(recipe: Recipe, t_kin_k: Floats) -> str:
    note = "The range covers extrapolation alone, in scheme direct, and is not a statistical error."
    if OUTSIDE_EVIDENCE in recipe.origin.limits(recipe.source):
        note += f" {OUTSIDE_EVIDENCE}"
    origin, t_kin_k = recipe.origin.sample(t_kin_k, 8)
    parts = origin.rates(range_parts, recipe.rows, recipe.source, t_kin_k)
    band = range_of(parts, recipe.selection, t_kin_k)
    empty = np.isnan(band["k_down_low_cm3s"] + band["k_down_high_cm3s"]).any(axis=1)
    if empty.any():
        note += (
            f" A steep end would put a bound of {empty.sum()} transition(s), such as "
            f"{recipe.selection.name(int(empty.argmax()))}, over {ABSURD_FACTOR} times from "
            "the rate, so it is left empty."
        )
    return note


def merge_notes(notes: Iterable[str]) -> list[str]:
    """The notes without those that another one holds."""
    distinct = dict.fromkeys(notes)
    return [note for note in distinct if sum(note in other for other in distinct) == 1]
