"""docs/coma.md and its input file for SUBLIME fit what the commands write."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import readers
from astroquery.lamda import parse_lamda_datafile
from support import ROOT, file_notes, frame

import h2ocoll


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


def test_the_advice_of_the_coma_page_fits_what_the_commands_print(run):
    page = " ".join((ROOT / "docs/coma.md").read_text().split())
    assert "the published rates stay as they are" in page and "Do not follow" not in page

    frequency_hz = float(re.search(r"`freq = (\S+);`", page)[1])
    lines = frame(run("lines -T 50 --format csv")).set_index("frequency_ghz")
    assert np.isclose(1e9 * lines.index, frequency_hz, rtol=1e-12, atol=0).sum() == 1
    printed = re.search(r"so its `(\S+)` becomes `freq", page)[1]
    assert f",{printed}," in run("lines -T 50 --format csv").stdout
    assert 1e9 * float(printed) == pytest.approx(frequency_hz, rel=1e-12)
