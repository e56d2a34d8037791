"""What a LAMDA file holds. Numbers keep their text, so a user's data pass through unchanged."""

import re
from dataclasses import dataclass, field

from h2ocoll.common.arrays import Floats, Ints

#: What the reader programs call each id. They accept no other.
PARTNER_NAMES = {1: "H2", 2: "para-H2", 3: "ortho-H2", 4: "electrons", 5: "H", 6: "He", 7: "H+"}
ELECTRON_ID = 4
#: Stands for the id of a block whose partner line has none.
NO_ID = 0
#: Comet codes such as RATRAN look up electron rates at temperatures as high as this.
HOT_ELECTRONS_K = 10_000.0

_ELECTRON_WORDS = re.compile(r"electron(?!ic)|\S\s*[-+]\s*e-?(?=[\s,;(]|$)", re.IGNORECASE)


@dataclass(frozen=True)
class LamdaLevel:
    """One level. `cells` are its energy and weight as written."""

    energy_cm1: float
    weight: float
    quantum_numbers: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class LamdaLine:
    """One radiative line. Levels count from 0; `cells` are A, frequency and E_u as written."""

    upper: int
    lower: int
    einstein_a_per_s: float
    frequency_ghz: float
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Partner:
    """One block of downward rates. Levels count from 0; `rows` hold the rates as written."""

    id: int
    description: str
    temperatures_k: Floats
    upper: Ints
    lower: Ints
    rates_cm3s: Floats
    temperature_row: str
    rows: list[str]
    #: The partner's share of the gas, which LOC reads after the count of temperatures.
    loc_share: str = ""

    @property
    def name(self) -> str:
        """How messages name it."""
        if self.id == NO_ID:
            return "without an id"
        return f"id {self.id} ({PARTNER_NAMES.get(self.id, 'unknown')})"

    @property
    def seems_electrons(self) -> bool:
        """Whether its id or its text says that the partner is electrons."""
        return self.id == ELECTRON_ID or bool(_ELECTRON_WORDS.search(self.description))


@dataclass(frozen=True)
class LamdaFile:
    """A whole file. `origin` names it in messages."""

    origin: str
    molecule: str
    molecular_weight: float
    levels: list[LamdaLevel]
    lines: list[LamdaLine]
    partners: list[Partner]
    notes: list[str]
    #: What its reader skipped or completed.
    warnings: list[str] = field(default_factory=list)
