"""`h2ocoll.rate_matrix`: the collisions with water, and the arrays beside them."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest
import scalar
from astropy import units
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose, assert_array_equal
from readers import downward_rates
from scalar import K_B

import h2ocoll

KINDS = [
    *(
        {"molecule": x, "species": y}
        for x in ("H2O", "H2-18O", "H2-17O")
        for y in ("para", "ortho")
    ),
    {"molecule": "HDO"},
]


def as_array(size, initial, final, rates):
    array = np.zeros((size, size))
    array[np.array(initial, int) - 1, np.array(final, int) - 1] = rates
    return array


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_the_arrays_are_those_of_the_exported_files(options):
    h2ocoll.export_lamda([20, 50], electrons=True, pumping=True, **options).write("m.dat")
    (blocks, lines, levels), matrix = (
        parse_lamda_datafile("m.dat"),
        h2ocoll.rate_matrix(50, **options),
    )
    size, block = len(levels), blocks["E"]
    written = as_array(size, lines["Upper"], lines["Lower"], lines["EinsteinA"])
    assert_allclose(matrix.einstein_a_per_s, written, rtol=5e-5)
    assert_array_equal(matrix.pumping_per_s, as_array(size, *np.loadtxt("m-pumping.dat").T))
    t_k = block.meta["temperatures"]
    for t, k, column in zip(t_k, matrix.electron_k_cm3s(t_k), block.colnames[3:], strict=True):
        assert_allclose(
            np.tril(k), as_array(size, block["Upper"], block["Lower"], block[column]), 1e-6
        )
        flow = (matrix.g * np.exp(-matrix.energy_cm1 / (scalar.K_B * t)))[:, None] * k
        assert_allclose(flow, flow.T, rtol=1e-7)


def test_the_temperatures_of_the_electrons():
    matrix = h2ocoll.rate_matrix([20, 50], species="ortho")
    k = matrix.electron_k_cm3s([1e4, 300, 1e4])
    assert k.shape == (3, 21, 21) and matrix.electron_k_cm3s(300).shape == (1, 21, 21)
    assert_allclose(k[1, 1, 0], scalar.born(556.936e9, 3.4595e-3, 300), rtol=1e-4)
    assert_allclose(matrix.electron_k_cm3s(10 * units.kK), k[:1])
    for wrong in (0, -1, np.nan, [], [[1]], "hot"):
        with pytest.raises(h2ocoll.RequestError, match=r"emperature"):
            matrix.electron_k_cm3s(wrong)


def arrays(matrix):
    return np.array([matrix.einstein_a_per_s, matrix.pumping_per_s, *matrix.electron_k_cm3s(1e3)])


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_a_matrix_from_the_constructor_has_them_too(options):
    matrix = h2ocoll.rate_matrix(50, **options)
    expected = arrays(matrix)
    assert len(vars(matrix)) == len(dataclasses.fields(matrix)) == 6
    for twin in (
        h2ocoll.RateMatrix(*dataclasses.astuple(matrix)[:5]),
        pickle.loads(pickle.dumps(matrix)),
        copy.deepcopy(matrix),
    ):
        assert_array_equal(arrays(twin), expected)
    order = [3, 0, 1]
    energy_cm1 = (matrix.energy_cm1 - matrix.energy_cm1[0]).round(2)[order].tolist()
    few = h2ocoll.RateMatrix([matrix.labels[i] for i in order], energy_cm1, matrix.g[order], [], [])
    assert_allclose(arrays(few), expected[:, order][:, :, order], rtol=3e-3)


@pytest.mark.parametrize("labels", [["a", "b"], ["1_0_1", "1_1_0"]])
def test_the_levels_of_another_molecule_get_no_numbers(labels):
    other = h2ocoll.RateMatrix(
        labels, np.array([0, 5.0]), np.ones(2), np.ones(1), np.ones((1, 2, 2))
    )
    assert np.isnan(arrays(other)[:, 1, 0]).all()


def test_a_matrix_that_a_program_has_altered_can_still_be_inspected():
    matrix = h2ocoll.rate_matrix(50, species="para")
    with_unit = dataclasses.replace(matrix, energy_cm1=matrix.energy_cm1 / units.cm)
    assert_array_equal(arrays(with_unit), arrays(matrix))
    assert np.isnan(dataclasses.replace(matrix, labels=matrix.labels[:3]).pumping_per_s).all()


def test_changing_an_array_changes_no_other():
    matrix = h2ocoll.rate_matrix(50, molecule="HDO")
    before = arrays(matrix)
    for array in (matrix.einstein_a_per_s, matrix.pumping_per_s):
        array += 1
    assert_array_equal(arrays(matrix), before)


def test_a_subclass_keeps_its_own_attributes_of_those_names():
    class Mine(h2ocoll.RateMatrix):
        def __init__(self, matrix):
            super().__init__(**vars(matrix))
            self.einstein_a_per_s = self.pumping_per_s = "mine"

    mine = Mine(h2ocoll.rate_matrix(50, species="para"))
    assert (mine.einstein_a_per_s, mine.pumping_per_s) == ("mine", "mine")


@pytest.mark.parametrize(("shift_cm1", "is_ours"), [(0.09, True), (0.11, False)])
def test_an_energy_may_be_rounded_but_not_be_another(shift_cm1, is_ours):
    matrix = h2ocoll.rate_matrix(50, species="ortho")
    matrix.energy_cm1[3] += shift_cm1
    assert np.isfinite(matrix.einstein_a_per_s).all() == is_ours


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
