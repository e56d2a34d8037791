"""Whatever h2ocoll writes about one of its molecules is read back without further options."""

from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import CASES, frame

import h2ocoll

RARE = pytest.mark.parametrize("molecule", ["HDO", "H2-18O", "H2-17O"])


@RARE
@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "json", "ecsv"])
def test_rates_files(run, molecule, ending):
    run(f"rates --molecule {molecule} -T 20,50 -o r.{ending}")
    count = 2 * (120 if molecule == "HDO" else 441)
    assert run(f"check-reversibility r.{ending}").stdout.startswith(f"PASS: all {count} pairs")
    assert h2ocoll.check_rates_file(f"r.{ending}")[0].checked == count
    table = frame(run(f"compare r.{ending} --format csv"))
    assert (table.dropna(subset="t_kin_k")["count"].sum(), set(table.molecule)) == (
        count,
        {molecule},
    )
    assert_allclose(table.worst_ratio, 1, rtol=1e-7)


@RARE
@pytest.mark.parametrize("command", ["export -o out/", "lines -o out/lines.csv"])
def test_lamda_files_and_lines(run, molecule, command):
    Path("out").mkdir()
    run(f"{command} --molecule {molecule} --scheme direct -T 20,50")
    for path in Path("out").iterdir():
        assert_allclose(frame(run("compare --format csv direct", path)).worst_ratio, 1, rtol=1e-6)
        assert_allclose([x.worst_ratio for x in h2ocoll.compare("direct", path)[0]], 1, rtol=1e-6)
    assert molecule in h2ocoll.plot("compare", against=path)[0].get_label()
    run("plot --against", path)


def test_a_selection_and_a_pipe_follow_the_file(run):
    text = (CASES / "hdo-two-lines.csv").read_text()
    assert "PASS: all 2 pairs" in run("check-reversibility -", input=text).stdout
    assert "PASS: all 1 pairs" in run("check-reversibility - --line 894", input=text).stdout
    assert frame(run("compare - --line 894 --format csv", input=text))["count"].tolist() == [1]


@pytest.mark.parametrize("name", ["h2o.csv", "oh2o-h2o.dat"])
def test_molecules_with_other_levels_are_both_named(run, name):
    run("rates -T 20,50 -o h2o.csv")
    run("export -T 20,50")
    hdo = CASES / "hdo-two-lines.csv"
    for command in (
        f"compare {name} --molecule HDO",
        f"compare {name} {hdo}",
        f"check-reversibility {hdo} --molecule H2O",
    ):
        stderr = run(command, code=1).stderr
        assert "for HDO" in stderr and "for H2O" in stderr and "--cross-sections" not in stderr
    with pytest.raises(h2ocoll.DataError, match="for HDO"):
        h2ocoll.check_rates_file(hdo, h2ocoll.Recipe(molecule="H2O"))
    assert h2ocoll.check_rates_file(hdo, h2ocoll.Recipe())[0].passed


def test_two_forms_with_the_same_labels_are_compared_with_a_note(run):
    run("export -T 20,50")
    run("export -T 20,50 --molecule H2-18O")
    result = run("compare oh2-18o-h2o.dat oh2o-h2o.dat --format csv")
    assert frame(result).dropna(subset="t_kin_k")["count"].sum() == 420
    assert_allclose(frame(result).worst_ratio, 1)
    assert "is for H2-18O, and was compared with H2O by its level labels" in result.stderr


def test_a_file_of_two_molecules(run):
    both = [frame(run(f"rates -T 50 --scheme direct --molecule {x}")) for x in ("H2O", "HDO")]
    pd.concat(both).to_csv("both.csv", index=False)
    for options, count, others in (("", 441, 120), ("--molecule HDO", 120, 441)):
        result = run(f"check-reversibility both.csv {options}")
        assert (
            f"all {count} pairs" in result.stdout and f"{others} row(s) were left" in result.stderr
        )
        assert frame(run(f"compare direct both.csv --format csv {options}"))["count"].sum() == count
