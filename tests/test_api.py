"""The library does what the commands do, and speaks Python."""

import ast
import re
from pathlib import Path

import pytest
from support import ROOT, frame

import h2ocoll
from h2ocoll.cli.flags import as_flag
from h2ocoll.cli.main import cli


def library_syntax():
    for path in (ROOT / "h2ocoll").rglob("*.py"):
        if "cli" not in path.relative_to(ROOT).parts:
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_each_audience_reads_its_own_names(run):
    with pytest.raises(h2ocoll.RequestError, match="`collider_populations` replaces `t_rot`"):
        h2ocoll.Recipe(t_rot=50, collider_populations={"000": 1})
    assert "--scheme direct" in run("rates -T 5").stderr
    assert "`scheme='direct'`" in h2ocoll.compute_rates(5).notes[0]


def test_no_text_of_the_library_names_a_flag():
    texts = [str(node.value) for node in library_syntax() if isinstance(node, ast.Constant)]
    assert len(texts) > 1000
    assert [
        text for text in texts if re.search(r"(?<![\w-])(?!--help)(--[a-z]{2}|-T )", text)
    ] == []


def test_every_option_that_the_library_names_has_a_flag():
    calls = [x for x in library_syntax() if isinstance(x, ast.Call)]
    names = {x.args[0].value for x in calls if getattr(x.func, "id", "") == "option"}
    commands = [*cli.commands.values(), *cli.commands["data"].commands.values()]
    known = {flag for command in commands for p in command.params for flag in p.opts}
    assert len(names) > 15
    for flag in map(as_flag, names):
        assert flag.split()[0] in known or flag.strip("`").split()[1] in cli.commands


def test_compare_and_check_a_file(run):
    table = frame(run("rates -T 50,100 --scheme direct"))
    table.assign(k_down_cm3s=table.k_down_cm3s * 2).to_csv("doubled.csv", index=False)
    rows, notes = h2ocoll.compare("direct", Path("doubled.csv"), 100, species="para")
    assert [(row.t_kin_k, round(row.rms_percent, 4)) for row in rows] == [(100, 50)] * 2
    assert not any("doubled" in note for note in notes)
    assert h2ocoll.check_rates_file("doubled.csv")[0].failures == 882


def test_help_groups_the_options(run):
    headings = re.findall(r"(?m)^(\w[\w ]*):$", run("rates --help").stdout)
    assert headings[:3] == ["Options", "Temperatures", "Selection"]
