"""Maintenance never moves the level at adjusted prices, beyond the rounding of the divisor."""

import datetime
from decimal import Decimal
from fractions import Fraction

from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec import PricePanel, run
from indexspec.guidelines.armada_reit import Addition, Removal
from indexspec.model import actions

DAY = datetime.date(2019, 2, 21)
HALF_UNIT = Fraction(1, 2_000_000)

ids = st.sampled_from("ABCDEFG")
closes = st.lists(st.decimals("20", "200", places=4), min_size=7, max_size=7)
cash = st.decimals("0.01", "1", places=4)
tax = st.decimals("0", "0.5", places=2)
terms = {"new": st.integers(1, 3), "held": st.integers(4, 9)}
variants = st.sampled_from(["price", "gross", "net"])


def kind(cls, **fields):
    return st.builds(cls, date=st.just(DAY), id=ids, **fields)


@st.composite
def between_two(draw, cls, **fields):
    id, other = draw(st.permutations("ABCDEFG"))[:2]
    return cls(date=DAY, id=id, other=other, **{k: draw(one) for k, one in fields.items()})


any_action = st.one_of(
    kind(actions.Dividend, amount=st.none() | cash, franked=tax),
    kind(actions.SpecialDividend, amount=cash, withholding=tax),
    kind(actions.Split, new=st.integers(1, 7), held=st.integers(1, 7)),
    kind(actions.CapitalReduction, **terms),
    kind(actions.ParValueConversion, former_par=st.integers(1, 2), new_par=st.integers(1, 3)),
    kind(actions.StockDividend, withholding=tax, **terms),
    kind(actions.TreasuryDividend, special=st.booleans(), **terms),
    kind(actions.Rights, amount=st.none() | st.integers(5, 150), **terms),
    kind(actions.ShareChange, from_merger=st.booleans(), **terms),
    kind(actions.Spinoff, other=st.just("NEW"), **terms),
    between_two(actions.StockDistribution, new=st.just(1), held=st.integers(200, 300)),
    between_two(actions.Merger, **terms),
    between_two(actions.CashAcquisition),
    kind(actions.Delisting),
)


def assert_level_kept(result):
    """The basket at the end against the last level with closes, in exact fractions."""
    held, divisor = result.holdings[-1], Fraction(result.state.content.divisor)
    value = sum(Fraction(held.prices[id]) * Fraction(held.shares[id]) for id in held.shares)
    layers = result.levels[-1 if result.reviews[1:] else 0].layers
    level = Fraction(layers["market_value"]) / Fraction(layers["divisor"])
    assert abs(value / level - divisor) <= HALF_UNIT * (1 + Fraction(1, 10**20))


def without_trading(small, first):
    """No component has a close on the ex-date, so all stay at their adjusted prices."""
    series = {id: {small.start: close} for id, close in zip(small.ids, first, strict=True)}
    return evolve(small.data(), prices=PricePanel.from_series(series | {"OTHER": {DAY: 1}}))


@settings(max_examples=80)
@given(closes, st.lists(any_action, min_size=1, max_size=3, unique_by=lambda a: a.tag), variants)
def test_no_action_or_replacement_moves_the_level(small, first, due, variant):
    data = evolve(without_trading(small, first), actions=due)
    assert_level_kept(run(small.spec(variant=variant), data))


@settings(max_examples=25)
@given(closes, st.sampled_from("ABCD"), st.sampled_from("EFG"), st.decimals("0.1", "2", places=5))
def test_no_addition_or_deletion_by_decision_moves_the_level(small, first, old, new, factor):
    decided = [
        Removal(date=DAY, id=old, reason="test"),
        Addition(date=DAY, id=new, cap_factor=factor, reason="test"),
    ]
    result = run(small.spec(), evolve(without_trading(small, first), decisions=decided))
    assert result.holdings[-1].shares.keys() == {*"ABCD", new} - {old}
    assert_level_kept(result)


@settings(max_examples=25)
@given(closes, st.sampled_from("ABCD"))
def test_a_replacement_has_the_weight_of_the_deleted_security(small, first, id):
    data = evolve(without_trading(small, first), actions=[actions.Delisting(date=DAY, id=id)])
    holdings = run(small.spec(), data).holdings
    before, after = ({one.id: one.weight for one in held.components} for held in holdings)
    assert abs(after["E"] - before[id]) < Decimal("1e-14")


@settings(max_examples=25)
@given(closes, closes, closes, st.permutations("ABCDEFG"))
def test_no_review_moves_the_level_and_its_weights_keep_the_caps(small, one, two, three, order):
    spans = ("2019-02-20..2019-03-05", "2019-03-06..2019-03-14", "2019-03-15..2019-03-15")
    rows = [",".join(map(str, (s, *p))) for s, p in zip(spans, (one, two, three), strict=True)]
    universe = [*small.universe(small.start), *small.universe("2019-02-28", order=order)[1:]]
    result = run(small.spec(), small.data(prices=["date,A,B,C,D,E,F,G", *rows], universe=universe))
    assert len(result.reviews) == 2
    assert_level_kept(result)
    values = {id: n * two[small.ids.index(id)] for id, n in result.holdings[-1].shares.items()}
    weights = sorted((value / sum(values.values()) for value in values.values()), reverse=True)
    for weight, cap in zip(weights, ("0.4", "0.35", "0.3", "0.3"), strict=True):
        assert weight < Decimal(cap) + Decimal("1e-14")
