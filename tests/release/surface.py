"""What programs can depend on: names, members, parameters, options and columns.

Each release has a folder, named after its commit. There surface.json is that release's
`describe()`, and the other files are ones that it wrote or read.
"""

import dataclasses
import inspect
import json
import re
import typing

import click
from click.testing import CliRunner

import h2ocoll
from h2ocoll.cli.main import cli

OUTPUTS = [
    "rates -T 50 --format csv",
    "rates -T 50 --format csv --uncertainty",
    "rates -T 50 --format json",
    "export -T 50 --format csv",
    "diagnose -T 50 --format csv",
    "diagnose -T 50 --format csv --scheme direct",
    "diagnose -T 900,1000 --format json",
    "compare -T 50 --format csv",
    "compare -T 50 --format json",
    "check-reversibility -T 50 --format json",
    "data status --format json",
    "rates -T 50 --format tsv",
    "lines -T 50 --format csv",
    "lines -T 50 --format json",
    "compare -T 50 --format tsv",
    "validate --format json",
    "rates -T 50 --format csv --preset coma",
    "rates -T 50 --format csv --scheme direct",
    "rates -T 50 --format csv --molecule HDO",
    "lines -T 50 --format csv --scheme direct",
    "lines -T 50 --format csv --molecule H2-18O",
    "diagnose -T 50 --format csv --preset coma",
    "compare coma paper -T 50 --format csv",
    "lines -T 50 --format csv --preset coma",
    "diagnose -T 50 --format csv --molecule HDO",
    "lines -T 50 --format csv --all-decays",
    "lines -T 50 --format csv --all-decays --preset coma",
    "compare -T 50 --format csv --details",
    "compare -T 50 --format json --details",
    "compare coma paper -T 50 --format csv --details",
]
ASTROPY_TABLES = {
    "published": {},
    "direct": {"scheme": "direct"},
    "preset": {"preset": "coma"},
    "H2-18O": {"molecule": "H2-18O"},
    "HDO": {"molecule": "HDO"},
}


def default(value):
    """A function's repr holds its address, which no release can promise."""
    return "a function" if callable(value) else repr(value)


def parameters(function):
    return [
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" = {default(p.default)}")
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return sorted({*fields, *(name for name in dir(kind) if not name.startswith("_"))})


def commands(group, prefix=""):
    for name in group.list_commands(click.Context(group)):
        command = group.get_command(click.Context(group), name)
        yield prefix + name, command
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} ")


def options(command):
    for parameter in command.params:
        is_option = isinstance(parameter, click.Option)
        for name in parameter.opts if is_option else ["ARGUMENT"]:
            yield name + " (flag)" * getattr(parameter, "is_flag", False)
            yield from (f"{name} {word}" for word in getattr(parameter.type, "choices", ()))


def keys(value, prefix=""):
    if isinstance(value, list):
        return keys(value[0], prefix) if value else []
    if isinstance(value, dict):
        return [x for k, v in value.items() for x in (prefix + k, *keys(v, f"{prefix}{k}."))]
    return []


def columns(command):
    text = CliRunner().invoke(cli, command.split()).stdout
    return keys(json.loads(text)) if "json" in command else re.split("[,\t]", text.split("\n")[0])


def describe():
    found = {"names": {"h2ocoll": sorted(h2ocoll.__all__)}, "parameters": {}}
    for name in h2ocoll.__all__:
        value = getattr(h2ocoll, name)
        if isinstance(value, type) and issubclass(value, Exception):
            found["names"][name] = [base.__name__ for base in value.__mro__]
        elif callable(value) and not typing.is_typeddict(value):
            found["parameters"][name] = parameters(value)
        if dataclasses.is_dataclass(value):
            found["names"][name] = members(value)
            for member in members(value):
                if inspect.isfunction(method := getattr(value, member, None)):
                    found["parameters"][f"{name}.{member}"] = parameters(method)
    found["options"] = {name: list(options(command)) for name, command in commands(cli)}
    found["columns"] = {command: columns(command) for command in OUTPUTS}
    for call in (h2ocoll.compute_rates, h2ocoll.compute_lines):
        for kind, choices in ASTROPY_TABLES.items():
            found["columns"][f"{call.__name__}, {kind}"] = call(50, **choices).to_astropy().colnames
    return found
