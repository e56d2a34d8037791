"""The notes of `lines` measure k_out too, by the rule that single rates follow."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from support import frame, named_after, on_terminal

import h2ocoll

COLD_AND_WARM = [5, 7, 10, 12, 15, 20, 50, 300, 800, 1000]
BEYOND = "That reaches beyond the extrapolation range. Direct integration avoids it."


def printed_quantities(run, options):
    """k_down and k_out of each line, with their direct integral and range, summed from `rates`."""
    rates = frame(run(f"rates {options} --uncertainty"))
    direct = frame(run(f"rates {options} --scheme direct"))
    each_way = pd.concat(
        pd.DataFrame(
            {
                "upper": rates[start],
                "lower": rates[end],
                "t_kin_k": rates.t_kin_k,
                "k": rates[f"k_{way}_cm3s"],
                "direct": direct[f"k_{way}_cm3s"],
                "low": rates[f"k_{way}_low_cm3s"],
                "high": rates[f"k_{way}_high_cm3s"],
            }
        )
        for way, start, end in (("down", "upper", "lower"), ("up", "lower", "upper"))
    )
    sums = each_way.drop(columns="lower").groupby(["upper", "t_kin_k"], as_index=False).sum()
    lines = frame(run(f"lines {options} --format csv"))
    k_down, k_out = lines.merge(each_way), lines.merge(sums)
    np.testing.assert_allclose([k_down.k, k_out.k], [lines.k_down_cm3s, lines.k_out_cm3s], 1e-7)
    return k_down, k_out


def straying(quantity):
    """The temperatures at which it strays, and those at which it does so beyond its range."""
    strays, beyond = set(), set()
    for t, rows in quantity.groupby("t_kin_k"):
        factors = np.maximum(rows.k / rows.direct, rows.direct / rows.k)
        if factors.max() > 2 or (factors > 1.2).mean() >= 0.25:
            strays.add(t)
            if not rows.k.between(rows.low, rows.high)[factors > 1.2].all():
                beyond.add(t)
    return strays, beyond


def named_in(notes, of_k_out, verdict, grid):
    note = next((x for x in notes if verdict in x and ("k_out" in x) == of_k_out), "")
    beside_sizes = {float(t) for t in re.findall(r"(?:value|it) at ([\d.]+) K", note)}
    return named_after(r"(?:integral|n_crit\)) at ...:", note, grid) | beside_sizes


def assert_the_notes_are_true(run, options, k_down, k_out):
    (down, down_beyond), (out, out_beyond) = straying(k_down), straying(k_out)
    beyond, grid = down_beyond | out_beyond, set(k_down.t_kin_k)
    result = run(f"lines {options} --format json")
    short, notes = result.stderr, json.loads(result.stdout)["notes"]

    assert len(short.splitlines()) <= 2 and max(map(len, short.splitlines())) <= 160
    assert named_after("strays? at ...; use --scheme direct there", short, grid) == beyond
    assert ("k_out" in short) == bool(out_beyond)
    assert ("k_down" in short) == bool(out_beyond and down_beyond)
    within = named_after("strays? at ..., but within", short, grid)
    assert within == (down | out) - beyond or (beyond and not within)

    assert named_in(notes, False, BEYOND, grid) == down_beyond
    assert named_in(notes, True, BEYOND, grid) == out_beyond
    assert named_in(notes, False, "Both lie within", grid) == down - beyond
    assert named_in(notes, True, "Both lie within", grid) == out - down - beyond
    return notes


def test_every_line_in_cold_and_in_warm_gas(run):
    grid = f"-T {','.join(map(str, COLD_AND_WARM))}"
    k_down, k_out = printed_quantities(run, grid)
    lines = k_out.groupby(["upper", "lower"])
    assert len(lines) == 106
    for (upper, lower), rows in lines:
        name = f"{upper}-{lower}"
        options = f"--transition {name} {grid}"
        notes = assert_the_notes_are_true(run, options, k_down.loc[rows.index], rows)
        assert list(h2ocoll.compute_lines(COLD_AND_WARM, transitions=name).notes) == notes


@pytest.mark.parametrize("selection", ["", "--line 480-1250", "--line 380,557"])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "-T 5,50",
        "-T 10,30,900 --source quenching",
        "-T 5,20,700 --trot kinetic",
        "-T 160,400,800 --scheme single-energy",
    ],
)
def test_several_lines_and_other_rates(run, request, selection, options):
    if "trot" in options:
        request.getfixturevalue("archive")
    chosen = frame(run(f"lines {selection} -T 50 --format csv"))[["upper", "lower"]]
    k_down, k_out = (x.merge(chosen) for x in printed_quantities(run, options))
    if "--scheme" in options:
        notes = json.loads(run(f"lines {selection} {options} --format json").stdout)["notes"]
        assert named_in(notes, True, BEYOND, set(k_out.t_kin_k)) == straying(k_out)[1]
    else:
        assert_the_notes_are_true(run, f"{selection} {options}", k_down, k_out)


@pytest.mark.parametrize(("ghz", "t", "factor"), [(380, 5, 36), (183, 10, 2.8), (22, 5, 40)])
def test_a_critical_density_that_is_far_off_gets_no_reassurance(run, ghz, t, factor):
    texts = [" ".join(h2ocoll.compute_lines(t, lines=ghz).notes)]
    for name in ("lines.json", "lines.tex", "lines.ecsv"):
        stderr = run(f"lines --line {ghz} -T {t} -o {name}").stderr
        assert f"k_out and n_crit stray at {t} K; use --scheme direct there." in stderr
        assert "within" not in stderr
    texts += [Path("lines.json").read_text(), Path("lines.tex").read_text()]
    texts.append(" ".join(Table.read("lines.ecsv").meta["notes"]))
    for text in texts:
        size = re.search(rf"k_out \(which gives n_crit\): (\S+) times its value at {t} K", text)
        assert float(size[1]) == pytest.approx(factor, rel=0.02)
        assert BEYOND in text and "within" not in text


@pytest.mark.parametrize(
    "options", ["--line 557 -T 10", "-T 50,300", "--line 380 -T 5 --scheme direct"]
)
def test_otherwise_the_notes_are_those_of_the_lines_own_rates(run, options):
    lines = frame(run(f"lines {options} --format csv"))
    names = " ".join(f"--transition {x}" for x in set(lines.upper + "-" + lines.lower))
    of_lines, of_rates = (
        [x for x in run(command).stderr.splitlines() if "observed above" not in x]
        for command in (f"lines {options}", f"rates {names} {options}")
    )
    assert of_lines == of_rates


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("", "k_down or k_out strays at 5 to 30 K and 600 to 1000 K; use --scheme direct there."),
        ("--tstep 5", "direct at 5 to about 30 K and about 600 to 1000 K, also for k_out."),
        ("--tstep 5 --line 380", "at 5 to about 20 K and about 800 to 1000 K: k_out strays."),
    ],
)
def test_naming_k_out_leaves_room_for_the_extrapolation(run, options, advice):
    note = run(f"lines {options} -o lines.csv").stderr.splitlines()[-1]
    assert advice in note and "extrapolated at" in note


@pytest.mark.parametrize("grid", ["-T 5", "", "--tstep 5"])
def test_the_advice_on_k_out_finds_room_beside_a_warning(run, grid):
    stderr = run(f"lines --molecule H2-18O --trot ground {grid} -o lines.csv").stderr
    _, note = stderr.splitlines()
    assert "dark, thin gas" in note and len(note) <= 160
    assert re.search("k_out strays at .*; use --scheme direct there", note)


def test_the_table_and_its_notes_fit_a_screen():
    rows = on_terminal("h2ocoll lines --line 380,557 -T 5,50").splitlines()
    assert len(rows) <= 23 and max(map(len, rows)) <= 80
    assert sum(row.startswith("Note: ") for row in rows) == 2
    assert "k_out and n_crit stray at 5 K; use --scheme direct there." in " ".join(rows)
