"""Rates files of other shapes and units, and what the reader says it skipped."""

import gzip
import json
from pathlib import Path

import pytest
from astropy import units as u
from astropy.table import Table
from numpy.testing import assert_allclose
from support import CASES, HEADER, ROOT, frame

import h2ocoll
from h2ocoll.formats.rates_reader import read_rates_table
from h2ocoll.textio import decoding


def compared(run, path, options=""):
    result = run(f"compare --format csv {options} paper", path)
    return frame(result).dropna(subset="t_kin_k"), result.stderr


def test_rows_of_other_settings_are_counted(run):
    table, stderr = compared(run, CASES / "mixed-rates.csv")
    assert table["count"].sum() == 1
    assert "1 row(s) were left out, since they are for another T_rot" in stderr


def test_a_declared_unit_is_converted(run):
    table, stderr = compared(run, CASES / "si-rates.ecsv")
    assert_allclose(table.worst_ratio, 1, rtol=1e-4)
    assert "converted from m3 / s" in stderr


@pytest.mark.parametrize("unit", ["m3 / s", "mm3 / s", "1e-10 cm3 / s", "cm3 / s"])
def test_units_as_astropy_writes_them(run, unit):
    table = Table.from_pandas(frame(run("rates -T 50 --species para")))
    for name in ("k_down_cm3s", "k_up_cm3s"):
        table[name] = (table[name] * u.Unit("cm3 / s")).to(unit)
        table[name].info.description = "A long description, " * 9
    table.write("rates.ecsv")
    assert_allclose(compared(run, "rates.ecsv")[0].worst_ratio, 1, rtol=1e-8)


@pytest.mark.parametrize(("old", "new"), [("m3 / s", "m3 / (mol s)"), ("unit: K", "unit: deg_C")])
def test_other_units_are_refused_by_name(run, old, new):
    Path("rates.ecsv").write_text((CASES / "si-rates.ecsv").read_text().replace(old, new))
    assert f"in {new.removeprefix('unit: ')}, which" in run("compare rates.ecsv", code=1).stderr


def test_cross_sections_in_declared_units():
    table = Table([["b"], ["a"], [3], [1], [4e3], [9e3], [2e-20], [6e-16]], names=HEADER.split(","))
    for name, unit in zip(table.colnames[4:], ("1 / m", "1 / m", "m2", "cm2"), strict=True):
        table[name].unit = unit
    table.write("table.ecsv")
    t = h2ocoll.read_cross_sections("table.ecsv", 9)
    assert_allclose(
        [t.transitions.delta_e_cm1, t.u_cm1, t.sigma_down_a2, t.sigma_up_a2], [[40], [90], [2], [6]]
    )


@pytest.mark.parametrize("header", ["20,50,200", "20 K,50K,T=200", "k_20,k(50),2.0e2"])
def test_a_column_for_each_temperature(run, header):
    text = (CASES / "wide-rates.csv").read_text().replace("20,50,200", header)
    Path("wide.csv").write_text(text + text + "2_1_2,1_0_1,-,,\n")
    table, stderr = compared(run, "wide.csv")
    assert table.t_kin_k.tolist() == [20, 50, 200]
    assert_allclose(table.worst_ratio, 1, rtol=1e-3)
    assert "at that many kelvins" in stderr


def test_gzip_and_json(run):
    Path("rates.csv.gz").write_bytes(gzip.compress(run("rates -T 20,50").stdout_bytes))
    run("rates -T 20,50 --uncertainty -o rates.json")
    Path("indented.json").write_text(
        json.dumps(json.loads(Path("rates.json").read_text()), indent=1)
    )
    for name in ("rates.csv.gz", "rates.json", "indented.json"):
        table, stderr = compared(run, name)
        assert (table["count"].sum(), name in stderr) == (882, False)
        assert_allclose(table.worst_ratio, 1, rtol=1e-8)
        assert "all 882 pairs" in run("check-reversibility", name).stdout
    assert compared(run, ROOT / "tests/release/14d87d7/rates.json")[0]["count"].sum() == 9
    lines = Path("rates.json").read_text().splitlines()
    lines[20] = lines[20].replace('"t_kin_k": 20', '"t_kin_k": -20')
    Path("rates.json").write_text("\n".join(lines))
    assert "record 14: t_kin_k" in run("compare rates.json", code=1).stderr
    for name, cause in (("rates.csv.gz", "damaged gzip"), ("rates.json", "damaged JSON")):
        Path(name).write_bytes(Path(name).read_bytes()[:900])
        assert cause in run("compare", name, code=1).stderr


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("ascii.ipac", "an IPAC table"),
        ("ascii.mrt", "an AAS or CDS table"),
        ("ascii.aastex", "a LaTeX table"),
        ("votable", "XML"),
        ("fits", "a FITS"),
    ],
)
def test_other_kinds_of_table_are_named(run, form, cause):
    Table.from_pandas(frame(run("rates -T 50")).iloc[:5, :4]).write("table", format=form)
    assert f"table is {cause}" in run("compare table", code=1).stderr


def test_radex_output_is_named(run):
    Path("radex.out").write_text("* Radex version        : 30nov2011\n* Geometry : sphere\n")
    assert "is RADEX output" in run("compare radex.out", code=1).stderr


def test_skipped_columns_and_titles_are_told(run):
    Path("rates.csv").write_text(
        "My rates\nupper,lower,t_kin_k,k_down_cm3s,k_up\n110,101,50,1e-9,1\n"
    )
    stderr = compared(run, "rates.csv")[1]
    assert "1 column(s) were ignored: k_up" in stderr and "1 line(s) above the header" in stderr


def test_what_two_files_do_not_share_is_told(run):
    run("rates -T 20,50 -o a.csv")
    run("rates -T 50,60 --species para -o b.csv")
    stderr = run("compare a.csv b.csv").stderr
    assert "a.csv: 651 rate(s) were left out" in stderr and "b.csv: 231 rate(s)" in stderr
    assert "lacks 1 of these temperatures" in run("check-reversibility a.csv -T 20,30").stderr


def test_a_long_comparison_pools_its_batches():
    import numpy as np

    grid = np.geomspace(5, 1000, 600)
    pooled = h2ocoll.compare("paper", "direct", grid, species="para", strong_above_cm3s=0)[0][-1]
    a, b = (
        h2ocoll.compute_rates(grid, scheme=x, species="para").k_down_cm3s
        for x in ("paper", "direct")
    )
    assert (pooled.count, pooled.t_kin_k, pooled.worst_t_kin_k) == (231 * 600, None, 5)
    expected = [100 * np.sqrt(np.mean((a / b - 1) ** 2)), (a / b).max()]
    assert_allclose([pooled.rms_percent, pooled.worst_ratio], expected)


@pytest.mark.parametrize(
    ("name", "encoding"), [("r.json", "utf-8"), ("r.json", "utf-16"), ("r.json.gz", "utf-8-sig")]
)
def test_json_on_one_long_line(run, name, encoding):
    run("rates -o r.json")
    content = json.dumps(json.loads(Path("r.json").read_text())).encode(encoding)
    assert len(content) > 2**21 and b"\n" not in content
    Path(name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    rows = frame(run("compare --format csv paper", name)).dropna(subset="t_kin_k")
    assert rows["count"].sum() == 441 * 46 and rows.rms_percent.max() < 1e-6


def test_only_its_size_limits_json(run, monkeypatch):
    run("rates -T 50 -o r.json")
    run("rates -T 50 -o r.csv")
    monkeypatch.setattr(decoding, "MAX_LINES", 100)
    assert "PASS" in run("check-reversibility r.json").stdout
    assert "beyond the limit" in run("check-reversibility r.csv", code=1).stderr
    monkeypatch.setattr(decoding, "MAX_BYTES", 1000)
    assert "beyond the limit" in run("check-reversibility r.json", code=1).stderr


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("r.json", "json.loads"),
        ("r.csv", "h2ocoll.textio.columns._Builder.finish"),
        ("r.dat", "h2ocoll.formats.lamda.reader._Parser.parse"),
    ],
)
def test_running_out_of_memory_names_the_file(run, monkeypatch, name, step):
    def exhausted(*_, **__):
        raise MemoryError

    run(f"{'export' if name == 'r.dat' else 'rates'} --species para -T 20,50 -o {name}")
    monkeypatch.setattr(step, exhausted)
    stderr = run("compare", name, code=1).stderr
    assert f"Out of memory while reading {name}." in stderr and "transitions" not in stderr


@pytest.mark.parametrize(
    ("command", "key", "lacking"),
    [
        ("compare", "key", "upper, lower, t_kin_k, k_down_cm3s"),
        ("compare", "k", "upper, lower"),  # These keys name temperatures.
        ("rates --collider-populations", "key", "level, population"),
        ("rates --cross-sections", "key", "upper, lower, g_upper, g_lower, delta_e_cm1, u_cm1"),
    ],
)
def test_json_is_refused_by_its_keys_before_any_row_is_made(run, command, key, lacking):
    Path("own.json").write_text(json.dumps([{f"{key}{i}": 1} for i in range(20_000)]))
    assert f"own.json lacks {lacking} in its records" in run(command, "own.json", code=1).stderr


def test_further_keys_of_json_are_counted_and_become_no_columns(run):
    rate = {"upper": "110", "lower": "101", "t_kin_k": 50, "k_down_cm3s": 1e-10}
    Path("own.json").write_text(json.dumps([rate | {f"key{i}": 1} for i in range(20_000)]))
    table, stderr = compared(run, "own.json")
    assert table["count"].sum() == 1 and "20000 column(s) were ignored: key0, key1" in stderr
    assert read_rates_table(Path("own.json")).header == list(rate)
    Path("own.json").write_text(json.dumps([rate, {"rate": 1e-10}]))
    assert "a record with none of the keys upper" in run("compare own.json", code=1).stderr


def test_populations_in_json_may_have_any_two_keys():
    Path("own.json").write_text('[{"name": "0_0_0", "x": 0.25}, {"name": "1_0_1", "x": 0.75}]')
    assert dict(h2ocoll.read_populations("own.json")) == {"0_0_0": 0.25, "1_0_1": 0.75}


def without_a_key(run, key, options):
    """Write records on lines of their own, of which the third lacks this key."""
    document = json.loads(run(f"rates -T 20,50 {options} --format json").stdout)
    del document["rates"][2][key]
    Path("rates.json").write_text("".join(json.dumps(x) + "\n" for x in document["rates"]))
    return document["rates"]


@pytest.mark.parametrize(
    ("key", "options"),
    [("opr", ""), ("scheme", ""), ("source", "--preset coma"), ("opr", "--molecule HDO")],
)
def test_a_row_that_lacks_an_option_is_named_with_remedies_that_work(run, key, options):
    records = without_a_key(run, key, options)
    stderr = " ".join(run(f"compare rates.json {options}", code=1).stderr.split())
    assert f"rates.json, record 3: {key} is missing here, and given in other rows" in stderr
    assert "all 1 such row(s), or remove those rows" in stderr and "--" not in stderr
    filled = [*records[:2], records[2] | {key: records[0][key]}, *records[3:]]
    for mended in (filled, records[:2] + records[3:]):
        Path("rates.json").write_text(json.dumps(mended))
        rows = frame(run(f"compare rates.json {options} --format csv")).dropna(subset="t_kin_k")
        assert rows["count"].sum() == len(mended)


def test_sets_that_differ_in_their_scheme_are_chosen_as_the_message_says(run):
    sets = (run(f"rates -T 200 --scheme {x}").stdout for x in ("paper", "single-energy"))
    Path("both.csv").write_text("".join(sets))
    stderr = " ".join(run("compare both.csv direct --scheme paper", code=1).stderr.split())
    assert "Choose one with --scheme" in stderr and "names a scheme overrides --scheme" in stderr
    for arguments in ("--scheme single-energy", "single-energy"):
        assert_allclose(frame(run(f"compare both.csv {arguments} --format csv")).worst_ratio, 1)


@pytest.mark.parametrize(("t_kin_k", "recorded"), [([50], "50.0"), ([20, 50], "kinetic")])
def test_t_rot_counts_as_kinetic_only_from_two_temperatures(run, t_kin_k, recorded):
    rows = "".join(f"110,101,{t},{t},1e-10\n" for t in t_kin_k)
    Path("own.csv").write_text(f"upper,lower,t_kin_k,t_rot_k,k_down_cm3s\n{rows}")
    assert f"is for T_rot {recorded}, " in compared(run, "own.csv")[1]


def test_a_set_that_records_another_collider_does_not_displace_one_that_records_none(run):
    Path("own.csv").write_text(
        "upper,lower,t_kin_k,k_down_cm3s,t_rot_k,opr\n110,101,50,1e-10,,1\n110,101,50,2e-10,tied,2\n"
    )
    assert "Choose one with --opr" in run("compare own.csv paper", code=1).stderr
