"""Let the colliding water have the populations that the model finds for the emitting water.

Needs pythonradex and the authors' archive (`h2ocoll data fetch`). The coma is that of
radex_model.py. Swaps are excluded: they change no population, but a LAMDA reader would take them
for collisions that drive the water towards T_kin.
"""

import tempfile
from pathlib import Path
from typing import Any

from pythonradex import LAMDA_file
from radex_model import T_KIN_K, solve

import h2ocoll

SHARES = {"para": 0.25, "ortho": 0.75}


def model(**collider: Any) -> tuple[dict[str, float], float]:
    """The populations of both species by label, and T_ex of the 557 GHz line."""
    populations = {}
    with tempfile.TemporaryDirectory() as folder:
        for species, share in SHARES.items():
            path = Path(folder, f"{species}.dat")
            recipe = h2ocoll.Recipe(scheme="direct", species=species, swaps="exclude", **collider)
            h2ocoll.export_lamda(recipe, [T_KIN_K, T_KIN_K + 1]).write(path)
            labels = LAMDA_file.read(path, False, read_quantum_numbers=True)["quantum numbers"]
            solved = solve(path)
            populations |= dict(zip(labels, share * solved.level_pop, strict=True))
    return populations, solved.Tex[0]


def show(name: str, populations: dict[str, float], t_ex: float) -> None:
    print(f"{name:<26} T_ex = {t_ex:6.2f} K, population of 1_1_0 = {populations['1_1_0']:.6f}")


show("T_rot tied", *model())
thermal, t_ex = model(t_rot="kinetic")
show("T_rot = T_kin", thermal, t_ex)

collider = thermal
for step in range(1, 51):
    target, t_ex = model(collider_populations=collider)
    change = max(abs(target[label] - collider[label]) for label in target)
    collider = target
    if change < 1e-6:
        show(f"self-consistent ({step} steps)", target, t_ex)
        break
else:
    raise SystemExit("The populations did not converge.")

# An optically thin line is as bright as its upper level is populated.
gain = target["1_1_0"] / thermal["1_1_0"] - 1
print(f"The 557 GHz line changes by {gain:+.1%} against T_rot = T_kin.")
