"""What a LAMDA file holds. Rows keep their text, so that a user's data pass through unchanged."""

from dataclasses import dataclass

from h2ocoll.arrays import Floats, Ints

#: What the reader programs call each id. They accept no other.
PARTNER_NAMES = {1: "H2", 2: "para-H2", 3: "ortho-H2", 4: "electrons", 5: "H", 6: "He", 7: "H+"}
ELECTRON_ID = 4


@dataclass(frozen=True)
class LamdaLevel:
    """One row of the level list."""

    energy_cm1: float
    weight: float
    quantum_numbers: str
    row: str


@dataclass(frozen=True)
class LamdaLine:
    """One radiative line. Levels are counted from 0."""

    upper: int
    lower: int
    einstein_a_per_s: float
    frequency_ghz: float
    row: str


@dataclass(frozen=True, eq=False)
class Partner:
    """One block of downward rates. Levels are counted from 0."""

    id: int
    description: str
    temperatures_k: Floats
    upper: Ints
    lower: Ints
    rates_cm3s: Floats
    temperature_row: str
    rows: list[str]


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
