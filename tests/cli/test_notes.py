"""The terminal's notes are few and short, and leave the result on a screen of 24 rows."""

import re
from itertools import product
from pathlib import Path

import pytest
from support import CASES, on_terminal

import h2ocoll
from h2ocoll.cli.main import cli

COMMANDS = ["rates", "rates --uncertainty", "lines", "export", "compare", "diagnose", "validate"]
RATES = [
    "",
    "--preset coma",
    "--scheme paper",
    "--scheme direct",
    "--scheme direct --swaps exclude --trot 20,50",
    "--scheme molrates-nonlte",
    "--molecule H2-17O --preset coma",
    "--molecule H2-18O --trot ground --swaps exclude",
    "--molecule HDO",
]
# These notes are about the user's own options, and so must name them.
ON_OPTIONS = re.compile(r"Ignored|overrides|replaced|widths|Drop --")


@pytest.mark.parametrize(("command", "options"), [*product(COMMANDS, RATES)])
def test_at_most_two_short_notes_that_name_only_open_options(run, request, command, options):
    if re.search("swaps|molrates", options):
        request.getfixturevalue("archive")
    # Where a command does not exist for these rates, a figure stands in.
    if "HDO" in options and command in ("compare", "validate"):
        command = "plot range"
    if "molrates" in options and command == "diagnose":
        command = "plot rates --line 557"
    flags = {flag for x in cli.commands[command.split()[0]].params for flag in x.opts}
    grid = "-T 10,150" if "HDO" in options else "-T 5,1000"
    typed = f"{command} {options} {grid}"
    lines = run(typed).stderr.splitlines()
    notes = [line for line in lines if line.startswith(("Note: ", "Warning: "))]
    assert all(line.startswith("Wrote") for line in lines if line not in notes)
    assert len([note for note in notes if not re.search("Ignored|overrides|widths", note)]) <= 2
    if command == "lines":  # tests/notes/test_line_notes.py holds its second note to four rows.
        assert all(len(note) <= 320 for note in notes)
    else:
        assert max(map(len, notes), default=0) <= 160
        assert "k_out" not in " ".join(notes), "Only `lines` prints it."
    for note in notes:
        named = set(re.findall(r"--[\w-]+", note))
        assert named <= flags
        assert ON_OPTIONS.search(note) or not named & set(typed.split())


@pytest.mark.parametrize(
    ("command", "flag", "value"),
    [
        (
            f"rates --cross-sections {CASES / 'directions-disagree.csv'} -T 100",
            "--source",
            "average",
        ),
        (
            f"rates --cross-sections {CASES / 'directions-disagree.csv'} -T 5000",
            "--scheme",
            "paper",
        ),
        (f"compare paper {CASES / 'base.dat'}", "--partner-id", "2"),
    ],
)
def test_a_note_on_a_users_file_stops_naming_an_option_once_it_is_given(run, command, flag, value):
    assert flag in run(command).stderr and flag not in run(f"{command} {flag} {value}").stderr


def test_the_density_stands_beside_the_names_of_the_files(run):
    *notes, result = run("export").stderr.splitlines()
    assert result.startswith("Wrote ph2o-h2o.dat, oh2o-h2o.dat. Enter the total water density")
    assert "density" not in " ".join(notes)
    assert on_terminal("h2ocoll export").splitlines()[-1].startswith("Enter the total water")
    assert run("export --species para -o -").stderr.splitlines()[-1].startswith("Enter the total")
    assert run("export --quiet").stderr == ""


def test_python_and_the_command_write_the_same_lamda_file(run):
    for options in ({}, {"preset": "coma"}, {"molecule": "H2-18O"}):
        flags = " ".join(f"--{name} {value}" for name, value in options.items())
        run(f"export --species ortho --electrons --pumping -o out.dat {flags}")
        export = h2ocoll.export_lamda(species="ortho", electrons=True, pumping=True, **options)
        assert export.text == Path("out.dat").read_text()


@pytest.mark.parametrize("options", ["", "--preset coma", "--molecule HDO", "--tolerance 0"])
def test_the_verdict_comes_first_and_six_rows_are_all(options):
    rows = on_terminal(f"h2ocoll check-reversibility {options}").splitlines()
    assert rows[0].startswith("FAIL" if "tolerance" in options else "PASS")
    assert len(rows) <= 6 and max(map(len, rows)) <= 80
    assert not any(row.startswith(("Note", "Warning")) for row in rows)


@pytest.mark.parametrize(
    "options", ["", "--preset coma", "--line 557", "--line 557 --preset coma", "--molecule H2-18O"]
)
def test_a_diagnosis_fits_the_screen_and_does_not_repeat_itself(options):
    rows = on_terminal(f"h2ocoll diagnose {options}").splitlines()
    assert rows[0].startswith("Half or more of") and len(rows) <= 23
    assert not re.search("extrapolated|accurate only|stray", " ".join(rows))


def test_a_long_diagnosis_ends_with_its_first_sentence(run):
    rows = run("diagnose --line 500-1200").stdout.splitlines()
    assert len(rows) > 24 and rows[0] == rows[-1]


@pytest.mark.parametrize("options", ["--tmin 151 --tmax 900 --tstep 1", "--preset coma -T 100"])
def test_a_scheme_that_does_not_cover_the_run_stops_before_any_output(run, options):
    result = run(f"rates --scheme single-energy {options}", code=2)
    assert "is not defined at" in result.stderr and result.stdout == ""
