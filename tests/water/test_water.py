"""Constants, levels, lines and the bundled table."""

import numpy as np
import pytest
from rebuild import bundled_text
from scipy import constants as codata
from support import BUNDLED

from h2ocoll.common import constants
from h2ocoll.origins.thermal import BUNDLED_FILES, bundled_table
from h2ocoll.water import levels
from h2ocoll.water.molecules import H2O


def test_constants_are_codata():
    per_cm = codata.value("Boltzmann constant in inverse meter per kelvin") / 100
    assert constants.BOLTZMANN_CM1_PER_K / per_cm == pytest.approx(1, rel=1e-9)
    assert constants.ATOMIC_MASS_G / codata.atomic_mass == pytest.approx(1e3, rel=1e-8)


def test_rotor_has_the_closed_form_energies():
    a, b, c = H2O.rotor.a_cm1, H2O.rotor.b_cm1, H2O.rotor.c_cm1
    root = 2 * np.sqrt((b - c) ** 2 + (a - c) * (a - b))
    expected = {
        (1, 0, 1): b + c,
        (1, 1, 1): a + c,
        (1, 1, 0): a + b,
        (2, 0, 2): 2 * (a + b + c) - root,
        (2, 2, 0): 2 * (a + b + c) + root,
        (3, 2, 2): 4 * (a + b + c),
    }
    for state, energy in expected.items():
        unrounded, _ = levels._eigenstates(H2O.rotor, state[0])[levels.State(*state)]
        assert unrounded == pytest.approx(energy, rel=1e-13)
        assert H2O.rotor.energy_cm1(levels.State(*state)) == round(energy, 3)


@pytest.mark.parametrize("j", range(8))
def test_line_strengths_obey_the_sum_rule(j):
    states, dipole = H2O.rotor.states(j + 1), levels.spherical_dipole(0.6, 0.8)
    for start in (state for state in states if state.j == j):
        total = sum(H2O.rotor.moment_element(end, start, 1, dipole) ** 2 for end in states)
        assert total == pytest.approx(1)


def test_transitions_have_the_papers_counts_and_thresholds():
    transitions = levels.water_transitions()
    assert [(transitions.species == name).sum() for name in levels.SPECIES] == [231, 210]
    u0 = transitions.delta_e_cm1 / 4
    assert (transitions.name(u0.argmin()), round(u0.min(), 2)) == ("ortho 5_2_3-6_1_6", 0.05)
    assert (transitions.name(u0.argmax()), round(u0.max())) == ("para 6_3_3-0_0_0", 166)


def test_collider_levels_hold_two_thirds_of_hot_water():
    def weight(state, energy):
        spin = 3 if (state[1] + state[2]) % 2 else 1
        return spin * (2 * state[0] + 1) * np.exp(-energy / (1000 * constants.BOLTZMANN_CM1_PER_K))

    total = sum(weight(s, H2O.rotor.energy_cm1(s)) for s in H2O.rotor.states(39))
    held = sum(weight(level.state, level.energy_cm1) for level in levels.collider_levels())
    assert held / total == pytest.approx(0.67, abs=0.01)


def test_collider_levels_are_the_authors(archive):
    files = [archive / f"H2O-H2O/LTE/{name}_Water_Energies.dat" for name in levels.SPECIES]
    theirs = np.vstack([np.loadtxt(file)[:38, 1:] for file in files])
    assert [
        [*level.state, level.energy_cm1] for level in levels.collider_levels()
    ] == theirs.tolist()


@pytest.mark.parametrize(("species", "count"), [("para", 54), ("ortho", 52)])
def test_lines_agree_with_the_daniel_files(shared, species, count):
    from astroquery.lamda import parse_lamda_datafile

    _, radiative, states = parse_lamda_datafile(shared / f"lamda/{species[0]}h2o@daniel.dat")
    own = {level.label for level in levels.target_levels(species)}
    theirs = {(states["J"][r["Upper"] - 1], states["J"][r["Lower"] - 1]): r for r in radiative}
    ours = {(line.upper.label, line.lower.label): line for line in H2O.lines_of(species)}
    assert len(ours) == count
    assert set(ours) == {pair for pair in theirs if set(pair) <= own}
    for pair, line in ours.items():
        assert line.einstein_a_per_s / theirs[pair]["EinsteinA"] == pytest.approx(1, abs=0.005)
        assert line.frequency_hz / 1e9 == pytest.approx(theirs[pair]["Frequency"], rel=1e-5)


def test_bundled_table_follows_the_rotor():
    table, transitions = bundled_table(), levels.water_transitions()
    assert table.transitions.keys == transitions.keys
    for name in ("g_upper", "g_lower", "delta_e_cm1"):
        assert np.array_equal(getattr(table.transitions, name), getattr(transitions, name))
    assert (len(table.u_cm1), (~table.is_open()).sum(), table.notes) == (441 * 6, 21, ())


@pytest.mark.parametrize(("t_rot", "name"), BUNDLED_FILES.items())
def test_bundled_table_is_what_the_code_computes(archive, t_rot, name):
    assert bundled_text(archive, t_rot) == BUNDLED.with_name(name).read_text()
