"""The command line's names for what the library's messages mention."""

# The other names differ in their dashes alone.
_FLAGS = {
    "compare": "`h2ocoll compare`",
    "compute_rates": "`h2ocoll rates`",
    "data_dir": "--data",
    "diagnose": "`h2ocoll diagnose`",
    "drop_partners": "--drop-partner",
    "reduced_mass_u": "--reduced-mass",
    "extrapolation_range": "--uncertainty",
    "levels": "--level",
    "lines": "--line",
    "from_": "--from",
    "split": "--partners split",
    "t_rot": "--trot",
    "temperatures_k": "-T",
    "transitions": "--transition",
}


def as_flag(name: str, value: object = None) -> str:
    """A Python parameter as it is typed in a shell."""
    flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return flag if value is None else f"{flag} {value}"
