"""The blocks of a base file that stay beside ours: their order, ids and warnings."""

from pathlib import Path

import pytest
from layout import check_layout, export_onto
from support import CASES, file_notes


def test_water_comes_first_only_if_asked_and_else_there_is_a_note(run):
    options = "--keep-partners --drop-partner 1"
    stderr, ids = export_onto(run, "base-water-then-electrons.dat", options)
    assert ids == [4, 1] and "--water-first" in stderr and "RATRAN" in file_notes("out.dat")
    stderr, ids = export_onto(run, "base-water-then-electrons.dat", f"{options} --water-first")
    assert ids == [1, 4] and "RATRAN" not in stderr
    stderr, ids = export_onto(run, "base.dat", "--keep-partners --water-first")
    assert ids == [6, 2, 4] and "RATRAN cannot use this file" in stderr
    assert "kept electron block ends at 5000 K" in stderr


def test_electrons_under_another_id(run):
    options = "--keep-partners --drop-partner 1"
    stderr, _ = export_onto(run, "base-electrons-as-id5.dat", f"{options} --electrons")
    assert "Warning: the kept block id 5" in stderr and "count twice" in stderr
    assert "take it for H." in export_onto(run, "base-electrons-as-id5.dat", options)[0]
    assert "Warning" not in export_onto(run, "base-water-then-electrons.dat", options)[0]


def test_the_shares_of_loc_are_named(run):
    stderr, _ = export_onto(run, "base-loc-abundances.dat", "--keep-partners")
    assert "LOC reads (0.25 for id 2 (para-H2), 0.75 for id 3 (ortho-H2))" in stderr
    assert "LOC" not in export_onto(run, "base-loc-abundances.dat")[0]


def test_a_block_without_an_id_is_read_but_cannot_be_kept(run):
    assert "without an id were dropped" in export_onto(run, "base-no-partner-id.dat")[0]
    assert "--drop-partner 0" in export_onto(run, "base-no-partner-id.dat", "--keep-partners", 1)[0]
    assert export_onto(run, "base-no-partner-id.dat", "--keep-partners --drop-partner 0")[1] == [1]


def test_ids_2_and_3_may_stand_together(run, shared):
    options = f"--scheme direct -T 50,100 --cross-sections {CASES / 'atom.csv'}"
    run(f"export {options} --partner-id 2 -o a.dat --base", shared / "lamda/sublime_co-h2o.dat")
    result = run(f"export {options} --partner-id 3 --keep-partners -o b.dat --base a.dat")
    assert check_layout(Path("b.dat").read_text()) == [2, 3] and "Warning" not in result.stderr
    run(f"export {options} --partner-id 1 --keep-partners --base a.dat", code=2)


@pytest.mark.parametrize("molecule", ["HDO", "H2-18O"])
def test_a_kept_water_block_of_any_form_of_water_gets_a_warning(run, molecule):
    name, options = f"base-{molecule.lower()}-with-water-block.dat", f"--molecule {molecule}"
    assert "count twice" in export_onto(run, name, f"{options} --keep-partners")[0]
    Path("h2.dat").write_text((CASES / name).read_text().replace("- H2O", "- H2"))
    assert "count twice" not in run(f"export {options} --keep-partners --base h2.dat").stderr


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
