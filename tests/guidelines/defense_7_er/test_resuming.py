import datetime

import pytest

import indexspec as ix

CHANGES = {"start": "2020-08-05", "base_level": "100", "weighting": {"cap": "1"}}
TABLES = {
    "prices": ["date,A", "2020-07-02..2020-08-07,100"],
    "weights": ["date,id,weight", "2020-07-02,A,1"],
    "rates": ["date,rate", "2020-06-29,1"],
}
DECISIONS = "date,type,rate,spread,reason"

pytestmark = pytest.mark.filterwarnings("ignore::indexspec.IndexSpecWarning")


@pytest.fixture
def resumed(built):
    state = ix.run(*built(TABLES, **CHANGES), end=datetime.date(2020, 8, 6)).state
    return lambda tables: ix.run(*built(TABLES | tables, **CHANGES), resume=state)


@pytest.mark.parametrize(
    "tables",
    [
        {"rates": ["date,rate", "2020-06-29,2"]},
        {"rates": ["date,rate", "2020-06-29,1", "2020-06-30,2"]},
        {"decisions": [DECISIONS, "2020-06-01,estimated_rate,2,,Synthetic"]},
        {"decisions": [DECISIONS, "2020-06-01,successor_rate,,1,Synthetic"]},
    ],
)
def test_a_state_that_accrues_at_a_rate_since_changed_is_refused(resumed, tables):
    with pytest.raises(ix.InputError, match=r"since 2020-07-02 at 1%, and the data now gives 2%"):
        resumed(tables)


def test_a_state_keeps_its_rate_when_only_other_fixings_are_on_file(resumed):
    other = resumed({"rates": ["date,rate", "2020-06-26,3", "2020-08-06,3"]})
    assert other.levels == resumed({}).levels
