import pickle
from decimal import Context, Decimal, localcontext
from typing import get_args

import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import indexspec
from indexspec import CorporateAction, find_calendar, from_json, to_json
from indexspec.testing import strategies

KINDS = {
    "components": indexspec.Component,
    "corporate_actions": CorporateAction,
    "exchange_rates": indexspec.ExchangeRate,
    "holdings": indexspec.Holdings,
    "market_disruptions": indexspec.MarketDisruption,
    "notional_rates": indexspec.NotionalRate,
    "price_panels": indexspec.PricePanel,
    "quotes": indexspec.Quote,
    "rebalance_periods": indexspec.RebalancePeriod,
}


def assert_round_trips(value, kind):
    assert isinstance(value, kind)
    for copy in (from_json(to_json(value), kind), pickle.loads(pickle.dumps(value))):
        assert (copy, hash(copy), to_json(copy)) == (value, hash(value), to_json(value))


@pytest.mark.parametrize("name", KINDS)
@settings(max_examples=25)
@given(data=st.data())
def test_every_value_survives_json_and_pickle(name, data):
    assert_round_trips(data.draw(getattr(strategies, name)()), KINDS[name])


@pytest.mark.parametrize("kind", get_args(CorporateAction))
@settings(max_examples=10)
@given(data=st.data())
def test_each_kind_of_action_survives_as_a_member_of_the_union(kind, data):
    action = data.draw(strategies.corporate_actions(kind))
    assert type(action) is kind
    assert action.announced is None or action.announced <= action.date
    assert_round_trips(action, CorporateAction)


@given(st.data())
def test_weights_are_positive_and_sum_to_one_in_any_decimal_context(data):
    with localcontext(Context(prec=2)):
        weights = data.draw(strategies.weights(min_size=3, max_size=8))
    assert 3 <= len(weights) <= 8
    assert min(weights.values()) > 0
    assert sum(weights.values()) == Decimal(1)


@given(strategies.price_panels(max_ids=2, max_days=10), strategies.rebalance_periods())
def test_days_are_consecutive_business_days(panel, period):
    for days in (panel.dates, period.days):
        assert days == find_calendar("nyse").between(days[0], days[-1])
    assert not np.isnan(panel.closes).any()


def test_a_panel_with_gaps_survives_too():
    panels = strategies.price_panels(max_ids=1, max_days=4, gaps=True)
    panel = find(panels, lambda one: np.isnan(one.closes).any())
    assert_round_trips(panel, indexspec.PricePanel)
