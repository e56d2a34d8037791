"""The Python API: plot the quenching rate of the 557 GHz transition to rate-557.png."""

import matplotlib.pyplot as plt
import numpy as np

import h2ocoll

t_kin_k = np.geomspace(5, 1000, 200)
line = ["1_1_0-1_0_1"]

figure, ax = plt.subplots(layout="constrained")
for scheme, look in (("paper", "--"), ("direct", "-")):
    rates = h2ocoll.compute_rates(t_kin_k, scheme=scheme, transitions=line)
    ax.loglog(t_kin_k, rates.rate("1_1_0", "1_0_1"), look, label=scheme)
    for note in rates.notes:
        print(f"{scheme}: {note}")

band = h2ocoll.Recipe(transitions=line).extrapolation_range(t_kin_k)
low, high = band["k_down_low_cm3s"][0], band["k_down_high_cm3s"][0]
ax.fill_between(t_kin_k, low, high, color="0.9", label="extrapolation range")
ax.set(xlabel="Kinetic temperature (K)", ylabel="Rate coefficient (cm$^3$ s$^{-1}$)")
ax.legend()
figure.savefig("rate-557.png", dpi=150)
