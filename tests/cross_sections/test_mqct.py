"""`h2ocoll import-mqct`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scalar
from mqct_runs import ROTOR, block, write_campaign, write_run
from numpy.testing import assert_allclose
from support import CASES, frame, on_terminal

import h2ocoll


def reversible(initial, final, u):
    return 10.0 * (2 * final - 1)


def imported(run, *folders):
    stderr = run("import-mqct -o table.csv", *folders).stderr
    return pd.read_csv("table.csv", dtype={"upper": str, "lower": str}), stderr


@pytest.mark.parametrize(
    ("name", "count", "last", "weight", "mass", "note"),
    [
        ("co-he", 13, "13-0", 27, 3.502, None),
        ("co-h2", 3, "1_1+0_0-0_0+0_0", 3, 1.88, None),
        ("h2o-h2", 9, "3_2_1+1-0_0_0+0", 21, 1.813, None),
        ("h2o-h2o", 8, "2_0_2+2_0_2-0_0_0+0_0_0", 25, 9.008, None),
        ("c6h6-he", 11, "12_0_0-0_0_0", 25, 3.807, "off by 7.38%"),
        ("hcooch3-he", 2, "1_1_1-0_0_0", 3, 3.752, "off by 100%"),
    ],
)
def test_real_runs(run, shared, name, count, last, weight, mass, note):
    table, stderr = imported(run, shared / "mqct" / name)
    end = table.iloc[-1]
    assert (len(table), f"{end.upper}-{end.lower}", end.g_upper, end.g_lower) == (
        count,
        last,
        weight,
        1,
    )
    assert set(table.reduced_mass_u) == {mass} and table.sigma_down_a2.isna().all()
    assert (note in stderr if note else "badly" not in stderr) and "does not follow" not in stderr

    # The program's own E and sigma(E) test Billing's conversions, in both of our readers.
    lines = (shared / "mqct" / name / "CROSS_SECTIONS.out").read_text().splitlines()
    e, of_e = np.array([x.split()[-2:] for x in lines[3 : 3 + count]], float).T
    order = np.argsort(e, kind="stable")
    assert_allclose(h2ocoll.excitation_energy(table.u_cm1, table.delta_e_cm1), e[order], atol=1e-3)
    kinetic = table.drop(columns="u_cm1").assign(e_cm1=e[order], sigma_up_a2=of_e[order])
    kinetic.to_csv("kinetic.csv", index=False)
    converted = h2ocoll.read_cross_sections("kinetic.csv")
    assert_allclose(converted.u_cm1, table.u_cm1, rtol=1e-5)
    assert_allclose(converted.sigma_up_a2, table.sigma_up_a2, rtol=1e-5)
    assert len(frame(run("rates --cross-sections table.csv --scheme direct -T 100"))) == count


def test_real_runs_that_are_refused(run, shared):
    stderr = run("import-mqct -o t.csv", shared / "mqct/h2o-h2o-identical", code=1).stderr
    assert "identical partners, in a symmetrised basis" in stderr
    stderr = run(
        "import-mqct -o t.csv", shared / "mqct/co-he", shared / "mqct/co-h2", code=1
    ).stderr
    assert "different systems" in stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("old", [False, True])
def test_a_campaign_gives_the_closed_form(run, old):
    for j in range(4):
        channels = ROTOR[::-1] if j % 2 else ROTOR  # Another list, with other numbers.
        weight = lambda i, f, u, c=channels: 10.0 * (2 * c[f - 1][0][0] + 1)  # noqa: E731
        start = channels.index(ROTOR[j]) + 1
        write_run(
            f"runs/deep/{j}",
            [block(u, start, channels, weight, old) for u in (5, 50, 500)],
            channels,
        )
    table, stderr = imported(run, "runs", "runs/deep/1")
    assert len(table) == 6 * 3 - 2 and "12 elastic" in stderr and "directions" not in table
    rates = frame(run("rates --cross-sections table.csv --scheme direct -T 30"))
    j, k = rates.upper.to_numpy(), rates.lower.to_numpy()
    integral = 10 * (2 * k + 1) * scalar.constant_integral(2.0 * (j * (j + 1) - k * (k + 1)), 30)
    assert_allclose(rates.k_down_cm3s, scalar.rate(integral, 30, 1, 3.5), rtol=1e-7 + 1e-3 * old)


@pytest.mark.parametrize(
    ("columns", "states", "names", "weights"),
    [
        ("J V", [(0, 0), (2, 1)], ["2_1", "0_0"], [5, 1]),
        ("J1 J2", [(0, 1), (1, 0)], ["1+0", "0+1"], [3, 3]),
        ("J1 K P J2", [(1, 0, 0, 1), (2, 2, 1, 3)], ["2_2_1+3", "1_0_0+1"], [35, 9]),
        (
            "J1 KA KC J2 K2 P2",
            [(1, 0, 1, 1, 1, 0), (1, 1, 0, 2, 1, 1)],
            ["1_1_0+2_1_1", "1_0_1+1_1_0"],
            [15, 9],
        ),
        ("V1 J1 V2 J2", [(0, 1, 0, 0), (0, 0, 1, 2)], ["0_0+1_2", "0_1+0_0"], [5, 3]),
        ("N J", [(1, 0.5), (1, 1.5)], ["1_1.5", "1_0.5"], [4, 2]),
    ],
)
def test_other_systems(columns, states, names, weights):
    channels = list(zip(states, (7.0, 7.0 if columns == "J1 J2" else 9.0), strict=True))
    table = h2ocoll.import_mqct(
        write_run("a", [block(50, 1, channels, reversible)], channels, columns)
    )
    levels = table.transitions
    assert ([*levels.upper, *levels.lower], [*levels.g_upper, *levels.g_lower]) == (names, weights)
    assert h2ocoll.compute_rates(50, cross_sections=table, scheme="direct").k_up_cm3s > 0


def test_the_last_in_a_file_counts_and_files_must_agree(run):
    bad = block(50, 1, ROTOR, lambda *_: 1.0, errors=(1e-6, 50))
    write_run("a", [bad, block(50, 1, ROTOR, reversible)])
    write_run("b", [block(50, 1, ROTOR, reversible, old=True)])
    table, stderr = imported(run, ".")
    assert table.sigma_up_a2.tolist() == [30, 50, 70]
    assert "the last counts: a" in stderr and "badly" not in stderr
    write_run("c", [bad])
    stderr = run("import-mqct . -o table.csv", code=1).stderr
    assert "c/CROSS_SECTIONS.out, line 4" in stderr and "30 in a/CROSS_SECTIONS.out" in stderr
    assert pd.read_csv("table.csv").sigma_up_a2.tolist() == [30, 50, 70]


GOOD = block(50, 1, ROTOR, reversible)


@pytest.mark.parametrize(
    ("text", "note", "points"),
    [
        (block(50, 1, ROTOR, reversible, errors=(3, 1e-5)), "conserve probability badly", 3),
        (GOOD + " NOT ALL CALCULATIONS WERE COMPLETED\n", "NOT ALL CALCULATIONS", 3),
        (GOOD.replace("5.000000000E+01", "NaN"), "not numbers", 2),
        (GOOD[: GOOD.index("\nTOTAL P") - 3], "cut off", 2),
        (GOOD + " NOT ALL CALCULATION WERE COMPLETED\n", "NOT ALL CALCULATIONS", 3),
        (block(90, 1, [(j, 2 * e) for j, e in ROTOR], reversible) + GOOD, "does not follow", 3),
    ],
    ids=range(6),
)
def test_doubtful_runs_are_noted(run, text, note, points):
    table, stderr = imported(run, write_run("a", [text]))
    assert (note in stderr, len(table)) == (True, points)


def test_unfinished_runs_and_empty_folders_are_noted(run):
    write_run("a", [GOOD])
    Path(write_run("b", []), "CROSS_SECTIONS.out").unlink()
    Path("c").mkdir()
    Path("a/loop").symlink_to(".")
    stderr = imported(run, "a", "b", "c")[1]
    assert "no cross sections, and were left out: b" in stderr and "c holds no" in stderr
    assert "would overwrite" in run("import-mqct a -o a/CROSS_SECTIONS.out", code=2).stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"mass": 3.6}, "different systems"),
        ({"channels": [(j, e + 1) for j, e in ROTOR]}, "level 0 is at 0.000 and 1.000"),
        ({"channels": ROTOR[:3]}, "line 6: channel 4 is not in"),
        ({"channels": [ROTOR[0]] * 4}, "the same quantum numbers"),
        ({"columns": "V"}, "has no J"),
        ({"columns": "J V"}, "line 4: expected a channel's number"),
        ({"blocks": [GOOD.replace(" 3.0000", "-3.0000")]}, "line 4: expected two channels"),
    ],
)
def test_unusable_runs(run, settings, message):
    write_run("a", [GOOD])
    write_run("b", **{"blocks": [GOOD]} | settings)
    assert message in run("import-mqct a b -o table.csv", code=1).stderr
    assert not Path("table.csv").exists()


def test_wrong_folders(run):
    assert "hold no CROSS_SECTIONS.out" in run("import-mqct .", code=1).stderr
    assert "Cannot search absent" in run("import-mqct absent", code=1).stderr
    Path(write_run("a", [GOOD]), "USER_INPUT_CHECK.out").unlink()
    assert "a has no USER_INPUT_CHECK.out" in run("import-mqct a", code=1).stderr


def test_directions_at_different_energies_are_averaged_as_curves(run):
    write_run(
        "down", [block(u, 2, ROTOR[:2], lambda *_: 10.0) for u in (2, 20, 80, 300, 3000)], ROTOR[:2]
    )
    write_run(
        "up", [block(u, 1, ROTOR[:2], lambda *_: 90.0) for u in (2, 10, 40, 150, 3000)], ROTOR[:2]
    )
    assert set(imported(run, ".")[0].directions) == {"separate"}
    k = frame(run("rates --cross-sections table.csv --scheme direct -T 50")).k_down_cm3s
    assert_allclose(k, scalar.rate(60 * scalar.constant_integral(4, 50), 50, 3, 3.5), rtol=1e-7)


def test_the_recorded_mass_yields_to_a_given_one(run):
    imported(run, write_run("a", [GOOD]))
    command = "rates --cross-sections table.csv --scheme direct -T 50"
    result = run(f"{command} --reduced-mass 14")
    assert_allclose(frame(result).k_down_cm3s, frame(run(command)).k_down_cm3s / 2, rtol=1e-8)
    assert "records a reduced mass of 3.5 u" in result.stderr
    assert_allclose(
        h2ocoll.compute_rates(50, cross_sections="table.csv", scheme="direct").k_down_cm3s[:, 0],
        frame(run(command)).k_down_cm3s,
        1e-8,
    )
    pd.read_csv("table.csv").drop(columns="reduced_mass_u").to_csv("table.csv", index=False)
    assert "Give --reduced-mass" in run(command, code=2).stderr


def test_a_table_survives_its_file():
    table = h2ocoll.Recipe().table(50)
    h2ocoll.write_cross_sections(table, "table.csv")
    again = h2ocoll.read_cross_sections("table.csv")
    assert (again.transitions.keys, again.reduced_mass_u) == (table.transitions.keys, 9.0052825)
    assert np.array_equal(again.sigma_up_a2, table.sigma_up_a2)


def test_the_progress_bar():
    assert "100%" in on_terminal(f"h2ocoll import-mqct {write_campaign('runs', 12)} -o table.csv")


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("monte-carlo-five", "Monte Carlo error above 1%: {} (off by 7%)"),
        ("monte-carlo-six", "Monte Carlo error above 1%: {} (off by 7%)"),
        ("noisy", "Monte Carlo error above 1%: {} (off by 80%)"),
        ("incomplete", "NOT ALL CALCULATIONS were completed: {}"),
        ("dead-job", "no cross sections, and were left out: {}/dead"),
    ],
)
def test_every_layout_gives_the_cross_section(run, name, note):
    table, stderr = imported(run, CASES / "mqct" / name)
    assert table[["u_cm1", "sigma_up_a2"]].to_numpy().tolist() == [[100, 5.202]]
    assert note.format(CASES / "mqct" / name) in stderr


def test_the_older_spelling_of_identical_partners(run):
    assert "identical partners" in run("import-mqct", CASES / "mqct/identical", code=1).stderr


def test_rows_of_an_earlier_channel_table_are_left_out(run):
    reused = CASES / "mqct/reused-folder"
    assert "were left out" in run("import-mqct", reused, code=1).stderr
    table, stderr = imported(run, reused, CASES / "mqct/noisy")
    assert (table.sigma_up_a2.tolist(), f"{reused} (1 of 1)" in stderr) == ([5.202], True)
    # Another table had more channels, in another order. Its rows must not replace good ones.
    earlier = [ROTOR[0], ROTOR[2], ROTOR[3], ROTOR[1]]
    blocks = [block(50, 1, ROTOR[:3], reversible), block(50, 1, earlier, lambda *_: 1.0)]
    write_run("a", [*blocks, block(80, 1, ROTOR[:3], reversible)], ROTOR[:3])
    assert imported(run, "a")[0].sigma_up_a2.tolist() == [30, 30, 50, 50]


@pytest.mark.parametrize("u", [3, 1.23456])
@pytest.mark.parametrize("order", ["a b", "b a"])
def test_one_run_in_both_layouts_gives_the_finer_value(run, u, order):
    for folder, old in (("a", True), ("b", False)):
        write_run(folder, [block(u, 1, ROTOR[:2], lambda *_: 10.0, old)], ROTOR[:2])
    table, _ = imported(run, *order.split())
    assert table[["u_cm1", "sigma_up_a2"]].to_numpy().tolist() == [[u, 10]]


def test_runs_for_other_levels_change_no_rate():
    def write(name, initial, energies, channels, sigma):
        write_run(name, [block(u, initial, channels, sigma) for u in energies], channels)

    write("first/down", 2, (20, 80, 300), ROTOR[:2], lambda i, f, u: 10.0)
    write("first/up", 1, (20, 80), ROTOR[:2], lambda i, f, u: 900 / u)
    write("more/down", 2, (20, 80, 300), ROTOR[2:], lambda *_: 5.0)
    write("more/up", 1, (30, 100), ROTOR[2:], lambda *_: 5.0)
    alone, together = (
        h2ocoll.compute_rates([30, 300], cross_sections=h2ocoll.import_mqct(x), scheme="direct")
        for x in ("first", ["first", "more"])
    )
    assert_allclose(together.rate("1", "0"), alone.rate("1", "0"), rtol=1e-9)


@pytest.mark.parametrize("percent", [0.99, 1.01])
@pytest.mark.parametrize("quantity", ["probability", "energy"])
def test_a_run_gets_a_note_from_the_error_that_the_note_names(run, quantity, percent):
    errors = (percent, 0) if quantity == "probability" else (0, percent)
    _, stderr = imported(run, write_run("a", [block(100, 1, ROTOR, lambda *_: 5, errors=errors)]))
    assert (f"conserve {quantity} badly, to worse than 1%" in stderr) == (percent > 1)
