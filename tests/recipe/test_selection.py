"""Lines by frequency, levels, and the ways to write a label."""

from pathlib import Path

import numpy as np
import pytest
from astropy import units as u
from numpy.testing import assert_allclose
from support import ROOT, frame, write_table

import h2ocoll
from h2ocoll.transitions import rotor_label

SPELLINGS = [
    "{}_{}_{}",
    "{}{}{}",
    "{} {} {}",
    "{}_{}{}",
    "{}({},{})",
    "{}_{{{},{}}}",
    "${}_{{{}{}}}$",
]


def names(result):
    table = frame(result)
    return list(table.upper + "-" + table.lower)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *(
            (x, "1_1_0-1_0_1")
            for x in ("557", "556", "556.936GHz", "556936 MHz", "0.538mm", "18.58cm-1")
        ),
        *((x, "2_1_2-1_0_1") for x in ("179.5um", "179.5 µm", "1.670thz")),
        ("1.113THz", "1_1_1-0_0_0"),
        ("183", "3_1_3-2_2_0"),
        ("22", "5_2_3-6_1_6"),
    ],
)
def test_a_line_within_one_unit_of_the_last_digit(run, text, name):
    assert names(run("rates -T 50 --line", text)) == [name]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--line 558", "nearest are: ortho 1_1_0-1_0_1 at 556.936 GHz"),
        ("--line 557.1", "No line is at 557.1"),
        ("--line 179.7um", "2_1_2-1_0_1 at 179.5267 um"),
        ("--line 1.2THz", "several lines: para 4_2_2-4_1_3"),
        ("--line 557furlongs", "no frequency or wavelength"),
        ("--line -557", "no frequency or wavelength"),
        ("--line 557 --species para", "not a transition of para"),
        ("--transition 557", "--line"),
        ("--level 10_1_10", "10_1_10 is a real level, but outside our data"),
        ("--transition 10_1_10-1_0_1", "10_1_10 is a real level"),
        ("--level 1_2_3", "Unknown level"),
        ("--level 110 --species para", "not a level of para"),
        (
            f"--line 557 --cross-sections {ROOT}/examples/analytic_rotor.csv --reduced-mass 9",
            "water's",
        ),
    ],
)
def test_refusals_say_what_is_there(run, options, message):
    assert message in run(f"rates {options}", code=2).stderr


def test_selections_add_up(run):
    assert len(names(run("rates -T 50 --level 1_1_0"))) == 20
    assert (
        len(names(run("rates -T 50 --level 110 --level 101 --line 1113 --transition 202-000")))
        == 41
    )
    assert names(run("rates -T 50 --line 0.8THz --species p-H2O")) == ["2_1_1-2_0_2"]
    rates = h2ocoll.compute_rates(50, lines=[557, "1.113THz"], levels="0_0_0")
    assert len(rates.upper) == 22
    for option in ("--line 557", "--level 110"):
        assert "wrong populations" in run(f"export {option}", code=2).stderr


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_everywhere(run, spelling):
    upper, lower = spelling.format(1, 1, 0), spelling.format(1, 0, 1)
    for join in ("-", " \N{EN DASH} ", "\N{EM DASH}", "->", " <- ", "\N{RIGHTWARDS ARROW}", "-->"):
        assert (
            h2ocoll.Recipe(transitions=upper + join + lower).selection.name(0)
            == "ortho 1_1_0-1_0_1"
        )
    rates = h2ocoll.compute_rates(50, levels=[upper], species="o-H2O")
    assert rates.rate(lower, upper) == rates.k_up_cm3s[0]
    Path("p.csv").write_text(f'"{upper}",1\n')
    assert h2ocoll.read_populations("p.csv") == {"1_1_0": 1}
    Path("r.csv").write_text(
        f"species,upper,lower,t_kin_k,k_down_cm3s\n"
        f'o-H2O,"{upper}","{lower}",50,{rates.k_down_cm3s[0, 0]}\n'
    )
    assert h2ocoll.compare("paper", "r.csv")[0][0].worst_ratio == pytest.approx(1)


def test_labels_with_two_digits():
    for text in ("10_1_10", "10110", "10_110", "10(1,10)", "10 01 10"):
        assert rotor_label(text) == "10_1_10"
    assert [rotor_label(x) for x in ("11110", "11_1_0", "1_1", "1_1_0_0", "1x10", "")] == [None] * 6


def test_a_users_own_names_come_first(run):
    rows = [(x, "a", 3, 1, 4, 50, 1, 3) for x in ("110", "1_1_0", "b->c")]
    table = h2ocoll.read_cross_sections(write_table(rows), 9)
    for name in ("110", "1_1_0", "b->c"):
        recipe = h2ocoll.Recipe(cross_sections=table, transitions=f"{name}-a")
        assert recipe.selection.upper.tolist() == [name]


@pytest.mark.parametrize(
    "lines",
    [
        "557,1113",
        "556.936002, 1113.342964",
        "0.557,1.113THz",
        [557.0, 1113.0],
        np.array([557.0, 1113.0]),
        np.array([556.936, 1113.343], dtype=np.float32),
        [557, 1113] * u.GHz,
        [5.57e11, 1.113e12] * u.Hz,
        [538.3, 269.3] * u.um,
    ],
    ids=str,
)
def test_lists_and_numbers(lines):
    assert h2ocoll.Recipe(lines=lines).selection.upper.tolist() == ["1_1_1", "1_1_0"]


def test_a_catalogues_frequency_matches_within_5_mhz(run):
    assert h2ocoll.Recipe(lines=183.0).selection.upper.tolist() == ["3_1_3"]
    assert names(run("rates -T 50 --line 556.9400")) == ["1_1_0-1_0_1"]
    assert "No line is at" in run("rates --line 556.9420", code=2).stderr


@pytest.mark.parametrize(
    ("band", "low", "high"),
    [
        ("480-1250", 480, 1250),
        ("1250\N{EN DASH}480GHz", 480, 1250),
        ("0.48-1.25THz", 480, 1250),
        ("240um-624.5um", 480, 1250),
        ("557-1113", 556, 1114),
        ("20cm-1-30cm-1", 599.6, 899.4),
    ],
)
def test_a_band_selects_every_line_in_it(run, band, low, high):
    everything = h2ocoll.compute_lines(50).frequency_ghz
    found = frame(run("lines -T 50 --format csv --line", band)).frequency_ghz
    assert_allclose(found, everything[(low < everything) & (everything < high)], rtol=1e-8)


def test_a_band_follows_the_species_and_may_be_empty(run):
    assert set(frame(run("rates -T 50 --line 480-1250 --species para")).species) == {"para"}
    assert "No selected line of H2O is in the band" in run("rates --line 30-40", code=2).stderr


def test_the_reversed_levels_of_22_ghz_get_a_note(run):
    result = run("rates --line 22 -T 250")
    line = frame(run("lines --line 22 -T 250 --format csv"))
    assert frame(result).k_up_cm3s[0] == line.k_down_cm3s[0]
    assert "6_1_6 is observed above 5_2_3" in result.stderr
    assert run("rates --line 557 -T 350").stderr == ""


@pytest.mark.parametrize(("line", "molecule"), [(894, "HDO"), (547, "H2-18O"), ("890-900", "HDO")])
def test_a_missing_line_names_the_molecule_that_has_it(run, line, molecule):
    assert f"--molecule {molecule}" in run(f"lines --line {line}", code=2).stderr
    run(f"lines --line {line} --molecule {molecule}")


def test_a_band_without_a_line_of_the_species(run):
    stderr = run("lines --molecule HDO --species ortho --line 200-1000", code=2).stderr
    assert "HDO has no species" in stderr and "nearest" not in stderr
    stderr = run("lines --species para --line 556-558", code=2).stderr
    assert "nearest" in stderr and "ortho" not in stderr
