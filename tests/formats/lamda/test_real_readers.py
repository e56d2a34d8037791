"""A comet-like, sub-thermal, optically thin coma, solved three ways."""

from pathlib import Path

import numpy as np
import pytest
import readers
import scalar
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from support import CASES, write_table

import h2ocoll

T_KIN = 70.0
WATER_PER_CM3 = 2e5


def collisions(density=WATER_PER_CM3, **options):
    rates = h2ocoll.compute_rates(T_KIN, **options)

    def downward_per_s(upper, lower):
        known = rates.transitions.level(upper) and rates.transitions.level(lower)
        return density * rates.rate(upper, lower)[0] if known else 0.0

    return downward_per_s


def assert_all_agree(path, densities, downward_per_s, lines):
    """`lines` is how many lines must take part: those whose upper level is populated at all."""
    expected, population = readers.equilibrium(path, T_KIN, downward_per_s)
    live = population > 1e-12
    assert live.sum() >= lines
    assert expected[0] < T_KIN / 2
    modern = readers.pythonradex(path, T_KIN, densities)
    assert_allclose(modern[live], expected[live], rtol=0.01)
    original = readers.radex(path, T_KIN, densities)
    assert_allclose(original[live], expected[live], rtol=0.01)
    assert_allclose(original[live], modern[live], rtol=0.01)


@pytest.mark.parametrize(("path", "lines"), [("ph2o-h2o.dat", 54), ("oh2o-h2o.dat", 52)])
def test_default_files(run, path, lines):
    run("export --format lamda")
    assert_all_agree(path, {1: WATER_PER_CM3}, collisions(), lines)


@pytest.mark.parametrize(
    ("path", "options", "live_lines"),
    [
        ("oh2o-h2o.dat", {}, 52),
        ("ph2o-h2o.dat", {"preset": "coma"}, 21),
        ("oh2o-h2o.dat", {"preset": "coma"}, 29),
        ("oh2-18o-h2o.dat", {"preset": "coma", "molecule": "H2-18O"}, 52),
        ("ph2-17o-h2o.dat", {"preset": "coma", "molecule": "H2-17O"}, 54),
        ("hdo-h2o.dat", {"molecule": "HDO"}, 43),
    ],
)
def test_electrons_act_beside_water(run, path, options, live_lines):
    run("export --electrons " + " ".join(f"--{name} {value}" for name, value in options.items()))
    _, lines, levels = parse_lamda_datafile(path)
    water, labels = collisions(**options), levels["J"]
    born = {
        (labels[x["Upper"] - 1], labels[x["Lower"] - 1]): scalar.born(
            1e9 * x["Frequency"], x["EinsteinA"], T_KIN
        )
        for x in lines
    }
    densities = {1: WATER_PER_CM3, 4: 300}
    assert_all_agree(path, densities, lambda *x: water(*x) + 300 * born.get(x, 0), live_lines)


def test_split_partners(run, archive):
    run("export --partners split --species ortho --trot kinetic")
    para, ortho = (
        collisions(4e4, opr=0, t_rot="kinetic"),
        collisions(2e5, opr=np.inf, t_rot="kinetic"),
    )
    assert_all_agree("oh2o-h2o.dat", {2: 4e4, 3: 2e5}, lambda *x: para(*x) + ortho(*x), 52)


@pytest.mark.parametrize("species", ["p", "o"])
def test_base_files(run, shared, species):
    run("export -o out.dat --base", shared / f"lamda/{species}h2o@daniel.dat")
    assert_all_agree("out.dat", {1: WATER_PER_CM3}, collisions(), 52)


def test_kept_partners_act_beside_water(run, shared):
    base = shared / "lamda/oh2o@daniel.dat"
    run("export -o out.dat --keep-partners --base", base)
    water, (grid, hydrogen) = collisions(), readers.downward_rates(base, "PH2")

    def both(upper, lower):
        return water(upper, lower) + 1e6 * np.interp(T_KIN, grid, hydrogen[upper, lower])

    assert_all_agree("out.dat", {2: 1e6, 3: 1e-9, 6: WATER_PER_CM3}, both, 52)


def test_radex_adds_hydrogen_unless_it_is_entered(run):
    """What the note on kept blocks says, on a base file that the reader had to complete."""
    Path("base.dat").write_text(
        (CASES / "base-short-line.dat").read_text().replace("\n2 o-", "\n1 o-")
    )
    run("export -o out.dat --keep-partners --drop-partner 4 --base base.dat")
    expected = readers.equilibrium("out.dat", T_KIN, collisions(1e3))[0]
    assert_allclose(readers.radex("out.dat", T_KIN, {1: 2e-3, 6: 1e3}), expected, rtol=0.01)
    assert readers.radex("out.dat", T_KIN, {6: 1e3}, enter_h2=False) > 1.03 * expected


def test_another_molecule_in_its_own_file(run, shared):
    base = shared / "lamda/hco+.dat"
    energy = parse_lamda_datafile(base)[2]["Energy"]
    # Analytic test data: a constant cross section.
    rows = [
        (u, low, 2 * u + 1, 2 * low + 1, energy[u] - energy[low], x, 20, "")
        for u in range(8)
        for low in range(u)
        for x in (50, 200)
    ]
    options = f"--cross-sections {write_table(rows)} --reduced-mass 11 --scheme direct"
    run(f"export {options} -o out.dat --base", base)
    table = h2ocoll.read_cross_sections("table.csv", 11)
    assert_all_agree("out.dat", {1: 2e4}, collisions(2e4, cross_sections=table, scheme="direct"), 7)
