"""The authors' state-resolved cross sections, and their average over the collider's levels."""

import hashlib
import io
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from h2ocoll.archive import manifest
from h2ocoll.common.arrays import Floats, Ints, read_only
from h2ocoll.common.errors import DataError
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.textio.atomic import write_files
from h2ocoll.water.levels import REDUCED_MASS_U, collider_levels, level_pairs, water_transitions

#: The effective energy U of MQCT_data_1 to MQCT_data_6.
ENERGIES_CM1 = np.array([133.33, 200.0, 266.67, 400.0, 533.33, 707.96])

_PARSED_NAME = "parsed-1.npz"
# Of the parsed numbers as little-endian doubles. The archive is pinned, so they are too.
_PARSED_SHA256 = "159a7da88317fe6f8697b22e1c6aa78817ffef8e8eea2a6370ff52e603ebdccf"
_SHAPE = (2, 441, 6, 76)


@dataclass(frozen=True, eq=False)
class Archive:
    """Cross sections in A^2 by direction (down, up), transition, energy and collider level."""

    folder: Path
    sigma_a2: Floats

    @cached_property
    def without_swaps(self) -> "Archive":
        """h2ocoll's estimate of the cross sections without the swaps a + b -> b + a.

        For each direction a -> b and each energy, the collider level b gets the median of the
        other 75 colliders' cross sections, if that is less than its own.
        """
        position = {level: i for i, level in enumerate(collider_levels())}
        final = np.array([(position[lower], position[upper]) for upper, lower in level_pairs()]).T
        is_swap = final[..., None, None] == np.arange(len(position))
        is_swap = np.broadcast_to(is_swap, self.sigma_a2.shape)
        usual = np.median(self.sigma_a2[~is_swap].reshape(-1, len(position) - 1), axis=1)
        sigma_a2 = self.sigma_a2.copy()
        sigma_a2[is_swap] = np.minimum(sigma_a2[is_swap], usual)
        return Archive(self.folder, read_only(sigma_a2))

    def average(self, weights: Floats, rows: Ints) -> CrossSectionTable:
        """sigma(U) = the sum over collider levels of their weight times their cross section.

        Weights are by energy (or one row for all) and level. A third axis gives as many columns.
        """
        sigma_a2 = self.sigma_a2[:, rows]
        if weights.ndim == 3:
            down, up = sigma_a2.reshape(2, -1, weights.shape[1]) @ weights[0]
        else:
            down, up = np.einsum("dtul,ul->dtu", sigma_a2, weights).reshape(2, -1)
        offsets = np.arange(len(rows) + 1) * len(ENERGIES_CM1)
        u_cm1, transitions = np.tile(ENERGIES_CM1, len(rows)), water_transitions().take(rows)
        return CrossSectionTable(transitions, offsets, u_cm1, down, up, REDUCED_MASS_U)


def load_archive(folder: Path) -> Archive:
    """Verify the archive in a folder and load it."""
    return _load(folder, tuple(_stamp(folder / name) for name in manifest.FILES))


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_ctime_ns


@lru_cache(maxsize=1)
def _load(folder: Path, stamps: tuple[tuple[int, ...], ...]) -> Archive:
    """`stamps` is part of the key, so that a file that changes is verified again."""
    if faults := manifest.describe_faults(folder, manifest.file_states(folder)):
        raise DataError(faults)
    # Verified archives are all alike, so one parsed copy serves any folder.
    parsed = manifest.cache_folder() / _PARSED_NAME
    if (stored := _read_parsed(parsed)) is not None:
        return Archive(folder, stored)
    sigma_a2 = _parse(folder)
    content = io.BytesIO()
    np.savez(content, sigma_a2=sigma_a2)
    with suppress(OSError, DataError):  # A read-only cache costs time and nothing else.
        parsed.parent.mkdir(parents=True, exist_ok=True)
        write_files([(parsed, [content.getvalue()])])
    return Archive(folder, read_only(sigma_a2))


def mend_parsed_copy(folder: Path) -> bool:
    """Rebuild the cache's parsed copy from a sound archive if it is wrong, and say if it was."""
    parsed = manifest.cache_folder() / _PARSED_NAME
    wrong = bool(_stamp(parsed)) and _read_parsed(parsed) is None
    if wrong:
        _load.cache_clear()
        load_archive(folder)
    return wrong


def _read_parsed(path: Path) -> Floats | None:
    size = 8 * prod(_SHAPE)
    # Whatever an edited file makes zipfile raise, the archive itself is there to parse.
    with suppress(Exception), ZipFile(path) as stored, stored.open("sigma_a2.npy") as stream:
        numbers = stream.read(2 * size)[-size:]
        if hashlib.sha256(numbers).hexdigest() == _PARSED_SHA256:
            return np.frombuffer(numbers, "<f8").reshape(_SHAPE)
    return None


def _parse(folder: Path) -> Floats:
    colliders, pairs = len(collider_levels()), level_pairs()
    sigma_a2 = np.empty((2, len(pairs), len(ENERGIES_CM1), colliders))
    for energy in range(len(ENERGIES_CM1)):
        lines = manifest.read_file(folder, f"H2O-H2O/LTE/MQCT_data_{energy + 1}").splitlines()
        # A block: a line that ends in the initial and final states, a comment, the values.
        blocks = {
            tuple(map(int, lines[start].split()[-6:])): lines[start + 2 : start + 2 + colliders]
            for start in range(0, len(lines), colliders + 2)
        }
        for row, (upper, lower) in enumerate(pairs):
            sigma_a2[0, row, energy] = list(map(float, blocks[upper.state + lower.state]))
            sigma_a2[1, row, energy] = list(map(float, blocks[lower.state + upper.state]))
    return sigma_a2
