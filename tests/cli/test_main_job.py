"""The three commands that shell scripts use. This file is short, so `make quick` runs all of it."""

import subprocess
from pathlib import Path

import pandas as pd
from layout import check_layout


def shell(command):
    return subprocess.check_output(command, shell=True, text=True, stdin=subprocess.DEVNULL)


def test_rates():
    shell("h2ocoll rates --tmin 5 --tmax 1000 > rates.csv")
    table = pd.read_csv("rates.csv")
    assert (len(table), table.t_kin_k.min(), table.t_kin_k.max()) == (441 * 46, 5, 1000)


def test_export():
    shell("h2ocoll export --format lamda")
    partner_ids = {path.name: check_layout(path.read_text()) for path in Path().iterdir()}
    assert partner_ids == {"ph2o-h2o.dat": [1], "oh2o-h2o.dat": [1]}


def test_check_reversibility():
    assert shell("h2ocoll check-reversibility").startswith("PASS: all 20286 pairs")
