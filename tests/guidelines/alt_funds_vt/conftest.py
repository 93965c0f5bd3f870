import pytest

from indexspec import load_spec
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec


@pytest.fixture(scope="session")
def spec():
    """A sibling of two funds with short windows. It starts on Thursday 2024-01-04."""
    funds = [
        {"id": "A", "weight": "0.6", "nav_places": 2},
        {"id": "B", "weight": "0.4", "nav_places": 3},
    ]
    changes = {
        "start": "2024-01-04",
        "basket": {"start": "2024-01-01", "funds": funds},
        "volatility": {"windows": [1, 2], "lag": 1},
    }
    return changed_spec(load_spec("alt-funds-vt"), changes)


@pytest.fixture(scope="session")
def tables(spec):
    """Data from CSV lines; by default flat NAVs and a SOFR of 3.6%."""
    defaults = {
        "prices": ["date,A,B", "2024-01-01..2024-01-12,100,100"],
        "rates": ["date,rate", "2023-12-28..2024-03-29,3.6"],
    }
    return lambda **lines: market_data(spec, defaults | lines)
