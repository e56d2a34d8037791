"""Where the authors' archive lives, and whether its files are the pinned ones."""

import hashlib
import os
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from h2ocoll.common.errors import option

COMMIT = "d6fa817f5e17a0efb1079ddbea7c1ebdeb475abb"
URL = f"https://raw.githubusercontent.com/MarquetteQuantum/MOLRATES/{COMMIT}/"


class Pin(NamedTuple):
    """What a file is at that commit."""

    size_bytes: int
    sha256: str


FILES = {
    "H2O-H2O/LTE/Check_High_Energy.dat": Pin(
        7308,
        "c35581e210eb04c10021ac54e4d02ad81c5de2357d0562618ca4cb219de6e2b1",
    ),
    "H2O-H2O/LTE/Check_Low_Energy.dat": Pin(
        7938,
        "c76788e50a7379615a39827db00f605ce315d9f3276d04bf164c648698bc51db",
    ),
    "H2O-H2O/LTE/MQCT_data_1": Pin(
        1998925,
        "6f269213993e01cdab942e0912058287616d06a24ffb6ac25a316759c56dfac5",
    ),
    "H2O-H2O/LTE/MQCT_data_2": Pin(
        1998925,
        "e2bc34f07a4c6fd3450acf3670c5dec84b6a2e5f0f997368b42d0db562e9825b",
    ),
    "H2O-H2O/LTE/MQCT_data_3": Pin(
        1998925,
        "e4e0936e17994f3edc86c08e11ece17b584498eccb71c6c745cda987d4c00317",
    ),
    "H2O-H2O/LTE/MQCT_data_4": Pin(
        1998925,
        "59ddcd9788d61685d603914dbcdf695274cfd492669ac91bd10e4f0e9f998ab6",
    ),
    "H2O-H2O/LTE/MQCT_data_5": Pin(
        1998925,
        "833eee85d0a97a33e07a367ef2ef55762e0b5b29ba89026faafa8de8124e2cb7",
    ),
    "H2O-H2O/LTE/MQCT_data_6": Pin(
        1998925,
        "ee9cbd9e5db528c27b7915f5faa21e11704e125e01ad181420317738cca53a52",
    ),
    "H2O-H2O/LTE/ortho_Water_Energies.dat": Pin(
        16116,
        "5ec640c762541eb45c5959b19db2f6a668a7c0871a5a31cc06daba80996f0ba2",
    ),
    "H2O-H2O/LTE/para_Water_Energies.dat": Pin(
        16116,
        "34113132a78d77d605e696fae4e6abe67d3f3d8ee3e31ff441b16cff2955b3d3",
    ),
    "H2O-H2O/Non-LTE/Check_High_Energy.dat": Pin(
        9816,
        "6989c6d96c80db96e67adb1b2aa1c57c4cc4a3b674baf6d7e8486277aea64694",
    ),
}


def expanded(path: str | PathLike[str]) -> Path:
    """A path with its ~ resolved, if it can be. `Path.expanduser` raises otherwise."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def cache_folder() -> Path:
    """Where `data fetch` puts the archive, and where its parsed form is kept."""
    root = os.environ.get("H2OCOLL_CACHE") or user_cache_path("h2ocoll")
    return expanded(root) / f"molrates-{COMMIT[:8]}"


def archive_folder(data_dir: str | PathLike[str] | None = None) -> Path:
    """The folder to read: the one given, else H2OCOLL_DATA, else the cache."""
    return expanded(data_dir or os.environ.get("H2OCOLL_DATA") or cache_folder())


def read_file(folder: Path, name: str) -> bytes:
    """One file, with the line ends that it has at the pinned commit."""
    with (folder / name).open("rb") as stream:
        content = stream.read(2 * FILES[name].size_bytes)  # Anything longer is wrong in any case.
    return restore_line_ends(name, content)


def restore_line_ends(name: str, content: bytes) -> bytes:
    """Undo git's conversions. The authors' two lists of energies have CRLF, and the rest LF."""
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n")
    return content.replace(b"\n", b"\r\n") if name.endswith("Energies.dat") else content


def file_state(folder: Path, name: str) -> str:
    """``ok``, ``missing``, ``unreadable``, ``truncated or edited``, or ``edited``."""
    size, sha256 = FILES[name]
    try:
        content = read_file(folder, name)
    except (FileNotFoundError, NotADirectoryError):
        return "missing"
    except OSError:
        return "unreadable"
    if hashlib.sha256(content).hexdigest() == sha256:
        return "ok"
    return "truncated or edited" if len(content) < size else "edited"


def file_states(folder: Path) -> dict[str, str]:
    """The state of every file of the archive."""
    return {name: file_state(folder, name) for name in FILES}


def describe_faults(folder: Path, states: dict[str, str]) -> str | None:
    """What is wrong with the archive and what to run; None if nothing is."""
    faults = [f"{name} is {state}" for name, state in states.items() if state != "ok"]
    if not faults:
        return None
    in_cache = folder == cache_folder()
    if set(states.values()) == {"missing"}:
        if in_cache:
            return (
                "The authors' state-resolved cross sections (12 MB) are needed, and are not here "
                f"yet. Run `h2ocoll data fetch`, or give {option('data_dir')} a clone of MOLRATES."
            )
        problem = f"{folder} does not hold the authors' archive (a folder H2O-H2O)"
    else:
        problem = f"The archive in {folder} is damaged: {'; '.join(faults)}"
    if in_cache:
        return f"{problem}. Run `h2ocoll data fetch` to mend it."
    return (
        f"{problem}. Give a clone of MOLRATES at commit {COMMIT[:8]}, or run "
        f"`h2ocoll data fetch` and drop {option('data_dir')} and H2OCOLL_DATA."
    )
