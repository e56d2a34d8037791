"""Many runs of one system, joined into one table."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import isclose
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2ocoll import kinematics
from h2ocoll.cross_sections.close_energies import merge_close_energies
from h2ocoll.cross_sections.mqct.blocks import EnergyBlock, Row, read_results
from h2ocoll.cross_sections.mqct.channels import Channel, Setup, System, read_setup
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.errors import DataError
from h2ocoll.textio.decoding import line_error
from h2ocoll.transitions import Transitions, abridged

RESULTS, SETUP = "CROSS_SECTIONS.out", "USER_INPUT_CHECK.out"
#: A run that conserves energy or probability worse than this gets a note.
CONSERVATION_PERCENT = 1.0

# Channel energies are printed with three decimals, and so is E in the older layout.
_ROUNDING_CM1 = 2.1e-3
_SAME_SIGMA = 2e-5
_NAMED_RUNS = 5

Pair = tuple[Channel, Channel]


class _Point(NamedTuple):
    u_cm1: float
    #: By whether it is the downward one: a cross section, with its file and line.
    directions: dict[bool, tuple[float, Path, int]]


def import_mqct(
    folders: str | PathLike[str] | Iterable[str | PathLike[str]],
) -> CrossSectionTable:
    """The inelastic cross sections of all runs in or below these folders, with ``notes``."""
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
        #: By (upper, lower), and by the key of U.
        self._points: dict[Pair, dict[str, _Point]] = defaultdict(dict)
        self._remarks: dict[str, dict[str, None]] = defaultdict(dict)
        self._elastic = 0

    def add(self, folder: Path) -> None:
        if not (folder / SETUP).exists():
            raise DataError(f"{folder} has no {SETUP}, which lists the channels. Put it there.")
        setup, path = read_setup(folder / SETUP), folder / RESULTS
        results = read_results(path) if path.exists() else None
        if results is None or not any(block.rows for block in results.blocks):
            self._remark("have no cross sections, and were left out", folder)
            return
        channels = self._channels(setup, folder)
        last = {(x.initial, x.final, _key(b)): (b, x) for b in results.blocks for x in b.rows}
        for holds, remark in (
            (setup.incomplete or results.incomplete, "say NOT ALL CALCULATIONS were completed"),
            (
                results.unusable_rows,
                "have rows that are cut off or not numbers, which were left out",
            ),
            (
                len(last) < sum(len(b.rows) for b in results.blocks),
                "repeat a point; the last counts",
            ),
        ):
            if holds:
                self._remark(remark, folder)
        for block, row in last.values():
            self._add_point(path, channels, block, row)
        errors = {error for block, _ in last.values() for error in block.errors_percent.items()}
        for what, percent in dict(sorted(errors)).items():  # The worst of each kind.
            if percent > CONSERVATION_PERCENT:
                remark = f"conserve {what} badly, to worse than {CONSERVATION_PERCENT:g}%"
                self._remark(remark, f"{folder} (off by {percent:.3g}%)")
        if not _conversions_agree(list(last.values()), channels):
            self._remark(
                f"have an E_coll or sigma(E) that does not follow from their {SETUP}", folder
            )

    def _remark(self, what: str, run: Path | str) -> None:
        self._remarks[what][str(run)] = None

    def _channels(self, setup: Setup, folder: Path) -> dict[int, Channel]:
        """The run's channels, with the energies that the campaign first saw."""
        system, first = self._first = self._first or (setup.system, folder)
        same_mass = abs(system.reduced_mass_u - setup.system.reduced_mass_u) < 1e-6
        if system[:2] != setup.system[:2] or not same_mass:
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
        if absent := {row.initial, row.final} - channels.keys():
            problem = f"channel {min(absent)} is not in {SETUP}"
            raise line_error(path, row.line, f"{problem}. Keep the two files of one run together")
        initial, final = channels[row.initial], channels[row.final]
        if initial == final:
            self._elastic += 1
            return
        points = self._points[max(initial, final), min(initial, final)]
        directions = points.setdefault(_key(block), _Point(block.u_cm1, {})).directions
        known, other, line = directions.setdefault(
            initial > final, (row.sigma_of_u_a2, path, row.line)
        )
        if not isclose(known, row.sigma_of_u_a2, rel_tol=_SAME_SIGMA):
            raise line_error(
                path,
                row.line,
                f"{initial.name} -> {final.name} at U = {block.u_cm1:g} cm^-1 is "
                f"{row.sigma_of_u_a2:.6g} A^2, in conflict with {known:.6g} in {other}, "
                f"line {line}. Leave out one of the two runs",
            )

    def table(self, notes: list[str]) -> CrossSectionTable:
        if self._first is None or not self._points:
            raise DataError(
                f"No run has an inelastic cross section in a {RESULTS}. Give finished runs."
            )
        pairs = sorted(self._points)
        upper, lower = ([pair[side] for pair in pairs] for side in (0, 1))
        transitions = Transitions(
            np.full(len(pairs), ""),
            np.array([x.name for x in upper]),
            np.array([x.name for x in lower]),
            np.array([x.weight for x in upper]),
            np.array([x.weight for x in lower]),
            np.array([round(a.energy_cm1 - b.energy_cm1, 6) for a, b in pairs]),
        )
        u_cm1, down, up = np.array(
            [
                (u, *(found[way][0] if way in found else np.nan for way in (True, False)))
                for pair in pairs
                for u, found in sorted(self._points[pair].values(), key=lambda point: point.u_cm1)
            ]
        ).T
        offsets = np.cumsum([0, *(len(self._points[pair]) for pair in pairs)])
        notes = notes + [
            f"{len(runs)} run(s) {what}: {abridged(runs, _NAMED_RUNS)}."
            for what, runs in self._remarks.items()
        ]
        notes += [f"{self._elastic} elastic cross section(s) were left out."] * bool(self._elastic)
        mass = self._first[0].reduced_mass_u
        table = CrossSectionTable(
            transitions, offsets, u_cm1, down, up, mass, "MQCT runs", tuple(notes)
        )
        table = merge_close_energies(table)
        return replace(table, separate_directions=table.directions_alternate())


def _key(block: EnergyBlock) -> str:
    """The two layouts print U with different numbers of decimals."""
    return f"{block.u_cm1:.5g}"


def _different(first: Path, second: Path, how: str) -> DataError:
    return DataError(
        f"{first} and {second} are runs of different systems: {how}. Import each system by itself."
    )


def _conversions_agree(points: list[tuple[EnergyBlock, Row]], channels: dict[int, Channel]) -> bool:
    """Whether E and sigma(E) are Billing's (Eqs. 9 and 10). If not, the files are of two runs."""
    u, rise, e, of_u, of_e = np.array(
        [
            (
                block.u_cm1,
                channels[row.final].energy_cm1 - channels[row.initial].energy_cm1,
                *(row.e_cm1, row.sigma_of_u_a2, row.sigma_of_e_a2),
            )
            for block, row in points
        ]
    ).T
    expected = kinematics.quenching_energy(u, np.abs(rise)) + np.maximum(rise, 0)
    same_energy = np.isclose(e, expected, rtol=1e-5, atol=2 * _ROUNDING_CM1)
    same_sigma = np.abs(of_e * e - of_u * u) <= 1e-5 * of_u * u + _ROUNDING_CM1 * of_e
    return bool(np.all(same_energy & same_sigma | (u <= np.abs(rise) / 4)))
