"""The commands. Each is a module that declares its options, and a line here."""

import click

from h2ocoll.registry import Registry

COMMANDS = Registry[click.Command](
    "command",
    __name__,
    {
        "rates": "rates:rates",
        "lines": "lines:lines",
        "export": "export:export",
        "check-reversibility": "check_reversibility:check_reversibility",
        "diagnose": "diagnose:diagnose",
        "compare": "compare:compare",
        "validate": "validate:validate",
        "plot": "plot:plot",
        "cite": "cite:cite",
        "import-mqct": "import_mqct:import_mqct",
        "data": "data:data",
    },
)
