__version__ = "0.4.1"
RELEASE_YEAR = "2026"
