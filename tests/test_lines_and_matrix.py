"""`h2ocoll lines` and `h2ocoll.rate_matrix`."""

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from readers import downward_rates
from scalar import K_B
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


@pytest.mark.parametrize("species", ["para", "ortho"])
def test_the_matrix_is_the_lamda_file_as_a_reader_completes_it(run, species):
    run(f"export --species {species} -T 10,200 -o water.dat")
    levels, written = parse_lamda_datafile("water.dat")[2], downward_rates("water.dat", "H2")[1]
    matrix = h2ocoll.rate_matrix([10, 200], species=species)
    assert matrix.labels == list(levels["J"])
    assert_allclose([matrix.energy_cm1, matrix.g], [levels["Energy"], levels["Weight"]])
    for (upper, lower), k in written.items():
        assert_allclose(
            matrix.k_cm3s[:, matrix.labels.index(upper), matrix.labels.index(lower)], k, 1e-6
        )
    for t, k in zip(matrix.t_kin_k, matrix.k_cm3s, strict=True):
        flow = (matrix.g * np.exp(-matrix.energy_cm1 / (K_B * t)))[:, None] * k
        assert_allclose(flow, flow.T, rtol=1e-7)
        assert not k.diagonal().any()
    assert "extrapolated" in matrix.notes[1]


def test_how_far_the_two_upward_rates_differ():
    rates, ratios = h2ocoll.compute_rates(10), []
    for matrix in (h2ocoll.rate_matrix(10, species=x) for x in ("para", "ortho")):
        for i, j in zip(*np.triu_indices(len(matrix.g), 1), strict=True):
            ratios.append(
                matrix.k_cm3s[0, i, j] / rates.rate(matrix.labels[i], matrix.labels[j])[0]
            )
    assert round(max(*ratios, 1 / min(ratios)), 1) == 2.6


@pytest.mark.parametrize("options", [{}, {"species": "ortho", "lines": [557]}])
def test_a_matrix_is_one_whole_species(options):
    with pytest.raises(h2ocoll.RequestError, match="A matrix"):
        h2ocoll.rate_matrix(50, **options)
