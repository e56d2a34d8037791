"""Each figure of docs/icy-moons.md is one that examples/moon_evidence.py prints."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import ROOT, example

import h2ocoll

RATES = ("reference", "preset", "published")
ROWS = {
    "Ganymede": "Ganymede",
    "1e13 cm^-2": "10¹³ cm⁻²",
    "1e16 cm^-2": "10¹⁶ cm⁻²",
    "surface at 90 K": "Surface at 90 K",
    "electrons at 10000 K": "2,000 electrons cm⁻³ at 10,000 K",
    "electrons at 1000 K": "The same at 1,000 K",
}


def text_of(name):
    text = (ROOT / name).read_text(encoding="utf-8").replace("\N{MINUS SIGN}", "-")
    return " ".join(text.split())


def both_areas(row):
    return f"{row.nadir:+.0f}, {row.limb:.0f}"


def check_the_main_line(page, areas):
    for case, title in ROWS.items():
        assert f"| {title} | {' | '.join(both_areas(areas.loc[case, x]) for x in RATES)} |" in page
    assert f"Ganymede's row to {both_areas(areas.loc['rates tripled', 'reference'])}." in page
    reference, preset, published = (areas.nadir["Ganymede", x] for x in RATES)
    assert 3 < reference / published < 4
    assert (
        areas.nadir["surface at 90 K", "published"] > 0 > areas.nadir["surface at 90 K", "preset"]
    )
    for name in ("README.md", "docs/icy-moons.md"):
        assert "absorption over three times too weak" in text_of(name)
    ratios = f"| {published / reference:.2g} | {preset / reference:.2g} |"
    assert f"absorption at 557 GHz, for Ganymede {ratios}" in text_of("docs/accuracy.md")
    # Electrons change the preset's line as much as the choice of rates does.
    assert areas.nadir["electrons at 1000 K", "preset"] - preset > published - preset


def check_the_limbs(page, limbs):
    published, preset = (limbs.loc["five lines", x] for x in ("published", "preset"))
    assert f"the preset's limb is {preset.lowest:.2f} to {preset.highest:.2f} of the" in page
    assert f"the published rates' {published.lowest:.2f} to {published.highest:.2f}." in page
    assert 0 < published["share where nearer"] < 0.5
    cells = " | ".join(f"{x.lowest:.2g} to {x.highest:.2g}" for x in (published, preset))
    assert f"and 1229 GHz | {cells} |" in text_of("docs/accuracy.md")
    rare = limbs.loc["H2-18O at 548 GHz"]
    assert f"both sets give {rare.lowest.min():.2f} to {rare.highest.max():.2f} of the" in page


def check_the_single_figures(page, figures):
    published, preset = (figures[f"true over fitted column: {x}"] for x in ("published", "preset"))
    assert f"{published:.0f} times too low with the published rates, and {preset:.1f} times" in page
    assert f"is {figures['published over preset limb of 621 GHz']:.1f} times the preset's" in page
    for change, words in [
        ("all levels", "changes 557 GHz by up to {:g}%"),
        ("all levels at 1097 GHz", "and 1097 GHz by {:g}%"),
        ("sunlight", "5.2 au | Under {:g}%"),
        ("oxygen", "preset's rates | Under {:g}%"),
    ]:
        percent = figures[f"largest change in per cent: {change}"]
        assert words.format(np.ceil(percent)) in page


def check_the_slab(page, slabs):
    assert f"within {abs(slabs.slab / slabs.layers - 1)[1e13].max():.0%}." in page
    warm, cold = (slabs.loc[1e15, t, "preset"] for t in (120, 90))
    sentence = (
        "it gives {:+.0f} in place of {:+.0f}, and over a surface at 90 K, {:+.0f} in place of"
    )
    assert sentence.format(warm.slab, warm.layers, cold.slab) + f" {cold.layers:+.0f}." in page


def test_the_moon_evidence_stands_on_the_pages():
    output = example("moon_evidence.py")
    areas, limbs, figures, slabs = (
        pd.read_csv(io.StringIO(table), index_col=list(range(keys))).sort_index()
        for table, keys in zip(output.split("\n\n"), (2, 2, 1, 3), strict=True)
    )
    page = text_of("docs/icy-moons.md")
    check_the_main_line(page, areas)
    check_the_limbs(page, limbs)
    check_the_single_figures(page, figures.value)
    check_the_slab(page, slabs)
    assert Path("icy-moon.png").read_bytes().startswith(b"\x89PNG")
    # These are from a first implementation, which was written apart from this one.
    assert_allclose(areas.loc["Ganymede", "reference"], [-73.4, 61.0], rtol=0.01)
    assert_allclose(areas.loc["surface at 90 K", "reference"], [-42.7, 56.3], rtol=0.01)


@np.errstate(all="ignore")  # As pythonradex's compiled code does.
@pytest.mark.parametrize("surface_k", [90, 120])
def test_the_slab_of_the_evidence_is_that_of_pythonradex(surface_k):
    import moon_evidence as evidence
    from pythonradex import helpers, radiative_transfer

    width_km_s, gap_k = 0.33285, 26.7287
    h2ocoll.export_lamda([120, 121], species="ortho", preset="coma").write("preset.dat")
    slab = radiative_transfer.Source(
        datafilepath="preset.dat",
        geometry="static slab",
        line_profile_type="Gaussian",
        width_v=2e3 * np.sqrt(np.log(2)) * width_km_s,
        warn_negative_tau=False,
    )
    slab.update_parameters(
        N=0.75e19,
        Tkin=120.0,
        collider_densities={"H2": 1e19 / 38.79e3},
        ext_background=lambda nu: helpers.B_nu(nu=nu, T=surface_k) / 2,
        T_dust=0,
        tau_dust=0,
    )
    slab.solve_radiative_transfer()
    contrast_k = gap_k / np.expm1(gap_k / slab.Tex[0]) - gap_k / np.expm1(gap_k / surface_k)
    offsets = np.arange(-5, 5, 0.05)
    absorbed = -np.expm1(-slab.tau_nu0_individual_transitions[0] * np.exp(-(offsets**2)))
    found = evidence.slab_nadir(evidence.Model("preset", surface_k=surface_k))
    assert found == pytest.approx(contrast_k * absorbed.sum() * 0.05 * width_km_s, rel=0.01)


def test_the_reference_lacks_the_high_lines_and_has_the_low_ones():
    from moon_evidence import LOW_LINES_GHZ
    from pair_reference import LABELS

    for ghz in (*LOW_LINES_GHZ, 621, 1158):
        assert (h2ocoll.compute_lines(120, lines=ghz).upper[0] in LABELS) == (ghz in LOW_LINES_GHZ)
    assert len(LABELS) == 20
