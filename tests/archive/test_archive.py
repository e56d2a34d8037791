"""`h2ocoll data`, and the archive in the cache or in a folder. Servers are on loopback only."""

import hashlib
import json
import logging
import os
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, on_terminal

from h2ocoll.archive import fetch, manifest
from h2ocoll.archive import resolved as archive_module
from h2ocoll.archive.fetch import fetch_archive

VICTIM = "H2O-H2O/LTE/MQCT_data_3"


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.fault if self.path.endswith(VICTIM) else None
        if fault is None:
            return super().do_GET()
        content = Path(self.directory, VICTIM).read_bytes()
        if fault == "404":
            return self.send_error(404)
        if isinstance(fault, tuple):
            self.server.fault, (status, wait) = None, fault
            self.send_response(status)
            if wait:
                self.send_header("Retry-After", wait)
            return self.end_headers()
        if fault == "once":
            self.server.fault, fault = None, "cut"
        if fault == "together":
            self.server.barrier.wait(timeout=60)
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(
            {"cut": content[: len(content) // 2], "sum": content[::-1]}.get(fault, content)
        )

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetch, "_PAUSES_S", (0, 0))
    servers = []

    def serve(folder, fault=None):
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(folder)))
        server.fault, server.requests, server.barrier = fault, [], threading.Barrier(2)
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        return server

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def stand_in(monkeypatch, tmp_path):
    """Two small files pinned in place of the authors', so that these tests need no archive."""
    files = {"H2O-H2O/LTE/MQCT_data_1": b"one\n" * 50_000, VICTIM: b"three\n" * 50_000}
    for name, content in files.items():
        (tmp_path / "mirror" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "mirror" / name).write_bytes(content)
    pins = {name: manifest.Pin(len(x), hashlib.sha256(x).hexdigest()) for name, x in files.items()}
    monkeypatch.setattr(manifest, "FILES", pins)
    return tmp_path / "mirror"


@pytest.fixture
def clone(shared):
    for name in manifest.FILES:
        Path("clone", name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(shared / "molrates" / name, Path("clone", name))
    return Path("clone")


def cached():
    """The files in the cache, all of which must be sound."""
    cache = manifest.cache_folder()
    sums = {
        str(path.relative_to(cache)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in cache.rglob("*")
        if path.is_file()
    }
    assert sums == {name: manifest.FILES[name][1] for name in sums}
    return set(sums)


def test_fetch_then_status(run, serve, stand_in, monkeypatch):
    server = serve(stand_in)
    monkeypatch.setattr(manifest, "URL", server.url + "/")
    assert "h2ocoll data fetch" in run("data status", code=1).stderr
    run("data fetch")
    run("data fetch")
    assert cached() == set(manifest.FILES)
    assert len(server.requests) == 2
    assert json.loads(run("data status --format json").stdout)["ready"]


@pytest.mark.parametrize(("fault", "cause"), [("404", "404"), ("cut", "cut"), ("sum", "SHA-256")])
def test_a_failed_fetch_leaves_no_bad_file(run, serve, stand_in, fault, cause):
    server = serve(stand_in, fault)
    stderr = run("data fetch --from", server.url, code=1).stderr
    assert VICTIM in stderr
    assert cause in stderr
    assert cached() == set(manifest.FILES) - {VICTIM}
    server.fault = None
    run("data fetch --from", server.url)
    assert cached() == set(manifest.FILES)


def test_a_dropped_connection_is_tried_again(run, serve, stand_in):
    server = serve(stand_in, "once")
    run("data fetch --from", server.url)
    assert (cached(), len(server.requests)) == (set(manifest.FILES), 3)


@pytest.mark.parametrize(
    ("status", "wait", "pause_s"),
    [(408, "", 0), (403, "7", 7), (503, "86400", 60), (429, "Wed, 21 Oct 2015 07:28:00 GMT", 0)],
)
def test_a_busy_server_is_tried_again_when_it_says(
    serve, stand_in, monkeypatch, status, wait, pause_s
):
    pauses = []
    monkeypatch.setattr(fetch.time, "sleep", pauses.append)
    monkeypatch.setattr(fetch.pooch.get_logger(), "level", logging.INFO)
    fetch_archive(serve(stand_in, (status, wait)).url)
    assert (cached(), pauses) == (set(manifest.FILES), [pause_s])
    assert fetch.pooch.get_logger().level == logging.INFO


def test_the_cache_follows_the_tilde_and_the_umask(run, stand_in, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("H2OCOLL_CACHE", "~/x")
    before = os.umask(0o002)
    try:
        run("data fetch --from", stand_in)
    finally:
        os.umask(before)
    assert {path.stat().st_mode & 0o777 for path in (tmp_path / "x").rglob("*")} == {0o775, 0o664}
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("first", ["rates -T 50 --trot 50", "data status"])
def test_an_edited_parsed_copy_is_not_trusted(run, archive, first):
    archive_module._load.cache_clear()
    expected = run("rates -T 50 --trot 50").stdout
    (parsed,) = manifest.cache_folder().glob("*.npz")
    sound = dict(np.load(parsed))["sigma_a2"]
    np.savez(parsed, sigma_a2=2 * sound)
    archive_module._load.cache_clear()
    result = run(first)
    assert result.stdout == expected or "failed its digest" in result.stderr
    assert np.array_equal(dict(np.load(parsed))["sigma_a2"], sound)


def test_two_fetches_at_once(serve, stand_in):
    server = serve(stand_in, "together")
    with ThreadPoolExecutor() as pool:
        copied = list(pool.map(lambda _: fetch_archive(server.url, lambda _: None), range(2)))
    assert min(copied) >= 1
    assert cached() == set(manifest.FILES)


def test_two_processes_fetch_the_real_archive(serve, shared):
    command = [
        "h2ocoll",
        "data",
        "fetch",
        "-q",
        "--from",
        serve(shared / "molrates", "together").url,
    ]
    processes = [subprocess.Popen(command) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert len(cached()) == 11


def test_the_progress_bar(serve, shared):
    assert "100%" in on_terminal(f"h2ocoll data fetch --from {serve(shared / 'molrates').url}")


def test_fetch_mends_the_cache_from_a_folder(run, stand_in):
    run("data fetch --from", stand_in)
    (manifest.cache_folder() / VICTIM).write_text("three\n")
    assert f"{VICTIM} is truncated" in run("data status", code=1).stderr
    assert "Fetched 1 file" in run("data fetch --from", stand_in.as_uri()).stderr
    assert cached() == set(manifest.FILES)


def test_bad_sources_and_caches(run, stand_in, monkeypatch):
    assert "No such file" in run("data fetch --from nowhere", code=1).stderr
    assert "folder or an http(s) URL" in run("data fetch --from odd://", code=2).stderr
    Path("file").touch()
    monkeypatch.setenv("H2OCOLL_CACHE", "file")
    assert "H2OCOLL_CACHE" in run("data fetch --from", stand_in, code=1).stderr


def test_the_pins_are_the_published_sums(shared):
    lines = (shared / "molrates/SHA256SUMS").read_text().splitlines()
    assert {f"{sha}  {name}" for name, (_, sha) in manifest.FILES.items()} == set(lines)


@pytest.mark.parametrize("ending", [b"\r\n", b"\n"])
def test_a_clone_with_other_line_ends(run, serve, shared, clone, ending):
    for name in manifest.FILES:
        content = (clone / name).read_bytes()
        (clone / name).write_bytes(content.replace(b"\r\n", b"\n").replace(b"\n", ending))
    command = "rates -T 300 --scheme molrates-lte"
    run("data fetch --from", serve(clone.resolve()).url)
    assert len(cached()) == 11
    in_place = run(command, "--data", clone).stdout
    assert in_place == run(command).stdout == run(command, "--data", shared / "molrates").stdout


def test_damage_is_named_even_after_a_good_run(run, clone):
    run("rates -T 50 --trot 50 --data clone")
    content = (clone / VICTIM).read_bytes()
    (clone / VICTIM).write_bytes(content.replace(b"5", b"6", 1))
    assert f"{VICTIM} is edited" in run("rates -T 50 --trot 50 --data clone", code=1).stderr
    (clone / VICTIM).write_bytes(content[:-100])
    assert f"{VICTIM} is truncated" in run("rates -T 50 --trot 50 --data clone", code=1).stderr


def test_the_text_is_parsed_once_and_a_spoilt_copy_is_replaced(run, archive, monkeypatch):
    parse, calls = archive_module._parse, []
    monkeypatch.setattr(archive_module, "_parse", lambda folder: calls.append(1) or parse(folder))

    def fresh_run():
        archive_module._load.cache_clear()
        return run("rates -T 50 --trot 50").stdout

    first = fresh_run()
    assert (fresh_run(), len(calls)) == (first, 1)
    (parsed,) = manifest.cache_folder().glob("*.npz")
    content = bytearray(parsed.read_bytes())
    content[len(content) // 2] ^= 0x40
    for count, spoilt in enumerate((content, content[:1000], b""), 2):
        parsed.write_bytes(spoilt)
        assert (fresh_run(), len(calls)) == (first, count)


@pytest.mark.parametrize(
    "command",
    [
        "rates --trot kinetic",
        "diagnose --opr 2",
        "rates --scheme molrates-lte",
        "export --partners split",
        "plot map",
        f"rates --collider-populations {ROOT / 'examples/populations.csv'}",
    ],
)
def test_one_message_says_what_to_run(run, command):
    result = run(command, code=1)
    assert len(result.stderr.splitlines()) == result.stderr.count("`h2ocoll data fetch`") == 1
    assert (result.stdout, list(Path().iterdir())) == ("", [])


def test_bundled_results_do_not_depend_on_the_archive(run, shared):
    without = run("rates -T 5,1000").stdout
    for folder in (shared / "molrates", "nowhere"):
        assert run("rates -T 5,1000 --trot tied --opr 3 --data", folder).stdout == without
