import pytest

import indexspec as ix
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec


@pytest.fixture(scope="session")
def built():
    """The built-in spec with changes, and data from tables written as in a fixture."""

    def build(tables, index="defense-7-er", **changes):
        spec = changed_spec(ix.load_spec(index), changes)
        return spec, market_data(spec, tables)

    return build
