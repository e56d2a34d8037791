"""`h2ocoll data`."""

from pathlib import Path

import click

from h2ocoll.cli.options import choice, data_option, quiet_option
from h2ocoll.cli.output import Output, printable
from h2ocoll.errors import DataError


@click.group()
def data() -> None:
    """Fetch or inspect the authors' state-resolved cross sections.

    They are needed for any collider but the paper's, and for the molrates schemes.
    """


@data.command()
@click.option(
    "--from",
    "source",
    metavar="DIR|URL",
    help="A clone or mirror of MOLRATES.  [default: the authors' repository on GitHub]",
)
@quiet_option
def fetch(source: str | None, quiet: bool) -> None:
    """Download the archive (12 MB) into the cache, and verify it."""
    from h2ocoll.cross_sections import manifest
    from h2ocoll.cross_sections.fetch import TOTAL_BYTES, fetch_archive

    out, cache = Output(None, quiet), manifest.cache_folder()
    with out.progress("Fetching", TOTAL_BYTES, wanted=True) as advance:
        copied = fetch_archive(manifest.URL if source is None else source, advance)
    out.say(f"Fetched {copied} file(s). The archive in {cache} is complete and verified.")
    out.say("It is the work of Mandal & Babikov 2023 (A&A 671, A51). Please cite them.")
    if manifest.archive_folder() != cache:
        out.note(["H2OCOLL_DATA is set, so other commands use that folder and not the cache."])


@data.command()
@data_option
@click.option("--format", "form", type=choice("table", "json"), default="table", show_default=True)
def status(data: Path | None, form: str) -> None:
    """Verify each file of the archive; exit 1 unless all are sound."""
    import json

    from h2ocoll.cross_sections import manifest

    folder = manifest.archive_folder(data)
    states = manifest.file_states(folder)
    faults = manifest.describe_faults(folder, states)
    if form == "json":
        document = {"folder": str(folder), "commit": manifest.COMMIT, "ready": not faults}
        lines = [json.dumps({**document, "files": states}, indent=2)]
    else:
        lines = [f"Archive: {printable(str(folder))}", f"MOLRATES commit: {manifest.COMMIT}"]
        lines += [f"  {name:<40}{state}" for name, state in states.items()]
        lines.append("The bundled table works without the archive." if faults else "Ready.")
    Output(None, quiet=False).write(f"{line}\n" for line in lines)
    if faults:
        raise DataError(faults)
