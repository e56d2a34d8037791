"""A scheme is one file and one line, as docs/development.md says."""

import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT, file_notes

SCHEME = """
from h2ocoll.schemes.direct import Direct


class Halved(Direct):
    sentence = "Each rate is half of what {method} would integrate."

    def integral(self, curves, kt_cm1):
        return super().integral(curves, kt_cm1) / 2


HALVED = Halved()
"""


def test_a_new_scheme_works_in_the_commands():
    shutil.copytree(ROOT / "h2ocoll", "h2ocoll")
    Path("data").symlink_to(ROOT / "data")
    Path("h2ocoll/schemes/halved.py").write_text(SCHEME)
    registry = Path("h2ocoll/schemes/__init__.py")
    line = '"halved": "halved:HALVED",'
    registry.write_text(registry.read_text().replace('"paper":', f'{line} "paper":'))

    def output(command):
        arguments = [sys.executable, "-m", "h2ocoll", *command.split(), "--scheme", "halved"]
        return subprocess.check_output(arguments, text=True)

    output("export -T 20,50")
    for text in (file_notes("oh2o-h2o.dat"), output("cite"), output("lines --format latex")):
        assert "Each rate is half of what Mandal & Babikov (2023b" in text
    assert ",5.00000000e-01," in output("compare direct --details --line 557 -T 50 --format csv")
