"""ECSV files as Astropy and TOPCAT write them: units, masks and missing values."""

from pathlib import Path

import numpy as np
import pytest
from astropy import units as u
from astropy.table import MaskedColumn, Table
from support import CASES, frame

from h2ocoll.textio.ecsv import MAX_HEADER_BYTES, conversion

RATES = "rates --scheme direct --reduced-mass 9 -T 100 --cross-sections"


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("topcat", 6.10e-11, "converted from nm2"),
        ("described", 6.10e-13, ""),
        ("masked", 6.10e-11, "1 cell(s) are masked"),
        ("header-1000-lines", 6.10e-11, "converted from nm2"),
    ],
)
def test_headers_and_masks(run, name, expected, note):
    result = run(RATES, CASES / f"{name}.ecsv")
    assert frame(result).k_down_cm3s[0] / expected == pytest.approx(1, abs=1e-3)
    assert note in result.stderr and "ignored" not in result.stderr


@pytest.mark.parametrize("method", ["null_value", "data_mask", "nan"])
def test_a_value_that_astropy_hides_is_not_computed(run, method):
    table = Table.read(CASES / "topcat.ecsv")
    hidden = np.arange(len(table)) == 0
    values = np.where(hidden, np.nan if method == "nan" else 999, table["sigma_up_a2"])
    table["sigma_up_a2"] = MaskedColumn(values, mask=hidden & (method != "nan"), unit="nm2")
    table.write("table.ecsv", serialize_method=method.replace("nan", "null_value"))
    assert frame(run(RATES, "table.ecsv")).k_down_cm3s[0] / 6.10e-11 == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "unit", "wanted"),
    [
        ("10**-10 cm3/s", 1e-10 * u.cm**3 / u.s, "cm3 / s"),
        ("10^-10 cm^3 s^-1", 1e-10 * u.cm**3 / u.s, "cm3 / s"),
        ("10-10cm3.s-1", 1e-10 * u.cm**3 / u.s, "cm3 / s"),
        ("m**3.s**(-1)", 1 * u.m**3 / u.s, "cm3 / s"),
        ("1E-16 cm2", 1e-16 * u.cm**2, "Angstrom2"),
        ("1.5x10-16cm2", 1.5e-16 * u.cm**2, "Angstrom2"),
        ("\N{ANGSTROM SIGN}2", 1 * u.AA**2, "Angstrom2"),
        ("\N{ANGSTROM SIGN}\N{SUPERSCRIPT TWO}", 1 * u.AA**2, "Angstrom2"),
        ("barn", 1 * u.barn, "Angstrom2"),
        ("Da", 1 * u.Da, "u"),
        ("1/m", 1 / u.m, "1 / cm"),
        ("100 / m", 100 / u.m, "1 / cm"),
    ],
)
def test_units_against_astropy(text, unit, wanted):
    assert conversion(text, wanted) / unit.to_value(wanted) == pytest.approx(1, rel=1e-11)


@pytest.mark.parametrize("text", ["nm", "furlong2", "cm2 / s", "0 cm2", "log(cm2)"])
def test_other_units_are_not_guessed(text):
    assert conversion(text, "Angstrom2") is None


def test_a_damaged_header_is_refused(run):
    Path("bad.ecsv").write_text((CASES / "topcat.ecsv").read_text().replace("unit: nm2", "unit: ["))
    assert "damaged ECSV header" in run(RATES, "bad.ecsv", code=1).stderr


@pytest.mark.parametrize(
    ("entry", "factor"),
    [
        ("<<: *b", 1),
        ("<<: [{description: x}, *b, {unit: m2}]", 1),
        ("<<: {<<: *b}", 1),
        ("<<: *b, unit: Angstrom2", 0.01),
    ],
)
def test_a_unit_behind_a_merge_key(run, entry, factor):
    Path("table.ecsv").write_text((CASES / "merge-key.ecsv").read_text().replace("<<: *b", entry))
    assert Table.read("table.ecsv")["sigma_down_a2"].unit.to("nm2") == pytest.approx(factor)
    rate = frame(run(RATES.replace("100", "50"), "table.ecsv")).k_down_cm3s[0]
    assert rate / (factor * 3.89e-10) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize(("excess", "code"), [(0, 0), (1, 1)])
def test_the_limit_on_a_headers_bytes(run, excess, code):
    first, *others = (CASES / "merge-key.ecsv").read_text().splitlines(keepends=True)
    used = sum(len(line) for line in (first, *others) if line.startswith("#"))
    filler = "#" * (MAX_HEADER_BYTES - used - 1 + excess) + "\n"
    Path("table.ecsv").write_text("".join([first, filler, *others]))
    assert ("1,000,000 bytes" in run(RATES, "table.ecsv", code=code).stderr) == bool(code)


def test_a_plain_header_below_too_many_comments(run):
    Path("table.csv").write_text("# upper level\n" * 1000 + (CASES / "atom.csv").read_text())
    assert "first 1,000 lines" in run(RATES, "table.csv", code=1).stderr
