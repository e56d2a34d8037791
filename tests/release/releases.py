"""What each release left in the folder of its commit, and what must still hold of those files.

To pin a new release, write its files with that release, and add its entry here.
"""

from dataclasses import dataclass, field
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
PRESET, HDO = "--preset coma", "--molecule HDO"
LAMDA = "oh2o-h2o.dat.gz"
LINES = "--line 557 --line 1113 --line 22"
TWO_TRANSITIONS = "--transition 110-101 --transition 111-000"
SELECTION = f"{TWO_TRANSITIONS} --transition 616-523"
TWO_POINTS = "-T 20,100,1000 --reduced-mass 9 --cross-sections ../../cases/two-close-points.csv"
ALL_DECAYS = "lines --line 22,183,557 -T 10,120 --all-decays --format csv"
DETAILS = "--details --line 22,183,557 -T 10,120"


@dataclass(frozen=True)
class Release:
    #: A file, the options whose rates it has, and how many of them.
    opens_whole: list[tuple[str, str, int]]
    #: A table, and the command that wrote it in the release's folder.
    commands: list[tuple[str, str]] = field(default_factory=list)
    #: The columns of those tables that hold words, which have changed since.
    reworded: list[str] = field(default_factory=list)
    #: A file, and how many pairs of rates the check of detailed balance finds in it.
    balanced: list[tuple[str, int]] = field(default_factory=list)
    #: A file, a scheme to compare it with, and the words that show that its options were read.
    understood: list[tuple[str, str, str]] = field(default_factory=list)
    #: A LAMDA file, its molecule, and its count of levels, lines and rows of rates.
    bases: list[tuple[str, str, int]] = field(default_factory=list)
    #: A LAMDA file of the preset with electrons, which today's equals up to its notes.
    exports: list[str] = field(default_factory=list)
    #: A pumping file, its molecule, and its count of rows.
    pumping: list[tuple[str, str, int]] = field(default_factory=list)
    #: Which of recipes, results and matrices it holds as pickles.
    pickles: tuple[str, ...] = ()


def own_grids(name):
    """Both schemes, for a table whose two directions have energies of their own."""
    return [
        (f"{x}-rates-of-{name}", f"rates --scheme {x} -T 20,100,1000 --cross-sections {name}")
        for x in ("direct", "paper")
    ]


RELEASES = {
    "14d87d7": Release(
        opens_whole=[("rates.csv", "paper", 9), ("oh2o-h2o.dat", "paper", 420)],
        commands=[
            ("rates.csv", f"rates {SELECTION} -T 10,50.5,300 --uncertainty"),
            ("kinetic.csv", f"rates {SELECTION} -T 10,300 --scheme direct --trot kinetic"),
            (
                "rates-of-populations.csv",
                f"rates {SELECTION} -T 50 --collider-populations populations.csv",
            ),
            (
                "rates-of-cross-sections.csv",
                "rates -T 10,300 --cross-sections cross-sections.csv --reduced-mass 9",
            ),
        ],
        balanced=[("rates.csv", 9)],
        bases=[("oh2o-h2o.dat", "H2O", 21 + 52 + 210)],
    ),
    "bca468e": Release(
        opens_whole=[
            *((f"rates.{ending}", "paper", 9) for ending in ("tsv", "ecsv", "json", "csv.gz")),
            ("lines.csv", "paper", 6),
            (LAMDA, "paper", 420),
        ],
        commands=[
            ("rates.tsv", f"rates {LINES} -T 10,50.5,300"),
            ("rates.csv.gz", f"rates {LINES} -T 10,50.5,300"),
            ("lines.csv", f"lines {LINES} -T 20,50 --format csv"),
            (
                "no-swaps.csv",
                f"rates {LINES} -T 10,300 --scheme direct --trot kinetic --swaps exclude "
                "--uncertainty",
            ),
            *(
                (f"rates-of-{name}", f"rates --cross-sections {name} --scheme direct -T 20,300")
                for name in ("kinetic-energy.csv", "separate.csv", "two-rotors.csv")
            ),
        ],
        balanced=[("no-swaps.csv", 6)],
        understood=[("no-swaps.csv", "direct", "excludes swaps")],
        bases=[(LAMDA, "H2O", 21 + 52 + 210 + 52)],
    ),
    "673bc2c": Release(
        opens_whole=[
            ("preset.csv", PRESET, 6),
            ("preset.json", PRESET, 6),
            ("h2-18o.tsv", "--molecule H2-18O", 6),
            ("h2-17o-lines.csv", f"--molecule H2-17O {PRESET}", 6),
            ("hdo.csv", HDO, 6),
            ("hdo.ecsv", HDO, 6),
            ("hdo-h2o.dat.gz", HDO, 240),
            ("oh2-18o-h2o.dat.gz", "--molecule H2-18O", 420),
            ("ph2-17o-h2o.dat.gz", "--molecule H2-17O", 462),
        ],
        commands=[
            ("preset.csv", f"rates {TWO_TRANSITIONS} {PRESET} -T 10,50.5,150"),
            ("h2-18o.tsv", f"rates {TWO_TRANSITIONS} --molecule H2-18O -T 10,50.5,150"),
            ("hdo.csv", f"rates {TWO_TRANSITIONS} {HDO} -T 10,50.5,150"),
            (
                "h2-17o-lines.csv",
                f"lines {TWO_TRANSITIONS} --molecule H2-17O {PRESET} -T 20,50,100 --format csv",
            ),
            (
                "rates-of-partners.csv",
                "rates --cross-sections partners.csv --scheme direct --trot kinetic -T 20,300",
            ),
        ],
        reworded=["caveat"],
        bases=[("hdo-h2o.dat.gz", "HDO", 222), ("oh2-18o-h2o.dat.gz", "H2-18O", 335)],
    ),
    "26a3de1": Release(
        opens_whole=[
            ("preset.csv", PRESET, 6),
            ("h2-18o-lines.ecsv", f"--molecule H2-18O {PRESET}", 6),
            ("hdo.json", "", 6),
            (LAMDA, PRESET, 420),
            ("zeros.dat", "", 2),
        ],
        pumping=[("oh2o-h2o-pumping.dat", "H2O", 42)],
        pickles=("recipes", "results"),
    ),
    "ee2ca58": Release(
        opens_whole=[
            ("preset.ecsv", PRESET, 6),
            ("hdo.ecsv", "", 6),
            ("h2-18o-lines.ecsv", "", 6),
            ("command.ecsv", PRESET, 6),
            (LAMDA, PRESET, 420),
        ],
        commands=own_grids("unlike-grids.csv"),
        understood=[("preset.ecsv", "paper", "is for T_rot ground")],
        pickles=("recipes", "results"),
    ),
    "f326f18": Release(
        opens_whole=[
            ("preset.ecsv", PRESET, 6),
            ("preset.csv", PRESET, 6),
            *(("stacked.ecsv", options, 6) for options in ("paper", "direct", "coma", HDO)),
            *(("stacked-lines.ecsv", options, 6) for options in ("direct", "coma")),
            (LAMDA, PRESET, 420),
        ],
        commands=own_grids("sparse-grids.csv"),
        balanced=[("stacked.ecsv", 18)],
        understood=[("preset.ecsv", "paper", "is for T_rot ground")],
        exports=[LAMDA],
        pickles=("recipes", "results"),
    ),
    "cfa678a": Release(
        opens_whole=[
            *(
                (name, options, 6)
                for name in ("stacked.ecsv", "stacked.csv")
                for options in ("paper", "direct", "direct --trot ground", "coma", HDO)
            ),
            *(("stacked-lines.ecsv", x, 6) for x in ("direct", "direct --trot ground", "coma")),
            *((name, PRESET, 6) for name in ("preset.ecsv", "preset.jsonl", "lines.csv")),
            (LAMDA, PRESET, 420),
        ],
        commands=[
            ("lines.csv", f"lines --line 22,183,557 -T 10,120 {PRESET} --format csv"),
            ("direct-rates-of-two-close-points.csv", f"rates {TWO_POINTS} --scheme direct"),
            ("paper-rates-of-two-close-points.csv", f"rates {TWO_POINTS} --scheme paper"),
        ],
        balanced=[("stacked.ecsv", 24), ("stacked.csv", 24)],
        exports=[LAMDA],
        pickles=("recipes", "results"),
    ),
    "9cf9509": Release(
        opens_whole=[
            *((f"all-decays.{ending}", PRESET, 6) for ending in ("csv", "json", "ecsv")),
            ("published-all-decays.csv", "paper", 6),
            (LAMDA, PRESET, 420),
        ],
        commands=[
            ("all-decays.csv", f"{ALL_DECAYS} {PRESET}"),
            ("published-all-decays.csv", ALL_DECAYS),
        ],
        exports=[LAMDA],
        pumping=[("oh2o-h2o-pumping.dat", "H2O", 42), ("ph2o-h2o-pumping.dat", "H2O", 42)],
        pickles=("recipes", "results", "matrices"),
    ),
    "d1eebf6": Release(
        opens_whole=[(LAMDA, PRESET, 420)],
        commands=[
            ("details.csv", f"compare coma paper {DETAILS} --format csv"),
            ("details-of-schemes.csv", f"compare {DETAILS} --format csv"),
        ],
        exports=[LAMDA],
        pumping=[
            ("oh2o-h2o-pumping.dat", "H2O", 396),
            ("ph2o-h2o-pumping.dat", "H2O", 425),
            ("hdo-h2o-pumping.dat", "HDO", 220),
        ],
        pickles=("recipes", "results", "matrices"),
    ),
}


def for_each(kind, *names):
    """Run a test for each entry of this kind, with the `path` of its file and its other values."""
    cases = []
    for commit, release in RELEASES.items():
        for entry in getattr(release, kind):
            name, *values = entry if names else [entry]
            options = f" {values[0]}" if kind == "opens_whole" else ""
            label = f"{commit}/{name}{options}".strip()
            cases.append(pytest.param(FOLDER / commit / name, *values, id=label))
    return pytest.mark.parametrize(["path", *names], cases)


def with_pickles(name):
    """The folders of the releases that hold this kind of pickle."""
    return [FOLDER / commit for commit, release in RELEASES.items() if name in release.pickles]
