"""Files that are written whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from h2ocoll.errors import DataError

_MAX_LINKS = 40


def write_files(contents: Iterable[tuple[Path, Iterable[bytes]]]) -> None:
    """Write each file beside its target, and move them into place once all are complete."""
    staged: list[tuple[Path, Path]] = []
    try:
        for path, chunks in contents:
            with _explained(path):
                descriptor = _descriptor(path)
                if descriptor is not None or path.is_char_device() or path.is_fifo():
                    # A rename would replace these, and opening a log anew would empty it.
                    with (
                        path.open("wb")
                        if descriptor is None
                        else os.fdopen(os.dup(descriptor), "wb") as stream
                    ):
                        stream.writelines(chunks)
                    continue
                target = _writable_target(path)
                if any(target == other for _, other in staged):
                    raise OSError(errno.EEXIST, "Another of the results goes to the same file")
                draft = target.with_name(f".h2ocoll-{os.urandom(8).hex()}.part")
                staged.append((draft, target))
                with draft.open("xb") as stream:
                    stream.writelines(chunks)
                    stream.flush()
                    os.fsync(stream.fileno())
                if target.exists():
                    shutil.copymode(target, draft)
                    with suppress(OSError, AttributeError):  # Only some may, and only on Unix.
                        os.chown(draft, -1, target.stat().st_gid)
                        os.chown(draft, target.stat().st_uid, -1)
        for draft, target in staged:
            with _explained(target):
                draft.replace(target)
    finally:
        for draft, _ in staged:
            with suppress(OSError):
                draft.unlink()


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
    except BrokenPipeError:
        pass  # The reader of a pipe has all that it wants.
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Choose a file in a writable folder with free space."
        ) from error
