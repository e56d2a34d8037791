"""Other colliders: --trot, --opr and --collider-populations."""

import json
from pathlib import Path

import numpy as np
import pytest
import scalar
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, ROOT, WATER_ENERGIES, frame

import h2ocoll
from h2ocoll import compute_rates
from h2ocoll.water.levels import collider_levels

TEMPERATURES = st.floats(5, 1000) | st.sampled_from([5.0, 1000.0])


def boltzmann(t_rot, opr):
    populations = {}
    for species, share in (("para", 1), ("ortho", opr)):
        levels = [level for level in collider_levels() if level.state.species == species]
        w = np.array(
            [x.state.degeneracy * np.exp(-x.energy_cm1 / scalar.K_B / t_rot) for x in levels]
        )
        populations |= zip((x.label for x in levels), share / (1 + opr) * w / w.sum(), strict=True)
    return populations


@settings(max_examples=150)
@given(
    t_rot=TEMPERATURES | st.sampled_from(["tied", "kinetic"]),
    t_kin=TEMPERATURES,
    opr=st.floats(0, allow_infinity=True) | st.sampled_from([0, 3, np.inf]),
    source=st.sampled_from(["average", "quenching", "excitation"]),
    scheme=st.sampled_from(["paper", "direct"]),
)
def test_every_collider_gives_finite_positive_rates(archive, t_rot, t_kin, opr, source, scheme):
    rates = compute_rates(t_kin, t_rot=t_rot, opr=opr, source=source, scheme=scheme)
    for k in (rates.k_down_cm3s, rates.k_up_cm3s):
        assert np.all(np.isfinite(k) & (k > 0))
    assert h2ocoll.check_reversibility(rates).passed


@pytest.mark.parametrize("source", ["average", "excitation"])
def test_the_tails_bound_holds_a_cold_collider_near_its_integral(archive, source):
    paper, direct = (
        compute_rates(1000, t_rot=5, source=source, scheme=x) for x in ("paper", "direct")
    )
    assert (paper.k_down_cm3s / direct.k_down_cm3s).max() < 4


def test_every_single_level_gives_finite_rates(archive):
    for level in collider_levels():
        for scheme in ("paper", "direct"):
            rates = compute_rates([5, 1000], scheme=scheme, collider_populations={level.label: 1})
            assert np.all(np.isfinite(rates.k_down_cm3s) & (rates.k_down_cm3s > 0))


def test_two_temperature_tables(run, archive):
    table = frame(run("rates --trot 20,300 -T 20,300 --opr inf"))
    assert table.groupby(["t_rot_k", "t_kin_k"]).size().tolist() == [441] * 4
    kinetic = frame(run("rates --trot kinetic -T 20,300 --opr inf"))
    diagonal = table[table.t_rot_k == table.t_kin_k].reset_index(drop=True)
    assert diagonal.equals(kinetic)
    rows = json.loads(run("rates --trot 20,300 -T 20,300 --opr inf --format json").stdout)["rates"]
    assert [row["t_rot_k"] for row in rows] == table.t_rot_k.tolist()


@pytest.mark.parametrize(
    "command", ["check-reversibility", "diagnose", "compare", "rates --format table"]
)
@pytest.mark.parametrize("trot", ["kinetic", "20,50"])
def test_every_command_takes_a_collider(run, archive, command, trot):
    command += " --details" if command == "check-reversibility" else ""
    text = run(f"{command} --trot {trot} --opr 1.5 -T 40,42 --species para").stdout
    assert f"T_rot {trot[-2:] if ',' in trot else trot}" in text
    assert "ortho/para 1.5" in text


def test_tied_weights_from_the_archive_continue_the_bundled_table(archive):
    assert_allclose(
        compute_rates(50, opr=3 + 1e-9).k_down_cm3s, compute_rates(50).k_down_cm3s, 1e-8
    )


@pytest.mark.parametrize("scheme", ["paper", "direct"])
def test_boltzmann_populations_reproduce_trot(run, archive, scheme):
    rows = "".join(f"{label},{value:.17g}\n" for label, value in boltzmann(40, 2).items())
    Path("populations.csv").write_text("level,population\n" + rows)
    own = run(f"rates -T 60 --scheme {scheme} --collider-populations populations.csv")
    thermal = run(f"rates -T 60 --scheme {scheme} --trot 40 --opr 2")
    assert_allclose(frame(own).k_down_cm3s, frame(thermal).k_down_cm3s, rtol=2e-8)
    assert "imply ortho/para 2." in own.stderr


def test_a_pure_collider_is_one_species_in_equilibrium(archive):
    para, ortho, mixed = (
        h2ocoll.Recipe(t_rot=40, opr=r).table(50).sigma_up_a2 for r in (0, np.inf, 3)
    )
    assert_allclose((para + 3 * ortho) / 4, mixed, rtol=1e-12)


def test_populations_are_normalised_with_a_note(archive):
    counts = compute_rates(80, collider_populations={"000": 10, "1_0_1": 30, "10_0_10": 0})
    shares = compute_rates(80, collider_populations={"0_0_0": 0.25, "1_0_1": 0.75})
    assert_allclose(counts.k_down_cm3s, shares.k_down_cm3s, rtol=1e-12)
    assert "sum to 40, and were normalised to 1." in counts.notes[0]
    assert "normalised" not in shares.notes[0]


@pytest.mark.parametrize(
    "populations",
    [{"9_9_9": 1}, {"000": -1}, {"000": np.nan}, {}, {"000": 0}, {"000": 1, "0_0_0": 1}],
)
def test_the_api_refuses_bad_populations(populations):
    with pytest.raises(h2ocoll.RequestError):
        h2ocoll.Recipe(collider_populations=populations)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("9_9_9,0.5", "line 3: unknown level '9_9_9'"),
        ("1_1_1,-0.5", "line 3: population '-0.5' is negative"),
        ("000,0.4", "line 3: this level's population conflicts with line 2"),
    ],
)
def test_bad_population_files(run, rows, message):
    Path("p.csv").write_text(f"level,population\n0_0_0,0.5\n{rows}\n")
    assert f"p.csv, {message}" in run("rates --collider-populations p.csv", code=1).stderr


@pytest.mark.parametrize(
    "text", ["0_0_0 0.25\n1_0_1 0.75", "0_0_0, 0.25\n101, 0.75", "Label;Pop\n000;0,25\n1 0 1;0,75"]
)
def test_population_files_in_short_forms(text):
    Path("p.txt").write_text(text)
    assert h2ocoll.read_populations("p.txt") == {"0_0_0": 0.25, "1_0_1": 0.75}


def test_populations_replace_trot(run):
    stderr = run(
        "rates --trot 50 --collider-populations", ROOT / "examples/populations.csv", code=2
    ).stderr
    assert "replaces --trot" in stderr


@pytest.mark.parametrize("scheme", ["paper", "direct", "single-energy", "molrates-lte"])
def test_a_kinetic_collider_is_a_fixed_one_at_each_temperature(archive, scheme):
    grid = np.geomspace(151, 800, 300) if scheme == "single-energy" else np.geomspace(5, 700, 300)
    together = compute_rates(grid, scheme=scheme, t_rot="kinetic").k_down_cm3s
    for j in (0, 77, 255, 256, 299):
        alone = compute_rates(grid[j], scheme=scheme, t_rot=grid[j]).k_down_cm3s
        assert_allclose(together[:, j], alone[:, 0], rtol=1e-7)


def test_a_kinetic_collider_against_scalar_quadrature(archive):
    grid = [5.0, 40.0, 900.0]
    recipe = h2ocoll.Recipe(scheme="direct", t_rot="kinetic")
    rates, levels = recipe.rates(grid).k_down_cm3s, recipe.selection
    for j, t in enumerate(grid):
        s = np.mean(recipe.table(t).weighted(), axis=0).reshape(441, 6)
        for i in range(0, 441, 11):
            integral = sum(scalar.direct(WATER_ENERGIES, s[i], levels.delta_e_cm1[i])(t))
            assert_allclose(
                rates[i, j], scalar.rate(integral, t, levels.g_upper[i], 9.0052825), 1e-7
            )


def test_one_rotational_temperature_for_each_point_of_a_profile(archive):
    t_kin, t_rot = [120, 30, 30, 60], [110, 28, 12, 7]
    recipe = h2ocoll.Recipe(scheme="direct", t_rot=t_rot)
    rates, band = recipe.rates(t_kin), recipe.extrapolation_range(t_kin)
    for j, (t, own) in enumerate(zip(t_kin, t_rot, strict=True)):
        fixed = h2ocoll.Recipe(scheme="direct", t_rot=own)
        assert_allclose(rates.k_up_cm3s[:, j], fixed.rates(t).k_up_cm3s[:, 0], rtol=1e-7)
        for name, values in fixed.extrapolation_range(t).items():
            assert_allclose(band[name][:, j], values[:, 0], rtol=1e-7)
    with pytest.raises(h2ocoll.RequestError, match=r"4 value\(s\) for 2"):
        recipe.rates([10, 20])
    rising = h2ocoll.Recipe(scheme="direct", t_rot=[12, 28], species="ortho")
    assert "T_rot given for each T_kin (12 to 28 K)" in rising.describe()
    h2ocoll.export_lamda(rising, [30, 31]).write("profile.dat")
    assert_allclose(
        downward_rates("profile.dat", "H2")[1]["1_1_0", "1_0_1"][0],
        rates.rate("110", "101")[2],
        1e-6,
    )
    with pytest.raises(h2ocoll.RequestError, match="must rise"):
        h2ocoll.export_lamda(h2ocoll.Recipe(t_rot=t_rot, species="para"), t_kin)


LINE = "rates -T 40 --scheme direct --transition 111-000 --collider-populations"


def test_one_species_alone_gets_a_warning(run, archive):
    result = run(LINE, CASES / "para-only.csv")
    assert frame(result).k_down_cm3s[0] == pytest.approx(1.94e-9, rel=3e-3)
    assert "Warning: the populations imply ortho/para 0" in result.stderr
    assert "ortho/para inf" in compute_rates(250, collider_populations={"101": 1}).notes[0]
    assert "only one" in run(LINE, CASES / "para-only.csv", "--opr", 3, code=2).stderr


@pytest.mark.parametrize("opr", [0, 3, np.inf])
def test_opr_reweights_the_two_species(archive, opr):
    own = compute_rates(60, collider_populations=boltzmann(40, 1), opr=opr)
    assert_allclose(own.k_down_cm3s, compute_rates(60, t_rot=40, opr=opr).k_down_cm3s, rtol=1e-10)
    assert f"imply ortho/para 1, and were reweighted to {opr:g}" in own.notes[0]


def test_a_high_level_is_dropped_while_it_is_nearly_empty(run, archive):
    result = run(LINE, CASES / "high-level.csv")
    Path("p.csv").write_text("level,population\n0_0_0,0.25\n1_0_1,0.75\n")
    assert result.stdout == run(LINE, "p.csv").stdout
    assert "7_7_0: beyond the collider's 76 levels, and dropped" in result.stderr
    Path("p.csv").write_text("level,population\n0_0_0,0.989\n7_7_0,0.011\n")
    assert "hold 1.1% of the molecules" in run(LINE, "p.csv", code=1).stderr


def test_the_notes_of_a_population_file_reach_the_user(run, archive):
    Path("p.csv").write_text("level,population,x\n000,0.25,1\n101,0.75,1\n#110,0.1,1\n101,0.75,2\n")
    stderr = run(LINE, "p.csv").stderr
    for part in ("ignored: x", "1 row(s) behind #", "1 row(s) repeat a level"):
        assert part in stderr


def test_a_long_profile_in_compare_and_plot(archive):
    t_kin_k = np.geomspace(10, 300, 300)
    options = {"t_rot": t_kin_k[::-1], "lines": 557}
    paper, direct = (
        h2ocoll.compute_rates(t_kin_k, scheme=x, **options) for x in ("paper", "direct")
    )
    found, _ = h2ocoll.compare("paper", "direct", t_kin_k, **options)
    ratios = [x.worst_ratio for x in found if x.t_kin_k]
    assert_allclose(ratios, paper.k_down_cm3s[0] / direct.k_down_cm3s[0], rtol=1e-9)
    figure, _ = h2ocoll.plot("rates", t_kin_k, **options)
    assert_allclose(figure.axes[0].lines[0].get_ydata(), paper.k_down_cm3s[0], rtol=1e-9)
