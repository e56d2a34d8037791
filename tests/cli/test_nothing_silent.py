"""Options that have no effect are told of, and output damages nothing."""

import json
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import BUNDLED, CASES, ROOT

OWN = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"
BASE = CASES / "base.dat"


@pytest.mark.parametrize(
    ("command", "note"),
    [
        ("rates -T 250 --trot 20 --trot tied", "--trot was given 2 times"),
        ("rates -T 250 -o a.csv -o b.csv", "--output was given 2 times"),
        (f"export --base absent.dat --base {BASE}", "--base was given 2 times"),
        ("compare paper direct -T 250 --scheme single-energy", "Ignored --scheme"),
        ("compare paper direct -T 250 --partner-id 2", "Ignored --partner-id"),
        (f"compare {BASE} {BASE} --source quenching --opr 3", "Ignored --source"),
        (f"compare {BASE} {BASE} --opr 3", "Ignored the options of the collider"),
        (
            f"check-reversibility {ROOT}/tests/release/14d87d7/rates.csv --scheme direct",
            "Ignored --scheme",
        ),
        (f"compare {BASE} {BASE} --trot 50", "neither file records"),
        ("diagnose -T 250 --details --format csv", "Ignored --details"),
        ("export -T 200,250 --force", "Ignored --force"),
        ("export -T 200,250 --water-first", "Ignored --water-first"),
        ("plot range -T 200,250 --direction quenching", "Ignored --direction"),
        ("rates -T 250 --scheme=paper --scheme direct", "--scheme was given 2 times"),
        (f"rates {OWN} -T 250 --data .", "Ignored --data"),
        ("rates -T 250 --data nowhere", "nowhere holds no archive"),
        ("plot range -T 200,250 --scheme direct", "--scheme picks only the other curve"),
        ("plot rates -T 200,250 --partner-id 2", "Ignored --partner-id"),
        ("plot sources --source excitation", "Ignored --source"),
        ("plot reversibility --scheme direct", "Ignored --scheme"),
        ("plot reversibility -T 50", "Ignored the temperatures"),
        ("plot widths --tmin 50", "Ignored --tmin"),
        ("rates -T 250 -o x.xlsx", "x.xlsx holds CSV"),
        ("rates -T 250 --format json -o x.csv", "x.csv holds JSON"),
        ("diagnose -T 250 -o x.pdf", "x.pdf holds a table"),
        ("export --species ortho -o x.json", "x.json holds a LAMDA file"),
    ],
)
def test_it_still_works_and_says_so(run, command, note):
    assert note in run(command).stderr


@pytest.mark.parametrize(
    "command",
    ["rates -T 310 -T 350 -o x.csv", "rates -T 250 --opr 3 --opr 3 -q", "diagnose -T 350 -o x.txt"],
)
def test_no_note_without_a_cause(run, command):
    assert run(command).stderr == ""


def test_both_sides_of_a_comparison_are_cited(run, archive):
    cited = json.loads(run("compare paper molrates-lte -T 300 --format json").stdout)["cite"]
    assert sum("A&A 688, A208" in paper for paper in cited) == 1


@pytest.mark.parametrize(
    "redirection",
    [
        "/dev/stdout >> log",
        "/dev/stderr 2>> log",
        "/dev/fd/1 >> log",
        "/dev/fd/7 7>> log",
        "link >> log",
    ],
)
def test_a_log_is_appended_to(redirection):
    Path("log").write_text("earlier\n")
    Path("link").symlink_to("/dev/stdout")
    subprocess.run(["bash", "-c", f"h2ocoll rates -T 350 -o {redirection}"], check=True)
    lines = Path("log").read_text().splitlines()
    assert (lines[0], lines[1][:7], len(lines)) == ("earlier", "species", 443)


def test_no_result_replaces_our_own_data_or_another_result(run, monkeypatch):
    Path("copy.csv").write_bytes(BUNDLED.read_bytes())
    monkeypatch.setattr("h2ocoll.cli.request.data_folder", Path)
    assert "would overwrite" in run("rates -T 250 -o copy.csv", code=2).stderr
    Path("ph2o-h2o.dat").symlink_to("oh2o-h2o.dat")
    assert "the same file" in run("export", code=1).stderr


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs Unix signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_partial_file(name):
    number = getattr(signal, name)
    command = ["h2ocoll", "rates", "--tnum", "100000", "-o", "out.csv"]
    usual = lambda: signal.signal(number, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, preexec_fn=usual) as process:
        while process.poll() is None and not any(Path().iterdir()):
            time.sleep(0.01)
        process.send_signal(number)
    assert (process.returncode, list(Path().iterdir())) == (128 + number, [])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", ["--help", "--version", "rates --help"])
def test_help_to_a_full_disk(arguments):
    result = subprocess.run(
        f"h2ocoll {arguments} > /dev/full", shell=True, capture_output=True, text=True
    )
    assert (result.returncode, result.stderr.splitlines()) == (
        1,
        ["Error: Cannot write: No space left on device. Send it elsewhere."],
    )


@pytest.mark.parametrize(
    ("command", "option"),
    [("cite", "--tmin 9"), ("cite", "--line 557"), ("validate", "--species para")],
)
def test_help_leaves_out_an_option_that_is_accepted_but_ignored(run, command, option):
    flag = option.split()[0]
    assert flag not in run(f"{command} --help").stdout and flag in run("rates --help").stdout
    assert f"Ignored {flag}" in run(f"{command} {option}").stderr


@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("rates --cross-sections - --reduced-mass 11 -T 50", "examples/analytic_rotor.csv"),
        ("compare direct -", "tests/release/14d87d7/rates.csv"),
        ("check-reversibility -", "tests/release/14d87d7/rates.csv"),
        ("export -T 20,50 --base -", "examples/base.dat"),
    ],
)
def test_the_file_behind_standard_input_is_not_overwritten(command, source):
    content = (ROOT / source).read_bytes()
    Path("x.txt").write_bytes(content)
    refused, other = (
        subprocess.run(f"h2ocoll {command} -o {name} < x.txt", shell=True, capture_output=True)
        for name in ("x.txt", "y.txt")
    )
    assert (refused.returncode, other.returncode) == (2, 0)
    assert b"would overwrite the input" in refused.stderr and Path("x.txt").read_bytes() == content
