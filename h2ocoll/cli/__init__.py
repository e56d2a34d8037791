"""The command line: option parsing and terminal layout. It alone knows click and rich.

What needs NumPy, SciPy or rich loads on first use, so that ``--help`` is quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
