"""How a base file's molecule and levels are found."""

from pathlib import Path

import numpy as np
import pytest
from layout import export_onto
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, write_table

import h2ocoll


@pytest.mark.parametrize(("name", "ends"), [("v", ("0", "0")), ("tau", ("1", "-1"))])
def test_further_numbers_may_follow_the_label(run, name, ends):
    export_onto(run, f"base-labels-{name}-last.dat")
    written = downward_rates("out.dat", "H2")[1][f"1_1_0_{ends[0]}", f"1_0_1_{ends[1]}"]
    assert_allclose(written, h2ocoll.compute_rates([50, 100]).rate("110", "101"), rtol=1e-6)


def test_where_both_readings_give_a_level_the_energies_decide(run):
    Path("base.dat").write_text("!\nH2O\n18\n2\n1 0 1 0_0_0_0\n2 37.14 3 1_1_1_0\n0\n0\n")
    run("export --base base.dat -T 50,100")
    (written,) = (x for x in Path("ph2o-h2o.dat").read_text().splitlines() if "e-10" in x)
    expected = h2ocoll.compute_rates([50, 100]).rate("111", "000")
    assert_allclose(np.array(written.split()[3:], float), expected, rtol=1e-6)
    Path("base.dat").write_text("!\nH2O\n18\n2\n1 0 1 a\n2 37.14 3 b\n0\n0\n")
    assert "as 1_1_0, 1 1 0 or 110" in run("export --base base.dat", code=1).stderr


def test_transitions_that_a_table_lacks_are_counted(run):
    Path("rotor.dat").write_text("!\nX\n28\n3\n1 0 1 0\n2 4 3 1\n3 12 5 2\n1\n1 2 1 1e-7\n0\n")
    rows = [(1, 0, 3, 1, 4, 50, 9, ""), (2, 1, 5, 3, 8, 50, 9, "")]
    command = "export --base rotor.dat --reduced-mass 9 --scheme direct --cross-sections"
    assert "lacks 1 transition(s) among" in run(command, write_table(rows)).stderr
    assert "lacks" not in run(command, write_table([*rows, (2, 0, 5, 1, 12, 50, 9, "")])).stderr


@pytest.mark.parametrize(
    ("name", "code"),
    [
        *((x, 0) for x in ("oH2O18", "H2[18O]", "H2(18O)", "H2^{18}O", "H218O", "o-H2O-18")),
        *((x, 1) for x in ("H2[18O]+", "H2O18+", "H2[17O]", "H2O17", "H2O2")),
    ],
)
def test_the_names_of_h2_18o(run, name, code):
    Path("base.dat").write_text((CASES / "base-name-h2o18.dat").read_text().replace("oH2O18", name))
    run("export --molecule H2-18O -T 20,50 --base base.dat", code=code)


def test_hyperfine_levels_are_refused_by_name(run):
    stderr, _ = export_onto(run, "base-h2-17o-hyperfine.dat", "--molecule H2-17O", code=1)
    assert "hyperfine levels" in stderr and "same quantum numbers" not in stderr
