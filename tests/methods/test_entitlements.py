import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import indexspec as ix
from indexspec.guidelines.armada_reit import actions as armada
from indexspec.guidelines.defense import actions as defense
from indexspec.guidelines.dillon_valuation import actions as dillon
from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import ActionBook

DAY = datetime.date(2020, 3, 2)
ON = {"date": DAY, "id": "A"}
ONE, ZERO = Decimal(1), Decimal(0)

prices = st.decimals(50, 500, places=2)
amounts = st.decimals("0.01", 5, places=2)
terms = st.integers(1, 4).map(Decimal)


def close(*numbers):
    return pytest.approx(numbers, rel=Decimal("1e-25"))


def in_order(actions, order="splits_first"):
    return ActionBook(actions, order).between(datetime.date.min, DAY)


def test_a_crowded_day():
    actions = [
        ix.Rights(**ON, new=1, held=4, amount=20),
        ix.Spinoff(**ON, other="B", new=1, held=2, amount=6),
        ix.Dividend(**ON, amount=2),
        ix.Split(**ON, new=2, held=1),
    ]
    holder = one_share(Decimal(100), in_order(actions))
    # Two shares at 50, less 2 and 3 each, and half a share more for 10: (90 + 10) / 2.5.
    assert (holder.shares, holder.price, holder.cash, holder.paid) == (2.5, 40, 4, 10)
    assert (holder.others, holder.dilution) == ({"B": 1}, 2.25)
    assert one_share(Decimal(100), in_order(actions, "cash_first")).cash == 2


def test_rights_are_tested_against_the_price_that_the_guideline_names():
    actions = [ix.Dividend(**ON, amount=10), ix.Rights(**ON, new=1, held=1, amount=96)]
    assert one_share(Decimal(100), actions).price == 90
    assert one_share(Decimal(100), actions, rights_test="close").price == 93


@pytest.mark.parametrize(
    ("action", "shares", "others", "cash"),
    [
        (ix.Merger(**ON, other="B", new=1, held=2, amount=3), 0, {"B": 0.5}, 3),
        (ix.Merger(**ON, other="B", new=1, held=2, retained=0), 0, {"B": 0.5}, 0),
        (ix.Merger(**ON, other="B", retained="0.6"), 1, {}, 0),
        (ix.Merger(**ON, other="B", retained="0.6", amount=2), 1, {}, 2),
        (ix.CashAcquisition(**ON, amount=12), 0, {}, 12),
        (ix.Delisting(**ON), 0, {}, 10),
        (ix.Delisting(**ON, relisted=True), 1, {}, 0),
    ],
)
def test_the_terms_of_an_exit(action, shares, others, cash):
    holder = one_share(Decimal(10), [action])
    assert (holder.shares, holder.others, holder.cash) == (shares, others, cash)


@pytest.mark.parametrize(("amount", "cause"), [(None, "has no price"), (10, "is not below")])
def test_a_spin_off_needs_a_price_below_its_parent(amount, cause):
    with pytest.raises(ix.InputError, match=cause):
        one_share(Decimal(10), [ix.Spinoff(**ON, other="B", new=1, held=1, amount=amount)])


@given(prices, amounts, amounts, terms, terms, st.sampled_from(["splits_first", "cash_first"]))
def test_the_holder_neither_gains_nor_loses(price, cash, their_price, new, held, order):
    actions = [
        ix.StockDividend(**ON, new=1, held=held, disadvantage=cash),
        ix.Dividend(**ON, amount=cash / 5),
        ix.TreasuryDividend(**ON, new=1, held=10),
        ix.StockDistribution(**ON, other="B", new=new, held=held),
        ix.Rights(**ON, new=new, held=held, amount=20),
    ]
    holder = one_share(price, in_order(actions, order), {"B": their_price})
    securities = holder.shares * holder.price + holder.others["B"] * their_price
    assert (securities + holder.cash - holder.paid,) == close(price)


@given(prices, amounts, prices, terms, terms)
def test_the_guidelines_formulas_agree_with_it(price, cash, subscription, new, held):
    def after(kind, **terms):
        return one_share(price, [kind(**ON, **terms)])

    ratio = {"new": new, "held": held}
    split, bonus = after(ix.Split, **ratio), after(ix.StockDividend, **ratio)
    rights = after(ix.Rights, **ratio, amount=subscription)
    lacking = after(ix.Rights, **ratio, amount=subscription, disadvantage=cash)
    paid = after(ix.Dividend, amount=cash)
    spun = after(ix.Spinoff, **ratio, other="B", amount=cash)

    for theirs, ours in [
        (armada.after_split(price, ONE, new, held), split),
        (armada.after_stock_dividend(price, ONE, new, held, ZERO), bonus),
        (armada.after_rights(price, ONE, new, held, subscription), rights),
        (dillon.after_split(ONE, price, new, held), split),
        (dillon.after_capital_reduction(ONE, price, new, held), split),
        (dillon.after_par_value_conversion(ONE, price, new, held), split),
    ]:
        assert (theirs.price, theirs.shares) == close(ours.price, ours.shares)
    # Dillon sells the rights and reinvests, so its shares grow by the dilution alone.
    increase = dillon.after_capital_increase(ONE, price, subscription, cash, new, held)
    assert (increase.price, increase.shares) == close(lacking.price, lacking.dilution)
    assert (
        armada.after_cash_dividend(price, cash, ZERO),
        dillon.after_distribution(ONE, price, cash).price,
        armada.after_treasury_dividend(price, new, held, ZERO),
        armada.after_distribution(price, armada.distributed_shares(new, held, ZERO), cash),
    ) == close(paid.price, paid.price, after(ix.TreasuryDividend, **ratio).price, spun.price)
    assert (
        defense.shares_after_split(ONE, new, held),
        defense.shares_after_stock_dividend(ONE, new, held),
        defense.spun_off_shares(ONE, new, held),
        defense.acquirer_shares(ONE, new, held),
        price - defense.spinoff_proceeds_per_share(new, held, cash),
    ) == close(
        split.shares,
        bonus.shares,
        spun.others["B"],
        after(ix.Merger, **ratio, other="B").others["B"],
        spun.price,
    )
