"""The columns in which a table records what its rates are, so that it reads back as those."""

from typing import Any

from h2ocoll import wording
from h2ocoll.common.arrays import Floats
from h2ocoll.origins.facts import Facts
from h2ocoll.origins.origin import Origin


def option_columns(origin: Origin, facts: Facts, t_kin_k: Floats) -> dict[str, Any]:
    """The columns ``t_rot_k``, ``opr``, ``scheme`` and ``source``."""
    return origin.collider_columns(t_kin_k) | {"scheme": facts.scheme, "source": facts.source}


def closing_columns(facts: Facts) -> dict[str, Any]:
    """The columns that end a record. Each appears only where it is not the default."""
    columns = {}
    if facts.excludes_swaps:
        columns["swaps"] = "exclude"
    if facts.molecule not in ("", "H2O"):
        columns["molecule"] = facts.molecule
    if facts.is_own_set:
        columns["caveat"] = wording.label(facts)
    return columns
