import functools
import gc
from collections import namedtuple
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from indexspec import load_data, load_spec, run, write_example
from indexspec.cli import main

Example = namedtuple("Example", "spec folder data")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The default of 700 has the collector walk the cached examples over and over.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """Workers take whole files in order. Long ones at the end would leave the others idle."""
    items.sort(key=lambda item: item.path.name not in ("test_wheel.py", "test_docs.py"))


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """Third-party market data that may not be redistributed, kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party market data is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The spec, folder and data of an index's synthetic example, made once."""

    @functools.cache
    def made(index):
        spec, folder = load_spec(index), tmp_path_factory.mktemp("example") / index
        write_example(spec, folder)
        return Example(spec, folder, load_data(spec, folder))

    return made


@pytest.fixture(scope="session")
def full(example):
    """The whole run of an index's example, made once."""
    return functools.cache(lambda index: run(example(index).spec, example(index).data))


@pytest.fixture
def cli():
    """Run the command line in this process; a traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
