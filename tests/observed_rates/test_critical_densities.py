"""The two critical densities of a line, and what we say of each."""

import copy
import gzip
import io
import json
import pickle
import re
from collections import Counter
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from textwrap import wrap

import numpy as np
import pandas as pd
import pytest
import readers
import scalar
from astropy.table import Table
from numpy.testing import assert_allclose
from support import ROOT, frame

import h2ocoll

MOLECULES = ["H2O", "H2-18O", "H2-17O", "HDO"]
NEW_COLUMNS = ["a_out_per_s", "n_crit_level_cm3"]
WORST = re.compile(r"At worst, for ([\d.]+) GHz, the upper level decays ([\d.,]+) times")


def sums_in(path):
    """The sum of a LAMDA file's Einstein coefficients out of each level."""
    rows = [x.split() for x in path.read_text().splitlines() if not x.startswith("!")]
    count = int(rows[2][0])
    labels, sums = [row[3] for row in rows[3 : 3 + count]], Counter()
    for _, upper, _, a, *_ in rows[4 + count :][: int(rows[3 + count][0])]:
        sums[labels[int(upper) - 1]] += float(a)
    return sums


@pytest.mark.parametrize(
    ("molecule", "files", "share", "counts"),
    [
        ("H2O", ["lamda/oh2o@daniel.dat", "lamda/ph2o@daniel.dat"], 0.001, (65, 106)),
        ("HDO", ["crete/hdo.dat"], 0.01, (28, 43)),
    ],
)
def test_every_sum_is_that_of_a_published_file(run, shared, molecule, files, share, counts):
    sums = sum((sums_in(shared / name) for name in files), Counter())
    lines = frame(run(f"lines --molecule {molecule} -T 50 --all-decays --format csv"))
    assert_allclose(lines.a_out_per_s, lines.upper.map(sums), rtol=share)
    assert ((lines.a_out_per_s > 2 * lines.einstein_a_per_s).sum(), len(lines)) == counts


@pytest.mark.parametrize("molecule", MOLECULES)
def test_each_line_alone_has_its_levels_sum_and_the_note_if_it_is_weak(molecule):
    every = h2ocoll.compute_lines(50, molecule=molecule)
    for upper, lower, a in zip(every.upper, every.lower, every.einstein_a_per_s, strict=True):
        alone = h2ocoll.compute_lines(
            [20, 50], molecule=molecule, transitions=f"{upper}-{lower}", preset="coma"
        )
        a_out = every.einstein_a_per_s[every.upper == upper].sum()
        assert_allclose(alone.a_out_per_s, [a_out], rtol=1e-12)
        assert_allclose(alone.n_crit_level_cm3, a_out / alone.k_out_cm3s, rtol=1e-12)
        assert_allclose(alone.n_crit_cm3, a / alone.k_out_cm3s, rtol=1e-12)
        found = WORST.search(" ".join(alone.notes))
        assert bool(found) == (a_out > 2 * a)
        if found:
            assert float(found[2].replace(",", "")) == float(f"{a_out / a:.2g}")
            named = h2ocoll.Recipe(molecule=molecule, lines=found[1]).selection
            assert [key.levels for key in named.keys] == [{upper, lower}]


def test_the_densities_of_the_preset_at_120_k(run):
    options = "--line 557,1097,1153,380,183,22 -T 120 --preset coma"
    lines = frame(run(f"lines {options} --all-decays --format csv")).sort_values("frequency_ghz")
    assert_allclose(lines.n_crit_cm3, [13, 1.8e4, 1.8e5, 1.75e7, 8.4e7, 1.35e7], rtol=0.03)
    assert_allclose(lines.n_crit_level_cm3, [5.2e9, 6.4e8, 1.5e9, 1.75e7, 9.8e7, 9.8e7], rtol=0.03)


def share_of_thermal(level, density_cm3, t_kin_k, **options):
    """A level's steady population in a dark, thin gas, over its thermal one."""
    matrix = h2ocoll.rate_matrix(t_kin_k, **options)
    lines, position = h2ocoll.compute_lines(t_kin_k, **options), matrix.labels.index
    rates = density_cm3 * matrix.k_cm3s[0]
    for upper, lower, a in zip(lines.upper, lines.lower, lines.einstein_a_per_s, strict=True):
        rates[position(upper), position(lower)] += a
    equations = rates.T - np.diag(rates.sum(axis=1))
    equations[0] = 1  # The populations add up to 1.
    steady = np.linalg.solve(equations, np.eye(len(rates))[0])
    thermal = matrix.g * np.exp(-matrix.energy_cm1 / (scalar.K_B * t_kin_k))
    return (steady / thermal * thermal.sum())[position(level)]


def test_collisions_begin_to_excite_a_weak_line_only_at_its_levels_density():
    line = h2ocoll.compute_lines(50, lines=183, preset="coma")
    at_own, at_level, far_above = (
        share_of_thermal("3_1_3", density.item(), 50, species="para", preset="coma")
        for density in (line.n_crit_cm3, line.n_crit_level_cm3, 1000 * line.n_crit_level_cm3)
    )
    assert_allclose([at_own, at_level, far_above], [1.5e-7, 0.19, 1], rtol=0.05)
    assert "a level can be far from thermal at its critical density" in " ".join(line.notes)


@pytest.mark.parametrize("preset", [None, "coma"])
@pytest.mark.parametrize("molecule", MOLECULES)
def test_collisions_and_radiation_empty_every_level_alike_at_its_density(molecule, preset):
    """The rates out are those that a reader of the LAMDA file derives, on observed energies."""
    for species in ["both"] if molecule == "HDO" else ["para", "ortho"]:
        options = {"molecule": molecule, "preset": preset, "species": species}
        lines, matrix = h2ocoll.compute_lines(120, **options), h2ocoll.rate_matrix(120, **options)
        for upper, density in zip(lines.upper, lines.n_crit_level_cm3[:, 0], strict=True):
            by_collisions = density * matrix.k_cm3s[0, matrix.labels.index(upper)].sum()
            by_radiation = lines.einstein_a_per_s[lines.upper == upper].sum()
            assert by_collisions == pytest.approx(by_radiation, rel=0.05)


def texts_with_n_crit(run, options):
    """The texts of the terminal, and those of the full account, with the white space evened out."""
    table, saved = run(f"lines {options}"), run(f"lines {options} -o lines.txt")
    assert "n_crit" not in table.stderr, "The note stands under the table already."
    short = [table.stdout, Path("lines.txt").read_text(), saved.stderr]
    short += [run(f"lines {options} -o lines.{x}").stderr for x in ("csv", "json", "ecsv", "tex")]
    full = [" ".join(json.loads(Path("lines.json").read_text())["notes"])]
    full.append(" ".join(Table.read("lines.ecsv").meta["notes"]))
    full.append(Path("lines.tex").read_text().split(r"\begin")[0])
    return ([" ".join(text.split()) for text in texts] for texts in (short, full))


@pytest.mark.parametrize(
    ("options", "worst"),
    [
        ("--line 557,1113 -T 50", None),
        ("--line 557,1097 -T 50 --preset coma", None),
        ("--line 557,1153 -T 50", ("1153", "7.3")),
        ("--line 557,183,380 -T 10,20,30,50,100,150 --preset coma", ("183", "35,000")),
        ("-T 50 --scheme direct", ("22", "400,000,000")),
        ("--line 894,226,242 -T 20,50 --molecule HDO", ("226", "950")),
    ],
)
@pytest.mark.parametrize("flag", ["", "--all-decays"])
def test_the_worst_line_is_named_wherever_n_crit_is_printed(run, options, worst, flag):
    short, full = texts_with_n_crit(run, f"{options} {flag}")
    captions = re.findall(r"\\caption.*optically thin critical.*", Path("lines.tex").read_text())
    assert captions
    for text in captions:
        assert WORST.findall(text) == ([worst] if worst and "level's critical" not in text else [])
    for text in short:
        assert WORST.findall(text) == ([worst] if worst and not flag else [])
        assert ("--all-decays counts all" in text) == bool(worst and not flag)
        for sentence in re.findall(r"n_crit counts.*?counts all\.", text):
            assert len(wrap(f"Note: {sentence}", 80, break_on_hyphens=False)) == 2
    for text in full:
        assert WORST.findall(text) == ([worst] if worst else [])
        assert ("which --all-decays gives" in text) == bool(worst)
        # Only the level's density may be said to mark anything.
        claims = re.findall(r"[Cc]ollisions begin to (.*?)[,.]", text)
        assert set(claims) <= {"compete with radiation at the level's critical density"}


def test_python_names_its_own_way_to_the_levels_density():
    notes = " ".join(h2ocoll.compute_lines(50, lines=183).notes)
    assert "which `n_crit_level_cm3` gives" in notes and "--all-decays" not in notes


@pytest.mark.parametrize("form", ["csv", "tsv", "json", "ecsv"])
@pytest.mark.parametrize("options", ["", "--preset coma --molecule H2-18O", "--molecule HDO"])
def test_the_two_columns_come_last_and_compare_skips_them_quietly(run, form, options):
    def read(name):
        if form == "json":
            return pd.DataFrame(json.loads(Path(name).read_text())["lines"])
        if form == "ecsv":
            return Table.read(name).to_pandas()
        return pd.read_csv(name, sep={"csv": ",", "tsv": "\t"}[form])

    tables, results, name = [], [], f"lines.{form}"
    for flag in ("", "--all-decays"):
        run(f"lines -T 20,50 {options} {flag} -o {name}")
        tables.append(read(name))
        results.append(run(f"compare {name} {options}").output)
    plain, full = tables
    assert list(full.columns) == [*plain.columns, *NEW_COLUMNS] and results[0] == results[1]
    pd.testing.assert_frame_equal(full[plain.columns], plain)
    sums = full.groupby(["upper", "t_kin_k"]).einstein_a_per_s.transform("sum")
    assert_allclose(full[NEW_COLUMNS].T, [sums, sums / full.k_out_cm3s], rtol=1e-7)
    if form == "ecsv":
        assert [Table.read(name)[x].unit for x in NEW_COLUMNS] == ["1/s", "1/cm3"]


@pytest.mark.parametrize("grid", ["-T 50", "--tmin 10 --tmax 150", "-T 5,1000", "-T 12.0914"])
@pytest.mark.parametrize("options", ["", "--preset coma", "--molecule H2-18O", "--molecule HDO"])
def test_the_terminal_shows_all_ten_columns_within_80(run, options, grid):
    command = f"lines --all-decays {options} {'-T 10,150' if 'HDO' in options else grid}"
    text = run(command).stdout
    assert max(map(len, text.splitlines())) <= 80
    rows = "\n".join(re.findall(r"(?m)^[\d_]+-[\d_]+ .*e-.*$", text))
    shown = pd.read_csv(io.StringIO(rows), sep=r"\s+", header=None)
    exact = frame(run(f"{command} --format csv")).query("t_kin_k in @shown[4]")
    exact = exact.sort_values(["e_upper_k", "frequency_ghz", "t_kin_k"])
    names = (exact.upper + "-" + exact.lower).str.replace("_", "")
    assert list(shown.pop(0).str.replace("_", "")) == list(names)
    assert_allclose(shown, exact.iloc[:, [*range(3, 10), -2, -1]], rtol=0.005)


def test_a_table_has_both_arrays_however_it_was_made():
    lines = h2ocoll.compute_lines([20, 50], molecule="H2-17O", lines="100-1200")
    released_arguments = [getattr(lines, x.name) for x in fields(lines)][:8]
    copies = h2ocoll.LineTable(*released_arguments), copy.deepcopy(lines), replace(lines, notes=())
    for table in copies:
        for name in (*NEW_COLUMNS, "species", "upper", "lower"):
            np.testing.assert_array_equal(getattr(table, name), getattr(lines, name))
    doubled = replace(lines, k_out_cm3s=2 * lines.k_out_cm3s)
    assert_allclose(doubled.n_crit_level_cm3, lines.n_crit_level_cm3 / 2)
    assert np.isnan(replace(lines, frequency_ghz=2 * lines.frequency_ghz).a_out_per_s).all()
    assert set(NEW_COLUMNS).isdisjoint(lines.to_astropy().colnames)


def test_a_subclass_may_keep_its_own_attributes_of_the_new_names():
    lines = h2ocoll.compute_lines(50, lines=[557, 183])
    arguments = {x.name: getattr(lines, x.name) for x in fields(lines)}

    class Assigning(h2ocoll.LineTable):
        def __init__(self, **arguments):
            super().__init__(**arguments)
            self.species = self.upper = self.lower = self.n_crit_level_cm3 = "mine"

    @dataclass(frozen=True, eq=False)
    class WithFields(h2ocoll.LineTable):
        upper: str = field(kw_only=True)
        lower: str = field(default_factory=lambda: "mine")

    for table in (Assigning(**arguments), WithFields(**arguments, upper="mine")):
        assert table.upper == table.lower == "mine"
        assert_allclose(table.a_out_per_s, lines.a_out_per_s)


def test_reading_the_new_names_leaves_the_table_as_it_was():
    lines = h2ocoll.compute_lines(50, lines=[557, 183])
    before = {name: getattr(lines, name) for name in (*NEW_COLUMNS, "species", "upper", "lower")}
    changed = h2ocoll.LineTable(**copy.deepcopy(vars(lines)))
    changed.k_out_cm3s[:] *= 2
    assert_allclose(changed.n_crit_level_cm3, before["n_crit_level_cm3"] / 2)


def test_frequencies_may_have_their_unit():
    lines = h2ocoll.compute_lines(50, lines=[557, 183])
    with_unit = replace(lines, frequency_ghz=lines.to_astropy()["frequency_ghz"])
    assert_allclose(with_unit.a_out_per_s, lines.a_out_per_s)


@pytest.mark.parametrize("release", ["26a3de1", "ee2ca58", "f326f18", "cfa678a", "9cf9509"])
def test_a_pickled_table_of_a_release_has_both_arrays(release):
    stored = (ROOT / "tests/release" / release / "results.pickle.gz").read_bytes()
    line = pickle.loads(gzip.decompress(stored))["lines"]
    assert (*line.species, *line.upper, *line.lower) == ("ortho", "1_1_0", "1_0_1")
    assert_allclose(line.a_out_per_s, line.einstein_a_per_s, rtol=1e-8)
    assert_allclose(line.n_crit_level_cm3, line.n_crit_cm3, rtol=1e-8)


def test_a_line_is_far_from_thermal_at_its_critical_density():
    critical = h2ocoll.compute_lines(120, lines=557, preset="coma").n_crit_level_cm3.item()
    h2ocoll.export_lamda([120, 121], species="ortho", preset="coma").write("preset.dat")
    t_ex = readers.pythonradex("preset.dat", 120.0, {1: critical})[0]
    page = " ".join((ROOT / "docs/commands.md").read_text(encoding="utf-8").split())
    assert f"that density is {critical / 1e7:.2f} \N{MULTIPLICATION SIGN} 10⁷ cm⁻³ for 557" in page
    assert f"excitation temperature is then only {t_ex:.0f} K." in page
