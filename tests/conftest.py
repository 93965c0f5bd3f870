import functools
from collections import namedtuple
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from indexspec import load_data, load_spec, write_example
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


@pytest.fixture
def cli():
    """Run the command line in this process; a traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
