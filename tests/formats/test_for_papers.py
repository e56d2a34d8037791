"""ECSV, TSV, gzip, LaTeX and citations."""

import gzip
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import yaml
from astropy import units as u
from astropy.table import QTable
from numpy.testing import assert_allclose
from support import CASES, ROOT, frame, write_table

import h2ocoll

NAMES = [
    r"\input{x}",
    "50%",
    "a_b^c",
    "$x$ & #",
    "[1]",
    "-1/2--",
    "é ł Π",
    "²Π3/2",
    "Ж",
    "=1",
    '<"~|>',
]


def odd_table():
    rows = [('"' + x.replace('"', '""') + '"', "a", 3, 1, 4, 50, 1, 3) for x in NAMES]
    return f"--scheme direct --reduced-mass 9 --cross-sections {write_table(rows, 'my_%@{.csv')}"


@pytest.mark.parametrize("command", ["rates", "lines", "export"])
@pytest.mark.parametrize("ending", ["ecsv", "tsv", "csv.gz", "ecsv.gz"])
def test_an_ending_gives_what_it_says_and_is_read_back(run, command, ending):
    name, plain = f"out.{ending}", frame(run(f"{command} -T 310,350 --format csv"))
    notes = run(f"{command} -T 310,350 -o {name}").stderr.splitlines()
    assert [note[:12] for note in notes] == (["Note: n_crit"] if command == "lines" else [])
    if "ecsv" in ending:
        table = QTable.read(name, format="ascii.ecsv").to_pandas()
    else:
        table = pd.read_csv(name, sep="\t" if ending == "tsv" else ",")
    pd.testing.assert_frame_equal(table, plain, check_dtype=False, atol=0)
    result = run(f"compare paper {name} --format csv")
    assert frame(result).dropna(subset="t_kin_k")["count"].sum() == len(plain)
    assert (frame(result).rms_percent.max() < 1e-6, result.stderr) == (True, "")


def test_gzip_has_no_date(run):
    run("rates -T 50 -o a.csv.gz")
    assert Path("a.csv.gz").read_bytes()[4:8] == bytes(4)
    assert gzip.decompress(Path("a.csv.gz").read_bytes()) == run("rates -T 50").stdout_bytes


def test_ecsv_has_units_and_provenance(run, archive):
    run("lines --line 557 -T 50 -o lines.ecsv")
    row = QTable.read("lines.ecsv")[0]
    assert (row["n_crit_cm3"] * row["k_out_cm3s"] / row["einstein_a_per_s"]).to_value(
        ""
    ) == pytest.approx(1)
    assert row["frequency_ghz"].to_value(u.um, u.spectral()) == pytest.approx(538.29, abs=0.01)
    run("rates --line 557 --tnum 300 --trot kinetic --opr inf --uncertainty -o rates.ecsv")
    table = QTable.read("rates.ecsv")
    assert (len(table), table["t_rot_k"][0], table["opr"][0]) == (300, 5 * u.K, float("inf"))
    assert table.meta["h2ocoll"] == h2ocoll.__version__ and "kinetic" in table.meta["recipes"][0]
    assert len(table.meta["cite"]) == 3 and table.meta["notes"]


def test_names_stay_text_in_ecsv(run):
    run(f"rates {odd_table()} -T 50 -o out.ecsv")
    assert list(QTable.read("out.ecsv")["upper"]) == NAMES
    assert frame(run(f"compare out.ecsv {odd_table()} --format csv"))["count"].sum() == len(NAMES)


def test_si_is_one_call_away(run):
    table = h2ocoll.compute_rates([20, 50] * u.K).to_astropy()
    plain = frame(run("rates -T 20,50"))
    assert_allclose(table["k_up_cm3s"].si.value, 1e-6 * plain.k_up_cm3s, rtol=1e-8)
    assert (list(table["upper"]), list(table["t_kin_k"].value)) == (
        list(plain.upper),
        list(plain.t_kin_k),
    )
    assert "scheme paper" in table.meta["recipes"][0] and table.meta["notes"]


def test_lines_become_an_astropy_table_too(run):
    table = h2ocoll.compute_lines([20, 50], lines="500-1200").to_astropy()
    plain = frame(run("lines -T 20,50 --line 500-1200 --format csv"))
    pd.testing.assert_frame_equal(table.to_pandas(), plain, check_dtype=False, atol=0)
    assert (table["frequency_ghz"].unit, table["n_crit_cm3"].unit) == (u.GHz, u.cm**-3)
    assert "scheme paper" in table.meta["recipes"][0] and table.meta["notes"]


def test_without_astropy(run, monkeypatch):
    run("rates -T 50 -o made.ecsv")
    monkeypatch.setitem(sys.modules, "astropy", None)
    assert "pip install astropy" in run("rates -T 50 -o out.ecsv", code=1).stderr
    assert not Path("out.ecsv").exists()
    with pytest.raises(h2ocoll.DataError, match="pip install astropy"):
        h2ocoll.compute_rates(50).to_astropy()
    run("compare made.ecsv")


def test_astropy_is_not_imported_otherwise():
    script = """
import sys, h2ocoll
from h2ocoll.cli.main import cli
h2ocoll.rate_matrix(50, species="para")
for command in ("rates -o x.csv", "lines -o x.tex", "export", "cite -o x.bib"):
    cli(command.split(), standalone_mode=False)
sys.exit("astropy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_latex_typesets_levels_and_powers(run):
    text = run("lines --line 557 --line 183 -T 50 --format latex").stdout
    assert r"ortho & $1_{10}$--$1_{01}$ & 556.936 & $3.46(-3)$ & 61.0 &" in text
    assert r"& 61.0 & $6.90(-10)$ &" in text
    assert f"h2ocoll {h2ocoll.__version__}: scheme paper" in text
    run("rates -T 50,60 -o all.tex")
    assert len(re.findall(r"\$\d\.\d\d\(-\d+\)\$", Path("all.tex").read_text())) == 4 * 441
    assert "is a LaTeX table" in run("compare all.tex", code=1).stderr
    text = run(f"rates {odd_table()} -T 50 --format latex").stdout
    assert r"\textbackslash{}input\{x\}--a" in text and r"50\%--a" in text


def test_latex_typesets_term_symbols_and_tells_of_what_it_cannot(run):
    result = run(f"rates {odd_table()} -T 50 --format latex")
    assert r"$^{2}$$\Pi$3/2--a" in result.stdout
    assert "cannot print all of 'Ж', which reads (U+0416)" in result.stderr


def test_a_table_for_a_paper_takes_one_command(run):
    result = run("lines --line 480-1250 --tmin 20 --tmax 150 --format latex")
    tables = result.stdout.split(r"\begin{table*}")[1:]
    count = len(h2ocoll.compute_lines(50, lines="480-1250").frequency_ghz)
    assert [table.count("$--$") for table in tables] == [count] * 4
    headings = re.findall(r"\\multicolumn\{\d\}\{c\}\{(.*?)\} [&\\]", tables[1])
    assert headings[:3] == [r"$\nu$", r"$k_\mathrm{down}$ (cm$^3$\,s$^{-1}$)", "(GHz)"]
    assert headings[3:] == ["20 K", "30 K", "50 K", "100 K", "150 K"]
    assert "room for 20, 30, 50, 100, 150 K" in result.stderr
    assert len(set(re.findall(r"\\label\{(.*)\}", result.stdout))) == 4
    assert "Pickett et al. 1998" in tables[0]
    assert all(r"by the method of Mandal \& Babikov (2023b" in x for x in tables[1:])
    assert "scheme" not in "".join(tables)


def test_each_set_of_rates_has_labels_of_its_own(run, archive):
    sets = ["", "--preset coma", "--scheme direct", "--preset coma --scheme paper", "--opr 1"]
    sets += ["--source quenching", "--trot ground", "--trot 20,50", "--swaps exclude"]
    sets += [f"--molecule H2-18O {x}" for x in ("", "--preset coma")]
    labels = []
    for options in sets:
        text = run(f"lines --level 110 -T 20,50 --format latex {options}").stdout
        labels += re.findall(r"\\label\{(.*?)\}", text)
    assert len(set(labels)) == len(labels) == 4 * (len(sets) + 1)
    assert (labels[0], labels[4]) == ("tab:h2o-paper-lines-1", "tab:h2o-coma-lines-1")


def labels_by_table(text):
    return [re.findall(r"\\label\{(.*?)\}", x) for x in re.findall(r"(?m)^\\caption.*", text)]


@pytest.mark.parametrize(
    ("command", "numbers"),
    [
        ("lines -T 50", [[1]]),
        ("lines -T 50 --all-decays", [[1, 2]]),
        ("rates -T 50 --uncertainty", [[1, 2]]),
        ("lines -T 20,50 --all-decays", [[1, 5], [2], [3], [4], [6]]),
        ("lines -T 5,6,7,8,9,10 --all-decays", [[1, 8], *([x] for x in (2, 3, 4, 5, 6, 7, 9, 10))]),
        ("lines -T 50 --all-decays --trot 20,30", [[1, 2], [3, 4]]),
    ],
)
def test_each_label_of_release_9cf9509_stays_with_its_columns(run, request, command, numbers):
    if "trot" in command:
        request.getfixturevalue("archive")
    labels = labels_by_table(run(f"{command} --line 557 --format latex").stdout)
    assert [[int(label.split("-")[-1]) for label in own] for own in labels] == numbers
    named = labels_by_table(run(f"{command} --line 557 --format latex --label Juice_2.a").stdout)
    assert named == [[f"tab:Juice_2.a-{i + 1}"] for i in range(len(numbers))]


@pytest.mark.parametrize("command", ["rates", "lines"])
def test_a_label_is_plain_text_and_for_latex_alone(run, command):
    for name in ("", "a}b", r"\input", "a%", "a b", "a,b", "a#", "~", "é", "a\n", "^^5c"):
        result = run(f"{command} -T 50 -o x.tex --label", name, code=2)
        assert "Use only the letters" in result.stderr and not Path("x.tex").exists()
    for form in ("table", "csv", "json"):
        result = run(f"{command} -T 50 --line 557 --format {form} --label a")
        assert "Ignored --label: only LaTeX tables have labels." in result.stderr
        assert result.stdout == run(f"{command} -T 50 --line 557 --format {form}").stdout
    assert "Ignored" not in run(f"{command} -T 50 --line 557 -o x.tex --label a").stderr


def test_the_caption_says_that_the_range_is_that_of_direct(run):
    text = run("rates --line 557 -T 50 --uncertainty --format latex").stdout
    assert "in a direct integration, and need not contain the rate" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("t", [5, 1000])
def test_the_widest_table_fits_the_page(run, archive, t):
    run(f"rates -T {t} --uncertainty --trot 30 -o wide.tex")
    assert r"$k_\mathrm{up,high}$} & \multicolumn{1}{c}{Swaps} \\" in Path("wide.tex").read_text()
    Path("main.tex").write_text(
        r"\documentclass{article}\begin{document}\input{wide}\end{document}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "main"], check=True)
    assert re.findall("Overfull.*|Float too large.*", Path("main.log").read_text("latin-1")) == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_and_bibtex_compile_and_fit_the_page(run):
    own = "--uncertainty --scheme direct --reduced-mass 9 --cross-sections"
    commands = [
        "lines",
        "lines --preset coma",
        "lines --preset coma --molecule H2-18O --trot ground --source excitation",
        "lines --molecule HDO -T 10,20,50,100",
        "lines --line 480-1250 --tmin 20 --tmax 150 --preset coma",
        "lines --molecule H2-18O --tmax 150",
        "lines --all-decays --preset coma --molecule H2-18O --trot ground --source excitation",
        "lines --all-decays --preset coma --tmin 10 --tmax 150",
        "lines --all-decays --molecule HDO -T 10,20,30,50,100,150",
        "rates -T 5,10,20,50,100,200 --level 000 --uncertainty --scheme direct",
        f"rates {odd_table()} -T 50 --uncertainty",
        "rates -T 5 --uncertainty --preset coma --label a_1.b:c",
        "lines -T 5 --all-decays --line 20-30000",
        f"rates -T 50 {own} {CASES}/two-species.csv",
        f"rates -T 5 {own} {ROOT}/examples/analytic_rotor.csv",
    ]
    for i, command in enumerate(commands):
        run(f"{command} -o t{i}.tex")
    run("cite --trot 50 --electrons --pumping --molecule H2-18O -o refs.bib")
    body = "".join(rf"\input{{t{i}}}\clearpage" for i in range(len(commands)))
    body += "".join(f"\n\n{x}" for x in re.findall(r"(?m)^% (.*)", Path("refs.bib").read_text()))
    body += r"\bibliographystyle{plainnat}\bibliography{refs}"
    start = r"\documentclass{article}\usepackage{natbib}\begin{document}"
    Path("main.tex").write_text(rf"{start}{body}\end{{document}}")
    latex = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "main"]
    assert subprocess.run(latex).returncode == 0
    assert re.findall("Overfull.*|Float too large.*", Path("main.log").read_text("latin-1")) == []
    assert [subprocess.run(x).returncode for x in (["bibtex", "main"], latex, latex)] == [0, 0, 0]
    assert "Warning" not in Path("main.blg").read_text()
    assert "undefined" not in Path("main.log").read_text("latin-1")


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
