"""The papers that a run may have to cite."""

METHOD = "Mandal & Babikov 2023, A&A 678, A51 (the method and the water rates)"
CROSS_SECTIONS = "Mandal & Babikov 2023, A&A 671, A51 (the water cross sections)"
LATER_WORK = "Mandal et al. 2024, A&A 688, A208 (other rotational temperatures; MOLRATES)"
