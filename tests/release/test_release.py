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
from support import CASES, frame, without_zero_rows

import h2ocoll

FILES = Path(__file__).with_name("14d87d7")
VERSION_2 = Path(__file__).with_name("bca468e")
VERSION_3 = Path(__file__).with_name("673bc2c")
VERSION_4 = Path(__file__).with_name("26a3de1")
VERSION_5 = Path(__file__).with_name("ee2ca58")
VERSION_6 = Path(__file__).with_name("f326f18")
VERSION_7 = Path(__file__).with_name("cfa678a")
VERSION_8 = Path(__file__).with_name("9cf9509")
VERSION_9 = Path(__file__).with_name("d1eebf6")
LINES = "--line 557 --line 1113 --line 22"
SELECTION = "--transition 110-101 --transition 111-000 --transition 616-523"


@pytest.mark.parametrize(
    "release",
    [FILES, VERSION_2, VERSION_3, VERSION_4, VERSION_5, VERSION_6, VERSION_7, VERSION_8, VERSION_9],
    ids=lambda x: x.name,
)
def test_the_released_surface_still_stands(release):
    today, pinned = surface.describe(), json.loads((release / "surface.json").read_text())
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


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("rates.csv", f"{SELECTION} -T 10,50.5,300 --uncertainty"),
        ("kinetic.csv", f"{SELECTION} -T 10,300 --scheme direct --trot kinetic"),
        ("rates-of-populations.csv", f"{SELECTION} -T 50 --collider-populations populations.csv"),
        (
            "rates-of-cross-sections.csv",
            "-T 10,300 --cross-sections cross-sections.csv --reduced-mass 9",
        ),
    ],
)
def test_released_commands_give_the_released_files(run, request, monkeypatch, name, options):
    if "kinetic" in options or "populations" in options:
        request.getfixturevalue("archive")
    monkeypatch.chdir(FILES)
    today, released = frame(run(f"rates {options}")), pd.read_csv(name)
    pd.testing.assert_frame_equal(today, released, rtol=2e-8, atol=0)


def assert_opens_whole(run, path, options, count):
    """All of a file's rates are read, and they are today's for these options."""
    rows = frame(run(f"compare --format csv {options}", path))
    assert rows.dropna(subset="t_kin_k")["count"].sum() == count
    assert_allclose(rows.worst_ratio, 1, rtol=1e-6)


def test_released_rates_files_open(run):
    assert "all 9 pairs" in run("check-reversibility", FILES / "rates.csv").stdout
    for name, count in (("rates.csv", 9), ("oh2o-h2o.dat", 420)):
        assert_opens_whole(run, FILES / name, "paper", count)


def test_released_json_keeps_its_records(run):
    released = json.loads((FILES / "rates.json").read_text())
    today = json.loads(run(f"rates {SELECTION} -T 10,50.5,300 --format json").stdout)
    assert [today[key] for key in ("recipes", "cite")] == [released["recipes"], released["cite"]]
    tables = (pd.DataFrame(document["rates"]) for document in (today, released))
    pd.testing.assert_frame_equal(*tables, rtol=2e-8, atol=0)


def test_a_released_export_serves_as_a_base(run):
    base = FILES / "oh2o-h2o.dat"
    written = run("export --keep-partners -o - --base", base).stdout
    rows = [line for line in base.read_text().splitlines() if line.startswith(" ")]
    assert len(rows) == 21 + 52 + 210
    assert set(rows) <= set(written.splitlines())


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


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("rates.tsv", f"rates {LINES} -T 10,50.5,300"),
        ("rates.csv.gz", f"rates {LINES} -T 10,50.5,300"),
        ("lines.csv", f"lines {LINES} -T 20,50 --format csv"),
        (
            "no-swaps.csv",
            f"rates {LINES} -T 10,300 --scheme direct --trot kinetic --swaps exclude --uncertainty",
        ),
        *(
            (f"rates-of-{name}", f"rates --cross-sections {name} --scheme direct -T 20,300")
            for name in ("kinetic-energy.csv", "separate.csv", "two-rotors.csv")
        ),
    ],
)
def test_commands_give_the_files_of_version_2(run, request, monkeypatch, name, command):
    if "--swaps" in command:
        request.getfixturevalue("archive")
    monkeypatch.chdir(VERSION_2)
    released = pd.read_csv(name, sep="\t" if name.endswith(".tsv") else ",")
    pd.testing.assert_frame_equal(frame(run(command)), released, rtol=2e-8, atol=0)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("rates.tsv", 9),
        ("rates.ecsv", 9),
        ("rates.json", 9),
        ("rates.csv.gz", 9),
        ("lines.csv", 6),
        ("oh2o-h2o.dat.gz", 420),
    ],
)
def test_files_of_version_2_open_whole(run, name, count):
    assert_opens_whole(run, VERSION_2 / name, "paper", count)


def test_a_swaps_column_of_version_2_is_understood(run):
    assert "all 6 pairs" in run("check-reversibility", VERSION_2 / "no-swaps.csv").stdout
    assert "excludes swaps" in run("compare direct", VERSION_2 / "no-swaps.csv").stderr


def test_an_export_of_version_2_serves_as_a_base(run):
    base = VERSION_2 / "oh2o-h2o.dat.gz"
    written = run("export --keep-partners -o - --base", base).stdout
    rows = [x for x in gzip.decompress(base.read_bytes()).decode().splitlines() if x[0] == " "]
    assert len(rows) == 21 + 52 + 210 + 52
    assert set(rows) <= set(written.splitlines())


TWO_TRANSITIONS = "--transition 110-101 --transition 111-000"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("preset.csv", f"rates {TWO_TRANSITIONS} --preset coma -T 10,50.5,150"),
        ("h2-18o.tsv", f"rates {TWO_TRANSITIONS} --molecule H2-18O -T 10,50.5,150"),
        ("hdo.csv", f"rates {TWO_TRANSITIONS} --molecule HDO -T 10,50.5,150"),
        (
            "h2-17o-lines.csv",
            f"lines {TWO_TRANSITIONS} --molecule H2-17O --preset coma -T 20,50,100 --format csv",
        ),
        (
            "rates-of-partners.csv",
            "rates --cross-sections partners.csv --scheme direct --trot kinetic -T 20,300",
        ),
    ],
)
def test_commands_give_the_files_of_version_3(run, monkeypatch, name, command):
    """The column `caveat` is a label, whose wording may change."""
    monkeypatch.chdir(VERSION_3)
    today, released = frame(run(command)), pd.read_csv(name, sep=None, engine="python")
    assert list(today.columns) == list(released.columns)
    numbers = (table.drop(columns="caveat", errors="ignore") for table in (today, released))
    pd.testing.assert_frame_equal(*numbers, rtol=2e-8, atol=0)


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("preset.csv", "--preset coma", 6),
        ("preset.json", "--preset coma", 6),
        ("h2-18o.tsv", "--molecule H2-18O", 6),
        ("h2-17o-lines.csv", "--molecule H2-17O --preset coma", 6),
        ("hdo.csv", "--molecule HDO", 6),
        ("hdo.ecsv", "--molecule HDO", 6),
        ("hdo-h2o.dat.gz", "--molecule HDO", 240),
        ("oh2-18o-h2o.dat.gz", "--molecule H2-18O", 420),
        ("ph2-17o-h2o.dat.gz", "--molecule H2-17O", 462),
    ],
)
def test_files_of_version_3_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_3 / name, options, count)


@pytest.mark.parametrize(
    ("name", "molecule"), [("hdo-h2o.dat.gz", "HDO"), ("oh2-18o-h2o.dat.gz", "H2-18O")]
)
def test_an_export_of_version_3_serves_as_a_base(run, name, molecule):
    base = VERSION_3 / name
    written = run(f"export --keep-partners -o - --molecule {molecule} --base", base).stdout
    rows = [x for x in gzip.decompress(base.read_bytes()).decode().splitlines() if x[0] == " "]
    assert len(rows) > 200 and set(rows) <= set(written.splitlines())


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("preset.csv", "--preset coma", 6),
        ("h2-18o-lines.ecsv", "--molecule H2-18O --preset coma", 6),
        ("hdo.json", "", 6),
        ("oh2o-h2o.dat.gz", "--preset coma", 420),
        ("zeros.dat", "", 2),
    ],
)
def test_files_of_version_4_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_4 / name, options, count)


def test_commands_give_the_exports_of_version_4(run):
    """A LAMDA file is the same up to its notes and zeros."""
    run("export --preset coma --species ortho --electrons --pumping -T 20,50")
    base = CASES / "base-more-lines-than-rates.dat"
    run("export --molecule HDO --electrons -T 20,50 -o zeros.dat --base", base)
    for name, released in (
        ("oh2o-h2o.dat", gzip.decompress((VERSION_4 / "oh2o-h2o.dat.gz").read_bytes()).decode()),
        ("zeros.dat", (VERSION_4 / "zeros.dat").read_text()),
    ):
        assert without_zero_rows(Path(name).read_text()) == without_zero_rows(released)


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("preset.ecsv", "--preset coma", 6),
        ("hdo.ecsv", "", 6),
        ("h2-18o-lines.ecsv", "", 6),
        ("command.ecsv", "--preset coma", 6),
        ("oh2o-h2o.dat.gz", "--preset coma", 420),
    ],
)
def test_files_of_version_5_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_5 / name, options, count)


def test_an_electron_block_of_version_5_agrees_with_ours(run):
    run("export --preset coma --species ortho --electrons -T 20,50")
    released = VERSION_5 / "oh2o-h2o.dat.gz"
    text = gzip.decompress(released.read_bytes()).decode()
    assert without_zero_rows(Path("oh2o-h2o.dat").read_text()) == without_zero_rows(text)
    result = run("compare --partner-id 4 -T 50 --format csv oh2o-h2o.dat", released)
    assert frame(result)["count"].sum() == 52 and "left out" not in result.stderr


def test_the_word_in_an_astropy_table_of_version_5_is_understood(run):
    assert "is for T_rot ground" in run("compare paper", VERSION_5 / "preset.ecsv").stderr


def test_the_command_writes_the_ecsv_of_version_5(run):
    run(f"rates {TWO_TRANSITIONS} --preset coma -T 10,50.5,150 -o today.ecsv")
    today, released = (Table.read(x) for x in ("today.ecsv", VERSION_5 / "command.ecsv"))
    pd.testing.assert_frame_equal(today.to_pandas(), released.to_pandas(), rtol=2e-8, atol=0)


@pytest.mark.parametrize("scheme", ["direct", "paper"])
@pytest.mark.parametrize(
    ("release", "name"),
    [(VERSION_5, "unlike-grids.csv"), (VERSION_6, "sparse-grids.csv")],
    ids=["about as many points", "sparse"],
)
def test_directions_on_grids_of_their_own_keep_their_released_rates(run, release, name, scheme):
    options = f"--scheme {scheme} -T 20,100,1000 --cross-sections"
    today = frame(run(f"rates {options}", release / name))
    released = pd.read_csv(release / f"{scheme}-rates-of-{name}")
    pd.testing.assert_frame_equal(today, released, rtol=2e-8, atol=0)


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("preset.ecsv", "--preset coma", 6),
        ("preset.csv", "--preset coma", 6),
        ("stacked.ecsv", "paper", 6),
        ("stacked.ecsv", "direct", 6),
        ("stacked.ecsv", "coma", 6),
        ("stacked.ecsv", "--molecule HDO", 6),
        ("stacked-lines.ecsv", "direct", 6),
        ("stacked-lines.ecsv", "coma", 6),
        ("oh2o-h2o.dat.gz", "--preset coma", 420),
    ],
)
def test_files_of_version_6_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_6 / name, options, count)


def test_the_word_in_the_header_of_version_6_is_understood(run):
    assert "is for T_rot ground" in run("compare paper", VERSION_6 / "preset.ecsv").stderr
    assert "all 18 pairs" in run("check-reversibility", VERSION_6 / "stacked.ecsv").stdout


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


@pytest.mark.parametrize(
    "release", [VERSION_6, VERSION_7, VERSION_8, VERSION_9], ids=lambda x: x.name
)
def test_the_command_writes_the_export_of_versions_6_to_9(run, release):
    today = run("export --preset coma --species ortho --electrons -T 20,50 -o -").stdout
    released = gzip.decompress((release / "oh2o-h2o.dat.gz").read_bytes()).decode()
    assert today.split("!NOTES:")[0] == released.split("!NOTES:")[0]


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        *(
            (name, options, 6)
            for name in ("stacked.ecsv", "stacked.csv")
            for options in ("paper", "direct", "direct --trot ground", "coma", "--molecule HDO")
        ),
        ("stacked-lines.ecsv", "direct", 6),
        ("stacked-lines.ecsv", "direct --trot ground", 6),
        ("stacked-lines.ecsv", "coma", 6),
        ("preset.ecsv", "--preset coma", 6),
        ("preset.jsonl", "--preset coma", 6),
        ("lines.csv", "--preset coma", 6),
        ("oh2o-h2o.dat.gz", "--preset coma", 420),
    ],
)
def test_files_of_version_7_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_7 / name, options, count)


@pytest.mark.parametrize("name", ["stacked.ecsv", "stacked.csv"])
def test_every_row_of_water_in_a_stack_of_version_7_is_checked(run, name):
    assert "all 24 pairs" in run("check-reversibility", VERSION_7 / name).stdout


def test_an_astropy_table_is_that_of_version_7():
    today, released = todays_preset_table(), Table.read(VERSION_7 / "preset.ecsv").to_pandas()
    pd.testing.assert_frame_equal(today, released, rtol=1e-8, atol=0)


TWO_POINTS = "rates -T 20,100,1000 --reduced-mass 9 --cross-sections two-close-points.csv"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("lines.csv", "lines --line 22,183,557 -T 10,120 --preset coma --format csv"),
        ("direct-rates-of-two-close-points.csv", f"{TWO_POINTS} --scheme direct"),
        ("paper-rates-of-two-close-points.csv", f"{TWO_POINTS} --scheme paper"),
    ],
)
def test_commands_give_the_files_of_version_7(run, monkeypatch, name, command):
    monkeypatch.chdir(CASES)
    today, released = frame(run(command)), pd.read_csv(VERSION_7 / name)
    pd.testing.assert_frame_equal(today, released, rtol=2e-8, atol=0)


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        *((f"all-decays.{ending}", "--preset coma", 6) for ending in ("csv", "json", "ecsv")),
        ("published-all-decays.csv", "paper", 6),
        ("oh2o-h2o.dat.gz", "--preset coma", 420),
    ],
)
def test_files_of_version_8_open_whole(run, name, options, count):
    assert_opens_whole(run, VERSION_8 / name, options, count)


@pytest.mark.parametrize(
    ("name", "options"), [("all-decays.csv", "--preset coma"), ("published-all-decays.csv", "")]
)
def test_commands_give_the_files_of_version_8(run, name, options):
    today = frame(run(f"lines --line 22,183,557 -T 10,120 --all-decays --format csv {options}"))
    pd.testing.assert_frame_equal(today, pd.read_csv(VERSION_8 / name), rtol=2e-8, atol=0)


@pytest.mark.parametrize(
    "released",
    [
        VERSION_4 / "oh2o-h2o-pumping.dat",
        VERSION_8 / "oh2o-h2o-pumping.dat",
        VERSION_8 / "ph2o-h2o-pumping.dat",
    ],
)
def test_every_released_row_of_a_pumping_file_stays(run, released):
    run("export --pumping -T 20,50")
    rows = released.read_text().splitlines()
    assert len(rows) == 42 and set(rows) <= set(Path(released.name).read_text().splitlines())


@pytest.mark.parametrize(
    ("name", "molecule"), [("oh2o-h2o", "H2O"), ("ph2o-h2o", "H2O"), ("hdo-h2o", "HDO")]
)
def test_the_command_writes_the_pumping_files_of_version_9(run, name, molecule):
    run(f"export --pumping -T 20,50 --molecule {molecule}")
    path = Path(f"{name}-pumping.dat")
    assert path.read_text() == (VERSION_9 / path).read_text()


def test_an_export_of_version_9_opens_whole(run):
    assert_opens_whole(run, VERSION_9 / "oh2o-h2o.dat.gz", "--preset coma", 420)


DETAILS = "--details --line 22,183,557 -T 10,120"


@pytest.mark.parametrize(
    ("name", "sides"), [("details.csv", "coma paper"), ("details-of-schemes.csv", "")]
)
def test_commands_give_the_files_of_version_9(run, name, sides):
    today = frame(run(f"compare {sides} {DETAILS} --format csv"))
    pd.testing.assert_frame_equal(today, pd.read_csv(VERSION_9 / name), rtol=2e-8, atol=0)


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


@pytest.fixture(
    params=[VERSION_4, VERSION_5, VERSION_6, VERSION_7, VERSION_8, VERSION_9], ids=lambda x: x.name
)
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


@pytest.mark.parametrize("release", [VERSION_8, VERSION_9], ids=lambda x: x.name)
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
