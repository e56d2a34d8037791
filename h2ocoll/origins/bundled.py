"""The paper's table of tied thermal averages, which ships with the package."""

from functools import cache
from pathlib import Path

from h2ocoll.arrays import Columns, Floats, Ints
from h2ocoll.cross_sections.csv_file import read_cross_sections
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.origins.thermal import TiedCollider
from h2ocoll.water.levels import REDUCED_MASS_U

FILE_NAME = "h2o-h2o-cross-sections.csv"


def bundled_path() -> Path:
    """A wheel holds data/ inside the package; a checkout holds it beside the package."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "data" / FILE_NAME
    return inside if inside.exists() else package.parent / "data" / FILE_NAME


@cache
def bundled_table() -> CrossSectionTable:
    """The 441 transitions at six energies, for T_rot tied and an ortho/para ratio of 3."""
    return read_cross_sections(bundled_path(), REDUCED_MASS_U)


class Bundled(TiedCollider):
    """The tied collider with an ortho/para ratio of 3, without the archive."""

    def table(self, rows: Ints, t_kin_k: float) -> CrossSectionTable:
        return bundled_table().take(rows)

    def swap_share(self, rows: Ints, source: str, t_kin_k: Floats) -> Columns:
        return {}
