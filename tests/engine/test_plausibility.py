from datetime import date

import pytest
from attrs import evolve

import indexspec as ix

START, NEXT, FRIDAY = date(2025, 1, 7), date(2025, 1, 8), date(2025, 1, 10)
CLOSED = date(2025, 1, 9)
SPEC = ix.load_spec("motif-defense", start=START)


def market(closes, *actions, other=(10, 10, 10)):
    days = (START, NEXT, FRIDAY)
    series = {"A": dict(zip(days, closes, strict=True)), "B": dict(zip(days, other, strict=True))}
    weights = [ix.TargetWeight(date=START, id="A", weight=1)]
    return ix.MarketData(prices=ix.PricePanel.from_series(series), actions=actions, weights=weights)


def warnings_of(data, **options):
    found = ix.run(SPEC, data, **options).warnings
    return [(one.code, one.date) for one in found if one.code != "weight-limits"]


def split(day, id="A"):
    return ix.Split(date=day, id=id, new=2, held=1)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (market((100, 50, 50)), [("unexplained-move", NEXT)]),
        (market((100, 100, 300)), [("unexplained-move", FRIDAY)]),
        (market((100, 101, 101), split(NEXT)), [("split-without-move", NEXT)]),
        (market((100, 51, 51), split(NEXT)), []),
        (market((100, 50, 50), ix.SpecialDividend(date=NEXT, id="A", amount=50)), []),
        (market((100, None, 50)), [("stale-price", NEXT), ("unexplained-move", FRIDAY)]),
        (
            market((100, None, 100), split(NEXT)),
            [("stale-price", NEXT), ("split-without-move", FRIDAY)],
        ),
        (market((100, 100, 50), split(CLOSED)), [("ex-date-moved", CLOSED)]),
        (market((100, 100, 100), split(CLOSED, "B"), other=(10, None, 1)), []),
        (market((100, 100, 100), split(NEXT, "a")), [("unknown-ids", None)]),
    ],
)
def test_suspicious_input_of_a_held_stock_is_named_with_its_day(data, expected):
    assert warnings_of(data) == expected


def test_a_jump_is_seen_when_the_folder_holds_only_the_new_day():
    state = ix.run(SPEC, market((100, 100, 100)), end=NEXT).state
    today = ix.MarketData(prices=ix.PricePanel.from_series({"A": {FRIDAY: 50}}))
    assert warnings_of(today, resume=state) == [("unexplained-move", FRIDAY)]


def test_prices_on_a_closed_day_are_reported():
    prices = ix.PricePanel.from_series({"A": dict.fromkeys((START, NEXT, CLOSED, FRIDAY), 1)})
    assert warnings_of(evolve(market((1, 1, 1)), prices=prices)) == [
        ("prices-on-closed-days", None)
    ]


@pytest.mark.parametrize(("day", "expected"), [(NEXT, []), (FRIDAY, [("unknown-ids", None)])])
def test_a_resumed_run_does_not_miss_the_prices_of_past_events(day, expected):
    data = market((100, 100, 100), split(day, id="GONE"))
    assert warnings_of(data, resume=ix.run(SPEC, data, end=NEXT).state) == expected
