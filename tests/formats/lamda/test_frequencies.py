"""A base file's line whose frequency is not the gap between its levels."""

import re
from pathlib import Path

import pytest
import scalar
from numpy.testing import assert_allclose
from readers import downward_rates
from scipy.optimize import brentq
from support import CASES, file_notes

from h2ocoll.formats.lamda.frequencies import with_sound_frequencies
from h2ocoll.formats.lamda.reader import read_lamda

GHZ = 29.9792458
WAVENUMBERS = (CASES / "wavenumbers.dat").read_text()


def exported_with(run, text, options="--electrons"):
    """The notes of an export from this base file, and its first electron rate at 50 K."""
    Path("base.dat").write_text(text)
    stderr = run(f"export --base base.dat -T 50,100 -o out.dat {options}").stderr
    rows = Path("out.dat").read_text().split("!NOTES:")[0].split("Born approximation")[-1]
    return stderr, float(re.search(r"(?m)^ *1 +2 +1 +(\S+)", rows)[1])


def test_lines_in_wavenumbers_get_a_warning_and_the_electron_rates_of_their_gap(run):
    for options in ("", "--electrons"):
        stderr, rate = exported_with(run, WAVENUMBERS, options)
        for text in (stderr, file_notes("out.dat")):
            assert "Warning: in base.dat, the frequency of 2 line(s) is over 2% off the gap" in text
            assert "radiative line 1, from level 2 to 1, with 18.5774 for 556.933 GHz" in text
        assert re.search(r"3.46e-03 +18.5774 +42.3717", Path("out.dat").read_text())
    assert_allclose([rate, scalar.born(556.936e9, 3.46e-3, 50)], 1.675e-6, rtol=1e-3)


@pytest.mark.parametrize(
    ("share", "is_off"), [(1.019, False), (0.981, False), (1.021, True), (0.979, True), (1e3, True)]
)
def test_a_frequency_may_be_2_percent_off_its_gap(run, share, is_off):
    """At 1670 GHz, 2% is over 1 cm^-1."""
    text = WAVENUMBERS.replace("18.5774", "556.936").replace("55.7020", f"{1669.905 * share:.3f}")
    stderr, _ = exported_with(run, text)
    assert ("the frequency of 1 line(s) is over 2% off" in stderr) == is_off
    rate, a = float(re.findall(r"(?m)^ *2 +3 +1 +(\S+)", Path("out.dat").read_text())[-1]), 0.056
    assert_allclose(rate, scalar.born(1669.905e9 * (1 if is_off else share), a, 50), rtol=1e-4)


def between_other_levels(run, energies_cm1, lines, options="--electrons"):
    """The notes for these (upper, lower, GHz), and the frequency in the first one's electron rate.

    The file's two lowest levels are ours, and have no line. The lines count the others from 0.
    """
    levels = ["23.794356 9 1_0_1", "42.371741 9 1_1_0"]
    levels += [f"{energy} 57 9_{i}_{9 - i}" for i, energy in enumerate(energies_cm1)]
    rows = [f"{upper + 3} {lower + 3} 1e-5 {ghz} 700" for upper, lower, ghz in lines]
    text = WAVENUMBERS.split("!NUMBER OF ENERGY")[0]
    for part in (levels, rows):
        text += f"!\n{len(part)}\n!\n" + "".join(f"{i} {x}\n" for i, x in enumerate(part, 1))
    Path("base.dat").write_text(text)
    stderr = run(f"export --base base.dat -T 50,100 -o out.dat {options}").stderr
    if not options:
        return stderr, None
    rate = downward_rates("out.dat", "E")[1]["9_1_8", "9_0_9"][0]
    return stderr, brentq(lambda ghz: scalar.born(1e9 * ghz, 1e-5, 50) / rate - 1, 0.1, 1e4)


def assert_takes(found, ghz, gap_ghz, takes_gap):
    """The note gives both values and the one that was used, and blames neither."""
    stderr, used_ghz = found
    assert used_ghz == pytest.approx(gap_ghz if takes_gap else ghz, rel=2e-5)
    word = "gap" if takes_gap else "frequency"
    values = f"frequency {ghz} GHz, gap {gap_ghz:.6g} GHz; its electron rate takes the {word}"
    for text in (stderr, file_notes("out.dat")):
        assert f"radiative line 1, from level 4 to 3 ({values})" in text and "Warning" not in text


@pytest.mark.parametrize(
    ("cm1", "is_off"), [(0.99, False), (-0.99, False), (1.01, True), (-1.01, True)]
)
def test_or_one_wavenumber(run, cm1, is_off):
    ghz, line = round(GHZ * (18.5 + cm1), 3), (2, 0, GHZ * 55.7)
    found = between_other_levels(run, [500, 518.5, 555.7], [(1, 0, ghz), line])
    assert_takes(found, ghz, GHZ * 18.5, is_off)
    # Without electrons, only what rounding does not explain gets a note.
    stderr, _ = between_other_levels(run, [500, 518.5, 555.7], [(1, 0, ghz), line], "")
    assert ("differ by over 2%" in stderr) == is_off and "rate takes" not in stderr
    assert ("electron rates that the file already had may" in stderr) == is_off


@pytest.mark.parametrize(("offsets", "is_off"), [(9.8, False), (10.2, True)])
def test_or_ten_times_the_offset_of_the_other_lines(run, offsets, is_off):
    ghz, others = (
        round(GHZ * 2 + 1.5 * offsets, 3),
        [(2, 0, GHZ * 50 + 1.5), (2, 1, GHZ * 48 - 1.5)],
    )
    found = between_other_levels(run, [500, 502, 550], [(1, 0, ghz), *others])
    assert_takes(found, ghz, GHZ * 2, is_off)


@pytest.mark.parametrize(
    ("ratio", "is_ghz"), [(0.49, False), (0.51, True), (1.99, True), (2.01, False)]
)
def test_a_column_that_is_over_a_factor_of_2_off_has_another_unit(run, ratio, is_ghz):
    stderr, used_ghz = between_other_levels(run, [500, 500.5], [(1, 0, ratio * GHZ / 2)])
    assert used_ghz == pytest.approx(GHZ / 2 * (ratio if is_ghz else 1), rel=2e-5)
    assert ("Warning: in base.dat, the frequency" in stderr) != is_ghz


def test_of_many_lines_the_worst_are_named_and_all_are_counted(run):
    energies_cm1 = [500 + 3 * i for i in range(10)]
    exact = [(i, 0, GHZ * 3 * i) for i in range(1, 10)]
    off = [
        (i + 1, i, round(GHZ * 3 + ghz, 3)) for i, ghz in enumerate([2, 3, 4, 40, 50, 60, 70], 1)
    ]
    stderr, _ = between_other_levels(run, energies_cm1, exact + off)
    assert re.findall(r"radiative line (\d+)", stderr) == ["16", "15", "14", "13", "12"]
    assert "In all, the electron rates take the gap for 4 and the frequency for 3." in stderr


def test_a_gap_that_is_over_twice_off_gets_a_note_without_electrons_too(run):
    text = (CASES / "mistyped-frequency.dat").read_text().replace("12.23508", "22.23508")
    Path("base.dat").write_text(text.replace("447.252352", "446.7"))
    assert "gap 5.67603 GHz" in run("export --base base.dat -T 20,100").stderr


def test_two_levels_that_were_rounded_to_one_energy(run):
    found = between_other_levels(run, [500, 500, 550], [(1, 0, 5.7), (2, 0, GHZ * 50)])
    assert_takes(found, 5.7, 0, takes_gap=False)


def test_a_wavenumber_among_the_lines_of_crete_gets_a_note(run, shared):
    text = (shared / "crete/hdo.dat").read_text()
    Path("hdo.dat").write_text(re.sub(r"5\.70278\d*", "0.190224", text))
    stderr = run("export --molecule HDO --base hdo.dat --electrons -T 20,100 -o out.dat").stderr
    assert "0.190224 GHz, gap 5.70205 GHz; its electron rate takes the frequency" in stderr


@pytest.mark.parametrize(
    ("name", "level_447", "words"),
    [
        ("one-rounded-level.dat", "447", "gap 14.6698 GHz; its electron rate takes h2ocoll's own"),
        ("mistyped-frequency.dat", "447.252352", "with 12.23508 for 22.2351 GHz"),
        ("mistyped-frequency.dat", "447", "with 12.23508 for 22.2351 GHz"),
    ],
)
def test_between_our_levels_the_rate_takes_our_frequency(run, name, level_447, words):
    Path(name).write_text((CASES / name).read_text().replace("447.252352", level_447))
    stderr = run(f"export --base {name} --electrons -T 20,100 -o out.dat").stderr
    rate = downward_rates("out.dat", "E")[1]["6_1_6", "5_2_3"][0]
    assert_allclose([rate, scalar.born(22.23508e9, 1.859e-9, 20)], 4.445e-8, rtol=2e-4)
    assert words in stderr and ("Warning" in stderr) == ("mistyped" in name)


def test_a_level_that_is_far_off_does_not_pass_for_another_unit(run):
    text = (CASES / "mistyped-frequency.dat").read_text().replace("12.23508", "22.23508")
    stderr, rate = exported_with(run, text.replace("447.252352", "449"))
    assert "Warning" not in stderr and "gap 74.6283 GHz" in stderr
    assert_allclose(rate, scalar.born(22.23508e9, 1.859e-9, 50), rtol=2e-4)


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_every_line_of_ours_is_mended(run, molecule):
    """Each frequency is a tenth too high, and the energies are rounded."""
    run(f"export --molecule {molecule} --electrons -T 20,100 -o sound/")
    for path in Path("sound").iterdir():
        text = re.sub(r" \d+\.\d{6} ", lambda x: f" {float(x[0]):.3f} ", path.read_text())
        text, count = re.subn(r" \d+\.\d{5} ", lambda x: f" {1.1 * float(x[0]):.5f} ", text)
        Path("base.dat").write_text(text)
        result = run(f"export --molecule {molecule} --electrons -T 20,100 --base base.dat -o x.dat")
        assert f"the frequency of {count} line(s) is over 2% off" in result.stderr
        mended, sound = (downward_rates(x, "E")[1] for x in ("x.dat", path))
        assert_allclose([mended[pair] for pair in sound], list(sound.values()), rtol=1e-4)


def test_zeros_after_rounded_energies_change_nothing(run):
    stderr, rate = exported_with(run, (CASES / "padded-energies.dat").read_text())
    assert "Warning" not in stderr
    assert_allclose([rate, scalar.born(556.936e9, 3.458e-3, 50)], 1.674e-6, rtol=1e-3)


@pytest.mark.parametrize(
    ("ghz", "is_off"), [(0.7417, True), (12.235, True), (16.1, True), (16.4, False), (22.2, False)]
)
def test_a_slip_among_lines_that_fit_their_gaps_still_follows_its_gap(run, ghz, is_off):
    """All are under 1 cm^-1 off. Release 9cf9509 mended such slips too."""
    lines = [(1, 0, ghz), (2, 0, 1867.7), (2, 1, 1845.5)]
    stderr, used_ghz = found = between_other_levels(run, [446.5107, 447.2524, 508.8121], lines)
    assert used_ghz == pytest.approx(GHZ * 0.7417 if is_off else ghz, rel=2e-5)
    if ghz == 22.2:
        assert "frequency" not in stderr
    else:
        assert_takes(found, ghz, GHZ * 0.7417, is_off)


def test_one_of_two_lines_in_wavenumbers_follows_its_gap(run):
    text = WAVENUMBERS.replace("55.7020", "1669.905")
    stderr, rate = exported_with(run, text)
    assert "the frequency of 1 line(s)" in stderr
    assert_allclose(rate, 1.675e-6, rtol=1e-3)


def test_the_warning_names_the_first_line_that_is_off(run):
    stderr, _ = exported_with(run, WAVENUMBERS.replace("18.5774", "556.936"))
    assert "radiative line 2, from level 3 to 1, with 55.7020 for 1669.9 GHz" in stderr


def test_a_frequency_that_is_more_exact_than_rounded_levels_counts(run):
    """The gap of these two levels is 8% above the 22 GHz line."""
    start = WAVENUMBERS.split("!NUMBER OF ENERGY")[0]
    text = (
        f"{start}!\n2\n!\n1 446.5 33 5_2_3\n2 447.3 39 6_1_6\n!\n1\n!\n1 2 1 1.9e-9 22.235 643.5\n"
    )
    stderr, rate = exported_with(run, text)
    assert "Warning" not in stderr
    assert_allclose(rate, scalar.born(22.235e9, 1.9e-9, 50), rtol=1e-4)
    assert "off the gap" in exported_with(run, text.replace("22.235", "0.7417"))[0]


def test_one_level_may_be_rounded_and_the_other_not(run):
    start = WAVENUMBERS.split("!NUMBER OF ENERGY")[0]
    levels = "1 446.5107 33 5_2_3\n2 447.3 39 6_1_6"
    text = f"{start}!\n2\n!\n{levels}\n!\n1\n!\n1 2 1 1.9e-9 22.235 643.5\n"
    assert "off the gap" not in exported_with(run, text)[0]


def test_the_warning_does_not_vouch_for_an_electron_block_that_is_kept(run):
    exported_with(run, WAVENUMBERS)
    stderr = run("export --base out.dat --keep-partners --drop-partner 1 -T 50,100 -o x.dat").stderr
    assert "Electron rates that the file already had may be wrong" in stderr


def test_no_published_file_gets_that_warning(shared):
    paths = [*shared.glob("lamda/*.dat"), *shared.glob("crete/*.dat")]
    assert len(paths) >= 9
    for path in paths:
        file = read_lamda(path)
        assert with_sound_frequencies(file, electrons=True).warnings == file.warnings, path
