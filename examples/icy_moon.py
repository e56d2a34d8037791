"""A line's excitation temperature in optically thin water above an icy moon, without sunlight.

The surface is a black body that fills a share of the sky. The preset is h2ocoll's own estimate.
"""

import numpy as np

import h2ocoll

T_KIN_K, DENSITIES_CM3 = 120.0, [1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11]
SURFACE_K, SKY_SHARE = 120.0, 0.5
LINE_GHZ = 557

line = h2ocoll.compute_lines(T_KIN_K, lines=LINE_GHZ)
published = h2ocoll.rate_matrix(T_KIN_K, species=line.species[0])
preset = h2ocoll.rate_matrix(T_KIN_K, species=line.species[0], preset="coma")

# Both sets have the same levels and lines. Each matrix is from a row's level to a column's.
upper, lower = published.labels.index(line.upper[0]), published.labels.index(line.lower[0])
a, weight_ratio = published.einstein_a_per_s, published.g[:, None] / published.g
energy_k = 1.438777 * published.energy_cm1  # The factor is hc/k.
gap_k = energy_k[:, None] - energy_k
# With n photons in each mode, a line goes down at A (1 + n), and up at A n g_upper / g_lower.
photons = np.zeros_like(a)
photons[a > 0] = SKY_SHARE / np.expm1(gap_k[a > 0] / SURFACE_K)
radiation = a * (1 + photons) + (a * photons * weight_ratio).T


def t_ex_k(matrix: h2ocoll.RateMatrix, water_cm3: float) -> float:
    flow = water_cm3 * matrix.k_cm3s[0] + radiation
    balance = flow.T - np.diag(flow.sum(axis=1))
    balance[0] = 1  # The populations sum to 1.
    x = np.linalg.solve(balance, np.eye(len(balance))[0])
    return gap_k[upper, lower] / np.log(weight_ratio[upper, lower] * x[lower] / x[upper])


print("water_cm3,t_ex_published_k,t_ex_preset_k")
for water_cm3 in DENSITIES_CM3:
    print(f"{water_cm3:g},{t_ex_k(published, water_cm3):.2f},{t_ex_k(preset, water_cm3):.2f}")
