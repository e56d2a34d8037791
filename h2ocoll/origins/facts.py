"""What a set of rates is, as data. `h2ocoll.wording` and `h2ocoll.notes` put it into words."""

from dataclasses import dataclass
from typing import Any, Literal

from h2ocoll.common.choices import OWN_DEFAULTS, PAPER_OPR, PRESETS
from h2ocoll.schemes import SCHEMES


@dataclass(frozen=True, kw_only=True, eq=False)
class Facts:
    """An origin states these, and its recipe adds the scheme, the source and the preset."""

    #: Whose cross sections these are: Mandal & Babikov's, h2ocoll's pair model's, or the user's.
    author: Literal["published", "h2ocoll", "user"]
    papers: tuple[str, ...] = ()
    #: The target. It is empty for a user's table, which has a name and a reduced mass instead.
    molecule: str = ""
    table_name: str = ""
    reduced_mass_u: float = 0.0

    #: A thermal collider's rotational temperature, and the ortho/para ratio.
    t_rot: Any = None
    opr: float | None = None
    has_own_populations: bool = False
    #: Whether the collider is in the lowest level of its species, by whichever option.
    has_ground_collider: bool = False
    excludes_swaps: bool = False

    scheme: str = ""
    source: str = ""
    #: It is None too for a molecule that the preset does not change.
    preset: str | None = None

    @property
    def named_set(self) -> str:
        """``default`` or the name of a preset, if the options are just those; else empty.

        It does not matter whether the user named the preset, or gave each of its options.
        """
        if self.has_only():
            return "default"
        presets = (x for x in PRESETS if self.has_only(**PRESETS[x].get(self.molecule, {})))
        return next(presets, "")

    def has_only(self, **options: str) -> bool:
        """Whether these are rates of water with these options, and every other at its default."""
        if self.author == "user" or self.opr is None or self.excludes_swaps:
            return False
        t_rot = "kinetic" if self.author == "h2ocoll" else SCHEMES[self.scheme].default_t_rot
        usual = {"scheme": "paper", "source": "average", "t_rot": t_rot}
        wanted = usual | OWN_DEFAULTS.get(self.molecule, {}) | options
        words = {name: value for name, value in vars(self).items() if isinstance(value, str)}
        # A ratio that a program computed may be off in its last digit.
        return wanted.items() <= words.items() and round(self.opr, 11) == PAPER_OPR

    @property
    def is_effective(self) -> bool:
        """Whether the rates count only the collisions that exchange energy with motion."""
        return self.has_ground_collider and self.source == "excitation"

    @property
    def is_borrowed(self) -> bool:
        """Whether the rates of H2O stand in for another molecule's."""
        return self.author == "published" and self.molecule != "H2O"

    @property
    def lacks_swaps(self) -> bool:
        """Whether a rare isotopologue lacks the collisions that excite it most in a coma."""
        return self.is_borrowed and (self.excludes_swaps or self.has_ground_collider)

    @property
    def is_rare_preset(self) -> bool:
        """Whether this is a rare isotopologue's preset, which keeps the swaps that H2O's lacks."""
        return self.preset is not None and self.is_borrowed and not self.lacks_swaps

    @property
    def is_extrapolated(self) -> bool:
        """Whether the scheme goes beyond the computed energies."""
        return self.scheme != "single-energy"

    @property
    def overridden_parts(self) -> dict[str, str]:
        """Those options of the preset for which the user gave another value."""
        parts = PRESETS[self.preset][self.molecule] if self.preset else {}
        return {name: value for name, value in parts.items() if str(getattr(self, name)) != value}

    @property
    def is_own_set(self) -> bool:
        """Whether these are other rates than the authors', and not just another way to theirs."""
        return self.is_effective or self.is_borrowed or self.author == "h2ocoll"

    @property
    def is_own_estimate(self) -> bool:
        """Whether the rates of water rest on any choice that is h2ocoll's, and no paper's."""
        has_own_method = self.scheme == "direct" or self.excludes_swaps
        return self.author != "user" and (self.is_own_set or has_own_method)

    @property
    def has_outside_evidence(self) -> bool:
        """Whether measured widths and quantum rates support these rates to a factor of 2."""
        return self.author == "published" and not self.is_effective

    @property
    def is_for_coma(self) -> bool:
        """Whether the rates are meant for a thin gas, and tested only at its temperatures."""
        return self.is_effective or self.preset is not None
