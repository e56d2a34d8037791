"""Solve a uniform, sub-thermal, optically thin coma: python radex_model.py FILE.dat"""

import sys
from pathlib import Path
from typing import Any

from pythonradex import helpers, radiative_transfer

T_KIN_K = 50.0
WATER_PER_CM3 = 1e6
COLUMN_PER_CM2 = 1e11


def solve(path: Path | str) -> Any:
    """The solved pythonradex model of one LAMDA file. pythonradex works in SI units."""
    model = radiative_transfer.Source(
        datafilepath=str(path),
        geometry="static sphere RADEX",
        line_profile_type="rectangular",
        width_v=1e3,
        warn_negative_tau=False,
    )
    model.update_parameters(
        N=COLUMN_PER_CM2 * 1e4,
        Tkin=T_KIN_K,
        # The file's partner has id 1, so the density of water goes in under the name of H2.
        collider_densities={"H2": WATER_PER_CM3 * 1e6},
        ext_background=helpers.generate_CMB_background(),
        T_dust=0,
        tau_dust=0,
    )
    model.solve_radiative_transfer()
    return model


if __name__ == "__main__":
    coma = solve(sys.argv[1])
    print(f"T_kin = {T_KIN_K:g} K, n(H2O) = {WATER_PER_CM3:g} cm^-3")
    for line, t_ex in zip(coma.emitting_molecule.rad_transitions[:3], coma.Tex, strict=False):
        print(f"{line.nu0 / 1e9:9.3f} GHz  T_ex = {t_ex:.2f} K")
