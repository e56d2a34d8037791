"""The commands. Each is a module that declares its options, and a line here."""

import click

from h2ocoll.common.loading import Registry

#: The first line of each command's help, so that ``h2ocoll --help`` need load none of them.
SUMMARIES = {
    "check-reversibility": "Check that rates obey detailed balance.",
    "cite": "Print what to cite, and a methods paragraph.",
    "compare": "Compare two sets of rates, as FIRST / SECOND.",
    "data": "Fetch or inspect the authors' archive.",
    "diagnose": "Show how far each rate can be trusted.",
    "export": "Write LAMDA files for RADEX and its relatives.",
    "import-mqct": "Turn MQCT runs into one cross-section file.",
    "lines": "List lines, their rates and critical densities.",
    "plot": "Draw a figure.",
    "rates": "Print rates in both directions, in cm^3/s.",
    "validate": "Hold the rates against outside evidence.",
}

COMMANDS = Registry[click.Command](
    "command", __name__, {name: f"{name}:{name}".replace("-", "_") for name in SUMMARIES}
)
