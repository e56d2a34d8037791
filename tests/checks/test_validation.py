"""`h2ocoll validate`, and the schemes against quantum rates."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import constants
from support import ROOT, frame

import h2ocoll


def test_widths_from_the_rates_of_the_csv(run):
    document = json.loads(run("validate --format json").stdout)
    rates = frame(run("rates -T 296"))
    out = (
        rates.groupby("upper")
        .k_down_cm3s.sum()
        .add(rates.groupby("lower").k_up_cm3s.sum(), fill_value=0)
    )
    per_m3 = constants.bar / (constants.k * 296)
    assert len(document["widths"]) == 11
    for row in document["widths"]:
        hertz = per_m3 * 1e-6 * (out[row["upper"]] + out[row["lower"]]) / (4 * np.pi)
        assert row["computed_ghz_per_bar"] == pytest.approx(hertz / 1e9, rel=1e-8)
    rms = pd.DataFrame(document["rms"])
    assert_allclose(
        rms.computed_percent, [11.9, 16.8, 9.6, 15.5, 29.9, 32.1, 27.8, 28.7], atol=0.05
    )
    assert rms.published_percent.tolist() == [12, 18, 11, 16, 30, 32, 28, 29]


def test_each_width_belongs_to_the_line_of_its_frequency():
    from h2ocoll.water.observed import H2O_CM1 as ENERGY

    for width in h2ocoll.validate(h2ocoll.Recipe()).widths:
        gap_ghz = (ENERGY[width.upper] - ENERGY[width.lower]) * constants.c / 1e7
        assert width.frequency_ghz == pytest.approx(gap_ghz, abs=0.002)


@pytest.mark.parametrize("swaps", ["include", "exclude"])
def test_widths_always_count_swaps_and_every_transition(archive, swaps):
    recipe = h2ocoll.Recipe(scheme="direct", t_rot="kinetic", swaps=swaps, transitions="110-101")
    ratios = [width.ratio for width in h2ocoll.validate(recipe).widths]
    assert np.round([np.median(ratios), min(ratios), max(ratios)], 2).tolist() == [0.64, 0.55, 0.72]


def test_the_table_fits_a_screen_and_does_not_judge(run):
    result = run("validate")
    lines = result.stdout.splitlines()
    assert (len(lines) <= 23, max(map(len, lines)) <= 80, result.stderr) == (True, True, "")
    assert "FAIL" not in result.stdout
    assert "Ignored -T, --species" in run("validate -T 50 --species para").stderr
    own = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"
    assert "are water's" in run(f"validate {own}", code=2).stderr


def test_the_figure_shows_the_widths():
    lines = {line.get_label(): line.get_xdata() for line in h2ocoll.plot("widths")[0].axes[0].lines}
    widths = h2ocoll.validate(h2ocoll.Recipe()).widths
    assert_allclose(lines["computed"], [width.computed_ghz_per_bar for width in widths])
    assert lines["measured"][7] == 14.24


@pytest.mark.parametrize(
    ("scheme", "lowest_u", "medians", "within_2"),
    [
        ("paper", 84, [8.24, 1.45, 0.82, 0.67, 0.72], [6, 33, 45, 43, 51]),
        ("direct", 84, [1.13, 0.86, 0.71, 0.70, 0.72], [50, 47, 43, 43, 52]),
        ("direct", 170, [1.07, 0.85, 0.70, 0.66, 0.70], [43, 47, 46, 45, 50]),
    ],
)
def test_the_schemes_against_quantum_rates_for_hydrogen(
    shared, scheme, lowest_u, medians, within_2
):
    """The table of docs/accuracy.md."""
    ratios, held = [], 0
    for partner in ("para", "ortho"):
        sigma = pd.read_csv(shared / f"h2o-h2/{partner}-h2-cross-sections.csv", comment="#")
        sigma[sigma.u_cm1 >= lowest_u].to_csv("table.csv", index=False)
        quantum = pd.read_csv(shared / f"h2o-h2/{partner}-h2-quantum-rates.csv", comment="#")
        quantum = quantum.pivot(index=["upper", "lower"], columns="t_kin_k", values="k_down_cm3s")
        table = h2ocoll.read_cross_sections("table.csv", 1.8128)
        recipe = h2ocoll.Recipe(scheme=scheme, cross_sections=table)
        quantum = quantum.loc[[key[1:] for key in table.transitions.keys]]
        ratios.append(recipe.rates(quantum.columns).k_down_cm3s / quantum.to_numpy())
        band = recipe.extrapolation_range(10)
        held += (
            quantum[10].between(band["k_down_low_cm3s"][:, 0], band["k_down_high_cm3s"][:, 0]).sum()
        )
    ratios = np.vstack(ratios)
    assert ratios.shape == (56, 5)
    assert np.median(ratios, axis=0).round(2).tolist() == medians
    assert (np.abs(np.log2(ratios)) <= 1).sum(axis=0).tolist() == within_2
    assert lowest_u == 84 or held == 23


def test_the_finding_comes_first_and_the_papers_figures_only_for_its_rates(run):
    text = run("validate").stdout
    assert text.startswith("These rates give 0.60 of the line widths measured at 296 K (0.53 to")
    assert "(12)" in text and "(12)" not in run("validate --scheme direct").stdout
    assert len(json.loads(run("validate --scheme direct --format json").stdout)["rms"]) == 8
    assert run("validate --preset coma").stdout.startswith("No measurement tests these rates.")
