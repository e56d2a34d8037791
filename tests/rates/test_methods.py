"""Methods 1 to 4 and Billing's conversions."""

from dataclasses import replace
from math import exp, inf

import numpy as np
import pytest
import scalar
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import h2ocoll

METHODS = [h2ocoll.method1, h2ocoll.method2, h2ocoll.method3, h2ocoll.method4]
LEVELS = {"g_upper": 5, "g_lower": 3, "reduced_mass_u": 9.0}


def quenching(e):
    return 40 / (1 + e / 150) ** 0.7 + 5 * exp(-(((e - 60) / 25) ** 2))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gap", [0.2, 37.0, 665.0])
@pytest.mark.parametrize("t", [5, 80, 1000])
def test_against_equations_1_and_3_taken_literally(method, gap, t):
    def excitation(e_prime):  # Eq. 4
        return 5 / 3 * (e_prime - gap) / e_prime * quenching(e_prime - gap)

    def literal(sigma, start):
        kt = scalar.K_B * t
        edges = start + kt * np.array([0, 1, 10, 80])
        return scalar.rate(scalar.integrate(lambda e: e * sigma(e) * exp(-e / kt), edges), t, 1, 9)

    expected = [[literal(quenching, 0)], [literal(excitation, gap)]]
    for given_ in ({"sigma_down_a2": quenching}, {"sigma_up_a2": excitation}):
        collision = h2ocoll.Collision(**given_, delta_e_cm1=gap, **LEVELS)
        assert_allclose(method(collision, t), expected, rtol=1e-8)


@given(
    gap=st.floats(0.05, 700), t=st.floats(5, 1000), energy=st.sampled_from(["kinetic", "effective"])
)
def test_all_four_agree_on_irreversible_input(gap, t, energy):
    collision = h2ocoll.Collision(
        sigma_down_a2=quenching, sigma_up_a2=lambda e: 7.0, delta_e_cm1=gap, energy=energy, **LEVELS
    )
    first, *others = (method(collision, t) for method in METHODS)
    for other in others:
        assert_allclose(other, first, rtol=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_closed_form_for_constant_cross_sections_of_u(method):
    collision = h2ocoll.Collision(
        sigma_down_a2=lambda u: 2.0,
        sigma_up_a2=lambda u: 1.0,
        delta_e_cm1=90,
        energy="effective",
        **LEVELS,
    )
    t = np.array([5.0, 300.0])
    integral = (5 * 2 + 3 * 1) / 2 * scalar.constant_integral(90, t)
    assert_allclose(method(collision, t)[0], scalar.rate(integral, t, 5, 9), rtol=1e-8)


@given(gap=st.floats(0.01, 1000), over=st.floats(1.01, 1000))
def test_billings_conversions(gap, over):
    u = gap / 4 * over
    e, e_prime = h2ocoll.quenching_energy(u, gap), h2ocoll.excitation_energy(u, gap)
    assert e == pytest.approx(u - gap / 2 + gap**2 / (16 * u), rel=1e-9)
    assert e_prime == pytest.approx(u + gap / 2 + gap**2 / (16 * u), rel=1e-12)
    assert (np.sqrt(e) + np.sqrt(e_prime)) / 2 == pytest.approx(np.sqrt(u), rel=1e-12)
    assert h2ocoll.effective_energy(e, gap) == pytest.approx(u, rel=1e-12)


def test_bad_input():
    with pytest.raises(h2ocoll.RequestError, match="no cross section"):
        h2ocoll.Collision(delta_e_cm1=1, **LEVELS)
    with pytest.raises(h2ocoll.RequestError, match="delta_e_cm1"):
        h2ocoll.Collision(sigma_down_a2=quenching, delta_e_cm1=inf, **LEVELS)
    with pytest.raises(h2ocoll.RequestError, match="breakpoint"):
        h2ocoll.Collision(sigma_down_a2=quenching, delta_e_cm1=1, breakpoints_cm1=[-1], **LEVELS)
    with pytest.raises(h2ocoll.DataError, match="negative"):
        h2ocoll.method1(h2ocoll.Collision(sigma_down_a2=lambda e: -1, delta_e_cm1=1, **LEVELS), 50)


@pytest.mark.parametrize("method", METHODS)
def test_an_integral_that_does_not_converge_is_refused(method):
    rough = h2ocoll.Collision(sigma_down_a2=lambda e: (1e3 * e) % 1, delta_e_cm1=10, **LEVELS)
    with pytest.raises(h2ocoll.DataError, match="does not converge"):
        method(rough, 100)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("width", [0.1, 1e-4])
def test_breakpoints_find_a_narrow_peak(method, width):
    def peak(e):
        return 1 + 1e3 / width * exp(-(((e - 50) / width) ** 2))

    kt = scalar.K_B * 100
    area = 1e3 * np.sqrt(np.pi) * (50 - width**2 / (2 * kt)) * exp(width**2 / (4 * kt**2) - 50 / kt)
    down = h2ocoll.Collision(sigma_down_a2=peak, delta_e_cm1=10, breakpoints_cm1=[50], **LEVELS)
    up = replace(
        down,
        sigma_down_a2=None,
        sigma_up_a2=lambda e: 5 / 3 * (1 - 10 / e) * peak(e - 10),
        breakpoints_cm1=[60],
    )

    def of_u(u):
        e = (u - 2.5) ** 2 / u
        return peak(e) * e / u

    at = [h2ocoll.effective_energy(50, 10)]
    effective = replace(down, sigma_down_a2=of_u, energy="effective", breakpoints_cm1=at)
    for collision in (down, up, effective):
        assert_allclose(method(collision, 100)[0], scalar.rate(kt**2 + area, 100, 1, 9), rtol=1e-7)
