"""Files of rates that other programs have stacked, or read and saved again."""

import json
from pathlib import Path

import pandas as pd
import pytest
from astropy.table import QTable, vstack
from numpy.testing import assert_allclose
from support import CASES, ROOT, frame, write_table

import h2ocoll

TWO = ["110-101", "111-000"]
VERSION_6 = ROOT / "tests/release/f326f18"
SETS = {
    "coma": {"preset": "coma"},
    "direct": {"scheme": "direct"},
    "direct --trot ground": {"scheme": "direct", "t_rot": "ground"},
    "paper --trot ground": {"t_rot": "ground"},
    "paper --source quenching": {"source": "quenching"},
    "paper --molecule H2-18O": {"molecule": "H2-18O"},
}


def table(t_kin_k, **options):
    return h2ocoll.compute_rates(t_kin_k, transitions=TWO, **options).to_astropy()


def without_rule(t_kin_k, **options):
    """A table as release f326f18 made it."""
    old = table(t_kin_k, **options)
    del old["t_rot_rule"]
    return old


def save(name, *tables):
    vstack(tables, metadata_conflicts="silent").write(name, overwrite=True)


def compared(run, arguments):
    """The number of rates at each temperature, the largest RMS in percent, and the notes."""
    result = run(f"compare {arguments} --format csv")
    rows = frame(result).dropna(subset="t_kin_k")
    return rows.groupby("t_kin_k")["count"].sum().to_dict(), rows.rms_percent.max(), result.stderr


@pytest.mark.parametrize("name", ["stack.csv", "stack.ecsv"])
def test_a_stored_table_of_the_preset_and_a_new_one_are_one_set(run, name):
    save(name, QTable.read(VERSION_6 / "preset.ecsv"), table(20, preset="coma"))
    counts, rms, stderr = compared(run, f"coma {name}")
    assert counts == dict.fromkeys([10, 20, 50.5, 150], 2) and rms < 1e-6
    assert "left out" not in stderr
    assert compared(run, f"coma {name} -T 10")[0] == {10: 2}
    assert compared(run, f"paper {name}")[0] == counts


@pytest.mark.parametrize("name", ["stack.csv", "stack.ecsv"])
@pytest.mark.parametrize("side", SETS)
def test_rows_without_a_rule_join_the_set_that_has_their_other_options(run, side, name):
    save(name, without_rule([20, 50, 100], **SETS[side]), table([50, 70], **SETS[side]), table(30))
    counts, rms, stderr = compared(run, f"{name} {side}")
    assert counts == dict.fromkeys([20, 50, 70, 100], 2) and rms < 1e-6
    assert "2 row(s) were left out" in stderr
    # An ECSV header tells the word, unless it names both for these options.
    is_computed = name == "stack.csv" or side == "paper --trot ground"
    assert ("6 row(s) do not record their T_rot. They count as" in stderr) == is_computed


@pytest.mark.parametrize("name", ["stack.csv", "stack.ecsv"])
@pytest.mark.parametrize("old_t_kin_k", [[20, 50], [20, 100]])
@pytest.mark.parametrize(("old", "new"), [("tied", "ground"), ("ground", "tied")])
@pytest.mark.parametrize("options", [{"scheme": "direct"}, {"preset": "coma"}])
def test_rows_without_a_rule_stay_apart_from_another_word(
    run, options, old, new, old_t_kin_k, name
):
    save(name, without_rule(old_t_kin_k, **options, t_rot=old), table(50, **options, t_rot=new))
    flags = f"--scheme direct --source {'excitation' if 'preset' in options else 'average'}"
    counts, rms, stderr = compared(run, f"{name} {flags} --trot {new}")
    assert (counts, rms < 1e-6) == ({50: 2}, True)
    assert "4 row(s) were left out, since they do not record their T_rot" in stderr
    counts, rms, _ = compared(run, f"{name} {flags} --trot {old}")
    assert (counts, rms < 1e-6) == (dict.fromkeys(old_t_kin_k, 2), True)


def test_rows_without_a_rule_find_their_own_of_two_sets(run):
    sides = {"direct": 20, "direct --trot ground": 30}
    old = [without_rule(t, **SETS[side]) for side, t in sides.items()]
    save("stack.csv", *old, *(table(50, **SETS[side]) for side in sides))
    for side, t in sides.items():
        counts, rms, _ = compared(run, f"stack.csv {side}")
        assert (counts, rms < 1e-6) == ({t: 2, 50: 2}, True)


def test_rows_whose_rates_tell_nothing_are_left_out_with_a_remedy_that_works(run):
    old = without_rule(20, scheme="direct")
    old["k_down_cm3s"] *= 1.01
    save("stack.csv", old, table(50, scheme="direct"))
    counts, _, stderr = compared(run, "stack.csv direct")
    assert counts == {50: 2} and "If it is tied, write that under t_rot_rule." in stderr
    assert "for another T_rot" not in stderr
    pd.read_csv("stack.csv").fillna({"t_rot_rule": "tied"}).to_csv("stack.csv", index=False)
    assert compared(run, "stack.csv direct")[0] == {20: 2, 50: 2}


def test_one_faulty_rate_does_not_keep_its_neighbours_out(run):
    old = h2ocoll.compute_rates(20, preset="coma").to_astropy()
    del old["t_rot_rule"]
    old["k_down_cm3s"][0] *= 2
    save("stack.csv", old, table(50, preset="coma"))
    counts, rms, _ = compared(run, "stack.csv coma")
    assert (counts, rms > 1) == ({20: 441, 50: 2}, True)


@pytest.mark.parametrize("order", [list, reversed])
def test_a_row_without_a_rule_does_not_displace_a_rate_of_the_set(run, order):
    old = h2ocoll.compute_rates([20, 50], preset="coma").to_astropy()
    del old["t_rot_rule"]
    old["k_down_cm3s"][(old["upper"] == "1_1_0") & (old["lower"] == "1_0_1")] *= 2
    save("stack.csv", *order([old, table(50, preset="coma")]))
    counts, rms, stderr = compared(run, "stack.csv coma -T 50")
    assert (counts, rms < 1e-6) == ({50: 441}, True)
    assert "1 row(s) were left out, since they do not record their T_rot" in stderr


def test_rows_without_a_rule_are_told_by_the_archive_that_was_given(run, archive, monkeypatch):
    options = {"scheme": "direct", "opr": 1, "data_dir": archive}
    save("stack.csv", without_rule(20, **options), table(50, **options))
    monkeypatch.delenv("H2OCOLL_DATA")
    assert compared(run, f"stack.csv direct --opr 1 --data {archive}")[0] == {20: 2, 50: 2}


def test_rates_of_an_own_collider_are_not_chosen_for_their_scheme_alone(run, archive):
    Path("gas.csv").write_text("level,population\n0_0_0,1\n")
    save("stack.csv", table(50), table(50, scheme="direct", collider_populations="gas.csv"))
    assert "scheme is missing here" in run("compare stack.csv direct", code=1).stderr
    assert compared(run, "stack.csv direct --collider-populations gas.csv")[1] < 1e-6


def test_a_users_own_caveat_is_skipped(run):
    rates = frame(run("rates --line 557 -T 50")).assign(caveat="не effective rates")
    rates.to_csv("rates.csv", index=False, encoding="cp1251")
    counts, _, stderr = compared(run, "rates.csv")
    assert counts == {50: 1} and "rates.csv" not in stderr.replace("Second: rates.csv.", "")


def test_an_error_names_the_right_line_after_rows_that_were_left_out(run):
    rates = frame(run("rates --line 557,1113 -T 20,50"))
    rates = pd.concat([rates[:1].assign(upper="9_1_9"), rates[:1], rates], ignore_index=True)
    rates.loc[4, "opr"] = None
    rates.to_csv("rates.csv", index=False)
    assert "rates.csv, line 6: opr is missing here" in run("compare rates.csv", code=1).stderr


@pytest.mark.parametrize("mark", ["json", "nan", "NaN", "NA", "<NA>", "None", "N/A", "--"])
def test_a_mark_for_a_missing_option_is_an_empty_cell(run, mark):
    tables = [table([20, 50], **x) for x in ({}, {"preset": "coma"}, {"molecule": "HDO"})]
    stack = vstack(tables, metadata_conflicts="silent").to_pandas().replace("", float("nan"))
    name = "stack.json" if mark == "json" else "stack.csv"
    Path("stack.json").write_text(json.dumps(stack.to_dict("records")))
    assert "NaN" in Path("stack.json").read_text()
    stack.to_csv("stack.csv", index=False, na_rep=mark)
    for side in ("paper", "coma", "--molecule HDO"):
        counts, rms, _ = compared(run, f"{name} {side}")
        assert (counts, rms < 1e-6) == ({20: 2, 50: 2}, True)
    assert "all 8 pairs" in run(f"check-reversibility {name}").stdout


def test_pure_ortho_water_in_pythons_json(run, archive):
    stack = vstack([table(50, opr=x) for x in (1, float("inf"))], metadata_conflicts="silent")
    Path("stack.json").write_text(json.dumps(stack.to_pandas().to_dict("records")))
    assert compared(run, "stack.json paper --opr inf")[1] < 1e-6


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"t_rot": "ground"}, "--trot ground"),
        ({"t_rot": 30}, "--trot 30"),
        ({"t_rot": "kinetic"}, "--trot kinetic"),
        ({"opr": 1}, "--opr 1"),
        ({"source": "quenching"}, "--source quenching"),
    ],
)
def test_the_published_rows_of_a_stack_match_only_the_published_options(
    run, request, options, flags
):
    if flags not in ("--trot ground", "--source quenching"):
        request.getfixturevalue("archive")
    save("stack.ecsv", table([20, 50]), table([20, 50], **options))
    for own in (flags, ""):
        from_file, computed = (
            frame(run(f"compare {side} direct {own} --line 557 -T 50 --format csv")).worst_ratio
            for side in ("stack.ecsv", "paper")
        )
        assert_allclose(from_file, computed, rtol=1e-8)
        if own == "--trot ground":
            assert_allclose(from_file, 1.205, rtol=1e-3)


def test_the_published_rows_still_serve_an_option_that_no_other_rows_have(run):
    save("stack.ecsv", table(50), table(50, t_rot="ground"))
    with_others = frame(run("compare stack.ecsv paper --source quenching --format csv"))
    save("stack.ecsv", table(50))
    alone = frame(run("compare stack.ecsv paper --source quenching --format csv"))
    pd.testing.assert_frame_equal(with_others, alone)


@pytest.mark.parametrize("molecule", ["H2O", "H2-18O", "HDO"])
def test_the_ground_level_may_have_become_a_zero(run, molecule):
    rates = frame(run(f"rates -T 50 --molecule {molecule}"))
    for column in ("upper", "lower"):
        rates[column] = rates[column].str.replace("_", "").astype(int)
    assert (rates.lower == 0).any()
    rates.to_csv("rates.csv", index=False)
    counts, rms, stderr = compared(run, "rates.csv")
    assert (counts, rms < 1e-6, "left out" in stderr) == ({50: len(rates)}, True, False)
    assert f"all {len(rates)} pairs" in run("check-reversibility rates.csv").stdout


def test_so_may_that_of_a_population_file(archive):
    Path("own.csv").write_text("level,population\n0,1\n101,3\n")
    assert dict(h2ocoll.read_populations("own.csv")) == {"0_0_0": 1, "1_0_1": 3}
    by_number, by_name = (
        h2ocoll.compute_rates(50, lines=557, collider_populations=x).k_down_cm3s
        for x in ({0: 1, 101: 3}, "own.csv")
    )
    assert by_number == by_name


def test_a_users_own_names_stay_as_they_are(run):
    rows = [("0", "0_0_0", 3, 1, 4, 50, 1, 3), ("1", "0", 5, 3, 8, 50, 3, 5)]
    write_table([(*row, species) for row in rows for species in ("Na", "K")])
    text = Path("table.csv").read_text().replace("sigma_up_a2", "sigma_up_a2,species")
    Path("table.csv").write_text(text)
    options = "--scheme direct --reduced-mass 9 --cross-sections table.csv"
    run(f"rates {options} -T 50 -o rates.csv")
    counts, rms, _ = compared(run, f"rates.csv {options}")
    assert (counts, rms < 1e-6) == ({50: 4}, True)


@pytest.mark.parametrize(
    "options", ["-T 20,50", "-T 5", "-T 10,150 --preset coma", "-T 50 --line 22 --preset coma"]
)
def test_rates_that_pandas_has_rounded_get_a_note(run, options):
    rates, note = frame(run(f"rates {options}")), "have been rounded to one or two digits"
    rates.to_json("rounded.json", orient="records")
    if "--line" in options:  # Its only rate has become zero, so there is nothing to compare.
        assert note in run("check-reversibility rounded.json").stderr
    else:
        assert note in run("check-reversibility rounded.json", code=1).stderr
        assert note in run("compare rounded.json").stderr
    for digits, is_rounded in ((1, True), (2, True), (3, False), (9, False)):
        rates.to_csv("rates.csv", index=False, float_format=f"%.{digits - 1}e")
        assert (note in run("compare rates.csv").stderr) == is_rounded


def test_compare_rates_says_what_to_do_with_another_kind_of_table():
    rates = h2ocoll.compute_rates(50)
    for other in (rates.to_astropy(), rates.to_astropy().to_pandas(), "rates.csv"):
        for tables in ((rates, other), (other, rates)):
            with pytest.raises(h2ocoll.RequestError, match="give the file to `compare`"):
                h2ocoll.compare_rates(*tables)


def test_a_chosen_set_of_another_scheme_gets_a_note(run):
    _, rms, stderr = compared(run, f"{CASES / 'other-set.csv'} coma")
    other = (
        "are for scheme paper and source average, and not for scheme direct and source excitation"
    )
    assert round(rms) == 1810 and other in stderr
    assert (
        "the chosen rows" not in compared(run, f"{CASES / 'other-set.csv'} paper --trot ground")[2]
    )


@pytest.mark.parametrize(("factor", "shown"), [(2, "2"), (1 / 3, "3"), (1.006, "1.01")])
@pytest.mark.parametrize("side", ["direct", "paper"])
def test_rows_that_are_left_out_are_held_against_our_rates(run, side, factor, shown):
    """Against `paper`, no set has the options, and the one that records its T_rot is meant."""
    old = without_rule([20, 30], scheme="direct")
    old["k_down_cm3s"][1:] *= factor
    save("stack.csv", old, table(50, scheme="direct"))
    counts, _, stderr = compared(run, f"stack.csv {side}")
    assert counts == {50: 2}, "One rate of two that agrees is not most of them."
    assert (
        f"3 of them differ from h2ocoll's rates for tied, by a factor of up to {shown}." in stderr
    )


def test_rows_that_we_cannot_compute_are_not_said_to_differ(run):
    old, new = without_rule(20, scheme="direct"), table(50, scheme="direct")
    old["opr"] = new["opr"] = 1.0  # That needs the archive.
    save("stack.csv", old, new)
    stderr = compared(run, "stack.csv direct")[2]
    assert "do not record their T_rot" in stderr and "differ from" not in stderr


def test_rows_without_a_rule_may_have_three_digits(run):
    old = without_rule([20, 30], scheme="direct")
    old["k_down_cm3s"].value[:] = [float(f"{k:.2e}") for k in old["k_down_cm3s"].value]
    save("stack.csv", old, table(50, scheme="direct"))
    assert compared(run, "stack.csv direct")[0] == {20: 2, 30: 2, 50: 2}


@pytest.mark.parametrize(("t_rot", "opr"), [(20, 1), (40, 2.5), (80, 3)])
def test_every_option_helps_to_choose_a_files_set(run, archive, t_rot, opr):
    options = f"--trot {t_rot} --opr {opr} --swaps exclude --format csv"
    assert_allclose(
        frame(run(f"compare {options} direct", CASES / "sweep.csv")).worst_ratio, 1, 1e-7
    )
    stderr = run("compare --trot 20 --opr 7 direct", CASES / "sweep.csv", code=1).stderr
    assert "Choose one with --opr" in stderr
