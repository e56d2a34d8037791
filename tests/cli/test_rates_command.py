"""`h2ocoll rates`, and the contract that all commands share."""

import json
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ROOT, frame, on_terminal

import h2ocoll
from h2ocoll.cli.main import cli

CONTRACT = ["species", "upper", "lower", "t_kin_k", "t_rot_k", "k_down_cm3s", "k_up_cm3s"]


def test_main_job(run):
    result = run("rates --tmin 5 --tmax 1000")
    table = frame(result)
    grid = table.t_kin_k.unique()
    assert list(table.columns[:7]) == CONTRACT
    assert (grid[0], grid[-1], grid.dtype.kind, len(table)) == (5, 1000, "i", 441 * len(grid))
    expected = h2ocoll.compute_rates(grid)
    assert_allclose(table.k_down_cm3s, expected.k_down_cm3s.T.ravel(), rtol=1e-8)
    assert_allclose(table.k_up_cm3s, expected.k_up_cm3s.T.ravel(), rtol=1e-8)
    assert result.stdout_bytes == run("export --format csv").stdout_bytes


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--tmin 10 --tmax 30 --tstep 10", [10, 20, 30]),
        ("--tmin 10 --tmax 25 --tstep 10", [10, 20, 25]),
        ("--tmin 5.1 --tmax 5.4 --tstep 0.1", [5.1, 5.2, 5.3, 5.4]),
        ("--tmin 10 --tnum 3", [10, 100, 1000]),
        ("-T 50,10 -T 20,10", [10, 20, 50]),
        ("--tmin 7.5 --tmax 10", [7.5, 8, 9, 10]),
        ("--tmin 77 --tmax 77", [77]),
        ("--tstep 1", list(range(5, 1001))),
    ],
)
def test_grids(run, options, expected):
    assert frame(run(f"rates --transition 110-101 {options}")).t_kin_k.tolist() == expected


def test_selection(run):
    assert len(frame(run("rates -T 50 --species para"))) == 231
    table = frame(
        run("rates -T 50 --transition 101-110 --transition 1_1_0-1_0_1 --transition 000-111")
    )
    assert list(table.upper + "-" + table.lower) == ["1_1_1-0_0_0", "1_1_0-1_0_1"]


def test_json_has_the_rows_of_the_csv(run):
    run("rates -T 5,50 --uncertainty -o out.json")
    document = json.loads(Path("out.json").read_text())
    table = frame(run("rates -T 5,50 --uncertainty"))
    assert [list(row) for row in document["rates"]] == [list(table.columns)] * 882
    assert_allclose([row["k_up_cm3s"] for row in document["rates"]], table.k_up_cm3s, rtol=1e-12)
    assert "stray" in document["notes"][0]
    assert "A&A 678, A51" in document["cite"][0]


def test_table_on_a_terminal():
    text = on_terminal("h2ocoll rates --tmin 5 --tmax 1000")
    assert max(map(len, text.splitlines())) <= 80
    assert (text.count(" -> "), text.count(" <- ")) == (441, 441)
    assert len(re.findall(r"\d\.\d{3}e-\d\d", text)) == 882 * 6
    assert "cm^3/s" in text
    assert "Left out: 40 of 46 temperatures" in text


def test_progress_shows_on_a_terminal_unless_quiet():
    command = "h2ocoll rates --tstep 1 --transition 110-101 -o out.csv"
    assert "Temperatures" in on_terminal(command)
    assert on_terminal(f"{command} --quiet") == ""


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("", 1),
        ("-T 29", 1),
        ("-T 30", 1),
        ("-T 35,500", 0),
        ("-T 550", 1),
        ("-T 140 --line 557", 0),
        ("-T 5 --line 1670", 1),
        ("-T 10 --line 1670", 0),
        ("-T 160,1000 --line 557", 0),
        ("--quiet", 0),
        ("--scheme direct", 0),
    ],
)
def test_advises_direct_once_where_the_fits_leave_the_range(run, options, said):
    stderr = run(f"rates {options}").stderr
    assert stderr.count("--scheme direct") == said


def test_the_safe_ranges_are_those_of_the_diagnosis(run):
    table = frame(run("diagnose --format csv"))
    factors = np.exp(np.abs(np.log(table.paper_over_direct))).groupby(table.t_kin_k)
    accurate = (factors.max() <= 2) & (factors.apply(lambda x: (x > 1.2).mean()) < 0.25)
    supported = table.groupby("t_kin_k").share_within.median() >= 0.5
    ranges = [
        f"{safe[safe].index[0]} to {safe[safe].index[-1]} K" for safe in (accurate, supported)
    ]
    assert ranges == ["35 to 500 K", "70 to 600 K"]
    for page in ("README.md", "docs/accuracy.md"):
        text = " ".join((ROOT / page).read_text().split())
        assert ranges[0] in text and "Below 70 K and above 600 K" in text
    # The notes name the temperatures of the default grid that lie outside those.
    unsafe = ["5 to 30 K", "550 to 1000 K", "5 to 60 K", "700 to 1000 K"]
    for command in ("rates", "export"):
        assert re.findall(r"\d+ to \d+ K", run(command).stderr) == unsafe
    assert "extrapolated" not in run("rates -T 70,600").stderr
    assert all("extrapolated" in run(f"rates -T {t}").stderr for t in (60, 700))


@pytest.mark.parametrize(
    "command", ["rates", "export --format csv", "diagnose", "check-reversibility"]
)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--tmin 4.9", "5 to 1000 K"),
        ("-T 50,1000.1", "5 to 1000 K"),
        ("--tmax nan", "not a temperature"),
        ("-T nan", "not a temperature"),
        ("-T inf", "not a temperature"),
        ("-T 10,,20", "10,20,50"),
        ("--tmin 100 --tmax 50", "above --tmax"),
        ("--tstep 0", "positive"),
        ("--tstep -5", "positive"),
        ("--tstep nan", "positive"),
        ("--tstep 1e-320", "100,000"),
        ("--tstep 0.00995", "100,000"),
        ("--tnum 100001", "100,000"),
        ("--tnum 1", "both its ends"),
        ("--tnum 5 --tstep 5", "different grids"),
        ("-T 50 --tmin 10", "different grids"),
        ("--transition 9_9_9-1_0_1", "Unknown level '9_9_9'"),
        ("--transition 110-999", "Unknown level '999'"),
        ("--transition 110", "UPPER-LOWER"),
        ("--transition 111-101", "1_1_1 is para and 1_0_1 is ortho"),
        ("--transition 110-110", "elastic"),
        ("--transition 110-101 --species para", "--species"),
        ("--species heavy", "para, ortho, both"),
        ("--trot 2", "T_rot = 2 K"),
        ("--trot warm", "tied, kinetic"),
        ("--opr -1", "0 to inf"),
        ("--opr nan", "0 to inf"),
        ("--reduced-mass 9", "go together"),
    ],
)
def test_wrong_usage_damages_nothing(run, command, options, message):
    Path("kept.txt").write_text("precious")
    result = run(f"{command} {options} -o kept.txt", code=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [
        ("kept.txt", "precious")
    ]


@pytest.mark.parametrize("target", ["missing/out.csv", "missing/", ".", "x" * 300, "file/out.csv"])
def test_unwritable_path(run, target):
    Path("file").write_text("precious")
    assert "Cannot write" in run("rates -T 50 -o", target, code=1).stderr
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("file", "precious")]


def test_a_read_only_file_is_not_replaced(run, monkeypatch):
    Path("out.csv").write_text("precious")
    monkeypatch.setattr(os, "access", lambda *_: False)  # Modes alone do not stop root.
    assert "read-only" in run("rates -T 50 -o out.csv", code=1).stderr
    assert Path("out.csv").read_text() == "precious"


def test_a_failure_midway_leaves_the_old_file(run):
    Path("out.csv").write_text("precious")
    run("rates --scheme single-energy --tmin 151 --tmax 900 --tstep 1 -o out.csv", code=2)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("out.csv", "precious")]


def test_output_goes_through_links_and_devices(run):
    Path("real.csv").touch(mode=0o640)
    Path("link.csv").symlink_to("real.csv")
    run("rates -T 50 -o link.csv")
    run("rates -T 50 -o", os.devnull)
    assert Path("link.csv").is_symlink()
    assert Path(os.devnull).is_char_device()
    assert Path("real.csv").stat().st_mode & 0o777 == 0o640
    assert Path("real.csv").read_text() == run("rates -T 50 -o -").stdout


@pytest.mark.parametrize(
    ("command", "code"), [("rates", 0), ("diagnose --format csv --max-deviation 2", 1)]
)
def test_head_closes_the_pipe(command, code):
    script = f"set -o pipefail; h2ocoll {command} --quiet | head -1"
    result = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr, result.stdout[:7]) == (code, "", "species")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    result = subprocess.run("h2ocoll rates > /dev/full", shell=True, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("Error: Cannot write to standard output: No space")
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize("name", cli.commands)
def test_help_imports_nothing_heavy(name):
    command = [sys.executable, "-X", "importtime", "-m", "h2ocoll", name, "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Usage" in result.stdout
    assert not re.search(r"\| +(numpy|scipy|rich|pooch|matplotlib)$", result.stderr, re.MULTILINE)


def test_help_lists_each_command_as_its_own_help_opens(run):
    listed = re.findall(r"(?m)^  (\S+) +(.+)$", run("--help").stdout.partition("Commands:")[2])
    modules = Path(h2ocoll.__file__).parent.glob("cli/commands/[a-z]*.py")
    assert [name for name, _ in listed] == sorted(x.stem.replace("_", "-") for x in modules)
    for name, summary in listed:
        assert run(f"{name} --help").stdout.split("\n\n")[1].strip() == summary


def test_the_list_of_commands_loads_none_of_them():
    command = [sys.executable, "-v", "-m", "h2ocoll", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert set(re.findall(r"import '(h2ocoll.cli.commands.*?)'", imports)) == {
        "h2ocoll.cli.commands"
    }


def test_a_mistyped_command_is_wrong_usage(run):
    assert "No such command 'rats'" in run("rats", code=2).stderr


def test_shell_completion():
    words = {"COMP_WORDS": "h2ocoll rates --scheme di", "COMP_CWORD": "3"}
    environment = os.environ | words | {"_H2OCOLL_COMPLETE": "bash_complete"}
    assert subprocess.check_output(["h2ocoll"], env=environment, text=True) == "plain,direct\n"


def test_only_fetch_opens_the_network(run, monkeypatch):
    opened = []
    monkeypatch.setattr(socket, "socket", lambda *a, **k: opened.append(a))
    for command in ("rates", "export", "check-reversibility", "diagnose", "compare"):
        run(f"{command} -T 50,60")
    run("data status", code=1)
    run("rates --trot 50", code=1)
    assert opened == []


def test_every_public_name_exists():
    assert [name for name in h2ocoll.__all__ if not hasattr(h2ocoll, name)] == []
    assert not hasattr(h2ocoll, "np")


@pytest.mark.parametrize(
    "temperatures", [[], [[5, 6]], "warm", [float("nan")], 1001, [5] * 100_001]
)
def test_the_api_refuses_bad_temperatures(temperatures):
    with pytest.raises(h2ocoll.RequestError):
        h2ocoll.compute_rates(temperatures)


def test_the_api_keeps_the_order_given_and_carries_notes():
    rates = h2ocoll.compute_rates([300, 5], species="ortho")
    assert (rates.t_kin_k.tolist(), rates.k_up_cm3s.shape) == ([300, 5], (210, 2))
    assert (rates.species[0], rates.upper[0], rates.lower[0]) == ("ortho", "1_1_0", "1_0_1")
    assert "at 5 K" in rates.notes[0]


def test_help_groups_the_options(run):
    headings = re.findall(r"(?m)^(\w[\w ]*):$", run("rates --help").stdout)
    assert headings[:3] == ["Options", "Temperatures", "Which rates"]
