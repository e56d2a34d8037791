"""The partner's levels in a run with two rotors. MQCT lists only the energy of both together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from h2ocoll.cross_sections.mqct.channels import Channel
from h2ocoll.cross_sections.table import PartnerLevels
from h2ocoll.labels import split_pair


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
