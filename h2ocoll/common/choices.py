"""The words that options take, and the presets. The command line reads them without NumPy."""

SOURCES = ("average", "quenching", "excitation")
SWAPS = ("include", "exclude")
T_ROT_WORDS = ("tied", "kinetic", "ground")
#: The ortho/para ratio of the colliding water, unless another is given.
PAPER_OPR = 3.0
#: The paper calls a transition strong if its rate exceeds this.
STRONG_ABOVE_CM3S = 2e-10

#: For each preset and molecule, the options that it stands for. The user's own override them.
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

#: The coma preset is meant for the range between these kinetic temperatures.
COMA_RANGE_K = (10.0, 150.0)
#: Up to this kinetic temperature, our reference model shows that a dark gas is over-excited.
DARK_GAS_LIMIT_K = 300.0
