"""`h2ocoll export --format lamda`, read back with astroquery."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from readers import as_written, downward_rates
from scalar import K_B
from scipy import constants

import h2ocoll


@pytest.mark.parametrize(("species", "counts"), [("para", (22, 54, 231)), ("ortho", (21, 52, 210))])
def test_astroquery_reads_the_numbers_we_wrote(run, species, counts):
    run("export --format lamda")
    path = f"{species[0]}h2o-h2o.dat"
    blocks, lines, levels = parse_lamda_datafile(path)
    assert list(blocks) == ["H2"]
    assert (len(levels), len(lines), len(blocks["H2"])) == counts
    assert np.all(np.diff(levels["Energy"]) > 0)
    spin = 3 if species == "ortho" else 1
    assert list(levels["Weight"]) == [spin * (2 * int(label[0]) + 1) for label in levels["J"]]
    grid, written = downward_rates(path, "H2")
    rates = h2ocoll.compute_rates(grid)
    for (upper, lower), values in written.items():
        assert values == as_written(rates.rate(upper, lower))
    assert all(row["Upper"] > row["Lower"] for row in blocks["H2"])


def test_the_maser_pair_is_in_natures_order(run):
    run("export --species ortho -T 5,50")
    rates = h2ocoll.compute_rates([5, 50], transitions=["616-523"])
    assert (rates.upper[0], rates.lower[0]) == ("5_2_3", "6_1_6")
    written = downward_rates("oh2o-h2o.dat", "H2")[1]
    assert_allclose(written["6_1_6", "5_2_3"], rates.k_up_cm3s[0], rtol=1e-6)
    frequencies = parse_lamda_datafile("oh2o-h2o.dat")[1]["Frequency"]
    assert frequencies.min() == pytest.approx(22.235, abs=1e-3)


def test_layout_and_notes(run):
    result = run("export --format radex --partner-id 6 --source quenching")
    text = Path("oh2o-h2o.dat").read_bytes().decode("ascii")
    body, notes = text.split("!NOTES:\n")
    assert body.startswith("!MOLECULE\n")
    assert "\n\n" not in text
    assert sum(line.startswith("!") for line in body.splitlines()) == 12
    assert re.search(r"!COLLISIONS BETWEEN\n6 \S.{0,76}\n", body)
    assert all(line.startswith("!") and len(line) < 80 for line in notes.splitlines())
    prose = " ".join(notes.replace("!", " ").split())
    for part in (h2ocoll.__version__, "source quenching", "A&A 678, A51", "for He (id 6)", "stray"):
        assert part in prose
    assert result.stderr.count("--scheme direct") == 1
    assert result.stdout == ""
    assert run("export --species ortho --partner-id 6 --source quenching -o -").stdout == text


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_linear_interpolation_on_the_default_grid(run, scheme):
    run(f"export --scheme {scheme} --species para")
    grid = downward_rates("ph2o-h2o.dat", "H2")[0]
    recipe, checked = h2ocoll.Recipe(scheme=scheme), 0
    maser = recipe.selection.find_one("616-523")
    for low, high in pairwise(grid[grid >= 20]):
        fine = np.linspace(low, high, 21)
        rates = recipe.rates(fine)
        k = rates.k_down_cm3s.copy()
        k[maser] = rates.k_up_cm3s[maser]
        branch = h2ocoll.diagnose(recipe, fine).columns.get("tail_branch", np.zeros_like(k))
        stepless = (branch == branch[:, :1]).all(axis=1)
        line = np.linspace(k[:, 0], k[:, -1], 21, axis=1)
        assert np.abs(line / k - 1)[stepless].max() < 0.02
        checked += stepless.mean()
    assert checked > 0.99 * ((grid >= 20).sum() - 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-T 7.5,10", "-T 8,10"),
        ("--tnum 20", "whole kelvins"),
        ("-T 50", "2 to 99"),
        ("--tstep 10", "2 to 99"),
        ("--partner-id 8", "1<=x<=7"),
        ("--transition 110-101", "Drop --transition"),
        ("-o one.dat", "two files"),
        ("-o -", "two files"),
        ("--keep-partners", "--base"),
        ("--partners split --partner-id 1", "Drop --partner-id"),
        ("--partners split --opr 2", "Drop --opr"),
        ("--format csv --partner-id 2", "--format lamda"),
    ],
)
def test_refusals_write_nothing(run, options, message):
    assert message in run(f"export {options}", code=2).stderr
    assert list(Path().iterdir()) == []


def test_both_files_or_neither(run):
    Path("out/oh2o-h2o.dat").mkdir(parents=True)
    Path("out/ph2o-h2o.dat").write_text("precious")
    assert "Cannot write" in run("export -o out", code=1).stderr
    assert Path("out/ph2o-h2o.dat").read_text() == "precious"
    assert len(list(Path("out").iterdir())) == 2


def test_one_file_for_each_rotational_temperature(run, archive):
    run("export --trot 20,37.5 -T 10,100")
    names = {f"{species}h2o-h2o-trot{t}.dat" for species in "po" for t in (20, 37.5)}
    assert {file.name for file in Path().iterdir()} == names
    written = downward_rates("oh2o-h2o-trot37.5.dat", "H2")[1]["1_1_0", "1_0_1"]
    assert_allclose(written, h2ocoll.compute_rates([10, 100], t_rot=37.5).rate("110", "101"), 1e-6)


def test_split_partners(run, archive):
    assert "Enter both densities" in run("export --partners split --species para").stderr
    assert list(parse_lamda_datafile("ph2o-h2o.dat")[0]) == ["PH2", "OH2"]
    for block, opr in (("PH2", 0), ("OH2", np.inf)):
        grid, written = downward_rates("ph2o-h2o.dat", block)
        expected = h2ocoll.compute_rates(grid, opr=opr).rate("202", "111")
        assert written["2_0_2", "1_1_1"] == as_written(expected)


def sections(text):
    """The words of the level, line and rate rows, found by position as RADEX finds them."""
    rows = [line.split() for line in text.splitlines()]
    levels = rows[7 : 7 + int(rows[5][0])]
    rest = rows[7 + len(levels) :]
    lines = rest[3 : 3 + int(rest[1][0])]
    rest = rest[3 + len(lines) :]
    rates = rest[11 : 11 + int(rest[5][0])]
    return levels, np.array(lines, float), np.array(rest[9], float), np.array(rates, float)


@pytest.mark.parametrize("species", ["para", "ortho"])
def test_every_column_as_written(run, species):
    text = run(f"export --species {species} -T 20,300 -o -").stdout
    levels, lines, grid, rates = sections(text)
    assert text.splitlines()[1:4:2] == [f"{species[0]}-H2O", "18.0"]
    assert grid.tolist() == [20, 300]
    for rows in (levels, lines, rates):
        assert [float(row[0]) for row in rows] == list(range(1, len(rows) + 1))
    energy = np.array([float(row[1]) for row in levels])
    labels = [row[3] for row in levels]
    j = np.array([int(label[0]) for label in labels])

    upper, lower = lines[:, 1:3].T.astype(int) - 1
    gap = energy[upper] - energy[lower]
    assert_allclose(lines[:, 4], gap * constants.c / 1e7, atol=1e-5, rtol=0)
    assert_allclose(lines[:, 5], energy[upper] / K_B, atol=0.005, rtol=0)
    # The strengths of all lines of a level add up to 2J+1. Up to J = 3 the file has them all.
    dipole = 1.855e-21 / constants.c
    per_strength = 16 * np.pi**3 * (100 * gap) ** 3 * dipole**2 / (3 * constants.epsilon_0)
    strength = lines[:, 3] * constants.h * (2 * j[upper] + 1) / per_strength
    sums = np.bincount(upper, strength) + np.bincount(lower, strength, len(j))
    assert_allclose(sums[j <= 3], 2 * j[j <= 3] + 1, rtol=1e-4)

    pairs = [(u, low) for u in range(len(labels)) for low in range(u)]
    assert (rates[:, 1:3] - 1).tolist() == [list(pair) for pair in pairs]
    computed = h2ocoll.compute_rates(grid)
    assert_allclose(rates[:, 3:], [computed.rate(labels[u], labels[k]) for u, k in pairs], 1e-6)


@pytest.mark.parametrize("species", ["para", "ortho"])
def test_levels_and_lines_as_written_are_those_of_the_daniel_files(run, shared, species):
    levels, lines, _, _ = sections(run(f"export --species {species} -T 20,300 -o -").stdout)
    published = (shared / f"lamda/{species[0]}h2o@daniel.dat").read_text().splitlines()
    theirs = [line.split() for line in published]
    for ours, row in zip(levels, theirs[7:], strict=False):
        assert (*map(float, ours[:3]), ours[3]) == (*map(float, row[:3]), row[3])
    start = 10 + int(theirs[5][0])
    by_pair = {(int(r[1]), int(r[2])): r[3:6] for r in theirs[start:][: int(theirs[start - 2][0])]}
    expected = np.array([by_pair[tuple(pair)] for pair in lines[:, 1:3].astype(int)], float)
    assert_allclose(lines[:, 3], expected[:, 0], rtol=0.005)
    assert_allclose(lines[:, 4], expected[:, 1], rtol=1e-5)
    assert_allclose(lines[:, 5], expected[:, 2], atol=0.06)
