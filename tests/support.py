"""Paths, and small tools that several test files use."""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import h2ocoll

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
BUNDLED = ROOT / "data" / "h2o-h2o-cross-sections.csv"
CASES = ROOT / "tests" / "cases"
HEADER = "upper,lower,g_upper,g_lower,delta_e_cm1,u_cm1,sigma_down_a2,sigma_up_a2"
WATER_ENERGIES = [133.33, 200.0, 266.67, 400.0, 533.33, 707.96]
#: The energy gap of each transition from `table_of`, in cm^-1.
GAP = 8.0
#: Level names that a careless writer would take for markup, or could not print.
NAMES = [
    r"\input{x}",
    "50%",
    "a_b^c",
    "$x$ & #",
    "[1]",
    "-1/2--",
    "é ł Π",
    "²Π3/2",
    "Ж",
    "=1",
    '<"~|>',
]
TEMPERATURES = r"((?:[\d.]+ (?:to [\d.]+ )?K(?:, | and )?)+)"


def frame(result):
    """A command's CSV output, as plain pandas reads it."""
    import pandas as pd

    return pd.read_csv(io.StringIO(result.stdout))


def write_table(rows, name="table.csv"):
    """Write a cross-section file from tuples in the order of HEADER."""
    lines = [HEADER, *(",".join(map(str, row)) for row in rows)]
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def odd_table():
    """The options for a table whose levels have those NAMES."""
    rows = [('"' + x.replace('"', '""') + '"', "a", 3, 1, 4, 50, 1, 3) for x in NAMES]
    return f"--scheme direct --reduced-mass 9 --cross-sections {write_table(rows, 'my_%@{.csv')}"


def example(name):
    """What one of the examples prints."""
    path = ROOT / "examples" / name
    command = [sys.executable, path] if name.endswith(".py") else [path]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def one_transition(u, s, delta_e=40.0, mass=10.0):
    """A table whose symmetrised cross section is s, with g_upper = 3."""
    rows = [("b", "a", 3, 1, delta_e, x, y / 3, y) for x, y in zip(u, s, strict=True)]
    return h2ocoll.read_cross_sections(write_table(rows), mass)


def on_terminal(command):
    """What a shell command writes to a terminal of 80 columns, without colour codes."""
    if not hasattr(os, "openpty"):
        pytest.skip("needs a Unix terminal")
    leader, follower = os.openpty()
    environment = os.environ | {"COLUMNS": "80", "TERM": "xterm"}
    chunks = []
    with subprocess.Popen(command, shell=True, stdout=follower, stderr=follower, env=environment):
        os.close(follower)
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(leader, 65536):
                chunks.append(chunk)
    os.close(leader)
    return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", b"".join(chunks).decode()).replace("\r\n", "\n")


def without_zero_rows(text):
    """A LAMDA file's lines up to its notes, without rows of zeros and what they renumber."""
    text = re.sub(r"(!NUMBER OF COLL TRANS\n)\d+\n", r"\1", text.split("!NOTES:")[0])
    text = re.sub(r"(?m)^ *\d+ +\d+ +\d+( 0\.0+e\+00)+\n", "", text)
    return re.sub(r"(?m)^ *\d+ +(\d+) +(\d+) (?=\d\.\d+e)", r"\1 \2 ", text).splitlines()


def file_notes(path):
    """The notes of a LAMDA file, as one line."""
    return " ".join(Path(path).read_text().split("!NOTES:")[1].replace("!", " ").split())


def named_after(words, text, grid):
    """Those of the run's temperatures that the text names after these words."""
    found = re.search(words.replace("...", TEMPERATURES), text)
    chosen = set()
    for span in re.findall(r"([\d.]+) (?:to ([\d.]+) )?K", found[1] if found else ""):
        low, high = float(span[0]), float(span[1] or span[0])
        assert low in grid and high in grid
        chosen |= {t for t in grid if low <= t <= high}
    return chosen


def table_of(*transitions):
    """Each transition is (down, up), and each direction (energies, weighted cross sections)."""
    points, offsets = [], [0]
    for (u_down, down), (u_up, up) in transitions:
        points += sorted(
            [(u, s, np.nan) for u, s in zip(u_down, down, strict=True)]
            + [(u, np.nan, s) for u, s in zip(u_up, up, strict=True)],
            key=lambda point: point[0],
        )
        offsets.append(len(points))
    ones, names = np.ones(len(transitions)), np.arange(len(transitions)).astype(str)
    levels = h2ocoll.Transitions(names, np.full(len(ones), "b"), names, ones, ones, GAP * ones)
    return h2ocoll.CrossSectionTable(
        levels, np.array(offsets), *np.array(points).T, 9.0, separate_directions=True
    )
