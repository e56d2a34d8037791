__version__ = "0.4.2"
RELEASE_YEAR = "2026"
