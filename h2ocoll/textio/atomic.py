"""Files that are written whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from h2ocoll.errors import DataError


def write_files(contents: Iterable[tuple[Path, Iterable[bytes]]]) -> None:
    """Write each file beside its target, and move them into place once all are complete."""
    staged: list[tuple[Path, Path]] = []
    try:
        for path, chunks in contents:
            with _explained(path):
                if _is_stream(path):
                    with path.open("wb") as stream:
                        stream.writelines(chunks)
                    continue
                target = _writable_target(path)
                draft = target.with_name(f".h2ocoll-{os.urandom(8).hex()}.part")
                staged.append((draft, target))
                with draft.open("xb") as stream:
                    stream.writelines(chunks)
                    stream.flush()
                    os.fsync(stream.fileno())
                if target.exists():
                    shutil.copymode(target, draft)
        for draft, target in staged:
            with _explained(target):
                draft.replace(target)
    finally:
        for draft, _ in staged:
            with suppress(OSError):
                draft.unlink()


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written through: a rename would replace it."""
    return path.is_char_device() or path.is_fifo() or str(path) in ("/dev/stdout", "/dev/stderr")


def _writable_target(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "It is a folder")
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
