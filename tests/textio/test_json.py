"""The records of a JSON file, wherever they stand."""

import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import CASES, frame

import h2ocoll

HISTORY = [{"by": "me", "text": 'a "}" and a {'}]


def on_lines(records, end="\n", **settings):
    return "".join(json.dumps(record, **settings) + end for record in records)


#: From a document of the command, to a file with the same records.
SHAPES = {
    "as written": lambda d: json.dumps(d, indent=1),
    "a list": lambda d: f"[\n{on_lines(d['rates'], ',' + chr(10))[:-2]}\n]\n",
    "lines": lambda d: on_lines(d["rates"], separators=(",", ":")),
    "lines of Windows": lambda d: "\ufeff" + on_lines(d["rates"], "\r\n\r\n"),
    "indented records": lambda d: on_lines(d["rates"], indent=2),
    "no last line end": lambda d: on_lines(d["rates"]).rstrip(),
    "a list after": lambda d: json.dumps(d | {"history": HISTORY}, indent=1),
    "a list before": lambda d: json.dumps({"history": HISTORY} | d, indent=1),
    "a list in a record": lambda d: on_lines(x | {"history": HISTORY} for x in d["rates"]),
    "two documents": lambda d: on_lines(
        (d | {"rates": part} for part in (d["rates"][:1], d["rates"][1:])), indent=1
    ),
    "a document and records": lambda d: on_lines([d | {"rates": d["rates"][:1]}, *d["rates"][1:]]),
}


@pytest.fixture
def document(run):
    return json.loads(run("rates --line 557,1113 -T 20,50 --format json").stdout)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_record_is_read(run, document, shape):
    Path("own.json").write_bytes(SHAPES[shape](document).encode())
    result = run("compare own.json paper --format csv")
    rows = frame(result).dropna(subset="t_kin_k")
    assert rows["count"].sum() == 4
    assert_allclose(rows.worst_ratio, 1, rtol=1e-8)
    assert ("were ignored: history." in result.stderr) == shape.startswith("a list ")
    assert "all 4 pairs" in run("check-reversibility own.json").stdout


@pytest.mark.parametrize("shape", SHAPES)
def test_an_error_names_the_line_on_which_its_record_starts(run, document, shape):
    document["rates"][2] = {"k_down_cm3s": -7} | {
        key: value for key, value in document["rates"][2].items() if key != "k_down_cm3s"
    }
    text = SHAPES[shape](document)
    Path("own.json").write_bytes(text.encode())
    line = 1 + text.count("\n", 0, text.rindex("{", 0, text.index("-7,")))
    assert f"own.json, line {line}: k_down_cm3s" in run("compare own.json", code=1).stderr


def test_a_single_record(run, document):
    Path("own.json").write_text(on_lines(document["rates"][:1]))
    assert "all 1 pairs" in run("check-reversibility own.json").stdout


def test_of_two_lists_of_rates_the_last_is_read_and_the_other_named(run, document):
    Path("own.json").write_text(json.dumps(document | {"later": document["rates"][:1]}))
    result = run("check-reversibility own.json")
    assert "all 1 pairs" in result.stdout and "other list(s) were ignored: rates" in result.stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda records: on_lines(records)[:-9], "is damaged JSON"),
        (lambda records: on_lines(records) + "The end", "is damaged JSON: Expecting value: line 5"),
        (lambda records: on_lines([*records, 7]), "without a list of records"),
        (lambda records: on_lines([{"by": "me"}, *records]), "a record with none of the keys"),
        (lambda records: pd.DataFrame(records).to_json(), "without a list of records"),
        (lambda records: json.dumps(pd.DataFrame(records).to_dict("list")), "without a list"),
        (lambda _: json.dumps({"a": [{"upper": "110"}], "b": HISTORY}), "lacks lower, t_kin_k"),
    ],
)
def test_what_is_not_records_is_refused(run, document, change, cause):
    Path("own.json").write_text(change(document["rates"]))
    assert cause in run("compare own.json", code=1).stderr


def test_the_other_kinds_of_table_take_the_same_shapes():
    populations = [{"level": "0_0_0", "population": 1}, {"level": "1_0_1", "population": 3}]
    for text in (on_lines(populations), json.dumps({"gas": populations, "history": HISTORY})):
        Path("own.json").write_text(text)
        assert dict(h2ocoll.read_populations("own.json")) == {"0_0_0": 1, "1_0_1": 3}


def test_a_misspelt_key_is_refused_as_a_misspelt_column_is(run):
    pd.read_json(CASES / "misspelt-key.json").to_csv("misspelt-key.csv", index=False)
    for path in (CASES / "misspelt-key.json", "misspelt-key.csv"):
        stderr = run("rates --scheme direct -T 50 --cross-sections", path, code=1).stderr
        assert "has no column sigma_up_a2, but has sigma_up_a. Give cross sections" in stderr


def assert_json_reads_as_csv(run, command, table):
    Path("own.json").write_text(on_lines(table.to_dict("records")))
    table.to_csv("own.csv", index=False)
    from_json, from_csv = (run(command, name) for name in ("own.json", "own.csv"))
    assert from_json.stdout == from_csv.stdout and "ignored" not in from_json.stderr
    assert from_json.stderr.replace("own.json", "own.csv") == from_csv.stderr
    return from_json.stderr


def test_kinetic_energies_in_json(run):
    table = pd.read_csv(CASES / "close-points-far-above.csv")
    assert "e_cm1" in table
    assert_json_reads_as_csv(run, "rates --reduced-mass 9 -T 50 --cross-sections", table)


def test_a_key_for_each_temperature(run):
    table = pd.read_csv(CASES / "wide-rates.csv")
    assert "that many kelvins" in assert_json_reads_as_csv(run, "compare --format csv", table)


def test_masks_in_json(run):
    """The mask is no misspelt column of the direction that is absent."""
    table = pd.read_csv(CASES / "close-points-far-above.csv")
    table["sigma_down_a2_mask"] = table.e_cm1 == 30
    command = "rates --reduced-mass 9 -T 50 --cross-sections"
    assert "1 cell(s) are masked" in assert_json_reads_as_csv(run, command, table)
