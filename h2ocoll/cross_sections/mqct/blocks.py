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
_FAILED = re.compile(r"(?i)[+-]?(nan|inf\w*)|.*\*.*")
_ERRORS = re.compile(
    r"(?:TOTAL (?P<probability>P) CONSERVATION ERROR|TOTAL (?P<energy>E) CONSERVATION ERROR"
    r"|(?P<sampling>MAXIMUM STAT) ERROR ESTIMATE),\s*%\s*(?P<percent>\S*)"
)
# The program's versions order and spell their columns differently, so the heading decides.
_HEADING = re.compile(
    r"(?P<sigma_of_u>sigma\(U\))|(?P<sigma_of_e>sigma\(E_coll\)|cross\s*sect)"
    r"|(?P<energy>E_coll)|(?P<sampling>error)",
    re.IGNORECASE,
)
_COLUMNS_WITHOUT_HEADING = {2: ("energy", "sigma_of_e"), 3: ("sigma_of_u", "energy", "sigma_of_e")}
# The older layout prints E and U with three decimals.
_HALF_DIGIT_CM1 = 5e-4
_PRINTING_ERROR = 1e-5


class Row(NamedTuple):
    """One cross section, between two channels by their numbers."""

    line: int
    initial: int
    final: int
    sigma_of_u_a2: float
    e_cm1: float
    sigma_of_e_a2: float
    #: The share by which the file's rounding may have changed sigma(U).
    rounding: float


@dataclass
class EnergyBlock:
    """The rows of one effective energy U."""

    u_cm1: float
    columns: tuple[str, ...] = ()
    rows: list[Row] = field(default_factory=list)
    #: The errors of ``probability``, of ``energy`` and of the Monte Carlo ``sampling``.
    errors_percent: dict[str, float] = field(default_factory=dict)

    def add_error(self, kind: str, percent: float | None) -> None:
        """Keep the largest error of each kind. One that is no number counts as infinite."""
        size = inf if percent is None else abs(percent)
        self.errors_percent[kind] = max(size, self.errors_percent.get(kind, 0))


@dataclass
class Results:
    """A whole file."""

    blocks: list[EnergyBlock] = field(default_factory=list)
    incomplete: bool = False
    #: Rows that hold NaN or asterisks, or that the file's end cuts off.
    unusable_rows: int = 0


def read_results(path: Path) -> Results:
    """Read any layout. The older has sigma(E) alone, and sigma(U) = sigma(E) E / U."""
    results = Results()
    with open_text(path) as file:
        for number, line in file.lines:
            if _ROW.match(line):
                _add_row(path, number, line, results)
            elif energy := _ENERGY.fullmatch(line):
                if not 0 < (u_cm1 := to_float(energy[1]) or 0) < inf:
                    raise line_error(path, number, f"U = {energy[1][:20]} is no energy. Correct it")
                results.blocks.append(EnergyBlock(u_cm1))
            elif results.blocks and line.lstrip().lower().startswith("ilv"):
                columns = tuple(str(found.lastgroup) for found in _HEADING.finditer(line))
                if not {"energy", "sigma_of_e"} <= set(columns):
                    problem = "the heading names no E_coll and cross section. Give MQCT's own file"
                    raise line_error(path, number, problem)
                results.blocks[-1].columns = columns
            elif results.blocks and (found := _ERRORS.search(line)):
                kind = next(name for name, text in found.groupdict().items() if text)
                results.blocks[-1].add_error(kind, to_float(found["percent"]))
            results.incomplete |= INCOMPLETE in line.upper()
    return results


def _add_row(path: Path, number: int, line: str, results: Results) -> None:
    words = line.split()
    block = results.blocks[-1] if results.blocks else EnergyBlock(0)
    columns = block.columns or _COLUMNS_WITHOUT_HEADING.get(len(words) - 2, ())
    cells = dict(zip(columns, words[2:], strict=False))
    # The error of a zero cross section is NaN, which does not spoil the row.
    sampling_percent = to_float(cells.pop("sampling", "0"))
    # A run that is killed may stop within a number, and 0.12345E-0 still reads as one.
    is_whole = line.endswith("\n") or re.search(r"[eEdD][+-]\d\d$", cells.get("sigma_of_e", ""))
    if not is_whole or any(map(_FAILED.fullmatch, cells.values() or words)):
        results.unusable_rows += 1
        return
    numbers = {name: to_float(cell) for name, cell in cells.items()}
    values = {name: x for name, x in numbers.items() if x is not None and isfinite(x) and x >= 0}
    has_columns = columns and len(words) - 2 == len(columns) and len(values) == len(cells)
    if not (results.blocks and has_columns and words[1].isdecimal()):
        problem = (
            "expected two channels and a number of 0 or more for each column of the heading, "
            "under a line U=. Correct or remove the row"
        )
        raise line_error(path, number, problem)
    e_cm1, of_e, rounding = values["energy"], values["sigma_of_e"], _PRINTING_ERROR
    if "sigma_of_u" not in values:
        values["sigma_of_u"] = of_e * e_cm1 / block.u_cm1
        rounding += _HALF_DIGIT_CM1 / max(e_cm1, _HALF_DIGIT_CM1) + _HALF_DIGIT_CM1 / block.u_cm1
    initial, final = int(words[0]), int(words[1])
    block.rows.append(Row(number, initial, final, values["sigma_of_u"], e_cm1, of_e, rounding))
    if sampling_percent and initial != final:
        block.add_error("sampling", sampling_percent)
