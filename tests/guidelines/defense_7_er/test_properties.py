import json
import math
from datetime import date
from decimal import Decimal

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import indexspec as ix
from indexspec.guidelines.defense_7_er import selection, volatility
from indexspec.model.codec import from_plain, to_plain

NYSE = ix.find_calendar("nyse")
DAYS = NYSE.between(date(2020, 8, 17), date(2020, 10, 9))
START, RESET = DAYS[22], date(2020, 10, 2)
SPEC = ix.load_spec("defense-7-er", start=START, base_level=Decimal(100))

paths = st.lists(st.integers(9000, 11000), min_size=len(DAYS), max_size=len(DAYS))
percents = st.integers(-100, 900).map(lambda points: Decimal(points) / 100)


def market(closes, first_rate=1, second_rate=1, **tables):
    """Equal weights at the first closes."""
    series = {id: dict(zip(DAYS, path, strict=True)) for id, path in closes.items()}
    return ix.MarketData(
        prices=ix.PricePanel.from_series(series),
        weights=[ix.TargetWeight(date=DAYS[0], id=id, weight=1 / len(closes)) for id in closes],
        rates=[
            ix.NotionalRate(date=date(2020, 6, 30), percent=first_rate),
            ix.NotionalRate(date=date(2020, 9, 30), percent=second_rate),
        ],
        **tables,
    )


@settings(max_examples=25)
@given(paths, paths, percents, percents, st.sets(st.integers(23, len(DAYS) - 1), max_size=6))
def test_levels_equal_those_of_a_portfolio_kept_in_units(a, b, first, second, halted):
    """A float calculation that holds shares and cash, and trades only what is not halted."""
    halts = [ix.MarketDisruption(id="A", start=DAYS[n], end=DAYS[n]) for n in halted]
    levels = ix.run(SPEC, market({"A": a, "B": b}, first, second, disruptions=halts)).levels
    base = [x / a[0] + y / b[0] for x, y in zip(a, b, strict=True)]
    proxy = [
        a[n - 1] * b[n] / b[n - 1] / a[0] + b[n] / b[0] if n in halted else value
        for n, value in enumerate(base)
    ]
    rates = float(first) / 36000, float(second) / 36000

    def deposit(day):
        before = (min(day, RESET) - date(2020, 7, 2)).days
        return (1 + rates[0] * before) * (1 + rates[1] * max((day - RESET).days, 0))

    units_a, units_b, cash = 0, 0, 1 / deposit(START)
    since, opening, total_then, rate = START, 100, 1, rates[0]
    for n, level in enumerate(levels, start=22):
        total = units_a * a[n] + units_b * b[n] + cash * deposit(DAYS[n])
        days = (DAYS[n] - since).days
        value = opening * (total / total_then - rate * days) * math.exp(-0.0075 * days / 360)
        assert float(level.value) == pytest.approx(value, abs=1e-9)
        if DAYS[n] == RESET:
            since, opening, total_then, rate = RESET, value, total, rates[1]
        squares = sum(math.log(proxy[k] / proxy[k - 1]) ** 2 for k in range(n - 21, n - 1))
        weight = 0.07 / max(0.07, math.sqrt(252 / 20 * squares))
        units_a = units_a if n in halted else weight * total / base[n] / a[0]
        units_b = weight * total / base[n] / b[0]
        cash = (total - units_a * a[n] - units_b * b[n]) / deposit(DAYS[n])


@settings(max_examples=15)
@given(paths, st.integers(1, len(DAYS) - 1), st.integers(1, len(DAYS) - 1))
def test_a_split_changes_no_level_even_in_a_halt(path, ex, halt):
    other = [10_000 + 37 * (n % 5) for n in range(len(DAYS))]
    halts = [ix.MarketDisruption(id="A", start=DAYS[halt], end=DAYS[min(halt + 3, len(DAYS) - 1)])]
    plain = market({"A": path, "B": other}, disruptions=halts)
    halved = [close / 2 if n >= ex else close for n, close in enumerate(path)]
    split = [ix.Split(date=DAYS[ex], id="A", new=2, held=1)]
    after = market({"A": halved, "B": other}, disruptions=halts, actions=split)
    assert [x.value for x in ix.run(SPEC, after).levels] == [
        x.value for x in ix.run(SPEC, plain).levels
    ]


def test_constant_prices_give_full_exposure_and_a_negative_rate_shrinks_cash():
    levels = ix.run(SPEC, market({"A": [10] * len(DAYS)}, -1, -1)).levels
    assert {level.layers["exposure"] for level in levels} == {1}
    cash = [level.layers["money_market"] for level in levels]
    assert cash == sorted(set(cash), reverse=True)


@given(st.decimals(0, 5, places=6))
def test_the_exposed_volatility_never_exceeds_the_cap(realized):
    weight = volatility.base_index_weight(realized, SPEC.volatility)
    assert 0 < weight <= 1
    assert round(weight * realized, 20) == min(realized, Decimal("0.07"))


@given(st.integers(2, 500))
def test_thematic_scores_fall_from_two_to_a_half(count):
    scores = list(selection.thematic_scores(list(map(str, range(count))), SPEC.theme).values())
    assert (scores[0], scores[-1]) == (2, Decimal("0.5"))
    assert scores == sorted(set(scores), reverse=True)


EVENTFUL = {
    "prices": [
        "date,A,B,C",
        "2020-05-01..2020-05-29,100,50,20",
        "2020-06-01..2020-06-23,104,47,22",
        "2020-06-24,101,49,21",
        "2020-06-25..2020-06-26,,48,23",
        "2020-06-29,,,22",
        "2020-06-30..2020-07-01,53,46,24",
        "2020-07-02,55,45,23",
        "2020-07-06..2020-07-09,52,47,",
    ],
    "weights": [
        "date,id,weight",
        *("2020-05-01,A,0.6", "2020-05-01,B,0.4"),
        *("2020-06-19,A,0.3", "2020-06-19,B,0.3", "2020-06-19,C,0.4"),
    ],
    "actions": [
        "date,id,type,amount,new,held,announced",
        "2020-06-26,A,split,,2,1,",
        "2020-07-01,B,dividend,1,,,",
        "2020-07-06,C,cash_acquisition,,,,2020-07-06",
    ],
    "decisions": [
        "date,type,id,price,announced,reason",
        "2020-06-29,volatility_price,A,49,,Synthetic",
        "2020-06-29,volatility_price,B,47,,Synthetic",
        "2020-06-24,price_correction,B,48,2020-07-06,Synthetic",
        "2020-07-02,price_correction,B,46,,Synthetic",
    ],
    "rates": ["date,rate", "2020-03-31,1.45", "2020-06-30,0.3"],
    "terminating": ["date,level", "2020-04-02,140", "2020-06-23,150"],
}


def test_each_day_resumes_through_json_from_that_days_prices_alone(built):
    spec, data = built(EVENTFUL)
    full, prices = ix.run(spec, data), data.prices
    state = ix.run(spec, data, end=spec.start).state
    for level in full.levels[1:]:
        content = from_plain(json.loads(json.dumps(to_plain(state.content))), type(state.content))
        # An entrant is bought at its previous close.
        first = prices.rows[level.date] - (level.date == date(2020, 6, 24))
        rows = slice(first, prices.rows[level.date] + 1)
        today = ix.PricePanel(dates=prices.dates[rows], ids=prices.ids, closes=prices.closes[rows])
        result = ix.step(spec, evolve(data, prices=today), evolve(state, content=content))
        assert result.levels == (level,)
        state = result.state
    assert state == full.state


def test_a_start_from_any_days_own_level_gives_the_full_run(built):
    spec, data = built(EVENTFUL)
    full = [level.value for level in ix.run(spec, data).levels]
    for count, day in enumerate(NYSE.between(spec.start, date(2020, 7, 8))):
        later = ix.run(evolve(spec, start=day, base_level=full[count]), data).levels
        assert [x.value for x in later] == pytest.approx(full[count:], abs=Decimal("2e-10"))


def test_the_committee_may_decide_after_the_day_was_saved(built):
    spec, data = built(EVENTFUL)
    undecided = evolve(data, decisions=[x for x in data.decisions if x.tag != "volatility_price"])
    state = ix.run(spec, undecided, end=date(2020, 6, 30)).state
    with pytest.raises(ix.DecisionRequiredError, match="price for A, B"):
        ix.run(spec, undecided, resume=state)
    assert ix.run(spec, data, resume=state).state == ix.run(spec, data).state
