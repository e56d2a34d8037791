"""Compute the two pair tables with the model of pair_model.py. `make pairs` runs this.

Each finished energy is kept in build/pairs/, so a run that was interrupted goes on from there.
"""

import hashlib
import io
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from multiprocessing import Pool
from pathlib import Path
from zlib import crc32

import numpy as np
import pair_model
from pair_model import H2O, HDO, Basis, Pair
from rich.console import Console
from rich.progress import Progress

from h2ocoll.common.arrays import Floats
from h2ocoll.textio.atomic import write_files

ENERGIES_CM1 = (60.0, 133.33, 266.67, 533.33)
SEED = 2023

_DATA = Path(__file__).resolve().parent
_WATER_LEVELS, _HDO_LEVELS, _HIGHEST_J = 10, 16, 8
_WATER_STATES = H2O.rotor.states(_HIGHEST_J)
BASES = {
    "para": Basis(H2O, [x for x in _WATER_STATES if x.species == "para"][:_WATER_LEVELS]),
    "ortho": Basis(H2O, [x for x in _WATER_STATES if x.species == "ortho"][:_WATER_LEVELS]),
    "HDO": Basis(HDO, HDO.rotor.states(_HIGHEST_J)[:_HDO_LEVELS]),
}
#: The targets of each file. Their partners are para and ortho water.
TABLES = {"h2o-h2o-pairs.csv.gz": ("para", "ortho"), "hdo-h2o-pairs.csv.gz": ("HDO",)}
_HEADER = (
    "species,upper,lower,g_upper,g_lower,delta_e_cm1,partner_species,e_partner_upper_cm1,"
    "e_partner_lower_cm1,g_partner_upper,g_partner_lower,reduced_mass_u,u_cm1,sigma_down_a2"
)


@dataclass(frozen=True)
class Job:
    """The collisions of one target with one partner at one energy."""

    target: str
    partner: str
    u_cm1: float

    @property
    def name(self) -> str:
        return f"{self.target}+{self.partner}-{self.u_cm1:g}"

    @property
    def path(self) -> Path:
        """Where the result is kept. A change of the model, the levels or the seed changes this."""
        settings = (SEED, BASES[self.target].states, BASES[self.partner].states)
        digest = hashlib.sha256(Path(pair_model.__file__).read_bytes() + repr(settings).encode())
        return _DATA.parent / "build" / "pairs" / f"{self.name}-{digest.hexdigest()[:8]}.npy"

    @property
    def cost(self) -> float:
        """Roughly in proportion to the time that it takes."""
        sublevels = len(BASES[self.target].m) * len(BASES[self.partner].m)
        return float(sublevels**3 / np.sqrt(self.u_cm1))


def run(job: Job) -> Job:
    """Compute a job's cross sections, and keep them."""
    pair = Pair(BASES[job.target], BASES[job.partner])
    content = io.BytesIO()
    np.save(content, pair.cross_sections_a2(job.u_cm1, seed=[SEED, crc32(job.name.encode())]))
    job.path.parent.mkdir(parents=True, exist_ok=True)
    write_files([(job.path, [content.getvalue()])])
    return job


def run_missing(jobs: list[Job]) -> None:
    """Run the jobs that have no result yet, on all cores, the longest first."""
    missing = sorted((job for job in jobs if not job.path.exists()), key=lambda job: -job.cost)
    with Pool(os.cpu_count()) as pool, Progress(console=Console(stderr=True)) as progress:
        progress.print(f"{len(jobs) - len(missing)} of {len(jobs)} energies are done already.")
        bar = progress.add_task("Collisions", total=sum(job.cost for job in missing))
        for count, job in enumerate(pool.imap_unordered(run, missing), 1):
            progress.advance(bar, job.cost)
            progress.print(f"Finished {job.name} ({count} of {len(missing)}).")


def reversible_cross_sections(target: str, partner: str, u_cm1: float) -> Floats:
    """The weight times the cross section, averaged over the two directions."""
    pair = Pair(BASES[target], BASES[partner])
    shape = 2 * (len(pair.target.states), len(pair.partner.states))
    # The same collision, seen from the other molecule, is a second sample or the only one.
    samples = []
    if (own := Job(target, partner, u_cm1).path).exists():
        samples.append(np.load(own))
    if (mirrored := Job(partner, target, u_cm1).path).exists():
        samples.append(np.load(mirrored).reshape(shape[::-1]).transpose(1, 0, 3, 2))
    sigma_a2 = np.mean([x.reshape(len(pair.weights), -1) for x in samples], axis=0)
    weighted: Floats = pair.weights[:, None] * sigma_a2
    return (weighted + weighted.T) / 2


def table_rows(target: str, partner: str) -> Iterator[str]:
    """A row for each open point of each pair transition in which the target changes its level."""
    pair = Pair(BASES[target], BASES[partner])
    weighted = {u: reversible_cross_sections(target, partner, u) for u in ENERGIES_CM1}
    names = [f"{a.label}+{c.label}" for a in pair.target.states for c in pair.partner.states]
    own_level, partner_level = np.divmod(np.arange(len(names)), len(pair.partner.states))
    for lower, upper in combinations(np.argsort(pair.energies_cm1, kind="stable"), 2):
        if own_level[upper] == own_level[lower]:
            continue
        gap_cm1 = abs(pair.energies_cm1[upper] - pair.energies_cm1[lower])
        sides = partner_level[[upper, lower]]
        cells = [
            "" if target == "HDO" else target,
            f"{names[upper]},{names[lower]},{pair.weights[upper]},{pair.weights[lower]}",
            f"{gap_cm1:.3f},{partner}",
            *(f"{energy:g}" for energy in pair.partner.energies_cm1[sides]),
            *(f"{weight}" for weight in pair.partner.degeneracies[sides]),
            f"{pair.reduced_mass_u:.5f}",
        ]
        for u_cm1 in ENERGIES_CM1:
            if u_cm1 > gap_cm1 / 4:
                sigma_a2 = weighted[u_cm1][upper, lower] / pair.weights[upper]
                yield f"{','.join(cells)},{u_cm1:g},{sigma_a2:.3g}\n"


def main() -> None:
    """Run what is missing, and write both tables."""
    partners = ("para", "ortho")
    systems = [(target, partner) for target in BASES for partner in partners]
    systems.remove(("ortho", "para"))  # It is para + ortho, seen from the other molecule.
    run_missing([Job(*system, u_cm1) for system in systems for u_cm1 in ENERGIES_CM1])
    for name, targets in TABLES.items():
        rows = (row for target in targets for x in partners for row in table_rows(target, x))
        write_files([(_DATA / name, [f"{_HEADER}\n{''.join(rows)}".encode()])])


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The finished energies are kept: run `make pairs` again to go on.")
