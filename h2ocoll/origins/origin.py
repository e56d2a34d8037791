"""What every origin of cross sections supplies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.audience import option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import RequestError
from h2ocoll.rates.grids import checked_temperatures, thin
from h2ocoll.schemes.scheme import Scheme
from h2ocoll.transitions import Transitions

#: ``calculation(table, source, t_kin_k)`` gives named arrays, by transition and temperature.
Calculation = Callable[[CrossSectionTable, str, Floats], Columns]

# Temperatures at a time, which bounds the working memory of a scheme.
_BATCH = 2048


class Origin(ABC):
    """Tables of cross sections, with their range, description, caveats and citations."""

    #: Whether the levels are water's, with known energies and lines.
    is_water: ClassVar[bool] = False
    range_k: ClassVar[tuple[float, float]] = (0.0, np.inf)
    #: What a LAMDA file calls the collider's density.
    collider: ClassVar[str] = "collider"
    #: Whether the table changes with the kinetic temperature.
    varies: ClassVar[bool] = False
    #: A thermal collider's rotational temperature and ortho/para ratio.
    t_rot: str | float | Floats | None = None
    opr: float | None = None

    @property
    @abstractmethod
    def transitions(self) -> Transitions:
        """All that it has."""

    @abstractmethod
    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        """The cross sections of these transitions at one kinetic temperature."""

    @abstractmethod
    def describe(self) -> str:
        """What decides the cross sections, in a few words."""

    @abstractmethod
    def caveats(self, scheme: Scheme, rows: Ints, source: str, t_kin_k: Floats) -> list[str]:
        """How far these rates can be trusted."""

    def describe_at(self, t_kin_k: float) -> str:
        """`describe`, with the temperature if the table depends on it."""
        return self.describe()

    def input_notes(self) -> list[str]:
        """How the user's own data were taken."""
        return []

    def limits(self) -> list[str]:
        """What a file must say to a reader who never saw the run."""
        return []

    def citations(self) -> list[str]:
        """The papers behind the cross sections."""
        return []

    def settings(self, t_kin_k: Floats) -> dict[str, Any]:
        """The fields that records have for the collider."""
        return {"t_rot_k": None, "opr": None}

    def later_settings(self) -> dict[str, Any]:
        """Fields that end a record, and only where they are not the default."""
        return {}

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        """``swap_share``, where it can be known."""
        return {}

    def t_rot_at(self, u_cm1: Floats, t_kin_k: float) -> Floats:
        """The collider's rotational temperature at these energies; NaN if it has none."""
        return np.full(len(u_cm1), np.nan)

    def require_water(self, what: str) -> None:
        """Refuse something that exists for water alone."""
        if not self.is_water:
            raise RequestError(f"{what} are water's. Drop {option('cross_sections')}.")

    def check_temperatures(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures as an array, if they are covered."""
        return checked_temperatures(temperatures_k)

    def rising(self, temperatures_k: ArrayLike) -> Floats:
        """The temperatures checked, sorted and without repeats."""
        return np.unique(self.check_temperatures(temperatures_k))

    def sample(self, t_kin_k: Floats, count: int) -> Floats:
        """Enough of these temperatures to judge them all by, with both ends."""
        t_kin_k = np.unique(t_kin_k)
        return t_kin_k[thin(t_kin_k, count)]

    def tables(
        self, rows: Ints, t_kin_k: Floats, singly: bool
    ) -> Iterator[tuple[CrossSectionTable, Floats]]:
        """Tables with the temperatures that they serve; `singly`, none has a second axis."""
        table, size = self.table(rows, t_kin_k[0]), len(t_kin_k) if singly else _BATCH
        for start in range(0, len(t_kin_k), size):
            yield table, t_kin_k[start : start + size]

    def evaluate(
        self,
        calculation: Calculation,
        rows: Ints,
        source: str,
        t_kin_k: Floats,
        singly: bool = False,
    ) -> Columns:
        """A calculation's results for all these temperatures."""
        # Underflow is the right answer for a Boltzmann factor. Only a user's table at an extreme
        # temperature can overflow, and a recipe reports that in words.
        with np.errstate(under="ignore") if self.is_water else np.errstate(all="ignore"):
            parts = [calculation(x, source, t) for x, t in self.tables(rows, t_kin_k, singly)]
        if len(parts) == 1:
            return parts[0]
        return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}
