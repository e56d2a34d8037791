"""Astropy tables of any rates stack, and each row has its own T_rot."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import QTable, join, unique, vstack
from numpy.testing import assert_allclose, assert_equal
from support import ROOT, frame

import h2ocoll

T, MASKED = [20, 50], [np.nan, np.nan]
#: The options of each kind, and its T_rot.
OFFLINE = [
    ({}, MASKED),
    ({"scheme": "direct"}, MASKED),
    ({"preset": "coma"}, MASKED),
    ({"molecule": "H2-18O"}, MASKED),
    ({"molecule": "HDO"}, T),
]
WITH_ARCHIVE = [({"t_rot": "kinetic"}, T), ({"t_rot": 30}, [30, 30])]


def t_rot_k(table):
    """In kelvins, with NaN where it is masked."""
    column = table["t_rot_k"].to(u.K)
    hidden = getattr(column, "mask", False)
    values = np.asarray(getattr(column, "unmasked", column))
    assert not np.isnan(values[~np.broadcast_to(hidden, len(values))]).any()
    return np.where(hidden, np.nan, values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("compute", [h2ocoll.compute_rates, h2ocoll.compute_lines])
@pytest.mark.parametrize("with_archive", [False, True])
def test_any_two_kinds_stack_and_read_back(run, request, compute, with_archive):
    if with_archive:
        request.getfixturevalue("archive")
    kinds = OFFLINE[::2] + WITH_ARCHIVE if with_archive else OFFLINE
    tables = [(compute(T, transitions="110-101", **x).to_astropy(), x, t) for x, t in kinds]
    for (first, options, first_k), (second, _, second_k) in permutations(tables, 2):
        vstack([first, second]).write("both.ecsv", overwrite=True)
        assert_equal(t_rot_k(QTable.read("both.ecsv")), first_k + second_k)
        flags = " ".join(f"--{name.replace('_', '')} {value}" for name, value in options.items())
        rows = frame(run(f"compare both.ecsv --format csv {flags}")).dropna(subset="t_kin_k")
        assert rows.t_kin_k.tolist() == T
        assert_allclose(rows.worst_ratio, 1, rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "word"), [({"scheme": "direct"}, "tied"), ({"preset": "coma"}, "ground")]
)
def test_the_word_stays_in_meta_and_a_comparison_finds_it(run, options, word):
    table = h2ocoll.compute_rates(T, lines=557, **options).to_astropy()
    assert table["t_rot_k"].mask.all() and f"T_rot {word}" in table.meta["recipes"][0]
    table.write("rates.ecsv")
    other = "coma" if word == "tied" else "paper"
    assert f"is for T_rot {word}" in run("compare rates.ecsv", other).stderr


def table_for(compute, **options):
    return compute(T, lines=557, **options).to_astropy()


def assert_chooses_its_rows(run, arguments):
    result = run(f"compare {arguments} --format csv")
    rows = frame(result).dropna(subset="t_kin_k")
    assert rows.t_kin_k.tolist() == T and "is for T_rot" not in result.stderr
    assert_allclose(rows.worst_ratio, 1, rtol=1e-12)


EACH_RESULT = pytest.mark.parametrize("compute", [h2ocoll.compute_rates, h2ocoll.compute_lines])


@EACH_RESULT
@pytest.mark.parametrize("name", ["both.ecsv", "both.csv", "both.json"])
def test_a_stack_tells_tied_from_ground(run, compute, name):
    stack = vstack([table_for(compute, scheme="direct", t_rot=x) for x in ("tied", "ground")])
    assert stack["t_rot_rule"].tolist() == ["tied", "tied", "ground", "ground"]
    if name.endswith(".json"):
        stack.to_pandas().to_json(name, orient="records", lines=True, double_precision=15)
    else:
        stack.write(name)
    for word in ("tied", "ground"):
        result = run(f"compare {name} direct --trot {word} --format csv")
        assert_allclose(frame(result).worst_ratio, 1, rtol=1e-4)
        assert "2 row(s) were left out" in result.stderr and "ignored" not in result.stderr
    if compute is h2ocoll.compute_rates and not name.endswith(".json"):
        assert "all 4 pairs" in run("check-reversibility", name).stdout


@EACH_RESULT
def test_plain_csv_keeps_the_collider(run, compute):
    table_for(compute, scheme="direct", t_rot="ground").write("ground.csv")
    assert "is for T_rot ground" in run("compare ground.csv direct").stderr
    vstack([table_for(compute), table_for(compute, preset="coma")]).write("both.csv")
    for side in ("coma", "paper"):
        assert_chooses_its_rows(run, f"both.csv {side}")


def test_a_stack_with_a_table_of_the_release_before_the_column(run):
    older = table_for(h2ocoll.compute_rates, preset="coma")
    del older["t_rot_rule"]
    vstack([older, table_for(h2ocoll.compute_rates, scheme="direct")]).write("both.ecsv")
    for side in ("coma", "direct"):
        assert_chooses_its_rows(run, f"both.ecsv {side}")


def test_an_unknown_number_does_not_become_a_word_of_the_header(run):
    table = table_for(h2ocoll.compute_rates, preset="coma")
    table["t_rot_rule"] = "number"
    table.write("rates.ecsv")
    assert "is for T_rot" not in run("compare rates.ecsv paper").stderr


def test_a_header_that_names_two_words_for_one_set_gives_it_neither(run):
    """Without t_rot_rule, as release 0.4.2 wrote it, either could be the word of these rows."""
    tables = [
        table_for(h2ocoll.compute_rates, scheme="direct", t_rot=x) for x in ("tied", "ground")
    ]
    rows = vstack(tables)[:2]
    del rows["t_rot_rule"]
    rows.write("rates.ecsv")
    for word in ("tied", "ground"):
        assert "is for T_rot" not in run(f"compare rates.ecsv direct --trot {word}").stderr


def test_what_the_python_page_says_of_masks_and_keys():
    kinds = {}, {"scheme": "direct"}, {"preset": "coma"}, {"molecule": "HDO"}
    tables = [h2ocoll.compute_rates(T, transitions="110-101", **x).to_astropy() for x in kinds]
    stack = vstack(tables)
    assert not (stack["molecule"] == "H2O").any()
    assert stack["molecule"].mask.tolist() == [True] * 6 + [False] * 2
    for name in ("opr", "scheme", "source", "t_rot_rule"):
        assert stack[name].mask.tolist() == [True] * 2 + [False] * 6
    keys = ["species", "upper", "lower", "t_kin_k"]
    assert len(stack.group_by(keys).groups) == len(unique(stack, keys=keys)) == 4
    assert len(join(stack, stack, keys=keys)) == 2 * (3**2 + 1)

    own = vstack(tables[1:])
    assert own.group_by("t_rot_rule").groups.keys["t_rot_rule"].tolist() == [
        "ground",
        "number",
        "tied",
    ]
    assert len(unique(own, keys=[*keys, "t_rot_rule", "opr", "scheme", "source"])) == 6
    assert len(vstack(tables[1:2] * 2, join_type="exact")) == 4
    assert len(join(tables[3], tables[3])) == 2
    assert len(own.group_by("t_rot_k").groups) == len(own)  # No two masked cells form a group.
    with pytest.raises(ValueError, match="masked values"):
        unique(own, keys="t_rot_k")
    with pytest.raises(ValueError, match="missing values"):
        join(own, own, keys=[*keys, "t_rot_k"])


def test_the_join_of_the_python_page_keeps_every_row():
    page = (ROOT / "docs/api.md").read_text()
    (code,) = (x for x in re.findall(r"(?s)```python\n(.*?)```", page) if "keys=" in x)
    exec(code, names := {})
    assert len(names["both"]) == 2 * 441
    assert [len(group) for group in names["stack"].groups] == [2 * 441] * 2


def at(result, t_kin_k, columns):
    """A result with other temperatures, as a user makes it who sorts or interpolates its rates."""
    rates = {x: v[:, columns] for x, v in vars(result).items() if np.ndim(v) == 2}
    return replace(result, t_kin_k=np.array(t_kin_k), **rates)


@pytest.mark.parametrize("compute", [h2ocoll.compute_rates, h2ocoll.compute_lines])
@pytest.mark.parametrize("t_kin_k", [[50, 20], [20, 35, 50], [25, 45]])
def test_a_kinetic_t_rot_follows_changed_temperatures(compute, t_kin_k):
    changed = at(compute(T, molecule="HDO", lines=894), t_kin_k, [0] * len(t_kin_k))
    assert_equal(t_rot_k(changed.to_astropy()), t_kin_k)


@pytest.mark.parametrize(
    ("t_kin_k", "expected"),
    [
        ([20, 50, 50, 80], [10, 30, 40, 60]),
        ([80, 50, 50, 20], [60, np.nan, np.nan, 10]),
        ([80, 35], [60, np.nan]),
    ],
)
def test_a_t_rot_for_each_temperature_stays_with_it_or_is_masked(archive, t_kin_k, expected):
    rates = h2ocoll.compute_rates([20, 50, 50, 80], t_rot=[10, 30, 40, 60], lines=557)
    changed = at(rates, t_kin_k, [0] * len(t_kin_k))
    table = changed.to_astropy()
    assert_equal(t_rot_k(table), expected)
    assert table["t_kin_k"].value.tolist() == t_kin_k
    assert_equal(t_rot_k(changed.take([0], [1, 0]).to_astropy()), expected[1::-1])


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
