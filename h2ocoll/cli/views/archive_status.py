"""The results of `data fetch` and `data status`."""

import json
from pathlib import Path

import h2ocoll
from h2ocoll.archive import manifest
from h2ocoll.archive.resolved import mend_parsed_copy
from h2ocoll.cli.output import Output, printable
from h2ocoll.errors import DataError


def fetch(source: str | None, quiet: bool) -> None:
    """Fetch under a progress bar, and say where the archive is."""
    out, cache = Output(None, quiet), manifest.cache_folder()
    with out.progress("Fetching", sum(size for size, _ in manifest.FILES.values())) as advance:
        copied = h2ocoll.fetch_archive(manifest.URL if source is None else source, advance)
    out.say(f"Fetched {copied} file(s). The archive in {cache} is complete and verified.")
    out.say("It is the work of Mandal & Babikov 2023 (A&A 671, A51). Please cite them.")
    if manifest.archive_folder() != cache:
        out.note(["H2OCOLL_DATA is set, so other commands use that folder and not the cache."])


def status(data: Path | None, form: str) -> None:
    """List the state of each file, and raise unless all are sound."""
    folder = manifest.archive_folder(data)
    states = manifest.file_states(folder)
    faults = manifest.describe_faults(folder, states)
    if not faults and mend_parsed_copy(folder):
        Output(None, quiet=False).note(
            [
                "The cache's parsed copy failed its digest. It is not used, and is rebuilt "
                "where the cache is writable."
            ]
        )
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
