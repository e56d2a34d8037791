"""Cross-section files with e_cm1, against Eqs. 1 and 3 integrated literally."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import CASES, HEADER, frame, write_table

import h2ocoll

GAP, T = 25.0, np.array([20.0, 100.0, 400.0])
WIDE = np.geomspace(1e-3, 2e4, 120)
V_SIGMA = scalar.mean_speed(T, 9) * 20e-16


def kinetic(rows):
    path = Path(write_table(rows))
    path.write_text(path.read_text().replace("u_cm1", "e_cm1"))
    return h2ocoll.read_cross_sections(path, 9)


def quenching(energies, sigma=lambda e: 20.0, upper="b"):
    return [(upper, "a", 3, 1, GAP, e, sigma(e), "") for e in energies]


def excitation(energies, sigma=lambda e: 20.0, upper="b"):
    """What Eq. 4 makes of a quenching cross section, at these E'."""
    return [
        (upper, "a", 3, 1, GAP, x, "", 3 * (1 - GAP / x) * sigma(x - GAP) if x > GAP else 0)
        for x in energies
    ]


def k_down(table, scheme="direct", **options):
    return h2ocoll.compute_rates(T, cross_sections=table, scheme=scheme, **options).k_down_cm3s


def test_a_constant_quenching_cross_section_gives_v_sigma():
    assert_allclose(k_down(kinetic(quenching(WIDE)))[0], V_SIGMA, rtol=1e-4)


@pytest.mark.parametrize("scheme", ["direct", "paper"])
def test_an_excitation_that_is_twice_too_strong_gives_one_and_a_half(scheme):
    table = kinetic(quenching(WIDE) + excitation(GAP + 1.07 * WIDE, lambda e: 40.0))
    for source, factor in {"quenching": 1, "excitation": 2, "average": 1.5}.items():
        assert_allclose(k_down(table, scheme, source=source)[0], factor * V_SIGMA, rtol=1e-4)


def test_two_unlike_curves_against_the_literal_integrals():
    down, up = (lambda e: 40 / (1 + e / 150)), (lambda e: 5 + 20 * np.exp(-e / 90))
    table = kinetic(quenching(WIDE[::2], down) + excitation(GAP + WIDE[1::3], up))
    expected = [
        scalar.rate(
            scalar.integrate(
                lambda e, t=t: e * (down(e) + up(e)) / 2 * np.exp(-e / scalar.K_B / t),
                [0, t, 90 * t],
            ),
            t,
            1,
            9,
        )
        for t in T
    ]
    assert_allclose(k_down(table)[0], expected, rtol=1e-3)


def test_a_narrow_direction_is_extrapolated_from_its_own_points_with_a_note():
    table = kinetic(quenching(WIDE) + excitation(GAP + np.geomspace(30, 120, 60), lambda e: 60.0))
    share = scalar.share_of_downward_curve(WIDE, [30, 120], GAP, T)
    expected = share * V_SIGMA + (1 - share) * k_down(table, source="excitation")
    assert_allclose(k_down(table), expected, rtol=1e-4)
    assert "cover different ranges" in table.notes[0] and len(table.notes) == 1
    # With under half as many points as the other, it is left out.
    table = kinetic(quenching(WIDE) + excitation(GAP + np.geomspace(30, 120, 9), lambda e: 60.0))
    assert_allclose(k_down(table)[0], V_SIGMA, rtol=1e-4)


@pytest.mark.parametrize("scheme", ["direct", "paper"])
@pytest.mark.parametrize("gap", [0.5, 25.0])
def test_one_coarse_grid_for_both_directions_does_not_zigzag(scheme, gap):
    """Each row holds both directions, which then fall on pairs of close energies."""
    energies = [30, 60, 120, 250, 500, 1000, 2000, 4000, 8000]
    table = kinetic([("b", "a", 3, 1, gap, e, 20, 120 * (1 - gap / e)) for e in energies])
    assert_allclose(k_down(table, scheme)[0, 2], 1.5 * V_SIGMA[2], rtol=0.01)


def test_a_coarse_tables_average_is_the_average_of_its_curves():
    down, up = [5, 20, 70, 300, 2000], [5, 11, 130, 800, 2000]
    rough = lambda e: 20 + 9 * np.sin(e)  # noqa: E731
    table = kinetic(quenching(down, rough) + excitation(GAP + np.array(up), rough))
    each = [k_down(table, source=x)[0, :2] for x in ("quenching", "excitation")]
    assert_allclose(k_down(table)[0, :2], np.mean(each, axis=0), rtol=1e-4)


def separate(down, up):
    """A table of U, from the points of each direction."""
    rows = [("b", "a", 3, 1, 4, u, s, "") for u, s in down.items()]
    rows += [("b", "a", 3, 1, 4, u, "", s) for u, s in up.items()]
    return replace(h2ocoll.read_cross_sections(write_table(rows), 9), separate_directions=True)


def test_a_direction_runs_straight_to_its_zeros():
    table = separate({10: 0, 50: 4, 100: 0}, {10: 0, 30: 9, 80: 0, 100: 0})

    def s(u):
        return (
            3 * np.interp(u, [10, 50, 100], [0, 4, 0]) + np.interp(u, [10, 30, 80], [0, 9, 0])
        ) / 2

    edges = [10, 30, 50, 80, 100]
    integrals = [
        scalar.integrate(lambda u, t=t: s(u) * scalar.kernel(u, 1, scalar.K_B * t), edges)
        for t in T
    ]
    assert_allclose(k_down(table)[0], scalar.rate(np.array(integrals), T, 3, 9), rtol=1e-6)


def test_transitions_do_not_mix():
    parts = {
        "b": quenching(WIDE[::9]) + excitation(GAP + WIDE[40::7], lambda e: e % 7),
        "c": quenching([50, 90, 200], upper="c"),
        "d": quenching([3, 9, 20], upper="d") + excitation([400, 700, 900], upper="d"),
    }
    for scheme in ("direct", "paper"):
        together = k_down(kinetic([row for rows in parts.values() for row in rows]), scheme)
        assert_allclose(
            together, [k_down(kinetic(rows), scheme)[0] for rows in parts.values()], 1e-7
        )


def test_excitation_at_or_below_its_threshold_is_closed():
    closed = [("b", "a", 3, 1, GAP, e, "", 7) for e in (0, 10, GAP)]
    table = kinetic(closed + excitation(GAP + WIDE))
    assert_allclose(k_down(table)[0], V_SIGMA, rtol=1e-4)
    assert "3 cross section(s) lie at or below their threshold" in table.notes[0]
    with pytest.raises(h2ocoll.DataError, match="b-a has 0 usable"):
        k_down(kinetic(closed))


def test_a_file_with_both_columns_means_u(run):
    rows = [("b", "a", 3, 1, GAP, u, 5, 15) for u in (20, 50, 200)]
    command = f"rates --cross-sections {write_table(rows)} --reduced-mass 9 -T 100"
    plain = run(command).stdout
    Path("table.csv").write_text(
        "\n".join([f"{HEADER},e_cm1", *(",".join(map(str, (*x, "n/a"))) for x in rows)])
    )
    result = run(command)
    assert result.stdout == plain and "ignored: e_cm1" in result.stderr


def test_every_command_takes_it(run):
    kinetic(quenching(WIDE[::6]) + excitation(GAP + WIDE[3::6], lambda e: 40.0))
    options = "--cross-sections table.csv --reduced-mass 9 -T 100,200"
    assert " 2.0" in run(f"check-reversibility --details {options}").stdout
    assert_allclose(
        frame(run(f"diagnose {options} --format csv")).quenching_over_excitation, 0.5, 0.05
    )
    for command in (
        "rates --uncertainty",
        "compare single-energy",
        "plot integrands",
        "plot reversibility",
    ):
        run(f"{command} {options}")


SIGMA = st.sampled_from(["", 0]) | st.floats(1e-3, 1e3)


@given(
    points=st.lists(
        st.tuples(st.sampled_from([1e-9, 2e-4, 1e-2, 0.5, 3]), SIGMA, SIGMA), min_size=1, max_size=8
    ),
    gap=st.sampled_from([0, 1e-3, 9, 20, 30]),
)
def test_direct_stays_within_any_tables_largest_cross_section(points, gap):
    energies = 20 * np.cumprod([1 + step for step, _, _ in points])
    table = kinetic(
        [("b", "a", 3, 1, gap, e, *x[1:]) for e, x in zip(energies.tolist(), points, strict=True)]
    )
    s = np.nan_to_num(table.weighted(), nan=-1).max()
    if s >= 0:
        integral = scalar.constant_integral(gap, T) if gap else (scalar.K_B * T) ** 2
        assert (k_down(table)[0] <= 1.000001 * scalar.rate(s * integral, T, 3, 9)).all()


def test_total_energies_get_a_question(run):
    command = "rates --scheme direct -T 20 --cross-sections"
    assert "total energies?" in run(command, CASES / "total-energy.csv").stderr
    result = run(command, CASES / "kinetic-energy.csv")
    assert (result.stderr, frame(result).k_down_cm3s[0]) == ("", pytest.approx(7.7e-12, rel=0.01))


def test_total_energies_on_a_coarse_grid_are_told_by_their_balance():
    def rows(shift):
        """Reversible cross sections at total energies; the lower level lies at 20 cm^-1."""
        for e in (100.0, 200.0, 400.0, 800.0):
            down = 50 / np.sqrt(e - 20 - GAP)
            up = 3 * down * (e - 20 - GAP) / (e - 20)
            yield ("b", "a", 3, 1, GAP, e - shift * (20 + GAP), down, "")
            yield ("b", "a", 3, 1, GAP, e - shift * 20, "", up)

    assert "total energies?" in " ".join(kinetic(rows(0)).notes)
    assert kinetic(rows(1)).notes == ()
