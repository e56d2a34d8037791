"""The two promises: released names keep working, and released files keep opening."""

import gzip
import json
import multiprocessing
import pickle
import re
import subprocess
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pickled
import pytest
import surface
from astropy.table import Table
from numpy.testing import assert_allclose
from releases import DETAILS, FOLDER, RELEASES, SELECTION, TWO_TRANSITIONS, for_each, with_pickles
from support import CASES, ROOT, frame, without_zero_rows

import h2ocoll

VERSION_1 = FOLDER / "14d87d7"
VERSION_4 = FOLDER / "26a3de1"
VERSION_5 = FOLDER / "ee2ca58"
VERSION_6 = FOLDER / "f326f18"
VERSION_7 = FOLDER / "cfa678a"
VERSION_9 = FOLDER / "d1eebf6"


@pytest.mark.parametrize("commit", RELEASES)
def test_the_released_surface_still_stands(commit):
    today, pinned = surface.describe(), json.loads((FOLDER / commit / "surface.json").read_text())
    for kind, entries in pinned.items():
        for name, released in entries.items():
            # A parameter may gain a default.
            kept = {*today[kind][name], *(item.split(" = ")[0] for item in today[kind][name])}
            assert set(released) <= kept, (kind, name)
    for name, released in pinned["parameters"].items():
        old, new = ([x.split()[0] for x in each] for each in (released, today["parameters"][name]))
        positional = sum("POSITIONAL" in item for item in released)
        assert new[:positional] == old[:positional], name
        for item in today["parameters"][name]:
            assert item.split()[0] in old or " = " in item or "VAR_" in item, (name, item)
    for command, released in pinned["columns"].items():
        # An Astropy table with t_rot_k has gained one last column.
        has_gained = command.startswith("compute_") and "t_rot_k" in released
        gained = ["t_rot_rule"] if has_gained and "t_rot_rule" not in released else []
        assert "json" in command or today["columns"][command] == released + gained


def test_each_release_is_in_the_table_and_has_its_version_in_the_manual():
    assert {path.parent.name for path in FOLDER.glob("*/surface.json")} == set(RELEASES)
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    assert re.findall(r"\d\.\d\.\d \| `(\w+)`", page) == list(RELEASES)


def text_of(path):
    return gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()


@for_each("opens_whole", "options", "count")
def test_a_released_file_opens_whole(run, path, options, count):
    """All of its rates are read, and they are today's for these options."""
    rows = frame(run(f"compare --format csv {options}", path))
    assert rows.dropna(subset="t_kin_k")["count"].sum() == count
    assert_allclose(rows.worst_ratio, 1, rtol=1e-6)


@for_each("commands", "command")
def test_a_released_command_gives_the_released_table(run, request, monkeypatch, path, command):
    if re.search("--trot kinetic|populations", command) and "--cross-sections" not in command:
        request.getfixturevalue("archive")
    monkeypatch.chdir(path.parent)
    today = frame(run(command))
    released = pd.read_csv(path, sep="\t" if path.suffix == ".tsv" else ",")
    assert list(today.columns) == list(released.columns)
    reworded = RELEASES[path.parent.name].reworded
    tables = (table.drop(columns=reworded, errors="ignore") for table in (today, released))
    pd.testing.assert_frame_equal(*tables, rtol=2e-8, atol=0)


@for_each("balanced", "count")
def test_every_row_of_a_released_file_is_checked(run, path, count):
    assert f"all {count} pairs" in run("check-reversibility", path).stdout


@for_each("understood", "scheme", "words")
def test_the_options_in_a_released_file_are_understood(run, path, scheme, words):
    assert words in run(f"compare {scheme}", path).stderr


@for_each("bases", "molecule", "count")
def test_a_released_export_serves_as_a_base(run, path, molecule, count):
    option = "" if molecule == "H2O" else f"--molecule {molecule}"
    written = run(f"export --keep-partners -o - {option} --base", path).stdout
    rows = [line for line in text_of(path).splitlines() if line.startswith(" ")]
    assert len(rows) == count and set(rows) <= set(written.splitlines())


@for_each("exports")
def test_the_command_writes_the_released_export(run, path):
    today = run("export --preset coma --species ortho --electrons -T 20,50 -o -").stdout
    assert today.split("!NOTES:")[0] == text_of(path).split("!NOTES:")[0]


@for_each("pumping", "molecule", "count")
def test_every_released_row_of_a_pumping_file_stays(run, path, molecule, count):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    rows = path.read_text().splitlines()
    assert len(rows) == count and set(rows) <= set(Path(path.name).read_text().splitlines())


def test_the_members_of_a_recipe_keep_their_meaning(archive):
    kinetic = h2ocoll.Recipe(scheme="molrates-lte", transitions=["110-101"])
    own = h2ocoll.Recipe(collider_populations={"000": 1})
    table = h2ocoll.Recipe(cross_sections=kinetic.table(50), scheme="molrates-lte")
    assert [
        (x.is_water, x.is_thermal, x.rotational_temperature, x.ortho_para_ratio)
        for x in (h2ocoll.Recipe(), kinetic, own, table)
    ] == [
        (True, True, "tied", 3),
        (True, True, "kinetic", 3),
        (True, False, None, 3),
        (False, False, None, 3),
    ]
    assert kinetic.describe() == "scheme molrates-lte, source average, T_rot kinetic, ortho/para 3"
    assert kinetic.describe_table(50) == "T_rot kinetic, ortho/para 3, at 50 K"
    assert (kinetic.rows.tolist(), len(kinetic.all_transitions)) == ([231], 441)
    assert_allclose(table.rates(50).k_down_cm3s, kinetic.rates(50).k_down_cm3s, rtol=1e-12)
    first = kinetic.evaluate(lambda t, _, __: {"sigma": t.sigma_down_a2[None, :1]}, [20, 50])
    assert_allclose(first["sigma"], [[kinetic.table(t).sigma_down_a2[0] for t in (20, 50)]])


def test_released_json_keeps_its_records(run):
    released = json.loads((VERSION_1 / "rates.json").read_text())
    today = json.loads(run(f"rates {SELECTION} -T 10,50.5,300 --format json").stdout)
    assert [today[key] for key in ("recipes", "cite")] == [released["recipes"], released["cite"]]
    tables = (pd.DataFrame(document["rates"]) for document in (today, released))
    pd.testing.assert_frame_equal(*tables, rtol=2e-8, atol=0)


def test_a_released_cache_is_used_as_it_is(run, shared, tmp_path):
    """The release's layout: the authors' files, and one array in parsed-1.npz."""
    run("data fetch --from", shared / "molrates")
    first = run("rates -T 50 --trot 50").stdout
    parsed = tmp_path / "cache/molrates-d6fa817f/parsed-1.npz"
    with np.load(parsed) as stored:
        np.savez(parsed, sigma_a2=stored["sigma_a2"].reshape(2, 441, 6, 76))
    stamp = parsed.stat().st_mtime_ns
    assert subprocess.getoutput("h2ocoll rates -q -T 50 --trot 50") + "\n" == first
    assert parsed.stat().st_mtime_ns == stamp


def test_commands_give_the_exports_of_version_4(run):
    """A LAMDA file is the same up to its notes and zeros."""
    run("export --preset coma --species ortho --electrons --pumping -T 20,50")
    base = CASES / "base-more-lines-than-rates.dat"
    run("export --molecule HDO --electrons -T 20,50 -o zeros.dat --base", base)
    for name, released in (
        ("oh2o-h2o.dat", text_of(VERSION_4 / "oh2o-h2o.dat.gz")),
        ("zeros.dat", (VERSION_4 / "zeros.dat").read_text()),
    ):
        assert without_zero_rows(Path(name).read_text()) == without_zero_rows(released)


def test_an_electron_block_of_version_5_agrees_with_ours(run):
    run("export --preset coma --species ortho --electrons -T 20,50")
    released = VERSION_5 / "oh2o-h2o.dat.gz"
    text = text_of(released)
    assert without_zero_rows(Path("oh2o-h2o.dat").read_text()) == without_zero_rows(text)
    result = run("compare --partner-id 4 -T 50 --format csv oh2o-h2o.dat", released)
    assert frame(result)["count"].sum() == 52 and "left out" not in result.stderr


def test_the_command_writes_the_ecsv_of_version_5(run):
    run(f"rates {TWO_TRANSITIONS} --preset coma -T 10,50.5,150 -o today.ecsv")
    today, released = (Table.read(x) for x in ("today.ecsv", VERSION_5 / "command.ecsv"))
    pd.testing.assert_frame_equal(today.to_pandas(), released.to_pandas(), rtol=2e-8, atol=0)


def todays_preset_table():
    """The table of preset.ecsv, made again, saved and read back."""
    rates = h2ocoll.compute_rates(
        [10, 50.5, 150], transitions=["110-101", "111-000"], preset="coma"
    )
    rates.to_astropy().write("today.ecsv")
    return Table.read("today.ecsv").to_pandas()


def test_an_astropy_table_differs_from_version_6_by_its_last_column_alone():
    released = Table.read(VERSION_6 / "preset.ecsv")
    today = todays_preset_table()
    assert today.pop("t_rot_rule").eq("ground").all()
    pd.testing.assert_frame_equal(today, released.to_pandas(), rtol=1e-8, atol=0)


def test_an_astropy_table_is_that_of_version_7():
    today, released = todays_preset_table(), Table.read(VERSION_7 / "preset.ecsv").to_pandas()
    pd.testing.assert_frame_equal(today, released, rtol=1e-8, atol=0)


@pytest.mark.parametrize(
    ("name", "molecule"), [("oh2o-h2o", "H2O"), ("ph2o-h2o", "H2O"), ("hdo-h2o", "HDO")]
)
def test_the_command_writes_the_pumping_files_of_version_9(run, name, molecule):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    path = Path(f"{name}-pumping.dat")
    assert path.read_text() == (VERSION_9 / path).read_text()


def test_the_details_keep_the_json_of_version_9(run):
    released = json.loads((VERSION_9 / "details.json").read_text())
    today = json.loads(run(f"compare coma paper {DETAILS} --format json").stdout)
    for key in ("recipes", "cite", "first", "second"):
        assert today[key] == released[key]
    tables = (pd.DataFrame(document["comparison"]) for document in (today, released))
    pd.testing.assert_frame_equal(*tables, rtol=2e-8, atol=0)


LABELS = json.loads((VERSION_9 / "labels.json").read_text())


@pytest.mark.parametrize("command", LABELS)
def test_latex_tables_keep_their_labels(run, request, monkeypatch, command):
    """Users' papers refer to these, so not even a checksum may change."""
    if re.search("opr|trot 20|swaps|molrates|populations", command):
        request.getfixturevalue("archive")
    monkeypatch.chdir(VERSION_9)
    text = run(f"{command} --format latex").stdout
    assert re.findall(r"\\label\{(.*?)\}", text) == LABELS[command]


@pytest.fixture(params=with_pickles("recipes"), ids=lambda x: x.name)
def unpickled(request):
    """Opens a pickle of each release that promised to keep them."""
    folder = request.param
    return lambda name: pickle.loads(gzip.decompress((folder / f"{name}.pickle.gz").read_bytes()))


@pytest.mark.parametrize(
    "name", ["published", "preset", "preset and scheme", "HDO", "table", "populations", "profile"]
)
def test_pickled_recipes_give_their_rates(request, monkeypatch, unpickled, name):
    if name in ("populations", "profile"):
        request.getfixturevalue("archive")
    monkeypatch.chdir(VERSION_4)
    stored, fresh = (
        h2ocoll.compute_rates(pickled.T, x[name]) for x in (unpickled("recipes"), pickled.recipes())
    )
    assert_allclose(stored.k_down_cm3s, fresh.k_down_cm3s, rtol=1e-12)
    assert (stored.notes, stored.provenance) == (fresh.notes, fresh.provenance)


@pytest.mark.parametrize("change", [replace, h2ocoll.Recipe.with_options])
def test_pickled_recipes_know_what_was_given(unpickled, change):
    stored = unpickled("recipes")
    assert change(stored["preset"], preset=None).is_published
    assert change(stored["preset and scheme"], preset=None).scheme == "direct"
    assert change(stored["published"], preset="coma").source == "excitation"


def test_pickled_results_open_whole(unpickled):
    stored = unpickled("results")
    today = dict(pickled.leaves(pickled.results()))
    for path, value in pickled.leaves(stored):
        if path.startswith(".balance"):
            continue  # Rounding decides which of its pairs is the worst.
        if np.asarray(value).dtype.kind == "f":
            assert_allclose(today[path], value, rtol=1e-8, err_msg=path)
        else:
            np.testing.assert_equal(today[path], value, err_msg=path)
    assert (stored["balance"].passed, stored["balance"].checked) == (True, 2)
    hdo = stored["HDO's rates"].take([0], [1, 0]).to_astropy()
    assert "t_rot_k" not in hdo.colnames or (hdo["t_rot_k"] == hdo["t_kin_k"]).all()
    assert stored["matrix"].einstein_a_per_s[1, 0] == pytest.approx(3.4595e-3, rel=1e-4)
    assert stored["rates"].rate("101", "110").shape == (2,)
    assert "own estimate" in " ".join(stored["lines"].to_astropy().meta["notes"])
    stored["export"].write("hdo.dat")
    assert Path("hdo.dat").read_text().startswith("!MOLECULE\nHDO\n")


@pytest.mark.parametrize("release", with_pickles("matrices"), ids=lambda x: x.name)
def test_pickled_matrices_know_their_molecule(release):
    stored = pickle.loads(gzip.decompress((release / "matrices.pickle.gz").read_bytes()))
    assert len(stored) == 4
    for name, matrix in stored.items():
        today = h2ocoll.rate_matrix(
            50, **dict(zip(("molecule", "species"), name.split(), strict=False))
        )
        for member in ("k_cm3s", "einstein_a_per_s", "pumping_per_s"):
            assert_allclose(getattr(matrix, member), getattr(today, member), rtol=1e-9)
        assert_allclose(matrix.electron_k_cm3s(1e4), today.electron_k_cm3s(1e4), rtol=1e-9)


def test_a_sweep_runs_in_a_process_pool():
    recipes = [
        h2ocoll.Recipe(species="ortho"),
        h2ocoll.Recipe(species="para", preset="coma"),
        h2ocoll.Recipe(species="para", preset="coma", molecule="H2-18O"),
        h2ocoll.Recipe(molecule="HDO"),
    ]
    export, rates = (
        partial(call, temperatures_k=[20, 50])
        for call in (h2ocoll.export_lamda, h2ocoll.compute_rates)
    )
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(export, recipes)) == list(map(export, recipes))
        for there, here in zip(pool.map(rates, recipes), map(rates, recipes), strict=True):
            assert_allclose(there.k_down_cm3s, here.k_down_cm3s, rtol=1e-12)
            assert (there.notes, there.provenance) == (here.notes, here.provenance)
