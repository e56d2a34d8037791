__version__ = "0.4.3"
RELEASE_YEAR = "2026"
