"""examples/coma_evidence.py, and the figures that the manual takes from it."""

import importlib
import inspect
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import readers
import scalar
from numpy.testing import assert_allclose
from scipy.linalg import expm
from support import ROOT, example

import h2ocoll


@pytest.fixture
def model():
    return importlib.import_module("coma_evidence")


def check_the_rare_forms(page, in_comae, in_the_dark, t_kin_k):
    in_the_dark = in_the_dark.sort_index()
    thinnest, names = in_the_dark["1e5"], {"published": "Published", "coma preset": "Preset"}
    for choice, (low, high) in in_comae.iterrows():
        rare, common = (names[x] for x in choice.split(" over "))
        cells = common, rare.replace("Preset", "Its preset"), f"{low:.2f} to {high:.2f}"
        assert f"| {' | '.join(cells)} | {thinnest['H2-18O over H2O', choice, 548]:.1f} |" in page
        assert low < 0.9, "The coma page says that no choice is good to 10%."
    far_infrared = thinnest["H2-18O over H2O", "coma preset over coma preset", 1656]
    assert f"the second row is {far_infrared:.0f} times" in page
    published, preset = (in_the_dark.loc["H2-18O", x] for x in ("published", "coma preset"))
    assert f"up to {(published / preset).max().max():.1f} times brighter still" in page
    for ghz, row in (*preset.iterrows(), *in_the_dark.loc["HDO", "its one set"].iterrows()):
        assert f" {ghz} GHz | {' | '.join(format(float(f'{x:.2g}'), 'g') for x in row)} |" in page
    worst = thinnest["HDO", "its one set", 242]
    warning = f"can make lines over {worst // 10 * 10:g} times too bright"
    assert warning in " ".join(h2ocoll.caveats(50, molecule="HDO"))
    assert warning in " ".join((ROOT / "docs/coma.md").read_text().split())
    ratios = thinnest["H2-18O over H2O", "coma preset over coma preset"]
    span = f"can be {ratios.min():.0f} to {round(ratios.max(), -1):g} times too high"
    assert sorted(ratios.index) == [548, 1102, 1656]
    span += f". Those figures are for the three lowest lines at {t_kin_k} K."
    assert span in " ".join(h2ocoll.caveats(50, molecule="H2-18O", preset="coma"))


def check_the_brightest_lines(page, brightest):
    preset, published = brightest.loc["coma preset"], brightest.loc["published"]
    low, high = (np.ceil(preset.loc[20:150, x].max().max()) for x in (["752"], ["1097", "183"]))
    sentence = f"up to {low:g} times too bright for 752 GHz, and up to {high:g} times for 1097 and"
    assert f"{sentence} 183 GHz ({preset.loc[10].max():.0f} at 10 K)" in page
    warm = round(published.loc[300].max(), -1), round(preset.loc[300].max())
    assert (
        "up to {:g} times too bright for these lines, and the preset {} times".format(*warm) in page
    )


def test_the_evidence_for_the_coma_preset(model):
    ranges, dark, brightest = example("coma_evidence.py").split("\n\n")
    table = pd.read_csv(io.StringIO(ranges), index_col=[0, 1])
    assert Path("coma-evidence.png").read_bytes().startswith(b"\x89PNG")
    preset, published = (table.xs(x, level=1) for x in ("coma preset", "published"))
    assert preset.loc["dark: levels below 90 cm-1"].between(1 / 3, 3).all()
    assert published.highest["dark: levels below 90 cm-1"] > 100
    assert "lines over a hundred times too bright" in (ROOT / "README.md").read_text()
    # Every figure stands on the accuracy page, to two digits.
    page = " ".join((ROOT / "docs/accuracy.md").read_text().split())
    check_the_brightest_lines(page, pd.read_csv(io.StringIO(brightest), index_col=[0, 1]))
    assert preset.highest["dark: levels from 90 to 230 cm-1"] > 10
    assert table.lowest["H2-18O: 548 GHz", "preset of H2O"] < 0.5
    assert table.highest["H2-18O: three lines", "preset of H2O"] < 1, "They are too faint."
    isotopes, table = table.loc["548 over 557 GHz"], table.drop("548 over 557 GHz", level=0)
    dark_k = inspect.signature(model.dark_ratios).parameters["t_kin_k"].default
    check_the_rare_forms(
        page, isotopes, pd.read_csv(io.StringIO(dark), index_col=[0, 1, 2]), dark_k
    )
    for _, rows in table.groupby(level=0, sort=False):
        cells = [" to ".join(f"{float(f'{x:.2g}'):,g}" for x in row) for row in rows.to_numpy()]
        assert f"| {' | '.join(cells)} |" in page


@pytest.mark.parametrize(
    ("options", "size", "least"),
    [
        ({}, "over 100", 100),
        ({"scheme": "direct"}, "over 100", 100),
        ({"t_rot": "ground"}, "over 100", 100),
        ({"scheme": "direct", "t_rot": "kinetic", "swaps": "exclude"}, "over 100", 100),
        ({"scheme": "direct", "t_rot": 5, "source": "excitation"}, "many", 5),
        ({"molecule": "H2-18O"}, "over 100", 100),
        ({"molecule": "H2-18O", "preset": "coma"}, "over 100", 100),
    ],
)
@pytest.mark.parametrize("t_kin_k", [20, 300])
def test_the_size_in_the_warning_of_a_dark_gas(model, request, options, size, least, t_kin_k):
    if options.get("t_rot") in ("kinetic", 5):
        request.getfixturevalue("archive")
    place, water = model.Place(t_kin_k, 1e4), model.dark_models(t_kin_k)["reference"][-1]
    molecule = model.RARE if "molecule" in options else model.WATER
    reference, found = (
        model.equilibrium(molecule, place, rates, water)
        for rates in (model.pair_rates(t_kin_k) @ water, model.file_rates(t_kin_k, **options))
    )
    assert (found / reference)[model.UPPER].max() > least
    assert f"lines {size} times too bright" in " ".join(h2ocoll.caveats(t_kin_k, **options))


def test_dark_hdo_against_a_long_wait(model):
    """A matrix exponential follows the populations until they have settled."""
    matrix, lines = (f(50, molecule="HDO") for f in (h2ocoll.rate_matrix, h2ocoll.compute_lines))
    rates, index = 1e7 * matrix.k_cm3s[0], matrix.labels.index
    for (_, upper, lower), a in zip(lines.transitions.keys, lines.einstein_a_per_s, strict=True):
        rates[index(upper), index(lower)] += a
    settled = expm((rates - np.diag(rates.sum(axis=1))) * 1e5)[0]
    expected = [settled[index(label)] for label in ("1_0_1", "1_1_1", "1_1_0", "2_1_1")]
    assert_allclose(model.dark_hdo(1e7, matrix.k_cm3s[0]), expected, rtol=1e-6)


def test_the_choice_of_rates_against_sublime(model, shared):
    """The preset's flux over the published rates' flux, as a multiple of SUBLIME's value."""
    runs = pd.read_csv(shared / "reference/sublime.csv", comment="#")
    found = {False: [], True: []}
    for (*comet, xne), rows in runs.groupby(["t_kin_k", "molecules_per_s", "sun_au", "xne"]):
        coma = model.Coma(*comet, has_electrons=xne > 0)
        rates = model.water_rates(coma.t_kin_k)
        preset, published = (
            model.fluxes_of_water(coma, rates[name]) for name in ("coma preset", "published")
        )
        for row in rows.itertuples():
            at = model.BEAMS_CM.index(1e5 * row.beam_km), list(model.LINES).index(row.line_ghz)
            found[xne > 0].append(preset[at] / published[at] / (row.preset / row.published))
    assert (len(found[False]), len(found[True])) == (28, 42)
    assert_allclose(found[False], 1, atol=0.15)
    for ratios in found.values():
        assert f"{min(ratios):.2f} to {max(ratios):.2f}" in (ROOT / "docs/accuracy.md").read_text()


def test_the_evidence_keeps_to_the_pumping_rates_of_crete(model):
    table = pd.read_csv(ROOT / "data/h2o-solar-pumping.csv", comment="#", index_col=[0, 1])
    for rates in (model.WATER.pumping_per_s, model.RARE.pumping_per_s):
        found = {(model.LABELS[i], model.LABELS[j]): rates[i, j] for i, j in np.argwhere(rates)}
        assert found == table.g_per_s.to_dict()


def test_the_outflow_against_a_matrix_exponential(model, monkeypatch):
    """Without collisions and trapping the equations are linear, with constant coefficients."""
    monkeypatch.setattr(model, "RADII_CM", np.geomspace(3e5, 1e8, 5))
    x = model.outflow(model.WATER, model.Coma(50, 0, 2, False), lambda _: np.zeros((20, 20)))
    rates = model.WATER.einstein_a_per_s + model.WATER.pumping_per_s / 4
    for found, age_s in zip(x, (model.RADII_CM - 3e5) / model.OUTFLOW_CM_S, strict=True):
        expected = model.WATER.thermal(50) @ expm((rates - np.diag(rates.sum(axis=1))) * age_s)
        assert_allclose(found, expected, rtol=2e-3, atol=1e-9)


def test_the_reference_of_the_evidence_against_independent_limits(model):
    dense, thin = model.Place(40, 1e13), model.Place(40, 1e6)
    pairs, start = model.pair_rates(40), model.WATER.thermal(30)
    # The pair table balances on the rigid rotor's energies, which are up to 0.6 cm^-1 off.
    assert_allclose(
        model.equilibrium(model.WATER, dense, pairs, start), model.WATER.thermal(40), 0.1
    )
    rates = h2ocoll.compute_rates(40)
    h2ocoll.export_lamda([40, 41], species="ortho").write("lines.dat")
    _, expected = readers.equilibrium("lines.dat", 40, lambda *pair: 1e6 * rates.rate(*pair)[0])
    found = model.equilibrium(model.WATER, thin, model.file_rates(40), start)
    assert_allclose(found[model.UPPER[0]] / 0.75, expected[0], rtol=0.01)
    born = scalar.born(556.936e9, 3.4595e-3, 300)
    assert_allclose(model.WATER.electron_rates(300)[model.UPPER[0], model.LOWER[0]], born, 1e-4)
