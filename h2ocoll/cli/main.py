"""The `h2ocoll` command."""

import atexit
import gc
import signal
import sys
from typing import Any, cast

import click

from h2ocoll.cli.commands import COMMANDS, SUMMARIES
from h2ocoll.cli.output import Output, discard, printable
from h2ocoll.common.errors import H2OCollError, RequestError, option_spelling
from h2ocoll.common.version import __version__


class _WrongUsage(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Loads only the command that runs."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(SUMMARIES.items()))

    def invoke(self, ctx: click.Context) -> Any:
        """Turn the library's errors into a message and the contract's exit code."""
        from h2ocoll.cli.options import as_flag

        token = option_spelling.set(as_flag)
        try:
            return super().invoke(ctx)
        except H2OCollError as error:
            kind = _WrongUsage if isinstance(error, RequestError) else click.ClickException
            raise kind(printable(str(error))) from error
        except MemoryError as error:
            message = "Out of memory. Ask for fewer transitions or temperatures at a time."
            raise click.ClickException(message) from error
        finally:
            option_spelling.reset(token)


@click.group(
    "h2ocoll",
    cls=_Commands,
    commands=cast(Any, COMMANDS),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, message="h2ocoll %(version)s")
def cli() -> None:
    """Rate coefficients for rotational transitions in H2O + H2O collisions, from 5 to 1000 K.

    By default they are "the published rates": our recomputation by the method of Mandal & Babikov
    2023b (A&A 678, A51). For a comet's thin gas, also try --preset coma.

    Exit codes: 0 for success, 1 for a failed check or unusable data, 2 for wrong usage.
    """


def main() -> None:
    """Run the command line as a process."""
    # Unwind as on Ctrl-C, so that unfinished files are removed; but honour nohup.
    for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    # Python would spend a tenth of a short run searching SciPy's modules for garbage.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        cli(prog_name="h2ocoll")
    except OSError as error:  # Click's own output, such as --help, found no room.
        discard(sys.stdout)
        Output(None, quiet=False).say(f"Error: Cannot write: {error.strerror}. Send it elsewhere.")
        sys.exit(1)
