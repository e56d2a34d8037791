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
def test_an_error_names_its_record(run, document, shape):
    document["rates"][2]["k_down_cm3s"] = -7
    Path("own.json").write_bytes(SHAPES[shape](document).encode())
    assert "own.json, record 3: k_down_cm3s" in run("compare own.json", code=1).stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"k_up_cm3s": 1e-9}, "record 5: the rate at this temperature conflicts with record 2."),
        ({"t_kin_k": "7,5"}, "record 5: '7,5' and '20.0' on record 1 mix point and comma."),
    ],
)
def test_an_error_about_two_records_on_one_line_names_both(run, document, change, message):
    Path("own.json").write_text(json.dumps([*document["rates"], document["rates"][1] | change]))
    assert message in run("compare own.json", code=1).stderr


def test_notes_and_other_kinds_of_table_name_records_too(run, document):
    other = document["rates"][0] | {"upper": "9_1_9"}
    Path("own.json").write_text(json.dumps([*document["rates"], other]))
    assert "the first on record 5." in run("compare own.json").stderr
    first = pd.read_csv(CASES / "error-column.csv").to_dict("records")[0]
    Path("own.json").write_text(json.dumps([first, first | {"upper": "a", "lower": "b"}]))
    stderr = run("rates --cross-sections own.json", code=1).stderr
    assert "record 2: record 1 has these levels the other way round" in stderr
    Path("own.json").write_text(json.dumps([first, first | {"Upper": "b"}]))
    assert "key upper in two ways" in run("rates --cross-sections own.json", code=1).stderr


def test_a_list_of_records_comes_before_a_summary_beside_it(run):
    result = run("check-reversibility", CASES / "summary-beside-records.json", code=1)
    assert result.stdout.startswith("FAIL: 1 of 2 pairs")
    assert "the list rates was read, and the keys beside it ignored." in result.stderr

    text = (CASES / "summary-beside-records.json").read_text()
    Path("twice.json").write_text(text + text)
    assert run("check-reversibility twice.json", code=1).stdout.startswith("FAIL: 1 of 2 pairs")
    summary, records = text.split('"rates"')
    Path("misspelt.json").write_text(f'{summary}"rates"{records.replace("t_kin_k", "tkn")}')
    assert "lacks t_kin_k" in run("check-reversibility misspelt.json", code=1).stderr


TWO_LISTS = json.loads((CASES / "two-lists.json").read_text())
ENERGIES, SHARES = TWO_LISTS.values()
NAMED_SHARES = [{"level": x["name"], "population": x["n"]} for x in SHARES]


@pytest.mark.parametrize(
    "lists",
    [
        TWO_LISTS,
        {"states": ENERGIES, "gas": NAMED_SHARES},
        {"grid": [{"r_km": 100, "t_k": 50}, {"r_km": 0, "t_k": 20}], "gas": SHARES},
        {"lines": [{"ghz": 557, "flux": 1}], "gas": SHARES},
        {"lines": [{"upper": "1_1_0", "lower": "1_0_1", "ghz": 557}], "gas": SHARES},
        {"runs": [{"id": 1, "t_kin": 110}], "gas": SHARES},
        {"levels": ENERGIES, "gas": SHARES},
        {"levels": [x | {"g": 1} for x in ENERGIES], "gas": SHARES},
        {"levels": [{"name": x["level"], "E (K)": x["energy"]} for x in ENERGIES], "gas": SHARES},
        {"history": HISTORY, "gas": SHARES},
        {"level": "0_0_0", "population": 0.22, "gas": SHARES},
    ],
)
@pytest.mark.parametrize("order", [list, reversed])
def test_of_several_lists_the_populations_are_read(lists, order):
    Path("own.json").write_text(json.dumps(dict(order(lists.items()))))
    found = h2ocoll.read_populations("own.json")
    assert dict(found) == {x["name"]: x["n"] for x in SHARES}
    notes = " ".join(found.notes)
    assert ("name, n were read as level, population" in notes) == (SHARES in lists.values())
    assert "ignored" in notes and "above the header" not in notes


@pytest.mark.parametrize("key", ["n", "e_pop", "energy_level_fraction"])
@pytest.mark.parametrize(
    "other",
    [
        {"levels": [x | {"weight": 1} for x in ENERGIES]},
        {"runs": [{"t": 110, "r": 200}, {"t": 220, "r": 300}]},
        {"populations": [{"species": "ortho", "fraction": 0.75}]},
    ],
)
def test_the_last_list_is_read_if_no_other_could_be(other, key):
    gas = [{"level": x["name"], key: x["n"]} for x in SHARES]
    Path("own.json").write_text(json.dumps(other | {"gas": gas}))
    assert dict(h2ocoll.read_populations("own.json")) == {x["name"]: x["n"] for x in SHARES}


def test_energies_are_never_taken_for_populations(run, archive):
    command = "rates --scheme direct --line 557 -T 50 --collider-populations"
    rates = frame(run(command, CASES / "two-lists.json"))
    assert_allclose(rates.k_down_cm3s, 1.27e-9, rtol=0.004)
    Path("own.json").write_text(json.dumps(ENERGIES))
    assert "lacks population in its records" in run(command, "own.json", code=1).stderr


@pytest.mark.parametrize("order", [list, reversed])
def test_two_lists_that_could_be_the_populations_are_refused(order):
    Path("own.json").write_text(json.dumps(dict(order([("start", SHARES), ("end", SHARES)]))))
    with pytest.raises(h2ocoll.DataError, match=r"lists (start, end|end, start), and each could"):
        h2ocoll.read_populations("own.json")


@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(
    ("name", "records", "cause"),
    [
        ("populations", [x | {"error": 0.1} for x in SHARES], "lacks level, population"),
        ("populations", [{"population": x["n"], "name": x["name"]} for x in SHARES], "lacks level"),
        ("populations", [{"id": 1, "population": 0.2}], "lacks level"),
        ("gas", [x | {"error": 0.1} for x in SHARES], "lacks level, population"),
        ("gas", [{"id": 1, "population": 0.2}], "lacks (level|population) in"),
    ],
)
def test_energies_do_not_stand_in_for_a_list_that_cannot_be_read(name, records, cause, order):
    Path("own.json").write_text(json.dumps(dict(order([("levels", ENERGIES), (name, records)]))))
    with pytest.raises(h2ocoll.DataError, match=cause):
        h2ocoll.read_populations("own.json")


@pytest.mark.parametrize("name", ["literature", "data", "rates"])
def test_a_list_in_a_record_on_its_own_line_does_not_replace_it(run, document, name):
    records = [x | {name: [x | {"k_down_cm3s": 1e-12}]} for x in document["rates"]]
    Path("own.json").write_text(on_lines(records))
    result = run("check-reversibility own.json")
    assert "all 4 pairs" in result.stdout and f"were ignored: {name}." in result.stderr
    decays = {name: [{"to": "0_0_0", "a": 0.01}]}
    Path("own.json").write_text(on_lines(x | decays for x in NAMED_SHARES))
    assert dict(h2ocoll.read_populations("own.json")) == {x["name"]: x["n"] for x in SHARES}


@pytest.mark.parametrize("name", ["literature", "rates"])
@pytest.mark.parametrize("count", [1, 4])
def test_a_list_of_mere_values_does_not_replace_its_record(run, document, name, count):
    others = {name: [{"source_of_value": "a paper", "k_down_cm3s": 5e-10}]}
    Path("own.json").write_text(on_lines(x | others for x in document["rates"][:count]))
    result = run("check-reversibility own.json")
    assert f"all {count} pairs" in result.stdout and f"were ignored: {name}." in result.stderr


@pytest.mark.parametrize("name", ["records", "any"])
def test_a_list_comes_before_a_summary_on_each_line_that_repeats_a_record(run, name):
    text = (CASES / "summary-beside-records.json").read_text().replace("rates", name)
    Path("twice.json").write_text(text + text)
    assert run("check-reversibility twice.json", code=1).stdout.startswith("FAIL: 1 of 2 pairs")


def test_a_summary_does_not_pass_for_a_list_that_lacks_its_levels(run):
    document = json.loads((CASES / "summary-beside-records.json").read_text())
    for record in document["rates"]:
        del record["upper"], record["lower"]
    Path("own.json").write_text(json.dumps(document))
    assert "lacks upper, lower" in run("check-reversibility own.json", code=1).stderr


def test_nor_for_one_whose_rates_have_a_misspelt_key(run):
    document = json.loads((CASES / "summary-beside-records.json").read_text())
    for record in document["rates"]:
        record["kdwn"] = record.pop("k_down_cm3s")
    Path("own.json").write_text(json.dumps(document))
    assert "lacks k_down_cm3s" in run("check-reversibility own.json", code=1).stderr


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
