"""Tables whose levels are pairs, summed over the partner's levels, against closed forms."""

from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scalar
from layout import check_layout
from mqct_runs import block, write_run
from numpy.testing import assert_allclose
from readers import downward_rates
from support import CASES, ROOT, frame

import h2ocoll

MASS = 3.5
#: Energies by J. The partner's 2 -> 0 nearly pays for the target's 0 -> 2, and overpays 0 -> 1.
TARGET, PARTNER = {0: 0.0, 1: 8.0, 2: 24.0}, {0: 0.0, 1: 7.0, 2: 21.0, 3: 42.0}
ROTOR = "!\nX\n28\n3\n1 0 1 0\n2 8 3 1\n3 24 5 2\n2\n1 2 1 1e-5\n2 3 2 1e-4\n0\n"
OPTIONS = "--cross-sections pairs.csv --scheme direct"


def strength(a, c, b, d):
    """The weight times the cross section: any numbers that are the same in both directions."""
    return 10.0 + 3 * (a + b) + 7 * abs(c - d) + (a + 1) * c + (b + 1) * d


def weight(*levels):
    return np.prod([2 * j + 1 for j in levels])


def pair_table(keep=lambda row: True):
    channels = sorted(product(TARGET, PARTNER), key=lambda x: TARGET[x[0]] + PARTNER[x[1]])
    rows = [
        {
            "upper": f"{b}+{d}",
            "lower": f"{a}+{c}",
            "g_upper": weight(b, d),
            "g_lower": weight(a, c),
            "delta_e_cm1": TARGET[b] + PARTNER[d] - TARGET[a] - PARTNER[c],
            "u_cm1": u,
            "sigma_down_a2": strength(a, c, b, d) / weight(b, d),
            "sigma_up_a2": strength(a, c, b, d) / weight(a, c),
            "reduced_mass_u": MASS,
            "e_partner_upper_cm1": PARTNER[d],
            "e_partner_lower_cm1": PARTNER[c],
            "g_partner_upper": weight(d),
            "g_partner_lower": weight(c),
            "partner_species": "ortho" if c % 2 else "para",
        }
        for (a, c), (b, d) in combinations(channels, 2)
        for u in (50, 200, 800)
        if c % 2 == d % 2
    ]
    table = pd.DataFrame(filter(keep, rows))
    table.to_csv("pairs.csv", index=False)
    return table


def summed(a, b, t_kin, t_rot, opr=3):
    """k(a -> b), summed and averaged literally, in whichever direction."""
    total = 0
    for c, d in product(PARTNER, repeat=2):
        if c % 2 == d % 2:
            terms = {
                j: weight(j) * np.exp((PARTNER[c % 2] - e) / scalar.K_B / t_rot)
                for j, e in PARTNER.items()
                if j % 2 == c % 2
            }
            population = (opr if c % 2 else 1) / (1 + opr) * terms[c] / sum(terms.values())
            rise = TARGET[b] + PARTNER[d] - TARGET[a] - PARTNER[c]
            integral = strength(a, c, b, d) * scalar.constant_integral(abs(rise), t_kin)
            k = scalar.rate(integral, t_kin, weight(a, c), MASS)
            total += population * k * np.exp(-max(rise, 0) / scalar.K_B / t_kin)
    return total


@pytest.mark.parametrize("opr", [0, 1, 3])
def test_for_a_kinetic_partner_both_directions_are_exact(run, opr):
    pair_table()
    table = frame(run(f"rates {OPTIONS} --trot kinetic --opr {opr} -T 3,30,300"))
    assert len(table) == 9 and set(table.opr) == {opr}
    for x in table.itertuples():
        expected = [
            summed(*way, x.t_kin_k, x.t_kin_k, opr)
            for way in ((x.upper, x.lower), (x.lower, x.upper))
        ]
        assert_allclose([x.k_down_cm3s, x.k_up_cm3s], expected, rtol=1e-7)


@pytest.mark.parametrize(("t_rot", "kelvins"), [("ground", 1e-3), (8, 8), (90, 90)])
def test_for_another_partner_the_upward_rate_is_kept(run, t_rot, kelvins):
    pair_table()
    result = run(f"rates {OPTIONS} --trot {t_rot} -T 30")
    for x in frame(result).itertuples():
        up = summed(x.lower, x.upper, 30, kelvins)
        balance = np.exp((TARGET[x.upper] - TARGET[x.lower]) / scalar.K_B / 30)
        down = up * weight(x.lower) / weight(x.upper) * balance
        assert_allclose([x.k_up_cm3s, x.k_down_cm3s], [up, down], rtol=1e-7)
    assert ("rotates faster" in result.stderr) == (kelvins > 30)


def test_a_selection_and_a_profile():
    pair_table()
    options = {"cross_sections": "pairs.csv", "scheme": "direct", "transitions": "2-1"}
    rates = h2ocoll.compute_rates([40, 20], t_rot=[10, 15], **options)
    assert_allclose(rates.k_up_cm3s[0], [summed(1, 2, 40, 10), summed(1, 2, 20, 15)], rtol=1e-7)


def test_the_sums_reach_a_lamda_file(run):
    pair_table()
    Path("rotor.dat").write_text(ROTOR)
    command = f"export {OPTIONS} --base rotor.dat -T 20,50 -o out.dat"
    assert "--trot kinetic" in run(command, code=2).stderr
    run(f"{command} --trot kinetic")
    assert check_layout(Path("out.dat").read_text()) == [1]
    for (upper, lower), rates in downward_rates("out.dat", "H2")[1].items():
        assert_allclose(rates, [summed(int(upper), int(lower), t, t) for t in (20, 50)], rtol=1e-6)
    run(f"{command} --trot kinetic --partners split")
    assert_allclose(downward_rates("out.dat", "PH2")[1]["2", "0"][0], summed(2, 0, 20, 20, 0), 1e-6)


def test_without_trot_the_rates_are_those_of_the_pairs(run):
    table = pair_table()
    with_columns = run(f"rates {OPTIONS} -T 50")
    table.iloc[:, :9].to_csv("pairs.csv", index=False)
    assert run(f"rates {OPTIONS} -T 50").stdout == with_columns.stdout
    assert "1+0" in set(frame(with_columns).upper) and "ignored" not in with_columns.stderr
    stderr = run(f"rates {OPTIONS} --trot kinetic", code=2).stderr
    assert "e_partner_upper_cm1, e_partner_lower_cm1, g_partner_upper, g_partner_lower" in stderr


def test_notes_on_incomplete_sums_and_too_few_levels(run):
    pair_table()
    cold, warm = (run(f"rates {OPTIONS} --trot kinetic -T {t}").stderr for t in (5, 50))
    assert "incomplete" not in cold + warm
    assert "too little of its population" in warm and "too little" not in cold
    pair_table(lambda row: (row["upper"], row["lower"]) != ("1+2", "0+0"))
    assert "sums of 1 transition(s), such as 1-0," in run(f"rates {OPTIONS} --trot 5 -T 5").stderr
    pair_table(lambda row: row["partner_species"] == "para")
    result = run(f"rates {OPTIONS} --trot kinetic -T 20 --transition 1-0")
    assert_allclose(frame(result).k_up_cm3s, summed(0, 1, 20, 20, 0), rtol=1e-7)
    assert "only a para partner" in result.stderr
    assert "partner_species" in run(f"rates {OPTIONS} --trot 9 --opr 3", code=2).stderr


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("e_partner_upper_cm1", 19.0, "other values than before"),
        ("delta_e_cm1", 33.0, "another energy gap"),
        ("upper", "x", "target+partner"),
        ("g_partner_upper", 0, "is zero"),
    ],
)
def test_rows_that_contradict_the_others(run, column, value, message):
    table = pair_table()
    table.loc[(table.upper == "1+2") & (table.lower == "0+0"), column] = value
    table.to_csv("pairs.csv", index=False)
    assert message in run(f"rates {OPTIONS} --trot kinetic", code=1).stderr


def test_every_command_takes_a_sum(run):
    pair_table()
    options = "--cross-sections pairs.csv --trot kinetic -T 50,200"
    table = frame(run(f"rates {options} --scheme direct --uncertainty"))
    assert_allclose(table.k_down_low_cm3s, table.k_down_cm3s, rtol=1e-7)
    assert_allclose(frame(run(f"diagnose {options} --format csv")).k_direct_cm3s, table.k_down_cm3s)
    for command in ("check-reversibility", "diagnose", "compare", "plot range", "plot", "cite"):
        run(f"{command} {options}")
    assert "sums over many" in run(f"plot integrands {options}", code=2).stderr
    assert "kinetic, ground or a number" in run(f"rates {OPTIONS} --trot tied", code=2).stderr


def test_mqct_runs_of_two_rotors_reach_the_sums(run):
    states = list(product(TARGET, PARTNER))
    channels = [(x, 100 + TARGET[x[0]] + PARTNER[x[1]]) for x in states]

    def sigma(initial, final, u):
        (a, c), (b, d) = states[initial - 1], states[final - 1]
        return strength(a, c, b, d) / weight(a, c) if c % 2 == d % 2 else 0.0

    blocks = [block(u, i + 1, channels, sigma) for u in (50, 800) for i in range(len(states))]
    setup = Path(write_run("run", blocks, channels, "J1 J2", MASS), "USER_INPUT_CHECK.out")
    setup.write_text("ROTATIONAL CONSTANT, CM-1, BE2 =   60.8530\n" + setup.read_text())
    run("import-mqct run -o pairs.csv")
    result = run(f"rates {OPTIONS} --trot kinetic -T 30")
    for x in frame(result).itertuples():
        assert_allclose(x.k_down_cm3s, summed(x.upper, x.lower, 30, 30), rtol=1e-7)
    assert "incomplete" not in result.stderr


@pytest.mark.parametrize(
    ("name", "energies", "species"),
    [
        ("h2o-h2o", {0, 37.162, 70.133}, {"para"}),
        ("h2o-h2", {0}, {"para"}),
        ("co-h2", {0}, {"para"}),
    ],
)
def test_real_runs_get_the_partners_columns(run, shared, name, energies, species):
    run("import-mqct -o pairs.csv", shared / "mqct" / name)
    table = pd.read_csv("pairs.csv").dropna(subset="e_partner_upper_cm1")
    assert (set(table.e_partner_upper_cm1), set(table.partner_species)) == (energies, species)
    assert not any("+" in x for x in frame(run(f"rates {OPTIONS} --trot ground -T 100")).upper)


def test_the_pair_table_of_water_goes_into_its_own_file(run):
    run("export --species ortho -T 20,50 -o base.dat")
    table = ROOT / "data/h2o-h2o-pairs.csv.gz"
    options = "--base base.dat -T 20,50 -o out.dat --trot ground --scheme direct"
    run(f"export {options} --cross-sections", table)
    written = downward_rates("out.dat", "H2")[1]
    preset = h2ocoll.compute_rates([20, 50], preset="coma")
    assert len(written) == 45
    assert_allclose(written["1_1_0", "1_0_1"], preset.rate("110", "101"), rtol=0.5)


def test_a_table_with_one_decimal_is_read(run):
    options = "--scheme direct --trot kinetic -T 50 --cross-sections"
    rough, fine = (
        frame(run(f"rates {options}", CASES / f"pairs-{x}.csv")) for x in ("one-decimal", "small")
    )
    assert_allclose(rough.k_down_cm3s, fine.k_down_cm3s, rtol=0.01)


@pytest.mark.parametrize(
    ("column", "scale", "accepted", "refused"),
    [
        # With five decimals, 0.02 cm^-1 and a thousandth of the value are allowed.
        ("delta_e_cm1", 1.00001, 0.027, 0.029),
        ("e_partner_lower_cm1", 1.00001, 0.019, 0.021),
        ("g_upper", 1.00001, 5 * 0.022, 5 * 0.024),
        # With one decimal, the three rounded energies of these two rows explain 0.15 cm^-1.
        ("delta_e_cm1", 1.1, 0.1, 0.2),
    ],
)
def test_how_much_rounding_is_allowed(column, scale, accepted, refused):
    def terms(change):
        pair_table()
        exact = h2ocoll.read_cross_sections("pairs.csv")
        pairs, partners = exact.transitions, exact.partners
        arrays = {
            "delta_e_cm1": pairs.delta_e_cm1,
            "e_partner_upper_cm1": partners.e_upper_cm1,
            "e_partner_lower_cm1": partners.e_lower_cm1,
        }
        for values in arrays.values():
            values[:] = (values * scale).round(6)
        (arrays | {"g_upper": pairs.g_upper})[column][pairs.find_one("1+2-0+0")] += change
        return h2ocoll.Recipe(cross_sections=exact, t_rot="kinetic").selection

    assert len(terms(accepted)) == 3
    with pytest.raises(h2ocoll.DataError, match="than before"):
        terms(refused)


def test_one_temperature_with_a_warmer_partner_is_enough_for_the_warning(run):
    pair_table()
    for grid, warned in (("30,100", False), ("29.9,100", True)):
        assert ("rotates faster" in run(f"rates {OPTIONS} --trot 30 -T {grid}").stderr) == warned


def test_too_few_levels_are_noted_from_a_share_of_5_percent(run):
    """The para partner's levels span 21 cm^-1, and exp(-21 / kT) is 0.05 at 10.09 K."""
    pair_table()
    for grid, noted in (("5,10", False), ("5,10.2", True)):
        assert ("too little" in run(f"rates {OPTIONS} --trot kinetic -T {grid}").stderr) == noted


@pytest.mark.parametrize("command", ["compare direct", "check-reversibility"])
def test_a_file_of_sums_needs_the_partners_temperature(run, command):
    command += f" {CASES / 'pair-sums.csv'} --cross-sections {CASES / 'pairs-small.csv'}"
    stderr = run(command, code=1).stderr
    assert "--trot kinetic" in stderr and "--cross-sections" not in stderr
    run(f"{command} --trot kinetic")
