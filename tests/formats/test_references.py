"""`h2ocoll cite`: the references, and the paragraph for a methods section."""

import re
from dataclasses import replace

import pytest
import yaml
from support import ROOT, odd_table

import h2ocoll


def test_electrons_and_lines_have_their_sources(run):
    assert "20066715" in run("cite --electrons").stdout and "20066715" not in h2ocoll.cite()
    assert "Zakharov2007" in h2ocoll.cite("bibtex", electrons=True)
    assert "AER line file" in h2ocoll.cite(molecule="H2-18O")


@pytest.mark.parametrize(
    ("options", "dois"),
    [
        ("", ["202346895", "202245699"]),
        ("--trot kinetic", ["202346895", "202245699", "202450738"]),
        ("--scheme molrates-lte", ["202346895", "202245699", "202450738"]),
        (None, ["202346895"]),
    ],
)
@pytest.mark.parametrize("form", ["text", "bibtex"])
def test_cite_needs_no_archive(run, options, dois, form):
    text = run(f"cite --format {form} {odd_table() if options is None else options}").stdout
    assert re.findall(r"10\.1051/0004-6361/(\d+)", text) == dois
    used = f"We used h2ocoll {h2ocoll.__version__}, whose names for these settings are: scheme "
    assert used in text.replace(r" \citep{h2ocoll}", "")
    assert form == "text" or text.count("@") == len(re.findall(r"(?m)^@(article|misc)\{", text))


def test_the_methods_paragraph_owns_our_estimates():
    assert "own estimate" not in h2ocoll.cite()
    ours = "These rates are h2ocoll's own estimate, not published results, since they rest on the"
    omission = "omission of collisions that only exchange two levels."
    assert f"{ours} {omission}" in h2ocoll.cite(swaps="exclude")
    both = h2ocoll.cite(scheme="direct", swaps="exclude")
    assert f"{ours} direct numerical integration and the {omission}" in both


def paragraph_of(text):
    return text.split("For a methods section:\n\n")[1].split("\n")[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "by the method of Mandal & Babikov (2023b)"),
        ("--preset coma", "for excitation were used, and the downward rates follow from detailed"),
        ("--preset coma --molecule H2-18O --pumping", "were taken to be those of H2O + H2O"),
        ("--molecule HDO --electrons", "quantum rigid rotors that move on classical paths"),
        ("--molecule H2-17O --trot 20,50", "a rotational temperature of 20 K or 50 K."),
        ("--molecule HDO", "nine in ten cross sections of Mandal & Babikov (2023a)"),
        ("--opr inf --swaps exclude", "Only its ortho form was included."),
        ("--opr 0", "Only its para form was included."),
        ("--scheme molrates-nonlte", "non-LTE program of Mandal et al. (2024)"),
        ("--scheme single-energy --source quenching", "mean collision speed"),
    ],
)
def test_the_paragraph_is_physical_and_all_that_it_names_has_an_entry(run, options, words):
    text, bibtex = (run(f"cite {options} --format {form}").stdout for form in ("text", "bibtex"))
    prose, settings = paragraph_of(text).split("whose names for these settings are:")
    private_words = (
        r"scheme|source|T_rot|T_kin|[Ss]wap|collider|tied|\binf\b|published (ones|rates)"
    )
    assert words in prose and not re.search(private_words, prose)
    assert "scheme " in settings and settings.endswith(".")
    for authors, year in re.findall(r"(Mandal|Zakharov)[^(]*\((\w+)\)", prose):
        assert re.search(f"(?m)^{authors}, .* {year}, ", text)
    keys = {
        "Mandal & Babikov (2023a)": "Mandal2023data",
        "Mandal & Babikov (2023b)": "Mandal2023method",
        "Mandal et al. (2024)": "Mandal2024",
        "Zakharov et al. (2007)": "Zakharov2007",
        "Pickett et al. 1998": "Pickett1998",
        "AER line file": "AER2020",
        "h2ocoll 0": "h2ocoll",
    }
    named = {key for name, key in keys.items() if name in text.split("For a methods")[1]}
    assert set(re.findall(r"@\w+\{(\w+),", bibtex)) == named
    comments = "".join(re.findall(r"(?m)^%.*", bibtex))
    assert set(re.findall(r"\\cite[tp]\{(\w+)\}", comments)) == named
    assert not re.search(r"(19|20)\d\d[ab]?[),]", comments)
    assert len(re.findall(r"year = \{\d{4}\}", bibtex)) == len(named)


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "H2-17O", "HDO"])
@pytest.mark.parametrize("preset", [None, "coma"])
def test_the_first_sentence_names_the_molecule(molecule, preset):
    paragraph = paragraph_of(h2ocoll.cite(molecule=molecule, preset=preset))
    assert paragraph.startswith(f"Rate coefficients for {molecule} + H2O collisions were ")
    assert ("effective rates" in paragraph) == (molecule == "H2O" and bool(preset))


def test_the_paragraph_of_what_only_python_can_give():
    profile = paragraph_of(h2ocoll.cite(t_rot=[30, 10]))
    assert "that we set for each kinetic temperature, between 10 and 30 K." in profile
    nameless = replace(h2ocoll.Recipe().table(50), origin="")
    assert "cross sections that we supplied. The" in h2ocoll.cite(cross_sections=nameless)


def test_the_entries_of_the_line_lists(run):
    text = run("cite --molecule H2-18O").stdout
    assert re.findall(r"(\w+), [A-Z]\.", re.search("Pickett, .* 1998", text)[0]) == [
        *("Pickett", "Poynter", "Cohen", "Delitsky", "Pearson", "Müller")
    ]
    assert "doi:10.1016/S0022-4073(98)00091-0" in text
    assert text.count("Environmental Research 2021") == 2 and "2020" not in text


def test_the_two_papers_of_2023_and_the_program_itself(run):
    text, bibtex = run("cite").stdout, run("cite --format bibtex").stdout
    assert "2023a, A&A 671, A51" in text and "2023b, A&A 678, A51" in text
    assert "applications, as predicted by mixed quantum-classical theory" in text
    assert "author = {{The h2ocoll developers}}" in bibtex and bibtex.count("year = {2023}") == 2
    record = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert record["authors"] == [{"name": "The h2ocoll developers"}]
    assert record["version"] == h2ocoll.__version__
    assert not {"doi", "license", "url", "repository-code"} & set(record)
    assert [x["title"] in text and x["doi"] in text for x in record["references"]] == [True, True]
