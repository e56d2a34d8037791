"""Hold the published rates and the coma preset against a model that follows both molecules.

The reference has the rates of pair_reference.py. The other models use the rates of a LAMDA file, as
RADEX does. Dark water is in a steady state. A coma is not, so its populations are carried along the
outflow, from thermal ones at the nucleus.

The script prints the ratios to the reference that docs/accuracy.md gives. It also draws
coma-evidence.png, for which it needs matplotlib.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
from pair_reference import COUNT, HDO, LABELS, SPECIES, pair_rates
from scipy import constants, integrate, interpolate, optimize, special

import h2ocoll

K_B_CM1 = constants.k / (100 * constants.h * constants.c)
SHARES = {"para": 0.25, "ortho": 0.75}
# Only crete's pumping rates are used, as in the runs of SUBLIME that test this model.
PUMPED_LEVELS = 7
#: The upper and the lower level of each line, by its frequency in H2O.
LINES = {
    557: ("1_1_0", "1_0_1"),
    1113: ("1_1_1", "0_0_0"),
    1670: ("2_1_2", "1_0_1"),
    988: ("2_0_2", "1_1_1"),
    752: ("2_1_1", "2_0_2"),
    1097: ("3_1_2", "3_0_3"),
    183: ("3_1_3", "2_2_0"),
}
UPPER, LOWER = (np.array([LABELS.index(pair[i]) for pair in LINES.values()]) for i in (0, 1))
RATES = {"published": {}, "coma preset": {"preset": "coma"}}
RARE_RATES = {
    "published": {},
    "coma preset": {"scheme": "direct"},
    "preset of H2O": {"preset": "coma"},
}
#: The first three of LINES have these frequencies in H2-18O.
RARE_LINES_GHZ = (548, 1102, 1656)
HDO_LINES_GHZ = (465, 894, 509, 242)
#: The rates of H2O, and then of H2-18O, with which an observer may derive an isotope ratio.
ISOTOPE_CHOICES = [
    ("published", "published"),
    ("coma preset", "coma preset"),
    ("coma preset", "published"),
]

OUTFLOW_CM_S = 7e4
RADII_CM = np.geomspace(3e5, 1e10, 80)
BEAMS_CM = (1e8, 1e9)
DARK_DENSITIES_CM3 = np.geomspace(1e9, 1e4, 21)
DARK_TEMPERATURES_K = (20, 30, 50, 100, 150)
# Directions over which a photon's chance of escape is averaged.
COSINES, COSINE_WEIGHTS = np.polynomial.legendre.leggauss(8)
DEPTH_BY_DIRECTION = 1 / (1 - COSINES**2)


@dataclass(frozen=True)
class Place:
    """The conditions at one point."""

    t_kin_k: float
    water_cm3: float
    #: The length that traps photons, over the speed of the outflow. Zero is optically thin.
    trapping_s: float = 0.0
    #: In units of the sunlight at 1 au.
    sunlight: float = 0.0
    electrons_cm3: float = 0.0
    t_electrons_k: float = 1e4


@dataclass(frozen=True)
class Coma:
    """An even outflow at one temperature."""

    t_kin_k: float
    molecules_per_s: float
    sun_au: float
    has_electrons: bool

    def place(self, radius_cm: float) -> Place:
        """Haser's density. The electrons are an illustration of what comet codes assume.

        They are a fifth of those at which ionisation and recombination would balance, and warm
        from T_kin to 10,000 K at the edge of the inner coma.
        """
        sunlight, age_s = self.sun_au**-2, radius_cm / OUTFLOW_CM_S
        surviving = np.exp(-age_s * sunlight / 8e4)
        water_cm3 = surviving * self.molecules_per_s / (4 * np.pi * OUTFLOW_CM_S * radius_cm**2)
        if not self.has_electrons:
            return Place(self.t_kin_k, water_cm3, age_s, sunlight)
        inner_cm = 1.125e8 * (self.molecules_per_s / 1e29) ** 0.75
        t_electrons_k = np.interp(radius_cm, [inner_cm, 2 * inner_cm], [self.t_kin_k, 1e4])
        recombination = 7e-7 * np.sqrt(300 / t_electrons_k)
        electrons_cm3 = 0.2 * np.sqrt(4.1e-7 * sunlight * water_cm3 / recombination)
        return Place(self.t_kin_k, water_cm3, age_s, sunlight, electrons_cm3, t_electrons_k)


def both_species(rates: list[np.ndarray], count: int = COUNT) -> np.ndarray:
    """One matrix from the rates among this many of the lowest para and ortho levels."""
    joined = np.zeros((len(LABELS), len(LABELS)))
    for own, rates_of_species in zip(SPECIES.values(), rates, strict=True):
        joined[own, own][:count, :count] = rates_of_species[:count, :count]
    return joined


class Molecule:
    """The levels and lines of one isotopologue. Matrices run from a row's level to a column's."""

    def __init__(self, name: str, abundance: float) -> None:
        self.matrices = [h2ocoll.rate_matrix(50, molecule=name, species=x) for x in SPECIES]
        self.abundance = abundance
        self.energy_cm1 = np.concatenate([x.energy_cm1[:COUNT] for x in self.matrices])
        self.g = np.concatenate([x.g[:COUNT] for x in self.matrices])
        self.einstein_a_per_s = both_species([x.einstein_a_per_s for x in self.matrices])
        self.pumping_per_s = both_species([x.pumping_per_s for x in self.matrices], PUMPED_LEVELS)
        self.upper, self.lower = np.nonzero(self.einstein_a_per_s)
        self.gap_cm1 = self.energy_cm1[self.upper] - self.energy_cm1[self.lower]

    def emission(self, x: np.ndarray, place: Place) -> np.ndarray:
        """A times the chance that the photon escapes from an even outflow (Sobolev's method)."""
        upper, lower, emitted = self.upper, self.lower, self.einstein_a_per_s.copy()
        absorbers = x[lower] * self.g[upper] / self.g[lower] - x[upper]
        column = self.abundance * place.water_cm3 * place.trapping_s * absorbers
        depth = np.maximum(emitted[upper, lower] * column / (8 * np.pi * self.gap_cm1**3), 0)
        escape = special.exprel(-depth[:, None] * DEPTH_BY_DIRECTION) @ COSINE_WEIGHTS / 2
        emitted[upper, lower] *= escape
        return emitted

    @lru_cache(maxsize=8)  # noqa: B019 (the two molecules live as long as the script)
    def electron_rates(self, t_k: float) -> np.ndarray:
        """The rates of collisions with electrons, in cm^3/s."""
        return both_species([x.electron_k_cm3s(t_k)[0] for x in self.matrices])

    def rates_per_s(self, x: np.ndarray, place: Place, collisions: np.ndarray) -> np.ndarray:
        """All processes together. Collisions with a third axis are averaged over x."""
        if collisions.ndim == 3:
            collisions = collisions @ x
        rates = place.water_cm3 * collisions + self.emission(x, place)
        rates += place.sunlight * self.pumping_per_s
        if place.electrons_cm3:
            rates += place.electrons_cm3 * self.electron_rates(place.t_electrons_k)
        return rates

    def thermal(self, t_k: float) -> np.ndarray:
        """Boltzmann's populations, at an ortho/para ratio of 3."""
        x = self.g * np.exp(-self.energy_cm1 / (K_B_CM1 * t_k))
        return np.concatenate(
            [SHARES[name] * x[own] / x[own].sum() for name, own in SPECIES.items()]
        )


WATER, RARE = Molecule("H2O", 1), Molecule("H2-18O", 1 / 500)


@cache
def file_rates(t_kin_k: float, **options: str) -> np.ndarray:
    """k[a, b], as a program that reads our LAMDA files has it."""
    matrices = [h2ocoll.rate_matrix(t_kin_k, species=name, **options) for name in SPECIES]
    return both_species([matrix.k_cm3s[0] for matrix in matrices])


def water_rates(t_kin_k: float) -> dict[str, np.ndarray]:
    """The rates of H2O in the reference, and in each set of files."""
    rates = {name: file_rates(t_kin_k, **options) for name, options in RATES.items()}
    return rates | {"reference": pair_rates(t_kin_k)}


def equilibrium(
    molecule: Molecule, place: Place, rates: np.ndarray, guess: np.ndarray
) -> np.ndarray:
    """The steady populations at one place."""

    def imbalance(log_x: np.ndarray) -> np.ndarray:
        x = np.exp(log_x)
        flow = x[:, None] * molecule.rates_per_s(x, place, rates)
        errors = np.log(flow.sum(axis=0) / flow.sum(axis=1))
        for name, own in SPECIES.items():
            errors[own.start] = np.log(x[own].sum() / SHARES[name])
        return errors

    solution = optimize.root(imbalance, np.log(guess), method="lm")
    if np.abs(solution.fun).max() > 1e-8:
        raise SystemExit(f"The populations did not converge at {place}.")
    return np.exp(solution.x)


def dark_water(t_kin_k: float, densities_cm3: np.ndarray) -> dict[str, np.ndarray]:
    """The steady populations without sunlight at falling densities, for each of `water_rates`."""
    models = {}
    for name, rates in water_rates(t_kin_k).items():
        found = [WATER.thermal(t_kin_k)]
        for density in densities_cm3:
            place = Place(t_kin_k, density)
            found.append(equilibrium(WATER, place, rates, guess=found[-1]))
        models[name] = np.array(found[1:])
    return models


@cache
def dark_models(t_kin_k: float) -> dict[str, np.ndarray]:
    """`dark_water` at each of DARK_DENSITIES_CM3."""
    return dark_water(t_kin_k, DARK_DENSITIES_CM3)


def steady_populations(rates_per_s: np.ndarray) -> np.ndarray:
    """The populations of one species, for rates that do not depend on them."""
    equations = rates_per_s.T - np.diag(rates_per_s.sum(axis=1))
    equations[0] = 1  # The populations add up to 1.
    return np.linalg.solve(equations, np.eye(len(equations))[0])


@cache
def upper_level(ghz: int, molecule: str = "H2O") -> str:
    """The label of a line's upper level."""
    return h2ocoll.compute_lines(50, molecule=molecule, lines=ghz).upper[0]


def dark_hdo(water_cm3: float, collisions: np.ndarray) -> np.ndarray:
    """The steady populations of the upper levels of HDO's lines."""
    x = steady_populations(water_cm3 * collisions + HDO.einstein_a_per_s)
    return x[[HDO.labels.index(upper_level(ghz, "HDO")) for ghz in HDO_LINES_GHZ]]


def dark_ratios(water_cm3: float, t_kin_k: float = 50) -> dict[tuple[str, str], np.ndarray]:
    """The emission of rare forms in dark water over the reference's, by case and set of rates.

    A thin line's emission follows the population of its upper level. In the reference, the rare
    form meets H2O that has the reference's populations.
    """
    place, ratios = Place(t_kin_k, water_cm3), {}
    on_the_way = DARK_DENSITIES_CM3[water_cm3 < DARK_DENSITIES_CM3]
    water = {name: x[-1] for name, x in dark_water(t_kin_k, [*on_the_way, water_cm3]).items()}

    def rare_lines(rates: np.ndarray) -> np.ndarray:
        return equilibrium(RARE, place, rates, guess=water["reference"])[UPPER[:3]]

    reference = rare_lines(pair_rates(t_kin_k) @ water["reference"])
    for name in RATES:
        ratios["H2-18O", name] = rare_lines(file_rates(t_kin_k, **RARE_RATES[name])) / reference
    for common, rare in ISOTOPE_CHOICES:
        of_water = (water[common] / water["reference"])[UPPER[:3]]
        ratios["H2-18O over H2O", f"{rare} over {common}"] = ratios["H2-18O", rare] / of_water
    exported = dark_hdo(water_cm3, h2ocoll.rate_matrix(t_kin_k, molecule="HDO").k_cm3s[0])
    reference = dark_hdo(water_cm3, pair_rates(t_kin_k, "HDO") @ water["reference"])
    return ratios | {("HDO", "its one set"): exported / reference}


def outflow(molecule: Molecule, coma: Coma, rates_at: Callable[[float], np.ndarray]) -> np.ndarray:
    """The populations at each of RADII_CM, from dx/dr = (dx/dt) / v.

    `rates_at` gives the collisions with water at ln r.
    """

    @lru_cache(maxsize=1)  # The solver asks for one radius many times in a row.
    def conditions(log_radius: float) -> tuple[Place, np.ndarray]:
        return coma.place(np.exp(log_radius)), rates_at(log_radius)

    def matrix(x: np.ndarray, log_radius: float) -> np.ndarray:
        """It turns x into dx / d ln r. Though it depends on x, it will do as the Jacobian."""
        rates = molecule.rates_per_s(x, *conditions(log_radius))
        return (rates.T - np.diag(rates.sum(axis=1))) * np.exp(log_radius) / OUTFLOW_CM_S

    x, report = integrate.odeint(
        lambda x, log_radius: matrix(x, log_radius) @ x,
        molecule.thermal(coma.t_kin_k),
        np.log(RADII_CM),
        Dfun=matrix,
        rtol=1e-4,
        atol=1e-10,
        full_output=True,
    )
    if report["message"] != "Integration successful.":
        raise SystemExit(f"The populations could not be followed in {coma}.")
    return x


def fluxes_of_water(coma: Coma, rates: np.ndarray) -> np.ndarray:
    """The fluxes of H2O with one of `water_rates`, by beam and line."""
    return fluxes(WATER, coma, outflow(WATER, coma, lambda _: rates))


def photons(molecule: Molecule, places: list[Place], x: np.ndarray) -> np.ndarray:
    """The photons that escape from a unit volume, by place and line, in arbitrary units."""
    return np.array(
        [
            place.water_cm3 * own[UPPER] * molecule.emission(own, place)[UPPER, LOWER]
            for place, own in zip(places, x, strict=True)
        ]
    )


def fluxes(molecule: Molecule, coma: Coma, x: np.ndarray) -> np.ndarray:
    """The photons of a whole coma within each Gaussian beam, by beam and line."""
    places = [coma.place(radius) for radius in RADII_CM]
    size = 2 * np.sqrt(np.log(2)) * RADII_CM / np.array(BEAMS_CM)[:, None]
    return (special.dawsn(size) / size * RADII_CM**3) @ photons(molecule, places, x)


def coma_ratios(coma: Coma) -> dict[tuple[str, str], np.ndarray]:
    """One coma's fluxes over the reference's, by case and by set of rates."""
    ratios, rates = {}, water_rates(coma.t_kin_k)
    water = outflow(WATER, coma, lambda _: rates["reference"])
    reference = fluxes(WATER, coma, water)
    of_water = {name: fluxes_of_water(coma, rates[name]) / reference for name in RATES}
    for name, ratio in of_water.items():
        ratios["coma: six lines", name] = ratio[:, :6]
        ratios["coma: 183 GHz", name] = ratio[:, 6]

    # H2-18O meets H2O with the reference's populations, and borrows H2O's pair table.
    water_at = interpolate.CubicSpline(np.log(RADII_CM), water)
    rare = outflow(RARE, coma, lambda log_radius: rates["reference"] @ water_at(log_radius))
    reference = fluxes(RARE, coma, rare)
    for name, options in RARE_RATES.items():
        own_rates = file_rates(coma.t_kin_k, **options)
        ratio = fluxes(RARE, coma, outflow(RARE, coma, lambda _, k=own_rates: k)) / reference
        ratios["H2-18O: 548 GHz", name] = ratio[:, 0]
        ratios["H2-18O: three lines", name] = ratio[:, :3]
    for common, rare in ISOTOPE_CHOICES:
        ratio = ratios["H2-18O: 548 GHz", rare] / of_water[common][:, 0]
        ratios["548 over 557 GHz", f"{rare} over {common}"] = ratio
    return ratios


def all_ratios() -> dict[tuple[str, str], list[float]]:
    """The ratios to the reference, by case and by set of rates."""
    ratios = defaultdict(list)
    cases = {
        "levels below 90 cm-1": WATER.energy_cm1 < 90,
        "levels from 90 to 230 cm-1": (WATER.energy_cm1 > 90) & (WATER.energy_cm1 < 230),
    }
    for t_kin_k in DARK_TEMPERATURES_K:
        x = dark_models(t_kin_k)
        for name, (case, levels) in product(RATES, cases.items()):
            ratios[f"dark: {case}", name] += (x[name] / x["reference"])[:, levels].ravel().tolist()
    for conditions in product((20, 50, 100), (1e27, 1e28, 1e29), (1, 3), (False, True)):
        for case, values in coma_ratios(Coma(*conditions)).items():
            ratios[case] += values.ravel().tolist()
    return ratios


def draw(path: str) -> None:
    """The emission of three lines over the reference's, against the density."""
    coma = Coma(50, 1e28, 1, has_electrons=True)
    rows = {
        "Pure water in the dark, optically thin": (
            [Place(50, n) for n in DARK_DENSITIES_CM3],
            dark_models(50),
        ),
        "A coma of $10^{28}$ molecules/s at 1 au, with electrons": (
            [coma.place(radius) for radius in RADII_CM],
            {name: outflow(WATER, coma, lambda _, k=k: k) for name, k in water_rates(50).items()},
        ),
    }
    figure = plt.figure(figsize=(8, 5.6), layout="constrained")
    for part, (title, (places, x)) in zip(figure.subfigures(2), rows.items(), strict=True):
        axes = part.subplots(1, 3, sharey=True)
        part.suptitle(f"{title}, at 50 K")
        emitted = {name: photons(WATER, places, own) for name, own in x.items()}
        for line, (ax, ghz) in enumerate(zip(axes, LINES, strict=False)):
            ax.axhline(1, color="0.6", lw=0.8)
            for name, look in zip(RATES, ("C1--", "C0-"), strict=True):
                ratio = emitted[name][:, line] / emitted["reference"][:, line]
                ax.loglog([place.water_cm3 for place in places], ratio, look, label=name)
            ax.set(title=f"{ghz} GHz", xlabel="water density (cm$^{-3}$)", xlim=(1e4, 1e9))
        ticks = (
            [0.5, 1, 2, 5, 10, 20, 50, 100] if places[0].sunlight == 0 else [0.5, 0.7, 1, 1.5, 2, 3]
        )
        axes[0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes[0].set_yticks([], minor=True)
        axes[0].set_ylabel("emission / reference")
        axes[0].legend(frameon=False)
    figure.supxlabel(
        "The reference and the preset are h2ocoll's own estimates, not published.\n"
        "The preset is not nearer to the reference everywhere.",
        fontsize="medium",
    )
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    print("case,rates,lowest,highest")
    for (case, name), values in all_ratios().items():
        print(f"{case},{name},{min(values):.4g},{max(values):.4g}")
    print("\ndark water at 50 K,rates,GHz,1e9 cm^-3,1e7,1e5")
    by_density = [dark_ratios(water_cm3) for water_cm3 in (1e9, 1e7, 1e5)]
    for case, name in by_density[0]:
        for line, ghz in enumerate(HDO_LINES_GHZ if case == "HDO" else RARE_LINES_GHZ):
            print(case, name, ghz, *(f"{x[case, name][line]:.4g}" for x in by_density), sep=",")
    print("\nbrightest in dark water,T_kin", *LINES, sep=",")
    for t_kin_k in (10, *DARK_TEMPERATURES_K, 300):
        x = dark_models(t_kin_k)
        for name in RATES:
            brightest = (x[name] / x["reference"])[:, UPPER].max(axis=0)
            print(name, t_kin_k, *(f"{ratio:.4g}" for ratio in brightest), sep=",")
    draw("coma-evidence.png")
