"""Files from and for comet codes, which read blocks by position or have ids of their own."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from layout import check_layout
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, file_notes, frame, write_table

import h2ocoll


def export(run, name, options="", code=0):
    """The notes and the partner ids of an export onto one of the cases."""
    stderr = run(f"export -T 50,100 -o out.dat {options} --base", CASES / name, code=code).stderr
    return stderr, None if code else check_layout(Path("out.dat").read_text())


def test_water_comes_first_only_if_asked_and_else_there_is_a_note(run):
    options = "--keep-partners --drop-partner 1"
    stderr, ids = export(run, "base-water-then-electrons.dat", options)
    assert ids == [4, 1] and "--water-first" in stderr and "RATRAN" in file_notes("out.dat")
    stderr, ids = export(run, "base-water-then-electrons.dat", f"{options} --water-first")
    assert ids == [1, 4] and "RATRAN" not in stderr
    stderr, ids = export(run, "base.dat", "--keep-partners --water-first")
    assert ids == [6, 2, 4] and "RATRAN cannot use this file" in stderr
    assert "kept electron block ends at 5000 K" in stderr


def test_electrons_under_another_id(run):
    options = "--keep-partners --drop-partner 1"
    stderr, _ = export(run, "base-electrons-as-id5.dat", f"{options} --electrons")
    assert "Warning: the kept block id 5" in stderr and "count twice" in stderr
    assert "take it for H." in export(run, "base-electrons-as-id5.dat", options)[0]
    assert "Warning" not in export(run, "base-water-then-electrons.dat", options)[0]


def test_the_shares_of_loc_are_named(run):
    stderr, _ = export(run, "base-loc-abundances.dat", "--keep-partners")
    assert "LOC reads (0.25 for id 2 (para-H2), 0.75 for id 3 (ortho-H2))" in stderr
    assert "LOC" not in export(run, "base-loc-abundances.dat")[0]


def test_a_block_without_an_id_is_read_but_cannot_be_kept(run):
    assert "without an id were dropped" in export(run, "base-no-partner-id.dat")[0]
    assert "--drop-partner 0" in export(run, "base-no-partner-id.dat", "--keep-partners", 1)[0]
    assert export(run, "base-no-partner-id.dat", "--keep-partners --drop-partner 0")[1] == [1]


@pytest.mark.parametrize(("name", "ends"), [("v", ("0", "0")), ("tau", ("1", "-1"))])
def test_further_numbers_may_follow_the_label(run, name, ends):
    export(run, f"base-labels-{name}-last.dat")
    written = downward_rates("out.dat", "H2")[1][f"1_1_0_{ends[0]}", f"1_0_1_{ends[1]}"]
    assert_allclose(written, h2ocoll.compute_rates([50, 100]).rate("110", "101"), rtol=1e-6)


def test_where_both_readings_give_a_level_the_energies_decide(run):
    Path("base.dat").write_text("!\nH2O\n18\n2\n1 0 1 0_0_0_0\n2 37.14 3 1_1_1_0\n0\n0\n")
    run("export --base base.dat -T 50,100")
    (written,) = (x for x in Path("ph2o-h2o.dat").read_text().splitlines() if "e-10" in x)
    expected = h2ocoll.compute_rates([50, 100]).rate("111", "000")
    assert_allclose(np.array(written.split()[3:], float), expected, rtol=1e-6)
    Path("base.dat").write_text("!\nH2O\n18\n2\n1 0 1 a\n2 37.14 3 b\n0\n0\n")
    assert "as 1_1_0, 1 1 0 or 110" in run("export --base base.dat", code=1).stderr


def test_ids_2_and_3_may_stand_together(run, shared):
    options = f"--scheme direct -T 50,100 --cross-sections {CASES / 'atom.csv'}"
    run(f"export {options} --partner-id 2 -o a.dat --base", shared / "lamda/sublime_co-h2o.dat")
    result = run(f"export {options} --partner-id 3 --keep-partners -o b.dat --base a.dat")
    assert check_layout(Path("b.dat").read_text()) == [2, 3] and "Warning" not in result.stderr
    run(f"export {options} --partner-id 1 --keep-partners --base a.dat", code=2)


def test_transitions_that_a_table_lacks_are_counted(run):
    Path("rotor.dat").write_text("!\nX\n28\n3\n1 0 1 0\n2 4 3 1\n3 12 5 2\n1\n1 2 1 1e-7\n0\n")
    rows = [(1, 0, 3, 1, 4, 50, 9, ""), (2, 1, 5, 3, 8, 50, 9, "")]
    command = "export --base rotor.dat --reduced-mass 9 --scheme direct --cross-sections"
    assert "lacks 1 transition(s) among" in run(command, write_table(rows)).stderr
    assert "lacks" not in run(command, write_table([*rows, (2, 0, 5, 1, 12, 50, 9, "")])).stderr


def test_two_blocks_differ_where_a_converter_cuts_their_lines_at_a_hyphen(run):
    lines = run("export --electrons --species ortho -o -").stdout.splitlines()
    partners = [lines[i + 1] for i, line in enumerate(lines) if line == "!COLLISIONS BETWEEN"]
    assert [line.split("-")[1].split()[0] for line in partners] == ["H2", "e"]


def test_zero_rates_are_left_out_of_a_comparison_and_counted(run):
    result = run("compare --format csv paper", CASES / "base-zero-rate.dat")
    assert np.isfinite(frame(result).rms_percent).all()
    assert set(frame(result).t_kin_k.dropna()) == {50}
    assert "2 rate(s) are zero on one side" in result.stderr


def test_a_second_export_says_what_the_first_held(run):
    assert "replaced" not in run("export --tmax 150").stderr + run("export --tmax 150").stderr
    stderr = run("export --preset coma --tmax 150").stderr
    assert "replaced oh2o-h2o.dat, which held o-H2O with scheme paper, source average" in stderr
    assert "block(s) 1." in run("export --preset coma --tmax 150 --electrons").stderr
    Path("ph2o-h2o.dat").write_text("my own")
    assert "that h2ocoll did not write" in run("export").stderr


def test_packed_files_keep_both_their_endings(run, archive):
    run("export --species para --trot 20,50 -T 20,50 -o w.dat.gz")
    assert sorted(x.name for x in Path().iterdir()) == ["w-trot20.dat.gz", "w-trot50.dat.gz"]


def test_the_writers_of_the_api_pack_too():
    export = h2ocoll.export_lamda([20, 50], species="para")
    export.write("w.dat.gz")
    h2ocoll.write_cross_sections(h2ocoll.Recipe().table(50), "t.csv.gz")
    assert gzip.decompress(Path("w.dat.gz").read_bytes()).decode() == export.text
    assert gzip.decompress(Path("t.csv.gz").read_bytes()).startswith(b"species,upper")


@pytest.mark.parametrize("molecule", ["HDO", "H2-18O"])
def test_a_kept_water_block_of_any_form_of_water_gets_a_warning(run, molecule):
    name, options = f"base-{molecule.lower()}-with-water-block.dat", f"--molecule {molecule}"
    assert "count twice" in export(run, name, f"{options} --keep-partners")[0]
    Path("h2.dat").write_text((CASES / name).read_text().replace("- H2O", "- H2"))
    assert "count twice" not in run(f"export {options} --keep-partners --base h2.dat").stderr


@pytest.mark.parametrize(
    ("name", "code"),
    [
        *((x, 0) for x in ("oH2O18", "H2[18O]", "H2(18O)", "H2^{18}O", "H218O", "o-H2O-18")),
        *((x, 1) for x in ("H2[18O]+", "H2O18+", "H2[17O]", "H2O17", "H2O2")),
    ],
)
def test_the_names_of_h2_18o(run, name, code):
    Path("base.dat").write_text((CASES / "base-name-h2o18.dat").read_text().replace("oH2O18", name))
    run("export --molecule H2-18O -T 20,50 --base base.dat", code=code)


def test_hyperfine_levels_are_refused_by_name(run):
    stderr, _ = export(run, "base-h2-17o-hyperfine.dat", "--molecule H2-17O", code=1)
    assert "hyperfine levels" in stderr and "same quantum numbers" not in stderr


@pytest.mark.parametrize("indent", range(0, 36, 2))
def test_no_line_of_a_note_needs_the_guard_against_block_words(run, indent):
    note = f"{'x ' * indent}(collisions) with a partner, and - collision rates of other partners"
    Path("base.dat").write_text((CASES / "base-no-partners.dat").read_text() + f"!A{note}\n")
    text = run("export --electrons -T 20,50 -o - --base base.dat").stdout
    check_layout(text)
    assert "! note:" not in text and note.strip() in " ".join(text.replace("!", " ").split())


@pytest.mark.parametrize(
    ("partner", "is_water"),
    [
        ("H2O (Buffa et al. 2000)", True),
        ("water (Buffa et al. 2000)", True),
        ("HDO_H2O", True),
        ("HDO collisions with H2O", True),
        ("Collisions with para-H2O, from Herzberg", True),
        ("HDO + o-H2O", True),
        ("H2O-H2O", True),
        ("H2O", True),
        ("H2O-H2 (Daniel et al. 2011)", False),
        ("H2O collisions with He", False),
        ("water with ortho-H2", False),
        ("H2O-18 - H2", False),
        ("HDO-H2, scaled from H2O", False),
        ("H2 (scaled from H2O)", False),
        ("HDO (Faure et al. 2012)", False),
    ],
)
def test_the_spellings_of_a_water_partner(run, partner, is_water):
    text = (CASES / "base-partner-named-h2o.dat").read_text()
    Path("base.dat").write_text(text.replace("H2O (Buffa et al. 2000)", partner))
    stderr = run("export --base base.dat --molecule HDO --keep-partners").stderr
    assert ("count twice" in stderr) == is_water


def test_a_file_with_the_same_options_and_other_content_is_not_replaced_silently(run):
    run("export -o d/")
    stderr = run("export -o d/ --base", CASES / "base.dat").stderr
    assert "This replaced d/oh2o-h2o.dat" in stderr and "in 21 levels" in stderr
    assert "in 2 levels" in run("export -o d/").stderr
    assert "This replaced" in run("export -o d/ -T 5,1000").stderr
