import os

import pytest
from hypothesis import settings
from support.stocks import ROOT

from catchbook.data.files.published import Library
from catchbook.errors import Unavailable
from catchbook.settings.project import read_project_settings

os.environ["CATCHBOOK_OFFLINE"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["PJRT_NPROC"] = "1"
# Tests leave the user's own store of compiled code alone.
os.environ.setdefault("JAX_COMPILATION_CACHE_DIR", str(ROOT / ".pytest_cache" / "compiled"))
# Jobs start many interpreters, which should not each compile the library anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


_COLLECTED = pytest.StashKey()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    config.stash[_COLLECTED] = list(items)


@pytest.fixture
def collected(pytestconfig):
    """Every test, before any is deselected by its marks."""
    if pytestconfig.args_source != pytest.Config.ArgsSource.TESTPATHS:
        pytest.skip("needs the whole suite to be collected")
    return pytestconfig.stash[_COLLECTED]


@pytest.fixture(scope="session")
def published():
    """The published files. Without them a test skips, or fails where they are required."""
    library = Library(ROOT, tuple(read_project_settings(ROOT).mirrors))
    try:
        for key in library.manifest.tree:
            library.source(f"published:{key}", ROOT)
    except Unavailable as error:
        stop = pytest.fail if os.environ.get("CATCHBOOK_REQUIRE_DATA") else pytest.skip
        stop(f"needs the published data: {error}")
    return library
