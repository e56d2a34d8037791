"""Astropy tables of any rates stack, and each row has its own T_rot."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from astropy import units as u
from astropy.table import QTable, vstack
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


def test_the_join_of_the_python_page_keeps_every_row():
    page = (ROOT / "docs/api.md").read_text()
    (code,) = (x for x in re.findall(r"(?s)```python\n(.*?)```", page) if "keys=" in x)
    exec(code, names := {})
    assert len(names["both"]) == 2 * 441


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
