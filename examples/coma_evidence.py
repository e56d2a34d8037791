"""Hold the published rates and the coma preset against a model that follows both molecules.

The reference uses rates k(a + c -> b + d) from h2ocoll's pair table. A collider can then give only
the energy that it really has, so the equations are not linear in the populations x:

    dx_a/dt = n sum over b, c, d of x_c [x_b k(b + c -> a + d) - x_a k(a + c -> b + d)] + radiation

The other models use the rates of a LAMDA file, as RADEX does. The script prints the range of their
ratios to the reference, and draws coma-evidence.png. It needs matplotlib.
"""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import constants, optimize, special

import h2ocoll

HERE = Path(__file__).resolve().parent
PAIRS = h2ocoll.read_cross_sections(HERE.parent / "data" / "h2o-h2o-pairs.csv.gz")
K_B_CM1 = constants.k / (100 * constants.h * constants.c)

# Every model has the pair table's levels: the lowest ten para and the lowest ten ortho.
COUNT = 10
SPECIES = {"para": slice(0, COUNT), "ortho": slice(COUNT, 2 * COUNT)}
SHARES = {"para": 0.25, "ortho": 0.75}
LABELS = [x for name in SPECIES for x in h2ocoll.rate_matrix(50, species=name).labels[:COUNT]]
#: The upper and the lower level of each line, by its frequency in H2O.
LINES = {
    557: ("1_1_0", "1_0_1"),
    1113: ("1_1_1", "0_0_0"),
    1670: ("2_1_2", "1_0_1"),
    988: ("2_0_2", "1_1_1"),
    752: ("2_1_1", "2_0_2"),
    1097: ("3_1_2", "3_0_3"),
}
UPPER, LOWER = (np.array([LABELS.index(pair[i]) for pair in LINES.values()]) for i in (0, 1))
RATES = {"published": {}, "coma preset": {"preset": "coma"}}
RARE_RATES = {
    "published": {},
    "coma preset": {"scheme": "direct"},
    "preset of H2O": {"preset": "coma"},
}

OUTFLOW_CM_S = 7e4
RADII_CM = np.geomspace(3e5, 1e10, 28)
BEAMS_CM = (1e8, 1e9)
DARK_DENSITIES_CM3 = np.geomspace(1e9, 1e4, 21)
# Directions over which a photon's chance of escape is averaged.
COSINES, COSINE_WEIGHTS = np.polynomial.legendre.leggauss(8)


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


class Molecule:
    """The levels and lines of one isotopologue. Matrices run from a row's level to a column's."""

    def __init__(self, name: str, abundance: float) -> None:
        matrices = [h2ocoll.rate_matrix(50, molecule=name, species=x) for x in SPECIES]
        self.abundance = abundance
        self.energy_cm1 = np.concatenate([matrix.energy_cm1[:COUNT] for matrix in matrices])
        self.weight = np.concatenate([matrix.g[:COUNT] for matrix in matrices])
        self.einstein_a = np.zeros((len(LABELS), len(LABELS)))
        lines = h2ocoll.compute_lines(50, molecule=name)
        for (_, upper, lower), a in zip(
            lines.transitions.keys, lines.einstein_a_per_s, strict=True
        ):
            if upper in LABELS and lower in LABELS:
                self.einstein_a[LABELS.index(upper), LABELS.index(lower)] = a
        self.upper, self.lower = np.nonzero(self.einstein_a)
        self.gap_cm1 = self.energy_cm1[self.upper] - self.energy_cm1[self.lower]

    def emission(self, x: np.ndarray, place: Place) -> np.ndarray:
        """A times the chance that the photon escapes from an even outflow (Sobolev's method)."""
        upper, lower, emitted = self.upper, self.lower, self.einstein_a.copy()
        absorbers = x[lower] * self.weight[upper] / self.weight[lower] - x[upper]
        column = self.abundance * place.water_cm3 * place.trapping_s * absorbers
        depth = np.maximum(emitted[upper, lower] * column / (8 * np.pi * self.gap_cm1**3), 0)
        escape = special.exprel(-np.outer(depth, 1 / (1 - COSINES**2))) @ COSINE_WEIGHTS / 2
        emitted[upper, lower] *= escape
        return emitted

    def electron_rates(self, t_k: float) -> np.ndarray:
        """The Born approximation of docs/lamda.md, in cm^3/s."""
        c, upper, lower = constants, self.upper, self.lower
        nu, a = 100 * c.c * self.gap_cm1, self.gap_cm1 / (2 * K_B_CM1 * t_k)
        scale = c.m_e * c.e**2 * c.c**3 / (16 * np.pi**2 * c.epsilon_0 * c.h**2)
        sigma_m2 = scale * self.einstein_a[upper, lower] / nu**4
        down = 1e6 * np.sqrt(8 * c.k * t_k / (np.pi * c.m_e)) * sigma_m2 * 2 * a * special.k0e(a)
        rates = np.zeros_like(self.einstein_a)
        rates[upper, lower] = down
        rates[lower, upper] = down * self.weight[upper] / self.weight[lower] * np.exp(-2 * a)
        return rates

    def thermal(self, t_k: float) -> np.ndarray:
        """Boltzmann's populations, at an ortho/para ratio of 3."""
        x = self.weight * np.exp(-self.energy_cm1 / (K_B_CM1 * t_k))
        return np.concatenate(
            [SHARES[name] * x[own] / x[own].sum() for name, own in SPECIES.items()]
        )


WATER, RARE = Molecule("H2O", 1), Molecule("H2-18O", 1 / 500)
PUMPING = np.zeros((len(LABELS), len(LABELS)))
for start, end, rate in list(csv.reader((HERE / "solar_pumping.csv").read_text().splitlines()))[2:]:
    PUMPING[LABELS.index(start), LABELS.index(end)] = float(rate)


@cache
def pair_rates(t_kin_k: float) -> np.ndarray:
    """k[a, b, c] for the target going from a to b, with the collider starting in c."""
    rates = h2ocoll.Recipe(cross_sections=PAIRS, scheme="direct").rates(t_kin_k)
    k = np.zeros(3 * [len(LABELS)])
    for row, (_, upper, lower) in enumerate(rates.transitions.keys):
        (a, c), (b, d) = (map(LABELS.index, name.split("+")) for name in (upper, lower))
        k[a, b, c] += rates.k_down_cm3s[row, 0]
        k[b, a, d] += rates.k_up_cm3s[row, 0]
    return k


@cache
def file_rates(t_kin_k: float, **options: str) -> np.ndarray:
    """k[a, b], as a program that reads our LAMDA files has it."""
    k = np.zeros(2 * [len(LABELS)])
    for name, own in SPECIES.items():
        k[own, own] = h2ocoll.rate_matrix(t_kin_k, species=name, **options).k_cm3s[
            0, :COUNT, :COUNT
        ]
    return k


def equilibrium(
    molecule: Molecule, place: Place, rates: np.ndarray, guess: np.ndarray
) -> np.ndarray:
    """The steady populations. Rates with a third axis are averaged over these populations."""
    fixed = place.sunlight * PUMPING + place.electrons_cm3 * molecule.electron_rates(
        place.t_electrons_k
    )

    def imbalance(log_x: np.ndarray) -> np.ndarray:
        x = np.exp(log_x)
        collisions = rates @ x if rates.ndim == 3 else rates
        flow = x[:, None] * (place.water_cm3 * collisions + fixed + molecule.emission(x, place))
        errors = np.log(flow.sum(axis=0) / flow.sum(axis=1))
        for name, own in SPECIES.items():
            errors[own.start] = np.log(x[own].sum() / SHARES[name])
        return errors

    solution = optimize.root(imbalance, np.log(guess), method="lm")
    if np.abs(solution.fun).max() > 1e-8:
        raise SystemExit(f"The populations did not converge at {place}.")
    return np.exp(solution.x)


def populations(molecule: Molecule, places: list[Place], rates: list[np.ndarray]) -> np.ndarray:
    """The populations at each place. Each starts from the last, which is a little denser."""
    found = [molecule.thermal(places[0].t_kin_k)]
    for place, own_rates in zip(places, rates, strict=True):
        found.append(equilibrium(molecule, place, own_rates, found[-1]))
    return np.array(found[1:])


def water_models(places: list[Place]) -> dict[str, np.ndarray]:
    """The populations of H2O in the reference, and with each set of rates."""
    t_kin_k = places[0].t_kin_k
    rates = {name: file_rates(t_kin_k, **options) for name, options in RATES.items()}
    rates["reference"] = pair_rates(t_kin_k)
    return {name: populations(WATER, places, [k] * len(places)) for name, k in rates.items()}


def coma(t_kin_k: float, molecules_per_s: float, sun_au: float, electrons: bool) -> list[Place]:
    """Haser's density. The electrons are an illustration of what comet codes assume.

    They are a fifth of those at which ionisation and recombination would balance, and warm from
    T_kin to 10,000 K at the edge of the inner coma.
    """
    lifetime_s, inner_cm = 8e4 * sun_au**2, 1.125e8 * (molecules_per_s / 1e29) ** 0.75
    places = []
    for radius in RADII_CM:
        surviving = np.exp(-radius / (OUTFLOW_CM_S * lifetime_s))
        water = surviving * molecules_per_s / (4 * np.pi * OUTFLOW_CM_S * radius**2)
        t_electrons_k = np.interp(radius, [inner_cm, 2 * inner_cm], [t_kin_k, 1e4])
        recombination = 7e-7 * np.sqrt(300 / t_electrons_k)
        density = 0.2 * np.sqrt(4.1e-7 / sun_au**2 * water / recombination) if electrons else 0
        places.append(
            Place(t_kin_k, water, radius / OUTFLOW_CM_S, sun_au**-2, density, t_electrons_k)
        )
    return places


def photons(molecule: Molecule, places: list[Place], x: np.ndarray) -> np.ndarray:
    """The photons that escape from a unit volume, by place and line, in arbitrary units."""
    return np.array(
        [
            place.water_cm3 * own[UPPER] * molecule.emission(own, place)[UPPER, LOWER]
            for place, own in zip(places, x, strict=True)
        ]
    )


def fluxes(molecule: Molecule, places: list[Place], x: np.ndarray) -> np.ndarray:
    """The photons of a whole coma within each Gaussian beam, by beam and line."""
    size = 2 * np.sqrt(np.log(2)) * RADII_CM / np.array(BEAMS_CM)[:, None]
    return (special.dawsn(size) / size * RADII_CM**3) @ photons(molecule, places, x)


def all_ratios() -> dict[tuple[str, str], list[float]]:
    """The ratios to the reference, by case and by set of rates."""
    ratios = defaultdict(list)
    higher = (WATER.energy_cm1 > 130) & (WATER.energy_cm1 < 230)
    for t_kin_k in (20, 30, 50, 100, 150):
        x = water_models([Place(t_kin_k, n) for n in DARK_DENSITIES_CM3])
        for name, (case, levels) in product(
            RATES, {"three lines": UPPER[:3], "six lines": UPPER, "higher levels": higher}.items()
        ):
            ratios[f"dark: {case}", name] += (x[name] / x["reference"])[:, levels].ravel().tolist()
    for case in product((20, 50, 100), (1e27, 1e28, 1e29), (1, 3), (False, True)):
        places = coma(*case)
        x = water_models(places)
        reference = fluxes(WATER, places, x["reference"])
        for name in RATES:
            ratios["coma: six lines", name] += (
                (fluxes(WATER, places, x[name]) / reference).ravel().tolist()
            )
        # H2-18O meets H2O with the reference's populations, and borrows H2O's pair table.
        collisions = [pair_rates(places[0].t_kin_k) @ own for own in x["reference"]]
        reference = fluxes(RARE, places, populations(RARE, places, collisions))
        for name, options in RARE_RATES.items():
            rates = [file_rates(places[0].t_kin_k, **options)] * len(places)
            ratio = fluxes(RARE, places, populations(RARE, places, rates)) / reference
            ratios["H2-18O: 547 GHz", name] += ratio[:, 0].tolist()
            ratios["H2-18O: three lines", name] += ratio[:, :3].ravel().tolist()
    return ratios


def draw(path: str) -> None:
    """The emission of three lines over the reference's, against the density."""
    rows = {
        "Pure water in the dark, optically thin": [Place(50, n) for n in DARK_DENSITIES_CM3],
        "A coma of $10^{28}$ molecules/s at 1 au, with electrons": coma(50, 1e28, 1, True),
    }
    figure = plt.figure(figsize=(8, 5.6), layout="constrained")
    for part, (title, places) in zip(figure.subfigures(2), rows.items(), strict=True):
        x, axes = water_models(places), part.subplots(1, 3, sharey=True)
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
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    print("case,rates,lowest,highest")
    for (case, name), values in all_ratios().items():
        print(f"{case},{name},{min(values):.3g},{max(values):.3g}")
    draw("coma-evidence.png")
