"""Tables of rates or of lines for Astropy, with the columns that their provenance records."""

from typing import Any

import numpy as np

from h2ocoll.common.arrays import Columns, Floats
from h2ocoll.common.loading import astropy_table


def astropy_records(result: Any, constants: Columns, rates: Columns) -> Any:
    """A table of rates or of lines, with a row for each temperature and transition."""
    transitions, t_kin_k, meta = result.transitions, result.t_kin_k, dict(result.provenance or {})
    names = {x: getattr(transitions, x) for x in ("species", "upper", "lower")}
    columns = {name: np.tile(values, len(t_kin_k)) for name, values in (names | constants).items()}
    columns["t_kin_k"] = np.repeat(t_kin_k, len(transitions))
    columns |= {name: values.T.ravel() for name, values in rates.items()}
    recorded = meta.pop("columns", {})
    for name, value in recorded.items():
        if value is None or name in columns:
            continue
        if name == "t_rot_k":
            value = rotational_temperatures_k(result)
        by_temperature = np.full(len(t_kin_k), value, float if name == "opr" else None)
        columns[name] = np.repeat(by_temperature, len(transitions))
    if "t_rot_k" in columns:
        rule = recorded["t_rot_k"] if isinstance(recorded["t_rot_k"], str) else "number"
        columns["t_rot_rule"] = np.full(len(columns["t_rot_k"]), rule)
    table = astropy_table(columns, meta | {"notes": list(result.notes)})
    if "t_rot_k" in columns and (unknown := np.isnan(columns["t_rot_k"])).any():
        from astropy.utils.masked import Masked

        table["t_rot_k"] = Masked(table["t_rot_k"], mask=unknown)
    return table


def rotational_temperatures_k(result: Any) -> Floats:
    """T_rot at each of a result's temperatures, which a user may have changed since it was made.

    It is NaN where it is unknown, and for a word such as ``tied``, so that any two tables stack.
    """
    t_kin_k, recorded = np.asarray(result.t_kin_k, float), result.provenance["columns"]
    t_rot_k = recorded["t_rot_k"]
    if not np.ndim(t_rot_k):
        return np.full(len(t_kin_k), np.nan if isinstance(t_rot_k, str) else t_rot_k, float)
    if "T_rot kinetic" in " ".join(result.provenance.get("recipes", ())):
        return t_kin_k
    # Release 0.4.1 did not record the kinetic temperatures, so only their number can be checked.
    made_at_k = recorded.get("t_kin_k", t_kin_k if len(t_rot_k) == len(t_kin_k) else ())
    if np.array_equal(made_at_k, t_kin_k):
        return np.array(t_rot_k, float)
    known: dict[float, float] = {}
    for t_kin, t_rot in zip(made_at_k, t_rot_k, strict=False):
        known[t_kin] = t_rot if known.get(t_kin, t_rot) == t_rot else np.nan
    return np.array([known.get(t_kin, np.nan) for t_kin in t_kin_k.tolist()])
