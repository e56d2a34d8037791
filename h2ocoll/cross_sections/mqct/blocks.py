"""CROSS_SECTIONS.out: a block of cross sections for each energy, appended one after another."""

import re
from dataclasses import dataclass, field
from math import inf, isfinite
from pathlib import Path
from typing import NamedTuple

from h2ocoll.cross_sections.mqct.channels import INCOMPLETE
from h2ocoll.textio.cells import to_float
from h2ocoll.textio.decoding import line_error, open_text

_ENERGY = re.compile(r"\s*U\s*=\s*(\S+?)\s*(cm\S*)?\s*", re.IGNORECASE)
_ROW = re.compile(r"\s*\d+(\s|$)")
_CONSERVATION = re.compile(r"TOTAL ([PE]) CONSERVATION ERROR,\s*%\s*(\S*)")
_FAILED = re.compile(r"(?i)[+-]?(nan|inf\w*)|.*\*.*")
_CONSERVED = {"P": "probability", "E": "energy"}


class Row(NamedTuple):
    """One cross section, between two channels by their numbers."""

    line: int
    initial: int
    final: int
    sigma_of_u_a2: float
    e_cm1: float
    sigma_of_e_a2: float


@dataclass
class EnergyBlock:
    """The rows of one effective energy U, and its conservation errors in percent."""

    u_cm1: float
    rows: list[Row] = field(default_factory=list)
    errors_percent: dict[str, float] = field(default_factory=dict)


@dataclass
class Results:
    """A whole file."""

    blocks: list[EnergyBlock] = field(default_factory=list)
    incomplete: bool = False
    #: Rows that hold NaN or asterisks, or that the file's end cuts off.
    unusable_rows: int = 0


def read_results(path: Path) -> Results:
    """Read either layout. The older has sigma(E) alone, and sigma(U) = sigma(E) E / U."""
    results = Results()
    with open_text(path) as file:
        for number, line in file.lines:
            if _ROW.match(line):
                _add_row(path, number, line, results)
            elif energy := _ENERGY.fullmatch(line):
                if not 0 < (u_cm1 := to_float(energy[1]) or 0) < inf:
                    raise line_error(path, number, f"U = {energy[1][:20]} is no energy. Correct it")
                results.blocks.append(EnergyBlock(u_cm1))
            elif (found := _CONSERVATION.search(line)) and results.blocks:
                error = to_float(found[2])
                results.blocks[-1].errors_percent[_CONSERVED[found[1]]] = (
                    inf if error is None else abs(error)
                )
            results.incomplete |= INCOMPLETE in line.upper()
    return results


def _add_row(path: Path, number: int, line: str, results: Results) -> None:
    words = line.split()
    # A run that is killed may stop within a number, and 0.12345E-0 still reads as one.
    cut_off = not line.endswith("\n") and not re.search(r"[eEdD][+-]\d\d$", line.rstrip())
    if cut_off or any(map(_FAILED.fullmatch, words)):
        results.unusable_rows += 1
        return
    values = [x for x in map(to_float, words[2:]) if x is not None and isfinite(x) and x >= 0]
    sound = len(words) in (4, 5) and words[1].isdecimal() and len(values) == len(words) - 2
    if not (sound and results.blocks):
        problem = (
            "expected two channels, an energy and cross sections of 0 or more, under a line U="
        )
        raise line_error(path, number, f"{problem}. Correct or remove the row")
    block, (e_cm1, of_e) = results.blocks[-1], values[-2:]
    of_u = values[0] if len(values) == 3 else of_e * e_cm1 / block.u_cm1
    block.rows.append(Row(number, int(words[0]), int(words[1]), of_u, e_cm1, of_e))
