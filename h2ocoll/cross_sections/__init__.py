"""The cross-section table and its sources: bundled, the authors' archive, a user's file."""
