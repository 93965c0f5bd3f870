import pickle
from datetime import date, datetime
from decimal import Decimal

import attrs
import numpy as np
import pytest

from indexspec import (
    Component,
    Dividend,
    InputError,
    InputErrorGroup,
    Level,
    MarketData,
    MarketDisruption,
    Merger,
    NotionalRate,
    PricePanel,
    Quote,
    RebalancePeriod,
    ShareChange,
    Source,
    SpecialDividend,
    Spinoff,
    Split,
    TargetWeight,
)

DAY = date(2020, 6, 19)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Split(date=DAY, id="A", new=0, held=1), "new must be above zero"),
        (lambda: Split(date=DAY, id=" A", new=2, held=1), "id must be text without"),
        (lambda: Split(date=DAY, id=5, new=2, held=1), "id must be of type str"),
        (lambda: Split(date=datetime(2020, 6, 19), id="A", new=2, held=1), "not a datetime"),
        (lambda: Split(date=DAY, id="A", new=True, held=1), "must be a number"),
        (lambda: Split(date=DAY, id="A", new="two", held=1), "must be a number"),
        (lambda: Split(date=DAY, id="A", new=Decimal("NaN"), held=1), "finite"),
        (lambda: Split(date=DAY, id="A", new=Decimal("1e9999"), held=1), "ordinary size"),
        (lambda: Dividend(date=DAY, id="A", amount=-1), "zero or more"),
        (lambda: Dividend(date=DAY, id="A", amount=1, withholding=30), "5% is 0.05"),
        (lambda: Merger(date=DAY, id="A", other="A"), "itself"),
        (lambda: ShareChange(date=DAY, id="A"), "either amount, or new and held"),
        (lambda: TargetWeight(date=DAY, id="A", weight="5.3"), "fraction"),
        (lambda: Component(id="A", shares=-1, price=1, weight=1), "zero or more"),
        (lambda: NotionalRate(date=DAY, percent=530), "not plausible"),
        (lambda: MarketDisruption(start=DAY, end=date(2020, 6, 18)), "before its start"),
        (lambda: MarketDisruption(start=DAY, kind="force_majure"), "Did you mean 'force_majeure'"),
        (lambda: RebalancePeriod(selection_day=DAY, days=()), "one or more"),
        (lambda: RebalancePeriod(selection_day=DAY, days=[date(2020, 6, 18)]), "before its"),
        (lambda: Level(date=DAY, value=None), "not_calculated"),
        (lambda: Quote(bid=2, ask=1), "above the ask"),
        (lambda: MarketData(actions=[Quote(bid=1, ask=1)]), "actions must be of type Dividend"),
        (lambda: PricePanel.from_series({"A": {DAY: 0}}), "close of A on 2020-06-19"),
        (lambda: PricePanel(dates=[DAY, DAY], ids=["A"], closes=[[1], [1]]), "distinct dates"),
        (lambda: PricePanel(dates=[DAY], ids=["A"], closes=[[1, 2]]), "a column for each id"),
    ],
)
def test_an_invalid_value_cannot_be_built(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_float_becomes_the_digits_that_it_prints_as():
    assert Dividend(date=DAY, id="A", amount=0.1).amount == Decimal("0.1")


def test_a_rate_is_given_in_percent_and_used_as_a_fraction():
    assert NotionalRate(date=DAY, percent=Decimal("5.3")).fraction == Decimal("0.053")


def test_values_are_immutable_all_the_way_down():
    layers, closes = {"basket": Decimal(1)}, np.ones((1, 1))
    level = Level(date=DAY, value=Decimal(1), layers=layers)
    panel = PricePanel(dates=[DAY], ids=["A"], closes=closes)
    layers["basket"] = closes[0, 0] = 2
    assert (level.layers["basket"], panel.close("A", DAY)) == (1, 1)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        level.value = Decimal(2)
    with pytest.raises(TypeError):
        level.layers["basket"] = Decimal(2)
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(panel)).closes[0, 0] = 2


@pytest.mark.parametrize("price", ["0.1", "4.785", "123456789.012345", "0.000000123456789012345"])
def test_a_price_of_up_to_fifteen_digits_returns_exactly(price):
    assert PricePanel.from_series({"A": {DAY: price}}).close("A", DAY) == Decimal(price)


def test_the_last_close_never_looks_ahead():
    panel = PricePanel.from_series(
        {"A": {date(2020, 6, 17): 1, DAY: 3}, "B": {date(2020, 6, 18): 2}}
    )
    assert panel.last_close("A", date(2020, 6, 18)) == (date(2020, 6, 17), 1)
    assert panel.last_close("B", date(2020, 6, 17)) is None


def test_one_dividend_rounded_in_two_ways_is_refused_as_a_duplicate():
    first = Dividend(date=DAY, id="A", amount="0.092", source=Source(file="actions.csv", row=2))
    again = Dividend(date=DAY, id="A", amount="0.0916667", source=Source(file="actions.csv", row=9))
    with pytest.raises(
        InputError, match=r"actions.csv, row 9: .*duplicate \(see actions.csv, row 2"
    ):
        MarketData(actions=[first, again])


def test_a_regular_and_a_special_dividend_or_two_spinoffs_are_no_duplicates():
    actions = [
        Dividend(date=DAY, id="A", amount=1),
        SpecialDividend(date=DAY, id="A", amount=1),
        Spinoff(date=DAY, id="A", other="B", new=1, held=1),
        Spinoff(date=DAY, id="A", other="C", new=1, held=1),
    ]
    assert len(MarketData(actions=actions).actions) == 4


def test_all_repeated_rows_are_reported_together_and_the_error_can_be_pickled():
    weight, split = TargetWeight(date=DAY, id="A", weight=1), Split(date=DAY, id="A", new=2, held=1)
    with pytest.raises(InputErrorGroup) as caught:
        MarketData(weights=[weight, weight], actions=[split, split])
    restored = pickle.loads(pickle.dumps(caught.value))
    assert len(restored.problems) == 2
    assert str(restored) == str(caught.value)
