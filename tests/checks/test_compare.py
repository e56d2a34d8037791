"""`h2ocoll compare`."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import CASES, frame


def test_the_papers_figures(run):
    table = frame(run("compare paper single-energy -T 200,800 --format csv")).dropna(
        subset="t_kin_k"
    )
    assert list(table.species + " " + table.strength)[:4] == [
        "para strong",
        "para weak",
        "ortho strong",
        "ortho weak",
    ]
    assert_allclose(table.rms_percent, [11.9, 16.8, 9.6, 15.5, 29.9, 32.1, 27.8, 28.7], atol=0.2)


def test_the_span_of_the_papers_figure_6(run):
    rates = frame(run("rates --species para -T 200,800")).groupby("t_kin_k").k_down_cm3s
    assert [f"{k:.1e}" for k in (*rates.min(), rates.max()[200])] == [
        "3.7e-12",
        "1.2e-12",
        "7.3e-10",
    ]


def test_a_rates_file_with_one_changed_rate(run):
    table = frame(run("rates -T 50,100"))
    table.loc[(table.upper == "1_1_0") & (table.t_kin_k == 100), "k_down_cm3s"] *= 4
    table.to_csv("other.csv", index=False)
    rows = json.loads(run("compare paper other.csv --format json").stdout)["comparison"]
    changed = [row for row in rows if row["rms_percent"] > 1e-5]
    assert [(row["t_kin_k"], row["species"], row["strength"]) for row in changed] == [
        (100, "ortho", "strong"),
        (None, "ortho", "strong"),
    ]
    for row in changed:
        assert (row["worst_upper"], row["worst_lower"], row["worst_t_kin_k"]) == (
            "1_1_0",
            "1_0_1",
            100,
        )
        assert row["worst_ratio"] == pytest.approx(0.25)
        assert row["rms_percent"] == pytest.approx(75 / row["count"] ** 0.5)


def test_our_own_lamda_file_agrees_maser_pair_and_all(run):
    run("export --scheme direct -T 5,20")
    table = frame(run("compare direct oh2o-h2o.dat -T 5 --format csv"))
    assert table["count"].sum() == 210
    assert_allclose(table.worst_ratio, 1, rtol=1e-6)
    assert "no rates at 13 K" in run("compare oh2o-h2o.dat -T 13", code=1).stderr


def test_a_real_lamda_file(run, shared):
    result = run("compare paper --partner-id 3 --format csv", shared / "lamda/ph2o@daniel.dat")
    assert frame(result).groupby("t_kin_k")["count"].sum().eq(231).all()
    assert "this is id 3" in result.stderr
    assert "where both are defined" in result.stderr


def test_the_default_grid_narrows_to_what_both_schemes_cover(run):
    result = run("compare paper single-energy")
    assert "from 160 to 800 K" in result.stderr
    assert max(map(len, result.stdout.splitlines())) <= 80
    run("compare paper single-energy -T 100", code=2)


def test_a_file_for_several_colliders(run, archive):
    run("rates --trot 20,50 -T 30,100 -o two.csv")
    run("rates --trot kinetic -T 30,100 -o kinetic.csv")
    assert "--trot" in run("compare two.csv", code=1).stderr
    for arguments in ("two.csv --trot 20,50", "kinetic.csv --trot kinetic"):
        result = run(f"compare {arguments} --format csv")
        assert (frame(result).rms_percent.max() < 1e-5, ".csv is for" in result.stderr) == (
            True,
            False,
        )
    assert "is for T_rot kinetic" in run("compare kinetic.csv").stderr


def test_other_levels_are_left_out_but_a_wrong_species_is_a_fault(run):
    text = run("rates -T 50").stdout
    Path("other.csv").write_text(text.replace("para,1_1_1", "para,9_1_9"))
    assert "1 row(s) of other transitions were left out" in run("compare other.csv").stderr
    Path("other.csv").write_text(text.replace("para,1_1_1", "ortho,1_1_1"))
    assert "line 2: ortho 1_1_1-0_0_0 is no transition" in run("compare other.csv", code=1).stderr


def test_neither_a_file_nor_a_scheme(run):
    assert "a scheme (paper, direct" in run("compare paper drect", code=2).stderr


@pytest.mark.parametrize(
    ("options", "counts"),
    [("", ["420", "210"]), ("-T 100", []), ("--tmin 40", ["210", "210"]), ("--tmax 100", ["420"])],
)
def test_only_rates_that_were_asked_for_count_as_left_out(run, options, counts):
    run("export --species ortho -T 20,50,100 -o cold.dat")
    run("export --species ortho -T 100,200 -o warm.dat")
    stderr = run(f"compare cold.dat warm.dat {options}").stderr
    assert re.findall(r"(\d+) rate\(s\) were left out", stderr) == counts


def test_zero_rates_are_left_out_of_a_comparison_and_counted(run):
    result = run("compare --format csv paper", CASES / "base-zero-rate.dat")
    assert np.isfinite(frame(result).rms_percent).all()
    assert set(frame(result).t_kin_k.dropna()) == {50}
    assert "2 rate(s) are zero on one side" in result.stderr
