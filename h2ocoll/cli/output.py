"""Results to standard output or a file; notes and progress to standard error."""

import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from textwrap import TextWrapper
from typing import TextIO

import click

from h2ocoll.common.errors import DataError, RequestError
from h2ocoll.textio.atomic import is_closed_pipe, write_files

_ENDINGS = {"lamda": ["dat", "lamda", "inp"], "latex": ["tex"], "bibtex": ["bib"]}
_CONTENTS = {"lamda": "a LAMDA file", "table": "a table for reading"}


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def discard(stream: TextIO) -> None:
    """Give up on a stream. Python would otherwise fail again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def write_stdout(chunks: Iterable[bytes]) -> None:
    """Write until done, or until the reader (such as `head`) has had enough."""
    if sys.stdout is None:
        raise DataError("Standard output is closed. Open it, or give -o FILE.")
    try:
        for chunk in chunks:
            sys.stdout.buffer.write(chunk)
        sys.stdout.buffer.flush()
    except OSError as error:
        discard(sys.stdout)
        if not is_closed_pipe(error):
            message = f"Cannot write to standard output: {error.strerror}. Send it elsewhere."
            raise DataError(message) from error


def _is_same_file(path: Path, source: Path) -> bool:
    """Whether a path is the file behind an input, which may be ``-`` for standard input."""
    try:
        status = os.fstat(sys.stdin.fileno()) if str(source) == "-" else source.stat()
        return path.is_file() and os.path.samestat(path.stat(), status)
    except (OSError, AttributeError):  # Standard input may be closed, or no real file.
        return False


class Output:
    """Where one command's results and notes go."""

    def __init__(self, target: str | None, quiet: bool, inputs: Iterable[Path | None] = ()) -> None:
        self.target = target
        self._quiet = quiet
        self.inputs = [path for path in inputs if path is not None]
        self._ending_note = ""
        self._said: set[str] = set()

    @property
    def path(self) -> Path | None:
        """The file that -o names, if it names one."""
        return None if self.target is None or self.target == "-" else Path(self.target)

    @property
    def names_folder(self) -> bool:
        """Whether -o names a folder, or one that is to be made."""
        if self.target is None or self.path is None:
            return False
        # Path.is_dir would raise for a name that is too long.
        return self.target.endswith(("/", os.sep)) or os.path.isdir(self.path)  # noqa: PTH112

    @property
    def is_terminal(self) -> bool:
        """Whether the result goes to a terminal."""
        return self.path is None and sys.stdout is not None and sys.stdout.isatty()

    def has_unread_input(self) -> bool:
        """Whether standard input is a pipe or a file that none of the inputs names."""
        try:
            status = os.fstat(sys.stdin.fileno())
        except (OSError, AttributeError):  # It may be closed, or no real file.
            return False
        for source in self.inputs:
            with suppress(OSError):
                if str(source) == "-" or os.path.samestat(source.stat(), status):
                    return False
        return stat.S_ISFIFO(status.st_mode) or stat.S_ISREG(status.st_mode)

    def format(self, chosen: str | None, known: Iterable[str], default: str) -> str:
        """The format that was asked for, else the one that -o's ending names, else the default."""
        ending = Path(self.path.name.lower().removesuffix(".gz")).suffix[1:] if self.path else ""
        named = (name for name in known if ending in _ENDINGS.get(name, [name]))
        form = chosen or next(named, default)
        if (
            ending not in ("", "txt", "out", "log", *_ENDINGS.get(form, [form]))
            and not self.names_folder
        ):
            self._ending_note = (
                f"{self.path} holds {_CONTENTS.get(form, form.upper())}, whatever its ending says."
            )
        return form

    def write(self, chunks: Iterable[str]) -> None:
        """Write the result."""
        encoding = sys.stdout.encoding if self.is_terminal else "utf-8"
        encoded = (chunk.encode(encoding, "replace") for chunk in chunks)
        if self.path is None:
            write_stdout(encoded)
        else:
            self.write_files([(self.path, encoded)])

    def write_files(self, contents: list[tuple[Path, Iterable[bytes]]]) -> None:
        """Write all of these files or none, and never over an input."""
        for path, _ in contents:
            if self.names_folder and path == self.path:
                raise DataError(f"Cannot write {self.target}: it names a folder. Name a file.")
            for source in self.inputs:
                if _is_same_file(path, source):
                    raise RequestError(
                        f"Writing {path} would overwrite the input {source}. Choose another "
                        "name with -o; for a base file, --force allows it."
                    )
        write_files(contents)
        self.note(filter(None, [self._ending_note]))

    def save(self, contents: Mapping[Path, bytes], notes: list[str], *results: str) -> None:
        """Write these finished files, or send them to standard output.

        Their names and the further `results` come after the notes, and so stay on the screen.
        """
        if self.target == "-":
            write_stdout(contents.values())
        else:
            self.write_files([(path, [content]) for path, content in contents.items()])
            results = (f"Wrote {', '.join(map(str, contents))}.", *results)
        self.note(notes)
        self.say(*results)

    def say(self, *sentences: str) -> None:
        """Print one line on standard error, once. On a terminal each sentence starts a row."""
        text = printable(" ".join(sentences))
        if text and not self._quiet and text not in self._said:
            self._said.add(text)
            if sys.stderr is not None and sys.stderr.isatty():
                width = shutil.get_terminal_size().columns
                rows = TextWrapper(width, break_long_words=False, break_on_hyphens=False)
                text = "\n".join(rows.fill(printable(sentence)) for sentence in sentences)
            try:
                click.echo(text, err=True)
            except OSError:
                discard(sys.stderr)

    def note(self, notes: Iterable[str]) -> None:
        """Say each of these notes."""
        for note in notes:
            self.say(note if note.startswith("Warning: ") else f"Note: {note}")

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        """A function that advances a bar, which shows only on a terminal."""
        if self._quiet or sys.stderr is None or not sys.stderr.isatty():
            yield lambda _: None
            return
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            # An error may leave the caller suspended, and the cursor must come back all the same.
            click.get_current_context().call_on_close(bar.stop)
            task = bar.add_task(label, total=total)
            yield lambda count: bar.advance(task, count)
