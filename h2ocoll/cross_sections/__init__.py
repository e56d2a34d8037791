"""The cross-section table, and its file."""
