"""The command line: the only part that knows click and rich.

A command's module imports NumPy, SciPy and rich inside its function, so that ``--help`` is quick.
"""
