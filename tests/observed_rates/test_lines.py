"""`h2ocoll lines` and `h2ocoll.compute_lines`."""

from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from readers import downward_rates
from support import ROOT, frame

import h2ocoll

COLUMNS = "species,upper,lower,frequency_ghz,einstein_a_per_s,e_upper_k,t_kin_k,"
COLUMNS += "k_down_cm3s,k_out_cm3s,n_crit_cm3"


def test_lines_against_the_rates_and_the_lamda_files(run):
    lines = frame(run("lines -T 20,300 --format csv"))
    assert (",".join(lines.columns), len(lines)) == (COLUMNS, 212)
    assert lines[:106].e_upper_k.is_monotonic_increasing
    rates = frame(run("rates -T 20,300"))
    out = rates.groupby(["upper", "t_kin_k"]).k_down_cm3s.sum().to_dict()
    for key, k in rates.groupby(["lower", "t_kin_k"]).k_up_cm3s.sum().items():
        out[key] = out.get(key, 0) + k
    assert_allclose(lines.k_out_cm3s, [out[x.upper, x.t_kin_k] for x in lines.itertuples()], 2e-8)
    assert_allclose(lines.n_crit_cm3, lines.einstein_a_per_s / lines.k_out_cm3s, rtol=2e-8)
    run("export -T 20,300")
    found = lines[lines.t_kin_k == 20].set_index(["upper", "lower"])
    for path in ("ph2o-h2o.dat", "oh2o-h2o.dat"):
        (_, radiative, levels), written = parse_lamda_datafile(path), downward_rates(path, "H2")[1]
        for row in radiative:
            pair = levels["J"][row["Upper"] - 1], levels["J"][row["Lower"] - 1]
            expected = [row["Frequency"], row["EinsteinA"], row["E_u(K)"], written[pair][0]]
            ours = found.loc[
                pair, ["frequency_ghz", "einstein_a_per_s", "e_upper_k", "k_down_cm3s"]
            ]
            assert_allclose(ours.astype(float), expected, rtol=1e-4)


def test_a_selection_does_not_change_the_sum(run):
    everything = h2ocoll.compute_lines(50)
    result = run("lines -T 50 --line 557 --transition 303-101 --format csv")
    assert_allclose(frame(result).k_out_cm3s, everything.k_out_cm3s[1], rtol=1e-8)
    assert "no radiative line: ortho 3_0_3-1_0_1" in result.stderr
    assert len(h2ocoll.compute_lines(50, levels="110").frequency_ghz) == 2
    assert "no radiative line" in run("lines --transition 303-101", code=2).stderr
    own = f"--cross-sections {ROOT}/examples/analytic_rotor.csv --reduced-mass 9"
    assert "water's" in run(f"lines {own}", code=2).stderr


def test_the_default_table_has_a_row_for_each_line(run):
    rows = run("lines").stdout.splitlines()
    assert (len(rows), max(map(len, rows)) <= 80) == (106 + 9, True)
    assert rows[3].split()[:3] == ["para", "1_1_1-0_0_0", "1113.343"]


def test_lines_record_their_collider(run, archive):
    table = frame(run("lines -T 50 --line 557 --trot 20,50 --swaps exclude --format csv"))
    assert table[["t_rot_k", "swaps"]].to_numpy().tolist() == [[20, "exclude"], [50, "exclude"]]


def test_lines_record_other_options_than_the_published(run, archive):
    table = frame(run("lines --line 557 -T 50 --trot 20 --opr 1 --format csv"))
    assert table.iloc[0, -4:].to_dict() == {
        "t_rot_k": 20,
        "opr": 1,
        "scheme": "paper",
        "source": "average",
    }
