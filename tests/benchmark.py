"""Speed as ratios measured in one run: `make bench`, or `make bench ARCHIVE=DIR`.

It exits with 1 if a target is missed. pytest does not collect it.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import scalar
from mqct_runs import write_campaign
from support import BUNDLED, WATER_ENERGIES

import h2ocoll
from h2ocoll.archive import manifest

H2OCOLL = str(Path(sys.executable).with_name("h2ocoll"))
IMPORTS = "import numpy, click, scipy.special, scipy.interpolate"
missed = []


def best_times(*jobs, repeats=7):
    """The jobs take turns, so that a busy spell on the machine hits them alike."""
    times = np.empty((repeats, len(jobs)))
    for repeat, job in np.ndindex(times.shape):
        start = time.perf_counter()
        jobs[job]()
        times[repeat, job] = time.perf_counter() - start
    return times.min(axis=0)


def process(*command):
    return partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)


def report(name, value, limit, at_least=False):
    holds = value >= limit if at_least else value <= limit
    missed.extend([name] * (not holds))
    target = f"{'>=' if at_least else '<='} {limit}"
    print(f"{name:<58}{value:9.4g}  {target:<8}{'ok' if holds else 'MISSED'}", flush=True)


def start_up():
    rates = (H2OCOLL, "rates", "-q", "--tstep", "5", "-o", "rates.csv", "--scheme")
    base, *times = best_times(
        process(sys.executable, "-c", IMPORTS), process(*rates, "paper"), process(*rates, "direct")
    )
    for scheme, seconds in zip(("paper", "direct"), times, strict=True):
        report(f"rates --tstep 5, {scheme} / importing SciPy", seconds / base, 1.6)
    base, seconds = best_times(
        process(sys.executable, "-c", IMPORTS),
        process(H2OCOLL, "export", "-q", "--molecule", "HDO"),
    )
    report("export --molecule HDO / importing SciPy", seconds / base, 1.6)
    flags = ("--help", "--version")
    base, *times = best_times(
        process(sys.executable, "-c", "import numpy, click"), *(process(H2OCOLL, x) for x in flags)
    )
    for flag, seconds in zip(flags, times, strict=True):
        report(f"{flag} / importing NumPy and click", seconds / base, 1)


def against_quad():
    """quad gets a head start: splines made beforehand, plain-Python integrands, tolerance 1e-6."""
    grid, table = np.geomspace(5, 1000, 1000), h2ocoll.Recipe().table(300)
    s = np.mean(table.weighted(), axis=0).reshape(441, 6)
    rows, sample = range(0, 441, 9), grid[::40].tolist()
    for scheme in ("paper", "direct"):
        make = getattr(scalar, scheme)
        curves = [make(WATER_ENERGIES, s[i], float(table.transitions.delta_e_cm1[i])) for i in rows]
        loop, ours = best_times(
            lambda curves=curves: [curve(t, 1e-6) for curve in curves for t in sample],
            partial(h2ocoll.compute_rates, grid, scheme=scheme),
        )
        ratio = loop / (len(rows) * len(sample)) / (ours / (441 * len(grid)))
        report(f"quad / library for each rate, {scheme}", ratio, 300, at_least=True)


def scaling():
    header, *rows = BUNDLED.read_text().splitlines()
    for copies in (1, 10):
        lines = [header, *(f"{copy}{row}" for copy in range(copies) for row in rows)]
        Path(f"table{copies}.csv").write_text("\n".join(lines))
    for scheme in ("paper", "direct"):
        rates = (H2OCOLL, "rates", "-q", "-o", "rates.csv", "--scheme", scheme, "--tnum")
        own = ("500", "--reduced-mass", "9", "--cross-sections")
        base, longer, few, many = best_times(
            process(*rates, "1000"),
            process(*rates, "10000"),
            process(*rates, *own, "table1.csv"),
            process(*rates, *own, "table10.csv"),
            repeats=2,
        )
        report(f"10,000 / 1,000 temperatures, {scheme}", longer / base, 12)
        report(f"4,410 / 441 transitions, {scheme}", many / few, 12)


def campaign():
    """The release took a transition with energies of its own by itself, as `one_by_one` does."""
    command = partial(process, H2OCOLL, "import-mqct", "-q", "-o", "campaign.csv")
    few, many = best_times(
        *(command(write_campaign(f"runs{n}", n)) for n in (200, 2000)), repeats=2
    )
    report("import-mqct: 2,000 / 200 runs", many / few, 12)
    table, grid = h2ocoll.read_cross_sections("campaign.csv"), [10, 20, 50, 100, 200, 500]
    sample = [table.take(np.array([row])) for row in range(0, len(table.transitions), 100)]
    for scheme in ("paper", "direct"):

        def rates(*tables, scheme=scheme):
            return [h2ocoll.Recipe(scheme=scheme, cross_sections=x).rates(grid) for x in tables]

        together, one_by_one = best_times(partial(rates, table), partial(rates, *sample), repeats=3)
        ratio = together / len(table.transitions) / (one_by_one / len(sample))
        report(f"20,000 transitions, own energies / one by one, {scheme}", ratio, 0.1)


def cold_collider(archive):
    grid = np.geomspace(5, 1000, 1000)
    rates = partial(h2ocoll.compute_rates, grid, scheme="direct", data_dir=archive)
    tied, kinetic, profile = best_times(
        rates, partial(rates, t_rot="kinetic"), partial(rates, t_rot=grid[::-1])
    )
    report("1,000 temperatures, direct: T_rot kinetic / tied", kinetic / tied, 15)
    report("1,000 temperatures, direct: one T_rot for each / tied", profile / tied, 15)
    options = ("-q", "--tstep", "5", "-o", "rates.csv", "--scheme", "direct", "--trot", "kinetic")
    base, seconds = best_times(
        process(sys.executable, "-c", IMPORTS),
        process(H2OCOLL, "rates", *options, "--data", archive),
    )
    report("rates --tstep 5, direct, T_rot kinetic / importing SciPy", seconds / base, 1.6)


def peak_megabytes(*options):
    _, status, usage = os.wait4(subprocess.Popen([H2OCOLL, "rates", "-q", *options]).pid, 0)
    assert status == 0
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def two_temperature_grid(archive):
    t_rot = ",".join(f"{t:.4g}" for t in np.geomspace(5, 1000, 100))
    megabytes = peak_megabytes(
        "--trot", t_rot, "--tnum", "100", "--data", archive, "-o", "grid.csv"
    )
    with Path("grid.csv").open() as rows:
        assert sum(1 for _ in rows) == 441 * 100 * 100 + 1
    report("100 x 100 grid of (T_rot, T_kin), peak memory in MB", megabytes, 500)
    kinetic = ("--scheme", "direct", "--trot", "kinetic", "--data", archive, "-o", os.devnull)
    report(
        "10,000 temperatures, T_rot kinetic, peak memory in MB",
        peak_megabytes(*kinetic, "--tnum", "10000"),
        500,
    )


if __name__ == "__main__":
    folder = manifest.archive_folder(sys.argv[1] if sys.argv[1:] else None).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        start_up()
        if manifest.describe_faults(folder, manifest.file_states(folder)):
            print("Other colliders: not measured. Run `h2ocoll data fetch`, or give ARCHIVE=DIR.")
        else:
            two_temperature_grid(folder)
            cold_collider(folder)
        against_quad()
        scaling()
        campaign()
    sys.exit(1 if missed else 0)
