"""A population file whose first row may be a header, or whose header may be its first row."""

import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import CASES, frame

import h2ocoll

COMMAND = "rates --scheme direct --line 557 -T 50 --collider-populations"


def read(text, name="own.csv"):
    Path(name).write_text(text)
    found = h2ocoll.read_populations(name)
    return dict(found), " ".join(found.notes)


@pytest.mark.parametrize(
    "settings", [{}, {"sep": ";"}, {"sep": "\t"}, {"sep": " "}, {"quoting": 1}]
)
def test_the_default_header_of_pandas_is_refused(settings):
    text = pd.DataFrame([("1_0_1", 0.75), ("1_1_0", 0.25)]).to_csv(index=False, **settings)
    with pytest.raises(h2ocoll.DataError, match=r"line 2: .* the header that pandas writes"):
        read(f"# mine\n{text}")


def test_both_remedies_of_that_refusal_work(run, archive):
    assert (
        "replace it with level, population"
        in run(COMMAND, CASES / "pandas-header.csv", code=1).stderr
    )
    text = (CASES / "pandas-header.csv").read_text()
    assert read(f"level, population\n{text}") == ({"0_0_0": 1, "1_0_1": 0.75, "1_1_0": 0.25}, "")
    Path("own.csv").write_text(text.replace("0,1\n", "level, population\n"))
    assert_allclose(frame(run(COMMAND, "own.csv")).k_down_cm3s, 1.617e-9, rtol=4e-4)


def test_among_levels_that_are_all_numbers_that_row_stays_data_with_a_note():
    found, note = read("0,1\n101,3\n")
    assert found == {"0_0_0": 1, "1_0_1": 3} and "pandas writes, but was read as data" in note
    assert read("0,0.25\n1_0_1,0.75\n") == ({"0_0_0": 0.25, "1_0_1": 0.75}, "")


def test_keys_that_are_a_first_row_count_as_one(run, archive):
    result = run(COMMAND, CASES / "first-row-as-keys.json")
    assert_allclose(frame(result).k_down_cm3s, 1.283e-9, rtol=4e-4)
    assert "the keys 0_0_0, 0.25 were read as a first record" in result.stderr


@pytest.mark.parametrize(
    ("keys", "first"),
    [
        (["0", "1"], {}),
        (["0", "2"], {}),
        (["0", "0.25"], {"0_0_0": 0.25}),
        (["110", "2"], {"1_1_0": 2}),
        (["a", "2"], {}),
    ],
)
def test_only_a_level_and_a_number_are_such_a_row(keys, first):
    found, note = read(json.dumps([dict(zip(keys, ["1_0_1", 3], strict=True))]), "own.json")
    assert found == first | {"1_0_1": 3} and ("a first record" in note) == bool(first)


@pytest.mark.parametrize(
    ("header", "named"),
    [
        ("level,energy\n", "level, energy"),
        ("level,energy\n-,K\n# from JPL\n\n", "level, energy"),
        ("# level,energy\n", "under '# level,energy'"),
        ("level energy (K)\n", "under 'level energy (K)'"),
    ],
)
def test_a_header_of_other_names_gets_a_note(header, named):
    _, rows = (CASES / "energies.csv").read_text().split("\n", 1)
    found, note = read(header + rows)
    assert len(found) == 4 and f"the columns {named} were read as level, population." in note
    assert read(rows) == (found, "")


def test_a_comment_that_names_the_columns_above_commas(run, archive):
    result = run(COMMAND.replace("50", "100"), CASES / "comment-above-commas.csv")
    assert_allclose(frame(result).k_down_cm3s, 1.528e-9, rtol=4e-4)


@pytest.mark.parametrize(
    "comment", ["level population", "level,population", "level population of my model"]
)
@pytest.mark.parametrize("separator", [",", ", ", ";", " ", "\t"])
def test_a_comment_need_not_have_the_separator_of_the_rows(comment, separator):
    found, _ = read(f"# {comment}\n0_0_0{separator}0.25\n1_0_1{separator}0.75\n")
    assert found == {"0_0_0": 0.25, "1_0_1": 0.75}


@pytest.mark.parametrize("row", ["25 0_0_0", "25, 0_0_0"])
def test_a_comment_that_fits_the_rows_still_gives_their_order(row):
    assert read(f"# population level\n{row}\n") == ({"0_0_0": 25}, "")


@pytest.mark.parametrize("above", ["", "state of water,share\n"])
def test_a_mistyped_first_level_is_said_to_give_no_population(above):
    found, note = read(above + (CASES / "mistyped-first-level.csv").read_text())
    assert list(found) == ["1_0_1", "1_1_0", "1_1_1"]
    assert "the line O_0_0, 0.15 was taken for a header, and gives no population" in note
