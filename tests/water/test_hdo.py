"""`--molecule HDO`: our own rates, with observed levels and lines."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest
import scalar
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, ROOT, frame

import h2ocoll
from h2ocoll.origins import hdo
from h2ocoll.water.levels import target_levels

HDO = "--molecule HDO"


@pytest.fixture(scope="module")
def pairs():
    return h2ocoll.read_cross_sections(ROOT / "data" / hdo.PAIRS_FILE)


@pytest.mark.parametrize("opr", [None, 0.5])
def test_the_rates_are_the_sums_of_the_pair_table(pairs, opr):
    t_kin_k = [10, 13.7, 50, 150]
    summed = h2ocoll.Recipe(cross_sections=pairs, scheme="direct", t_rot="kinetic", opr=opr)
    ours, expected = h2ocoll.compute_rates(t_kin_k, molecule="HDO", opr=opr), summed.rates(t_kin_k)
    assert ours.transitions.keys == expected.transitions.keys
    assert_allclose(ours.k_down_cm3s, expected.k_down_cm3s, rtol=1e-6)
    assert_allclose(ours.transitions.delta_e_cm1, expected.transitions.delta_e_cm1, atol=1e-6)
    assert h2ocoll.check_reversibility(ours).passed


def test_the_stored_sums_are_what_the_code_computes():
    stored = gzip.decompress((ROOT / "data" / hdo.SUMS_FILE).read_bytes()).decode().splitlines()
    old, new = (
        np.array([x.strip().split(",") for x in each]) for each in (stored, hdo.sums_lines())
    )
    assert (old[:, :4] == new[:, :4]).all()
    assert_allclose(old[:, 4:].astype(float), new[:, 4:].astype(float), rtol=1e-7)


def test_five_lines_against_another_implementation_of_the_model():
    """Its rates at 50 K rest on two energies, and both have the noise of their sampling."""
    for ghz, expected in {465: 2.2, 894: 1.6, 509: 10, 242: 0.89, 226: 0.62}.items():
        ours = h2ocoll.compute_lines(50, molecule="HDO", lines=ghz).k_down_cm3s.item()
        assert 1 / 1.5 < 1e10 * ours / expected < 1.5


def test_the_file_is_complete_and_needs_no_archive(run):
    run(f"export {HDO} --electrons")
    text = Path("hdo-h2o.dat").read_text()
    assert check_layout(text) == [1, 4] and text.splitlines()[1:4:2] == ["HDO", "19.0"]
    grid, written = downward_rates("hdo-h2o.dat", "H2")
    matrix = h2ocoll.rate_matrix(grid, molecule="HDO")
    assert (grid[0], grid[-1], len(written)) == (10, 150, 120)
    assert matrix.g.tolist() == [2 * int(label[0]) + 1 for label in matrix.labels]
    for pair, rates in written.items():
        assert_allclose(rates, matrix.k_cm3s[:, *map(matrix.labels.index, pair)], rtol=1e-6)
    assert run(f"rates {HDO} --preset coma").stdout == run(f"rates {HDO}").stdout


def test_levels_and_lines_against_the_catalogue(shared):
    _, lines, levels = parse_lamda_datafile(shared / "crete/hdo.dat")
    matrix, ours = (
        h2ocoll.rate_matrix(50, molecule="HDO"),
        h2ocoll.compute_lines(50, molecule="HDO"),
    )
    assert matrix.labels == list(levels["J"][:16])
    # JPL's energies have four decimals, and ours round to them.
    assert matrix.energy_cm1.round(4).tolist() == list(levels["Energy"][:16])
    position = {key[1:]: i for i, key in enumerate(ours.transitions.keys)}
    theirs = lines[lines["Upper"] <= 16]
    assert len(theirs) > 40
    for line in theirs:
        i = position[levels["J"][line["Upper"] - 1], levels["J"][line["Lower"] - 1]]
        assert ours.frequency_ghz[i] == pytest.approx(line["Frequency"], abs=0.003)
        assert ours.einstein_a_per_s[i] / line["EinsteinA"] == pytest.approx(1, abs=0.01)


def test_a_comet_codes_file_is_a_base(run, shared):
    base = shared / "crete/hdo.dat"
    for options in ("", "--molecule H2-17O"):
        assert "--molecule HDO" in run(f"export {options} --base", base, code=1).stderr
    assert (
        "18 of 34 levels have no water rates" in run(f"export {HDO} -T 20,50 --base", base).stderr
    )
    rates = h2ocoll.compute_rates([20, 50], molecule="HDO")
    for pair, written in downward_rates("hdo-h2o.dat", "H2")[1].items():
        assert_allclose(written, rates.rate(*pair), rtol=1e-6)
    assert (
        "--molecule H2-17O" in run(f"export {HDO} --base", CASES / "base-h2-17o.dat", code=1).stderr
    )


@pytest.mark.parametrize(
    "command",
    ["rates --format json", "rates --format latex", "lines --format ecsv", "export -o -", "cite"],
)
def test_the_full_account_says_how_good_the_model_is(run, command):
    text = run(f"{command} {HDO} -T 20,50").stdout
    words = " ".join(text.replace("#", " ").replace("!", " ").split())
    assert "No measurement tests" in words and "within a factor of 1.5" in words
    assert re.search(r"nine in ten cross sections of Mandal \\?& Babikov \(2023a", words)
    assert "2023b" not in words and "Cite Mandal" not in words and "factor of 2" not in words


def test_the_colliders_levels_are_too_few_from_a_share_of_5_percent():
    """Of the ten para and the ten ortho levels, those with the smaller span count."""
    spans = [x[9].energy_cm1 - x[0].energy_cm1 for x in map(target_levels, ("para", "ortho"))]
    limit_k = min(spans) / (scalar.K_B * np.log(20))
    assert max(spans) > 1.01 * min(spans)
    for t_k, noted in ((0.999 * limit_k, False), (1.001 * limit_k, True)):
        assert ("too little" in " ".join(h2ocoll.caveats([20, t_k], molecule="HDO"))) == noted


def test_the_preset_is_ignored_with_a_note(run):
    assert "Ignored --preset" in run(f"rates {HDO} --preset coma -T 50").stderr


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("compare", 2, "Compare them with a file"),
        ("plot compare", 2, "Compare them with a file"),
        ("plot map", 2, "no map"),
        ("plot sources", 2, "no rate from one direction"),
        ("plot reversibility", 1, "average of the two directions"),
    ],
)
def test_what_does_not_exist_for_hdo_blames_no_option(run, command, code, message):
    stderr = run(f"{command} {HDO}", code=code).stderr
    assert message in stderr and "--" not in stderr and "300" not in stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("rates --scheme paper", "Drop --scheme."),
        ("rates --source quenching --swaps exclude", "Drop --source and --swaps."),
        ("rates --trot 50", "Drop --trot."),
        ("rates --trot tied", "Drop --trot."),
        (f"rates --collider-populations {ROOT}/examples/populations.csv", "Drop --collider-pop"),
        ("rates --species ortho", "no species 'ortho'"),
        ("rates --tmin 5", "from 10 to 150 K"),
        ("export -T 100,151", "from 10 to 150 K"),
        ("validate", "No measurement tests"),
    ],
)
def test_options_that_cannot_apply(run, options, message):
    assert message in run(f"{options} {HDO}", code=2).stderr


def test_the_range_and_a_comparison_with_a_file(run):
    table = frame(run(f"rates {HDO} --line 465 -T 10,150 --uncertainty"))
    assert (table.k_down_low_cm3s < table.k_down_cm3s * 1.000001).all()
    assert (table.k_down_high_cm3s > table.k_down_cm3s * 0.999999).all()
    run(f"export {HDO} -T 20,50")
    assert_allclose(frame(run(f"compare hdo-h2o.dat {HDO} --format csv")).worst_ratio, 1, rtol=1e-6)
