"""Faults planted in moving prices: each is named once, and alike by a resumed run."""

import numpy as np
import pytest
from attrs import evolve
from engine.markets import (
    DAY,
    DAYS,
    SPEC,
    START,
    abroad,
    cut,
    market,
    on_day,
    scaled,
    stepped,
    stored,
    with_prices,
)

import indexspec as ix

MOTIF = ix.load_spec("motif-defense", start=SPEC.start)
ONLY = slice(DAY, DAY + 1)


def dividend(amount, row=DAY):
    return on_day(ix.Dividend, amount=amount, row=row)


def spinoff(new, held, **terms):
    return on_day(ix.Spinoff, other="N", new=new, held=held, **terms)


def unlisted(data, until):
    return scaled(data, np.nan, "N", slice(until))


def filled(data, days, columns=0, volume=None):
    closes, volumes = data.prices.closes.copy(), None
    closes[DAY : DAY + days, columns] = closes[DAY - 1, columns]
    if volume is not None:
        volumes = np.arange(1.0, closes.size + 1).reshape(closes.shape)
        volumes[DAY : DAY + days, columns] *= volume
    return with_prices(data, closes=closes, volumes=volumes)


TWICE = [on_day(ix.Split, row=row, new=5, held=4) for row in (DAY, DAY + 2)]
MERGER = {"other": "B", "new": 1}
FAULTS = {
    "dividend": (market(dividend(90)), "unexplained-move", 0, "100 times too large"),
    "small-dividend": (market(dividend(9)), "unexplained-move", 0, "100 times too large"),
    "cents": (scaled(market(), 100, rows=ONLY), "unexplained-move", 0, "100 times too large"),
    "missed-split": (scaled(market(), 0.5), "unexplained-move", 0, "2-for-1 split missing"),
    "calm-series": (
        scaled(market(volatility=0.002), 0.92, rows=ONLY),
        *("unexplained-move", 0, "usually moves by 0.1"),
    ),
    "behind-rights": (
        scaled(market(on_day(ix.Rights, new=1, held=1, amount=50, disadvantage=0)), 75),
        *("unexplained-move", 0, "would leave 75"),
    ),
    "behind-unpriced-spinoff": (
        unlisted(scaled(market(spinoff(1, 1, amount=20)), 80), None),
        *("unexplained-move", 0, "100 times too large"),
    ),
    "inverted": (
        scaled(market(on_day(ix.Split, new=20, held=21)), 20 / 21),
        *("ratio-inverted", 0, "upside down"),
    ),
    "split-twice": (scaled(market(*TWICE), 0.8), "split-without-move", 2, "on file twice"),
    "dividend-twice": (
        market(dividend(0.5), dividend(0.51, DAY + 5)),
        *("repeated-dividend", 5, "on file twice"),
    ),
    "offer": (
        market(on_day(ix.CashAcquisition, amount=10_500)),
        *("implausible-terms", 0, "100 times too large"),
    ),
    "merger-ratio": (
        scaled(market(on_day(ix.Merger, held=2, **MERGER)), 2, rows=slice(None)),
        *("ratio-inverted", 0, "upside down"),
    ),
    "new-ticker": (
        unlisted(market(on_day(ix.Merger, other="N", new=1, held=1)), DAY),
        *("possible-id-change", 0, "id_change"),
    ),
    "untraded": (filled(market(), 6, volume=0), "repeated-close", 1, "without volume"),
    "volume-left-out": (filled(market(), 2, volume=np.nan), "repeated-close", 1, "without volume"),
    "short-history": (
        cut(scaled(market(volatility=0.002), 0.8), slice(DAY - 8, None)),
        *("unexplained-move", 0, "no action"),
    ),
    "filled": (filled(market(), 6), "repeated-close", 2, "usually moves"),
    "copied": (filled(market(), 1, slice(None)), "copied-day", 0, "6 of 6 closes"),
    "rate": (abroad(stepped(1.1, 110), ids="ABC"), "fx-jump", 0, "factor of 100"),
    "rate-turned": (abroad(stepped(1.04, 0.9615)), "fx-jump", 0, "upside down"),
    "yen": (abroad(150, "JPY"), "fx-inverted", START - DAY, "upside down"),
    "whole-day": (scaled(market(), 100, "ABCDE", ONLY), "unexplained-move", 0, "likewise B, C, D"),
}
SOUND = {
    "ordinary": market(dividend(1)),
    "wild-series": scaled(market(volatility=0.04), 0.75),
    "not-held": scaled(market(), 100, "N", ONLY),
    "split-and-dividend": scaled(market(on_day(ix.Split, new=2, held=1), dividend(10)), 0.4),
    "spinoff": scaled(market(spinoff(1, 2)), 0.5),
    "bid": scaled(market(on_day(ix.TakeoverBid, stake=0.3, amount=160)), 1.55),
    "insolvency": scaled(market(on_day(ix.Insolvency)), 0.1),
    "traded-at-one-price": filled(market(), 6, volume=1),
    "monthly-payer": market(dividend(0.5, START - 10), dividend(0.5, START + 10)),
    "unused-currency": evolve(abroad(150, "JPY"), prices=market().prices),
}


def spec_for(data):
    """Dillon leaves a spin-off to a decision."""
    return MOTIF if any(x.tag == "spinoff" for x in data.actions) else SPEC


def found(data):
    codes = {fault[1] for fault in FAULTS.values()}
    return [x for x in ix.run(spec_for(data), data).warnings if x.code in codes]


@pytest.mark.parametrize(("data", "code", "later", "words"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_with_its_day_and_likely_cause(data, code, later, words):
    first, *others = found(data)
    assert (first.code, first.date) == (code, DAYS[DAY + later])
    assert words in first.message
    assert others == []


@pytest.mark.parametrize("data", SOUND.values(), ids=SOUND)
def test_sound_data_brings_no_doubt(data):
    assert found(data) == []


@pytest.mark.parametrize("data", [fault[0] for fault in FAULTS.values()], ids=FAULTS)
def test_a_day_at_a_time_from_only_that_days_rows_warns_as_the_full_run(data):
    def of(rows, row):
        return [x for x in rows if x.date == DAYS[row]]

    spec = spec_for(data)
    result = ix.run(spec, cut(data, slice(data.prices.rows[DAYS[DAY]])))
    warnings = list(result.warnings)
    for row in range(DAY, DAY + 6):
        today = cut(cut(data, slice(data.prices.rows[DAYS[row]], None)), slice(1))
        today = evolve(today, weights=(), actions=of(data.actions, row), fx=of(data.fx, row))
        result = ix.step(spec, today, stored(result.state))
        warnings += result.warnings
    full = ix.run(spec, data, end=DAYS[row])
    assert [x for x in warnings if x.date] == [x for x in full.warnings if x.date]
    assert (result.state.memory, result.state.passed) == (full.state.memory, full.state.passed)


def test_a_rate_that_offsets_the_close_leaves_only_its_own_doubt():
    assert [x.code for x in found(scaled(abroad(stepped(1.1, 110)), 0.01))] == ["fx-jump"]


def test_a_close_is_judged_in_the_index_currency():
    data = scaled(abroad(stepped(1.1, 1.2)), 1.17)
    assert found(scaled(abroad(1.1), 1.17)) == []
    assert [x.code for x in found(data)] == ["unexplained-move"]


@pytest.mark.parametrize("first_close", [DAY, DAY + 3])
def test_a_child_worth_more_than_its_parent_is_an_error(first_close):
    data = unlisted(scaled(market(spinoff(4, 1)), 0.75), first_close)
    spec = ix.load_spec("armada-reit", start=SPEC.start)
    members = [{"date": SPEC.start, "id": id, "shares": 10**6, "free_float": 1} for id in IDS_25]
    data = ix.data_from_tables(
        spec, prices=widened(data.prices), actions=data.actions, composition=members
    )
    with pytest.raises(ix.InputError, match=r"not below its own price.*upside down"):
        ix.run(spec, data)


IDS_25 = ("A", *(f"S{n}" for n in range(24)))


def widened(prices):
    closes = np.hstack([prices.closes, np.repeat(prices.closes[:, 1:2], 24, axis=1)])
    return evolve(prices, ids=(*prices.ids, *IDS_25[1:]), closes=closes)


def test_a_bad_close_is_reported_when_its_security_enters():
    spec, entry = evolve(SPEC, start=DAYS[20]), DAYS[43]
    weights = [
        ix.TargetWeight(date=day, id=id, weight=1) for day, id in ((spec.start, "A"), (entry, "N"))
    ]
    data = evolve(scaled(market(), 100, "N", slice(40, 41)), weights=weights)
    (warning,) = ix.run(spec, data).warnings
    assert (warning.date, warning.id) == (entry, "N")
    assert f"on {DAYS[40]} N closes at" in warning.message
    state = stored(ix.run(spec, data, end=DAYS[41]).state)
    assert ix.run(spec, cut(data, slice(42, None)), resume=state).warnings == (warning,)


def test_a_crash_of_the_whole_market_is_no_fault():
    data = market()
    data = evolve(data, prices=widened(data.prices))
    assert found(scaled(data, 0.72)) != []
    assert found(scaled(scaled(data, 0.9, data.prices.ids), 0.8)) == []


def test_a_failure_carries_the_warnings_that_came_before_it():
    data = scaled(market(dividend(5, DAY + 1)), 0.01)
    with pytest.warns(ix.IndexSpecWarning), pytest.raises(ix.InputError) as raised:
        ix.run(SPEC, data)
    assert (raised.value.warnings[0].code, raised.value.warnings[0].date) == (
        "unexplained-move",
        DAYS[DAY],
    )
