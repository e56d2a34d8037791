"""`compare --details`."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, frame

import h2ocoll

COLUMNS = ["species", "upper", "lower", "t_kin_k", "k_first_cm3s", "k_second_cm3s", "ratio"]


def records(run, command, form="csv"):
    text = run(f"{command} --format {form}").stdout
    if form == "json":
        return pd.DataFrame(json.loads(text)["comparison"])
    return pd.read_csv(io.StringIO(text), sep={"csv": ",", "tsv": "\t"}[form])


@pytest.mark.parametrize("form", ["csv", "tsv", "json"])
@pytest.mark.parametrize(
    ("sides", "first", "second"),
    [
        ("coma paper", "--preset coma", ""),
        ("", "", "--scheme direct"),
        ("paper direct --molecule H2-18O", "", "--scheme direct"),
    ],
)
def test_each_row_has_the_rates_that_the_command_rates_prints(run, sides, first, second, form):
    command = f"compare {sides} -T 20,100"
    rows, summary = (records(run, f"{command} {x}", form) for x in ("--details", ""))
    closing = list(summary.columns[list(summary.columns).index("t_rot_k") :])
    assert list(rows.columns) == COLUMNS + closing
    pd.testing.assert_frame_equal(rows[closing].drop_duplicates(), summary[closing][:1])
    a, b = (frame(run(f"rates -T 20,100 {options}")) for options in (first, second))
    pd.testing.assert_frame_equal(rows[COLUMNS[:4]], a[COLUMNS[:4]], check_dtype=False)
    expected = a.k_down_cm3s, b.k_down_cm3s, a.k_down_cm3s / b.k_down_cm3s
    assert_allclose(rows[COLUMNS[4:]].T, expected, rtol=2e-8)
    assert run(f"{command} --details").stderr == run(command).stderr


def test_a_lamda_file_keeps_its_own_order_of_the_22_ghz_levels(run):
    run("export --species ortho -T 20,50")
    written = downward_rates("oh2o-h2o.dat", "H2")[1]
    rows = records(run, "compare oh2o-h2o.dat paper --details").query("t_kin_k == 50")
    found = {(x.upper, x.lower): x.k_first_cm3s for x in rows.itertuples()}
    assert found == {pair: k[1] for pair, k in written.items()} and ("6_1_6", "5_2_3") in found
    assert_allclose(rows.ratio, 1, rtol=1e-6)


def test_a_file_with_gaps_and_a_zero(run):
    rows = "110,101,20,1e-9\n111,000,50,2e-10\n202,111,50,0\n202,111,70,0\n"
    Path("own.csv").write_text(f"upper,lower,t_kin_k,k_down_cm3s\n{rows}")
    result = run("compare paper own.csv --details --format csv")
    found = frame(result)[["upper", "t_kin_k", "k_second_cm3s"]].to_numpy().tolist()
    assert found == [["1_1_0", 20, 1e-9], ["1_1_1", 50, 2e-10]]
    assert "2 rate(s) are zero on one side, and were left out" in result.stderr
    assert (
        len(re.findall(r"(?m)^(?:para|ortho) ", run("compare paper own.csv --details").stdout)) == 2
    )


def test_the_output_of_the_authors_program(run, shared, archive):
    path = shared / "reference/molrates-lte.csv"
    rows = records(run, f"compare molrates-lte {path} --details")
    assert len(rows) == len(pd.read_csv(path, comment="#")) > 400
    assert_allclose(rows.ratio, 1, rtol=2e-3)


def test_each_t_rot_has_its_rows(run, archive):
    rows = records(run, "compare paper direct --details --line 557 -T 50 --trot 20,30")
    rates = frame(run("rates --line 557 -T 50 --trot 20,30"))
    assert_allclose(rows[["t_rot_k", "k_first_cm3s"]], rates[["t_rot_k", "k_down_cm3s"]])


OWN = f"direct paper --reduced-mass 11 --cross-sections {CASES}/directions-disagree.csv"


@pytest.mark.parametrize(
    "options",
    ["coma paper", "coma paper --line 557,1113", "coma paper -T 10,20,50,100", f"{OWN} -T 200"],
)
def test_the_terminal_fits_and_says_what_it_leaves_out(run, options):
    text, exact = (
        run(f"compare --details {options}").stdout,
        records(run, f"compare --details {options}"),
    )
    assert max(map(len, text.splitlines())) <= 80
    shown = re.findall(r"(?m)(\S+)-(\S+) +(\d+) +(\S+e-\d+) +(\S+) +(\S+)$", text)
    temperatures, total = {int(row[2]) for row in shown}, exact.t_kin_k.nunique()
    left_out = re.findall(r"Left out: (\d+) of (\d+) temperatures", text)
    assert left_out == [(str(total - len(temperatures)), str(total))] * (options == "coma paper")
    exact = exact[exact.t_kin_k.isin(temperatures)].astype({"upper": str, "lower": str})
    assert len(shown) == len(exact)
    values = exact.set_index(["upper", "lower", "t_kin_k"])[COLUMNS[4:]]
    for upper, lower, t, *cells in shown:
        assert_allclose(list(map(float, cells)), values.loc[upper, lower, int(t)], rtol=6e-4)


def test_the_limit_of_strong_rates_is_ignored(run):
    assert "Ignored --strong-above" in run("compare --details -T 50 --strong-above 1").stderr
    assert "Ignored" not in run("compare -T 50 --strong-above 1").stderr


@pytest.mark.parametrize("sides", ["paper own.csv", "own.csv paper"])
def test_a_zero_on_either_side_has_no_row(run, sides):
    Path("own.csv").write_text("upper,lower,t_kin_k,k_down_cm3s\n110,101,50,1e-9\n111,000,50,0\n")
    assert list(records(run, f"compare {sides} --details").upper) == ["1_1_0"]


def test_the_terminal_says_which_way_its_rates_run(run):
    text = run("compare paper direct --details --line 1113 -T 20").stdout
    first, second, rate = re.search(r"(\w+)-(\w+) +20 +(\S+)", text).groups()
    assert "Each rate is from the first level to the second" in text
    assert_allclose(float(rate), h2ocoll.compute_rates(20).rate(first, second), rtol=1e-3)


@pytest.mark.parametrize("details", ["", "--details"])
@pytest.mark.parametrize("form", ["table", "csv", "tsv", "json"])
@pytest.mark.parametrize("argument", ["own.csv", "coma"])
def test_a_lone_argument_is_the_second_side_and_is_named_as_that(run, argument, form, details):
    run("rates --preset coma --line 557 -T 50 -o own.csv")
    command = f"compare {{}} {argument} {details} --line 557 -T 50 --format {form}"
    lone, both = (run(command.format(first)) for first in ("", "paper"))
    assert lone.stdout == both.stdout
    note = "Note: Each ratio is first / second. First: The published rates. Second: own.csv.\n"
    names_no_sides = argument == "own.csv" and form in ("csv", "tsv")
    assert lone.stderr == note * names_no_sides + both.stderr
    assert names_no_sides != bool(re.search(r'B: |[,\t"]second', lone.stdout))


def test_the_help_says_which_side_a_lone_argument_is(run):
    text = " ".join(run("compare --help").stdout.split())
    assert "[OPTIONS] [[FIRST] SECOND] Compare" in text and "A lone argument is SECOND" in text
