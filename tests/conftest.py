import os
import sys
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
    """--quick keeps the first case of each test of the package, unless it is of a slow kind."""
    if not config.getoption("quick"):
        return
    first_cases = {}
    for item in items:
        is_slow = (
            item.path.parent.name in ("data", "docs", "examples")
            or item.get_closest_marker("hypothesis")
            or "shared" in item.fixturenames
        )
        if not is_slow:
            first_cases.setdefault(item.function, item)
    items[:] = first_cases.values()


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
