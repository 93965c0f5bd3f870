"""Rows and specs that are refused as they are read, before any clause runs."""

import pytest

from indexspec import IndexSpecError
from indexspec.audit.scenarios import market_data

FILING = "id,period,period_end,filed,net_debt"


@pytest.mark.parametrize(
    ("table", "header", "row", "cause"),
    [
        (
            "decisions",
            "date,type,id,ex_date,amount,reason",
            "2019-02-21,dividend_confirmation,B,2019-02-21,1,Synthetic",
            "is not after the ex-date",
        ),
        (
            "universe",
            "date,id,reit_type,exchange,free_float,blocks",
            "2019-02-20,A,equity,NYSE,1,0.2",
            "both free_float and blocks",
        ),
        ("fundamentals", FILING, "A,annual,2018-12-31,2018-12-30,1", "before its period ends"),
    ],
)
def test_a_row_that_contradicts_itself_is_refused(small, table, header, row, cause):
    with pytest.raises(IndexSpecError, match=cause):
        market_data(small.spec(), {table: [header, row]})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"schedule": {"months": []}}, "distinct months"),
        ({"schedule": {"months": [6, 3]}}, "distinct months"),
        ({"schedule": {"announcement_friday": 4}}, "announced after its implementation"),
        ({"selection": {"top": 41}}, "top <= components <= buffer"),
    ],
)
def test_a_spec_that_contradicts_itself_is_refused(small, changes, cause):
    with pytest.raises(IndexSpecError, match=cause):
        small.spec(**changes)
