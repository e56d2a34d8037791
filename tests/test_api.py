"""The library does what the commands do, and speaks Python."""

import ast
import re
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Column
from numpy.testing import assert_allclose
from support import BUNDLED, ROOT, frame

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


def test_compare_and_check_a_file(run):
    table = frame(run("rates -T 50,100 --scheme direct"))
    table.assign(k_down_cm3s=table.k_down_cm3s * 2).to_csv("doubled.csv", index=False)
    rows, notes = h2ocoll.compare("direct", Path("doubled.csv"), 100, species="para")
    assert [(row.t_kin_k, round(row.rms_percent, 4)) for row in rows] == [(100, 50)] * 2
    assert not any("doubled" in note for note in notes)
    assert h2ocoll.check_rates_file("doubled.csv")[0].failures == 882


def test_help_groups_the_options(run):
    headings = re.findall(r"(?m)^(\w[\w ]*):$", run("rates --help").stdout)
    assert headings[:3] == ["Options", "Temperatures", "Which rates"]


def test_quantities_are_converted(archive):
    expected = h2ocoll.compute_rates([323.15], t_rot=50).k_down_cm3s
    for t_kin in ([50] * u.deg_C, [323.15 * u.K], 323150 * u.mK, Column([50.0], unit="deg_C")):
        assert_allclose(h2ocoll.compute_rates(t_kin, t_rot=0.05 * u.kK).k_down_cm3s, expected)
    assert h2ocoll.effective_energy(5000 / u.m, 10) == pytest.approx(
        h2ocoll.effective_energy(50, 10)
    )
    for wrong in (50 * u.m, np.ma.masked_equal([50, 60], 60), [50 + 1j]):
        with pytest.raises(h2ocoll.RequestError, match="Temperatures must be given as numbers"):
            h2ocoll.compute_rates(wrong)


def test_paths_series_and_numbers_as_text(archive):
    path = ROOT / "examples/populations.csv"
    populations = h2ocoll.read_populations(path)
    expected = h2ocoll.compute_rates(50, collider_populations=populations, opr=3.0).k_down_cm3s
    for given in (path, str(path), pd.Series(populations)):
        rates = h2ocoll.compute_rates(50, collider_populations=given, opr="3")
        assert_allclose(rates.k_down_cm3s, expected)
    for names in (np.array(["110-101"]), pd.Series(["110-101"]), iter(["110-101"]), {"110-101"}):
        assert h2ocoll.compute_rates(50, transitions=names).upper.tolist() == ["1_1_0"]


@pytest.mark.parametrize(
    "wrong", [[557], 3.5, object(), {"000": "x"}, [["a"]], b"x"], ids=lambda x: type(x).__name__
)
@pytest.mark.parametrize("name", [field.name for field in fields(h2ocoll.Recipe)])
def test_no_wrong_type_gives_a_raw_error(name, wrong):
    try:
        h2ocoll.Recipe(**{name: wrong})
    except h2ocoll.RequestError:
        return
    assert (name, wrong) in [
        ("t_rot", [557]),
        ("opr", [557]),
        ("opr", 3.5),
        ("lines", [557]),
        ("levels", {"000": "x"}),
    ]
