"""A column that may be a misspelt direction of a cross section, in CSV and in JSON."""

import pandas as pd
import pytest
from support import CASES


def test_a_misspelt_key_is_refused_as_a_misspelt_column_is(run):
    pd.read_json(CASES / "misspelt-key.json").to_csv("misspelt-key.csv", index=False)
    for path in (CASES / "misspelt-key.json", "misspelt-key.csv"):
        stderr = run("rates --scheme direct -T 50 --cross-sections", path, code=1).stderr
        assert "has no column sigma_up_a2, but has sigma_up_a. Give cross sections" in stderr


@pytest.mark.parametrize(
    ("name", "is_refused"),
    [
        *((x, False) for x in ("sigma_down_err_a2", "sigma_elastic_a2", "significant_digits")),
        *((x, False) for x in ("sigma_total", "sigma_up_err_a2", "signal", "sigma_down_fit")),
        *((x, False) for x in ("sigma_ionization", "sigma_rotation", "sigma_up_sd")),
        *((x, False) for x in ("sigma_deexcitation", "sigma_orientation")),
        *((x, True) for x in ("sigma_pu_a2", "sigma_uo_a2", "sigma_excite_a2", "sigma_lu_a2")),
        *((x, True) for x in ("sigma_rev_a2", "sigma_inverse")),
        *((x, False) for x in ("sigma_el_a2", "sigma_tot", "sigma_ul_a2", "sigma_dn")),
        *((x, True) for x in ("sigma_a2_up", "signa_up_a2", "sigma_exitation")),
        *((x, True) for x in ("sigma_down", "sigma_upp_a2", "sigma_up_a", "sigma_up_cm2")),
        *((x, True) for x in ("sig_up", "sigam_up_a2", "sigma_excitation_a2", "sigma_a2")),
    ],
)
def test_only_an_attempt_at_the_absent_direction_is_refused(run, name, is_refused):
    table = pd.read_csv(CASES / "error-column.csv")
    table.drop(columns="sigma_down_err_a2").to_csv("plain.csv", index=False)
    table = table.rename(columns={"sigma_down_err_a2": name})
    table.to_csv("own.csv", index=False)
    table.to_json("own.json", orient="records", lines=True)
    for path in ("own.csv", "own.json"):
        result = run("rates -T 50 --cross-sections", path, code=int(is_refused))
        if is_refused:
            assert f"has no column sigma_up_a2, but has {name}." in result.stderr
        else:
            assert f"1 column(s) were ignored: {name}." in result.stderr
            assert result.stdout == run("rates -T 50 --cross-sections plain.csv").stdout


@pytest.mark.parametrize(
    "name",
    ["sigma_down", "sigma_dwon_a2", "sigma_quenching", "sigma_dn_a2", "sigma_ul", "sigma_relax"],
)
def test_a_misspelt_downward_direction_is_refused_too(run, name):
    names = {"sigma_down_a2": name, "sigma_down_err_a2": "sigma_up_a2"}
    pd.read_csv(CASES / "error-column.csv").rename(columns=names).to_csv("own.csv", index=False)
    stderr = run("rates -T 50 --cross-sections own.csv", code=1).stderr
    assert f"has no column sigma_down_a2, but has {name}." in stderr
