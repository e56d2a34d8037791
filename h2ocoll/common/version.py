__version__ = "0.5.0"
RELEASE_YEAR = "2026"
