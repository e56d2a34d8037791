"""`h2ocoll diagnose` and `rates --uncertainty`."""

import json
import re

import numpy as np
import pytest
import scalar
from numpy.testing import assert_allclose
from support import BUNDLED, WATER_ENERGIES, frame, one_transition

import h2ocoll


def bundled_curve(upper, lower):
    import pandas as pd

    rows = pd.read_csv(BUNDLED).query("upper == @upper and lower == @lower")
    s = (rows.g_upper * rows.sigma_down_a2 + rows.g_lower * rows.sigma_up_a2) / 2
    return rows.u_cm1.to_numpy(), s.to_numpy(), rows.delta_e_cm1.iloc[0]


@pytest.mark.parametrize(
    ("upper", "lower", "t", "dropped"),
    [("1_1_0", "1_0_1", 10, 0), ("6_3_3", "0_0_0", 300, 1), ("4_4_1", "1_0_1", 1000, 0)],
)
def test_each_column_against_its_definition(run, upper, lower, t, dropped):
    choice = f"--transition {upper}-{lower} -T {t}"
    row = frame(run(f"diagnose --format csv {choice}")).iloc[0]
    u, s, gap = bundled_curve(upper, lower)
    parts = np.array(scalar.direct(u, s, gap)(t))
    fitted, branch = scalar.paper(u, s, gap)(t)
    u, s = u[dropped:], s[dropped:]
    f, x = s * [scalar.kernel(point, gap / 4, scalar.K_B * t) for point in u], u - gap / 4

    assert row.dropped_points == dropped
    assert_allclose(x[:2] / row.low_c * np.exp(-x[:2] / row.low_b_cm1), f[:2], rtol=1e-6)
    exponent = np.linalg.solve(np.c_[np.log(x[:3]), x[:3], np.ones(3)], np.log(f[:3]))[0]
    assert_allclose(row.low_a_three_point, exponent, rtol=1e-7)
    assert row.tail_branch == ("last-three", "previous-three")[branch]
    used = slice(-3, None) if branch == 0 else slice(-4, -1)
    tail = row.tail_a * np.exp(-u / row.tail_b_cm1 - (u / row.tail_c_cm1) ** 2)
    assert_allclose(tail[used], f[used], rtol=1e-6)
    assert_allclose([row.share_below, row.share_within, row.share_above], parts / parts.sum(), 1e-6)
    assert_allclose(row.paper_over_direct, fitted / parts.sum(), rtol=1e-7)
    down, up = (frame(run(f"rates {choice} --source {x}")) for x in ("quenching", "excitation"))
    assert_allclose(row.quenching_over_excitation, down.k_down_cm3s / up.k_down_cm3s, rtol=1e-7)


def test_how_many_rates_are_off_by_a_factor_of_two(run):
    ratios = frame(run("diagnose --format csv -T 5,10,20,30,500,800,1000"))
    beyond = (np.abs(np.log2(ratios.paper_over_direct)) > 1).groupby(ratios.t_kin_k).sum()
    assert beyond.tolist() == [393, 305, 2, 0, 0, 16, 51]


def test_the_summary_fits_a_screen(run):
    lines = run("diagnose").stdout.splitlines()
    assert len(lines) <= 23
    assert max(map(len, lines)) <= 80
    assert lines[0] == "Half or more of a typical rate rests on computed data from 70 to 600 K."
    for part in ("The published fits are worst for", "A fit changes its form 38", "below, within"):
        assert any(line.startswith(part) for line in lines)


@pytest.mark.parametrize("options", ["--line 557", "--line 557 --details --scheme direct"])
def test_no_table_of_fits_that_was_not_asked_for_or_does_not_exist(run, options):
    text = run(f"diagnose -T 50 {options}").stdout
    assert text.startswith("Most of this rate is extrapolated, at each")
    assert "Eq. 23" not in text and "dropped" not in text
    assert ("fit/direct:" in text) == ("direct" not in options)


def test_details_fit_80_columns(run):
    text = run("diagnose --transition 441-101 -T 5,1000 --details").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "previous-three" in text


def test_the_steps_are_the_jumps_of_a_fine_grid(run):
    document = json.loads(run("diagnose --format json -T 100,1000").stdout)
    assert len(document["diagnostics"]) == 882
    fine = np.geomspace(100, 1000, 3000)
    rates = h2ocoll.compute_rates(fine)
    jumps = rates.k_down_cm3s[:, 1:] / rates.k_down_cm3s[:, :-1]
    seen = sorted(
        (fine[j], rates.transitions.name(i), jumps[i, j])
        for i, j in np.argwhere(abs(jumps - 1) > 0.1)
    )
    told = sorted(
        (s["t_kin_k"], s["transition"], s["ratio"])
        for s in document["steps"]
        if abs(s["ratio"] - 1) > 0.1
    )
    assert [name for _, name, _ in told] == [name for _, name, _ in seen] != []
    assert_allclose([step[::2] for step in told], [step[::2] for step in seen], rtol=0.02)


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_the_gate(run, form):
    run(f"diagnose --format {form} --tmin 30 --tmax 500 --max-deviation 2")
    too_high = run(f"diagnose --format {form} -T 5 --max-deviation 100", code=1)
    assert "para 6_2_4-5_2_4 at 5 K" in too_high.stderr
    run(f"diagnose --format {form} -T 5 --max-deviation 3 --transition 110-101")
    run(f"diagnose --format {form} -T 1000 --max-deviation 2.5", code=1)  # Too low.


@pytest.mark.parametrize(
    "options",
    [
        "--max-deviation 0.5",
        "--max-deviation nan",
        "--max-deviation 2 --scheme direct",
        "--scheme single-energy",
    ],
)
def test_refusals(run, options):
    assert "Error" in run(f"diagnose -T 300 {options}", code=2).stderr


@pytest.mark.parametrize("power", [-0.8, 0.4])
@pytest.mark.parametrize("t", [10, 900])
def test_the_extrapolation_range_of_a_power_law(power, t):
    s = 50 * (np.array(WATER_ENERGIES) / 100) ** power
    band = h2ocoll.Recipe(cross_sections=one_transition(WATER_ENERGIES, s)).extrapolation_range(t)
    ends = [(low, high) for low in (0, power) for high in (0, power)]
    k = [scalar.rate(sum(scalar.direct(WATER_ENERGIES, s, 40, *end)(t)), t, 3, 10) for end in ends]
    assert_allclose(
        [band["k_down_low_cm3s"][0, 0], band["k_down_high_cm3s"][0, 0]], [min(k), max(k)], 1e-7
    )
    parts = scalar.direct(WATER_ENERGIES, s, 40)(t)
    assert_allclose(band["extrapolated_share"], 1 - parts[1] / sum(parts), rtol=1e-7)


def test_the_range_holds_the_direct_rate(run):
    table = frame(run("rates --uncertainty --scheme direct"))
    for k in ("k_down", "k_up"):
        assert table[f"{k}_cm3s"].between(table[f"{k}_low_cm3s"], table[f"{k}_high_cm3s"]).all()
    share = table.groupby("t_kin_k").extrapolated_share.median()
    assert share[10] > 0.99 > 0.2 > share[200]
    result = run("rates --uncertainty --format table --transition 110-101 -T 50")
    assert "extrapolation range" in result.stdout
    assert "to quote for a rate is a factor of 2" in " ".join(result.stdout.split())


@pytest.mark.parametrize("grid", ["-T 5,10,20,30,50,100,300,500,800,1000", "", "-T 20,50,100"])
@pytest.mark.parametrize("selection", ["", "--line 557"])
def test_a_table_counts_the_temperatures_that_it_leaves_out(run, selection, grid):
    text = run(f"diagnose {selection} {grid}").stdout
    shown, total = len(re.findall(r"(?m)^.*\d +\d[\d.]*% +\d[\d.]*% ", text)), grid.count(",") + 1
    total = total if grid else 46
    assert 3 <= shown <= total
    assert (f"Left out: {total - shown} of {total} temperatures." in text) == (shown < total)
