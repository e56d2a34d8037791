"""Each set of rates has one name wherever a person reads it."""

import json
import re

import pytest

import h2ocoll

PARTS = {"scheme": "direct", "t_rot": "ground", "source": "excitation"}
SETS = [
    ({}, "the published rates"),
    ({"scheme": "paper", "opr": 3}, "the published rates"),
    ({"preset": "coma"}, "the coma preset"),
    (PARTS, "the coma preset"),
    ({"molecule": "H2-18O"}, "the published rates applied to H2-18O"),
    ({"molecule": "H2-17O"}, "the published rates applied to H2-17O"),
    ({"molecule": "H2-18O", "preset": "coma"}, "the coma preset of H2-18O"),
    ({"molecule": "H2-17O", "scheme": "direct"}, "the coma preset of H2-17O"),
    ({"molecule": "HDO"}, "the HDO rates"),
    ({"molecule": "HDO", "preset": "coma"}, "the HDO rates"),
]
OTHERS = [
    {"scheme": "direct"},
    {"source": "quenching"},
    {"t_rot": "ground"},
    {"preset": "coma", "scheme": "paper"},
    {"preset": "coma", "source": "average"},
    {"molecule": "H2-18O", "preset": "coma", "t_rot": "ground"},
    {"molecule": "HDO", "opr": 1},
    {"preset": "coma", "opr": 1},
    {"preset": "coma", "swaps": "exclude"},
    {"t_rot": "kinetic"},
]


def flags(options):
    return " ".join(f"--{name.replace('_', '')} {value}" for name, value in options.items())


def screens(run, options):
    chosen = f"{flags(options)} -T 50 --level 110"
    run(f"rates {chosen} -o own.csv")
    for command in ("rates --format table", "lines", "diagnose", "compare own.csv"):
        yield run(f"{command} {chosen}").stdout
    yield run(f"check-reversibility {chosen}").stdout
    if options.get("molecule") != "HDO":
        yield run(f"validate {flags(options)}").stdout


@pytest.mark.parametrize(("options", "name"), SETS, ids=str)
def test_a_named_set_has_its_name_in_every_heading_and_title(run, options, name):
    kinds = ["rates", "range", "compare"]
    if options.get("molecule") != "HDO":
        kinds += ["reversibility", "sources", "integrands", "widths"]
    texts = [*screens(run, options), run(f"check-reversibility --details {flags(options)}").stdout]
    for kind in kinds:
        figure, _ = h2ocoll.plot(kind, against="own.csv", transitions="110-101", **options)
        texts.append(figure.get_suptitle())
    for text in (" ".join(text.split()) for text in texts):
        assert name[1:] in text and "ortho/para" not in text
    legend = h2ocoll.plot("range", **options)[0].axes[0].get_legend().get_texts()
    assert "paper" not in [entry.get_text() for entry in legend]
    verdict = run(f"check-reversibility -T 50 {flags(options)}").stdout.splitlines()[0]
    assert f"pairs of {name} obey" in verdict


@pytest.mark.parametrize("options", OTHERS, ids=str)
def test_other_rates_keep_their_options(run, request, options):
    if {"opr", "swaps"} & set(options) or options.get("t_rot") == "kinetic":
        request.getfixturevalue("archive")
    for text in screens(run, options):
        assert h2ocoll.Recipe(**options).describe() in " ".join(text.split())
    assert "The coma preset is h2ocoll's" not in run(f"rates -T 50 {flags(options)}").stderr


@pytest.mark.parametrize(("options", "name"), SETS, ids=str)
def test_a_name_stands_for_one_set_of_numbers(options, name):
    molecule = options.get("molecule", "H2O")
    named = h2ocoll.Recipe(molecule=molecule, preset="coma" if "coma" in name else None)
    recipe = h2ocoll.Recipe(**options)
    assert (recipe.rates(50).k_down_cm3s == named.rates(50).k_down_cm3s).all()
    assert recipe.is_published == (name == "the published rates")


def test_both_sides_of_a_comparison_are_named_for_people_and_described_for_programs(run):
    text = run("compare coma paper -T 50").stdout
    assert text.startswith("A: The coma preset (") and "\nB: The published rates\n" in text
    title = " ".join(h2ocoll.plot("compare", preset="coma")[0].get_suptitle().split())
    assert re.fullmatch(r".*: The coma preset \(.*\), against the published rates", title)
    described = [h2ocoll.Recipe(preset=x).describe() for x in ("coma", None)]
    assert json.loads(run("compare coma paper -T 50 --format json").stdout)["recipes"] == [
        described
    ]


def test_a_ratio_that_is_3_but_for_rounding_gives_the_published_rates(archive):
    assert 0.3 / 0.1 != 3 and h2ocoll.Recipe(opr=0.3 / 0.1).is_published


@pytest.mark.parametrize("command", ["rates --format table", "lines"])
@pytest.mark.parametrize(
    ("options", "title"),
    [
        ("", "The published rates"),
        ("--scheme paper --species ortho", "The published rates"),
        ("--preset coma", "The coma preset (effective rates for excitation models; h2ocoll's own"),
        ("--source quenching", "scheme paper, source quenching"),
        ("--preset coma --source average", "scheme direct, source average, T_rot ground"),
        ("--preset coma --molecule H2-18O", "The coma preset of H2-18O, which is scheme direct"),
        ("--molecule H2-18O", "The published rates applied to H2-18O"),
    ],
)
def test_the_heading_names_a_set_only_where_the_options_are_just_that(run, command, options, title):
    assert run(f"{command} {options} --level 110 -T 50").stdout.startswith(title)
