__version__ = "0.4.4"
RELEASE_YEAR = "2026"
