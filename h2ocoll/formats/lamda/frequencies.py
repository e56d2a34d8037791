"""The frequency that a base file's line has in its electron rate, which goes as its inverse cube.

A file states each frequency twice: in the line's row, and as the gap between its two levels. Where
the two differ, either may be wrong. Only between h2ocoll's own levels do we know.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from h2ocoll.common.arrays import Bools, Floats
from h2ocoll.common.constants import GHZ_PER_CM1
from h2ocoll.common.errors import DataError, option
from h2ocoll.formats.lamda.matching import molecule_of, water_levels
from h2ocoll.formats.lamda.model import LamdaFile

# In published files, a frequency is within 0.1% of the gap between its levels.
_SHARE = 0.02
# Between close levels, a frequency may be more exact than the gap of their rounded energies.
_LEAST_ROUNDING_GHZ, _MOST_ROUNDING_GHZ = 0.2 * GHZ_PER_CM1, 1 * GHZ_PER_CM1
_LISTED_LINES = 5


def with_sound_frequencies(file: LamdaFile, electrons: bool) -> LamdaFile:
    """The file with the frequencies for its electron rates, and notes on them. Its text stays."""
    given_ghz = np.array([line.frequency_ghz for line in file.lines])
    gaps_ghz = _gaps_ghz(file, np.array([level.energy_cm1 for level in file.levels]))
    offsets_ghz = np.abs(given_ghz - gaps_ghz)
    has_both = (gaps_ghz > 0) & (given_ghz > 0)
    differs = (gaps_ghz >= 0) & (given_ghz > 0) & (offsets_ghz > _SHARE * gaps_ghz)
    if not (has_both.any() and differs.any()):
        return file

    own_ghz = np.abs(_gaps_ghz(file, _own_energies_cm1(file)))
    is_ours = own_ghz > 0
    expected_ghz = np.where(is_ours, own_ghz, gaps_ghz)
    if not 0.5 <= np.median(given_ghz[has_both] / expected_ghz[has_both]) <= 2:
        # The whole column has another unit than GHz.
        warning = _warning(file, differs, gaps_ghz, "the gap between their levels")
        return _with(file, np.where(has_both, gaps_ghz, given_ghz), [warning])

    is_over_twofold = offsets_ghz > np.minimum(given_ghz, gaps_ghz)
    is_far = differs & has_both & _is_beyond_rounding(offsets_ghz, is_over_twofold, has_both)
    used_ghz = np.select([differs & is_ours, is_far], [own_ghz, gaps_ghz], given_ghz)
    error_ghz = np.abs(given_ghz - own_ghz)
    is_wrong = differs & (error_ghz > np.minimum(_SHARE * own_ghz, np.abs(gaps_ghz - own_ghz)))
    notes = []
    if is_wrong.any():
        notes.append(_warning(file, is_wrong, own_ghz, "h2ocoll's own frequency"))
    # Without electron rates, a small difference that rounding explains does no harm.
    is_large = is_far | (has_both & is_over_twofold)
    if (is_noted := (differs if electrons else is_large) & ~is_wrong).any():
        notes.append(_note(file, is_noted, gaps_ghz, used_ghz if electrons else None))
    return _with(file, used_ghz, notes)


def _gaps_ghz(file: LamdaFile, energies_cm1: Floats) -> Floats:
    energies_ghz = GHZ_PER_CM1 * energies_cm1
    return np.array([energies_ghz[x.upper] - energies_ghz[x.lower] for x in file.lines])


def _own_energies_cm1(file: LamdaFile) -> Floats:
    """h2ocoll's energy for each of the file's levels; NaN for a level that is not one of ours."""
    energies_cm1 = np.full(len(file.levels), np.nan)
    if molecule := molecule_of(file):
        with suppress(DataError):  # The export refuses such a file where it needs these levels.
            for label, position in water_levels(file, molecule).items():
                energies_cm1[position] = molecule.energies_cm1[label]
    return energies_cm1


def _is_beyond_rounding(offsets_ghz: Floats, is_over_twofold: Bools, has_both: Bools) -> Bools:
    """Whether each frequency is further from its gap than rounded energies explain.

    Where most lines fit their gaps closely, rounding explains less. For a line that is off by over
    a factor of 2, half of them suffice.
    """
    usual_ghz = np.where(
        is_over_twofold,
        np.quantile(offsets_ghz[has_both], 0.5, method="lower"),
        np.median(offsets_ghz[has_both]),
    )
    allowed_ghz = np.clip(10 * usual_ghz, _LEAST_ROUNDING_GHZ, _MOST_ROUNDING_GHZ)
    return np.asarray(offsets_ghz > allowed_ghz)


def _with(file: LamdaFile, frequencies_ghz: Floats, notes: list[str]) -> LamdaFile:
    pairs = zip(file.lines, frequencies_ghz.tolist(), strict=True)
    lines = [replace(line, frequency_ghz=ghz) for line, ghz in pairs]
    return replace(file, lines=lines, warnings=[*file.warnings, *notes])


def _warning(file: LamdaFile, is_off: Bools, used_ghz: Floats, source: str) -> str:
    """For lines whose frequency is the one that is wrong."""
    first = int(is_off.argmax())
    line = file.lines[first]
    return (
        f"Warning: in {file.origin}, the frequency of {is_off.sum()} line(s) is over {_SHARE:.0%} "
        f"off the gap between their levels. The first is radiative line {first + 1}, from level "
        f"{line.upper + 1} to {line.lower + 1}, with {line.cells[1]} for {used_ghz[first]:.6g} "
        "GHz. Your numbers were kept. Electron rates that the file already had may be wrong, but "
        f"those that {option('electrons')} adds follow {source}. Give frequencies in GHz, and "
        "level energies in cm^-1."
    )


def _note(file: LamdaFile, differs: Bools, gaps_ghz: Floats, used_ghz: Floats | None) -> str:
    """Both values of these lines, the worst first, and the one that each electron rate takes."""
    given_ghz = np.array([line.frequency_ghz for line in file.lines])
    rows = np.flatnonzero(differs)
    agreement = np.minimum(given_ghz, gaps_ghz)[rows] / np.maximum(given_ghz, gaps_ghz)[rows]
    findings, choices = [], Counter[str]()
    for row in rows[agreement.argsort(kind="stable")]:
        line = file.lines[row]
        values = f"frequency {line.cells[1]} GHz, gap {gaps_ghz[row]:.6g} GHz"
        if used_ghz is not None:
            sources = {gaps_ghz[row]: "the gap", given_ghz[row]: "the frequency"}
            source = sources.get(used_ghz[row], "h2ocoll's own frequency")
            values += f"; its electron rate takes {source}"
            choices[source] += 1
        levels = f"from level {line.upper + 1} to {line.lower + 1}"
        findings.append(f"radiative line {row + 1}, {levels} ({values})")
    listed = ", ".join(findings[:_LISTED_LINES])
    if len(findings) > _LISTED_LINES:
        listed += ", and others that differ less"
        if choices:
            counts = (f"{source} for {count}" for source, count in choices.items())
            listed += f". In all, the electron rates take {' and '.join(counts)}"
    return (
        f"In {file.origin}, the frequency of {len(rows)} line(s) and the gap between their levels "
        f"differ by over {_SHARE:.0%}: {listed}. Your numbers were kept, so electron rates that "
        "the file already had may rest on the wrong one. Check that frequencies are in GHz, and "
        "level energies in cm^-1."
    )
