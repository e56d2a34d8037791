import os
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from support import SHARED

from h2ocoll.cli.main import cli

# pythonradex takes far longer to compile its loops than to run them on our small models.
os.environ.setdefault("NUMBA_DISABLE_JIT", "1")
# The tests run side by side, so further threads would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run the tests of `make quick`.")


def pytest_collection_modifyitems(config, items):
    """--quick keeps the last five tests of each file, which are mostly its newest.

    Each runs with its first case. Tests of scripts and of the manual, and those that need the
    shared files, are slow and do not count.
    """
    if not config.getoption("quick"):
        return
    by_file = defaultdict(dict)
    for item in items:
        is_of_package = item.path.parent.name not in ("data", "docs", "examples")
        if is_of_package and "shared" not in item.fixturenames:
            by_file[item.path].setdefault(item.originalname, item)
    items[:] = [item for tests in by_file.values() for item in list(tests.values())[-5:]]


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has its own folder and an empty cache, and finds this environment's programs."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("H2OCOLL_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("H2OCOLL_DATA", raising=False)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs third-party files that are not in the repository (../shared)")
    return SHARED


@pytest.fixture
def archive(shared, monkeypatch):
    monkeypatch.setenv("H2OCOLL_DATA", str(shared / "molrates"))
    return shared / "molrates"


@pytest.fixture
def run():
    """Run a command line in this process, and check its exit code."""

    def run(command, *more, code=0, **settings):
        arguments = [*command.split(), *map(str, more)]
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False, **settings)
        assert result.exit_code == code, result.stderr
        return result

    return run
