"""Runs in the MQCT program's two layouts, with analytic cross sections. No real data."""

from pathlib import Path

ROTOR = [((j,), 2.0 * j * (j + 1)) for j in range(4)]


def block(u, initial, channels, sigma, old=False, errors=(1e-6, 1e-5)):
    """One energy. `sigma(initial, final, u)` gives sigma(U), for channels counted from 1."""
    heading = "E_coll(cm^-1)  cross sect." if old else "sigma(U)  E_coll,cm^-1  sigma(E_coll)"
    lines = [
        f" U= {u:10.3f} cm^-1" if old else f"U= {u:14.6f} cm^-1",
        f"   ilv     flv   {heading}",
    ]
    for final, (_, energy) in enumerate(channels, 1):
        rise = energy - channels[initial - 1][1]
        if u > abs(rise) / 4:
            e, of_u = u + rise / 2 + rise**2 / (16 * u), sigma(initial, final, u)
            numbers = f"{e:15.3f}" if old else f"{of_u:20.9E} {e:15.6f}"
            lines.append(f"{initial:6d} {final:7d} {numbers} {of_u * u / e:20.9E}")
    lines += [f"TOTAL {x} CONSERVATION ERROR,%  {y:.5E}" for x, y in zip("PE", errors, strict=True)]
    return "\n".join([*lines, " ", "TOTAL NUMBER OF TRAJECTORIES =  10", ""])


def write_run(folder, blocks, channels=ROTOR, columns="J", mass=3.5):
    rows = [
        f"{i:5d} {' '.join(f'{n:>8}' for n in x)} {e:12.3f}" for i, (x, e) in enumerate(channels, 1)
    ]
    setup = [f"REDUCED MASS,A.M.U.: MASS = {mass:8.3f}", "THE COLLISIONAL SYSTEM: A TEST ROTOR"]
    Path(folder).mkdir(parents=True, exist_ok=True)
    Path(folder, "USER_INPUT_CHECK.out").write_text(
        "\n".join([*setup, f"#N =  {columns}  E", *rows, ""])
    )
    Path(folder, "CROSS_SECTIONS.out").write_text("".join(blocks))
    return folder


def write_campaign(folder, count):
    """A run for each of `count` levels, with its neighbours as channels and its own energies."""
    for j in range(count):
        channels = [((n,), 2.0 * n) for n in range(max(j - 10, 0), min(j + 11, count))]
        energies = [u * (1 + j / count) for u in (20, 60, 200, 700)]
        blocks = [block(u, min(j, 10) + 1, channels, lambda i, f, u: 90 / u**0.3) for u in energies]
        write_run(Path(folder, f"{j:05d}"), blocks, channels)
    return folder
