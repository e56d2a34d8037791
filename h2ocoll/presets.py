"""Named sets of options. An option that the user gives overrides its part of a preset."""

#: For each preset and molecule, the options that it stands for.
PRESETS: dict[str, dict[str, dict[str, str]]] = {
    "coma": {
        "H2O": {"scheme": "direct", "t_rot": "ground", "source": "excitation"},
        # A rare isotopologue takes its energy from H2O by swaps, so its rates must keep them.
        "H2-18O": {"scheme": "direct"},
        "H2-17O": {"scheme": "direct"},
        "HDO": {},
    }
}
#: The defaults of a molecule that has no published rates.
OWN_DEFAULTS = {"HDO": {"scheme": "direct"}}

#: The coma preset has been tested up to this kinetic temperature.
COMA_TESTED_UP_TO_K = 150.0


class Unset(str):
    """The default of an option, which a preset may replace. The same word, if given, stays."""
