"""Files that are written whole or not at all."""

import errno
import os
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from h2ocoll.common.errors import DataError

_MAX_LINKS = 40


def write_files(contents: Iterable[tuple[Path, Iterable[bytes]]]) -> None:
    """Write each file beside its target, and move them into place once all are complete.

    A name that ends in ``.gz`` gets compressed content.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents:
            chunks = _gzipped(content) if path.suffix.lower() == ".gz" else content
            with _explained(path):
                if is_stream(path):
                    _write_to_stream(path, chunks)
                else:
                    target = _writable_target(path)
                    if target in drafts:
                        raise OSError(errno.EEXIST, "Another of the results goes to the same file")
                    drafts[target] = target.with_name(f".h2ocoll-{os.urandom(8).hex()}.part")
                    _write_draft(drafts[target], target, chunks)
        for target, draft in drafts.items():
            with _explained(target):
                draft.replace(target)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader, such as `head`, has all that it wants."""
    on_windows = sys.platform.startswith("win")
    return isinstance(error, BrokenPipeError) or (on_windows and error.errno == errno.EINVAL)


def is_stream(path: Path) -> bool:
    """Whether a name stands for a device, a pipe or an open descriptor."""
    with _explained(path):
        return _descriptor(path) is not None or path.is_char_device() or path.is_fifo()


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Without a date, so that the same input gives the same bytes."""
    packer = zlib.compressobj(wbits=16 + zlib.MAX_WBITS)
    yield from map(packer.compress, chunks)
    yield packer.flush()


def _write_to_stream(path: Path, chunks: Iterable[bytes]) -> None:
    """A rename would replace a stream, and opening a log anew would empty it."""
    descriptor = _descriptor(path)
    stream = path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")
    try:
        with stream:
            stream.writelines(chunks)
    except OSError as error:
        if not is_closed_pipe(error):
            raise


def _write_draft(draft: Path, target: Path, chunks: Iterable[bytes]) -> None:
    """A draft that replaces a file is private, until it takes that file's owner and mode."""
    mode = 0o600 & target.stat().st_mode if target.exists() else 0o666
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
        stream.writelines(chunks)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        with suppress(OSError, AttributeError):  # Only some may, and only on Unix.
            os.chown(draft, -1, target.stat().st_gid)
            os.chown(draft, target.stat().st_uid, -1)
        shutil.copymode(target, draft)


def make_folder(path: Path) -> None:
    """Make a folder, with its parents, unless it exists."""
    with _explained(path):
        path.mkdir(parents=True, exist_ok=True)


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/1 stands for, through any links."""
    own = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MAX_LINKS):
        if path.name.isdecimal() and len(path.name) < 9 and os.path.realpath(path.parent) in own:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _writable_target(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "It is a folder")
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "It is a disk or a socket")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "It is read-only")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "Its folder does not exist")
    return target


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Choose a file in a writable folder with free space."
        ) from error
