"""Calls that once failed or misled: recipes as arguments, shared arrays, profiles and sets."""

import errno
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import CASES, frame

import h2ocoll
from h2ocoll.textio.atomic import is_closed_pipe, write_files

OPTIONS = {"scheme": "direct", "species": "ortho"}
T = [20, 50]


@pytest.mark.parametrize(
    "call",
    [
        lambda *r, **o: h2ocoll.compute_rates(*r, T, **o).k_down_cm3s.tolist(),
        lambda *r, **o: h2ocoll.compute_lines(*r, T, **o).k_down_cm3s.tolist(),
        lambda *r, **o: h2ocoll.rate_matrix(*r, T, **o).k_cm3s.tolist(),
        lambda *r, **o: h2ocoll.cite(*r, **o),
        lambda *r, **o: h2ocoll.compare("paper", "direct", T, *r, **o),
        lambda *r, **o: h2ocoll.plot(*r, "rates", T, **o)[0].get_label(),
        lambda *r, **o: h2ocoll.export_lamda(*r, T, electrons=True, **o).text,
        lambda *r, **o: h2ocoll.diagnose(*r, T, **o).columns["share_below"].tolist(),
        lambda *r, **o: h2ocoll.validate(*r, **o).widths,
        lambda *r, **o: h2ocoll.caveats(*r, T, **o),
        lambda *r, **o: h2ocoll.find_steps(*r, 900, 1000, **o),
        lambda *r, **o: h2ocoll.raw_balance(*r, 50, **o),
    ],
)
def test_every_call_takes_a_recipe_or_options(call):
    expected = call(**OPTIONS)
    assert call(h2ocoll.Recipe(**OPTIONS)) == expected
    assert call(recipe=h2ocoll.Recipe(**OPTIONS)) == expected
    assert call(h2ocoll.Recipe(scheme="direct", species="para"), species="ortho") == expected


def test_a_rates_file_is_checked_with_a_recipe_or_options(run):
    run("rates -T 50 -o r.csv")
    counts = [
        h2ocoll.check_rates_file("r.csv", *arguments, **options)[0].checked
        for arguments, options in (
            ((), {}),
            ((None, 1e-3), {}),
            ((), OPTIONS),
            ((h2ocoll.Recipe(**OPTIONS), 1e-3), {}),
        )
    ]
    assert counts == [441, 441, 210, 210]


def test_nothing_that_is_cached_can_be_changed():
    recipe = h2ocoll.Recipe()
    for array in (recipe.all_transitions.delta_e_cm1, recipe.selection.g_upper, recipe.rows):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    before = recipe.rates(50).k_down_cm3s.copy()
    recipe.table(50).sigma_down_a2[:] = 0
    recipe.all_transitions.keys.clear()
    assert_allclose(h2ocoll.compute_rates(50, lines=1113).k_down_cm3s[0], before[0], rtol=1e-12)


def test_a_level_of_two_species_is_ambiguous():
    table = h2ocoll.read_cross_sections(CASES / "two-species.csv", 9)
    with pytest.raises(h2ocoll.RequestError, match="several species"):
        h2ocoll.compute_rates(50, cross_sections=table).rate_out("1")
    one = h2ocoll.compute_rates(50, cross_sections=table, species="E")
    assert one.rate_out("1") == one.k_down_cm3s[0]


def test_fits_that_run_away_are_refused_and_lesser_faults_measured(run):
    options = f"--cross-sections {CASES / 'spike.csv'}"
    stderr = run(f"rates {options} -T 100", code=1).stderr
    assert "3.2e-04" in stderr.replace("0.00032", "3.2e-04") and "6.8e-11" in stderr
    assert "--scheme direct" in stderr
    worst = frame(run(f"diagnose {options} -T 100 --format csv")).paper_over_direct[0]
    assert f"{worst:.3g} times its value" in run(f"diagnose {options} -T 100 --format json").stdout


def test_a_long_profile_in_compare_and_plot(archive):
    t_kin_k = np.geomspace(10, 300, 300)
    options = {"t_rot": t_kin_k[::-1], "lines": 557}
    paper, direct = (
        h2ocoll.compute_rates(t_kin_k, scheme=x, **options) for x in ("paper", "direct")
    )
    found, _ = h2ocoll.compare("paper", "direct", t_kin_k, **options)
    ratios = [x.worst_ratio for x in found if x.t_kin_k]
    assert_allclose(ratios, paper.k_down_cm3s[0] / direct.k_down_cm3s[0], rtol=1e-9)
    figure, _ = h2ocoll.plot("rates", t_kin_k, **options)
    assert_allclose(figure.axes[0].lines[0].get_ydata(), paper.k_down_cm3s[0], rtol=1e-9)


@pytest.mark.parametrize(("t_rot", "opr"), [(20, 1), (40, 2.5), (80, 3)])
def test_every_option_helps_to_choose_a_files_set(run, archive, t_rot, opr):
    options = f"--trot {t_rot} --opr {opr} --swaps exclude --format csv"
    assert_allclose(
        frame(run(f"compare {options} direct", CASES / "sweep.csv")).worst_ratio, 1, 1e-7
    )
    stderr = run("compare --trot 20 --opr 7 direct", CASES / "sweep.csv", code=1).stderr
    assert "Choose one with --opr" in stderr


def test_lines_record_other_options_than_the_published(run, archive):
    table = frame(run("lines --line 557 -T 50 --trot 20 --opr 1 --format csv"))
    assert table.iloc[0, -4:].to_dict() == {
        "t_rot_k": 20,
        "opr": 1,
        "scheme": "paper",
        "source": "average",
    }


@pytest.mark.skipif(os.name != "posix", reason="needs Unix file modes")
def test_a_draft_is_never_more_open_than_the_file_that_it_replaces():
    Path("secret.csv").touch(mode=0o600)

    def modes():
        yield str([oct(x.stat().st_mode & 0o777) for x in Path().iterdir()]).encode()

    write_files([(Path("secret.csv"), modes())])
    assert Path("secret.csv").read_text() == "['0o600', '0o600']"


@pytest.mark.parametrize(("platform", "closed"), [("win32", True), ("linux", False)])
def test_a_closed_pipe_on_windows(monkeypatch, platform, closed):
    monkeypatch.setattr(sys, "platform", platform)
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == closed
    assert is_closed_pipe(BrokenPipeError()) and not is_closed_pipe(OSError(errno.ENOSPC, "Full"))
