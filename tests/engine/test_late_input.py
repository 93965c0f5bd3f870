"""Rows that change after a state has passed their day."""

from pathlib import Path

import numpy as np
import pytest
from attrs import evolve
from engine.markets import DAY, DAYS, SPEC, START, abroad, cut, on_day, scaled, stored, with_prices

import indexspec as ix
from indexspec.files.specs import changed_spec

PASSED, ONLY = DAYS[DAY + 4], slice(DAY, DAY + 1)
DIVIDEND = on_day(ix.Dividend, "B", amount=1)
HALT = ix.MarketDisruption(id="C", start=DAYS[DAY], kind="derivatives_suspension", material=False)
DATA = evolve(abroad(1.1), actions=[DIVIDEND], disruptions=[HALT])
DATA = with_prices(DATA, volumes=DATA.prices.closes * 10)


@pytest.fixture(scope="module")
def state():
    return stored(ix.run(SPEC, DATA, end=PASSED).state)


def late(data, state, spec=SPEC):
    return [x for x in ix.step(spec, data, state).warnings if x.code == "late-input"]


def with_rate(rate):
    changed = [evolve(x, rate=rate) if x.date == DAYS[DAY] else x for x in DATA.fx if rate]
    return evolve(DATA, fx=changed or [x for x in DATA.fx if x.date != DAYS[DAY]])


def with_actions(*actions):
    return evolve(DATA, actions=actions)


CHANGES = {
    "close": (scaled(DATA, 1.0001, "B", ONLY), DAY, "B", "prices for B was changed"),
    "close-deleted": (scaled(DATA, np.nan, "B", ONLY), DAY, "B", "deleted"),
    "day-deleted": (scaled(DATA, np.nan, DATA.prices.ids, ONLY), DAY, "", "deleted"),
    "days-deleted": (scaled(DATA, np.nan, DATA.prices.ids, slice(9, 17)), 9, "", "7 later days"),
    "history": (scaled(DATA, 0.99, "B", slice(DAY)), 0, "B", "65 later days"),
    "volume": (with_prices(DATA, volumes=DATA.prices.volumes + 1), 0, "", "volumes"),
    "rate": (with_rate(1.11), DAY, "EUR", "fx for EUR was changed"),
    "rate-deleted": (with_rate(None), DAY, "EUR", "deleted"),
    "added": (with_actions(DIVIDEND, evolve(DIVIDEND, id="C")), DAY, "C", "added"),
    "amount": (with_actions(evolve(DIVIDEND, amount=2)), DAY, "B", "changed"),
    "moved-ahead": (with_actions(evolve(DIVIDEND, date=DAYS[-1])), DAY, "B", "deleted"),
    "deleted": (with_actions(), DAY, "B", "deleted"),
    "halt-ended": (evolve(DATA, disruptions=[evolve(HALT, end=DAYS[DAY])]), DAY + 1, "C", "added"),
    "weights": (evolve(DATA, weights=DATA.weights[1:]), START, "A", "from the start"),
}


@pytest.mark.parametrize(("data", "row", "id", "words"), CHANGES.values(), ids=CHANGES)
def test_a_change_is_found_once_with_the_day_to_run_again_from(state, data, row, id, words):
    (warning,) = late(data, state)
    assert (warning.date, warning.id) == (DAYS[row], id)
    assert words in warning.message
    assert late(data, ix.step(SPEC, data, state).state) == []


NEW_DAYS = cut(DATA, slice(DAY + 5, None))
HARMLESS = {
    "whole": DATA,
    "new-days": evolve(NEW_DAYS, actions=(), weights=(), fx=DATA.fx[DAY + 5 :]),
    "overlap": cut(DATA, slice(DAY + 2, None)),
    "look-back": scaled(DATA, np.nan, "AB", slice(DAY + 5)),
    "no-volumes": with_prices(DATA, volumes=None),
    "respelt": with_actions(evolve(DIVIDEND, amount="1.00")),
    "halt-ends-now": evolve(DATA, disruptions=[evolve(HALT, end=PASSED)]),
    "newcomer": with_prices(
        DATA,
        ids=("NEW", *DATA.prices.ids),
        closes=DATA.prices.closes[:, [0, *range(6)]],
        volumes=DATA.prices.volumes[:, [0, *range(6)]],
    ),
}


@pytest.mark.parametrize("data", HARMLESS.values(), ids=HARMLESS)
def test_a_folder_that_only_has_less_or_more_is_no_correction(state, data):
    assert late(data, state) == []


def test_days_stay_remembered_through_a_folder_that_lacks_them(state):
    later = stored(ix.step(SPEC, HARMLESS["new-days"], state).state)
    assert late(DATA, later) == []
    assert [x.date for x in late(CHANGES["close"][0], later)] == [DAYS[DAY]]


def test_an_interest_rate_may_come_a_day_late_but_no_later(example):
    spec, _, data = example("alt-funds-vt")
    days = [x.date for x in data.rates if x.date > spec.start]

    def without(day):
        unaware = evolve(data, rates=[x for x in data.rates if x.date != day])
        return ix.run(spec, unaware, end=days[3]).state

    assert late(data, without(days[3]), spec) == []
    assert [x.date for x in late(data, without(days[2]), spec)] == [days[2]]


def test_a_state_of_format_1_notices_late_events_and_gains_fingerprints(example):
    spec, _, data = example("motif-defense")
    old = ix.load_state(spec, Path(__file__).parents[1] / "formats/1/motif-defense.state.json")
    assert late(data, old, spec) == []
    added = ix.Dividend(date=old.date, id=data.prices.ids[0], amount="0.01")
    assert [x.date for x in late(evolve(data, actions=(*data.actions, added)), old, spec)] == [
        old.date
    ]
    row = data.prices.rows[old.date] + 1
    new = stored(ix.step(spec, cut(data, slice(row, None)), old).state)
    assert late(data, new, spec) == []
    changed = scaled(data, 1.01, [added.id], slice(row, row + 1))
    assert [x.date for x in late(changed, new, spec)] == [new.date]


def test_a_currency_that_is_first_stated_after_its_spin_off_entered_is_late():
    days = ["2020-01-02", "2020-01-03", "2020-01-06"]
    spec = ix.load_spec("armada-reit", start=days[0])
    spec = changed_spec(spec, {"weighting": {"cap": 1, "ladder": [1]}})
    member = [{"date": days[0], "id": "A", "shares": 1000, "free_float": 1, "cap_factor": 1}]
    old = ix.MarketData(
        prices=ix.PricePanel.from_series({"A": {days[0]: 100, days[1]: 90}}),
        records=ix.data_from_tables(spec, composition=member).records,
        actions=[ix.Spinoff(date=days[1], id="A", other="B", new=1, held=1, amount=10)],
    )
    closes = {"A": {days[2]: 90}, "B": {days[2]: 8}}
    new = ix.MarketData(
        prices=ix.PricePanel.from_series(closes, currencies={"B": "EUR"}),
        fx=[ix.ExchangeRate(date=day, currency="EUR", rate="1.25") for day in days[2:]],
    )
    found = ix.run(spec, new, resume=ix.run(spec, old).state).warnings
    assert [(x.id, str(x.date)) for x in found if x.code == "late-input"] == [("B", days[1])]
