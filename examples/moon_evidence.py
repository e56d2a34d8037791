"""Hold both sets of rates against the reference of pair_reference.py, in Ganymede's atmosphere.

The script prints the figures of docs/icy-moons.md, as CSV tables between blank lines. It also draws
icy-moon.png, for which it needs matplotlib. Beside the reference, both sets keep to its levels.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from icy_moon import PRESETS, draw, find_line
from moon_atmosphere import (
    CM_PER_KM,
    COSINE_WEIGHTS,
    COSINES,
    MASSES_U,
    SPECIES_SHARES,
    Array,
    Atmosphere,
    Gas,
    Spectra,
    exponential_densities_cm3,
    exponential_layers,
    scale_height_km,
    settled,
    steady_populations,
)
from pair_reference import COUNT, SPECIES, pair_rates
from scipy import optimize, special

import h2ocoll

T_KIN_K, GRAVITY_M_S2, RADIUS_KM, TANGENT_KM = 120, 1.428, 2634, 50
SCALE_KM = scale_height_km(T_KIN_K, GRAVITY_M_S2)
SUN_AU = 5.2
OXYGEN_CM2, OXYGEN_MASS_U = 3e14, 32
RATES = ("reference", *PRESETS)
THICK_COLUMNS_CM2 = (1e14, 1e15, 1e16)
#: The lines that the spacecraft JUICE observes, and whose levels the reference has.
LOW_LINES_GHZ = (557, 1097, 1113, 1163, 1229)

Row = tuple[str | float, ...]


@dataclass(frozen=True)
class Model:
    """Ganymede with one of RATES. The last two fields try what the model leaves out."""

    rates: str
    column_cm2: float = 1e15
    surface_k: float = 120
    electrons_cm3: float = 0
    t_electrons_k: float = 1e4
    has_all_levels: bool = False
    #: It is empty, "sunlight" or "oxygen".
    addition: str = ""
    factor_on_the_reference: float = 1

    def atmosphere(self) -> Atmosphere:
        """The layers, with the surface and the electrons."""
        layers = exponential_layers(self.column_cm2, SCALE_KM, TANGENT_KM)
        return Atmosphere(*layers, T_KIN_K, self.surface_k, self.electrons_cm3, self.t_electrons_k)

    def gas(self, molecule: str, species: str) -> Gas:
        """One species. The reference takes only the levels and lines of its matrix."""
        matrix = rate_matrix(molecule, species, PRESETS.get(self.rates))
        if not self.has_all_levels:
            matrix = replace(
                matrix,
                labels=matrix.labels[:COUNT],
                energy_cm1=matrix.energy_cm1[:COUNT],
                g=matrix.g[:COUNT],
                k_cm3s=matrix.k_cm3s[:, :COUNT, :COUNT],
            )
        return Gas(self.atmosphere(), matrix, molecule)

    def spectra(self, ghz: int = 557, molecule: str = "H2O") -> Spectra:
        """One line, at the nadir and at the limb."""
        species, levels, _ = cached_line(str(ghz), molecule)
        x = populations(self, molecule, species)
        return self.gas(molecule, species).spectra(x, levels, RADIUS_KM, TANGENT_KM)

    def areas(self, ghz: int = 557, molecule: str = "H2O") -> Array:
        """The areas of those two spectra."""
        return self.spectra(ghz, molecule).areas_k_km_s()


#: The rows of the page's table.
CASES = {
    "Ganymede": Model(""),
    "1e13 cm^-2": Model("", column_cm2=1e13),
    "1e16 cm^-2": Model("", column_cm2=1e16),
    "surface at 90 K": Model("", surface_k=90),
    "electrons at 10000 K": Model("", electrons_cm3=2000),
    "electrons at 1000 K": Model("", electrons_cm3=2000, t_electrons_k=1000),
}
cached_line = cache(find_line)


@cache
def rate_matrix(molecule: str, species: str, preset: str | None) -> h2ocoll.RateMatrix:
    """A set of rates at the gas's temperature."""
    return h2ocoll.rate_matrix(T_KIN_K, molecule=molecule, species=species, preset=preset)


def reference_collisions(model: Model, gas: Gas, species: str, water: Array) -> Array:
    """The collisions of a species in each layer, with H2O that has these populations there."""
    own = SPECIES[species]
    shares = np.repeat([SPECIES_SHARES[name] for name in SPECIES], COUNT)
    k_cm3s = np.einsum("abc,lc->lab", pair_rates(T_KIN_K)[own, own], shares * water)
    return gas.collisions_per_s(model.factor_on_the_reference * k_cm3s)


@cache
def reference_water(model: Model) -> Array:
    """The populations of para and then of ortho H2O, which collide with each other."""
    gases = {name: model.gas("H2O", name) for name in SPECIES}

    def improved(water: Array) -> Array:
        return np.hstack(
            [
                gas.improved(water[:, SPECIES[name]], reference_collisions(model, gas, name, water))
                for name, gas in gases.items()
            ]
        )

    return settled(improved, np.hstack([gas.thermal() for gas in gases.values()]))


@cache
def populations(model: Model, molecule: str, species: str) -> Array:
    """In the reference, a rare form meets H2O that has the reference's populations."""
    gas = model.gas(molecule, species)
    if model.rates == "reference":
        water = reference_water(model)
        if molecule == "H2O":
            return water[:, SPECIES[species]]
        return gas.populations(reference_collisions(model, gas, species, water))
    rates_per_s = gas.collisions_per_s(gas.matrix.k_cm3s[0])
    if model.addition == "sunlight":
        rates_per_s += gas.matrix.pumping_per_s / SUN_AU**2
    if model.addition == "oxygen":
        # For want of its own rates, oxygen gets the preset's.
        oxygen_scale_km = SCALE_KM * MASSES_U["H2O"] / OXYGEN_MASS_U
        oxygen_cm3 = exponential_densities_cm3(OXYGEN_CM2, oxygen_scale_km, gas.atmosphere.edges_km)
        preset = replace(model, rates="preset").gas(molecule, species).matrix
        rates_per_s += oxygen_cm3[:, None, None] * preset.k_cm3s[0]
    return gas.populations(rates_per_s)


def areas_of_557_ghz() -> Iterator[Row]:
    """The main line for each set of rates."""
    yield "case", "rates", "nadir", "limb"
    for (case, model), rates in product(CASES.items(), RATES):
        yield case, rates, *replace(model, rates=rates).areas()
    yield "rates tripled", "reference", *Model("reference", factor_on_the_reference=3).areas()


def limbs_over_the_reference() -> Iterator[Row]:
    """The range of each set's limb area, over the reference's."""
    yield "limb over the reference's", "rates", "lowest", "highest", "share where nearer"
    surfaces = [Model("", n, t) for n, t in product(THICK_COLUMNS_CM2, (90, 120, 140))]
    electrons = [Model("", n, electrons_cm3=x) for n, x in product(THICK_COLUMNS_CM2, (0, 2000))]
    cases = {
        "five lines": list(product(surfaces, LOW_LINES_GHZ, ["H2O"])),
        "H2-18O at 548 GHz": list(product(electrons, [548], ["H2-18O"])),
    }
    for case, runs in cases.items():
        reference, *limbs = (
            np.array([replace(x, rates=rates).areas(ghz, name)[1] for x, ghz, name in runs])
            for rates in RATES
        )
        ratios = np.array(limbs) / reference
        errors = np.abs(np.log(ratios))
        for rates, own, error in zip(PRESETS, ratios, errors, strict=True):
            yield case, rates, own.min(), own.max(), np.mean(error == errors.min(axis=0))


def fitted_column_cm2(rates: str) -> float:
    """The column at which these rates give the reference's limb area of 557 GHz at Ganymede."""
    observed = Model("reference").areas()[1]

    def excess(log_column: float) -> float:
        return float(Model(rates, 10**log_column).areas()[1] - observed)

    return float(10 ** optimize.brentq(excess, 13, 16, xtol=1e-3))


def factors() -> Iterator[Row]:
    """The figures that stand alone."""
    yield "figure", "value"
    for rates in PRESETS:
        yield (
            f"true over fitted column: {rates}",
            Model(rates).column_cm2 / fitted_column_cm2(rates),
        )
    published, preset = (Model(x, 1e16, 90, has_all_levels=True).areas(621) for x in PRESETS)
    yield "published over preset limb of 621 GHz", published[1] / preset[1]
    ganymede = [CASES["Ganymede"]]
    changes: dict[str, tuple[list[Model], int, dict[str, Any]]] = {
        "all levels": (list(CASES.values()), 557, {"has_all_levels": True}),
        "all levels at 1097 GHz": (ganymede, 1097, {"has_all_levels": True}),
        "sunlight": (ganymede, 557, {"addition": "sunlight"}),
        "oxygen": (ganymede, 557, {"addition": "oxygen"}),
    }
    for name, (cases, ghz, change) in changes.items():
        models = [replace(case, rates=rates) for case, rates in product(cases, PRESETS)]
        ratios = np.array([x.areas(ghz) / replace(x, **change).areas(ghz) for x in models])
        yield f"largest change in per cent: {name}", 100 * np.abs(ratios - 1).max()


def slab_nadir(model: Model) -> float:
    """The nadir area of 557 GHz from one uniform slab, with the density at the surface.

    As in pythonradex, a photon's chance of escape is that at the line's centre. The background is
    half of the surface's glow.
    """
    one_layer = np.array([0, SCALE_KM]), np.array([model.column_cm2 / (CM_PER_KM * SCALE_KM)])
    species, levels, _ = cached_line("557", "H2O")
    matrix = rate_matrix("H2O", species, PRESETS[model.rates])
    gas = Gas(Atmosphere(*one_layer, T_KIN_K, model.surface_k), matrix, "H2O")

    def improved(x: Array) -> Array:
        _, depth = gas.emission_and_depth(x)
        escape = special.exprel(-np.maximum(depth, 0)[..., None] / COSINES) @ COSINE_WEIGHTS
        rates, background = gas.collisions_per_s(matrix.k_cm3s[0]), gas.surface_glow / 2
        rates[:, gas.upper, gas.lower] += gas.a_per_s * escape * (1 + background)
        rates[:, gas.lower, gas.upper] += gas.a_per_s * escape * background * gas.weight_ratio
        return steady_populations(rates)

    spectra = gas.spectra(settled(improved, gas.thermal()), levels, RADIUS_KM, tangent_km=0)
    return float(spectra.areas_k_km_s()[0])


def slabs() -> Iterator[Row]:
    """The nadir area of 557 GHz in one uniform slab, and in the layers."""
    yield "column", "surface", "rates", "slab", "layers"
    for column_cm2, surface_k, rates in product((1e13, 1e15), (120, 90), PRESETS):
        model = Model(rates, column_cm2, surface_k, has_all_levels=True)
        yield column_cm2, surface_k, rates, slab_nadir(model), model.areas()[0]


if __name__ == "__main__":
    tables = (areas_of_557_ghz(), limbs_over_the_reference(), factors(), slabs())
    for position, table in enumerate(tables):
        if position:
            print()
        for row in table:
            print(*(cell if isinstance(cell, str) else f"{cell:.5g}" for cell in row), sep=",")
    draw(
        {rates: Model(rates).spectra() for rates in RATES},
        "H$_2$O at 557 GHz, for $10^{15}$ molecules cm$^{-2}$ at Ganymede",
        ["The reference and the preset are h2ocoll's own estimates, not published."],
        Path("icy-moon.png"),
    )
