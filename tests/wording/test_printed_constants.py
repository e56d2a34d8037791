"""The figures in our sentences are those that the code and the data have."""

import re
from pathlib import Path

import pandas as pd
import pytest
from support import BUNDLED, ROOT, file_notes

import h2ocoll


@pytest.mark.parametrize(
    ("molecule", "table"), [("H2O", BUNDLED), ("HDO", ROOT / "data/hdo-h2o-pairs.csv.gz")]
)
def test_the_energies_of_the_methods_paragraph_are_those_of_the_table(molecule, table):
    u_cm1 = pd.read_csv(table, comment="#").u_cm1
    assert f"of {u_cm1.min():.0f} to {u_cm1.max():.0f} cm^-1" in h2ocoll.cite(molecule=molecule)


def test_the_range_in_the_help_of_the_preset_is_the_one_without_a_warning(run):
    text = " ".join(run("rates --help").stdout.split())
    low, high = map(float, re.search(r"thin gas at (\d+) to (\d+) K", text).groups())
    assert (low, high) == (10, 150)
    for t, warns in ((low - 1, True), (low, False), (high, False), (high + 1, True)):
        assert ("untested beyond" in run(f"rates --preset coma --line 557 -T {t}").stderr) == warns


def test_the_electron_block_reaches_the_temperature_that_its_note_names(run):
    run("export --electrons --species ortho -T 20,50 -o x.dat")
    hottest = Path("x.dat").read_text().split("!COLL TEMPS\n")[-1].splitlines()[0].split()[-1]
    assert float(hottest) == 1e4 and "It reaches 10,000 K" in file_notes("x.dat")
