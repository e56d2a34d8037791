"""Rate coefficients for rotational transitions in H2O + H2O collisions.

Start with `compute_rates`. The names in ``__all__`` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from h2ocoll.version import __version__

if TYPE_CHECKING:
    from h2ocoll.api import compute_rates
    from h2ocoll.checks.caveats import caveats
    from h2ocoll.checks.comparison import Agreement, compare_rates
    from h2ocoll.checks.diagnostics import Diagnosis, diagnose
    from h2ocoll.checks.reversibility import Balance, check_reversibility
    from h2ocoll.cross_sections.collider import read_populations
    from h2ocoll.cross_sections.csv_file import read_cross_sections
    from h2ocoll.cross_sections.table import CrossSectionTable
    from h2ocoll.errors import DataError, H2OCollError, RequestError
    from h2ocoll.formats.lamda.export import LamdaExport, export_lamda
    from h2ocoll.kinematics import effective_energy, excitation_energy, quenching_energy
    from h2ocoll.rates.methods import Collision, method1, method2, method3, method4
    from h2ocoll.rates.table import RateTable
    from h2ocoll.recipe import Recipe
    from h2ocoll.transitions import Transitions

__all__ = [
    "Agreement",
    "Balance",
    "Collision",
    "CrossSectionTable",
    "DataError",
    "Diagnosis",
    "H2OCollError",
    "LamdaExport",
    "RateTable",
    "Recipe",
    "RequestError",
    "Transitions",
    "__version__",
    "caveats",
    "check_reversibility",
    "compare_rates",
    "compute_rates",
    "diagnose",
    "effective_energy",
    "excitation_energy",
    "export_lamda",
    "method1",
    "method2",
    "method3",
    "method4",
    "quenching_energy",
    "read_cross_sections",
    "read_populations",
]

# Imported on first use, so that `h2ocoll --help` does not wait for NumPy and SciPy.
_MODULES = (
    "errors",
    "kinematics",
    "transitions",
    "api",
    "checks.caveats",
    "checks.comparison",
    "checks.diagnostics",
    "checks.reversibility",
    "cross_sections.collider",
    "cross_sections.csv_file",
    "cross_sections.table",
    "formats.lamda.export",
    "rates.methods",
    "rates.table",
    "recipe",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            for module in _MODULES:
                namespace = vars(import_module(f"{__name__}.{module}"))
                if name in namespace:
                    globals()[name] = namespace[name]
                    return namespace[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
