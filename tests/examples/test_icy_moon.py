"""The options, the output and the errors of examples/icy_moon.py."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import icy_moon
import moon_atmosphere
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose
from support import ROOT, frame

import h2ocoll
from h2ocoll.common.choices import COMA_RANGE_K

# A thin atmosphere takes few steps.
THIN = "--column 1e11"


def moon(options, code=0):
    result = CliRunner().invoke(icy_moon.main, shlex.split(options), catch_exceptions=False)
    assert result.exit_code == code, result.stderr
    assert not (code and result.stdout), "A run that fails prints no number."
    return result


def areas(options):
    return frame(moon(options)).set_index("rates")


def test_the_command_of_the_page_prints_what_the_page_shows():
    page = (ROOT / "docs/icy-moons.md").read_text(encoding="utf-8")
    command, shown = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    _, script, *options = command.split()
    result = subprocess.run(
        [sys.executable, ROOT / script, *options], capture_output=True, text=True, check=True
    )
    assert (result.stdout, len(result.stderr.splitlines())) == (shown, 1)
    assert Path(options[-1]).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "expected"),
    # These are from a solver that was written apart from this one.
    [
        ("", [[-21.18, 113.16], [-66.12, 66.38]]),
        ("--electrons 2000", [[-14.38, 123.8], [-37.59, 96.40]]),
        ("--line 1097 --surface 90 --column 1e14", [[-4.82, 40.26], [-6.75, 28.90]]),
        ("--molecule H2-18O --line 548", [[-0.1215, 9.194], [-0.1766, 9.149]]),
    ],
)
def test_spot_values(options, expected):
    table = areas(options)
    assert (list(table.index), list(table)) == (
        ["published", "preset"],
        ["nadir_k_km_s", "limb_k_km_s"],
    )
    assert_allclose(table, expected, rtol=0.02)


def test_the_geometry_of_a_thin_limb():
    """Its column is N sqrt(2 pi R / H) exp(-z / H), and H follows T / g."""
    ganymede = areas("--column 1e8")
    for options, nadir, limb in [
        ("--radius 10536 --tangent 50", 1, (10586 / 2684) ** 0.5),
        ("--tangent 438", 1, (3072 / 2684) ** 0.5 * 2.71828 ** (-388 / 38.79)),
        ("--gravity 2.856", 1, 2**0.5 * 2.71828 ** (-50 / 38.79)),
        ("--tkin 60", 1, 2**0.5 * 2.71828 ** (-50 / 38.79)),
    ]:
        assert_allclose(areas(f"--column 1e8 {options}") / ganymede, [[nadir, limb]] * 2, rtol=0.01)


def test_many_electrons_give_a_line_their_temperature():
    table = areas(f"{THIN} --electrons 1e12 --t-electrons 90 --surface 90")
    assert (abs(table.nadir_k_km_s) < 1e-5 * table.limb_k_km_s).all()


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_every_line_is_found_by_its_frequency(molecule):
    lines = h2ocoll.compute_lines(50, molecule=molecule)
    for key, ghz in zip(lines.transitions.keys, lines.frequency_ghz, strict=True):
        found = icy_moon.find_line(f"{ghz:.3f}", molecule)
        assert found == (key.species or "both", [key.upper, key.lower], ghz)


@pytest.mark.parametrize(
    ("molecule", "line", "words"),
    [
        ("h2o", "179.5um", None),
        ("H218O", "1102", "H2-18O gets the rates of H2O"),
        ("H2-17O", "552", "H2-17O gets the rates of H2O"),
        ("HDO", "894", "its levels hold too little of a warm gas"),
    ],
)
def test_the_notes_say_whose_rates_these_are(molecule, line, words):
    result = moon(f"--column 1e13 --molecule {molecule} --line {line}")
    first, *others = result.stderr.splitlines()
    assert "own estimate for a thin gas at {:g} to {:g} K".format(*COMA_RANGE_K) in first
    assert [words in x and "own estimate" in x for x in others] == ([True] if words else [])
    published, preset = frame(result).to_numpy()[:, 1:].tolist()
    assert (published == preset) == (molecule == "HDO") == ("one set" in result.stderr)
    notes = " ".join(h2ocoll.rate_matrix(120, molecule="HDO").notes)
    assert "hold only about 78% of a thermal gas" in notes


def test_what_has_no_effect_or_does_not_fit_gets_a_note():
    assert "Ignored --t-electrons" in moon(f"{THIN} --t-electrons 500").stderr
    assert "Ignored" not in moon(f"{THIN} --t-electrons 500 --electrons 1").stderr
    for option in ("--tkin 151", "--surface 49"):
        assert (
            "tested only for gas and surfaces from 50 to 150 K" in moon(f"{THIN} {option}").stderr
        )
    assert "tested" not in moon(f"{THIN} --tkin 150 --surface 50").stderr
    assert "is 10% of the radius" in moon(f"{THIN} --radius 388").stderr


@pytest.mark.parametrize(
    "option",
    ["column", "tkin", "surface", "electrons", "t-electrons", "gravity", "radius", "tangent"],
)
@pytest.mark.parametrize("value", ["-1", "nan", "inf", "warm"])
def test_a_bad_number_names_its_option(option, value):
    assert f"'--{option}'" in moon(f"--{option} {value}", code=2).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--column 2e18", "'--column'"),
        ("--gravity 142.8", "'--gravity'"),
        ("--radius 2634000", "'--radius'"),
        ("--line 500", "No line is at 500"),
        ("--line 557,1113", "names 2 lines. Give one."),
        ("--line ''", "Give one"),
        ("--molecule H2-18O", "Choose another --line"),
        ("--line 548", "With --molecule H2-18O there is a line"),
        ("--surface 1e6", "'--surface'"),
        ("--t-electrons 1", "'--t-electrons'"),
        ("--molecule CO", "Choose from"),
        ("--molecule HDO --line 465 --tkin 200", "150 K"),
        ("--tangent 50000", "Give --tangent below 1163 km"),
        ("--gravity 0.113 --radius 252", "exceeds the radius"),
        (f"{THIN} --plot spectra.txt", "ends in .png, .pdf or .svg"),
    ],
)
def test_a_bad_request_names_the_cause(options, words):
    assert words in moon(options, code=2).stderr
    assert list(Path().iterdir()) == []


def test_a_model_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(moon_atmosphere, "MOST_STEPS", 3)
    assert "did not converge" in moon("--plot spectra.png", code=1).stderr
    assert list(Path().iterdir()) == []


def test_a_picture_that_cannot_be_made(monkeypatch):
    assert "Cannot write" in moon(f"{THIN} --plot absent/spectra.png", code=1).stderr
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install matplotlib" in moon(f"{THIN} --plot spectra.png", code=1).stderr
