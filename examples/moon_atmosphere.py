"""The lines of water in the flat, static atmosphere of an icy moon, with photon trapping.

The atmosphere is a stack of even layers at one temperature, over a surface that is a black body.
Nothing shines from above, and every line has a Gaussian profile. Radiation is counted in photons
in each mode. Rates run from a row's level to a column's, as in `h2ocoll.rate_matrix`.

This is a whole model with a density profile of your own. Make its layers thinner until the areas
no longer change. `exponential_layers` makes those of icy_moon.py.

>>> edges_km = np.append(0, np.geomspace(0.1, 2000, 100))
>>> middles_km = (edges_km[1:] + edges_km[:-1]) / 2
>>> water_cm3 = 1e7 / (1 + middles_km / 100) ** 4
>>> atmosphere = Atmosphere(edges_km, water_cm3, t_kin_k=120, t_surface_k=110)
>>> gas = Gas(atmosphere, h2ocoll.rate_matrix(120, species="ortho", preset="coma"), "H2O")
>>> spectra = gas.spectra(gas.populations(), ["1_1_0", "1_0_1"], radius_km=2634, tangent_km=50)
>>> nadir, limb = spectra.areas_k_km_s()
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import constants, special

import h2ocoll

Array = NDArray[np.float64]

KELVINS_PER_CM1 = 100 * constants.h * constants.c / constants.k
CM_PER_KM = 1e5
MASSES_U = {"H2O": 18.011, "H2-18O": 20.015, "H2-17O": 19.015, "HDO": 19.017}
ABUNDANCES = {"H2O": 1.0, "H2-18O": 1 / 500, "H2-17O": 1 / 2700, "HDO": 3.1e-4}
SPECIES_SHARES = {"para": 0.25, "ortho": 0.75}
LAYERS_PER_DECADE = 24
MOST_STEPS, MIXED_STEPS = 150, 12
# A line whose inverted layers add up to a lower vertical depth would drain its own upper level.
LOWEST_DEPTH = -0.1

# Radiation is averaged over these offsets from a line's centre, in Doppler widths. The profile is
# even, so each offset but the first stands for both wings.
OFFSETS = np.linspace(0, 4.2, 15)
OFFSET_WEIGHTS = np.exp(-(OFFSETS**2)) * np.where(OFFSETS == 0, 1, 2)
# It is also averaged over six directions each way, which the square crowds at the horizon.
NODES, NODE_WEIGHTS = special.roots_sh_legendre(6)
COSINES, COSINE_WEIGHTS = NODES**2, 2 * NODES * NODE_WEIGHTS
# A ray is one offset and one direction. Its depth is this multiple of the vertical, central one.
RAY_DEPTHS = np.outer(np.exp(-(OFFSETS**2)), 1 / COSINES).ravel()
RAY_WEIGHTS = np.outer(OFFSET_WEIGHTS / OFFSET_WEIGHTS.sum(), COSINE_WEIGHTS).ravel()


class ModelError(Exception):
    """The model has no result that can be trusted."""


@dataclass(frozen=True)
class Atmosphere:
    """Layers between rising heights, from the surface up. Each has one density of water."""

    edges_km: Array
    water_cm3: Array
    t_kin_k: float
    t_surface_k: float
    electrons_cm3: float = 0.0
    t_electrons_k: float = 1e4

    def __post_init__(self) -> None:
        if self.edges_km[0] != 0 or not np.all(np.diff(self.edges_km) > 0):
            raise ModelError("The edges of the layers must start at 0 km, and rise.")
        if np.shape(self.water_cm3) != (len(self.edges_km) - 1,):
            raise ModelError("Give one density for each layer, and so one fewer than edges.")
        if not (np.min(self.water_cm3) > 0 and self.electrons_cm3 >= 0 and self.t_surface_k > 0):
            raise ModelError("The densities and the surface's temperature must be positive.")


@dataclass(frozen=True)
class Spectra:
    """A line in kelvins of Rayleigh-Jeans temperature. The nadir is over the surface's glow."""

    velocity_km_s: Array
    nadir_k: Array
    limb_k: Array

    def areas_k_km_s(self) -> Array:
        """The areas of the nadir line and of the limb line."""
        channel_km_s = float(self.velocity_km_s[1] - self.velocity_km_s[0])
        return channel_km_s * np.array([self.nadir_k.sum(), self.limb_k.sum()])


def scale_height_km(t_kin_k: float, gravity_m_s2: float) -> float:
    """The height over which the density falls by a factor of e: H = kT / (m g)."""
    return constants.k * t_kin_k / (MASSES_U["H2O"] * constants.u * gravity_m_s2) / 1e3


def exponential_layers(
    column_cm2: float, scale_km: float, tangent_km: float
) -> tuple[Array, Array]:
    """The edges and the densities of layers in which the water falls as exp(-z / H)."""
    # Above the top, the gas is thin in every line and holds under 0.1% of what the limb sees.
    top_km = max(scale_km * np.log(column_cm2 / 1e10), tangent_km + 7 * scale_km)
    # The edges lie on a hyperbola. High up they are evenly spaced, and near the surface they
    # crowd, since there the populations change quickly in a thick line.
    bend_km = 3 * scale_km
    span_km = np.sqrt(top_km * (top_km + 2 * bend_km))
    count = int(np.ceil(LAYERS_PER_DECADE * span_km / scale_km / np.log(10)))
    edges_km = np.hypot(np.linspace(0, span_km, count + 1), bend_km) - bend_km
    return edges_km, exponential_densities_cm3(column_cm2, scale_km, edges_km)


def exponential_densities_cm3(column_cm2: float, scale_km: float, edges_km: Array) -> Array:
    """The mean density in each layer of a gas that falls as exp(-z / H)."""
    columns_cm2 = -np.diff(column_cm2 * np.exp(-edges_km / scale_km))
    return columns_cm2 / (CM_PER_KM * np.diff(edges_km))


class Gas:
    """One species in an atmosphere. Its populations x are by layer and level, and sum to 1.

    The `matrix` has its levels, and its rates with water at the atmosphere's temperature.
    """

    def __init__(self, atmosphere: Atmosphere, matrix: h2ocoll.RateMatrix, molecule: str) -> None:
        if list(matrix.t_kin_k) != [atmosphere.t_kin_k]:
            raise ModelError("Compute the matrix for the atmosphere's temperature alone.")
        self.atmosphere, self.matrix = atmosphere, matrix
        self.upper, self.lower = np.nonzero(matrix.einstein_a_per_s)
        self.a_per_s = matrix.einstein_a_per_s[self.upper, self.lower]
        self.weight_ratio = matrix.g[self.upper] / matrix.g[self.lower]
        self.gap_cm1 = matrix.energy_cm1[self.upper] - matrix.energy_cm1[self.lower]
        self.surface_glow = 1 / np.expm1(KELVINS_PER_CM1 * self.gap_cm1 / atmosphere.t_surface_k)
        mass_kg = MASSES_U[molecule] * constants.u
        self.width_km_s = np.sqrt(2 * constants.k * atmosphere.t_kin_k / mass_kg) / 1e3
        self.water_cm3 = np.asarray(atmosphere.water_cm3)
        species = "para" if "0_0_0" in matrix.labels else "ortho"
        share = ABUNDANCES[molecule] * (1 if molecule == "HDO" else SPECIES_SHARES[species])
        column_cm2 = share * self.water_cm3 * CM_PER_KM * np.diff(atmosphere.edges_km)
        central_cm2 = self.a_per_s / (
            8 * np.pi**1.5 * self.gap_cm1**3 * CM_PER_KM * self.width_km_s
        )
        self.strength = np.outer(column_cm2, central_cm2)

    def thermal(self) -> Array:
        """Boltzmann's populations at the kinetic temperature."""
        energy_k = KELVINS_PER_CM1 * (self.matrix.energy_cm1 - self.matrix.energy_cm1[0])
        x = self.matrix.g * np.exp(-energy_k / self.atmosphere.t_kin_k)
        return np.tile(x / x.sum(), (len(self.strength), 1))

    def collisions_per_s(self, k_water_cm3s: Array) -> Array:
        """The collisions in each layer, with electrons and with water that has these rates."""
        k_electrons_cm3s = self.matrix.electron_k_cm3s(self.atmosphere.t_electrons_k)
        with_water = self.water_cm3[:, None, None] * k_water_cm3s
        return with_water + self.atmosphere.electrons_cm3 * k_electrons_cm3s

    def emission_and_depth(self, x: Array) -> tuple[Array, Array]:
        """What each layer emits straight up at each line's centre, and its optical depth there."""
        emission = self.strength * x[:, self.upper]
        return emission, self.strength * self.weight_ratio * x[:, self.lower] - emission

    def improved(self, x: Array, collisions_per_s: Array) -> Array:
        """The steady populations in the radiation that the populations x make.

        A line goes down at A (1 + J), and up at A J g_upper / g_lower. A layer's own photons are
        left out of J, and only those that escape count as emitted, which gives the same balance.
        That is accelerated lambda iteration. Without it, thick layers would hardly change.
        """
        emission, depth = (own[..., None] for own in self.emission_and_depth(x))
        # Over a flat moon, an inverted line would grow without end along the horizon. A real moon
        # curves away first, so here such a layer counts as transparent.
        depth = np.maximum(depth, 0)
        escape = special.exprel(depth * -RAY_DEPTHS)  # (1 - exp(-tau)) / tau along each ray
        from_outside = np.zeros_like(self.strength)
        upward, glow = range(len(x)), self.surface_glow[:, None]
        for layers, photons in ((upward, glow), (upward[::-1], np.zeros_like(glow))):
            for layer in layers:
                from_outside[layer] += (photons * escape[layer]) @ RAY_WEIGHTS / 2
                gain = emission[layer] - photons * depth[layer]
                photons = photons + gain * RAY_DEPTHS * escape[layer]

        rates = collisions_per_s.copy()
        rates[:, self.upper, self.lower] += self.a_per_s * (escape @ RAY_WEIGHTS + from_outside)
        rates[:, self.lower, self.upper] += self.a_per_s * from_outside * self.weight_ratio
        return steady_populations(rates)

    def populations(self, collisions_per_s: Array | None = None) -> Array:
        """The populations that agree with their own radiation. The collisions are the matrix's."""
        if collisions_per_s is None:
            collisions_per_s = self.collisions_per_s(self.matrix.k_cm3s[0])
        x = settled(lambda x: self.improved(x, collisions_per_s), self.thermal())
        _, depth = self.emission_and_depth(x)
        if np.minimum(depth, 0).sum(axis=0).min() < LOWEST_DEPTH:
            raise ModelError("A line becomes a strong maser, which this model cannot follow.")
        return x

    def spectra(self, x: Array, levels: list[str], radius_km: float, tangent_km: float) -> Spectra:
        """The line between an upper and a lower level, seen straight down and past the limb."""
        edges_km = np.asarray(self.atmosphere.edges_km)
        if not 0 <= tangent_km < edges_km[-1]:
            raise ModelError("The limb must pass between the surface and the top of the layers.")
        upper, lower = map(self.matrix.labels.index, levels)
        (line,) = np.flatnonzero((self.upper == upper) & (self.lower == lower))
        emission, depth = (own[:, line] for own in self.emission_and_depth(x))
        offsets = np.linspace(-5, 5, 201)
        nadir = emerging(emission - depth * self.surface_glow[line], depth, offsets)

        # For the limb the layers are wrapped around the moon. The ray crosses each of them twice.
        squares_km2 = (radius_km + edges_km) ** 2 - (radius_km + tangent_km) ** 2
        slant = np.diff(np.sqrt(np.maximum(squares_km2, 0))) / np.diff(edges_km)
        crossed = np.concatenate([np.arange(len(x))[::-1], np.arange(len(x))])
        limb = emerging((slant * emission)[crossed], (slant * depth)[crossed], offsets)
        photon_k = KELVINS_PER_CM1 * self.gap_cm1[line]
        return Spectra(self.width_km_s * offsets, photon_k * nadir, photon_k * limb)


def emerging(emission: Array, depth: Array, offsets: Array) -> Array:
    """The photons at each offset that leave these layers. The first layer is the farthest."""
    profile, photons = np.exp(-(offsets**2)), np.zeros_like(offsets)
    for emitted, tau in zip(np.outer(emission, profile), np.outer(depth, profile), strict=True):
        photons = photons * np.exp(-tau) + emitted * special.exprel(-tau)
    return photons


def steady_populations(rates_per_s: Array) -> Array:
    """The populations of each layer at which every level gains as much as it loses."""
    losses = np.eye(rates_per_s.shape[1]) * rates_per_s.sum(axis=2, keepdims=True)
    balance = losses - rates_per_s.transpose(0, 2, 1)
    # Solving for multiples of the lowest level keeps the tiny populations accurate.
    x = np.ones(rates_per_s.shape[:2])
    x[:, 1:] = np.linalg.solve(balance[:, 1:, 1:], rates_per_s[:, 0, 1:, None])[..., 0]
    x /= x.sum(axis=1, keepdims=True)
    return x


def settled(improved: Callable[[Array], Array], guess: Array) -> Array:
    """The populations that one more step changes by under a millionth.

    By Anderson's method, each step starts from the mix of the last results that leaves the least
    change. It mixes logarithms, so no population turns negative.
    """
    results: deque[Array] = deque(maxlen=MIXED_STEPS)
    changes: deque[Array] = deque(maxlen=MIXED_STEPS)
    # A run whose numbers overflow has failed too.
    with (
        suppress(FloatingPointError, np.linalg.LinAlgError),
        np.errstate(all="raise", under="ignore"),
    ):
        log_x = np.log(guess).ravel()
        for _ in range(MOST_STEPS):
            x = improved(np.exp(log_x).reshape(guess.shape))
            results.append(np.log(x).ravel())
            changes.append(results[-1] - log_x)
            if np.abs(changes[-1]).max() < 1e-6:
                return x
            mix = np.linalg.lstsq(np.diff(changes, axis=0).T, changes[-1], rcond=None)[0]
            shift = mix @ np.diff(results, axis=0)
            # The first mixes can overshoot, so none may change a population by over a factor of e.
            log_x = results[-1] - shift / max(1, np.abs(shift).max())
    raise ModelError("The populations did not converge.")
