"""Where the tables that ship with the package are."""

from pathlib import Path


def data_folder() -> Path:
    """A wheel holds data/ inside the package; a checkout holds it beside the package."""
    package = Path(__file__).resolve().parents[1]
    return package / "data" if (package / "data").is_dir() else package.parent / "data"
