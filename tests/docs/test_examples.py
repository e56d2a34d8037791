"""Every example runs, and says something true."""

import importlib
import inspect
import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import readers
import scalar
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from scipy.linalg import expm
from support import ROOT, file_notes, frame

import h2ocoll


def example(name):
    path = ROOT / "examples" / name
    command = [sys.executable, path] if name.endswith(".py") else [path]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_comet_model():
    t_ex = float(re.search(r"556\.936 GHz +T_ex = ([\d.]+)", example("comet_model.sh"))[1])
    assert 2.73 < t_ex < 25


def test_sweep():
    table = pd.read_csv(io.StringIO(example("sweep.sh")))
    assert len(table) == 18
    for row in table.itertuples():
        rates = h2ocoll.compute_rates(row.t_kin_k, scheme=row.scheme, source=row.source)
        assert_allclose(row.k_down_cm3s, rates.rate("110", "101"), rtol=1e-8)


def test_api_plot():
    assert example("api_plot.py").startswith("paper: The published fits stray")
    assert Path("rate-557.png").read_bytes().startswith(b"\x89PNG")


def test_other_molecule_has_its_closed_form():
    table = pd.read_csv(io.StringIO(example("other_molecule.sh")))
    j, k, t = (table[name].to_numpy() for name in ("upper", "lower", "t_kin_k"))
    integral = 30 / (j - k) * scalar.constant_integral(2.0 * (j * (j + 1) - k * (k + 1)), t)
    assert len(table) == 9
    assert_allclose(table.k_down_cm3s, scalar.rate(integral, t, 1, 11), rtol=1e-7)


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


def test_the_sublime_input_names_what_the_coma_page_writes(run):
    lines = (ROOT / "examples/sublime.par").read_text().splitlines()
    settings = [line for line in lines if line and not line.startswith("//")]
    keys = dict(re.fullmatch(r"(\w+) = ([\w.-]+);", line).groups() for line in settings)
    assert len(keys) == len(settings) == 24
    assert float(keys["imgres"]) == float(keys["fwhm"]) / 32
    commands = re.findall(
        r"(?m)^h2ocoll (export .* -o (\w+)/)$", (ROOT / "docs/coma.md").read_text()
    )
    assert [folder for _, folder in commands] == ["coma", "published", "hdo"]
    for command, folder in commands[:2]:
        run(command)
        blocks, lines, levels = parse_lamda_datafile(Path(folder, keys["moldatfile"]))
        assert round(lines["Frequency"][int(keys["trans"])]) == 557 and keys["abund"] == "0.75"
        water = blocks[readers.NAMES[int(keys["collPartId"])][0]]
        assert len(water) == 210 and int(keys["tkin"]) in water.meta["temperatures"]
        assert keys["girdatfile"] == keys["moldatfile"].replace(".dat", "-pumping.dat")
        assert np.loadtxt(Path(folder, keys["girdatfile"]))[:, :2].max() <= len(levels)


def test_each_row_of_the_table_of_lines_against_the_exports(run):
    page = (ROOT / "docs/coma.md").read_text()
    for command in re.findall(r"(?m)^h2ocoll (export .*)", page):
        run(command)
    rows = [row.replace("`", "").split(" | ") for row in re.findall(r"(?m)^\| (H.*) \|$", page)]
    assert len(rows) == 15
    share_of_all_water = {"H₂O": 1, "H₂¹⁸O": 1 / 500, "H₂¹⁷O": 1 / 2700, "HDO": 3.1e-4}
    for line, name, pumping, trans, abund, _, _ in rows:
        molecule, ghz = line.split(",")[0].split()
        for folder in ["hdo"] if molecule == "HDO" else ["coma", "published"]:
            path = Path(folder, name)
            assert round(parse_lamda_datafile(path)[1]["Frequency"][int(trans)]) == int(ghz)
            species, _, found = path.read_text().splitlines()[1].partition("-")
            assert h2ocoll.Recipe(molecule=molecule).molecule == (found or species)
            share = share_of_all_water[molecule] * {"o": 0.75, "p": 0.25, "HDO": 1}[species]
            assert float(abund) == pytest.approx(share, rel=0.01)
            assert ("(its coma preset)" in file_notes(path)) == (folder == "coma")
            if "without pumping" in line:
                assert pumping == "none"
            else:
                assert pumping == name.replace(".dat", "-pumping.dat")
                assert Path(folder, pumping).is_file()
    settings = (ROOT / "examples/sublime.par").read_text()
    for key, value in zip(
        ("moldatfile", "girdatfile", "trans", "abund"), rows[0][1:], strict=False
    ):
        assert f"\n{key} = {value};" in settings
    assert f"flux = {float(rows[0][5]):.3e}" in page
    (hdo,) = (row for row in rows if row[0] == "HDO 465")
    assert "moldatfile = {};\ngirdatfile = {};\ntrans = {};\nabund = {};".format(*hdo[1:]) in page
    assert f"This gives {hdo[5]} K km/s" in page
    assert 2 * float(re.search(r"half of `abund`\*\*: (\S+)", page)[1]) == float(hdo[4])


def test_the_factor_for_a_cold_active_comet_against_sublime(shared):
    runs = pd.read_csv(shared / "reference/sublime.csv", comment="#")
    worst = runs.loc[(runs.preset / runs.published).idxmax()]
    assert (worst.t_kin_k, worst.molecules_per_s) == (20, 1e29)
    page = " ".join((ROOT / "docs/coma.md").read_text().split())
    sentence = rf"([\d.]+) times at {worst.line_ghz:g} GHz in a beam of {worst.beam_km:,g} km"
    # These runs have only crete's pumping. The page's run has all of it, and gave 2.5.
    assert (round(worst.preset / worst.published, 1), re.search(sentence, page)[1]) == (2.4, "2.5")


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


def test_a_point_of_the_radial_profile_against_pythonradex():
    table = pd.read_csv(io.StringIO(example("radial_profile.py")))
    point = table.iloc[3]
    assert point.t_kin_k == 60
    coma = h2ocoll.Recipe(species="ortho", preset="coma")
    h2ocoll.export_lamda(coma, [60, 61]).write("coma.dat")
    t_ex = readers.pythonradex("coma.dat", 60.0, {1: point.water_per_cm3})[0]
    ratio = point.population_1_1_0 / point.population_1_0_1
    assert t_ex < 30
    assert_allclose(18.577385 / scalar.K_B / -np.log(ratio), t_ex, rtol=1e-3)


def test_the_advice_of_the_coma_page_fits_what_the_commands_print(run):
    page = " ".join((ROOT / "docs/coma.md").read_text().split())
    assert "the published rates stay as they are" in page and "Do not follow" not in page

    frequency_hz = float(re.search(r"`freq = (\S+);`", page)[1])
    lines = frame(run("lines -T 50 --format csv")).set_index("frequency_ghz")
    assert np.isclose(1e9 * lines.index, frequency_hz, rtol=1e-12, atol=0).sum() == 1
    printed = re.search(r"so its `(\S+)` becomes `freq", page)[1]
    assert f",{printed}," in run("lines -T 50 --format csv").stdout
    assert 1e9 * float(printed) == pytest.approx(frequency_hz, rel=1e-12)
