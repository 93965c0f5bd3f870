"""A spec whose rebalancing period crosses the end of a year."""

import indexspec as ix
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec


def test_a_removal_bars_an_entrant_in_a_period_that_runs_into_the_new_year():
    spec = ix.load_spec("motif-defense", start="2017-12-20")
    spec = changed_spec(spec, {"schedule": {"month": 12, "nth_friday": 4, "lag": 6}})
    tables = {
        "prices": ["date,A,B", "2017-12-20..2018-01-10,10,10"],
        "weights": ["date,id,weight", "2017-12-20,A,1", "2017-12-22,A,0.5", "2017-12-22,B,0.5"],
        "decisions": ["date,type,id,reason", "2018-01-02,removal,B,ineligible"],
    }
    result = ix.run(spec, market_data(spec, tables))
    assert result.holdings[-1].shares == {"A": 10}
    assert "decision-unused" not in [warning.code for warning in result.warnings]
