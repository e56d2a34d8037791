"""Three lines against density, for three recipes, with and without electrons: coma-recipes.png.

Needs matplotlib, pythonradex and the authors' archive (`h2ocoll data fetch`). The gas is uniform
and optically thin, so a line is as bright as its upper level is populated.
"""

import tempfile
from itertools import product
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from pythonradex import helpers, radiative_transfer

import h2ocoll

T_KIN_K = 40.0
WATER_PER_CM3 = np.geomspace(1e4, 1e10, 25)
ELECTRONS_PER_WATER = 1e-3  # An illustration: in a real coma it changes with the radius.
LINES_GHZ = {557: "ortho", 1113: "para", 1670: "ortho"}
RECIPES = {
    "published": {},
    "direct, kinetic": {"scheme": "direct", "t_rot": "kinetic"},
    "direct, kinetic, no swaps": {"scheme": "direct", "t_rot": "kinetic", "swaps": "exclude"},
}


def upper_populations(line_ghz: int, options: dict[str, str], electrons: float) -> list[float]:
    """The share of its species that is in the line's upper level, at each density."""
    recipe = h2ocoll.Recipe(species=LINES_GHZ[line_ghz], **options)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "water.dat")
        h2ocoll.export_lamda(recipe, [T_KIN_K, T_KIN_K + 1], electrons=True).write(path)
        model = radiative_transfer.Source(
            datafilepath=str(path),
            geometry="static sphere RADEX",
            line_profile_type="rectangular",
            width_v=1e3,
            warn_negative_tau=False,
        )
    line = min(model.emitting_molecule.rad_transitions, key=lambda x: abs(x.nu0 - 1e9 * line_ghz))
    populations = []
    for water_per_m3 in 1e6 * WATER_PER_CM3:
        model.update_parameters(
            N=1e12,
            Tkin=T_KIN_K,
            collider_densities={"H2": water_per_m3, "e": electrons * water_per_m3},
            ext_background=helpers.generate_CMB_background(),
            T_dust=0,
            tau_dust=0,
        )
        model.solve_radiative_transfer()
        populations.append(model.level_pop[line.up.index])
    return populations


figure, axes = plt.subplots(2, 3, figsize=(9, 5.6), sharex=True, sharey="row", layout="constrained")
print("line_ghz,electrons_per_water,recipe,population_at_1e6_cm3")
for (column, line_ghz), electrons in product(enumerate(LINES_GHZ), (0, ELECTRONS_PER_WATER)):
    found = {name: upper_populations(line_ghz, x, electrons) for name, x in RECIPES.items()}
    for (name, values), colour in zip(found.items(), ("black", "#0072B2", "#D55E00"), strict=True):
        look = {"color": colour, "ls": "--" if electrons else "-"}
        label = f"{name}, with electrons" if electrons else name
        axes[0, column].loglog(WATER_PER_CM3, values, label=None if column else label, **look)
        axes[1, column].plot(WATER_PER_CM3, np.divide(values, found["published"]), **look)
        print(f'{line_ghz},{electrons:g},"{name}",{np.interp(1e6, WATER_PER_CM3, values):.4e}')
    axes[0, column].set_title(f"{line_ghz} GHz")
    axes[1, column].set_xlabel("water density (cm$^{-3}$)")
axes[0, 0].set_ylabel("upper population")
axes[1, 0].set_ylabel("ratio to published")
figure.suptitle(f"Optically thin, {T_KIN_K:g} K; electrons at {ELECTRONS_PER_WATER:g} of the water")
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig("coma-recipes.png", dpi=110)
