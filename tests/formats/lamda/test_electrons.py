"""`export --electrons`."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import scalar
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, ROOT, file_notes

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
    grid, listed = downward_rates("oh2o-h2o.dat", "E")
    written = {pair: rates for pair, rates in listed.items() if any(rates)}
    assert (grid[:3].tolist(), grid[-1], len(written)) == ([10, 50, 300], 10_000, 52)
    expected = [1.954e-6, 1.674e-6, 1.194e-6, 4.13e-7]
    assert_allclose(np.array(written["1_1_0", "1_0_1"])[[0, 1, 2, -1]], expected, rtol=1e-3)
    for line in lines:
        pair = levels["J"][line["Upper"] - 1], levels["J"][line["Lower"] - 1]
        expected = scalar.born(1e9 * line["Frequency"], line["EinsteinA"], 50)
        assert_allclose(written[pair][1], expected, rtol=1e-4)
    assert "electron density as itself (id 4)" in result.stderr
    assert "SUBLIME computes its own, and ignores this block" in file_notes("oh2o-h2o.dat")
    assert "Cite Zakharov et al. 2007" in file_notes("oh2o-h2o.dat")


def test_a_base_file_gives_its_own_lines(run, shared):
    run("export --electrons --keep-partners -T 20,50 --base", shared / "lamda/oh2o@daniel.dat")
    blocks, lines, _ = parse_lamda_datafile("oh2o-h2o.dat")
    with_rates = [row for row in blocks["E"] if any(list(row)[3:])]
    assert (list(blocks), len(with_rates)) == (["PH2", "OH2", "HE", "E"], len(lines))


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


@pytest.mark.parametrize("grid", ["", "-T 5,6", "--tmin 10 --tmax 490 --tstep 10", "--tmax 150"])
def test_hot_electrons_can_be_interpolated_on_any_grid(run, grid):
    run(f"export --electrons --species ortho {grid}")
    check_layout(Path("oh2o-h2o.dat").read_text())
    t_k, written = downward_rates("oh2o-h2o.dat", "E")
    wanted_k = np.geomspace(t_k[0], 1e4, 30)
    expected = [scalar.born(556.936e9, 3.4595e-3, t) for t in wanted_k]
    assert_allclose(np.interp(wanted_k, t_k, written["1_1_0", "1_0_1"]), expected, rtol=0.05)


def test_each_rate_belongs_to_its_line_where_the_lines_are_unsorted(run):
    first, second = "1 2 1 3.0e-3 557.014 61.0\n", "2 3 1 5.0e-2 1670.144 114.4\n"
    text = (CASES / "base-zero-rate.dat").read_text()
    assert first + second in text
    Path("base.dat").write_text(text.replace(first + second, second + first))
    run("export --electrons --base base.dat -T 50,100")
    written = downward_rates("oh2o-h2o.dat", "E")[1]
    assert_allclose(written["1_1_0", "1_0_1"][0], scalar.born(557.014e9, 3e-3, 50), rtol=1e-6)
    assert_allclose(written["2_1_2", "1_0_1"][0], scalar.born(1670.144e9, 5e-2, 50), rtol=1e-6)


def test_linear_interpolation_between_the_hot_temperatures(run):
    """The lowest frequency is the worst: 5.5% for 22 GHz, and 5.9% for that line of H2-18O."""
    errors = []
    for molecule in ("H2O", "H2-18O", "H2-17O", "HDO"):
        run(f"export --electrons --molecule {molecule} -o files/")
    for path in Path("files").iterdir():
        grid, written = downward_rates(path, "E")
        _, lines, levels = parse_lamda_datafile(path)
        fine = np.geomspace(grid[0], grid[-1], 300)
        exact = born_rates(1e9 * lines["Frequency"].data, lines["EinsteinA"].data, fine)
        for line, k in zip(lines, exact, strict=True):
            pair = levels["J"][line["Upper"] - 1], levels["J"][line["Lower"] - 1]
            errors.append(np.abs(np.interp(fine, grid, written[pair]) / k - 1).max())
    page = " ".join((ROOT / "docs/lamda.md").read_text().split())
    assert f"within {np.ceil(100 * max(errors)):g}% for hot electrons" in page


@pytest.mark.parametrize("options", ["", "--electrons", "--electrons --molecule HDO"])
def test_without_a_base_every_block_lists_every_pair_as_lvg_lrt_needs(run, options):
    run(f"export -T 20,50 {options}")
    for path in Path().iterdir():
        blocks, _, levels = parse_lamda_datafile(path)
        pairs = set(combinations(range(1, len(levels) + 1), 2))
        assert all(set(zip(x["Lower"], x["Upper"], strict=True)) == pairs for x in blocks.values())
