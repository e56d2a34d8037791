"""`--preset coma`, `--trot ground`, and notes that describe the user's own run."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scalar
from numpy.testing import assert_allclose
from readers import downward_rates
from support import ROOT, WATER_ENERGIES, file_notes, frame

import h2ocoll

PARTS = "--scheme direct --trot ground --source excitation"
EFFECTIVE = "effective rates for excitation models"
LABEL = "h2ocoll's own estimate, not published"


def test_the_reference_table_without_the_archive(run, shared):
    reference = pd.read_csv(shared / "reference/coma-preset.csv", comment="#")
    grid = ",".join(map(str, reference.t_kin_k.unique()))
    both = reference.merge(
        frame(run(f"rates --preset coma -T {grid}")), on=[*reference.columns[:4]]
    )
    assert len(both) == len(reference) > 1000
    for column in ("k_down_cm3s", "k_up_cm3s"):
        assert_allclose(both[f"{column}_y"], both[f"{column}_x"], rtol=1e-4)


def test_the_export_works_offline_and_says_what_it_holds(run):
    stderr = run("export --preset coma -T 10,50").stderr
    # Two values of an independent scalar quadrature.
    written = downward_rates("ph2o-h2o.dat", "H2")[1]
    assert_allclose(
        [written[x][0] for x in [("1_1_1", "0_0_0"), ("2_0_2", "1_1_1")]],
        [1.5880493e-11, 6.6065515e-11],
        rtol=1e-4,
    )
    notes = file_notes("oh2o-h2o.dat")
    assert "scheme direct, source excitation, T_rot ground, ortho/para 3" in notes
    assert "far below the rates that the method of" in notes and "quote both" in notes
    assert "factor of 2" not in notes
    assert stderr.count("own estimate, not published") == 1 and "Warning" not in stderr


def test_the_preset_is_its_options(run):
    preset = run("rates --preset coma -T 20,50")
    assert preset.stdout == run(f"rates {PARTS} -T 20,50").stdout
    recorded = frame(preset).loc[0, ["t_rot_k", "scheme", "source", "caveat"]].tolist()
    assert recorded == ["ground", "direct", "excitation", f"{EFFECTIVE}; {LABEL}"]
    rates = h2ocoll.compute_rates([20, 50], preset="coma")
    assert_allclose(rates.k_down_cm3s.T.ravel(), frame(preset).k_down_cm3s, rtol=1e-8)


@pytest.mark.parametrize(
    "command",
    [
        *(f"rates -T 50 --format {form}" for form in ("table", "csv", "json", "ecsv", "latex")),
        *(f"lines -T 50 --format {form}" for form in ("table", "csv", "json", "latex")),
        *(f"{name} -T 50" for name in ("diagnose", "compare", "check-reversibility")),
        *(f"{name} -T 50 --format csv" for name in ("diagnose", "compare")),
        "validate",
        "cite",
        "cite --format bibtex",
        "plot --line 557 --tmax 150 --format svg -o -",
        "plot compare -T 50 --format svg -o -",
    ],
)
def test_every_output_records_the_options_and_their_nature(run, command):
    result = run(f"{command} --preset coma")
    text = " ".join(result.stdout.replace("#", " ").split())
    words = ["ground", "excitation", "direct"]
    if not re.search("csv|json|latex|cite", command):
        words = ["The coma preset"]
    assert all(word in text for word in (*words, EFFECTIVE))


def test_what_effective_rates_do_not_mean(run):
    assert "far from thermal at" in run("lines --preset coma").stdout.replace("\n", " ")
    assert "far from thermal at" in " ".join(h2ocoll.compute_lines(50, preset="coma").notes)
    assert "do not test effective rates" in run("validate --preset coma").stderr
    assert "mostly far below the rates that the method of Mandal" in h2ocoll.cite(preset="coma")


@pytest.mark.parametrize("options", ["--preset coma", PARTS, "--preset coma --molecule H2-18O"])
@pytest.mark.parametrize(
    ("grid", "warned"),
    [("-T 10,150", False), ("-T 50,150.1", True), ("-T 9.9,50", True), ("", True)],
)
def test_a_warning_outside_10_to_150_k(run, options, grid, warned):
    result = run(f"rates --line 500-600 --format json {options} {grid}")
    for text in (result.stdout, result.stderr):
        assert ("Warning: the coma preset is meant for 10 to 150 K, and untested" in text) == warned


@pytest.mark.parametrize(("excited", "effective"), [(0, True), (0.0009, True), (0.0011, False)])
def test_what_is_said_follows_the_populations(run, archive, excited, effective):
    Path("own.csv").write_text(f"0_0_0,0.25\n1_0_1,{0.75 - excited}\n1_1_0,{excited}\n")
    result = run("rates -T 50 --preset coma --collider-populations own.csv --format json")
    assert (EFFECTIVE in result.stdout) == effective
    assert ("dark, thin gas" in result.stdout) == ("dark, thin gas" in result.stderr) != effective
    rare = run("rates -T 50 --molecule H2-18O --collider-populations own.csv").stderr
    assert ("too faint. Drop --collider-populations" in rare) == effective


@pytest.mark.parametrize(
    ("given", "same_as"),
    [
        ("--scheme paper", "--scheme paper --trot ground --source excitation"),
        ("--source average", "--scheme direct --trot ground"),
        ("--trot tied", "--scheme direct --source excitation"),
    ],
)
def test_an_option_overrides_its_part_even_if_it_is_the_default(run, given, same_as):
    result = run(f"rates -T 50 --preset coma {given}")
    assert result.stdout == run(f"rates -T 50 {same_as}").stdout
    assert result.stderr.count("overrides") == 1 and f"Your {given.split()[0]}" in result.stderr


def test_overrides_in_python_and_refusals(run):
    recipe = h2ocoll.Recipe(preset="coma", scheme="paper")
    assert (recipe.scheme, recipe.source, recipe.t_rot) == ("paper", "excitation", "ground")
    assert type(h2ocoll.Recipe().scheme) is str
    assert "overrides" not in run("rates -T 50 --preset coma --scheme direct").stderr
    with pytest.raises(h2ocoll.RequestError, match="Unknown preset"):
        h2ocoll.Recipe(preset="disk")
    own = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"
    assert "--preset" in run(f"rates --preset coma {own}", code=2).stderr


@pytest.mark.parametrize("command", ["coma paper", "--preset coma", "coma paper --preset coma"])
def test_compare_shows_what_the_choice_changes(run, command):
    table = frame(run(f"compare {command} -T 50 --line 557 --format csv"))
    coma, paper = (h2ocoll.compute_rates(50, preset=x).rate("110", "101") for x in ("coma", None))
    assert_allclose(table.worst_ratio, coma / paper, rtol=1e-9)


def test_a_file_named_coma_is_still_a_file(run):
    run("rates -T 50 -o coma")
    result = run("compare coma paper --format json")
    assert json.loads(result.stdout)["comparison"][0]["rms_percent"] < 1e-6
    assert "not the preset" in result.stderr and Path("coma").exists()


def test_the_ground_collider_is_the_two_lowest_levels(archive):
    for opr, populations in ((3, {"000": 1, "101": 3}), (0.5, {"000": 2, "101": 1})):
        ground = h2ocoll.compute_rates(50, t_rot="ground", opr=opr)
        own = h2ocoll.compute_rates(50, collider_populations=populations)
        assert_allclose(ground.k_down_cm3s, own.k_down_cm3s, rtol=1e-7)


@pytest.mark.parametrize(
    ("upper", "lower", "excess"), [("110", "101", 1.7), ("111", "000", 9), ("212", "101", 34)]
)
def test_the_archive_limits_the_excitation_in_a_thin_gas(archive, upper, lower, excess):
    """A collider in its lowest level has no energy to give, so no thin gas is excited faster."""
    sigma = []
    for energy in range(1, 7):
        rows = (archive / f"H2O-H2O/LTE/MQCT_data_{energy}").read_text().splitlines()
        start = next(i for i in range(0, len(rows), 78) if rows[i].split()[-6:] == [*lower, *upper])
        sigma.append(float(rows[start + 2]) / 4 + 3 * float(rows[start + 2 + 38]) / 4)
    old = h2ocoll.compute_rates(
        50, scheme="direct", t_rot="kinetic", swaps="exclude", transitions=f"{upper}-{lower}"
    )
    gap = old.transitions.delta_e_cm1[0]
    integral = sum(scalar.direct(WATER_ENERGIES, sigma, gap)(50))
    limit = scalar.rate(integral, 50, 1, 9.0052825) * np.exp(-gap / (50 * scalar.K_B))
    assert old.k_up_cm3s[0, 0] / limit == pytest.approx(excess, rel=0.05)
    assert_allclose(h2ocoll.compute_rates(50, preset="coma").rate(lower, upper), limit, rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        ("-T 100 --scheme direct --trot kinetic --swaps exclude", "53% at 100 K", "stray"),
        ("-T 20 --trot kinetic --swaps exclude", "24% below it at 20 K", "above it"),
        ("-T 20", "78% above it at 20 K", "below it"),
        ("-T 50 --scheme direct --trot kinetic", "85% of the rate at 50 K", "stray"),
    ],
)
def test_the_notes_are_those_of_the_selection(run, archive, options, said, unsaid):
    result = run(f"rates --line 557 --format json {options}")
    assert said in result.stdout and unsaid not in result.stdout
    assert "--preset coma" in result.stderr and "--swaps exclude" not in result.stderr


def test_the_counts_and_ranges_in_the_notes(run):
    table = frame(run("diagnose -T 20 --level 110 --format csv"))
    notes = run("rates -T 20 --level 110 --format json").stdout
    assert f"for {(table.share_within < 0.5).sum()} of 20 transitions at 20 K" in notes
    ratios = table.paper_over_direct
    assert f"{ratios.min():.2g} to {ratios.max():.3g} times its value at 20 K" in notes


def test_the_note_on_the_presets_extrapolation_keeps_to_the_run(run):
    stderr = run("rates --preset coma --tmin 10 --tmax 150").stderr
    assert "Most of a typical rate is extrapolated at 10 to 55 K.\n" in stderr


def test_the_factor_of_2_says_what_it_covers(run):
    run("export")
    document = run("rates -T 250 --uncertainty --format json").stdout
    for text in (document, file_notes("ph2o-h2o.dat")):
        assert "total rates at 296 K" in text and "does not cover populations in a thin" in text


def test_the_figures_of_the_coma_pages():
    preset, published = (h2ocoll.compute_rates(50, preset=x) for x in ("coma", None))
    assert round(np.median(preset.k_down_cm3s / published.k_down_cm3s), 2) == 0.02
    line = h2ocoll.compute_lines(50, lines=557)
    born = scalar.born(1e9 * line.frequency_ghz[0], line.einstein_a_per_s[0], 50)
    assert round(born / line.k_down_cm3s.item(), -2) == 2400
    critical = h2ocoll.compute_lines(120, lines=557, preset="coma").n_crit_cm3.item()
    assert f"{critical:.2e}" == "1.75e+07"
