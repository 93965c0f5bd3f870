"""What a state must recall when the next folder holds only the new days."""

from datetime import date

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec

START = date(2017, 6, 14)
MOTIF = ix.load_spec("motif-defense", start=START)
SEVEN = changed_spec(
    ix.load_spec("defense-7-er", start=date(2017, 6, 16), base_level=100),
    {
        "history": {"base_index": START, "base_index_value": 100},
        "volatility": {"from_lag": 1, "to_lag": 0},
    },
)
WEIGHTS = ["date,id,weight", "2017-06-14,A,0.5", "2017-06-14,B,0.5"]
RATES = {"rates": ["date,rate", "2017-03-30,0"], "weights": WEIGHTS}


def run(spec, resume=None, **tables):
    return ix.run(spec, market_data(spec, tables), resume=resume)


def test_a_stock_that_has_left_stays_out_although_its_exit_is_no_longer_on_file():
    before = run(
        MOTIF,
        prices=["date,A,B,C", "2017-06-14..2017-06-19,10,10,10"],
        weights=WEIGHTS,
        actions=["date,id,type", "2017-06-15,C,delisting"],
    )
    after = run(
        MOTIF,
        before.state,
        prices=["date,A,B,C", "2017-06-20..2017-06-27,10,10,10"],
        weights=["date,id,weight", "2017-06-16,A,0.5", "2017-06-16,C,0.5"],
    )
    assert after.holdings[-1].shares == {"A": 10}


@pytest.mark.parametrize(("day", "status"), [("15", "indicative"), ("16", "not_calculated")])
def test_only_the_close_that_is_carried_keeps_a_level_waiting(day, status):
    decisions = ["date,type,id,reason", f"2017-06-{day},manifest_error,B,Synthetic"]
    prices = ["date,A,B", "2017-06-14..2017-06-16,10,10", "2017-06-19,10,"]
    before = run(MOTIF, prices=prices, weights=WEIGHTS, decisions=decisions)
    after = run(MOTIF, before.state, prices=["date,A", "2017-06-20,10"], decisions=decisions)
    assert after.levels[0].status == status


@pytest.fixture(scope="module")
def in_euros():
    prices = [
        "date,id,close,currency",
        *(f"2017-06-14..2017-06-16,{x}" for x in ("A,10,USD", "B,8,EUR")),
    ]
    fx = ["date,currency,rate", "2017-06-14..2017-06-16,EUR,1.25"]
    return run(SEVEN, prices=prices, fx=fx, **RATES).state


@pytest.mark.parametrize(
    ("closes", "fx", "value"),  # 50 in A, and 5 B
    [
        ("10,9", ["2017-06-19,EUR,1.2"], 104),
        ("10,", ["2017-06-19,EUR,1.2"], 98),
        ("10,12", [], 125),
    ],
)
def test_a_currency_and_its_rate_outlast_the_prices_that_named_them(in_euros, closes, fx, value):
    rates = {"fx": ["date,currency,rate", *fx]} if fx else {}
    after = run(SEVEN, in_euros, prices=["date,A,B", f"2017-06-19,{closes}"], **rates, **RATES)
    assert after.levels[0].layers["base_index"] == value


def test_a_state_with_a_rate_but_no_currency_needs_prices_that_name_it(in_euros):
    content = evolve(in_euros.content, base=evolve(in_euros.content.base, currencies={}))
    with pytest.raises(ix.InputError, match="holds B in a foreign currency"):
        run(
            SEVEN,
            evolve(in_euros, content=content, memory=None, passed=None),  # as format 1 has it
            prices=["date,A,B", "2017-06-19,10,8"],
            **RATES,
        )
