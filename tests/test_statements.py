"""What the paragraph, the caption and the notes must and must not say of each kind of rates."""

import json
import re
from pathlib import Path

import pytest
from support import CASES, file_notes

#: Each statement, with the words that make it.
STATEMENTS = {
    "method": "were computed with h2ocoll by the method of Mandal & Babikov (2023b",
    "their data": "from the cross sections of Mandal & Babikov (2023a",
    "user's data": "from the cross sections in directions-disagree.csv",
    "pair model": "were computed with h2ocoll, from a model in which both molecules are quantum",
    "beyond 133": "are extrapolated beyond collision energies of 133 to 708 cm^-1.",
    "beyond 60": "are extrapolated beyond collision energies of 60 to 533 cm^-1.",
    "beyond table": "are extrapolated beyond the energies of that table.",
    "fits": "The thermal average uses the fitted curves of that method.",
    "no fits": "was integrated numerically, without the fits of that method.",
    "one energy": "Each rate is one cross section times the mean collision speed",
    "LTE": "uses the fits of the LTE program of Mandal et al. (2024",
    "non-LTE": "uses the fits of the non-LTE program of Mandal et al. (2024",
    "quenching": "for downward transitions, with upward rates from detailed balance.",
    "excitation": "for excitation, with downward rates from detailed balance.",
    "tied": "have a rotational temperature that rises with the collision energy, from 151 to 800 K",
    "kinetic": "have the kinetic temperature as their rotational temperature",
    "ground": "The colliding molecules are in the lowest level of their species",
    "30 K": "have a rotational temperature of their own (30 K)",
    "populations": "have level populations that we supplied",
    "ratio 3": ", with an ortho/para ratio of 3.",
    "ratio 0.5": ", with an ortho/para ratio of 0.5.",
    "no swaps": "Swaps, in which two molecules exchange their levels, were left out.",
    "ours": "h2ocoll's own estimate, not published.",
    "preset": "The rates come from h2ocoll's coma preset.",
    "changed preset": "The rates come from h2ocoll's coma preset, with some options changed.",
    "effective": "They are effective rates for excitation models, and mostly far below",
    "not effective": "the preset keeps all collisions, so these are not the effective rates of H2O",
    "borrowed": ", and uses those of H2O.",
    "untested": "No measurement tests single rates.",
}
WATER = {"method", "their data", "beyond 133", "ratio 3"}
PUBLISHED = WATER | {"fits", "tied"}
DIRECT = WATER | {"no fits", "ours"}
EFFECTIVE = DIRECT | {"ground", "excitation", "effective"}
RARE_PRESET = DIRECT | {"tied", "borrowed", "preset", "not effective"}
HDO = {"pair model", "beyond 60", "kinetic", "ratio 3", "ours", "untested"}
#: The options of each kind, with all the statements that are true of it. It may make no other.
KINDS = {
    "": PUBLISHED,
    "--source quenching": PUBLISHED | {"quenching"},
    "--source excitation": PUBLISHED | {"excitation"},
    "--opr 0.5": PUBLISHED - {"ratio 3"} | {"ratio 0.5"},
    "--trot kinetic": WATER | {"fits", "kinetic"},
    "--trot 30": WATER | {"fits", "30 K"},
    "--trot ground --source average": WATER | {"fits", "ground"},
    "--trot ground --source quenching": WATER | {"fits", "ground", "quenching"},
    "--collider-populations own.csv": WATER - {"ratio 3"} | {"fits", "populations"},
    "--swaps exclude": PUBLISHED | {"no swaps", "ours"},
    "--scheme direct": DIRECT | {"tied"},
    "--scheme single-energy": {"their data", "one energy", "tied", "ratio 3"},
    "--scheme molrates-lte": WATER | {"LTE", "kinetic"},
    "--scheme molrates-nonlte": WATER | {"non-LTE", "kinetic"},
    "--preset coma": EFFECTIVE | {"preset"},
    "--scheme direct --trot ground --source excitation": EFFECTIVE,
    "--preset coma --source average": DIRECT | {"ground", "changed preset"},
    "--molecule H2-18O": PUBLISHED | {"borrowed", "ours"},
    "--molecule H2-18O --preset coma": RARE_PRESET,
    "--molecule H2-17O --preset coma": RARE_PRESET,
    "--molecule H2-18O --preset coma --trot ground --source excitation": (
        EFFECTIVE | {"borrowed", "changed preset"}
    ),
    "--molecule HDO": HDO,
    "--molecule HDO --preset coma": HDO,
    "--cross-sections directions-disagree.csv": {"method", "user's data", "beyond table", "fits"},
}
NEEDS_ARCHIVE = re.compile("opr|kinetic|trot 30|populations|swaps|molrates")


def in_plain_text(latex):
    text = re.sub(r"\$_2\^\{(\d\d)\}\$", r"2-\1", latex).replace("$_2$", "2")
    return text.replace(r"\&", "&").replace("$^{-1}$", "^-1")


def made_in(text):
    return {name for name, words in STATEMENTS.items() if words in text}


@pytest.mark.parametrize("options", KINDS, ids=lambda options: options or "published")
def test_the_paragraph_the_caption_and_the_file_make_the_true_statements(run, request, options):
    if NEEDS_ARCHIVE.search(options):
        request.getfixturevalue("archive")
    Path("own.csv").write_text("0_0_0,1\n1_0_1,2\n1_1_0,1\n")
    Path("directions-disagree.csv").write_text((CASES / "directions-disagree.csv").read_text())
    grid = "-T 20,50" if "HDO" in options else "-T 200,250"
    paragraph = run(f"cite {options}").stdout.split("For a methods section:\n\n")[1].split("\n")[0]
    caption = re.search(r"\\caption.*", run(f"rates {options} {grid} --format latex").stdout)[0]
    texts = [paragraph, in_plain_text(caption)]
    for text in texts:
        assert "were computed with h2ocoll" in text
        assert not re.search("published rates of|rates of Mandal|exact", text)
        assert ("extrapolated" in text) == ("single-energy" not in options)
    if "cross-sections" not in options:
        run(f"export {options} {grid} -o files/")
        texts += map(file_notes, Path("files").iterdir())
        assert ("The rates include swaps" in texts[-1]) == KINDS[options].isdisjoint(
            {"no swaps", "effective", "pair model"}
        )
    assert [made_in(text) for text in texts] == [KINDS[options]] * len(texts)


def test_every_statement_is_true_of_some_kind():
    assert set().union(*KINDS.values()) == set(STATEMENTS)


@pytest.mark.parametrize("preset", ["", "--preset coma"])
@pytest.mark.parametrize("grid", ["", "--tmin 10 --tmax 150", "-T 149,150"])
@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_every_set_that_over_excites_a_dark_gas_says_so(run, molecule, grid, preset):
    options = f"--molecule {molecule} {preset} {grid}"
    terminal = [run(f"{x} {options}").stderr for x in ("export", "rates --uncertainty", "lines")]
    files = [*map(file_notes, Path().iterdir()), run(f"rates {options} --format json").stdout]
    for text in terminal + files:
        warns = re.search(r"In a dark, thin gas, as in RADEX, .* \d+ times too bright", text)
        assert bool(warns) != (molecule == "H2O" and bool(preset))
        assert ("not the effective rates of H2O" in text) == ("H2-" in molecule and bool(preset))


def test_the_warning_comes_before_the_note_on_extrapolation(run, archive):
    result = run("rates --molecule H2-18O --preset coma --format json")
    assert "dark, thin gas" in result.stderr and "extrapolated" not in result.stderr
    assert "extrapolated" in " ".join(json.loads(result.stdout)["notes"])
    assert "dark, thin gas" in run("rates --molecule H2-18O --swaps exclude").stderr


def test_a_file_with_several_blocks_warns_of_mcfost(run):
    for options, warns in (("", False), ("--electrons", True)):
        run(f"export -T 20,50 {options}")
        assert ("Do not give this file to MCFOST" in file_notes("oh2o-h2o.dat")) == warns


@pytest.mark.parametrize("grid", ["50", "20,50"])
@pytest.mark.parametrize("preset", ["", "--preset coma"])
def test_each_table_of_effective_critical_densities_has_their_caveat(run, preset, grid):
    text = run(f"lines --line 557 -T {grid} {preset} --format latex").stdout
    captions = re.findall(r"\\caption.*", text)
    assert sum("optically thin critical density" in x for x in captions) == 1
    for caption in captions:
        needs_it = bool(preset) and "optically thin critical density" in caption
        assert ("The line is still far from thermal there." in caption) == needs_it
