"""The real reader programs, and a statistical-equilibrium solution to hold them against."""

import json
import os
import subprocess

import numpy as np
import pytest
from astroquery.lamda import parse_lamda_datafile
from scalar import K_B
from support import ROOT

RADEX_PYTHON = ROOT / ".venv-radex" / "bin" / "python"
T_BACKGROUND = 2.73
COLUMN_PER_CM2 = 1e8

#: What astroquery, pythonradex and spectralradex call each partner id.
NAMES = {
    1: ("H2", "H2", "h2"),
    2: ("PH2", "para-H2", "p-h2"),
    3: ("OH2", "ortho-H2", "o-h2"),
    4: ("E", "e", "e-"),
    6: ("HE", "He", "he"),
}

RADEX_SCRIPT = """
import json, sys
from spectralradex import radex
parameters, paths, column = json.loads(sys.argv[1])
for path in paths:
    result = radex.run(radex.get_default_parameters() | parameters | {"molfile": f"./{path}"})
    print(json.dumps(result[column].tolist()))
"""


def downward_rates(path, block):
    """The temperatures, and the rates by (upper, lower) label, as astroquery reads them."""
    blocks, _, levels = parse_lamda_datafile(path)
    labels = levels["J"]
    rates = {(labels[row[1] - 1], labels[row[2] - 1]): list(row)[3:] for row in blocks[block]}
    return np.array(blocks[block].meta["temperatures"]), rates


def as_written(rates):
    """Rounded to the four digits that fit a row of the default grid."""
    return [float(f"{k:.3e}") for k in rates]


def radex(path, t_kin, densities, enter_h2=True):
    """T_ex of each line from the original Fortran RADEX. Densities are by id, in cm^-3."""
    return radex_loop([path], "T_ex", t_kin, densities, enter_h2)[0]


def radex_loop(paths, column, t_kin, densities, enter_h2=True):
    """One column of RADEX's result for each of these files, all from one process."""
    if not (ROOT / ".venv-radex" / ".ready").exists():
        (pytest.fail if os.environ.get("H2OCOLL_REQUIRE_RADEX") else pytest.skip)(
            "needs spectralradex in .venv-radex, which `make test` installs"
        )
    parameters = {"tkin": t_kin, "tbg": T_BACKGROUND, "fmax": 1e7}
    parameters |= {"cdmol": COLUMN_PER_CM2} | ({"h2": 0.0} if enter_h2 else {})
    parameters |= {NAMES[i][2]: density for i, density in densities.items()}
    request = json.dumps([parameters, list(map(str, paths)), column])
    output = subprocess.check_output([RADEX_PYTHON, "-c", RADEX_SCRIPT, request])
    results = [np.array(json.loads(x)) for x in output.splitlines() if x.startswith(b"[")]
    assert len(results) == len(paths)
    return results


@np.errstate(all="ignore")  # As its compiled code does, which divides by a zero temperature.
def pythonradex(path, t_kin, densities):
    """T_ex of each line from pythonradex."""
    from pythonradex import helpers, radiative_transfer

    model = radiative_transfer.Source(
        datafilepath=str(path),
        geometry="static sphere RADEX",
        line_profile_type="rectangular",
        width_v=1e3,
        warn_negative_tau=False,
    )
    model.update_parameters(
        N=COLUMN_PER_CM2 * 1e4,
        Tkin=t_kin,
        collider_densities={NAMES[i][1]: density * 1e6 for i, density in densities.items()},
        ext_background=lambda nu: helpers.B_nu(nu=nu, T=T_BACKGROUND),
        T_dust=0,
        tau_dust=0,
    )
    model.solve_radiative_transfer()
    return model.Tex


def equilibrium(path, t_kin, downward_per_s):
    """T_ex and the upper population of each optically thin line.

    The file gives levels and lines only. `downward_per_s(upper, lower)` gives collisions by label,
    so that a fault in the file's rates cannot cancel.
    """
    _, lines, levels = parse_lamda_datafile(path)
    energy, g, labels = np.array(levels["Energy"]), np.array(levels["Weight"]), levels["J"]
    flow = np.zeros((len(g), len(g)))  # From the row's level to the column's.
    for u in range(len(g)):
        for low in range(u):
            flow[u, low] = downward_per_s(labels[u], labels[low])
            boltzmann = np.exp((energy[low] - energy[u]) / (K_B * t_kin))
            flow[low, u] = flow[u, low] * g[u] / g[low] * boltzmann
    u, low, a = (np.array(lines[name]) for name in ("Upper", "Lower", "EinsteinA"))
    u, low = u - 1, low - 1
    x = (energy[u] - energy[low]) / (K_B * T_BACKGROUND)
    photons = np.exp(-x) / -np.expm1(-x)
    flow[u, low] += a * (1 + photons)
    flow[low, u] += a * photons * g[u] / g[low]
    balance = flow.T - np.diag(flow.sum(axis=1))
    balance[0] = 1
    n = np.linalg.solve(balance, np.eye(len(g))[0])
    with np.errstate(divide="ignore", invalid="ignore"):
        return (energy[u] - energy[low]) / K_B / np.log(n[low] * g[u] / (n[u] * g[low])), n[u]
