"""What the paragraph, the caption and the notes must and must not say of each kind of rates."""

import json
import re
from itertools import product
from pathlib import Path

import pytest
from support import CASES, file_notes, frame, named_after

import h2ocoll

#: Each statement, with the words that make it.
STATEMENTS = {
    "method": "computed with the h2ocoll package by the method of Mandal & Babikov (2023b",
    "modified": "), modified for a thin gas, from the cross sections",
    "their data": "from the cross sections of Mandal & Babikov (2023a",
    "user's data": "from the cross sections that we supplied (directions-disagree.csv).",
    "pair model": "the h2ocoll package, from a model in which both molecules are quantum",
    "beyond 133": "energies of 133 to 708 cm^-1, and were extrapolated beyond that range.",
    "beyond 60": "energies of 60 to 533 cm^-1, and were extrapolated beyond that range.",
    "beyond table": "were extrapolated beyond the energies of that table.",
    "fits": "The average over collision energies uses the fitted curves of that method.",
    "no fits": "was integrated numerically, without the fitted curves of that method.",
    "one energy": "Each rate is the mean collision speed times the cross section at that speed",
    "LTE": "uses the fitted curves of the LTE program of Mandal et al. (2024",
    "non-LTE": "uses the fitted curves of the non-LTE program of Mandal et al. (2024",
    "quenching": "for de-excitation were used, and the upward rates follow from detailed balance.",
    "excitation": "for excitation were used, and the downward rates follow from detailed balance.",
    "tied": "temperature that rises with the collision energy from 151 to 800 K, as inferred from",
    "kinetic": "have a rotational temperature equal to the kinetic temperature.",
    "ground": "The collision partner was taken to be in the lowest rotational level of its",
    "30 K": "have a rotational temperature of 30 K.",
    "populations": "have level populations that we supplied.",
    "ratio 3": "Its ortho/para ratio was 3.",
    "ratio 0.5": "Its ortho/para ratio was 0.5.",
    "no swaps": "only exchange their levels was estimated, and left out.",
    "ours": "These rates are h2ocoll's own estimate, not published results, since they rest on",
    "preset": "are those that h2ocoll offers for a comet's thin gas (its coma preset).",
    "changed preset": "(its coma preset), with some of them changed.",
    "effective": (
        "effective rates for excitation models: they count only the collisions that exchange "
        "energy between rotation and translation. They are therefore mostly far below the rates "
        "that the method of Mandal & Babikov (2023b"
    ),
    "original": ") gives in its original form, which counts all collisions.",
    "all collisions": (
        "O these rates count all collisions, unlike those of the same preset for H2O, which count "
        "only the ones that exchange energy between rotation and translation."
    ),
    "borrowed": "+ H2O collisions were taken to be those of H2O + H2O.",
    "untested": "No measurement tests the individual rates.",
}
WATER = {"method", "their data", "beyond 133", "ratio 3"}
PUBLISHED = WATER | {"fits", "tied"}
DIRECT = WATER | {"no fits", "ours"}
EFFECTIVE = DIRECT | {"ground", "excitation", "effective", "modified", "original"}
RARE_PRESET = DIRECT | {"tied", "borrowed", "preset", "all collisions"}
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
    "--molecule H2-18O --preset coma --swaps exclude": (
        DIRECT | {"tied", "borrowed", "changed preset", "no swaps"}
    ),
    "--molecule HDO": HDO,
    "--molecule HDO --preset coma": HDO,
    "--cross-sections directions-disagree.csv": {"method", "user's data", "beyond table", "fits"},
}
NEEDS_ARCHIVE = re.compile("opr|kinetic|trot 30|populations|swaps|molrates")


@pytest.fixture
def inputs(request, options):
    """The files that the options of KINDS name, and the archive if these options need it."""
    if NEEDS_ARCHIVE.search(options):
        request.getfixturevalue("archive")
    Path("own.csv").write_text("0_0_0,1\n1_0_1,2\n1_1_0,1\n")
    Path("directions-disagree.csv").write_text((CASES / "directions-disagree.csv").read_text())


def in_plain_text(latex):
    text = re.sub(r"\$_2\^\{(\d\d)\}\$", r"2-\1", latex).replace("$_2$", "2")
    return text.replace(r"\&", "&").replace("$^{-1}$", "^-1")


def made_in(text):
    return {name for name, words in STATEMENTS.items() if words in text}


@pytest.mark.parametrize("options", KINDS, ids=lambda options: options or "published")
def test_the_paragraph_the_comments_and_the_file_make_the_true_statements(run, inputs, options):
    grid = "-T 20,50" if "HDO" in options else "-T 200,250"
    paragraph = run(f"cite {options}").stdout.split("For a methods section:\n\n")[1].split("\n")[0]
    comments = run(f"rates {options} {grid} --format latex").stdout.split("\\begin")[0]
    texts = [paragraph, comments]
    for text in texts:
        assert "were computed with the h2ocoll package" in text
        assert not re.search("published rates of|rates of Mandal|exact", text)
        assert ("extrapolated" in text) == ("single-energy" not in options)
    if "cross-sections" not in options:
        run(f"export {options} {grid} -o files/")
        texts += map(file_notes, Path("files").iterdir())
        assert ("The rates include swaps" in texts[-1]) == KINDS[options].isdisjoint(
            {"no swaps", "effective", "pair model"}
        )
    assert [made_in(text) for text in texts] == [KINDS[options]] * len(texts)


LONGEST = "--molecule H2-18O --preset coma --trot ground --source excitation --swaps exclude"


@pytest.mark.parametrize(
    "options",
    [*KINDS, LONGEST],
    ids=lambda options: options or "published",
)
def test_each_caption_is_short_stands_alone_and_names_its_rates(run, inputs, options):
    commands = ["rates --uncertainty"]
    if "cross-sections" not in options:
        commands = [f"{x} --line 100-600" for x in (*commands, "lines", "lines --all-decays")]
    grids = ("200", "200,700") if "single" in options else ("50", "10,20,50,100,150")
    kind = KINDS.get(options, EFFECTIVE)
    paper = "A&A 678, A51" if kind.isdisjoint({"LTE", "non-LTE"}) else "A&A 688, A208"
    paper = "A&A 671, A51" if "one energy" in kind else paper
    for command, grid in product(commands, grids):
        text = run(f"{command} {options} -T {grid} --format latex").stdout
        assert "\\ref" not in text
        for caption, headings in re.findall(
            r"(?s)\\caption\{([^\n]*?)\}\\label.*?Levels(.*?) \\\\", text
        ):
            assert len(caption.split()) <= 150
            symbols = re.findall(r"\\multicolumn\{1\}\{c\}\{(.*?)\}(?: &|$)", headings)
            assert all(x in caption for x in symbols if not re.search(",(low|high)", x))
            if "temperature, the table" not in caption and not re.search(r"at \d+ K\.", caption):
                assert "The level energies are" in caption
                continue
            source = in_plain_text(re.search(r"The rates.*?\.(?= h2ocoll has|$)", caption)[0])
            assert ("own estimate, not published" in source) == ("ours" in kind)
            assert ("extrapolated" in source) == ("one energy" not in kind)
            assert (paper in source) == ("pair model" not in kind)
            assert ("our own cross sections" in source) == ("user's data" in kind)
            is_plain = re.fullmatch(r"(--molecule \S+)?", options) or "HDO" in options
            assert bool(re.search(r"h2ocoll [\d.]+ \(", source)) != bool(is_plain)
            is_preset = "preset" in kind or options.startswith("--scheme direct --trot ground")
            assert ("(its coma preset)" in source) == is_preset


@pytest.mark.parametrize("options", ["", "--preset coma", "--molecule HDO"])
@pytest.mark.parametrize("grid", ["20", "150", "10,20,50,100,150"])
def test_a_caption_says_mostly_only_where_a_typical_rate_is(run, options, grid):
    command = f"rates --level 110 -T {grid} {options}"
    shares = frame(run(f"{command} --uncertainty")).groupby("t_kin_k").extrapolated_share
    mostly = {t for t, x in shares if (x > 0.5).mean() > 0.5}
    (caption, *_) = re.findall(r"\\caption.*", run(f"{command} --format latex").stdout)
    every = set(shares.groups) if "mostly extrapolated," in caption else set()
    assert named_after("mostly extrapolated at ...", caption, set(shares.groups)) | every == mostly
    assert ("partly extrapolated" in caption) == (not mostly)


def test_the_first_sentence_of_the_preset_says_that_the_method_was_modified(run):
    paragraph = run("cite --preset coma").stdout.split("For a methods section:\n\n")[1]
    assert "modified" in paragraph.split(". ")[0]


def test_the_preset_of_a_rare_form_has_the_rates_of_all_collisions():
    rare, everything, effective = (
        h2ocoll.compute_rates(50, transitions="110-101", **options).k_down_cm3s.item()
        for options in (
            {"molecule": "H2-18O", "preset": "coma"},
            {"scheme": "direct"},
            {"preset": "coma"},
        )
    )
    assert rare == everything and round(rare / effective) == 5


def test_every_statement_is_true_of_some_kind():
    assert set().union(*KINDS.values()) == set(STATEMENTS)


@pytest.mark.parametrize("preset", ["", "--preset coma"])
@pytest.mark.parametrize("grid", ["", "--tmin 10 --tmax 150", "-T 149,150"])
@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
def test_every_set_that_over_excites_a_dark_gas_says_so(run, molecule, grid, preset):
    options = f"--molecule {molecule} {preset} {grid}"
    commands = "export", "rates", "rates --uncertainty --format table", "lines"
    terminal = [run(f"{command} {options}").stderr for command in commands]
    files = [*map(file_notes, Path().iterdir()), run(f"rates {options} --format json").stdout]
    for text in terminal + files:
        warns = re.search(r"In a dark, thin gas, as in RADEX, .* over \d+ times too bright", text)
        assert bool(warns) != (molecule == "H2O" and bool(preset))
        consequence = (
            "Beside H2O's preset, isotope ratios in a dark gas can be 5 to 80 times too high."
        )
        assert (consequence in text) == ("H2-" in molecule and bool(preset))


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
        assert ("a level can be far from thermal" in caption) == needs_it


@pytest.mark.parametrize("options", KINDS, ids=lambda options: options or "published")
def test_whoever_asks_for_the_uncertainty_sees_what_to_quote(run, inputs, options):
    has_factor = KINDS[options].isdisjoint({"effective", "pair model", "user's data"})
    selection = "" if "cross-sections" in options else "--transition 110-101"
    grid = "-T 200,250" if "single-energy" in options else "-T 10,150"
    table, latex = (
        run(f"rates {options} {selection} {grid} --uncertainty --format {form}")
        for form in ("table", "latex")
    )
    captions = [x for x in re.findall(r"\\caption.*", latex.stdout) if "extrapolation range" in x]
    assert len(captions) == 4
    for text in (" ".join(table.stdout.split()), *captions):
        quote = (
            "to quote for a rate is a factor of 2, or its extrapolation range where that is wider"
        )
        assert (quote in text, "is no error bar, since" in text) == (has_factor, not has_factor)
    assert (
        "Quote a factor of 2, or the extrapolation range if wider." in latex.stderr
    ) == has_factor
    assert "factor of 2" not in table.stderr


def test_what_to_quote_is_never_crowded_out(run):
    for options in ("", "--tstep 5", "--molecule H2-18O --preset coma", "--scheme direct"):
        assert "Quote a factor of 2" in run(f"rates --uncertainty --line 548-557 {options}").stderr


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ("--preset coma", "In the dark they can be far off for levels above about 90 cm^-1."),
        ("--molecule HDO", "The rates of the highest levels are the least reliable, since"),
        ("--molecule HDO", "too bright. The coma preset does not mend that for HDO."),
        ("--molecule H2-17O", "too bright. The coma preset does not mend that for H2-17O."),
        ("--molecule H2-18O --trot ground", "so its lines come out too faint there."),
    ],
)
def test_the_limits_that_only_a_file_has_room_for(run, options, sentence):
    """tests/examples/test_coma_evidence.py holds the reference model to these."""
    run(f"export {options} -T 20,50")
    assert all(sentence in file_notes(path) for path in Path().iterdir())
