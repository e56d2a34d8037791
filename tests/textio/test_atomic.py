"""The safe writing of files and pipes."""

import errno
import os
import sys
from pathlib import Path

import pytest

from h2ocoll.textio.atomic import is_closed_pipe, write_files


@pytest.mark.skipif(os.name != "posix", reason="needs Unix file modes")
def test_a_draft_is_never_more_open_than_the_file_that_it_replaces():
    Path("secret.csv").touch(mode=0o600)

    def modes():
        yield str([oct(x.stat().st_mode & 0o777) for x in Path().iterdir()]).encode()

    write_files([(Path("secret.csv"), modes())])
    assert Path("secret.csv").read_text() == "['0o600', '0o600']"


@pytest.mark.parametrize(("platform", "closed"), [("win32", True), ("linux", False)])
def test_a_closed_pipe_on_windows(monkeypatch, platform, closed):
    monkeypatch.setattr(sys, "platform", platform)
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == closed
    assert is_closed_pipe(BrokenPipeError()) and not is_closed_pipe(OSError(errno.ENOSPC, "Full"))
