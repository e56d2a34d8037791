"""A user's table, for any pair of molecules."""

from dataclasses import dataclass

import numpy as np

from h2ocoll.common.arrays import Ints
from h2ocoll.common.citations import METHOD
from h2ocoll.common.errors import RequestError
from h2ocoll.cross_sections.table import CrossSectionTable, merge_close_energies
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Origin
from h2ocoll.rates.directions import is_given, symmetrise
from h2ocoll.transitions import Transitions


@dataclass(frozen=True, eq=False)
class UserTable(Origin):
    """Cross sections that are already averaged over the collider."""

    given: CrossSectionTable

    def __post_init__(self) -> None:
        # A table that was built in Python has passed no reader.
        table = self.given
        falls = (np.diff(table.u_cm1) < 0) & (np.diff(table.row_of_point()) == 0)
        if falls.any() or (np.fmin(table.sigma_down_a2, table.sigma_up_a2) < 0).any():
            raise RequestError("A table needs rising energies, and no negative cross section.")
        object.__setattr__(self, "given", merge_close_energies(table))

    @property
    def transitions(self) -> Transitions:
        return self.given.transitions

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return self.given.take(rows)

    def facts(self) -> Facts:
        name, mass_u = self.given.origin, self.given.reduced_mass_u
        return Facts(author="user", papers=(METHOD,), table_name=name, reduced_mass_u=mass_u)

    def integrable(self, rows: Ints, source: str) -> Ints:
        # single-energy can use a transition whose points are all closed, which has no integral.
        table = self.given
        usable = table.is_open() & is_given(symmetrise(*table.weighted(), source))
        return rows[table.count_points(usable)[rows] > 0]
