import datetime
from decimal import Decimal

import pytest

from indexspec import IndexSpecError, review
from indexspec.audit.scenarios import market_data

DAY = datetime.date(2019, 2, 28)


def with_columns(rows, header, cells):
    return [f"{rows[0]},{header}", *(f"{row},{cells(row.split(',')[1])}" for row in rows[1:])]


def lone(small, header, cells, spec=None, rows=None, **tables):
    """A review from one snapshot, with no prices unless they are given."""
    spec = spec or small.spec()
    universe = with_columns(rows or small.universe(DAY), header, cells)
    return review(spec, market_data(spec, {"universe": universe, **tables}), DAY)


def test_membership_is_never_guessed(small):
    with pytest.raises(IndexSpecError, match=r"member column.*--start 2019-02-28"):
        lone(small, "price", lambda _: 50)
    with pytest.raises(IndexSpecError, match="row 3: member is empty for B"):
        lone(small, "price,member", lambda id: "50,true" if id == "A" else "50,")


def test_market_caps_alone_give_the_weights_that_shares_and_prices_give(small):
    shares = {row.split(",")[1]: row.split(",")[4] for row in small.universe(DAY)[1:]}
    rows = [row.replace(f",{shares.get(row.split(',')[1])},", ",,") for row in small.universe(DAY)]
    by_cap = lone(
        small, "market_cap,member", lambda id: f"{Decimal(shares[id]) * 50},no", rows=rows
    )
    assert by_cap.weights == lone(small, "price,member", lambda _: "50,no").weights


def test_too_little_history_says_how_much_is_needed(small):
    rows = ["date,id,reit_type,exchange,shares,free_float", f"{DAY},A,equity,NYSE,1e7,1"]
    prices = ["date,id,close,volume", f"2018-06-01..{DAY},A,50,30000"]
    with pytest.raises(IndexSpecError, match="needs closes and volumes from 2018-03-01"):
        lone(small, "member", lambda _: "no", rows=rows, prices=prices)


def test_another_day_is_refused_with_the_selection_days(small):
    with pytest.raises(IndexSpecError, match="2019-02-28, 2019-05-31, 2019-08-30, 2019-11-29"):
        review(small.spec(), small.data(), datetime.date(2019, 3, 15))


def test_a_verdict_shows_the_payments_and_filings_behind_its_scores(small):
    rows = [row.replace(",0,1,2,1,1,1,1,1e6", ",0,,2,,1,1,1,1e6") for row in small.universe(DAY)]
    actions = ["date,id,type,amount", "2018-04-02,A,dividend,0.25", "2018-10-01,A,dividend,0.5"]
    filings = ["id,period,period_end,filed,ebitda", "A,annual,2018-12-31,2019-02-01,1"]
    tables = {"rows": rows, "actions": actions, "fundamentals": filings}
    outcome = lone(small, "price,member", lambda _: "50,no", **tables)
    (reason,) = (verdict.reason for verdict in outcome.verdicts if verdict.id == "A")
    assert reason.split("; ")[1:] == [
        "ebitda from the filings for 2018-12-31 (annual)",
        "dps from 0.2500 on 2018-04-02, 0.5000 on 2018-10-01",
    ]
