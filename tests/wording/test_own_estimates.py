"""Every kind of rates, through every output: our own estimates say so, and no others do."""

import html
import io
import re
from pathlib import Path

import pandas as pd
import pytest
from astropy.table import Table
from numpy.testing import assert_allclose
from support import frame

import h2ocoll

LABEL = "h2ocoll's own estimate, not published"
#: The options of each kind, and whether it is a set of our own, a method of ours, or neither.
KINDS = {
    "published": ({}, None),
    "preset": ({"preset": "coma"}, "set"),
    "its parts": ({"scheme": "direct", "t_rot": "ground", "source": "excitation"}, "set"),
    "H2-18O": ({"molecule": "H2-18O"}, "set"),
    "H2-17O's preset": ({"molecule": "H2-17O", "preset": "coma"}, "set"),
    "HDO": ({"molecule": "HDO"}, "set"),
    "direct": ({"scheme": "direct"}, "method"),
    "no swaps": ({"swaps": "exclude"}, "method"),
    "kinetic": ({"t_rot": "kinetic"}, None),
}
FURTHER_KINDS = {"fixed": {"t_rot": 30, "opr": float("inf")}}
T = [20, 50]


def says_so(text):
    return LABEL in " ".join(re.sub("[!#]", " ", html.unescape(str(text))).split())


def outputs(run, options):
    """Each place that must hold the label, with its name."""
    flags = " ".join(f"--{name.replace('_', '')} {value}" for name, value in options.items())

    def result(command):
        return run(f"{command} {flags} -T 20,50 --level 110")

    for command in ("rates", "lines", "diagnose"):
        yield f"{command}'s notes", result(command).stderr
        yield f"{command}'s table", result(f"{command} --format table").stdout
        yield f"{command}'s JSON", result(f"{command} --format json").stdout
        result(f"{command} -o out.ecsv")
        yield f"{command}'s ECSV", Table.read("out.ecsv").meta["recipes"][0]
    for command in ("rates", "lines"):
        captions = re.findall(r"\\caption\{(.*)\\label", result(f"{command} --format latex").stdout)
        yield from ((f"{command}'s caption", x) for x in captions if "collisions with" in x)
    for form in ("table", "json"):
        yield f"the check's {form}", result(f"check-reversibility --format {form}").stdout
    for form in ("text", "bibtex"):
        yield f"cite's {form}", result(f"cite --format {form}").stdout
    yield "export's notes", run(f"export {flags} -T 20,50 -o files/").stderr
    yield from ((path.name, path.read_text()) for path in Path("files").iterdir())
    result("rates -o own.csv")
    for form in ("table", "json"):
        yield f"compare's {form}", result(f"compare own.csv --format {form}").stdout
    result("plot rates --no-title -o out.svg")
    yield "the figure's metadata", re.search("<title>.*</title>", Path("out.svg").read_text())[0]

    recipe = h2ocoll.Recipe(**options, levels="110")
    for kind in ("rates", "compare"):
        figure, notes = h2ocoll.plot(kind, T, recipe, against="own.csv")
        yield f"the title of plot {kind}", figure.get_suptitle()
        yield f"the notes of plot {kind}", " ".join(notes)
    whole = recipe.with_options(levels=(), species="both" if recipe.molecule == "HDO" else "ortho")
    calls = [h2ocoll.compute_rates, h2ocoll.compute_lines, h2ocoll.rate_matrix, h2ocoll.diagnose]
    for call in (*calls, h2ocoll.export_lamda, h2ocoll.Recipe.rates):
        yield call.__name__, " ".join(call(whole, T).notes)
    for call in calls[:2]:
        yield "to_astropy", " ".join(call(recipe, T).to_astropy().meta["notes"])
    yield "caveats", " ".join(h2ocoll.caveats(recipe, T))
    if recipe.molecule != "HDO":
        yield "validate's table", result("validate").stdout
        yield "validate", " ".join(h2ocoll.validate(recipe).notes)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_rates_through_every_output(run, request, kind):
    options, ours = KINDS[kind]
    if kind in ("no swaps", "kinetic"):
        request.getfixturevalue("archive")
    found = [(name, says_so(text)) for name, text in outputs(run, options)]
    assert len(found) > 35
    assert [name for name, labelled in found if labelled != bool(ours)] == []

    flags = " ".join(f"--{name.replace('_', '')} {value}" for name, value in options.items())
    for command in ("rates", "lines", "diagnose", "export", "compare own.csv"):
        text = run(f"{command} {flags} -T 50 --level 110 --format csv").stdout
        table = pd.read_csv(io.StringIO(text))
        assert ("caveat" in table and table.caveat.map(says_so).all()) == (ours == "set")
        assert ("caveat" in table) == (ours == "set")
    untitled = h2ocoll.plot("rates", T, title=False, levels="110", **options)[0]
    assert says_so(untitled.get_suptitle()) == (ours == "set")


@pytest.mark.parametrize("command", ["rates", "lines"])
@pytest.mark.parametrize("kind", [*KINDS, *FURTHER_KINDS])
def test_what_python_writes_reads_back_as_what_the_command_writes(run, request, kind, command):
    options = KINDS[kind][0] if kind in KINDS else FURTHER_KINDS[kind]
    if kind in ("no swaps", "kinetic", *FURTHER_KINDS):
        request.getfixturevalue("archive")
    flags = " ".join(f"--{name.replace('_', '')} {value}" for name, value in options.items())
    run(f"{command} {flags} -T 20,50 --level 110 -o shell.ecsv")
    compute = getattr(h2ocoll, f"compute_{command}")
    compute(T, levels="110", **options).to_astropy().write("python.ecsv")
    shell, python = (Table.read(f"{x}.ecsv").to_pandas() for x in ("shell", "python"))
    if "t_rot_k" in python:
        assert python.columns[-1] == "t_rot_rule"
        words = [x if isinstance(x, str) else "number" for x in shell.t_rot_k]
        assert python.pop("t_rot_rule").tolist() == words
    # The published rates keep their released columns, which record no options.
    assert set(shell) == set(python) or kind == "published"
    if "t_rot_k" in shell:  # Python's table masks a word, so that all tables stack.
        shell["t_rot_k"] = pd.to_numeric(shell.t_rot_k, errors="coerce")
    pd.testing.assert_frame_equal(python, shell[python.columns], rtol=1e-8, atol=0)
    for other_side in ("direct", flags):
        shell, python = (
            run(f"compare {other_side} {x}.ecsv --format csv") for x in ("shell", "python")
        )
        assert python.stderr == shell.stderr.replace("shell", "python")
        assert_allclose(frame(python).worst_ratio, frame(shell).worst_ratio, rtol=1e-7)
    assert_allclose(frame(python).worst_ratio, 1, rtol=1e-7)


def test_a_part_of_a_table_keeps_its_record(archive):
    rates = h2ocoll.compute_rates([20, 50, 50], t_rot=[10, 30, 40], molecule="H2-18O")
    table = rates.take([0, 1], [2, 0]).to_astropy()
    assert table["t_rot_k"].value.tolist() == [40, 40, 10, 10]
    assert set(table["molecule"]) == {"H2-18O"} and "columns" not in table.meta
    own = h2ocoll.compute_rates(T, collider_populations={"000": 1, "110": 1}).to_astropy()
    assert own.colnames[-3:] == ["k_up_cm3s", "scheme", "source"]


@pytest.mark.parametrize(
    ("kind", "options", "labels"),
    [
        ("rates", {}, 0),
        ("rates", {"preset": "coma"}, 1),
        ("rates", {"molecule": "HDO"}, 1),
        ("range", {}, 1),
        ("compare", {"preset": "coma", "against": "direct"}, 2),
    ],
)
def test_a_title_of_ones_own_keeps_our_labels(kind, options, labels):
    figure, _ = h2ocoll.plot(kind, T, title="Mine, for $5", transitions="110-101", **options)
    title = " ".join(figure.get_suptitle().split())
    assert re.sub(r" \(.*\)", "", title) == r"Mine, for \$5" and title.count(LABEL) == labels
    assert re.search("The (published rates|coma preset|HDO rates)", figure.get_label())


def test_the_second_side_of_a_comparison_is_labelled_too(run):
    for form in ("table", "csv", "json"):
        assert says_so(run(f"compare paper coma -T 50 --format {form}").stdout)
    assert says_so(h2ocoll.plot("compare", 50, against="coma")[0].get_suptitle())
    assert says_so(h2ocoll.plot("range", T)[0].get_suptitle())


def test_a_caption_owns_the_rates_before_it_cites_anyone(run):
    text = run("rates --preset coma --line 557 -T 50 --format latex").stdout
    (caption,) = re.findall(r"\\caption.*", text)
    assert caption.index(LABEL) < caption.index("Mandal")
    assert "effective rates for excitation models" in caption and "mostly far below" in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, []),
        ({"preset": "coma"}, ["direct numerical integration", "ground-state partners"]),
        ({"molecule": "H2-18O"}, ["H2O's rates for H2-18O"]),
        ({"molecule": "HDO"}, ["own calculation of the cross sections"]),
    ],
)
def test_a_recipe_lists_the_choices_that_are_ours(options, words):
    found = h2ocoll.Recipe(**options).own_estimates()
    assert all(word in choice for word, choice in zip(words, found, strict=True))
