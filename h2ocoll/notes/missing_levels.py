"""How much of a warm gas belongs in levels that have no collision rates.

A model spreads all molecules over the levels that it has. In a dense gas every optically thin line
is therefore too bright by the inverse of those levels' share, whatever the rates are.
"""

from collections.abc import Collection

from h2ocoll.water.molecules import Molecule
from h2ocoll.wording import two_digits

_ENOUGH_SHARE = 0.95


def share_notes(
    molecule: Molecule, labels: Collection[str], t_kin_k: float, gain: float = 1.0
) -> tuple[str, str]:
    """A short and a full note on these levels; both are empty if the levels hold enough.

    `gain` is the factor by which further levels, which h2ocoll lacks, raise their share.
    """
    share = gain * molecule.thermal_share(labels, t_kin_k)
    if share >= _ENOUGH_SHARE:
        return "", ""
    percent = f"{two_digits(100 * share)}%"
    factor = f"{1 / share:.2f}" if share > 0.8 else two_digits(1 / share)
    levels = "the levels that have our rates with water"
    levels += ", or those of a kept block," if gain > 1 else ""
    return (
        f"At {t_kin_k:g} K our levels hold {percent} of a dense gas, so their thin lines are "
        f"{factor} times too bright.",
        f"At {t_kin_k:g} K {levels} hold only about {percent} of a thermal gas. A model puts all "
        "molecules into them, so in a dense gas their optically thin lines come out about "
        f"{factor} times too bright.",
    )
