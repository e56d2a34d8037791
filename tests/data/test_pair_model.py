"""The calculation in data/ that follows both molecules, and its committed results."""

from functools import cache

import compute_pairs
import numpy as np
import pair_model
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pair_model import H2O, HDO, Basis, Pair, trajectory
from scipy import constants
from support import ROOT

import h2ocoll
from h2ocoll.water.levels import State
from h2ocoll.water.observed import H2O_CM1

GROUND, S101, S111, S110, S202 = map(
    State._make, [(0, 0, 0), (1, 0, 1), (1, 1, 1), (1, 1, 0), (2, 0, 2)]
)
PARA = Basis(H2O, [GROUND, S111, S202])
TINY = {"H2O": Pair(PARA, PARA), "HDO": Pair(Basis(HDO, [GROUND, S101, S111, S110]), PARA)}


def exact_probabilities(pair, u_cm1, impact_a):
    """P by initial and final pair of levels, from every sublevel and not from a sample."""
    sublevels = np.eye(pair.channel.size, dtype=np.complex64).reshape(*pair.channel.shape, -1)
    final = pair.propagate(sublevels, trajectory(u_cm1, impact_a, pair.reduced_mass_u))
    rows = pair.probabilities(final)
    return np.array(
        [rows[pair.channel.ravel() == i].mean(axis=0) for i in range(len(pair.weights))]
    )


@pytest.mark.parametrize("name", TINY)
@pytest.mark.parametrize("impact_a", [1.0, 5.5, 12.0])
def test_probability_is_conserved_and_the_two_directions_agree(name, impact_a):
    pair = TINY[name]
    probabilities = exact_probabilities(pair, 133.33, impact_a)
    assert_allclose(probabilities.sum(axis=1), 1, atol=2e-4)
    weighted = pair.weights[:, None] * probabilities
    assert_allclose(weighted, weighted.T, atol=2e-3)
    assert (1 - probabilities.diagonal()).max() > 0.1


@pytest.mark.parametrize(("u_cm1", "impact_a"), [(533.33, 50.0), (2000.0, 40.0)])
def test_a_distant_swap_matches_first_order_theory(u_cm1, impact_a):
    """P = 8/9 (mu^2 / hbar v b^2)^2 S^2 / (g_a g_c) for 0_0_0 + 1_1_1, where S is 1."""
    basis = Basis(H2O, [GROUND, S111])
    pair = Pair(basis, basis)
    energy_j = 100 * constants.h * constants.c * u_cm1
    speed = np.sqrt(2 * energy_j / (pair.reduced_mass_u * constants.atomic_mass))
    coupling = (1.855e-21 / constants.c) ** 2 / (4 * np.pi * constants.epsilon_0)
    expected = 8 / 9 * (coupling / (constants.hbar * speed * (1e-10 * impact_a) ** 2)) ** 2 / 3
    assert exact_probabilities(pair, u_cm1, impact_a)[1, 2] == pytest.approx(expected, rel=0.03)


def test_the_spherical_moments_are_those_of_point_charges():
    charges, places = (
        np.array([1.0, -0.3, -0.7]),
        0.05 * np.array([[1, 2, 0], [-2, 1, 0], [1, -1, 0]]),
    )
    dipole = charges @ places
    second = np.einsum("i,ij,ik->jk", charges, places, places)
    cluster = pair_model.PolarRotor(
        H2O.rotor, 18, dipole, 1.5 * second - 0.5 * np.trace(second) * np.eye(3)
    )
    # In the molecule's frame z is a, x is b and y is c.
    z, x, y = places.T
    expected = {
        (1, 0): z,
        (1, 1): -(x + 1j * y) / np.sqrt(2),
        (2, 0): (3 * z**2 - (places**2).sum(axis=1)) / 2,
        (2, 1): -np.sqrt(1.5) * z * (x + 1j * y),
        (2, 2): np.sqrt(3 / 8) * (x + 1j * y) ** 2,
    }
    for (rank, component), harmonic in expected.items():
        assert cluster.spherical_moment(rank)[component] == pytest.approx(charges @ harmonic)


def test_hdo_has_the_dipole_of_h2o_along_other_axes():
    assert_allclose(HDO.dipole, [0.668, 1.731, 0], atol=1e-3)
    assert np.trace(HDO.quadrupole) == pytest.approx(0, abs=1e-12)


def test_a_path_keeps_its_energy_and_angular_momentum():
    path = trajectory(60.0, 4.0, 9.0)
    radial, turning = (np.gradient(x, path.time_ps) for x in (path.distance_a, path.angle))
    to_cm1 = 9.0 * constants.atomic_mass * 1e4 / 2 / (100 * constants.h * constants.c)
    kinetic = to_cm1 * (radial**2 + (path.distance_a * turning) ** 2)
    potential = 4 * 120 * ((3 / path.distance_a) ** 12 - (3 / path.distance_a) ** 6)
    assert_allclose(kinetic + potential, 60, atol=1.5)
    assert_allclose(path.distance_a**2 * turning, 4.0 * np.sqrt(60 / to_cm1), rtol=0.01)


def test_a_run_is_seeded_and_goes_on_where_it_stopped(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(compute_pairs, "_DATA", tmp_path / "data")
    monkeypatch.setitem(compute_pairs.BASES, "para", Basis(H2O, [GROUND, S111]))
    job = compute_pairs.Job("para", "para", 533.33)
    first = compute_pairs.run(job).path.read_bytes()
    assert compute_pairs.run(job).path.read_bytes() == first
    stamp = job.path.stat().st_mtime_ns
    compute_pairs.run_missing([job])
    assert (
        job.path.stat().st_mtime_ns == stamp
        and "1 of 1 energies are done" in capsys.readouterr().err
    )


@cache
def directed(name):
    """A committed table, with a row for each direction of each point."""
    table = pd.read_csv(ROOT / "data" / name)
    up = table.assign(sigma=table.sigma_down_a2 * table.g_upper / table.g_lower)
    both = pd.concat(
        [
            table.assign(sigma=table.sigma_down_a2, start=table.upper, end=table.lower),
            up.assign(start=table.lower, end=table.upper),
        ]
    )
    both[["a", "c"]], both[["b", "d"]] = (
        both[x].str.split("+", expand=True) for x in ("start", "end")
    )
    return both


def test_single_channels_against_another_implementation(shared):
    reference = pd.read_csv(shared / "reference/pair-model.csv", comment="#")
    for target, rows in reference.groupby("target"):
        ours = directed(f"{target.lower()}-h2o-pairs.csv.gz").query("u_cm1 == 133.33")
        found = rows.merge(ours, left_on=[*rows.columns[1:5]], right_on=["a", "c", "b", "d"])
        ratios = found.sigma / found.sigma_a2
        assert len(found) == len(rows) and ratios.median() == pytest.approx(1, abs=0.1)
        assert ratios.between(1 / 1.5, 1.5).mean() > 0.9


@cache
def from_the_archive(archive):
    """Its cross sections a -> b with the collider in c, for the seven lowest levels a and c."""
    lowest = [[x.label for x in compute_pairs.BASES[name].states[:7]] for name in ("para", "ortho")]
    colliders = {label: 38 * i + j for i, own in enumerate(lowest) for j, label in enumerate(own)}
    found = []
    for number, u_cm1 in ((1, 133.33), (3, 266.67), (5, 533.33)):
        lines = (archive / f"H2O-H2O/LTE/MQCT_data_{number}").read_text().splitlines()
        for start in range(0, len(lines), 78):
            a, b = ("_".join(lines[start].split()[x]) for x in (slice(-6, -3), slice(-3, None)))
            if a in colliders:
                for c, position in colliders.items():
                    found.append((u_cm1, a, c, b, float(lines[start + 2 + position])))
    return pd.DataFrame(found, columns=["u_cm1", "a", "c", "b", "theirs"])


def summed_beside_the_archive(archive):
    ours = directed("h2o-h2o-pairs.csv.gz").groupby(["u_cm1", "a", "c", "b"]).sigma.sum()
    return from_the_archive(archive).merge(ours.reset_index())


def test_the_model_against_the_archive_where_the_target_keeps_its_level(archive):
    """Our table has those collisions as seen from the other molecule, which does change."""
    ours = directed("h2o-h2o-pairs.csv.gz").query("c == d").rename(columns={"a": "c", "c": "a"})
    ours = ours.groupby(["u_cm1", "a", "c"]).sigma.sum().reset_index()
    table = from_the_archive(archive).query("a == b").merge(ours)
    ratios = table.sigma / table.theirs
    close = ratios.between(1 / 1.5, 1.5).mean()
    assert (len(ratios), round(ratios.median(), 2), round(close, 2)) == (588, 1.08, 0.95)


def test_the_model_against_the_archive_for_hard_collisions(archive):
    """Between two molecules in their lowest levels, all the energy must come from motion."""
    table, lowest = summed_beside_the_archive(archive), ["0_0_0", "1_0_1"]
    table = table[table.a.isin(lowest) & table.c.isin(lowest)]
    hard = table[table.b.map(H2O_CM1) - table.a.map(H2O_CM1) > 90]
    assert round(hard.sigma.sum() / hard.theirs.sum(), 2) == 0.25


def test_the_model_against_hdo_line_widths(shared):
    widths = pd.read_csv(shared / "reference/hdo-widths.csv", comment="#")
    table = ROOT / "data/hdo-h2o-pairs.csv.gz"
    rates = h2ocoll.Recipe(cross_sections=table, scheme="direct", t_rot="kinetic").rates(296)
    per_cm3 = constants.bar / (constants.k * 296) / 1e6
    k_out = [(rates.rate_out(x.upper) + rates.rate_out(x.lower))[0] for x in widths.itertuples()]
    ratios = per_cm3 * np.array(k_out) / (4e9 * np.pi) / widths.ghz_per_bar
    assert len(ratios) == 38
    assert ratios.quantile([0, 0.5, 1]).round(2).tolist() == [0.57, 0.73, 0.91]


def test_the_model_against_the_archive(archive):
    """The table of docs/pair-model.md, for the lowest seven levels of each species."""
    table = summed_beside_the_archive(archive)
    table = table[table.b.isin(table.a)].eval("ratio = sigma / theirs")
    assert len(table) == 3 * 1176
    assert table.ratio.between(1 / 1.5, 1.5).mean() >= 0.85
    page = (ROOT / "docs/pair-model.md").read_text()
    for low, high in ((100, np.inf), (10, 100), (1, 10), (0, np.inf)):
        own = table[table.theirs.between(low, high)]
        medians, close = own.groupby("u_cm1").ratio.median(), own.ratio.between(1 / 1.5, 1.5).mean()
        row = f"| {len(own):,} | {medians.min():.2f} to {medians.max():.2f} | {close:.0%} |"
        assert row in page
