"""--cross-sections: any pair of molecules."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import BUNDLED, CASES, HEADER, frame, on_terminal, one_transition, write_table

import h2ocoll

OWN = "--cross-sections table.csv --reduced-mass 10"
KEY = ["t_kin_k", "species", "upper", "lower"]
RATES = ["k_down_cm3s", "k_up_cm3s"]


def smooth(upper="b", energies=(20, 50, 120, 300, 900), down=True, up=True):
    return [
        (upper, "a", 3, 1, 40, u, 900 / u if down else "", 2700 / u if up else "") for u in energies
    ]


@pytest.mark.parametrize("scheme", ["paper", "direct", "single-energy -T 200,700"])
def test_the_bundled_table_in_any_order_gives_the_bundled_results(run, scheme):
    header, *rows = BUNDLED.read_text().splitlines()
    random.Random(1).shuffle(rows)
    Path("table.csv").write_text("\n".join([header, *rows]))
    own = frame(run(f"rates --scheme {scheme} --cross-sections table.csv --reduced-mass 9.0052825"))
    bundled = frame(run(f"rates --scheme {scheme}"))
    assert own.set_index(KEY)[RATES].sort_index().equals(bundled.set_index(KEY)[RATES].sort_index())


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_each_transition_has_its_own_energies(run, scheme):
    grids = {"b": [5, 10, 30, 70, 200], "c": np.geomspace(11, 3000, 40), "d": [15, 80, 90, 400]}
    write_table([row for upper, grid in grids.items() for row in smooth(upper, grid)])
    table = frame(run(f"rates {OWN} --scheme {scheme} -T 150"))
    for (upper, grid), k in zip(grids.items(), table.k_down_cm3s, strict=True):
        curve = (grid, 2700 / np.array(grid), 40)
        integral = (
            scalar.paper(*curve)(150)[0] if scheme == "paper" else sum(scalar.direct(*curve)(150))
        )
        assert_allclose(k, scalar.rate(integral, 150, 3, 10), rtol=1e-7, err_msg=upper)


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_one_direction_may_be_missing(run, scheme):
    write_table(smooth() + smooth("c", up=False) + smooth("d", down=False))
    result = run(f"rates {OWN} --scheme {scheme} -T 100")
    assert frame(result).k_down_cm3s.nunique() == 1
    assert "2 transition(s) lack a direction" in result.stderr
    stderr = run(f"rates {OWN} --scheme {scheme} --source excitation", code=1).stderr
    assert "Transition c-a has 0 usable point(s)" in stderr
    ratios = frame(
        run(f"diagnose {OWN} --scheme {scheme} -T 100 --format csv")
    ).quenching_over_excitation
    assert_allclose(ratios, [1, np.nan, np.nan])


def test_directions_may_stand_in_rows_of_their_own(run):
    write_table(smooth())
    together = run(f"rates {OWN}")
    write_table(smooth(up=False) + smooth(down=False) + smooth())
    apart = run(f"rates {OWN}")
    assert (apart.stdout, apart.stderr) == (together.stdout, together.stderr)


def test_a_scheme_names_the_transition_that_lacks_points(run):
    write_table(smooth() + smooth("short", (5, 10, 30, 90)))
    stderr = run(f"rates {OWN}", code=1).stderr
    assert "short-a has 2 usable point(s) where this scheme needs 3" in stderr
    assert "--scheme direct" in stderr
    run(f"rates {OWN} --scheme direct")
    run(f"rates {OWN} --transition a-b")
    assert "short-a" in run(f"rates {OWN} --scheme single-energy -T 500", code=2).stderr
    assert "water alone" in run(f"rates {OWN} --scheme molrates-lte", code=2).stderr


@pytest.mark.parametrize("t", [0.01, 2, 5000, 1e7])
@pytest.mark.parametrize("delta_e", [0, 1e-4, 40])
def test_any_positive_temperature(t, delta_e):
    table = one_transition([50], [6], delta_e)
    rates = h2ocoll.compute_rates(t, scheme="direct", cross_sections=table)
    integral = scalar.constant_integral(delta_e, t) if delta_e else (scalar.K_B * t) ** 2
    assert_allclose(rates.k_down_cm3s, scalar.rate(6 * integral, t, 3, 10), rtol=1e-7)
    assert h2ocoll.check_reversibility(rates).passed


def test_notes_say_where_rates_are_extrapolated(run):
    write_table(smooth(energies=(100, 200, 400, 800)))
    assert run(f"rates {OWN} -T 300").stderr == ""
    stderr = run(f"rates {OWN} -T 3,20,300,9000").stderr
    assert "b-a is extrapolated beyond the computed energies: 100% at 3 K and" in stderr
    assert "17.3 times its value at 3 K, and 0.281 times its value at 9000 K" in stderr
    assert "overflows for b-a at 0.001 K" in run(f"rates {OWN} -T 0.001", code=1).stderr
    assert "overflows" in run(f"rates {OWN} -T 1.7e308 --scheme direct", code=1).stderr


@pytest.mark.parametrize("t", [5, 300])
def test_direct_joins_zeros_with_straight_lines(t):
    u, s = [20, 90, 120, 200, 300, 400], [0, 0, 6, 6, 0, 3]
    integral = scalar.integrate(
        lambda x: np.interp(x, u, s) * scalar.kernel(x, 10, scalar.K_B * t), [*u[1:], 400 + 90 * t]
    )
    rates = h2ocoll.compute_rates(t, scheme="direct", cross_sections=one_transition(u, s))
    assert_allclose(rates.k_down_cm3s, scalar.rate(integral, t, 3, 10), rtol=1e-7)


@given(
    s=st.lists(st.just(0.0) | st.floats(1e-3, 1e3), min_size=3, max_size=8),
    scheme=st.sampled_from(["paper", "direct"]),
)
def test_zeros_anywhere(s, scheme):
    u = 30.0 * np.arange(1, len(s) + 1)
    recipe = h2ocoll.Recipe(scheme=scheme, cross_sections=one_transition(u, s))
    grid = np.geomspace(5, 1000, 140)
    try:
        rates = recipe.rates(grid)
    except h2ocoll.DataError as error:
        assert scheme == "paper" and "fail for b-a" in str(error) and "direct" in str(error)
        return
    assert np.all(np.isfinite(rates.k_down_cm3s) & (rates.k_down_cm3s >= 0))
    assert rates.k_down_cm3s.any() <= any(s)
    assert_allclose(recipe.rates(grid[::20]).k_down_cm3s, rates.k_down_cm3s[:, ::20], rtol=1e-9)
    assert h2ocoll.check_reversibility(rates).passed


def test_every_command_with_zeros_and_closed_channels(run):
    zeros = [("z", "a", 5, 1, 100, u, 0, 0) for u in (10, 30, 100, 300)]
    late = [("y", "a", 5, 1, 100, u, s, 0) for u, s in ((10, 0), (30, 0), (100, 4), (300, 2))]
    write_table(smooth() + zeros + late)
    result = run(f"rates {OWN} --uncertainty -T 0.2,100 -o rates.csv --scheme direct")
    assert "zero throughout in one direction, such as y-a" in result.stderr
    run(f"check-reversibility {OWN} rates.csv")
    for command in ("rates --uncertainty", "diagnose", "check-reversibility", "compare"):
        text = run(f"{command} {OWN} --format json").stdout
        assert json.loads(text, parse_constant=pytest.fail)["h2ocoll"] == h2ocoll.__version__
        assert "nan" not in run(f"{command} {OWN} --format table").stdout
    assert frame(run(f"compare direct rates.csv {OWN} --format csv")).rms_percent.max() < 1e-5
    assert frame(run(f"export --format csv {OWN} --transition z-a")).k_down_cm3s.eq(0).all()


NAMES = [
    "=1+1",
    "@SUM(A1)",
    "-2",
    "+",
    "'=x",
    "[bold]a[/bold]",
    ":smile:",
    'a,"b"',
    "#1",
    "%s",
    "é 3/2-",
]


def test_names_stay_text(run):
    quoted = ['"' + ("'" + x if x[0] == "'" else x).replace('"', '""') + '"' for x in NAMES]
    write_table([row for name in quoted for row in smooth(name)])
    run(f"rates {OWN} -T 100 -o rates.csv")
    cells = frame(run(f"rates {OWN} -T 100")).upper.tolist()
    assert cells == ["'" + name for name in NAMES[:5]] + NAMES[5:]
    assert [
        row["upper"] for row in json.loads(run(f"rates {OWN} -T 100 --format json").stdout)["rates"]
    ] == NAMES
    assert f"all {len(NAMES)} pairs" in run(f"check-reversibility {OWN} rates.csv").stdout
    assert len(frame(run(f"rates {OWN} -T 100 --transition", "é 3/2--a"))) == 1
    shown = on_terminal(f"h2ocoll rates {OWN} -T 100")
    assert all(f"{name}-a" in shown for name in NAMES)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,a,3,1,40,20,44,135", "line 7: sigma_down_a2 at this energy conflicts with line 2"),
        ("b,a,3,1,41,25,44,135", "line 7: this transition's delta_e_cm1 conflicts with line 2"),
        ("c,a,3,2,40,25,44,135", "line 7: level a has g = 2, but 1 on line 2"),
        ("a,b,1,3,40,25,44,135", "line 7: line 2 has these levels the other way round"),
        ("b,b,3,3,0,25,44,135", "line 7: upper and lower are the same"),
        ("c,a,0,1,40,25,44,135", "line 7: g_upper is zero"),
        ("c\x1b[31m,a,3,1,40,25,44,135", "line 7: upper 'c\\x1b[31m' holds a control character"),
    ],
)
def test_contradictions(run, row, message):
    write_table([*smooth(), (row,)])
    assert f"table.csv, {message}" in run(f"rates {OWN}", code=1).stderr


def test_a_misspelt_column_is_not_taken_for_a_missing_direction(run):
    Path("table.csv").write_text(HEADER.replace("up_a2", "up_cm2") + "\nb,a,3,1,40,20,1,1e-16\n")
    assert "no column sigma_up_a2, but has sigma_up_cm2" in run(f"rates {OWN}", code=1).stderr


@pytest.mark.parametrize(
    "options",
    ["--reduced-mass 0", "--reduced-mass nan", "--trot 50", "--opr 1", "-T 0", "-o table.csv"],
)
def test_wrong_usage(run, options):
    before = Path(write_table(smooth())).read_text()
    run(f"rates {OWN} {options}", code=2)
    assert Path("table.csv").read_text() == before


def test_one_temperature_is_named_once_if_both_ends_are_extrapolated(run):
    rows = [
        (name, "a", 3, 1, 4, u, 1, 3) for name, u in (("b", 2), ("b", 3), ("c", 900), ("c", 999))
    ]
    stderr = run(
        "rates --scheme direct --reduced-mass 9 -T 50 --cross-sections", write_table(rows)
    ).stderr
    assert "for 2 of 2 transitions at 50 K." in stderr


def test_a_level_of_two_species_is_ambiguous():
    table = h2ocoll.read_cross_sections(CASES / "two-species.csv", 9)
    with pytest.raises(h2ocoll.RequestError, match="several species"):
        h2ocoll.compute_rates(50, cross_sections=table).rate_out("1")
    one = h2ocoll.compute_rates(50, cross_sections=table, species="E")
    assert one.rate_out("1") == one.k_down_cm3s[0]


def test_fits_that_run_away_are_refused_and_lesser_faults_measured(run):
    options = f"--cross-sections {CASES / 'spike.csv'}"
    stderr = run(f"rates {options} -T 100", code=1).stderr
    assert "3.2e-04" in stderr.replace("0.00032", "3.2e-04") and "6.8e-11" in stderr
    assert "--scheme direct" in stderr
    worst = frame(run(f"diagnose {options} -T 100 --format csv")).paper_over_direct[0]
    assert f"{worst:.3g} times its value" in run(f"diagnose {options} -T 100 --format json").stdout
