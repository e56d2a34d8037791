"""Bring the authors' archive into the cache. Nothing else in h2ocoll opens the network."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pooch

from h2ocoll.archive import manifest
from h2ocoll.common.errors import DataError, RequestError, option

_TIMEOUT_S = 30
# Before each further try, after a dropped connection or a server's passing fault.
_PAUSES_S = (0.2, 0.5, 1.5)
_LONGEST_PAUSE_S = 60
# Request Timeout and Too Many Requests.
_BUSY = (408, 429)
_CHUNK_BYTES = 2**16


def fetch_archive(
    from_: str = manifest.URL, advance: Callable[[int], None] = lambda _: None
) -> int:
    """Copy the authors' archive (12 MB) into the cache, and verify it.

    A file takes its name in the cache only once its checksum is right, so failures and parallel
    fetches leave no bad file.

    Parameters
    ----------
    from_ : str
        An http(s) URL or a folder that holds ``H2O-H2O/``. The default is the authors'
        repository.
    advance : callable
        It is called with each further number of bytes that are done.

    Returns
    -------
    int
        The number of files that the cache lacked.
    """
    origin = _origin(str(from_))
    cache = manifest.cache_folder()
    logger: logging.Logger = pooch.get_logger()  # type: ignore[no-untyped-call, unused-ignore]
    usual_level, copied = logger.level, 0
    logger.setLevel(logging.ERROR)
    try:
        for name, (size, _) in manifest.FILES.items():
            if manifest.file_state(cache, name) == "ok":
                advance(size)
            else:
                _retrieve(origin, name, cache, advance)
                copied += 1
    finally:
        logger.setLevel(usual_level)
    return copied


def _origin(source: str) -> Path | str:
    if "://" not in source:
        return manifest.expanded(source)
    try:
        parts = urlsplit(source)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme == "file":
        return Path(url2pathname(parts.path))
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise RequestError(f"Cannot fetch from {source}. Give a folder or an http(s) URL.")
    return source.rstrip("/")


def _retrieve(origin: Path | str, name: str, cache: Path, advance: Callable[[int], None]) -> None:
    size, sha256 = manifest.FILES[name]
    target = cache / name

    def download(url: str, draft: str, _: object) -> None:
        if isinstance(origin, Path):
            content = manifest.read_file(origin, name)
            advance(size)
        else:
            _download(url, draft, _Meter(size, advance))
            content = manifest.restore_line_ends(name, Path(draft).read_bytes())
        Path(draft).unlink()  # pooch's draft is private; a new file has the mode of the umask.
        Path(draft).write_bytes(content)

    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(
            f"Cannot write the cache {cache}: {error.strerror}. "
            "Set H2OCOLL_CACHE to a writable folder."
        ) from error
    retrieve: Any = pooch.retrieve
    try:
        retrieve(f"{origin}/{name}", sha256, target.name, target.parent, downloader=download)
    except OSError as error:  # The errors of requests derive from it.
        raise DataError(
            f"Could not fetch {name} from {origin}: {_cause(error)}. Try again, or give "
            f"{option('from_')} a clone or mirror of MOLRATES (the folder that holds H2O-H2O)."
        ) from error
    except ValueError as error:
        raise DataError(
            f"{name} from {origin} is truncated or edited: its SHA-256 sum is not the pinned one. "
            f"Try again, or give {option('from_')} a copy of MOLRATES at commit "
            f"{manifest.COMMIT[:8]}."
        ) from error


def _download(url: str, draft: str, meter: _Meter) -> None:
    # Typed loosely, since pooch's hints leave out the progress objects that it documents.
    get: Any = pooch.HTTPDownloader
    for pause_s in (*_PAUSES_S, None):
        try:
            get(progressbar=meter, chunk_size=_CHUNK_BYTES, timeout=_TIMEOUT_S)(url, draft, None)
            return
        except OSError as error:
            response = getattr(error, "response", None)
            asked_s = _retry_after_s(response)
            may_pass = (
                response is None or response.status_code >= 500 or response.status_code in _BUSY
            )
            if pause_s is None or not (may_pass or asked_s is not None):
                raise
            time.sleep(max(pause_s, min(asked_s or 0, _LONGEST_PAUSE_S)))


def _retry_after_s(response: Any) -> float | None:
    """The wait that a server asks for with Retry-After, which is a number of seconds or a date."""
    text = "" if response is None else response.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    date = parsedate_tz(text)
    return mktime_tz(date) - time.time() if date else None


def _cause(error: OSError) -> str:
    response = getattr(error, "response", None)
    if response is not None:
        return f"the server answered {response.status_code} {response.reason}"
    return error.strerror or f"the connection failed or was cut ({type(error).__name__})"


class _Meter:
    """The progress bar that pooch expects. It also ends a download that runs on for ever."""

    total = 0

    def __init__(self, size: int, advance: Callable[[int], None]) -> None:
        self._size, self._advance = size, advance
        self._seen = 0

    def update(self, count: int) -> None:
        self._advance(max(0, min(count, self._size - self._seen)))
        self._seen += count
        # pooch counts short chunks as full ones, so only a vast excess is sure to be wrong.
        if self._seen > 1000 * max(self._size, _CHUNK_BYTES):
            raise ValueError("the download is far longer than the pinned file")

    def reset(self) -> None:
        pass

    def close(self) -> None:
        pass
