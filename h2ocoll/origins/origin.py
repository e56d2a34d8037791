"""What every origin of cross sections supplies. An origin is where a recipe gets its tables."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.common.arrays import Columns, Floats, Ints
from h2ocoll.common.errors import RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.facts import Facts
from h2ocoll.rates.grids import USUAL_RANGE_K, checked_temperatures, spread_evenly
from h2ocoll.transitions import Transitions
from h2ocoll.water.molecules import Molecule

#: ``calculation(table, source, t_kin_k)`` gives named arrays, by transition and temperature.
Calculation = Callable[[CrossSectionTable, str, Floats], Columns]

# Temperatures at a time, which bounds the working memory of a scheme.
_BATCH = 2048


class Origin(ABC):
    """Tables of cross sections, with their range and the facts about them."""

    #: The kinetic temperatures that it covers.
    range_k: ClassVar[tuple[float, float]] = (0.0, np.inf)
    #: The ends of the grid, where the user gives none.
    default_range_k: ClassVar[tuple[float, float]] = USUAL_RANGE_K
    #: Whether each rate is a sum over pair transitions, and so has no integrand of its own.
    is_sum: ClassVar[bool] = False
    #: What a LAMDA file calls the collider.
    collider: ClassVar[str] = "collider"
    #: The target, if it is a molecule whose levels and lines we know.
    molecule: Molecule | None = None
    #: A thermal collider's rotational temperature and ortho/para ratio.
    t_rot: Any = None
    opr: float | None = None

    @property
    @abstractmethod
    def transitions(self) -> Transitions:
        """Every transition for which this origin can give rates."""

    @abstractmethod
    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        """The cross sections of these transitions at one kinetic temperature."""

    @abstractmethod
    def facts(self) -> Facts:
        """What the cross sections are."""

    @property
    def changes_with_temperature(self) -> bool:
        """Whether each kinetic temperature has a table of its own."""
        return False

    def t_rot_is(self, word: str) -> bool:
        """Whether the collider's T_rot is ``tied``, ``kinetic`` or ``ground``, as `word` says."""
        return isinstance(self.t_rot, str) and self.t_rot == word

    def collider_columns(self, t_kin_k: Floats) -> dict[str, Any]:
        """The columns ``t_rot_k`` and ``opr`` of a record."""
        t_rot_k = self.rotational_k(t_kin_k) if self.changes_with_temperature else self.t_rot
        return {"t_rot_k": t_rot_k, "opr": "inf" if self.opr == np.inf else self.opr}

    def rotational_k(self, t_kin_k: Floats) -> Floats:
        """T_rot for each kinetic temperature, if the table changes with the temperature."""
        return t_kin_k

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        """The column ``swap_share``, where it can be known."""
        return {}

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        """The collider's rotational temperature at these energies; NaN if it has none."""
        return np.full(len(u_cm1), np.nan)

    def require_molecule(self, what: str) -> Molecule:
        """The target molecule, or an error that says that `what` is known for water alone."""
        if self.molecule is None:
            raise RequestError(f"{what} are water's. Drop {option('cross_sections')}.")
        return self.molecule

    def require_choice(self, consequence: str) -> None:
        """Refuse what needs another scheme, source or collider, if this origin has only one."""
        return

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures as an array, if this origin covers them."""
        return checked_temperatures(temperatures_k)

    def rising(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures checked, sorted and without repeats."""
        return np.unique(self.check_temperatures(temperatures_k))

    def sample(self, t_kin_k: Floats, count: int) -> tuple[Self, Floats]:
        """A few rising temperatures to judge them all by, and the origin that serves those."""
        t_kin_k = np.unique(t_kin_k)
        return self, spread_evenly(t_kin_k, count)

    def integrable(self, rows: Ints, source: str) -> Ints:
        """Those of these transitions that have a point above their threshold."""
        return rows

    def tables(
        self, rows: Ints, t_kin_k: Floats, plain_tables: bool
    ) -> Iterator[tuple[CrossSectionTable, Floats]]:
        """Tables, each with the temperatures that it serves.

        Cross sections that change with the temperature have a column for each one, which is
        fast. With `plain_tables`, each temperature gets a table of its own instead.
        """
        table = self.table(rows, t_kin_k[0])
        size = len(t_kin_k) if plain_tables else _BATCH
        for start in range(0, len(t_kin_k), size):
            yield table, t_kin_k[start : start + size]

    def evaluate(
        self,
        calculation: Calculation,
        rows: Ints,
        source: str,
        t_kin_k: Floats,
        plain_tables: bool = False,
    ) -> Columns:
        """The results of any calculation on the cross sections, for all these temperatures."""
        # Underflow is the right answer for a Boltzmann factor. Only a user's table at an extreme
        # temperature can overflow, and a recipe reports that in words.
        with np.errstate(under="ignore") if self.molecule else np.errstate(all="ignore"):
            tables = self.tables(rows, t_kin_k, plain_tables)
            parts = [calculation(table, source, own_k) for table, own_k in tables]
        if len(parts) == 1:
            return parts[0]
        return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}

    def rates(self, calculation: Calculation, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        """The results of a calculation whose columns are all downward rates, or parts of them."""
        return self.evaluate(calculation, rows, source, t_kin_k)


def within_range(temperatures_k: ArrayLike, name: str, range_k: tuple[float, float]) -> Floats:
    """The temperatures as an array, or an error if one lies outside the range of our data."""
    (low, high), values = range_k, checked_temperatures(temperatures_k)
    outside = values[(values < low) | (values > high)]
    if len(outside):
        raise RequestError(
            f"{name} = {outside[0]:.12g} K is outside the range of these rates. "
            f"Choose temperatures from {low:g} to {high:g} K."
        )
    return values
