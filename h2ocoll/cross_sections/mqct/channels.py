"""USER_INPUT_CHECK.out: the colliding molecules of one run, and its channels.

A channel is a level of the target or, with two rotors, a pair of levels. MQCT lists only the
energy of both together, so the partner's own energies are derived here.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll.common.errors import DataError
from h2ocoll.cross_sections.table import PartnerLevels
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import line_error, open_text
from h2ocoll.transitions import split_pair

# The program's format cuts the final S.
INCOMPLETE = "NOT ALL CALCULATION"


class IdenticalPartnersError(DataError):
    """A run in a symmetrised basis, whose results cannot be used."""


class System(NamedTuple):
    """What all runs of a campaign share."""

    kind: str
    quantum_numbers: tuple[str, ...]
    reduced_mass_u: float

    def __str__(self) -> str:
        return f"{self.kind} ({' '.join(self.quantum_numbers)}), {self.reduced_mass_u:g} u"


class Channel(NamedTuple):
    """A state of one partner, or a pair of states. Channels sort by energy."""

    energy_cm1: float
    name: str
    weight: float
    #: Of the second partner, if it has levels. Its species is known for H2 and H2O alone.
    partner_weight: float = 1.0
    partner_species: str = ""


@dataclass(frozen=True)
class Setup:
    """One run's system, and its channels by their number."""

    system: System
    channels: dict[int, Channel]
    incomplete: bool


def read_setup(path: Path) -> Setup:
    """Read the file, or raise a `DataError` that names the cause."""
    with open_text(path) as file:
        lines = [" ".join(line.upper().split()) for _, line in file.lines]
    text = "\n".join(lines)
    # The program of 2022 spells the word INDINSTIGUISHABLE.
    if re.search(r"AS INDI\w+ISHABLE|^#N.* KAPPA", text, re.MULTILINE):
        raise IdenticalPartnersError(
            f"{path} is a run for identical partners, in a symmetrised basis. Its channels do not "
            "say which molecule is in which state, and their weights are not products of 2J+1. "
            "Run the partners as distinguishable, or leave this folder out."
        )
    masses = set(map(to_float, re.findall(r"(?m)^REDUCED MASS.*= ?(\S+)", text)))
    starts = [i for i, line in enumerate(lines) if line.startswith("#N")]
    if len(masses) != 1 or not (mass := masses.pop()) or mass < 0 or not starts:
        raise DataError(
            f"{path} lacks a channel table (#N) or one reduced mass. Give one run's whole file."
        )
    channels: dict[int, Channel] = {}
    for start in starts:
        columns = tuple(lines[start].removeprefix("#N").lstrip(" =").split()[:-1])
        _add_channels(path, lines, start, columns, channels, _partner_has_species(text))
    if len({channel.name for channel in channels.values()}) < len(channels):
        raise DataError(f"{path}: two channels have the same quantum numbers. Remove one.")
    kind = re.search(r"COLLISIONAL SYSTEM: ?(.*)", text)
    return Setup(System(kind[1] if kind else "", columns, mass), channels, INCOMPLETE in text)


def _partner_has_species(text: str) -> bool:
    """Whether the second partner is H2 or H2O, to judge by its rotational constant in cm^-1."""
    hydrogen = r"(BE2|DIATOMIC MOLECULE, CM-1, BE) ?= ?(59|60)\."
    return bool(re.search(rf"{hydrogen}|\bA2 ?= ?27\.[89]", text))


def _species(partner: dict[str, str]) -> str:
    """Ortho-H2 has an odd J, and ortho-H2O an odd Ka + Kc."""
    names = ("KA2", "KC2") if "KA2" in partner else ("J2",)
    return "ortho" if sum(int(partner.get(name, 0)) for name in names) % 2 else "para"


def _add_channels(
    path: Path,
    lines: list[str],
    start: int,
    columns: tuple[str, ...],
    channels: dict[int, Channel],
    has_species: bool,
) -> None:
    momenta = [i for i, name in enumerate(columns) if re.fullmatch(r"J[12]?", name)]
    if not momenta:
        raise line_error(path, start + 1, "the channel table has no J. Give MQCT's own file")
    second = next((i for i, name in enumerate(columns) if name.endswith("2")), len(columns))
    for index in range(start + 1, len(lines)):
        if not lines[index][:1].isdigit():
            break
        try:
            number, *numbers, energy = lines[index].split()
            energy_cm1 = to_float(energy)
            weight = prod(2 * Fraction(numbers[i]) + 1 for i in momenta)
            if energy_cm1 is None or len(numbers) != len(columns) or weight <= 0:
                raise ValueError
            name = "+".join(filter(None, map("_".join, (numbers[:second], numbers[second:]))))
            partner = dict(zip(columns[second:], numbers[second:], strict=True))
            partner_weight = float(2 * Fraction(partner.get("J2", 0)) + 1)
            species = _species(partner) if has_species and partner else ""
            channel = Channel(energy_cm1, name, float(weight), partner_weight, species)
            known = channels.setdefault(int(number), channel)
        except (ValueError, IndexError, ZeroDivisionError):
            problem = f"expected a channel's number, {' '.join(columns)} and its energy"
            raise line_error(path, index + 1, f"{problem}. Correct the row") from None
        if known != channel:
            problem = f"channel {number} was another state in an earlier table"
            raise line_error(path, index + 1, f"{problem}. Give each channel list its own folder")


class _Placed(NamedTuple):
    """A partner's energy above the lowest level of its group, and that group's number."""

    energy_cm1: float
    group: int


def partner_levels(
    channels: Iterable[Channel], upper: Sequence[Channel], lower: Sequence[Channel]
) -> PartnerLevels | None:
    """The partner's side of each transition; None if the partner has no levels of its own.

    The numbers are NaN where the channels do not tell the partner's change of energy, or where
    the partner would change its species, which no collision does.
    """
    placed = _partner_energies(channels)
    if not placed:
        return None
    # A species whose levels fall into several groups can be averaged only within one of them.
    first_group: dict[str, int] = {}
    for channel in sorted(placed):
        first_group.setdefault(channel.partner_species, placed[channel].group)
    known = [
        high.partner_species == low.partner_species
        and placed[high].group == placed[low].group == first_group[high.partner_species]
        for high, low in zip(upper, lower, strict=True)
    ]
    return PartnerLevels(
        e_upper_cm1=np.where(known, [placed[x].energy_cm1 for x in upper], np.nan),
        e_lower_cm1=np.where(known, [placed[x].energy_cm1 for x in lower], np.nan),
        g_upper=np.where(known, [x.partner_weight for x in upper], np.nan),
        g_lower=np.where(known, [x.partner_weight for x in lower], np.nan),
        species=np.where(known, [x.partner_species for x in upper], ""),
    )


def _partner_energies(channels: Iterable[Channel]) -> dict[Channel, _Placed]:
    """Two channels with the same target differ by the partner's energy. That links its levels."""
    partner_of: dict[Channel, str] = {}
    by_target: dict[str, list[Channel]] = defaultdict(list)
    for channel in sorted(channels):
        if pair := split_pair(channel.name):
            partner_of[channel] = pair.partner
            by_target[pair.target].append(channel)
    steps: dict[str, dict[str, float]] = defaultdict(dict)
    for first, *others in by_target.values():
        for other in others:
            rise_cm1 = other.energy_cm1 - first.energy_cm1
            steps[partner_of[first]].setdefault(partner_of[other], rise_cm1)
            steps[partner_of[other]].setdefault(partner_of[first], -rise_cm1)

    placed: dict[str, _Placed] = {}
    for group, start in enumerate(dict.fromkeys(partner_of.values())):
        if start in placed:
            continue
        energies_cm1, waiting = {start: 0.0}, [start]
        while waiting:
            level = waiting.pop()
            for neighbour, rise_cm1 in steps[level].items():
                if neighbour not in energies_cm1:
                    energies_cm1[neighbour] = energies_cm1[level] + rise_cm1
                    waiting.append(neighbour)
        lowest = min(energies_cm1.values())
        placed |= {name: _Placed(round(e - lowest, 6), group) for name, e in energies_cm1.items()}
    return {channel: placed[partner] for channel, partner in partner_of.items()}
