"""The papers that a run may have to cite."""

from typing import NamedTuple

METHOD = "Mandal & Babikov 2023, A&A 678, A51 (the method and the water rates)"
CROSS_SECTIONS = "Mandal & Babikov 2023, A&A 671, A51 (the water cross sections)"
LATER_WORK = "Mandal et al. 2024, A&A 688, A208 (other rotational temperatures; MOLRATES)"
ELECTRONS = "Zakharov et al. 2007, A&A 473, 303 (the formula for electron collisions)"
PUMPING = "Zakharov et al. 2007, A&A 473, 303 (the infrared pumping rates)"


class Paper(NamedTuple):
    """An article in Astronomy & Astrophysics."""

    key: str
    authors: tuple[str, ...]
    title: str
    year: int
    volume: int
    page: str
    doi: str
    #: How a methods section leads up to it.
    role: str


PAPERS = {
    METHOD: Paper(
        "Mandal2023method",
        ("Mandal, B.", "Babikov, D."),
        "Improved temperature dependence of rate coefficients for rotational state-to-state "
        "transitions in H2O + H2O collisions",
        2023,
        678,
        "A51",
        "10.1051/0004-6361/202346895",
        "following",
    ),
    CROSS_SECTIONS: Paper(
        "Mandal2023data",
        ("Mandal, B.", "Babikov, D."),
        "Rate coefficients for rotational state-to-state transitions in H2O + H2O collisions for "
        "cometary and planetary applications",
        2023,
        671,
        "A51",
        "10.1051/0004-6361/202245699",
        "from the cross sections of",
    ),
    LATER_WORK: Paper(
        "Mandal2024",
        ("Mandal, B.", "Żółtowski, M.", "Cordiner, M.", "Lique, F.", "Babikov, D."),
        "Rotational state-to-state transition rate coefficients for H2O + H2O collisions at "
        "nonequilibrium conditions",
        2024,
        688,
        "A208",
        "10.1051/0004-6361/202450738",
        "as extended by",
    ),
    ELECTRONS: Paper(
        "Zakharov2007",
        ("Zakharov, V.", "Bockelée-Morvan, D.", "Biver, N.", "Crovisier, J.", "Lecacheux, A."),
        "Radiative transfer simulation of water rotational excitation in comets. Comparison of "
        "the Monte Carlo and escape probability methods",
        2007,
        473,
        "303",
        "10.1051/0004-6361:20066715",
        "with electron collisions in the Born approximation as in",
    ),
}
PAPERS[PUMPING] = PAPERS[ELECTRONS]._replace(role="with the infrared pumping rates of H2O from")
