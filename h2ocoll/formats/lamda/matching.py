"""Find a table's levels and rates in a LAMDA file: by quantum numbers, never by position."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from h2ocoll.common.arrays import Bools, Ints
from h2ocoll.common.errors import DataError, H2OCollError, option
from h2ocoll.formats.lamda.model import LamdaFile
from h2ocoll.formats.rates_reader import different_molecules
from h2ocoll.rates.rate_table import RateList
from h2ocoll.recipe import Recipe
from h2ocoll.transitions import Transitions, has_pair_levels, rotor_label
from h2ocoll.water.molecules import MOLECULES, Molecule

# The spellings of H2O, of H2-18O and H2-17O, and of HDO. An ion or a larger molecule is none.
_END = r"(?![+\d]|[\])}]\+)"
_WATER_NAME = re.compile(rf"h_?2[-_(\[]*(16\)?-?)?o{_END}|water", re.IGNORECASE)
_RARE_OXYGEN = re.compile(rf"h_?2(?:[-_(\[{{^ ]*(1[78])[-)\]}}]*o|o(1[78])){_END}", re.IGNORECASE)
_DEUTERATED = re.compile(rf"(?<![a-z])(hdo|hod|hd-?16-?o){_END}", re.IGNORECASE)
# A partner line names water after the target, or else alone and without another partner after it.
_LINK = r"[\W_]*(?:(?:collisions?|colliding|rates?|with|by|and|on|for)[\W_]+)*"
_FORM = r"(?:p|o|para|ortho)?[-_ ]?"
_TARGET = rf"({_WATER_NAME.pattern}|{_RARE_OXYGEN.pattern}|{_DEUTERATED.pattern})(-1[78])?"
_WATER = rf"{_LINK}{_FORM}(h_?2_?o|water)"
_OTHER_PARTNER = rf"{_LINK}{_FORM}(h_?2|he?|e|co2?|n2|o2|ar|electrons?|helium|hydrogen)(?![a-z])"
_WATER_PARTNER = re.compile(rf"{_TARGET}{_WATER}|^{_WATER}(?![-_]?\d|{_OTHER_PARTNER})", re.I)
# Wide enough for rigid-rotor energies, which are up to 6.6 cm^-1 off.
_WATER_TOLERANCE_CM1 = 10.0
# The lowest vibration is at 1595 cm^-1 in H2O, and at 1403 cm^-1 in HDO.
_VIBRATIONAL_CM1 = 1300.0
# A model's level spacings may be off by this share of the level's energy, but no other molecule's.
_GAP_TOLERANCE = 0.02
_GAP_FLOOR_CM1 = 0.01


@dataclass(frozen=True, eq=False)
class Match:
    """The transitions whose two levels are in a file, and those levels' positions there."""

    rows: Ints
    #: The higher and the lower level by the file's own energies.
    upper: Ints
    lower: Ints
    #: Where the file has the table's lower level on top, so that its downward rate is our upward.
    swapped: Bools
    #: The position in the file of each level of these transitions, by its label.
    positions: dict[str, int]


def match_levels(file: LamdaFile, transitions: Transitions, molecule: Molecule | None) -> Match:
    """Match, or raise a `DataError` if the file is for another molecule."""
    position = water_levels(file, molecule) if molecule else _named_levels(file, transitions)
    found = [
        (row, position[upper], position[lower])
        for row, (_, upper, lower) in enumerate(transitions.keys)
        if upper in position and lower in position
    ]
    if not found:
        theirs = ", ".join(repr(level.quantum_numbers) for level in file.levels[:3])
        raise DataError(
            f"{file.origin} is for {file.molecule.strip()!r}, with levels such as {theirs}, and "
            f"has none of the selected transitions, such as {transitions.name(0)}. Give a file "
            "for the same molecule and species, whose quantum numbers name the levels."
        )
    rows, upper, lower = np.array(found, dtype=np.intp).T
    _check_same_molecule(file, transitions.take(rows), upper, lower, check_gaps=molecule is None)
    energy = np.array([level.energy_cm1 for level in file.levels])
    swapped = (energy[upper] < energy[lower]) | ((energy[upper] == energy[lower]) & (upper < lower))
    higher, deeper = np.where(swapped, lower, upper), np.where(swapped, upper, lower)
    labels = {label for row in rows for label in transitions.keys[row].levels}
    return Match(rows, higher, deeper, swapped, {label: position[label] for label in labels})


def _other_molecule(file: LamdaFile, reason: str) -> DataError:
    return DataError(
        f"{file.origin} is for {file.molecule.strip()!r}, {reason}. "
        "Give a file for the molecule that the rates are for."
    )


def names_water_partner(text: str) -> bool:
    """Whether a partner line seems to name water as the partner."""
    return bool(_WATER_PARTNER.search(text))


def refuse_pair_levels(
    file: LamdaFile, transitions: Transitions, error: type[H2OCollError]
) -> None:
    """Raise this kind of error for a table of pairs, unless the file's levels are pairs too."""
    if has_pair_levels(transitions) and not any("+" in x.quantum_numbers for x in file.levels):
        raise error(
            f"The table's levels are pairs, such as {transitions.upper[0]}, and a LAMDA file has "
            f"those of one molecule. Sum over the partner with {option('t_rot', 'kinetic')}."
        )


def molecule_of(file: LamdaFile) -> Molecule | None:
    """Which of our molecules a file is for, by its name and its weight."""
    name = unicodedata.normalize("NFKC", file.molecule)
    if oxygen := _RARE_OXYGEN.search(name):
        return MOLECULES[f"H2-{oxygen[1] or oxygen[2]}O"]
    is_deuterated = bool(_DEUTERATED.search(name))
    if is_deuterated or _WATER_NAME.search(name):
        for molecule in MOLECULES.values():
            same_weight = abs(file.molecular_weight - molecule.weight_u) <= 0.5
            if same_weight and molecule.is_symmetric != is_deuterated:
                return molecule
    return None


def water_levels(file: LamdaFile, molecule: Molecule) -> dict[str, int]:
    """The position of each of the molecule's levels that the file has, by its label."""
    found = molecule_of(file)
    if found is not molecule:
        reason = f"of weight {file.molecular_weight:g}, not for {molecule.name}"
        if found is None:
            raise _other_molecule(file, reason)
        raise DataError(
            f"{file.origin} is for {file.molecule.strip()!r}, {reason}. "
            f"Give {option('molecule', found.name)}, or a file for {molecule.name}."
        )
    readings = [
        _ground_state(file, molecule, reading) for reading in (_last_numbers, _first_numbers)
    ]
    ground = max(readings, key=_plausibility)
    if not ground:
        theirs = ", ".join(repr(level.quantum_numbers) for level in file.levels[:3])
        raise DataError(
            f"{file.origin} has levels such as {theirs}, which do not name those of "
            f"{molecule.name}. Write each level's J, Ka and Kc as 1_1_0, 1 1 0 or 110. Further "
            "numbers, for the vibration or tau, may stand before or after them."
        )
    # Ortho files may count from their own lowest level.
    zero = min(ground, key=lambda found: file.levels[found.position].energy_cm1).shift
    position: dict[str, int] = {}
    for shift, label, i in ground:
        if abs(shift - zero) > _WATER_TOLERANCE_CM1:
            raise _other_molecule(file, f"but level {label} is {shift:+.1f} cm^-1 off water's")
        if position.setdefault(label, i) != i:
            raise _ambiguous(file, position[label], i)
    return position


class _FoundLevel(NamedTuple):
    #: The file's energy minus the observed one, in cm^-1.
    shift: float
    label: str
    position: int


def _plausibility(found: list[_FoundLevel]) -> tuple[int, float]:
    """Distinct levels count, since the vibrational label 0_0_0 would name one level many times.

    Where both readings give as many, as for 1_1_1_0, the energies tell which is meant.
    """
    return len({x.label for x in found}), -float(np.ptp([x.shift for x in found] or [0]))


def _ground_state(
    file: LamdaFile, molecule: Molecule, reading: Callable[[list[str]], str | None]
) -> list[_FoundLevel]:
    """The file's levels that this reading of their quantum numbers finds among the molecule's."""
    found = []
    for position, level in enumerate(file.levels):
        label = reading(re.findall(r"\d+", unicodedata.normalize("NFKC", level.quantum_numbers)))
        if label and label in molecule.energies_cm1:
            shift = level.energy_cm1 - molecule.energies_cm1[label]
            if shift < _VIBRATIONAL_CM1:
                found.append(_FoundLevel(shift, label, position))
    return found


def _last_numbers(numbers: list[str]) -> str | None:
    """J_Ka_Kc from the last numbers, where vibrational labels come before them."""
    if numbers and len(numbers[-1]) > 2:
        return rotor_label(numbers[-1])
    return rotor_label(" ".join(numbers[-3:])) or rotor_label(" ".join(numbers[-2:]))


def _first_numbers(numbers: list[str]) -> str | None:
    """J_Ka_Kc from the first numbers, where a vibrational label or tau follows them."""
    count = 1 if numbers and len(numbers[0]) > 2 else 3
    return rotor_label(" ".join(numbers[:count]))


def _named_levels(file: LamdaFile, transitions: Transitions) -> dict[str, int]:
    positions: dict[tuple[str, ...], list[int]] = {}
    for i, level in enumerate(file.levels):
        positions.setdefault(_words(level.quantum_numbers), []).append(i)
    position = {}
    for name in {level for key in transitions.keys for level in key.levels}:
        if found := positions.get(_words(name)):
            if len(found) > 1:
                raise _ambiguous(file, *found[:2])
            position[name] = found[0]
    return position


def _words(name: str) -> tuple[str, ...]:
    """Quantum numbers without their spelling: ``J=01`` is ``1``, and ``1 1 0`` is ``1_1_0``."""
    words = re.findall(r"[^\s_,'\"()]+", re.sub(r"[A-Za-z]+\s*=", " ", name))
    return tuple(re.sub(r"^0*(\d+)(\.0*)?$", r"\1", word) for word in words)


def _ambiguous(file: LamdaFile, first: int, second: int) -> DataError:
    one, other = (file.levels[i].quantum_numbers for i in (first, second))
    if _words(one) != _words(other):
        return DataError(
            f"{file.origin}: levels {first + 1} and {second + 1}, {one!r} and {other!r}, seem to "
            "be hyperfine levels of one rotational level. h2ocoll has no hyperfine rates. Give a "
            "file with one level for each J, Ka and Kc."
        )
    return DataError(
        f"{file.origin}: levels {first + 1} and {second + 1} have the same quantum numbers, "
        f"{file.levels[first].quantum_numbers!r}. Give each level its own."
    )


def _check_same_molecule(
    file: LamdaFile, transitions: Transitions, upper: Ints, lower: Ints, check_gaps: bool
) -> None:
    """Equal names prove little, since every linear rotor has a level 1: compare the numbers."""
    energy = np.array([level.energy_cm1 for level in file.levels])
    weight = np.array([level.weight for level in file.levels])
    allowed = _GAP_TOLERANCE * (energy[upper] - energy.min()) + _GAP_FLOOR_CM1
    gaps, ratios = energy[upper] - energy[lower], weight[upper] / weight[lower]
    own_ratios = transitions.g_upper / transitions.g_lower
    for what, theirs, ours, differs in (
        (
            "an energy gap (cm^-1)",
            gaps,
            transitions.delta_e_cm1,
            check_gaps & (np.abs(gaps - transitions.delta_e_cm1) > allowed),
        ),
        ("a ratio of weights", ratios, own_ratios, ~np.isclose(ratios, own_ratios, rtol=1e-3)),
    ):
        if differs.any():
            i = int(differs.argmax())
            reason = f"where {transitions.name(i)} has {what} of {theirs[i]:g}, not {ours[i]:g}"
            raise _other_molecule(file, reason)
    pairs = np.minimum(upper, lower) * len(energy) + np.maximum(upper, lower)
    if len(np.unique(pairs)) < len(pairs):
        raise DataError(
            f"Several transitions of the table match one pair of levels in {file.origin}. "
            f"Choose one {option('species')}, or give the levels distinct names."
        )


def rates_of_partner(
    file: LamdaFile, recipe: Recipe, partner_id: int | None
) -> tuple[RateList, list[str]]:
    """One partner's rates (by default the first's) for the recipe's selection, and notes."""
    path, ids = file.origin, [partner.id for partner in file.partners]
    partner = next((p for p in file.partners if partner_id in (None, p.id)), None)
    if partner is None:
        remedy = f"Choose {option('partner_id')} from {ids}" if ids else "Give a file with rates"
        raise DataError(f"{path} has no such collision partner. {remedy}.")
    refuse_pair_levels(file, recipe.selection, DataError)
    molecule, recorded = recipe.origin.molecule, molecule_of(file)
    if molecule and recorded:
        if not recorded.has_labels_of(molecule):
            raise different_molecules(path, recorded.name, molecule.name)
        molecule = recorded
    match = match_levels(file, recipe.selection, molecule)

    place: dict[tuple[int, int], tuple[int, bool]] = {}
    for row, upper, lower, swapped in zip(
        match.rows, match.upper, match.lower, match.swapped, strict=True
    ):
        place[upper, lower], place[lower, upper] = (row, swapped), (row, not swapped)
    # Of a row that stands twice, RADEX too keeps the last.
    last = {
        place[x]: i
        for i, x in enumerate(zip(partner.upper, partner.lower, strict=True))
        if x in place
    }
    rows, upward = np.array(list(last), dtype=np.intp).reshape(-1, 2).T
    values = partner.rates_cm3s[list(last.values())]
    i, j = np.nonzero(values >= 0)
    down, up = (np.where(upward[i] == side, values[i, j], np.nan) for side in (0, 1))

    notes = list(file.warnings)
    if len(ids) > 1:
        advice = f" {option('partner_id')} chooses." if partner_id is None else ""
        notes.append(f"{path} has the partners {ids}; this is id {partner.id}.{advice}")
    # A row of zeros holds no rate. Our own files with electrons have such rows.
    with_rates = np.flatnonzero(partner.rates_cm3s.any(axis=1))
    if unused := len(np.setdiff1d(with_rates, list(last.values()))):
        notes.append(f"{path}: {unused} row(s) of other or repeated transitions were left out.")
    if negative := (values < 0).sum():
        notes.append(f"{path}: {negative} negative rate(s) were left out.")
    return RateList(recipe.selection, rows[i], partner.temperatures_k[j], down, up), notes
