"""The ECSV files that we write, which alone need Astropy."""

import subprocess
import sys
from pathlib import Path

import pytest
from astropy import units as u
from astropy.table import QTable
from support import NAMES, frame, odd_table

import h2ocoll


def test_ecsv_has_units_and_provenance(run, archive):
    run("lines --line 557 -T 50 -o lines.ecsv")
    row = QTable.read("lines.ecsv")[0]
    assert (row["n_crit_cm3"] * row["k_out_cm3s"] / row["einstein_a_per_s"]).to_value(
        ""
    ) == pytest.approx(1)
    assert row["frequency_ghz"].to_value(u.um, u.spectral()) == pytest.approx(538.29, abs=0.01)
    run("rates --line 557 --tnum 300 --trot kinetic --opr inf --uncertainty -o rates.ecsv")
    table = QTable.read("rates.ecsv")
    assert (len(table), table["t_rot_k"][0], table["opr"][0]) == (300, 5 * u.K, float("inf"))
    assert table.meta["h2ocoll"] == h2ocoll.__version__ and "kinetic" in table.meta["recipes"][0]
    assert len(table.meta["cite"]) == 3 and table.meta["notes"]


def test_names_stay_text_in_ecsv(run):
    run(f"rates {odd_table()} -T 50 -o out.ecsv")
    assert list(QTable.read("out.ecsv")["upper"]) == NAMES
    assert frame(run(f"compare out.ecsv {odd_table()} --format csv"))["count"].sum() == len(NAMES)


def test_without_astropy(run, monkeypatch):
    run("rates -T 50 -o made.ecsv")
    monkeypatch.setitem(sys.modules, "astropy", None)
    assert "pip install astropy" in run("rates -T 50 -o out.ecsv", code=1).stderr
    assert not Path("out.ecsv").exists()
    with pytest.raises(h2ocoll.DataError, match="pip install astropy"):
        h2ocoll.compute_rates(50).to_astropy()
    run("compare made.ecsv")


def test_astropy_is_not_imported_otherwise():
    script = """
import sys, h2ocoll
from h2ocoll.cli.main import cli
h2ocoll.rate_matrix(50, species="para")
for command in ("rates -o x.csv", "lines -o x.tex", "export", "cite -o x.bib"):
    cli(command.split(), standalone_mode=False)
sys.exit("astropy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
