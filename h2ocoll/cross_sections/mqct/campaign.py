"""Many runs of one system, joined into one table."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import isclose
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll.common.errors import DataError
from h2ocoll.cross_sections.mqct.blocks import EnergyBlock, Results, Row, read_results
from h2ocoll.cross_sections.mqct.channels import (
    Channel,
    IdenticalPartnersError,
    Setup,
    System,
    partner_levels,
    read_setup,
)
from h2ocoll.cross_sections.table import CrossSectionTable, merge_close_energies
from h2ocoll.textio.decoding import line_error
from h2ocoll.transitions import Transitions, abridged

RESULTS, SETUP = "CROSS_SECTIONS.out", "USER_INPUT_CHECK.out"
# A run gets a note if one of its errors is larger than this.
_NOTED_PERCENT = 1.0
_ERROR_REMARKS = {
    "energy": f"conserve energy badly, to worse than {_NOTED_PERCENT:g}%",
    "probability": f"conserve probability badly, to worse than {_NOTED_PERCENT:g}%",
    "sampling": f"have a Monte Carlo error above {_NOTED_PERCENT:g}%",
}

# Channel energies are printed with three decimals, and so is E in the older layout.
_ROUNDING_CM1 = 2.1e-3
_NAMED_RUNS = 5


class _Pair(NamedTuple):
    upper: Channel
    lower: Channel


class _Value(NamedTuple):
    """A cross section, and where it stands."""

    row: Row
    path: Path


@dataclass
class _Point:
    u_cm1: float
    #: The values by direction, ``down`` or ``up``.
    values: dict[str, _Value] = field(default_factory=dict)

    def sigma_a2(self, direction: str) -> float:
        return self.values[direction].row.sigma_of_u_a2 if direction in self.values else np.nan


def import_mqct(
    folders: str | PathLike[str] | Iterable[str | PathLike[str]],
) -> CrossSectionTable:
    """Join runs of MQCT, the mixed quantum/classical scattering program, into one table.

    Parameters
    ----------
    folders : str or path, or several
        They are searched, with their subfolders, for CROSS_SECTIONS.out.

    Returns
    -------
    CrossSectionTable
        The inelastic cross sections. Its ``notes`` say what was left out.
    """
    return join_runs(*find_runs([folders] if isinstance(folders, str | PathLike) else folders))


def find_runs(folders: Iterable[str | PathLike[str]]) -> tuple[list[Path], list[str]]:
    """Each folder that holds a file of a run, once; and notes on those given that have none."""

    def refuse(error: OSError) -> None:
        raise DataError(f"Cannot search {error.filename}: {error.strerror}. Give a folder of runs.")

    runs, notes, seen = list[Path](), list[str](), set[str]()
    for top in folders:
        known, count = os.path.realpath(top) in seen, len(runs)
        for folder, below, names in os.walk(top, onerror=refuse, followlinks=True):
            real = os.path.realpath(folder)
            below[:] = [] if real in seen else sorted(below)
            if real not in seen and (RESULTS in names or SETUP in names):
                runs.append(Path(folder))
            seen.add(real)
        if len(runs) == count and not known:
            notes.append(f"{top} holds no further run.")
    if not runs:
        raise DataError(f"These folders hold no {RESULTS}. Give the folders where MQCT ran.")
    return runs, notes


def join_runs(
    runs: Sequence[Path], notes: list[str], advance: Callable[[int], None] = lambda _: None
) -> CrossSectionTable:
    """One table from these runs. `advance` is told of each that is done."""
    campaign = _Campaign()
    for folder in runs:
        campaign.add(folder)
        advance(1)
    return campaign.table(notes)


class _Campaign:
    def __init__(self) -> None:
        self._first: tuple[System, Path] | None = None
        self._levels: dict[str, tuple[Channel, Path]] = {}
        #: By pair of channels, and by the key of U.
        self._points: dict[_Pair, dict[str, _Point]] = defaultdict(dict)
        self._remarks: dict[str, dict[str, None]] = defaultdict(dict)
        self._elastic = 0

    def add(self, folder: Path) -> None:
        path = folder / RESULTS
        results = read_results(path) if path.exists() else Results()
        if not any(block.rows for block in results.blocks):
            _refuse_identical_partners(folder)
            self._remark("have no cross sections, and were left out", folder)
            return
        if not (folder / SETUP).exists():
            raise DataError(f"{folder} has no {SETUP}, which lists the channels. Put it there.")
        setup = read_setup(folder / SETUP)
        channels = self._channels(setup, folder)
        if setup.incomplete or results.incomplete:
            self._remark("say NOT ALL CALCULATIONS were completed", folder)
        if results.unusable_rows:
            self._remark("have rows that are cut off or not numbers, which were left out", folder)

        rows = self._fitting_rows(results, channels, path)
        last = {(row.initial, row.final, _key(block)): (block, row) for block, row in rows}
        if len(last) < len(rows):
            self._remark("repeat a point; the last counts", folder)
        for block, row in last.values():
            self._add_point(path, channels, block, row)
        if not all(_sigmas_agree(block, row) for block, row in last.values()):
            self._remark("have a sigma(E) that does not follow from their sigma(U)", folder)
        for kind, remark in _ERROR_REMARKS.items():
            errors = [block.errors_percent.get(kind, 0) for block, _ in last.values()]
            if (percent := max(errors, default=0)) > _NOTED_PERCENT:
                self._remark(remark, f"{folder} (off by {percent:.3g}%)")

    def _fitting_rows(
        self, results: Results, channels: dict[int, Channel], path: Path
    ) -> list[tuple[EnergyBlock, Row]]:
        """The rows that belong to this channel table.

        The program appends its results, but writes the table anew. In a folder that was used
        again, earlier rows therefore number the channels of a table that is gone.
        """
        for row in results.blocks[-1].rows:
            if absent := {row.initial, row.final} - channels.keys():
                problem = f"channel {min(absent)} is not in {SETUP}"
                raise line_error(path, row.line, f"{problem}. Keep the files of one run together")
        rows = [(block, row) for block in results.blocks for row in block.rows]
        fitting = [(block, row) for block, row in rows if _fits(block, row, channels)]
        if len(fitting) < len(rows):
            self._remark(
                f"have rows whose E_coll does not follow from their {SETUP}, as when a folder is "
                "used again; those rows were left out",
                f"{path.parent} ({len(rows) - len(fitting)} of {len(rows)})",
            )
        return fitting

    def _remark(self, what: str, run: Path | str) -> None:
        self._remarks[what][str(run)] = None

    def _channels(self, setup: Setup, folder: Path) -> dict[int, Channel]:
        """The run's channels, with the energies that the campaign first saw."""
        system, first = self._first = self._first or (setup.system, folder)
        same_mass = abs(system.reduced_mass_u - setup.system.reduced_mass_u) < 1e-6
        same_numbers = system.quantum_numbers == setup.system.quantum_numbers
        if system.kind != setup.system.kind or not (same_numbers and same_mass):
            raise _different(first, folder, f"{system}, and {setup.system}")
        channels = {}
        for number, own in setup.channels.items():
            known, first = self._levels.setdefault(own.name, (own, folder))
            if abs(known.energy_cm1 - own.energy_cm1) > _ROUNDING_CM1:
                energies = f"{known.energy_cm1:.3f} and {own.energy_cm1:.3f}"
                raise _different(first, folder, f"level {own.name} is at {energies} cm^-1")
            channels[number] = known
        return channels

    def _add_point(
        self, path: Path, channels: dict[int, Channel], block: EnergyBlock, row: Row
    ) -> None:
        initial, final = channels[row.initial], channels[row.final]
        if initial == final:
            self._elastic += 1
            return
        points = self._points[_Pair(max(initial, final), min(initial, final))]
        point = points.setdefault(_key(block), _Point(block.u_cm1))
        direction = "down" if initial > final else "up"
        known = point.values.setdefault(direction, _Value(row, path))
        allowed = row.rounding + known.row.rounding
        if not isclose(known.row.sigma_of_u_a2, row.sigma_of_u_a2, rel_tol=allowed):
            raise line_error(
                path,
                row.line,
                f"{initial.name} -> {final.name} at U = {block.u_cm1:g} cm^-1 is "
                f"{row.sigma_of_u_a2:.6g} A^2, in conflict with {known.row.sigma_of_u_a2:.6g} in "
                f"{known.path}, line {known.row.line}. Leave out one of the two runs",
            )
        if row.rounding < known.row.rounding:
            point.u_cm1, point.values[direction] = block.u_cm1, _Value(row, path)

    def table(self, notes: list[str]) -> CrossSectionTable:
        notes = notes + [
            f"{len(runs)} run(s) {what}: {abridged(runs, _NAMED_RUNS)}."
            for what, runs in self._remarks.items()
        ]
        if self._first is None or not self._points:
            problem = f"No run has a usable inelastic cross section in a {RESULTS}."
            raise DataError(" ".join([problem, *notes, "Give finished runs."]))
        if self._elastic:
            notes.append(f"{self._elastic} elastic cross section(s) were left out.")
        pairs, (system, _) = sorted(self._points), self._first
        transitions = Transitions(
            species=np.full(len(pairs), ""),
            upper=np.array([pair.upper.name for pair in pairs]),
            lower=np.array([pair.lower.name for pair in pairs]),
            g_upper=np.array([pair.upper.weight for pair in pairs]),
            g_lower=np.array([pair.lower.weight for pair in pairs]),
            delta_e_cm1=np.round([x.upper.energy_cm1 - x.lower.energy_cm1 for x in pairs], 6),
        )
        by_pair = [sorted(self._points[x].values(), key=lambda point: point.u_cm1) for x in pairs]
        points = [point for own in by_pair for point in own]
        table = merge_close_energies(
            CrossSectionTable(
                transitions=transitions,
                offsets=np.cumsum([0, *map(len, by_pair)]),
                u_cm1=np.array([point.u_cm1 for point in points]),
                sigma_down_a2=np.array([point.sigma_a2("down") for point in points]),
                sigma_up_a2=np.array([point.sigma_a2("up") for point in points]),
                reduced_mass_u=system.reduced_mass_u,
                origin="MQCT runs",
                notes=tuple(notes),
                partners=partner_levels(
                    (channel for channel, _ in self._levels.values()),
                    [pair.upper for pair in pairs],
                    [pair.lower for pair in pairs],
                ),
            )
        )
        return replace(table, separate_directions=_has_directions_apart(table))


def _has_directions_apart(table: CrossSectionTable) -> bool:
    """Whether a transition has both directions, but not at the same energies.

    Marking the table so changes no other transition.
    """
    has_down, has_up = ~np.isnan([table.sigma_down_a2, table.sigma_up_a2]) & table.is_open()
    counts = [table.count_points(points) for points in (has_down, has_up, has_down != has_up)]
    return bool(np.all(counts, axis=0).any())


def _refuse_identical_partners(folder: Path) -> None:
    """Whatever else a job that crashed has left in its folder does not matter."""
    try:
        read_setup(folder / SETUP)
    except DataError as error:
        if isinstance(error, IdenticalPartnersError):
            raise


def _key(block: EnergyBlock) -> str:
    """The two layouts print U with different numbers of decimals: the older one has three."""
    return f"{round(block.u_cm1, 3) if block.u_cm1 > 0.1 else block.u_cm1:.5g}"


def _different(first: Path, second: Path, how: str) -> DataError:
    return DataError(
        f"{first} and {second} are runs of different systems: {how}. Import each system by itself."
    )


def _fits(block: EnergyBlock, row: Row, channels: dict[int, Channel]) -> bool:
    """Whether a row's kinetic energy is Billing's for its two channels (Eqs. 9 and 10)."""
    if row.initial not in channels or row.final not in channels:
        return False
    rise = channels[row.final].energy_cm1 - channels[row.initial].energy_cm1
    expected = block.u_cm1 + rise / 2 + rise**2 / (16 * block.u_cm1)
    is_closed = block.u_cm1 <= abs(rise) / 4
    return is_closed or isclose(row.e_cm1, expected, rel_tol=1e-5, abs_tol=2 * _ROUNDING_CM1)


def _sigmas_agree(block: EnergyBlock, row: Row) -> bool:
    """Whether sigma(E) E = sigma(U) U."""
    of_e, of_u = row.sigma_of_e_a2 * row.e_cm1, row.sigma_of_u_a2 * block.u_cm1
    return isclose(of_e, of_u, rel_tol=1e-5, abs_tol=_ROUNDING_CM1 * row.sigma_of_e_a2)
