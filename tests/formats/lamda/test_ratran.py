"""RATRAN sizes both blocks by the first, so ours gets rows of zeros where it is the shorter."""

from pathlib import Path

import pytest
import readers
from astroquery.lamda import parse_lamda_datafile
from layout import check_layout
from numpy.testing import assert_allclose
from support import CASES

from h2ocoll.formats.lamda import assembly

EXPORT = "export --molecule HDO -T 20,50,100"
SMALL = CASES / "base-more-lines-than-rates.dat"


def rows(path):
    return [[tuple(row)[1:] for row in block] for block in parse_lamda_datafile(path)[0].values()]


@pytest.mark.parametrize("name", ["small", "crete"])
def test_the_zeros_change_no_result(run, request, monkeypatch, name):
    base = SMALL if name == "small" else request.getfixturevalue("shared") / "crete/hdo.dat"
    assert "row(s) of zeros" in run(f"{EXPORT} --electrons -o padded.dat --base", base).stderr
    monkeypatch.setattr(assembly, "fit_for_ratran", lambda blocks, *_: (blocks, []))
    run(f"{EXPORT} --electrons -o plain.dat --base", base)

    (water, electrons), (plain_water, plain_electrons) = rows("padded.dat"), rows("plain.dat")
    assert check_layout(Path("padded.dat").read_text()) == [1, 4]
    assert len(plain_water) < len({row[:2] for row in water}) == len(water) == len(electrons)
    assert [row for row in water if any(row[2:])] == plain_water and electrons == plain_electrons
    padded, plain = (
        run(f"compare {x}.dat --molecule HDO --format csv") for x in ("padded", "plain")
    )
    assert padded.stdout == plain.stdout
    assert padded.stderr.replace("padded", "plain") == plain.stderr
    for reader in (readers.radex, readers.pythonradex):
        t_ex = [reader(f"{x}.dat", 70.0, {1: 2e5, 4: 300}) for x in ("padded", "plain")]
        assert_allclose(*t_ex, rtol=1e-12)


def test_a_kept_electron_block_counts_too(run):
    run(f"{EXPORT} --electrons -o base.dat --base", SMALL)
    options = f"{EXPORT} --base base.dat --keep-partners --drop-partner 1 -o out.dat"
    run(f"{options} --water-first")
    assert [len(block) for block in rows("out.dat")] == [2, 2]
    run(options)
    assert [len(block) for block in rows("out.dat")] == [2, 1]


def test_files_that_do_not_need_zeros_get_none(run):
    for options in (f"{EXPORT} --base {SMALL}", f"{EXPORT} --electrons"):
        assert "zeros" not in run(f"{options} -o out.dat").stderr
        assert all(all(row) for row in rows("out.dat")[0])


def test_a_warning_where_zeros_cannot_help(run):
    block = "1\n4 e\n2\n2\n20 100\n1 2 1 1e-6 1e-6\n2 2 1 1e-6 1e-6\n"
    Path("base.dat").write_text(f"!\nHDO\n19\n2\n1 0 1 0_0_0\n2 15.5 3 1_0_1\n0\n{block}")
    stderr = run(f"{EXPORT} --base base.dat --keep-partners --water-first").stderr
    assert "RATRAN is silently wrong" in stderr


def test_no_row_of_zeros_repeats_a_pair_or_leads_upward(run):
    levels = "1 0 1 0_0_0\n2 15.5 3 1_0_1\n3 183 9 4_1_3\n4 217 9 4_2_3\n5 221 11 5_0_5\n"
    # Of these, 2 1 has a water rate, 1 3 leads upward, 4 4 nowhere, and 3 1 would stand twice.
    for bad in ([], ["2 1"], ["1 3"], ["4 4"], ["3 1"]):
        electrons = [*bad, "3 1", "4 1", "5 1"]
        block = "".join(f"{i} {pair} 1e-6 1e-6\n" for i, pair in enumerate(electrons, 1))
        block = f"1\n4 e\n{len(electrons)}\n2\n20 100\n{block}"
        Path("base.dat").write_text(f"!\nHDO\n19\n5\n{levels}0\n{block}")
        run(f"{EXPORT} --base base.dat --keep-partners --water-first -o out.dat")
        text = Path("out.dat").read_text().split("s^-1)\n")[-2].split("!")[0]
        written = [" ".join(row.split()[1:3]) for row in text.splitlines()]
        assert written == ["2 1", "3 1", "4 1", "5 1"][: len(electrons)]
