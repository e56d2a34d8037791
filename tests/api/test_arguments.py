"""What the public calls take: recipes, options, files, quantities and text."""

from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Column
from numpy.testing import assert_allclose
from support import ROOT, frame

import h2ocoll


def test_compare_and_check_a_file(run):
    table = frame(run("rates -T 50,100 --scheme direct"))
    table.assign(k_down_cm3s=table.k_down_cm3s * 2).to_csv("doubled.csv", index=False)
    rows, notes = h2ocoll.compare("direct", Path("doubled.csv"), 100, species="para")
    assert [(row.t_kin_k, round(row.rms_percent, 4)) for row in rows] == [(100, 50)] * 2
    assert not any("doubled" in note for note in notes)
    assert h2ocoll.check_rates_file("doubled.csv")[0].failures == 882


def test_quantities_are_converted(archive):
    expected = h2ocoll.compute_rates([323.15], t_rot=50).k_down_cm3s
    for t_kin in ([50] * u.deg_C, [323.15 * u.K], 323150 * u.mK, Column([50.0], unit="deg_C")):
        assert_allclose(h2ocoll.compute_rates(t_kin, t_rot=0.05 * u.kK).k_down_cm3s, expected)
    assert h2ocoll.effective_energy(5000 / u.m, 10) == pytest.approx(
        h2ocoll.effective_energy(50, 10)
    )
    for wrong in (50 * u.m, np.ma.masked_equal([50, 60], 60), [50 + 1j]):
        with pytest.raises(h2ocoll.RequestError, match="Temperatures must be given as numbers"):
            h2ocoll.compute_rates(wrong)


def test_paths_series_and_numbers_as_text(archive):
    path = ROOT / "examples/populations.csv"
    populations = h2ocoll.read_populations(path)
    expected = h2ocoll.compute_rates(50, collider_populations=populations, opr=3.0).k_down_cm3s
    for given in (path, str(path), pd.Series(populations)):
        rates = h2ocoll.compute_rates(50, collider_populations=given, opr="3")
        assert_allclose(rates.k_down_cm3s, expected)
    for names in (np.array(["110-101"]), pd.Series(["110-101"]), iter(["110-101"]), {"110-101"}):
        assert h2ocoll.compute_rates(50, transitions=names).upper.tolist() == ["1_1_0"]


@pytest.mark.parametrize(
    "wrong", [[557], 3.5, object(), {"000": "x"}, [["a"]], b"x"], ids=lambda x: type(x).__name__
)
@pytest.mark.parametrize("name", [field.name for field in fields(h2ocoll.Recipe)])
def test_no_wrong_type_gives_a_raw_error(name, wrong):
    try:
        h2ocoll.Recipe(**{name: wrong})
    except h2ocoll.RequestError:
        return
    assert (name, wrong) in [
        ("t_rot", [557]),
        ("opr", [557]),
        ("opr", 3.5),
        ("lines", [557]),
        ("levels", {"000": "x"}),
    ]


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
