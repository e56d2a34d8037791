"""Every kind of export has the layout that all readers take, and says what it left out."""

import re
from pathlib import Path

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, ROOT, frame, write_table

import h2ocoll

BASE = (CASES / "base.dat").read_text()


def export(run, text, options="--keep-partners", within_limits=True):
    """The written text and the notes, for this base file."""
    Path("base.dat").write_text(text)
    stderr = run(f"export --base base.dat -T 40,50 -o out.dat {options}").stderr
    check_layout(Path("out.dat").read_text(), within_limits)
    return Path("out.dat").read_text(), stderr


def data(text):
    return [line.split() for line in text.split("!NOTES")[0].splitlines()]


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ("", [1]),
        ("--electrons --scheme direct", [1, 4]),
        *((f"--partner-id {i} -T 20,50", [i]) for i in range(2, 8)),
        ("--partners split --electrons", [2, 3, 4]),
        ("--scheme molrates-lte --tmax 300", [1]),
        ("--scheme single-energy --tmin 160 --tmax 800 --trot 20,50 --swaps exclude", [1]),
        (f"--collider-populations {ROOT / 'examples/populations.csv'}", [1]),
        ("--tmin 10 --tmax 490 --tstep 10", [1]),
        (f"--keep-partners --base {CASES / 'base.dat'}", [2, 4, 6]),
        (f"--keep-partners --drop-partner 2 --base {CASES / 'base.dat'}", [4, 1]),
        (f"--keep-partners --drop-partner 4 --electrons --base {CASES / 'base.dat'}", [2, 6, 4]),
        (f"--keep-partners --base {ROOT / 'tests/release/14d87d7/oh2o-h2o.dat'}", [1, 6]),
    ],
)
def test_every_kind_of_export(run, request, options, ids):
    if re.search("split|molrates|trot|populations", options):
        request.getfixturevalue("archive")
    assert "myRadex" not in run(f"export {options} -o new/folder/").stderr
    assert {tuple(check_layout(x.read_text())) for x in Path("new/folder").iterdir()} == {
        tuple(ids)
    }


@pytest.mark.parametrize("name", ["catom", "hco+", "sublime_co-h2o", "oh@hfs", "ph2o@daniel"])
def test_real_base_files_come_out_in_the_layout_with_their_numbers(run, shared, name):
    base = shared / f"lamda/{name}.dat"
    blocks, lines, levels = parse_lamda_datafile(base)
    rows = [line.split(None, 3) for line in base.read_text().splitlines()[7:9]]
    (_, low, g_low, lower), (_, high, g_high, upper) = rows
    table = write_table(
        [(f'"{upper}"', f'"{lower}"', g_high, g_low, float(high) - float(low), 90, 9, "")]
    )
    options = f"--cross-sections {table} --reduced-mass 9 --scheme direct --keep-partners"
    if name == "catom":  # It leaves no id free.
        options += " --drop-partner 6"
        del blocks["HE"]
    run(f"export {options} -T 20,50 -o out.dat --base", base)
    check_layout(Path("out.dat").read_text(), within_limits=False)
    ours = parse_lamda_datafile("out.dat")
    assert (ours[1] == lines).all() and (ours[2]["Energy"] == levels["Energy"]).all()
    for key, block in blocks.items():
        assert (ours[0][key] == block).all()


@pytest.mark.parametrize(
    ("options", "readers", "digits"),
    [
        ("-T 20,50", [], 7),
        ("--tmin 10 --tmax 400 --tstep 10", [], 6),
        ("", [], 4),
        ("--tmin 10 --tmax 500 --tstep 10", ["myRadex"], 7),
        ("--tmin 10 --tmax 510 --tstep 10", ["MCFOST", "myRadex"], 7),
    ],
)
def test_a_long_grid_names_the_readers_that_it_loses(run, options, readers, digits):
    result = run(f"export --species para -o - {options}")
    assert re.findall("MCFOST|myRadex", result.stderr) == readers
    assert re.search(rf"(?m)^ *1 +2 +1 \d\.\d{{{digits - 1}}}e", result.stdout)


SAME_AS_PLAIN = {
    "bare header": ((CASES / "base-bare-header.dat").read_text(), ""),
    "no marks at all": (BASE.replace("!", ""), ""),
    "other marks": (BASE.replace("!", "# "), ""),
    "empty headers": (re.sub("!.*", "", BASE), ""),
    "headers that start with digits": (BASE.replace("!LEVELS", "2 levels follow"), ""),
    "commas": (BASE.replace("1 2 1 1e-11 2e-11", "1,2,1, 1e-11, 2e-11,"), ""),
    "a repeat count": (BASE.replace("1 2 1 3.46e-3", "1 2 1*1 3.46e-3"), ""),
    "real indices": (BASE.replace("1 2 1 1e-6", "1.0 2.0 1.0 1e-6"), ""),
    "an end mark": (BASE + "\x1a", ""),
    "labelled line": ((CASES / "base-labelled-line.dat").read_text(), "1 remark(s)"),
    "a seventh number": (BASE.replace("61.0", "61.0 3"), "1 remark(s)"),
    "surplus column": ((CASES / "base-surplus-column.dat").read_text(), "2 row(s) have more"),
    "misnumbered": (BASE.replace("2 42.372", "1 42.372"), "not their position"),
    "unsorted": (
        BASE.replace(
            "1 23.794 9 1_0_1\n2 42.372 9 1_1_0", "1 42.372 9 1_1_0\n2 23.794 9 1_0_1"
        ).replace("\n1 2 1 ", "\n1 1 2 "),
        "sorted by energy",
    ),
}


@pytest.mark.parametrize("form", SAME_AS_PLAIN)
def test_forms_that_radex_reads(run, form):
    text, note = SAME_AS_PLAIN[form]
    assert text != BASE
    (plain, usual), (written, stderr) = export(run, BASE), export(run, text)
    assert data(written) == data(plain)
    assert note in stderr if note else stderr == usual


def test_a_decimal_comma_is_not_two_numbers(run):
    Path("base.dat").write_text(BASE.replace("23.794", "23,794"))
    assert "line 8: expected level 1" in run("export --base base.dat", code=1).stderr


def test_a_short_row_does_not_take_in_the_next(run):
    text = BASE.replace("ROWS\n1", "ROWS\n2", 1).replace("1e-11 2e-11", "1e-11\n2 2 1 1e-11 2e-11")
    Path("base.dat").write_text(text)
    assert "line 26: expected a row of 2 rates" in run("export --base base.dat", code=1).stderr


def test_a_short_line_is_completed(run):
    written, stderr = export(run, (CASES / "base-short-line.dat").read_text())
    assert_allclose(np.array(data(written)[12][3:], float), [3.46e-3, 556.9544, 60.96], rtol=1e-6)
    assert "got them from the level energies" in stderr


def test_a_negative_rate_matters_only_if_it_is_kept(run):
    text = (CASES / "base-negative-rate.dat").read_text()
    written, stderr = export(run, text)
    assert "-1e-16" in written and "id 2 (para-H2): 1 rate(s) are negative" in stderr
    assert "negative" not in export(run, text, "")[1]
    result = run("compare base.dat --format csv")
    assert frame(result).t_kin_k.tolist() == [100] and "1 negative rate(s)" in result.stderr


@pytest.mark.parametrize("end", ["", "Notes, in 2 lines\nof text\n"])
def test_a_file_without_collisions(run, end):
    written, _ = export(run, (CASES / "base-no-partners.dat").read_text() + end)
    expected = h2ocoll.compute_rates([40, 50]).rate("110", "101")
    assert_allclose(downward_rates("out.dat", "H2")[1]["1_1_0", "1_0_1"], expected, rtol=1e-6)
    assert ("of text" in written) == bool(end)


def test_nothing_is_dropped_or_cut_in_silence(run):
    assert "id 2 (para-H2), id 4 (electrons) were dropped" in export(run, BASE, "")[1]
    written, stderr = export(run, BASE)
    assert "doi:10.0000/last-word" in written.split("!NOTES")[1]
    assert "id 4 (electrons) covers only 200 to 5000 K" in stderr
    assert "id 2 (para-H2) covers" not in stderr
    assert "Always enter H2 too" in stderr and "Warning" not in stderr
    stderr = export(run, BASE, "--keep-partners --drop-partner 2 --drop-partner 3")[1]
    assert "id 2 (para-H2) were dropped" in stderr and "no block with id 3" in stderr
    assert "Always enter H2" not in stderr
    assert "undeclared block" in export(run, (CASES / "base-undeclared-block.dat").read_text())[1]
    assert "1_1_0-1_0_1" in export(run, (CASES / "base-labelled-line.dat").read_text())[0]
    assert "such as 'Muller ?'" in export(run, BASE + "! Müller Ж\n")[1]
    assert "--keep-partners" in run("export --base base.dat --drop-partner 2", code=2).stderr


@pytest.mark.parametrize(
    "words", ["Partner 1: x", "collisions by X", "the PARTNER: He", "a partner " * 40]
)
def test_no_note_looks_like_a_block(run, words):
    written, _ = export(run, f"{BASE}! {words}\n")
    assert words.split()[-1] in written.split("!NOTES")[1]


def test_a_second_water_block_gets_a_warning(run):
    released = (ROOT / "tests/release/14d87d7/oh2o-h2o.dat").read_text()
    others = BASE.replace("o-H2O + p-H2,", "o-H2O + p-H2O,")
    for text, name in ((export(run, BASE)[0], "id 6 (He)"), (released, "id 1"), (others, "id 2")):
        assert re.findall(r"Warning: the kept block (id \d)", export(run, text)[1]) == [name[:4]]


def test_each_of_radexs_limits_is_named(run):
    grid = " ".join(map(str, range(1, 121)))
    wide = BASE.replace("TEMPERATURES\n2", "TEMPERATURES\n120", 1).replace("20 100", grid)
    assert (
        "RADEX (at most 99)"
        in export(run, wide.replace("1e-11 2e-11", "120*1e-11"), within_limits=False)[1]
    )
    more = "".join(f"{i} {2000 + i} 3\n" for i in range(3, 3101))
    stderr = export(
        run, BASE.replace("LEVELS\n2", "LEVELS\n3100").replace("!NUMBER OF LINES", more + "!")
    )[1]
    assert "at most 2,999" in stderr and "3098 level(s) have no quantum numbers" in stderr
    no_lines = BASE.replace("1\n!LINES\n1 2 1 3.46e-3 556.936 61.0", "0\n!LINES")
    assert "no radiative lines" in export(run, no_lines)[1]
    assert "no radiative line" in run("export --base base.dat --electrons", code=1).stderr
    assert (
        "astroquery cuts" in export(run, BASE.replace("20 100", "7.5 100"), within_limits=False)[1]
    )


def test_an_absurd_count_reads_each_row_once(run, monkeypatch):
    from h2ocoll.formats.lamda import reader as cursor

    read, sizes = cursor.leading_numbers, []
    monkeypatch.setattr(
        cursor, "leading_numbers", lambda row, n: sizes.append(len(row)) or read(row, n)
    )
    text = BASE.split("!TEMPERATURES")[0][:-2] + "999999999\n!\n" + "1 2 1 1e-11\n" * 20_000
    Path("base.dat").write_text(text)
    assert "999999999 temperatures" in run("export --base base.dat", code=1).stderr
    assert sum(sizes) < 3 * len(text)


def test_two_blocks_differ_where_a_converter_cuts_their_lines_at_a_hyphen(run):
    lines = run("export --electrons --species ortho -o -").stdout.splitlines()
    partners = [lines[i + 1] for i, line in enumerate(lines) if line == "!COLLISIONS BETWEEN"]
    assert [line.split("-")[1].split()[0] for line in partners] == ["H2", "e"]


@pytest.mark.parametrize("indent", range(0, 36, 2))
def test_no_line_of_a_note_needs_the_guard_against_block_words(run, indent):
    note = f"{'x ' * indent}(collisions) with a partner, and - collision rates of other partners"
    Path("base.dat").write_text((CASES / "base-no-partners.dat").read_text() + f"!A{note}\n")
    text = run("export --electrons -T 20,50 -o - --base base.dat").stdout
    check_layout(text)
    assert "! note:" not in text and note.strip() in " ".join(text.replace("!", " ").split())
