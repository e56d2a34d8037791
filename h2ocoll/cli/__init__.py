"""The command line: it parses options and lays out text, and alone knows click and rich.

Its modules import NumPy, SciPy and rich inside the functions that need them, so that ``--help``
and shell completion are quick.
"""
