"""The notes of `lines` measure k_out too, by the rule that single rates follow."""

import json
import re
from pathlib import Path
from textwrap import wrap

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from support import TEMPERATURES, frame, named_after, on_terminal

import h2ocoll

COLD_AND_WARM = [5, 7, 10, 12, 15, 20, 50, 300, 800, 1000]
BEYOND = "That reaches beyond the extrapolation range. Direct integration avoids it."
ADVICE = re.compile(
    rf"The published fits stray at {TEMPERATURES}, by a factor of up to ([\d.,]+), as in "
    r"(k_down|k_out) of ([\d.]+) GHz; --scheme direct avoids it\."
)


def advice_in(text):
    """The advice's temperatures, and the factor, quantity and line of its worst stray."""
    temperatures, *worst = ADVICE.search(text).groups()
    return temperatures, tuple(worst)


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


def on_accuracy(stderr):
    """The terminal's notes on accuracy. There are at most two, and the second fits four rows."""
    notes = [
        x for x in stderr.splitlines() if not re.match("Note: (n_crit|Your --|h2ocoll has only)", x)
    ]
    assert len(notes) <= 2
    assert all(len(wrap(x, 80, break_on_hyphens=False)) <= 4 for x in notes[-1:])
    return notes


def factors_of(quantities, temperatures):
    """How far both quantities of each line are off at these temperatures."""
    rows = pd.concat(
        x[x.t_kin_k.isin(temperatures)].assign(quantity=name) for name, x in quantities.items()
    )
    return rows.assign(factor=np.maximum(rows.k / rows.direct, rows.direct / rows.k))


def assert_is_rounded(printed, value):
    assert float(printed.replace(",", "")) == float(f"{value:.2g}")


def assert_the_notes_are_true(run, options, k_down, k_out):
    (down, down_beyond), (out, out_beyond) = straying(k_down), straying(k_out)
    beyond, grid = down_beyond | out_beyond, set(k_down.t_kin_k)
    within, quantities = (down | out) - beyond, {"k_down": k_down, "k_out": k_out}
    result = run(f"lines {options} --format json")
    short, notes = "".join(on_accuracy(result.stderr)[-1:]), json.loads(result.stdout)["notes"]

    assert named_after("fits stray at ..., by a factor", short, grid) == beyond
    if beyond:
        (_, (factor, quantity, ghz)), rows = advice_in(short), factors_of(quantities, beyond)
        named = rows[(rows.quantity == quantity) & ((rows.frequency_ghz - float(ghz)).abs() <= 0.5)]
        assert named.factor.max() == pytest.approx(rows.factor.max())
        assert_is_rounded(factor, rows.factor.max())
    far = factors_of(quantities, within).query("factor > 2")
    assert named_after(" stray at ..., but within", short, grid) == set(far.t_kin_k)
    if len(far):
        size = re.search(r"extrapolation range, by a factor of up to ([\d.,]+)\.", short)[1]
        assert_is_rounded(size, far.factor.max())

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
        in_python = h2ocoll.compute_lines(COLD_AND_WARM, transitions=name).notes
        assert [x.replace("`n_crit_level_cm3`", "--all-decays") for x in in_python] == notes


@pytest.mark.parametrize(
    "selection", ["", "--line 480-1250", "--line 380,557", "--line 621,1097,1153,1229,1661,2774"]
)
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
        assert advice_in(stderr) == (f"{t} K", (str(factor), "k_out", str(ghz)))
        assert "within" not in stderr
    texts += [Path("lines.json").read_text(), Path("lines.tex").read_text()]
    texts.append(" ".join(Table.read("lines.ecsv").meta["notes"]))
    for text in texts:
        size = re.search(rf"k_out \(which gives n_crit\): (\S+) times its value at {t} K", text)
        assert float(size[1]) == pytest.approx(factor, rel=0.02)
        assert BEYOND in text and "within" not in text


@pytest.mark.parametrize("options", ["-T 50,300", "--line 380 -T 5 --scheme direct"])
def test_without_a_stray_the_notes_are_those_of_the_lines_own_rates(run, options):
    lines = frame(run(f"lines {options} --format csv"))
    names = " ".join(f"--transition {x}" for x in set(lines.upper + "-" + lines.lower))
    of_lines, of_rates = (
        [x for x in run(command).stderr.splitlines() if "observed above" not in x]
        for command in (f"lines {options}", f"rates {names} {options}")
    )
    sentences = (set(re.split(r"Note: |(?<=\.) ", " ".join(x))) for x in (of_lines, of_rates))
    assert next(sentences) == next(sentences)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--line 557 --tmin 5 --tmax 1000", ("1000 K", ("1.2", "k_out", "557"))),
        ("--line 557,22 -T 10,15,50", ("10 K and 15 K", ("3.3", "k_out", "22"))),
        ("--line 1670 -T 5,10,15", ("5 K", ("11", "k_down", "1670"))),
        ("--line 1670,1097 -T 10", ("10 K", ("3.1", "k_down", "1670"))),
        (
            "--molecule H2-18O --trot ground --line 548,1102 -o x.csv",
            ("5 to 11 K and 400 to 1000 K", ("2.7", "k_down", "1102")),
        ),
    ],
)
def test_the_advice_names_the_temperatures_the_worst_line_and_its_factor(run, options, advice):
    assert advice_in(run(f"lines {options}").stderr) == advice


def test_a_slight_stray_in_warm_gas_does_not_hide_a_large_one_in_cold_gas(run):
    note = on_accuracy(run("lines --line 557 --tmin 5 --tmax 1000").stderr)[-1]
    assert "5 to 10 K, but within the extrapolation range, by a factor of up to 2.7." in note


@pytest.mark.parametrize("grid", ["-T 5", "--tmin 5", "--tstep 5", "-T 5,7,20,30,50,700,1000"])
@pytest.mark.parametrize("selection", ["", "--transition 110-101", "--level 212"])
@pytest.mark.parametrize(
    "options",
    [
        "",
        "--molecule H2-18O --trot ground",
        "--molecule H2-18O --preset coma --scheme paper",
        "--preset coma --scheme paper",
    ],
)
def test_warnings_crowd_out_no_finding_and_no_finding_a_warning(run, options, selection, grid):
    result = run(f"lines {options} {selection} {grid} --format json")
    short, full = on_accuracy(result.stderr), " ".join(json.loads(result.stdout)["notes"])
    assert ("avoids it" in " ".join(short)) == (BEYOND in full)
    assert "but within" not in short[-1] or "Both lie within" in full
    for words in ("dark, thin gas", "isotope ratios", "untested beyond", "is extrapolated"):
        assert (words in " ".join(short)) == (words in full)
    assert all(note.startswith("Warning: ") for note in short if "Warning: " in note)


@pytest.mark.parametrize("line", [557, 380, 1670, 22])
def test_the_factors_of_a_sampled_run_are_about_right(run, line):
    options = f"--line {line} --tstep 5 --format csv"
    fits, direct = (run(f"lines {options} {scheme}") for scheme in ("", "--scheme direct"))
    ratios = (frame(fits)[x] / frame(direct)[x] for x in ("k_down_cm3s", "k_out_cm3s"))
    worst = max(np.maximum(x, 1 / x).max() for x in ratios)
    printed = re.findall(r"factor of up to about ([\d.]*\d)", fits.stderr)
    assert max(map(float, printed)) == pytest.approx(worst, rel=0.05)


def test_the_advice_covers_every_rotational_temperature_of_a_run(run, archive):
    options = "lines --line 557,380 -T 5,50 --trot"
    each = [float(advice_in(run(f"{options} {t}").stderr)[1][0]) for t in (20, 300)]
    assert each[0] != each[1]
    for both in ("20,300", "300,20"):
        assert float(advice_in(run(f"{options} {both}").stderr)[1][0]) == max(each)


@pytest.mark.parametrize(
    "command", ["rates", "rates --tstep 5", "export", "compare paper direct", "plot rates"]
)
def test_a_command_that_prints_no_k_out_never_names_it(run, command):
    selection = "" if command == "export" else "--line 380,1670"
    stderr = run(f"{command} {selection} --tmin 5").stderr
    assert "stray" in stderr and not re.search("k_out|n_crit|whole table", stderr)


@pytest.mark.parametrize("flag", ["", "--all-decays"])
@pytest.mark.parametrize("preset", ["", "--preset coma"])
def test_the_table_has_at_most_nine_rows_of_legend_and_notes(preset, flag):
    rows = on_terminal(f"h2ocoll lines --line 22,183,557 -T 10,120 {preset} {flag}").splitlines()
    last = max(i for i, row in enumerate(rows) if "22.235" in row)
    assert len(rows[last + 1 :]) <= 9 and max(map(len, rows)) <= 80
    assert sum(row.startswith("Note: ") for row in rows) == 2


def test_no_factor_is_stated_that_another_quantity_exceeds(run):
    """k_out strays by 1.2 here, and k_down of 1661 GHz by 1.33."""
    stderr = run("lines --line 621,1097,1153,1229,1661,2774 -T 50").stderr
    assert all(float(x) >= 1.3 for x in re.findall(r"up to ([\d.]+)", stderr))


@pytest.mark.parametrize(
    ("molecule", "absent", "band"),
    [
        ("H2O", "321", "1080-1275"),
        ("H2-18O", "658", "0.2-0.6THz"),
        ("H2-17O", "1146.6", "552,200-500"),
        ("HDO", "335", "200-500"),
    ],
)
def test_a_band_and_an_absent_line_get_the_limit_of_our_levels(run, molecule, absent, band):
    highest_k = np.ceil(h2ocoll.compute_lines(50, molecule=molecule).e_upper_k.max())
    limit = f"h2ocoll has only the levels up to E_u = {highest_k:g} K, without vibration."
    command = f"lines --molecule {molecule} -T 50"
    for wrong in (absent, "3-4"):
        assert limit in run(f"{command} --line {wrong}", code=2).stderr
    assert limit in run(f"{command} --line {band}").stdout
    result = run(f"{command} --line {band} --format json")
    assert limit in result.stderr and limit in json.loads(result.stdout)["notes"]
    assert f"$E_u$ = {highest_k:g} K" in run(f"{command} --line {band} --format latex").stdout
    assert "only the levels" not in run(f"{command} --level 110 --format json").output
