"""Rate coefficients for rotational transitions in H2O + H2O collisions.

Start with `compute_rates`. The names in ``__all__`` are the public API. They are listed in
``__init__.pyi`` and load on first use, so that ``h2ocoll --help`` does not wait for NumPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
