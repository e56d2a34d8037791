"""A file's ending chooses its format, and whether it is compressed."""

import gzip
from pathlib import Path

import pandas as pd
import pytest
from astropy.table import QTable
from support import frame

import h2ocoll


def test_packed_files_keep_both_their_endings(run, archive):
    run("export --species para --trot 20,50 -T 20,50 -o w.dat.gz")
    assert sorted(x.name for x in Path().iterdir()) == ["w-trot20.dat.gz", "w-trot50.dat.gz"]


def test_the_writers_of_the_api_pack_too():
    export = h2ocoll.export_lamda([20, 50], species="para")
    export.write("w.dat.gz")
    h2ocoll.write_cross_sections(h2ocoll.Recipe().table(50), "t.csv.gz")
    assert gzip.decompress(Path("w.dat.gz").read_bytes()).decode() == export.text
    assert gzip.decompress(Path("t.csv.gz").read_bytes()).startswith(b"species,upper")


@pytest.mark.parametrize("command", ["rates", "lines", "export"])
@pytest.mark.parametrize("ending", ["ecsv", "tsv", "csv.gz", "ecsv.gz"])
def test_an_ending_gives_what_it_says_and_is_read_back(run, command, ending):
    name, plain = f"out.{ending}", frame(run(f"{command} -T 310,350 --format csv"))
    notes = run(f"{command} -T 310,350 -o {name}").stderr.splitlines()
    assert [note[:12] for note in notes] == (["Note: n_crit"] if command == "lines" else [])
    if "ecsv" in ending:
        table = QTable.read(name, format="ascii.ecsv").to_pandas()
    else:
        table = pd.read_csv(name, sep="\t" if ending == "tsv" else ",")
    pd.testing.assert_frame_equal(table, plain, check_dtype=False, atol=0)
    result = run(f"compare paper {name} --format csv")
    assert frame(result).dropna(subset="t_kin_k")["count"].sum() == len(plain)
    assert (frame(result).rms_percent.max() < 1e-6, result.stderr) == (True, "")


def test_gzip_has_no_date(run):
    run("rates -T 50 -o a.csv.gz")
    assert Path("a.csv.gz").read_bytes()[4:8] == bytes(4)
    assert gzip.decompress(Path("a.csv.gz").read_bytes()) == run("rates -T 50").stdout_bytes
