"""`h2ocoll data`."""

import json
from pathlib import Path

import click

import h2ocoll
from h2ocoll.archive import manifest
from h2ocoll.cli.options import DATA, QUIET, NotingCommand, choice
from h2ocoll.cli.output import Output, printable
from h2ocoll.common.errors import DataError


@click.group()
def data() -> None:
    """Fetch or inspect the authors' archive.

    The archive has the cross sections for each level of the other molecule. The published rates
    and the coma preset do not need it; --trot, --opr, --swaps and the molrates schemes do.
    """


@data.command(cls=NotingCommand, params=[QUIET])
@click.option(
    "--from",
    "source",
    metavar="DIR|URL",
    help="A clone or mirror of MOLRATES.  [default: the authors' repository on GitHub]",
)
def fetch(source: str | None, quiet: bool) -> None:
    """Download the archive (12 MB) into the cache, and verify it."""
    out, cache = Output(None, quiet), manifest.cache_folder()
    with out.progress("Fetching", sum(size for size, _ in manifest.FILES.values())) as advance:
        copied = h2ocoll.fetch_archive(manifest.URL if source is None else source, advance)
    out.say(f"Fetched {copied} file(s). The archive in {cache} is complete and verified.")
    out.say("It is the work of Mandal & Babikov 2023 (A&A 671, A51). Please cite them.")
    if manifest.archive_folder() != cache:
        out.note(["H2OCOLL_DATA is set, so other commands use that folder and not the cache."])


@data.command(cls=NotingCommand, params=[DATA])
@click.option("--format", "form", type=choice("table", "json"), default="table", show_default=True)
def status(data_dir: Path | None, form: str) -> None:
    """Verify each file of the archive; exit 1 unless all are sound."""
    from h2ocoll.archive.resolved import mend_parsed_copy

    out, folder = Output(None, quiet=False), manifest.archive_folder(data_dir)
    states = manifest.file_states(folder)
    faults = manifest.describe_faults(folder, states)
    if not faults and mend_parsed_copy(folder):
        out.say(
            "Note: The cache's parsed copy failed its digest. It is not used, and is rebuilt "
            "where the cache is writable."
        )
    if form == "json":
        document = {"folder": str(folder), "commit": manifest.COMMIT, "ready": not faults}
        lines = [json.dumps({**document, "files": states}, indent=2)]
    else:
        lines = [f"Archive: {printable(str(folder))}", f"MOLRATES commit: {manifest.COMMIT}"]
        lines += [f"  {name:<40}{state}" for name, state in states.items()]
        lines.append("The bundled table works without the archive." if faults else "Ready.")
    out.write(f"{line}\n" for line in lines)
    if faults:
        raise DataError(faults)
