"""A recipe's rates on the observed levels: by radiative line, and as a matrix."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from h2ocoll import wording
from h2ocoll.common.arrays import Floats, Texts
from h2ocoll.common.constants import GHZ_PER_CM1, LIGHT_SPEED_CM_S
from h2ocoll.common.errors import RequestError, option
from h2ocoll.kinematics import thermal_energy_cm1
from h2ocoll.notes.account import Notes, Subject, caveats
from h2ocoll.notes.missing_levels import share_notes
from h2ocoll.origins.choice import as_items, as_names
from h2ocoll.rates.astropy_records import astropy_records
from h2ocoll.rates.electrons import born_rates
from h2ocoll.rates.grids import checked_temperatures
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import Transitions, abridged
from h2ocoll.water.line_search import has_band
from h2ocoll.water.molecules import Line, Molecule, molecule_with_levels, summed_a_per_s
from h2ocoll.water.sunlight import pumping_rates

#: The columns of a line that follow the line alone, and those that follow the temperature too.
LINE_CONSTANTS = ("frequency_ghz", "einstein_a_per_s", "e_upper_k")
LINE_RATES = ("k_down_cm3s", "k_out_cm3s", "n_crit_cm3")

# A line is weak if its upper level decays over this many times as fast as by that line alone.
_WEAK_FACTOR = 2

_Value = TypeVar("_Value")


class _DerivedAttribute(cached_property[_Value]):
    """A property in whose place a subclass may keep its own attribute. It stores nothing."""

    if not TYPE_CHECKING:

        def __get__(self, instance, owner=None):
            return self if instance is None else self.func(instance)


@dataclass(frozen=True, eq=False)
class LineTable:
    """Radiative lines by rising upper energy, with the collisions that compete with them.

    Attributes
    ----------
    transitions : Transitions
        The lines' levels. They have observed energies, so ``upper`` is the one observed higher.
    frequency_ghz, einstein_a_per_s, e_upper_k : array
        Each line's frequency in GHz, Einstein coefficient A in 1/s, and upper energy in K.
    t_kin_k : array
        The kinetic temperatures in K.
    k_down_cm3s : array
        The line's downward rate in cm^3/s, by line and temperature.
    k_out_cm3s : array
        The sum of the rates from the upper level to all levels of the calculation, likewise.
    n_crit_cm3 : array
        The line's optically thin critical density in cm^-3, its own A over k_out, likewise.
        For a weak line it is far below `n_crit_level_cm3`.
    notes : tuple of str
        The caveats of these rates.
    provenance : mapping or None
        The version, the options and what to cite.
    """

    transitions: Transitions
    frequency_ghz: Floats
    einstein_a_per_s: Floats
    e_upper_k: Floats
    t_kin_k: Floats
    k_down_cm3s: Floats
    k_out_cm3s: Floats
    n_crit_cm3: Floats
    notes: tuple[str, ...] = ()
    provenance: Mapping[str, Any] | None = None

    # These are no fields, so that a table from any pickle or constructor call has them.
    @_DerivedAttribute
    def species(self) -> Texts:
        """The species of each line."""
        return self.transitions.species

    @_DerivedAttribute
    def upper(self) -> Texts:
        """The upper level of each line."""
        return self.transitions.upper

    @_DerivedAttribute
    def lower(self) -> Texts:
        """The lower level of each line."""
        return self.transitions.lower

    @_DerivedAttribute
    def a_out_per_s(self) -> Floats:
        """The sum of all Einstein coefficients out of each line's upper level, in 1/s.

        It sums h2ocoll's own coefficients, and counts the lines that are not selected too. It is
        NaN for a line whose levels and frequency are not those of one of h2ocoll's.
        """
        lines = zip(self.transitions.keys, np.asarray(self.frequency_ghz) * 1e9, strict=True)
        return np.array([summed_a_per_s(f"{key.upper}-{key.lower}", hz) for key, hz in lines])

    @_DerivedAttribute
    def n_crit_level_cm3(self) -> Floats:
        """The upper level's critical density in cm^-3, by line and temperature.

        It is `a_out_per_s` over k_out. Collisions begin to compete with radiation there.
        """
        return self.a_out_per_s[:, None] / self.k_out_cm3s

    def to_astropy(self) -> Any:
        """The lines as an Astropy table. It needs Astropy.

        Returns
        -------
        astropy.table.QTable
            A row for each temperature and line, with units, and the provenance in ``meta``.
            Unless the rates are the published ones, further columns say what they are.
        """
        constants = {x: getattr(self, x) for x in LINE_CONSTANTS}
        rates = {x: getattr(self, x) for x in LINE_RATES}
        return astropy_records(self, constants, rates)


def selected_lines(recipe: Recipe) -> list[Line]:
    """The lines among the recipe's transitions."""
    molecule = recipe.origin.require_molecule("The radiative lines")
    pairs = {key.levels for key in recipe.selection.keys}
    lines = [line for line in molecule.lines if {line.upper.label, line.lower.label} in pairs]
    if not lines:
        raise RequestError(
            f"{recipe.selection.name(0)} is no radiative line. Select one with {option('lines')}, "
            f"or get its rates from {option('compute_rates')}."
        )
    return lines


def weak_line_note(recipe: Recipe, ending: str) -> str:
    """What n_crit leaves out, with these last words; empty unless a selected line is weak."""
    molecule = recipe.origin.require_molecule("The radiative lines")
    factors = {x: molecule.a_out_per_s(x) / x.einstein_a_per_s for x in selected_lines(recipe)}
    weakest = max(factors, key=factors.__getitem__)
    if factors[weakest] <= _WEAK_FACTOR:
        return ""
    return (
        f"n_crit counts only a line's own decay. At worst, for {molecule.frequency_name(weakest)}, "
        f"the upper level decays {wording.two_digits(factors[weakest])} times as fast{ending}"
    )


def band_note(recipe: Recipe) -> str:
    """Why a band may lack real lines; empty unless one is selected."""
    molecule = recipe.origin.require_molecule("The radiative lines")
    return molecule.level_limit if any(map(has_band, as_items(recipe.lines))) else ""


def line_notes(recipe: Recipe, t_kin_k: Floats) -> Notes:
    """The caveats of the lines' rates and densities, and which named transitions have no line."""
    transitions = recipe.all_transitions
    line_of_row = {transitions.find_one(line.name): line for line in selected_lines(recipe)}
    rows = np.array(sorted(line_of_row))
    named = [transitions.find_one(name) for name in as_names(recipe.transitions, "transitions")]
    subject = Subject(recipe, rows, t_kin_k, lines=tuple(line_of_row[row] for row in rows))
    weak_line = weak_line_note(
        recipe,
        " by all its lines. Collisions begin to compete with radiation at the level's critical "
        f"density, its total decay rate over k_out, which {option('n_crit_level_cm3')} gives.",
    )
    details = [weak_line, wording.density_caveat(recipe.facts), band_note(recipe)]
    notes = Notes([subject], details=details)
    if dark := [transitions.name(row) for row in named if row not in rows]:
        notes.remarks.append(f"Left out, as no radiative line: {abridged(dark, 5)}.")
    return notes


def line_table(recipe: Recipe, temperatures_k: ArrayLike) -> LineTable:
    """The selected lines. Their sums run over all transitions, selected or not."""
    lines, rates = selected_lines(recipe), recipe.unselected().rates(temperatures_k)
    frequency_ghz = np.array([line.frequency_hz / 1e9 for line in lines])
    einstein_a_per_s = np.array([line.einstein_a_per_s for line in lines])
    k_out_cm3s = np.array([rates.rate_out(line.upper.label) for line in lines])
    return LineTable(
        transitions=Transitions(
            species=np.array([line.upper.species for line in lines]),
            upper=np.array([line.upper.label for line in lines]),
            lower=np.array([line.lower.label for line in lines]),
            g_upper=np.array([line.upper.weight for line in lines]),
            g_lower=np.array([line.lower.weight for line in lines]),
            delta_e_cm1=frequency_ghz / GHZ_PER_CM1,
        ),
        frequency_ghz=frequency_ghz,
        einstein_a_per_s=einstein_a_per_s,
        e_upper_k=np.array([line.upper_energy_k for line in lines]),
        t_kin_k=rates.t_kin_k,
        k_down_cm3s=np.array([rates.rate(line.upper.label, line.lower.label) for line in lines]),
        k_out_cm3s=k_out_cm3s,
        n_crit_cm3=einstein_a_per_s[:, None] / k_out_cm3s,
        provenance=rates.provenance,
    )


@dataclass(frozen=True, eq=False)
class RateMatrix:
    """The levels of one species as the LAMDA file has them, and the rates among them.

    `einstein_a_per_s`, `pumping_per_s` and `electron_k_cm3s` give the other processes among the
    same levels, as a new array at each use. They are NaN if the labels and energies are not those
    of one of h2ocoll's molecules.

    Attributes
    ----------
    labels : list of str
        The levels, by rising observed energy.
    energy_cm1, g : array
        Their energies in cm^-1, and their weights with the nuclear spin.
    t_kin_k : array
        The kinetic temperatures in K.
    k_cm3s : array
        The rates in cm^3/s: ``[t, i, j]`` is from level i to level j. The diagonal is zero.
        Upward rates balance on the observed energies, as a LAMDA reader derives them.
    notes : tuple of str
        The caveats of these rates.
    """

    labels: list[str]
    energy_cm1: Floats
    g: Floats
    t_kin_k: Floats
    k_cm3s: Floats
    notes: tuple[str, ...] = ()

    # These are no fields, so that a matrix from any pickle or constructor call has them.
    @_DerivedAttribute
    def einstein_a_per_s(self) -> Floats:
        """The Einstein coefficients in 1/s: ``[i, j]`` is from level i down to level j."""
        return _by_level(_einstein_coefficients, *_levels_of(self)).copy()

    @_DerivedAttribute
    def pumping_per_s(self) -> Floats:
        """The infrared pumping by sunlight at 1 au in 1/s: ``[i, j]`` is from level i to level j.

        It falls as the square of the distance from the Sun. Except among the seven lowest levels
        of para and of ortho water, it is h2ocoll's own estimate; ``cite(pumping=True)`` says more.
        """
        return _by_level(pumping_rates, *_levels_of(self)).copy()

    def electron_k_cm3s(self, t_electrons_k: ArrayLike) -> Floats:
        """The rates of collisions with electrons, in the Born approximation.

        Parameters
        ----------
        t_electrons_k : float, array or Astropy quantity
            The temperatures of the electrons in K, which keep their order.

        Returns
        -------
        array
            The rates in cm^3/s: ``[t, i, j]`` is from level i to level j. They are zero unless a
            line joins the two levels, and balance at the electrons' temperature.
        """
        t_k, energy_cm1 = checked_temperatures(t_electrons_k), np.asarray(self.energy_cm1)
        upper, lower = np.nonzero(energy_cm1[:, None] > energy_cm1)
        frequency_hz = LIGHT_SPEED_CM_S * (energy_cm1[upper] - energy_cm1[lower])
        k = np.zeros((len(t_k), len(energy_cm1), len(energy_cm1)))
        k[:, upper, lower] = born_rates(frequency_hz, self.einstein_a_per_s[upper, lower], t_k).T
        _add_upward_rates(k, energy_cm1, np.asarray(self.g), t_k)
        return k


def _einstein_coefficients(molecule: Molecule) -> dict[tuple[str, str], float]:
    return {(x.upper.label, x.lower.label): x.einstein_a_per_s for x in molecule.lines}


def _levels_of(matrix: RateMatrix) -> tuple[tuple[str, ...], tuple[float, ...]]:
    return tuple(matrix.labels), tuple(np.ravel(np.asarray(matrix.energy_cm1)).tolist())


@lru_cache  # A solver may ask for the electron rates at each of its steps.
def _by_level(
    rates_of: Callable[[Molecule], Mapping[tuple[str, str], float]],
    labels: tuple[str, ...],
    energies_cm1: tuple[float, ...],
) -> Floats:
    """The rates of the molecule that has these levels, as an array in their order."""
    molecule = molecule_with_levels(labels, energies_cm1)
    if molecule is None:
        return np.full((len(labels), len(labels)), np.nan)
    rates = rates_of(molecule)
    return np.array([[rates.get((initial, final), 0.0) for final in labels] for initial in labels])


def _add_upward_rates(k: Floats, energy_cm1: Floats, g: Floats, t_k: Floats) -> None:
    """k_up = k_down (g_u / g_l) exp(-dE / kT) (Eq. 2), for rates by temperature and two levels.

    It works in place and on one upper level at a time, since a long grid makes `k` large.
    """
    kt_cm1 = thermal_energy_cm1(t_k)[:, None]
    for upper, upper_cm1 in enumerate(energy_cm1):
        lower = np.flatnonzero(energy_cm1 < upper_cm1)
        boltzmann = np.exp((energy_cm1[lower] - upper_cm1) / kt_cm1)
        k[:, lower, upper] = k[:, upper, lower] * g[upper] / g[lower] * boltzmann


def build_matrix(recipe: Recipe, temperatures_k: ArrayLike) -> RateMatrix:
    """Downward rates as in the LAMDA file, and upward ones as a reader of that file gets them."""
    molecule = recipe.origin.require_molecule("The observed levels of a matrix")
    species = recipe.species if molecule.is_symmetric else ""
    if species not in molecule.species:
        raise RequestError(
            f"A matrix is for one species. Give {option('species', 'ortho')} or para."
        )
    recipe.require_whole("A matrix")
    rates, levels = recipe.rates(temperatures_k), molecule.levels(species)
    labels = [level.label for level in levels]
    energy = np.array([level.energy_cm1 for level in levels])
    g = np.array([level.weight for level in levels])
    k = np.zeros((len(rates.t_kin_k), len(g), len(g)))
    for upper, lower in zip(*np.tril_indices(len(g), -1), strict=True):
        k[:, upper, lower] = rates.rate(labels[upper], labels[lower])
    _add_upward_rates(k, energy, g, rates.t_kin_k)
    _, missing_levels = share_notes(molecule, labels, rates.t_kin_k.max())
    notes = tuple(filter(None, [*caveats(recipe, rates.t_kin_k), missing_levels]))
    return RateMatrix(labels, energy, g, rates.t_kin_k, k, notes)
