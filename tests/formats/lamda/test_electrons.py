"""`export --electrons`."""

from pathlib import Path

import numpy as np
import pytest
import scalar
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from readers import downward_rates

from h2ocoll.rates.electrons import born_rates


@pytest.mark.parametrize(("ghz", "a"), [(22.235, 1.8e-9), (556.936, 3.458e-3), (9000, 3.0)])
@pytest.mark.parametrize("t", [5.0, 50.0, 1000.0])
def test_against_a_numerical_average_of_the_born_cross_section(ghz, a, t):
    ours = born_rates(np.array([1e9 * ghz]), np.array([a]), np.array([t]))
    assert_allclose(ours, scalar.born(1e9 * ghz, a, t), rtol=1e-7)


def test_the_block_has_each_line_on_our_temperatures(run):
    result = run("export --electrons --species ortho -T 10,50,300")
    blocks, lines, levels = parse_lamda_datafile("oh2o-h2o.dat")
    assert [block.meta["collider_id"] for block in blocks.values()] == [1, 4]
    grid, written = downward_rates("oh2o-h2o.dat", "E")
    assert (grid.tolist(), len(written)) == ([10, 50, 300], 52)
    assert_allclose(written["1_1_0", "1_0_1"], [1.954e-6, 1.674e-6, 1.194e-6], rtol=1e-3)
    for line in lines:
        pair = levels["J"][line["Upper"] - 1], levels["J"][line["Lower"] - 1]
        expected = scalar.born(1e9 * line["Frequency"], line["EinsteinA"], 50)
        assert_allclose(written[pair][1], expected, rtol=1e-4)
    assert "at T_kin; SUBLIME computes its own" in result.stderr


def test_a_base_file_gives_its_own_lines(run, shared):
    run("export --electrons --keep-partners -T 20,50 --base", shared / "lamda/oh2o@daniel.dat")
    blocks, lines, _ = parse_lamda_datafile("oh2o-h2o.dat")
    assert (list(blocks), len(blocks["E"])) == (["PH2", "OH2", "HE", "E"], len(lines))


def test_an_id_is_never_repeated(run):
    assert "id 4" in run("export --electrons --partner-id 4", code=2).stderr
    run("export --electrons --species para -T 20,50 -o base.dat")
    assert "id 4" in run("export --electrons --keep-partners --base base.dat", code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["base.dat"]
    run("export --species para -T 20,50 -o base.dat")
    for _ in range(3):
        run("export --keep-partners --base base.dat --force -o base.dat -T 20,50")
    stderr = run("export --electrons --keep-partners --base base.dat", code=1).stderr
    assert "no partner id free" in stderr
