"""mypy and the running code agree on which calls are right."""

import inspect
import os
import re
import subprocess
import sys
import typing
from dataclasses import fields
from pathlib import Path

import pytest
from support import CASES, ROOT

import h2ocoll

START = f"""
from pathlib import Path
import numpy as np
from h2ocoll import *
r = Recipe(species="ortho", preset="coma")
options: RecipeOptions = {{"scheme": "direct", "lines": 557}}
file = Path({str(CASES / "hdo-two-lines.csv")!r})
"""
RIGHT = """
compute_rates(50, preset="coma").k_down_cm3s.shape
compute_rates(np.array([20, 50]), lines=[557, "1.113THz"], transitions="110-101", t_rot=None)
compute_rates(50, **options)
compute_rates(r, 50)
compute_rates(50, r, species="para")
compute_rates(r, temperatures_k=[50])
compute_rates(temperatures_k=50, recipe=r)
compute_lines(r, 50, lines=557).frequency_ghz
rate_matrix(50, r).labels
cite().upper()
cite(r, form="bibtex", electrons=True)
cite("bibtex", r)
compare("coma", "paper", 50, r, lines=557)
compare("direct", file, strong_above_cm3s=0)
compare(r, "coma", "paper", 50)
compare("coma", r, "paper", 50)
compare("coma", "paper", r, temperatures_k=50)
plot(r, "range", [20, 50], title=False)
plot("range", r, [20, 50])
plot("rates", [20, 50], title="Mine", lines=557)
plot("range", [20, 50], r)[0].savefig
export_lamda(r, [20, 50], electrons=True).text
export_lamda([20, 50], species="para", pumping=True)
export_lamda([20, 50], r)
export_lamda([20, 50], recipe=r)
export_lamda(None, [20, 50], species="para")
export_lamda(temperatures_k=[20, 50], molecule="HDO")
export_lamda(r)
diagnose(r, 50).columns
diagnose(50, lines=557)
diagnose(temperatures_k=50, lines=557)
find_steps(r, 900, 1000)
find_steps(900, tmax_k=1000, lines=557)
find_steps(900, r, 1000)
caveats(r, 50, True)
caveats(50, True, lines=557)
caveats(50, r, uncertainty=True)
raw_balance(50, scheme="direct")
raw_balance(recipe=r, t_kin_k=50)
validate()
validate(r, scheme="paper").widths
check_rates_file(file, None, 1e-3)
check_rates_file(file, 1e-3, molecule="HDO")
check_rates_file(Recipe(), file, tolerance=1e-3, temperatures=[50])
Recipe(lines=557, levels="110").with_options(species="ortho").rates(50)
Recipe(cross_sections=file.with_name("pairs-small.csv"), collider_populations=None)
""".strip().splitlines()
#: Each call, with what its error says at run time.
WRONG = {
    'compute_rates(50, presett="coma")': "no keyword `presett`. Did you mean `preset`",
    'Recipe(shceme="direct")': "Did you mean `scheme`",
    "r.with_options(line=557)": "Did you mean `lines`",
    "validate(trot=50)": "Did you mean `t_rot`",
    "export_lamda(r, electron=True)": "Did you mean `electrons`",
    "diagnose(r, temperature=50)": "Did you mean `temperatures_k`",
    'compute_rates(50, recipe="coma")': "`preset='coma'`",
    'compute_rates(50, recipe={"preset": "coma"})': "`preset='coma'`",
    'compute_lines(50, "coma")': "`preset='coma'`",
    'export_lamda("coma", [20, 50])': "`preset='coma'`",
    'compare("paper", "direct", 50, "coma")': "`preset='coma'`",
    'validate("coma")': "`preset='coma'`",
    'caveats(50, "coma")': "True or False",
    'export_lamda(r, electrons="no")': "True or False",
    'cite(pumping="no")': "True or False",
    "compute_rates(50, scheme=3)": "must be a name",
    "compute_rates(r, 50, r)": "one Recipe",
    'compute_rates(preset="coma")': "temperatures_k",
    "compute_rates(50).k_down": "k_down",
}


def test_mypy_passes_the_right_calls_and_refuses_the_wrong_ones():
    Path("calls.py").write_text(START + "\n".join([*RIGHT, *WRONG]))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "calls.py"]
    environment = os.environ | {"MYPYPATH": str(ROOT)}
    report = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    lines = Path("calls.py").read_text().splitlines()
    refused = {lines[int(n) - 1] for n in re.findall(r"calls.py:(\d+): error", report)}
    assert refused == set(WRONG), report


def test_the_right_calls_run():
    names = {}
    exec(START, names)
    assert all(eval(call, names) is not None for call in RIGHT)


ARGUMENTS = {
    "temperatures_k": [20, 50],
    "temperatures": [50],
    "t_kin_k": 50,
    "tmin_k": 950,
    "tmax_k": 960,
    "uncertainty": True,
    "form": "bibtex",
    "first": "paper",
    "second": "direct",
    "kind": "rates",
    "path": "rates.csv",
    "tolerance": 1e-3,
}
OVERLOADS = [
    pytest.param(function, overload, id=f"{name}-{number}")
    for name in h2ocoll.__all__
    if inspect.isfunction(function := getattr(h2ocoll, name))
    for number, overload in enumerate(typing.get_overloads(function))
]


@pytest.mark.parametrize(("function", "overload"), OVERLOADS)
def test_each_overload_runs_with_a_recipe_and_with_none(run, function, overload):
    def comparable(result):
        return result[1] if function is h2ocoll.plot else repr(result)

    run("rates -T 50 -o rates.csv")
    parameters = inspect.signature(overload).parameters
    names = [name for name in parameters if name != "options"]
    keywords = {name: ARGUMENTS[name] for name in names if name != "recipe"}
    expected = comparable(function(**keywords, species="para"))
    cases = [(h2ocoll.Recipe(species="para"), {})]
    if "None" in parameters["recipe"].annotation:
        cases.append((None, {"species": "para"}))
    for recipe, options in cases:
        arguments = [keywords.get(name, recipe) for name in names]
        assert comparable(function(*arguments, **options)) == expected


def test_the_overloads_were_found():
    assert len(OVERLOADS) > 30


@pytest.mark.parametrize("call", WRONG)
def test_the_wrong_calls_say_what_is_wrong(call):
    with pytest.raises((TypeError, AttributeError, h2ocoll.RequestError), match=WRONG[call]):
        exec(START + call, {})


def test_an_unknown_keyword_is_still_a_type_error():
    with pytest.raises(TypeError) as caught:
        h2ocoll.compute_rates(50, presett="coma")
    assert isinstance(caught.value, h2ocoll.RequestError)


def test_the_typed_options_are_the_fields_of_a_recipe():
    assert set(h2ocoll.RecipeOptions.__annotations__) == {x.name for x in fields(h2ocoll.Recipe)}


@pytest.mark.parametrize(("name", "option"), [("molecule", "HDO"), ("species", "para")])
def test_export_lamda_has_the_commands_default_temperatures(run, name, option):
    ours = h2ocoll.export_lamda(**{name: option}).text
    assert ours == run(f"export --{name} {option} -o -").stdout


def test_plot_tells_of_keywords_that_its_kind_cannot_use():
    notes = h2ocoll.plot("range", [200, 250], against="direct", direction="quenching")[1]
    assert [note.split()[1] for note in notes if "Ignored" in note] == [
        "`against`:",
        "`direction`:",
    ]
