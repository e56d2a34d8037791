"""Figures. This is the only part that needs matplotlib."""
