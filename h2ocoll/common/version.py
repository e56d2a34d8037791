__version__ = "0.5.1"
RELEASE_YEAR = "2026"
