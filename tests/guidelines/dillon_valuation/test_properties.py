"""Random markets against the guideline's formulas in exact fractions."""

import datetime
from decimal import Decimal
from fractions import Fraction
from math import floor

from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec import (
    Dividend,
    ExchangeRate,
    MarketData,
    PricePanel,
    Split,
    TargetWeight,
    load_spec,
    review,
    run,
)
from indexspec.files.specs import changed_spec
from indexspec.guidelines.dillon_valuation import Candidate

DAYS = [datetime.date(2013, 9, day) for day in (9, 10, 11, 12, 13, 16, 17)]
ADJUSTMENT = 4
SPEC = load_spec("dillon-valuation", start=DAYS[0])
SPECS = {
    ties: changed_spec(SPEC, {"readings": {"rounding": ties}}) for ties in ("half_up", "half_even")
}
# Round prices make ties in shares and levels common, and five places make ties in prices.
PRICES = st.sampled_from(["8", "10", "12.5", "25", "10.005", "10.01", "20.00005", "20.00015"]) | (
    st.decimals(5, 500, places=5).map(str)
)
WEIGHTS = st.permutations(["0.5", "0.375", "0.125"])


def each_day(strategy):
    return st.lists(strategy, min_size=len(DAYS), max_size=len(DAYS))


def by_fractions(closes, rates, payments, weights, ties):
    def to(places, number):
        scaled = Fraction(number) * 10**places
        whole = round(scaled) if ties == "half_even" else floor(scaled + Fraction(1, 2))
        return Fraction(whole, 10**places)

    def dollars(day):
        a, b, c = (to(4, close) for close in closes[day])
        return a, b, c * Fraction(rates[day])

    def bought(targets, value, day):
        return [to(6, Fraction(w) * value / p) for w, p in zip(targets, dollars(day), strict=True)]

    shares, levels = bought(weights[0], 100, 0), [100]
    for day in range(1, len(DAYS)):
        price = to(4, closes[day - 1][0])
        shares[0] = to(6, shares[0] * price / (price - Fraction(payments[day])))
        value = sum(x * p for x, p in zip(shares, dollars(day), strict=True))
        levels.append(to(2, value))
        if day == ADJUSTMENT:
            shares = bought(weights[1], value, day)
    return levels, shares


@settings(max_examples=50)
@given(
    each_day(st.tuples(PRICES, PRICES, PRICES)),
    each_day(st.sampled_from(["1", "1.25", "0.008131"])),
    each_day(st.sampled_from(["0", "0", "2", "0.4712"])),
    st.tuples(WEIGHTS, WEIGHTS),
    st.sampled_from(sorted(SPECS)),
)
def test_a_run_equals_the_formulas_in_fractions(closes, rates, payments, weights, ties):
    data = MarketData(
        prices=PricePanel(dates=DAYS, ids=list("ABC"), closes=closes, currencies={"C": "EUR"}),
        fx=[ExchangeRate(date=d, currency="EUR", rate=r) for d, r in zip(DAYS, rates, strict=True)],
        actions=[Dividend(date=d, id="A", amount=x) for d, x in zip(DAYS, payments, strict=True)],
        weights=[
            TargetWeight(date=day, id=id, weight=weight)
            for day, targets in zip(DAYS, weights, strict=False)
            for id, weight in zip("ABC", targets, strict=True)
        ],
    )
    result = run(SPECS[ties], data)
    levels, shares = by_fractions(closes, rates, payments, weights, ties)
    assert [level.value for level in result.levels] == levels
    assert list(result.holdings[-1].shares.values()) == shares


@given(st.integers(1, 20), st.integers(1, 20), st.decimals(0, 1, places=2), st.booleans())
def test_actions_alone_do_not_move_the_level(new, held, payment, trades):
    ex_price = Decimal(100) * held / new - payment
    closes = {"A": {DAYS[0]: 100, DAYS[1]: ex_price if trades else None}}
    data = MarketData(
        prices=PricePanel.from_series(closes),
        weights=[TargetWeight(date=DAYS[0], id="A", weight=1)],
        actions=[
            Dividend(date=DAYS[1], id="A", amount=payment),
            Split(date=DAYS[1], id="A", new=new, held=held),
        ],
    )
    assert [level.value for level in run(SPEC, data).levels] == [100, 100]


@given(st.lists(st.tuples(st.integers(1, 6), st.none() | st.integers(-1, 6)), min_size=1))
def test_a_review_holds_the_most_valuable_of_the_largest_in_proportion(companies):
    spec = changed_spec(SPEC, {"selection": {"pool": 6, "components": 4}})
    rows = [
        Candidate(
            date=DAYS[1],
            id=f"S{number:03}",
            market_cap=cap * 10**9,
            domicile="US",
            structure="common",
            diluted_shares=10**9,
            intrinsic_value=value,
        )
        for number, (cap, value) in enumerate(companies)
    ]
    numbered = sorted((-cap, number, value) for number, (cap, value) in enumerate(companies))
    ranked = sorted((-value if (value or 0) > 0 else cap, cap, n) for cap, n, value in numbered[:6])
    total = sum(worth for worth, _, _ in ranked[:4])
    weights = review(spec, MarketData(records=rows), DAYS[1]).weights
    assert {id: Fraction(weight).limit_denominator(100) for id, weight in weights.items()} == {
        f"S{number:03}": Fraction(worth, total) for worth, _, number in ranked[:4]
    }
