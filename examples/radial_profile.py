"""Statistical equilibrium of ortho-water along a coma's radius, with `rate_matrix`.

It uses the coma preset. The profile is an illustration: an even outflow
that cools. The gas is optically thin, without pumping, electrons or a radiation background.
"""

import numpy as np

import h2ocoll

MOLECULES_PER_S, SPEED_CM_S = 1e28, 8e4
radius_km = np.geomspace(10, 1e4, 7)
water_per_cm3 = MOLECULES_PER_S / (4 * np.pi * SPEED_CM_S * (1e5 * radius_km) ** 2)
t_kin_k = np.geomspace(120, 30, len(radius_km))

matrix = h2ocoll.rate_matrix(t_kin_k, species="ortho", preset="coma")

# flow[r, i, j] is from level i to level j at the radius r, per second.
flow = water_per_cm3[:, None, None] * matrix.k_cm3s + matrix.einstein_a_per_s

print("radius_km,water_per_cm3,t_kin_k,population_1_0_1,population_1_1_0")
for r, n, t, rates in zip(radius_km, water_per_cm3, t_kin_k, flow, strict=True):
    balance = rates.T - np.diag(rates.sum(axis=1))
    balance[0] = 1  # The populations sum to 1.
    populations = np.linalg.solve(balance, np.eye(len(balance))[0])
    print(f"{r:.0f},{n:.5e},{t:.5g},{populations[0]:.5e},{populations[1]:.5e}")
