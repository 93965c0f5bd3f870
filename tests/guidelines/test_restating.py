import datetime
from decimal import Decimal

import pytest

import indexspec as ix
from indexspec.guidelines.common import restating
from indexspec.guidelines.common.market import Market

MON, TUE, WED = (datetime.date(2020, 3, day) for day in (2, 3, 4))
ON = {"date": TUE, "id": "A"}
SPLIT, DIVIDEND = ix.Split(**ON, new=2, held=1), ix.Dividend(**ON, amount=4)
RIGHTS = ix.Rights(**ON, new=1, held=1, amount=60)


def market(*actions, order="splits_first", closes=None):
    spec = ix.Spec(name="x", guideline="x", start=MON, readings=ix.Readings(action_order=order))
    closes = closes or {"A": {MON: 100}, "B": {MON: 10}}
    data = ix.MarketData(
        prices=ix.PricePanel.from_series(closes, currencies={"B": "GBP"}),
        actions=actions,
        fx=[ix.ExchangeRate(date=MON, currency="GBP", rate=2)],
    )
    return Market(spec, data, ix.find_calendar("nyse"))


@pytest.mark.parametrize(("order", "price"), [("splits_first", 46), ("cash_first", 48)])
def test_a_last_price_is_carried_through_the_actions_since(order, price):
    assert restating.last_price(market(SPLIT, DIVIDEND, order=order), "A", WED) == price


def test_a_spin_off_comes_off_at_its_own_last_price_in_the_parents_currency():
    spinoff = ix.Spinoff(**ON, other="B", new=1, held=1)
    its_split = ix.Split(date=TUE, id="B", new=2, held=1)
    assert restating.last_price(market(spinoff, its_split), "A", WED) == 100 - 5 * 2


@pytest.mark.parametrize(
    ("action", "later"),
    [
        (SPLIT, 200),
        (RIGHTS, 200),
        (ix.Rights(**ON, new=1, held=1, amount=120), 100),
        (ix.TreasuryDividend(**ON, new=1, held=1), 100),
        (ix.ShareChange(**ON, new=5, held=4), 125),
        (ix.Merger(**ON, other="B", retained="0.8"), 125),
    ],
)
def test_a_share_count_goes_forward_and_back(action, later):
    assert restating.shares_outstanding(market(action), "A", Decimal(100), MON, WED) == later
    assert restating.shares_outstanding(market(action), "A", Decimal(later), WED, MON) == 100


def test_an_amount_per_share_is_diluted_by_the_bonus_in_rights():
    assert restating.per_share(market(RIGHTS), "A", Decimal(5), MON, WED) == 4  # 80 for 100
    with pytest.raises(ix.InsufficientHistoryError, match="needs a close"):
        restating.per_share(market(RIGHTS, closes={"A": {WED: 80}}), "A", Decimal(5), MON, WED)


@pytest.mark.parametrize(("order", "amount"), [("splits_first", 4), ("cash_first", 2)])
def test_a_dividend_on_the_day_of_a_split_is_per_the_share_that_the_order_says(order, amount):
    both = market(SPLIT, DIVIDEND, order=order)
    assert restating.restated_dividend(both, DIVIDEND, DIVIDEND.amount, WED) == amount
