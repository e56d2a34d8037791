"""`--swaps exclude`, and the notes on a cold gas."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from readers import downward_rates
from support import ROOT, WATER_ENERGIES, frame

import h2ocoll
from h2ocoll import compute_rates
from h2ocoll.archive.resolved import load_archive
from h2ocoll.water.levels import collider_levels, level_pairs
from h2ocoll.water.molecules import H2O

COMA = "--scheme direct --trot kinetic"
POPULATIONS = f"--collider-populations {ROOT / 'examples/populations.csv'}"


def test_the_reference_table(run, shared, archive):
    reference = pd.read_csv(shared / "reference/no-swaps.csv", comment="#")
    for (t_kin, t_rot, opr), rows in reference.groupby(["t_kin_k", "t_rot_k", "opr"]):
        t_rot = "kinetic" if t_rot == str(t_kin) else t_rot
        ours = frame(
            run(f"rates --scheme direct --swaps exclude -T {t_kin} --trot {t_rot} --opr {opr}")
        )
        assert (ours.upper.tolist(), set(ours.swaps)) == (rows.upper.tolist(), {"exclude"})
        for column in ("k_down_cm3s", "k_up_cm3s"):
            assert_allclose(ours[column], rows[column], rtol=1e-6)


def test_three_signs_that_the_archive_holds_resonant_swaps(archive):
    sigma, colliders = load_archive(archive).sigma_a2, collider_levels()
    allowed = [{x.upper.label, x.lower.label} for x in H2O.lines]
    pairs = [
        (row, a, b) for row, (a, b) in enumerate(level_pairs()) if {a.label, b.label} in allowed
    ]
    down = np.array([sigma[0, row, :, colliders.index(lower)] for row, _, lower in pairs])
    up = np.array([sigma[1, row, :, colliders.index(upper)] for row, upper, _ in pairs])
    usual = np.array(
        [np.median(np.delete(sigma[0, row, 0], colliders.index(b))) for row, _, b in pairs]
    )
    assert len(pairs) == 106
    assert np.median(down[:, 0] / usual) == pytest.approx(23, abs=0.5)
    slopes = np.polyfit(np.log(WATER_ENERGIES), np.log(down.T), 1)[0]
    assert np.median(slopes) == pytest.approx(-0.5, abs=0.02)
    assert np.median(down[:, 0] / up[:, 0]) == pytest.approx(1, abs=0.04)


def test_only_the_collider_in_the_final_level_changes(archive):
    def sigma(level, swaps):
        options = {"collider_populations": {level: 1}, "swaps": swaps, "transitions": "110-101"}
        table = h2ocoll.Recipe(**options).table(50)
        return np.array([table.sigma_down_a2, table.sigma_up_a2])

    others = [sigma(x.label, "include")[0] for x in collider_levels() if x.label != "1_0_1"]
    assert_allclose(sigma("101", "exclude"), [np.median(others, 0), sigma("101", "include")[1]])
    assert_allclose(sigma("212", "exclude"), sigma("212", "include"))


@pytest.mark.parametrize("collider", [COMA, "--opr 2", POPULATIONS, "--scheme molrates-lte"])
def test_the_swap_share_is_one_minus_the_ratio(run, archive, collider):
    options = f"{collider} -T 300 --species ortho"
    table = frame(run(f"rates --uncertainty {options}"))
    assert table.columns[-1] == "swap_share"
    if "molrates" in collider:  # Without swaps that program may stop; the other rates must not.
        assert 0 < table.swap_share[0] < 1
        return
    without = frame(run(f"rates --uncertainty --swaps exclude {options}"))
    expected = 1 - without.k_down_cm3s / table.k_down_cm3s
    for found in (table, without, frame(run(f"diagnose --format csv {options}"))):
        assert_allclose(found.swap_share, expected, atol=2e-8)


def test_how_many_rates_are_mostly_swaps(archive):
    recipe = h2ocoll.Recipe(scheme="direct", t_rot="kinetic")
    share = recipe.uncertainty([10, 50, 300])["swap_share"]
    assert (share > 0.5).sum(axis=0).tolist() == [18, 6, 0]
    assert_allclose(share[recipe.selection.find_one("110-101"), :2], [0.92, 0.85], atol=0.005)
    assert "swap_share" not in h2ocoll.Recipe().uncertainty(50)


def test_split_blocks_exclude_swaps_too(run, archive):
    run(f"export {COMA} --swaps exclude --partners split -T 20,50")
    for block, opr in (("PH2", 0), ("OH2", np.inf)):
        expected = compute_rates(
            [20, 50], scheme="direct", t_rot="kinetic", opr=opr, swaps="exclude"
        )
        written = downward_rates("oh2o-h2o.dat", block)[1]["1_1_0", "1_0_1"]
        assert_allclose(written, expected.rate("110", "101"), rtol=1e-6)
    notes = " ".join(Path("oh2o-h2o.dat").read_text().replace("!", " ").split())
    for part in ("own estimate, not published", "does not mend"):
        assert part in notes


@pytest.mark.parametrize(
    "command", ["rates", "diagnose", "compare", "check-reversibility", "validate"]
)
def test_every_output_records_the_choice(run, archive, command):
    command += " --swaps exclude -T 250"
    assert "swaps excluded" in " ".join(run(f"{command} --format table").stdout.split())
    assert json.loads(run(f"{command} --format json").stdout)["swaps"] == "exclude"
    if command.startswith(("rates", "diagnose", "compare")):
        assert set(frame(run(f"{command} --format csv")).swaps) == {"exclude"}


def test_compare_respects_the_choice(run, archive):
    run(f"rates {COMA} -T 20,50 --swaps exclude -o without.csv")
    run(f"rates {COMA} -T 20,50 -o with.csv")
    pd.concat(map(pd.read_csv, ["with.csv", "without.csv"])).to_csv("both.csv", index=False)
    for name, swaps in (("without", "exclude"), ("both", "exclude"), ("both", "include")):
        table = frame(run(f"compare {name}.csv {COMA} --swaps {swaps} --format csv"))
        assert_allclose(table.worst_ratio, 1, rtol=1e-8)
    assert "without.csv excludes swaps" in run(f"compare without.csv {COMA}").stderr
    assert "with.csv includes swaps" in run(f"compare with.csv {COMA} --swaps exclude").stderr


def test_it_needs_the_archive_and_water(run):
    assert "data fetch" in run("rates --swaps exclude", code=1).stderr
    own = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"
    assert "Drop --swaps" in run(f"rates --swaps exclude {own}", code=2).stderr
    with pytest.raises(h2ocoll.RequestError, match="Unknown swaps"):
        h2ocoll.Recipe(swaps="drop")


TOPICS = {
    "extrapolated": "e",
    "In a dark, thin gas": "w",
    "change no population": "d",
    "own estimate": "o",
    "factor of 2": "f",
}


@pytest.mark.parametrize(
    ("command", "on_terminal", "in_full"),
    [
        ("rates -T 350", "", ""),
        ("rates -T 60", "ew", "ew"),
        ("rates -T 70", "w", "ew"),
        ("rates -T 150 --line 1113", "w", "w"),
        ("rates -T 300 --line 1113", "w", "w"),
        ("rates -T 301 --line 1113", "", ""),
        ("rates --tmin 180 --tmax 280 --line 1113", "w", "w"),
        ("rates -T 40 --scheme direct", "ewo", "ewo"),
        ("rates -T 40 --scheme molrates-lte --line 557", "ew", "ewd"),
        ("rates -T 350 --trot kinetic", "", ""),
        ("rates -T 150 --trot 30,300 --line 557", "w", "wd"),
        ("rates -T 40 --trot 300", "ew", "ewd"),
        (f"rates -T 40 {COMA} --swaps exclude", "ewo", "ewo"),
        (f"rates -T 350 {COMA} --uncertainty", "of", "of"),
        (f"rates -T 5 {POPULATIONS} --uncertainty", "wf", "ewdf"),
        ("rates -T 5,1000 --uncertainty --swaps exclude", "wof", "ewof"),
        ("compare -T 5,1000", "wo", "ewo"),
        ("diagnose -T 40", "w", "ew"),
    ],
)
def test_notes_on_a_cold_gas(run, request, command, on_terminal, in_full):
    if any(word in command for word in ("trot", "swaps", "molrates", "populations")):
        request.getfixturevalue("archive")
    result = run(f"{command} --format json")
    notes = [line for line in result.stderr.splitlines() if "populations imply" not in line]
    for said, topics in ((notes, on_terminal), (json.loads(result.stdout)["notes"], in_full)):
        assert "".join(key for words, key in TOPICS.items() if words in " ".join(said)) == topics
    assert len(notes) <= (2 if on_terminal else 0)
    assert max(map(len, notes), default=0) <= 160


def test_the_notes_reach_the_api_and_the_files(run):
    for text in (
        " ".join(compute_rates(40, scheme="direct").notes),
        run("rates -T 40 -q --format json").stdout,
        " ".join(run("export -T 40,50 -q --species para -o -").stdout.replace("!", "").split()),
    ):
        assert "transitions at 40 K" in text
        assert "In a dark, thin gas" in text


@pytest.mark.parametrize("source", ["quenching", "excitation"])
def test_the_swap_share_follows_the_source(run, archive, source):
    options = f"{COMA} --line 557 -T 50 --source {source}"
    whole, without = (frame(run(f"rates {options} --swaps {x}")) for x in ("include", "exclude"))
    share = 1 - without.k_down_cm3s[0] / whole.k_down_cm3s[0]
    assert frame(run(f"rates {options} --uncertainty")).swap_share[0] == pytest.approx(share, 1e-7)
    for form, cell in (("table", f"{share:.0%}\n"), ("latex", f"${100 * share:.0f}$ \\\\")):
        assert cell in run(f"rates {options} --uncertainty --format {form}").stdout
