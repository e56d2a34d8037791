"""Every table that we print or write is read back, and each cell held against an independent value.

The expected values come from the bundled CSV file and tests/scalar.py, and from the catalogue.
"""

import io
import json
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
import scalar
from astropy.table import Table
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from readers import downward_rates
from support import BUNDLED, frame

import h2ocoll

MASS, T = 9.0052825, (40.0, 300.0)
POINTS = pd.read_csv(BUNDLED).groupby(["upper", "lower"], sort=False)
#: The frequency in GHz, A in 1/s and the upper energy in K, as the JPL catalogue has them.
LINES = {
    ("1_1_1", "0_0_0"): (1113.343, 1.842e-2, 53.43),
    ("1_1_0", "1_0_1"): (556.936, 3.458e-3, 60.96),
    ("2_1_1", "2_0_2"): (752.033, 7.062e-3, 136.94),
}
SELECTION = "--line 557,752,1113 -T 40,300"
NUMBER = r"-?\d[\d.]*(?:e[+-]\d+)?"


@cache
def expected(pair, t):
    """The columns of one transition at one temperature, by scalar quadrature."""
    rows = POINTS.get_group(pair)
    g_upper, g_lower, gap = rows.iloc[0][["g_upper", "g_lower", "delta_e_cm1"]]
    down, up = g_upper * rows.sigma_down_a2.to_numpy(), g_lower * rows.sigma_up_a2.to_numpy()
    u, s = scalar.open_points(rows.u_cm1, (down + up) / 2, gap)

    def paper(s):
        return scalar.rate(scalar.paper(rows.u_cm1, s, gap)(t)[0], t, g_upper, MASS)

    below, within, above = scalar.direct(u, s, gap)(t)
    total = below + within + above
    slopes = [np.polyfit(np.log(u[x]), np.log(s[x]), 1)[0] for x in (slice(2), slice(-3, None))]
    ends = np.array([scalar.direct(u, s, gap, *x)(t)[::2] for x in ((0, 0), slopes)])
    found = {
        "k_down_cm3s": paper((down + up) / 2),
        "k_down_low_cm3s": scalar.rate(within + ends.min(axis=0).sum(), t, g_upper, MASS),
        "k_down_high_cm3s": scalar.rate(within + ends.max(axis=0).sum(), t, g_upper, MASS),
    }
    balance = g_upper / g_lower * np.exp(-gap / (scalar.K_B * t))
    found |= {name.replace("down", "up"): k * balance for name, k in found.items()}
    direct = scalar.rate(total, t, g_upper, MASS)
    return found | {
        "k_direct_cm3s": direct,
        "paper_over_direct": found["k_down_cm3s"] / direct,
        "quenching_over_excitation": paper(down) / paper(up),
        "extrapolated_share": 1 - within / total,
        "share_below": below / total,
        "share_within": within / total,
        "share_above": above / total,
    }


def rate_out(level, t):
    return sum(
        expected(pair, t)["k_down_cm3s" if pair[0] == level else "k_up_cm3s"]
        for pair in POINTS.groups
        if level in pair
    )


def line_values(pair, t):
    ghz, a, e_upper_k = LINES[pair]
    k_out = rate_out(pair[0], t)
    constants = {"frequency_ghz": ghz, "einstein_a_per_s": a, "e_upper_k": e_upper_k}
    # Each of these upper levels has one decay. test_critical_densities.py has the others.
    densities = {"n_crit_cm3": a / k_out, "a_out_per_s": a, "n_crit_level_cm3": a / k_out}
    return expected(pair, t) | constants | {"k_out_cm3s": k_out} | densities


def assert_printed(cell, value, slack=0.0):
    """The cell is the value, rounded to its last digit. A percentage stands for a share."""
    if cell.endswith("%"):
        cell, value = cell[:-1], 100 * value
    mantissa, _, exponent = cell.partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(float(cell) - value) <= 0.501 * last_digit + slack * abs(value), (cell, value)


def terminal_rows(text):
    """The transition and the cells of each row that starts with a species."""
    rows = re.findall(r"(?m)^(?:para|ortho) (\S+)-(\S+) +(.*)$", text)
    return [((upper, lower), cells.split()) for upper, lower, cells in rows]


def check_rows(text, columns, count, values=expected, slack=0.0):
    rows = terminal_rows(text)[:count]
    assert len(rows) == count
    for pair, cells in rows:
        t = float(cells[columns.index("t")])
        for column, cell in zip(columns, cells, strict=True):
            if column != "t":
                assert_printed(cell, values(pair, t)[column], slack)


def test_rates_on_a_terminal(run):
    check_rows(
        run(f"rates {SELECTION} --format table").stdout, ["t", "k_down_cm3s", "k_up_cm3s"], 6
    )
    columns = ["t", "k_down_cm3s", "k_up_cm3s", "extrapolated_share"]
    text = run(f"rates {SELECTION} --format table --uncertainty").stdout
    check_rows(text, [*columns, "k_down_low_cm3s", "k_down_high_cm3s"], 6)


def test_the_wide_table_of_rates(run):
    text = run("rates -T 40,300 --format table").stdout
    assert re.search(r"(?m)^ortho +40 K +300 K$", text)
    rows = re.findall(r"(?m)^(\S+) (->|<-) (\S+) +(\S+) +(\S+)$", text)
    assert len(rows) == 882
    for upper, arrow, lower, *cells in rows:
        for t, cell in zip(T, cells, strict=True):
            column = "k_down_cm3s" if arrow == "->" else "k_up_cm3s"
            assert_printed(cell, expected((upper, lower), t)[column], 1e-7)


def test_lines_on_a_terminal(run):
    text = run(f"lines {SELECTION}").stdout
    assert re.search(r"GHz +A \(1/s\) +E_u \(K\) +T \(K\) +k down +k out +n crit", text)
    columns = ["frequency_ghz", "einstein_a_per_s", "e_upper_k", "t", "k_down_cm3s"]
    check_rows(text, [*columns, "k_out_cm3s", "n_crit_cm3"], 6, line_values, slack=1e-3)


def test_the_weights_of_lines_hold_the_spin():
    levels = h2ocoll.compute_lines(50, lines=[557, 1113, 1670]).transitions
    assert (levels.g_upper.tolist(), levels.g_lower.tolist()) == ([3, 9, 15], [1, 9, 9])


def test_diagnose_on_a_terminal(run):
    columns = ["t", "share_below", "share_within", "share_above", "paper_over_direct"]
    check_rows(run(f"diagnose {SELECTION}").stdout, [*columns, "quenching_over_excitation"], 6)
    rows = re.findall(r"(?m)^ *(40|300) +(\d+%.*)$", run("diagnose -T 40,300").stdout)
    assert len(rows) == 2
    for t, cells in rows:
        table = pd.DataFrame(expected(pair, float(t)) for pair in POINTS.groups)
        ratios = table.paper_over_direct
        values = [*table[columns[1:]].median(), ratios.min(), ratios.max()]
        for cell, value in zip(
            cells.split(), [*values, (abs(np.log2(ratios)) > 1).sum()], strict=True
        ):
            assert_printed(cell, value)


def test_compare_on_a_terminal_and_in_csv(run):
    command = f"compare paper direct {SELECTION} --species para"
    command = command.replace("557,", "")
    rows = re.findall(r"(?m)^(\d+) +para strong +(\S+) +(\d+) +(\S+) +(\S+)$", run(command).stdout)
    table = frame(run(f"{command} --format csv")).set_index("t_kin_k")
    assert len(rows) == 2
    for t, worst, count, rms, ratio in rows:
        ratios = {x: expected(x, float(t))["paper_over_direct"] for x in LINES if x[0] != "1_1_0"}
        furthest = max(ratios, key=lambda pair: abs(np.log(ratios[pair])))
        true_rms = np.sqrt(np.mean((np.array([*ratios.values()]) - 1) ** 2))
        assert (worst, count) == ("-".join(furthest), "2")
        assert_printed(rms, true_rms)
        assert_printed(ratio, ratios[furthest])
        found = table.loc[float(t), ["rms_percent", "worst_ratio"]].astype(float)
        assert_allclose(found, [100 * true_rms, ratios[furthest]], rtol=1e-4)


def test_validate_on_a_terminal(run):
    text = run("validate").stdout
    rows = re.findall(rf"(?m)^(\S+)-(\S+) +({NUMBER}) +({NUMBER}) +({NUMBER}) +({NUMBER})$", text)
    assert len(rows) == 11 and rows[7][2:4] == ("556.936", "14.24")
    for upper, lower, _, measured, computed, ratio in rows:
        per_cm3 = 1e6 / (1.380649e-16 * 296)
        width = per_cm3 * (rate_out(upper, 296.0) + rate_out(lower, 296.0)) / (4e9 * np.pi)
        assert_printed(computed, width)
        assert_printed(ratio, width / float(measured))
    assert re.search(r"200 +11.9 \(12\) +16.8 \(18\) +9.6 \(11\) +15.5 \(16\)", text)
    assert re.search(r"800 +29.9 \(30\) +32.1 \(32\) +27.8 \(28\) +28.7 \(29\)", text)


def test_the_raw_balance_on_a_terminal(run):
    text = run("check-reversibility -T 50 --details").stdout
    rows = re.findall(r"(?m)^ *([\d.]+) +(4\d\d) +(.*)$", text)
    points = POINTS.obj.query("u_cm1 > delta_e_cm1 / 4")
    assert len(rows) == 6
    for (u, count, cells), (energy, own) in zip(rows, points.groupby("u_cm1"), strict=True):
        ratios = own.g_lower * own.sigma_up_a2 / (own.g_upper * own.sigma_down_a2)
        exponents = own.delta_e_cm1 / (np.pi / 4 * energy)
        values = [ratios.median(), ratios.min(), ratios.max(), ratios.between(0.5, 2).mean()]
        values += [np.pi / 4 * energy / scalar.K_B, (ratios * np.exp(exponents)).median()]
        assert (float(u), int(count)) == (energy, len(own))
        values.append((-np.log(ratios) / exponents).median())
        for cell, value in zip(cells.split(), values, strict=True):
            assert_printed(cell, value)


@pytest.mark.parametrize("form", ["csv", "tsv", "json", "ecsv"])
@pytest.mark.parametrize(
    ("command", "count"), [("rates --uncertainty", 7), ("lines", 6), ("diagnose", 6)]
)
def test_records(run, command, count, form):
    text = run(f"{command} {SELECTION} --format {form}").stdout
    if form == "json":
        table = pd.DataFrame([*json.loads(text).values()][-1])
    elif form == "ecsv":
        table = Table.read(text, format="ascii.ecsv").to_pandas()
    else:
        table = pd.read_csv(io.StringIO(text), sep={"csv": ",", "tsv": "\t"}[form])
    keys = list(zip(zip(table.upper, table.lower, strict=True), table.t_kin_k, strict=True))
    assert sorted(keys) == sorted((pair, t) for pair in LINES for t in T)
    wanted = pd.DataFrame(line_values(pair, float(t)) for pair, t in keys)
    columns = wanted.columns.intersection(table.columns)
    assert len(columns) == count
    assert_allclose(table[columns], wanted[columns], rtol=1e-3 if command == "lines" else 1e-6)


#: How a heading or a caption names each column.
LATEX_COLUMNS = {
    r"$\nu$": "frequency_ghz",
    "$A$": "einstein_a_per_s",
    "$E_u$": "e_upper_k",
    r"$n_\mathrm{crit}$": "n_crit_cm3",
    r"$k_\mathrm{out}$": "k_out_cm3s",
    "Extrap.": "extrapolated_share",
    "gives the optically thin critical density": "n_crit_cm3",
    r"$A_\mathrm{out}$": "a_out_per_s",
    r"$n_\mathrm{crit,level}$": "n_crit_level_cm3",
    "gives the upper level's critical density": "n_crit_level_cm3",
    "gives the sum of all computed rate coefficients out": "k_out_cm3s",
    "gives the extrapolated share": "extrapolated_share",
}
for way in ("down", "up"):
    LATEX_COLUMNS[rf"$k_\mathrm{{{way}}}$"] = LATEX_COLUMNS[f"gives the {way}ward"] = (
        f"k_{way}_cm3s"
    )
    for end in ("low", "high"):
        for words in (rf"$k_\mathrm{{{way},{end}}}$", f"gives the {end} end of the {way}ward"):
            LATEX_COLUMNS[words] = f"k_{way}_{end}_cm3s"


@pytest.mark.parametrize("grid", ["40", "40,300", "20,30,40,50,100,300"])
@pytest.mark.parametrize(
    ("command", "fixed", "each"),
    [("rates --uncertainty", 0, 7), ("lines", 3, 3), ("lines --all-decays", 4, 4)],
)
def test_latex(run, command, fixed, each, grid):
    text, seen = run(f"{command} --line 557,752,1113 -T {grid} --format latex").stdout, set()
    for caption, body in re.findall(
        r"(?s)\\caption(.*?)\\label.*?(Species.*?)\\end\{tabular", text
    ):
        lines = [row.removesuffix(r" \\").split(" & ") for row in body.splitlines() if " & " in row]
        top, bottom, *rows = lines
        over, under = (
            re.findall(r"\{(\d)\}\{c\}\{(.*?)\}(?: &|$)", " & ".join(x)) for x in (top, bottom)
        )
        headings = [text for span, text in over for _ in range(int(span))]
        for _, name, *cells in rows:
            pair = tuple("_".join(x) for x in re.findall(r"\$(\d)_\{(\d)(\d)\}\$", name))
            for heading, (_, below), cell in zip(headings, under, cells, strict=True):
                if below.endswith(" K"):
                    t = float(below[:-2])
                    (column,) = (
                        v for k, v in LATEX_COLUMNS.items() if "gives" in k and k in caption
                    )
                    symbol, unit = heading.split(" ")
                    assert LATEX_COLUMNS[symbol] == column and body.count(unit) == 1
                else:
                    column = LATEX_COLUMNS[heading]
                    t = float(next(iter(re.findall(r"O at (\d+) K", caption)), 40))
                cell = re.sub(r"\((-?\d+)\)", r"e\1", cell.strip("$"))
                cell += "%" if column.endswith("share") else ""
                assert_printed(cell, line_values(pair, t)[column], 1e-3)
                seen.add((pair, column, t if column.endswith(("cm3", "cm3s", "share")) else None))
    assert len(seen) == 3 * (fixed + each * len(grid.split(",")))


def test_lamda(run):
    run("export -T 40,300")
    for path, spin in (("ph2o-h2o.dat", 1), ("oh2o-h2o.dat", 3)):
        _, lines, levels = parse_lamda_datafile(path)
        assert list(levels["Weight"]) == [spin * (2 * int(x[0]) + 1) for x in levels["J"]]
        for line in lines:
            upper, lower = levels[line["Upper"] - 1], levels[line["Lower"] - 1]
            found = [line["Frequency"], line["EinsteinA"], line["E_u(K)"]]
            derived = [
                29.9792458 * (upper["Energy"] - lower["Energy"]),
                upper["Energy"] / scalar.K_B,
            ]
            assert_allclose(found[::2], derived, rtol=1e-4)
            assert_allclose(found, LINES.get((upper["J"], lower["J"]), found), rtol=1e-3)
        for pair, rates in downward_rates(path, "H2")[1].items():
            way, known = ("down", pair) if pair in POINTS.groups else ("up", pair[::-1])
            assert_allclose(rates, [expected(known, t)[f"k_{way}_cm3s"] for t in T], rtol=2e-6)
