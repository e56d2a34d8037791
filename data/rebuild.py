"""Rebuild the bundled tables in this folder: ``python data/rebuild.py ARCHIVE``."""

import sys
from pathlib import Path

import numpy as np

from h2ocoll.common.errors import H2OCollError
from h2ocoll.cross_sections.csv_file import LAYOUT, SIGMAS
from h2ocoll.origins import hdo
from h2ocoll.origins.thermal import BUNDLED_FILES, ThermalCollider
from h2ocoll.textio.atomic import write_files


def bundled_text(archive_folder: Path, t_rot: str) -> str:
    """One collider's average as a cross-section CSV, computed from the authors' archive."""
    origin = ThermalCollider(t_rot=t_rot, data_dir=archive_folder)
    table = origin.table(np.arange(len(origin.transitions)), 0.0)
    t = table.transitions
    lines = [",".join(("species", *LAYOUT.required, *SIGMAS))]
    lines += [
        f"{','.join(t.keys[row])},{t.g_upper[row]:g},{t.g_lower[row]:g},{t.delta_e_cm1[row]:.3f},"
        f"{u:.2f},{down:.9e},{up:.9e}"
        for row, u, down, up in zip(
            table.row_of_point(), table.u_cm1, table.sigma_down_a2, table.sigma_up_a2, strict=True
        )
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        texts = {name: bundled_text(Path(sys.argv[1]), x) for x, name in BUNDLED_FILES.items()}
        texts[hdo.SUMS_FILE] = "".join(hdo.sums_lines())
        write_files(
            (Path(__file__).with_name(name), [text.encode()]) for name, text in texts.items()
        )
    except H2OCollError as error:
        sys.exit(f"Error: {error}")
