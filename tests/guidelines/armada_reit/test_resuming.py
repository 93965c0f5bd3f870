"""One eventful month, calculated in other ways that must give the same result."""

import datetime
import pickle
from decimal import ROUND_DOWN, localcontext
from random import Random

import pytest
from attrs import evolve

from indexspec import PricePanel, run
from indexspec.methods.calendars import find_calendar
from indexspec.model.codec import from_json, to_json

EVE, SELECTION = datetime.date(2019, 2, 27), datetime.date(2019, 2, 28)
IMPLEMENTATION = datetime.date(2019, 3, 15)
ACTIONS = [
    "date,id,type,amount,new,held,other",
    "2019-02-21,A,share_change,,6,5,",
    "2019-02-22,A,split,,3,1,",
    "2019-02-22,A,dividend,0.4,,,",
    "2019-02-25,B,dividend,0.5,,,",
    "2019-02-25,E,split,,2,1,",
    "2019-02-26,C,spinoff,4,1,3,S",
    "2019-03-04,D,cash_acquisition,,,,",
    "2019-03-08,B,rights,20,1,7,",
    "2019-03-19,C,merger,,2,3,G",
    "2019-03-20,F,special_dividend,2,,,",
]
DECISIONS = [
    "date,type,id,ex_date,amount,reason",
    "2019-03-05,dividend_confirmation,B,2019-02-25,0.7,confirmed",
]


@pytest.fixture(scope="module")
def month(small):
    random, prices, rates = Random(4), ["date,id,close,currency"], ["date,currency,rate"]
    for day in map(str, find_calendar("nyse").between(small.start, datetime.date(2019, 3, 21))):
        for id in (*small.ids, "S"):
            splits = (3 if id == "A" and day >= "2019-02-22" else 1) * (
                2 if id == "E" and day >= "2019-02-25" else 1
            )
            absent = {"S": day < "2019-02-28", "A": "2019-02-22" <= day <= "2019-02-25"}
            if not absent.get(id):
                close = (50 + 3 * random.random()) / splits
                prices.append(f"{day},{id},{close:.5f},{'JPY' if id == 'B' else 'USD'}")
        if day not in ("2019-03-11", "2019-03-12"):
            rates.append(f"{day},JPY,{1 + random.random() / 50:.14f}")
    universe = [*small.universe(small.start), *small.universe("2019-02-28", order="FACBEDG")[1:]]
    data = small.data(
        prices=prices, fx=rates, universe=universe, actions=ACTIONS, decisions=DECISIONS
    )
    spec = small.spec(variant="net")
    return spec, data, run(spec, data)


def part(data, keep):
    """The data with the prices, rates and decisions of only some days."""
    panel = data.prices
    rows = [number for number, day in enumerate(panel.dates) if keep(day)]
    prices = PricePanel(
        dates=[panel.dates[row] for row in rows],
        ids=panel.ids,
        closes=panel.closes[rows],
        currencies=panel.currencies,
    )
    dated = {
        name: [row for row in getattr(data, name) if keep(row.date)]
        for name in ("fx", "actions", "decisions")
    }
    return evolve(data, prices=prices, **dated)


def test_the_month_is_eventful(month):
    assert {event.kind for event in month[2].events} >= {
        *("share_change", "split", "dividend", "spinoff", "removal", "cash_acquisition"),
        *("replacement", "rights", "late_dividend", "rebalance", "successor", "special_dividend"),
    }


def test_resuming_through_json_on_any_day_gives_the_full_run(month):
    spec, data, full = month
    for number, level in enumerate(full.levels[:-1], 1):
        first = run(spec, data, end=level.date)
        content = from_json(to_json(first.state.content), type(first.state.content))
        rest = run(spec, data, resume=evolve(first.state, content=content))
        assert rest.levels == full.levels[number:]
        assert first.events + rest.events == full.events
        assert rest.state == full.state


def test_each_day_needs_only_its_own_data_unless_it_implements_a_review(month):
    spec, data, full = month
    state = run(spec, data, end=spec.start).state
    for level in full.levels[1:]:
        today = data if level.date == IMPLEMENTATION else part(data, level.date.__eq__)
        result = run(spec, today, end=level.date, resume=pickle.loads(pickle.dumps(state)))
        assert result.levels == (level,)
        state = result.state
    assert state == full.state


def test_a_review_without_its_history_is_an_error(month):
    spec, data, _ = month
    state = run(spec, data, end=datetime.date(2019, 3, 14)).state
    with pytest.raises(ValueError, match="no close on or before 2019-02-28"):
        run(spec, part(data, IMPLEMENTATION.__le__), resume=state)


def test_the_callers_decimal_context_changes_nothing(month):
    spec, data, full = month
    with localcontext(prec=4, rounding=ROUND_DOWN):
        assert run(spec, data) == full


def test_a_carried_price_or_rate_is_reported_once_for_each_episode(month):
    stale = [(str(one.date), one.id) for one in month[2].warnings if one.code.startswith("stale")]
    assert stale == [("2019-02-22", "A"), ("2019-02-26", "S"), ("2019-03-11", "")]


def across_a_review(small, actions, **tables):
    """The data of a month, its full run, and the state on the eve of the selection day."""
    universe = small.universe(small.start, SELECTION)
    header = "date,id,type,new,held"
    data = small.data("2019-03-18", universe=universe, actions=[header, *actions], **tables)
    return data, run(small.spec(), data), run(small.spec(), data, end=EVE).state


def test_an_exit_is_remembered_although_closes_go_on(small):
    data, full, state = across_a_review(small, ["2019-02-21,A,delisting,,"])
    resumed = run(small.spec(), part(data, EVE.__lt__), resume=state)
    assert list(resumed.reviews[0].weights) == [*"BCDE"]
    assert resumed.state == full.state


def test_a_currency_is_remembered_through_a_review(small):
    closes = [
        f"{small.start}..2019-03-18,{id},50,{'EUR' if id in 'AE' else 'USD'}" for id in "ABCDEFG"
    ]
    rates = ["date,currency,rate", f"{small.start}..2019-03-18,EUR,1.25"]
    prices = ["date,id,close,currency", *closes]
    data, full, state = across_a_review(
        small, ["2019-03-18,B,delisting,,"], prices=prices, fx=rates
    )
    later = part(data, EVE.__lt__)
    unstated = evolve(later, prices=evolve(later.prices, currencies={}))
    assert run(small.spec(), unstated, resume=state).state == full.state
    changed = evolve(later, prices=evolve(later.prices, currencies={"E": "GBP"}))
    with pytest.raises(ValueError, match="E was quoted in EUR"):
        run(small.spec(), changed, resume=state)


def test_a_review_notices_that_actions_since_its_snapshot_are_left_out(small):
    def resumed(action):
        data, _, _ = across_a_review(small, [action])
        state = run(small.spec(), data, end=datetime.date(2019, 3, 14)).state
        return run(small.spec(), evolve(data, actions=()), resume=state)

    assert "missing-actions" in {x.code for x in resumed("2019-03-11,A,split,2,1").warnings}
    with pytest.raises(ValueError, match="needs the delisting of A on 2019-03-11"):
        resumed("2019-03-11,A,delisting,,")
