"""LaTeX tables: their cells, captions and labels, and that they compile."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import CASES, ROOT, odd_table

import h2ocoll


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


def test_two_population_files_share_their_labels_as_the_manual_says(run, archive):
    labels = []
    for name, populations in (("a.csv", "0_0_0,1\n1_1_0,1\n"), ("b.csv", "1_1_1,1\n1_0_1,3\n")):
        Path(name).write_text(populations)
        result = run(f"rates --line 557 -T 50 --format latex --collider-populations {name}")
        labels.append(labels_by_table(result.stdout))
    assert labels[0] == labels[1] != []
