"""From cross sections to rate coefficients. Nothing here knows of water or of files."""
