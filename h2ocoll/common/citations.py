"""The works that a run may have to cite. Results record each by one of the short names here."""

from typing import NamedTuple

from h2ocoll.common.version import RELEASE_YEAR, __version__

METHOD = "Mandal & Babikov 2023, A&A 678, A51 (the method and the water rates)"
CROSS_SECTIONS = "Mandal & Babikov 2023, A&A 671, A51 (the water cross sections)"
LATER_WORK = "Mandal et al. 2024, A&A 688, A208 (other rotational temperatures; MOLRATES)"
ZAKHAROV = "Zakharov et al. 2007, A&A 473, 303 (electron collisions; pumping of H2O)"
JPL = "the JPL catalogue (Pickett et al. 1998, JQSRT 60, 883)"
AER = (
    "the AER line file v3.8.1 (Atmospheric and Environmental Research 2021, "
    "zenodo.org/record/5120012)"
)
PROGRAM = f"h2ocoll {__version__}"


class Work(NamedTuple):
    """An article or, without a journal, a data set or a program."""

    key: str
    #: How a sentence names the authors.
    name: str
    authors: tuple[str, ...]
    title: str
    #: With a letter where two works would otherwise read alike.
    year: str = ""
    journal: str = ""
    volume: str = ""
    page: str = ""
    doi: str = ""
    address: str = ""

    @property
    def place(self) -> str:
        """Where it was published."""
        return f"{self.journal} {self.volume}, {self.page}" if self.journal else self.address

    def in_text(self, with_journal: bool = False) -> str:
        """Such as ``Mandal & Babikov (2023a)``."""
        return f"{self.name} ({self.year}{f', {self.place}' if with_journal else ''})"


WORKS = {
    METHOD: Work(
        "Mandal2023method",
        "Mandal & Babikov",
        ("Mandal, B.", "Babikov, D."),
        "Improved temperature dependence of rate coefficients for rotational state-to-state "
        "transitions in H2O + H2O collisions",
        "2023b",
        "A&A",
        "678",
        "A51",
        "10.1051/0004-6361/202346895",
    ),
    CROSS_SECTIONS: Work(
        "Mandal2023data",
        "Mandal & Babikov",
        ("Mandal, B.", "Babikov, D."),
        "Rate coefficients for rotational state-to-state transitions in H2O + H2O collisions for "
        "cometary and planetary applications, as predicted by mixed quantum-classical theory",
        "2023a",
        "A&A",
        "671",
        "A51",
        "10.1051/0004-6361/202245699",
    ),
    LATER_WORK: Work(
        "Mandal2024",
        "Mandal et al.",
        ("Mandal, B.", "Żółtowski, M.", "Cordiner, M.", "Lique, F.", "Babikov, D."),
        "Rotational state-to-state transition rate coefficients for H2O + H2O collisions at "
        "nonequilibrium conditions",
        "2024",
        "A&A",
        "688",
        "A208",
        "10.1051/0004-6361/202450738",
    ),
    ZAKHAROV: Work(
        "Zakharov2007",
        "Zakharov et al.",
        ("Zakharov, V.", "Bockelée-Morvan, D.", "Biver, N.", "Crovisier, J.", "Lecacheux, A."),
        "Radiative transfer simulation of water rotational excitation in comets. Comparison of "
        "the Monte Carlo and escape probability methods",
        "2007",
        "A&A",
        "473",
        "303",
        "10.1051/0004-6361:20066715",
    ),
    JPL: Work(
        "Pickett1998",
        "Pickett et al.",
        (
            "Pickett, H. M.",
            "Poynter, R. L.",
            "Cohen, E. A.",
            "Delitsky, M. L.",
            "Pearson, J. C.",
            "Müller, H. S. P.",
        ),
        "Submillimeter, millimeter, and microwave spectral line catalog",
        "1998",
        "JQSRT",
        "60",
        "883",
        "10.1016/S0022-4073(98)00091-0",
    ),
    AER: Work(
        "AER2020",
        "AER",
        ("Atmospheric and Environmental Research",),
        "AER line file v3.8.1",
        "2021",
        address="zenodo.org/record/5120012",
    ),
    PROGRAM: Work("h2ocoll", "h2ocoll", ("The h2ocoll developers",), PROGRAM, RELEASE_YEAR),
}
