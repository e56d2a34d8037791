"""The notes on accuracy are one measurement at the run's temperatures, in two lengths."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, frame, named_after

import h2ocoll
from h2ocoll.notes import account

PAGE = " ".join((ROOT / "docs/accuracy.md").read_text().split())


@pytest.mark.parametrize("selection", ["", "--line 557", "--line 1670", "--level 110", "--line 22"])
@pytest.mark.parametrize("grid", ["", "-T 40", "-T 5,1000", "-T 5,7.5,10,800,900,1000"])
def test_both_lengths_name_the_temperatures_that_the_columns_show(run, selection, grid):
    table = frame(run(f"rates {selection} {grid} --uncertainty"))
    ratios = table.k_down_cm3s / frame(run(f"rates {selection} {grid} --scheme direct")).k_down_cm3s
    table["factor"] = np.maximum(ratios, 1 / ratios)
    strays, advised, extrapolated, far = set(), set(), set(), set()
    for t, rows in table.groupby("t_kin_k"):
        if rows.factor.max() > 2 or (rows.factor > 1.2).mean() >= 0.25:
            strays.add(t)
            far |= {t} if rows.factor.max() > 2 else set()
            off = rows[rows.factor > 1.2]
            if not off.k_down_cm3s.between(off.k_down_low_cm3s, off.k_down_high_cm3s).all():
                advised.add(t)
        if (rows.extrapolated_share > 0.5).mean() > 0.5:
            extrapolated.add(t)

    result, grid = run(f"rates {selection} {grid} --format json"), set(table.t_kin_k)
    short, notes = result.stderr, json.loads(result.stdout)["notes"]
    assert named_after("stray at ...; --scheme direct avoids it", short, grid) == advised
    # Beside advice, the note may have no room for it.
    within = named_after("stray at ..., but within", short, grid)
    assert within == far - advised or (advised and not within)
    for text in (short, " ".join(notes)) if len(grid) > 1 else (short,):
        assert named_after("rate is extrapolated at ...", text, grid) == extrapolated
    for ending, expected in (
        ("Direct integration avoids", advised),
        ("Both lie", strays - advised),
    ):
        note = next((note for note in notes if ending in note), "")
        # A note with one temperature at each end names them only beside their sizes.
        worst = {float(t) for t in re.findall(r"(?:value|it) at ([\d.]+) K", note)}
        assert named_after("integral at ...:", note, grid) | worst == expected


def test_cold_and_warm_temperatures_never_form_one_span(run):
    assert "stray at 5 to 20 K and 1000 K;" in run("rates -T 5,10,20,1000").stderr


@pytest.mark.parametrize("grid", ["--tstep 5", "--tmin 5.5 --tmax 999.5 --tstep 1", "--tnum 99"])
def test_a_long_run_is_sampled_and_its_spans_say_so(run, grid):
    t_kin_k = frame(run(f"rates {grid} --line 557")).t_kin_k.to_numpy()
    shares = h2ocoll.Recipe().extrapolation_range(t_kin_k)["extrapolated_share"]
    extrapolated = t_kin_k[np.median(shares, axis=0) > 0.5]
    truth = extrapolated[extrapolated < 200].max(), extrapolated[extrapolated > 200].min()

    result = run(f"rates {grid} --format json")
    spans = r" at 5(?:\.5)? to about ([\d.]+) K and about ([\d.]+) to (?:1000|999\.5) K"
    cold, warm = map(float, re.search(f"rate is extrapolated{spans}", result.stdout).groups())
    # Round samples lie up to two steps apart, of the 19 even steps from 5 to 1000 K.
    step = 200 ** (2 / 19)
    assert truth[0] / step < cold < truth[0] + 1 and truth[1] - 1 < warm < truth[1] * step
    cold, warm = map(float, re.search(f"stray{spans}", result.stderr).groups())
    assert 25 <= cold < 35 and 500 < warm <= 601
    assert re.search(f"direct integral{spans}", result.stdout)


def test_both_findings_of_the_usual_long_run_reach_the_terminal(run):
    note = run("rates --tstep 5 -o out.csv").stderr.splitlines()[-1]
    assert note == (
        "Note: The published fits stray at 5 to about 30 K and about 600 to 1000 K; --scheme "
        "direct avoids it. Most of a typical rate is extrapolated at 5 to about 60 K and about 800 "
        "to 1000 K."
    )
    assert "about 5 K" in run("rates --tstep 7 --line 1670").stderr
    assert "about" not in run("rates -T", ",".join(["5", "10", "1000"] * 20)).stderr


def test_the_limit_within_which_two_schemes_count_as_equal():
    notes = " ".join(h2ocoll.caveats(40, lines=557))
    limit = 1 + int(re.search(r"wherever they differ by over (\d+)%", notes)[1]) / 100
    recipe = h2ocoll.Recipe(lines=557)
    measured = account.measure(recipe, recipe.rows, np.array([40.0]))
    just_below, just_above = (
        replace(measured, ratios=np.array([[ratio]])) for ratio in (limit - 0.001, limit + 0.001)
    )
    assert just_above.strays_within_range().all() and not just_below.strays_within_range().any()


@pytest.mark.parametrize(
    ("command", "count"), [("rates -o x.json", 1), ("lines -o x.tex", 1), ("export", 2)]
)
def test_each_selection_is_measured_once(run, monkeypatch, command, count):
    calls, measure = [], account.measure
    monkeypatch.setattr(account, "measure", lambda *x: calls.append(x) or measure(*x))
    run(command)
    assert len(calls) == count


def test_the_cases_of_557_ghz(run):
    assert set(re.findall(r"\d+(?= K)", run("compare coma paper -T 50 --line 557").stderr)) == {
        "50"
    }
    result = run("rates --line 557 -T 40 --format json")
    assert "direct" not in result.stderr and "stray" not in result.stderr
    assert (
        "stray at 5 K, but within the extrapolation range" in run("rates --line 557 -T 5,40").stderr
    )
    assert "58% above it at 40 K. Both lie within" in result.stdout
    assert "Direct integration" not in result.stdout


@pytest.mark.parametrize("options", ["--line 557", "--level 110 --tmax 300"])
def test_a_figure_gets_the_notes_of_the_table(run, options):
    *notes, _ = run(f"plot rates {options}").stderr.splitlines()
    assert notes == run(f"rates {options}").stderr.splitlines()


def test_a_failed_diagnosis_does_not_advise_the_bottom_of_the_range(run):
    stderr = run("diagnose --line 557 -T 40 --max-deviation 1.2", code=1).stderr
    assert "FAIL" in stderr and "--scheme direct" not in stderr


def test_one_cross_section_is_not_called_extrapolated(run):
    assert "is extrapolated" in run("rates -T 800").stderr
    assert "extrapolated" not in run("rates -T 800 --scheme single-energy --format json").output


def test_the_figures_of_the_accuracy_page(run):
    def short(x):
        return f"{x:.1e}".replace("e-0", "e-")

    (row,) = frame(run("rates --line 557 -T 40 --uncertainty")).itertuples()
    k, low, high = row.k_down_cm3s, row.k_down_low_cm3s, row.k_down_high_cm3s
    assert f"{short(k)} cm³/s for 557 GHz at 40 K, with a range from {short(low)} to" in PAGE
    widest = f"from {short(min(low, k / 2))} to {short(max(high, 2 * k))}."
    assert f"So quote {short(k)} cm³/s, {widest}" in PAGE
    advice = "quote that factor, or its extrapolation range where that is wider"
    assert advice in " ".join(h2ocoll.caveats(40, True, lines=557))

    t_kin_k = [5, 10, 40, 100]
    for ghz in (557, 1670):
        recipe = h2ocoll.Recipe(lines=ghz)
        direct = h2ocoll.compute_rates(t_kin_k, recipe, scheme="direct").k_down_cm3s[0]
        band = recipe.extrapolation_range(t_kin_k)
        published, lows, highs = (
            [f"{x:.2g}" for x in values[0] / direct]
            for values in (
                recipe.rates(t_kin_k).k_down_cm3s,
                band["k_down_low_cm3s"],
                band["k_down_high_cm3s"],
            )
        )
        spans = " | ".join(map(" to ".join, zip(lows, highs, strict=True)))
        assert f"| {ghz} GHz, published | {' | '.join(published)} | | Its range | {spans} |" in PAGE


def test_the_lte_program_against_the_default(archive):
    lte, default = (h2ocoll.compute_rates(50, scheme=x) for x in ("molrates-lte", "paper"))
    low, high = np.percentile(lte.k_down_cm3s / default.k_down_cm3s, [5, 95])
    line = (lte.rate("110", "101") / default.rate("110", "101")).item()
    page = " ".join((ROOT / "docs/schemes.md").read_text().split())
    assert f"{low:.2g} to {high:.2g} of our default for nine rates in ten, and {line:.2f}" in page


@pytest.mark.parametrize(
    "command",
    ["rates", "rates --tstep 5", "lines --tmin 5", "export", "compare", "plot rates", "plot range"],
)
def test_no_command_advises_a_switch_of_scheme_halfway(run, command):
    stderr = run(f"{command} {'--line 1670' if 'plot' in command else ''}").stderr
    assert re.search(r"fits stray at [^;]*; (--)?scheme direct avoids it\.", stderr)
    assert " there" not in stderr


@pytest.mark.parametrize("command", ["rates", "export"])
def test_a_scheme_that_is_given_leaves_room_for_both_findings(run, command):
    note = run(f"{command} --scheme paper").stderr.splitlines()[1]
    assert "scheme direct avoids it. Most of a typical rate is extrapolated" in note
