"""A message names an option as Python does in the library, and as a flag in a command."""

import ast
import re
from dataclasses import fields

import pytest
from support import BUNDLED, ROOT

import h2ocoll
from h2ocoll.cli.main import cli
from h2ocoll.cli.options import as_flag


def library_syntax():
    for path in (ROOT / "h2ocoll").rglob("*.py"):
        if "cli" not in path.relative_to(ROOT).parts:
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_each_audience_reads_its_own_names(run):
    with pytest.raises(h2ocoll.RequestError, match="`collider_populations` replaces `t_rot`"):
        h2ocoll.Recipe(t_rot=50, collider_populations={"000": 1})
    assert "--scheme direct" in run("rates -T 5").stderr
    own = h2ocoll.read_cross_sections(BUNDLED, 9)
    assert "`scheme='direct'`" in " ".join(h2ocoll.compute_rates(5, cross_sections=own).notes)


def test_no_text_of_the_library_names_a_flag():
    texts = [str(node.value) for node in library_syntax() if isinstance(node, ast.Constant)]
    assert len(texts) > 1000
    assert [
        text for text in texts if re.search(r"(?<![\w-])(?!--help)(--[a-z]{2}|-T )", text)
    ] == []


def test_every_option_that_the_library_names_has_a_flag():
    calls = [x for x in library_syntax() if isinstance(x, ast.Call)]
    first = [x.args[0] for x in calls if getattr(x.func, "id", "") == "option"]
    names = {x.value for x in first if isinstance(x, ast.Constant)}
    names |= {field.name for field in fields(h2ocoll.Recipe)}
    commands = [*cli.commands.values(), *cli.commands["data"].commands.values()]
    known = {flag for command in commands for p in command.params for flag in p.opts}
    assert len(names) > 15
    for flag in map(as_flag, names):
        assert flag.split()[0] in known or flag.strip("`").split()[1] in cli.commands
