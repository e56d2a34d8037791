"""Curves, quadrature, fits and the rate table. Nothing here knows of water or of files."""
