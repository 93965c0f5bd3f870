import pytest

from indexspec import load_spec
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec

# One fortnight with something on nearly every day, across an adjustment and a month's end.
EVENTFUL = {
    "prices": [
        "date,id,close,currency",
        *("2013-09-04..2013-09-05,A,100,", "2013-09-09..2013-10-02,A,49.00005,"),
        *("2013-09-04..2013-09-09,B,40,EUR", "2013-09-10..2013-10-02,B,41.5,EUR"),
        *("2013-09-04..2013-09-09,C,30,", "2013-09-10..2013-10-02,C,33,"),
        *("2013-09-04..2013-09-10,D,20,", "2013-09-12..2013-09-12,D,19,"),
        *("2013-09-04..2013-09-17,E,10,", "2013-09-18..2013-10-02,E,12,"),
        *("2013-09-04..2013-09-19,F,25,", "2013-09-20..2013-10-02,F,21,"),
        "2013-09-04..2013-10-02,G,8,",
    ],
    "fx": [
        "date,currency,rate",
        "2013-09-04,EUR,1.31",
        "2013-09-11,EUR,1.33",
        "2013-09-24,EUR,1.3",
    ],
    "weights": [
        "date,id,weight",
        *(f"2013-09-04,{id},0.248" for id in "ABCD"),
        "2013-09-04,E,0.008",
        *(f"2013-09-10,{id},0.198" for id in "ABCFG"),
        "2013-09-10,E,0.01",
    ],
    "actions": [
        "date,id,type,amount,new,held,stake,other",
        "2013-09-06,A,dividend,1,,,,",
        "2013-09-06,A,split,,2,1,,",
        "2013-09-09,C,takeover_bid,,,,0.4,",
        "2013-09-10,D,insolvency,,,,,",
        "2013-09-11,G,delisting,,,,,",
        "2013-09-14,B,dividend,0.5,,,,",
        "2013-09-20,F,spinoff,,1,1,,X",
    ],
    "disruptions": ["id,start,end", "A,2013-09-13,2013-09-16", ",2013-09-30,2013-09-30"],
    "decisions": [
        "date,type,id,weight,factor,price,reason",
        "2013-09-04,etp,E,0.008,,,liquidity",
        "2013-09-10,etp,E,0.01,,,liquidity",
        "2013-09-20,share_adjustment,F,,1.19,,spin-off",
        "2013-09-23,trading_price,A,,,48,auction",
        "2013-09-25,removal,C,,,,squeezed out",
    ],
}


@pytest.fixture
def scenario():
    """The spec and data for tables given as CSV lines."""

    def build(tables, **changes):
        spec = changed_spec(load_spec("dillon-valuation"), changes)
        return spec, market_data(spec, tables)

    return build


@pytest.fixture
def eventful(scenario):
    return scenario(EVENTFUL, start="2013-09-04")
