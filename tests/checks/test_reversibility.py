"""`h2ocoll check-reversibility`."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import BUNDLED, CASES, ROOT, frame

from h2ocoll import kinematics


def report(run, *arguments, code=0):
    return json.loads(run("check-reversibility --format json", *arguments, code=code).stdout)


def test_two_findings(run):
    document = report(run)
    assert document["passed"]
    assert (document["rates"]["tolerance"], document["rates"]["checked"]) == (1e-10, 441 * 46)
    medians = {row["u_cm1"]: round(row["median"], 2) for row in document["cross_sections"]}
    assert (len(medians), medians[133.33], medians[707.96]) == (6, 0.18, 0.70)
    text = run("check-reversibility --details").stdout
    assert text.index("PASS") < text.index("information only")


def test_it_catches_a_wrong_boltzmann_factor_in_the_rates(run, monkeypatch):
    monkeypatch.setattr(kinematics, "BOLTZMANN_CM1_PER_K", 0.6950348)
    assert "FAIL" in run("check-reversibility", code=1).stdout


@pytest.mark.parametrize("digits", [4, 7, 9])
@pytest.mark.parametrize("column", ["k_down_cm3s", "k_up_cm3s"])
def test_one_altered_rate_fails_by_name(run, digits, column):
    table = frame(run("rates"))
    table.to_csv("rates.csv", index=False, float_format=f"%.{digits - 1}e")
    assert report(run, "rates.csv")["passed"]
    chosen = (table.upper == "3_1_2") & (table.lower == "2_2_1") & (table.t_kin_k == 5)
    table.loc[chosen, column] *= 1 + 10.0 ** (2 - digits)
    table.to_csv("rates.csv", index=False, float_format=f"%.{digits - 1}e")
    assert "ortho 3_1_2-2_2_1 at 5 K" in run("check-reversibility rates.csv", code=1).stdout
    assert report(run, "rates.csv", code=1)["rates"]["failures"] == 1
    run("check-reversibility rates.csv --species para")


@pytest.mark.parametrize("rate", ["0", "1e-9"])
def test_a_roughly_typed_rate_does_not_loosen_the_tolerance(run, rate):
    lines = run("rates -T 5 --transition 111-000").stdout.splitlines()
    cells = lines[1].split(",")
    text = "\n".join([lines[0], ",".join([*cells[:5], rate, *cells[6:]])])
    assert "FAIL" in run("check-reversibility -", input=text, code=1).stdout


def test_fractional_temperatures_survive_the_file(run):
    run("rates --tnum 37 -o rates.csv")
    assert report(run, "rates.csv")["rates"]["checked"] == 441 * 37
    table = frame(run("rates --tnum 37"))
    table.to_csv("rounded.csv", index=False, float_format="%.6e")
    assert report(run, "rounded.csv")["passed"]
    table.loc[600, "k_up_cm3s"] *= 1.001
    table.to_csv("rounded.csv", index=False, float_format="%.6e")
    assert report(run, "rounded.csv", code=1)["rates"]["failures"] == 1


def test_levels_may_be_in_either_order(run):
    table = frame(run("rates -T 50"))
    swap = {"upper": "lower", "k_down_cm3s": "k_up_cm3s"}
    table.rename(columns=swap | {v: k for k, v in swap.items()}).to_csv("rates.csv", index=False)
    assert report(run, "rates.csv")["rates"]["checked"] == 441


def test_the_reference_files(run, shared):
    assert report(run, shared / "reference/paper.csv")["rates"]["checked"] == 4410
    # The authors' k_B differs from CODATA's in the seventh digit.
    theirs = shared / "reference/molrates-nonlte.csv"
    assert report(run, theirs, code=1)["rates"]["worst_error"] < 1e-4
    assert report(run, theirs, "--tolerance", "1e-4")["rates"]["checked"] == 441 * 7


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("para,9_9_9,0_0_0,5,1e-9,1e-13", "line 3: para 9_9_9-0_0_0 is no transition"),
        (
            "para,1_1_1,0_0_0,5,2e-9,1e-13",
            "line 3: the rate at this temperature conflicts with line 2",
        ),
        ("para,2_0_2,0_0_0,5,1e-9,", "line 3: k_up_cm3s is missing"),
        ("para,2_0_2,0_0_0,5,nan,1e-13", "line 3: k_down_cm3s 'nan' is not a number"),
        ("para,2_0_2,0_0_0,0,1e-9,1e-13", "line 3: t_kin_k is zero"),
    ],
)
def test_unusable_files(run, row, message):
    head = "species,upper,lower,t_kin_k,k_down_cm3s,k_up_cm3s\npara,1_1_1,0_0_0,5,1e-9,1e-13\n"
    Path("rates.csv").write_text(head + row)
    assert f"rates.csv, {message}" in run("check-reversibility rates.csv", code=1).stderr


@pytest.mark.parametrize("tolerance", ["nan", "inf", "-1"])
def test_a_tolerance_that_checks_nothing_is_refused(run, tolerance):
    assert "checks nothing" in run("check-reversibility --tolerance", tolerance, code=2).stderr


@pytest.mark.parametrize(("t_rot", "f"), [(50, 0.62), (100, 0.83), (300, 0.94)])
def test_the_raw_cross_sections_lean_to_balance_at_t_rot(run, archive, t_rot, f):
    for options in (("--trot", t_rot, "-T", 20), ("--trot", "kinetic", "-T", t_rot)):
        first = report(run, *options)["cross_sections"][0]
        assert (first["t_rot_k"], round(first["median_f"], 2)) == (t_rot, f)


def test_the_tied_table_nearly_balances_at_its_own_t_rot(run):
    table = pd.read_csv(BUNDLED).query("u_cm1 == 400")
    ratio = table.g_lower * table.sigma_up_a2 / (table.g_upper * table.sigma_down_a2)
    expected = (ratio * np.exp(table.delta_e_cm1 / (np.pi * 400 / 4))).median()
    assert report(run)["cross_sections"][3]["median_at_t_rot"] == pytest.approx(expected)
    assert "at T_rot" in run("check-reversibility -T 50 --details").stdout


def test_a_files_check_leads_with_its_finding_and_shows_no_cross_sections(run):
    run("rates -T 50 -o rates.csv")
    text = run("check-reversibility rates.csv").stdout
    assert text.startswith("PASS: all 441 pairs") and "cross section" not in text
    assert len(report(run, "rates.csv")["cross_sections"]) == 6


@pytest.mark.parametrize(
    "option", ["--trot ground", "--opr 3", "--preset coma", "--swaps include", "--scheme direct"]
)
def test_an_option_of_the_rates_has_no_effect_on_a_file(run, option):
    run("rates -T 50 -o rates.csv")
    result, flag = run(f"check-reversibility rates.csv {option}"), option.split()[0]
    assert result.stdout == run("check-reversibility rates.csv").stdout
    assert f"Ignored {flag}: the rates come from the file." in result.stderr
    details = run(f"check-reversibility rates.csv --details {option}").stderr
    assert f"Ignored {flag}: the rates come from the file, so that can count only for" in details
    assert "Ignored" not in run(f"check-reversibility -T 50 {option}").stderr


def test_the_partners_temperature_that_a_table_of_pairs_needs_is_not_ignored(run):
    options = f"--cross-sections {CASES / 'pairs-small.csv'} --trot kinetic"
    run(f"rates {options} --scheme direct -T 50 -o rates.csv")
    assert "Ignored" not in run(f"check-reversibility rates.csv {options}").stderr


def in_a_shell(command):
    return subprocess.run(command, shell=True, capture_output=True, text=True)


@pytest.fixture
def bad_csv(run):
    table = frame(run("rates -T 50"))
    table.loc[3, "k_up_cm3s"] *= 2
    table.to_csv("bad.csv", index=False, float_format="%.8e")


@pytest.mark.parametrize("form", ["cat bad.csv | {}", "{} < bad.csv"])
def test_piped_rates_are_read_only_if_asked_and_else_there_is_a_warning(bad_csv, form):
    unasked, asked = (
        in_a_shell(form.format(f"h2ocoll check-reversibility {x}")) for x in ("", "-")
    )
    assert (unasked.returncode, asked.returncode, asked.stderr) == (0, 1, "")
    assert unasked.stdout.startswith("PASS: all 20286 pairs of the published rates obey")
    assert re.fullmatch(
        r"Warning: standard input was not read.* give - as the file.\n", unasked.stderr
    )
    assert asked.stdout.startswith("FAIL: 1 of 441 pairs of rates in standard input miss")


def test_a_loop_keeps_its_lines():
    loop = "while read t; do h2ocoll check-reversibility -T $t; done"
    result = in_a_shell(f"printf '20\\n50\\n' | {loop}")
    assert result.stdout.count("PASS") == result.stderr.count("was not read") == 2


@pytest.mark.parametrize(
    "command",
    [
        "{} < /dev/null",
        "{} <&-",
        "echo | {} bad.csv",
        f"cat {CASES}/spike.csv | {{}} --scheme direct --cross-sections -",
        f"cat {CASES}/spike.csv | {{}} --scheme direct --cross-sections /dev/stdin",
    ],
)
def test_no_warning_where_nothing_is_left_unread(bad_csv, command):
    result = in_a_shell(command.format("h2ocoll check-reversibility -T 50"))
    assert result.stdout.startswith(("PASS", "FAIL")) and "not read" not in result.stderr


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a Unix terminal")
def test_no_warning_on_a_terminal():
    leader, follower = os.openpty()
    with os.fdopen(leader), os.fdopen(follower) as terminal:
        command = ["h2ocoll", "check-reversibility", "-T", "50"]
        assert subprocess.run(command, stdin=terminal, capture_output=True).stderr == b""


def test_the_verdict_and_the_file_share_one_line(run):
    name = "rates-" * 20 + ".csv"
    run(f"rates -T 50 -o {name}")
    first, *others = run(f"check-reversibility {name} --tolerance 3e-5").stdout.splitlines()
    assert first == f"PASS: all 441 pairs of rates in {name} obey detailed balance."
    assert "The tolerance is 3e-05." in others


def test_the_pipe_of_the_help_and_of_the_manual_works(run):
    (command,) = re.findall(r"h2ocoll rates .*", run("check-reversibility --help").stdout)
    assert command in (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert "pairs of rates in standard input obey" in in_a_shell(command).stdout
