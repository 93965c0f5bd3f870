"""The numpy valuation gives what Decimal gives, or nothing."""

import datetime
import pickle
from decimal import Decimal
from fractions import Fraction
from math import floor, inf, nextafter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec import InputError, PricePanel
from indexspec.methods.action_arrays import ActionArrays
from indexspec.methods.rounding import rounded_each
from indexspec.methods.valuation import PriceSheet, Stretch, sum_of_products
from indexspec.model.actions import Delisting, Dividend, Merger, Split
from indexspec.model.clause import exact
from indexspec.model.deferred import Deferred
from indexspec.model.frozenmap import FrozenMap

DAY = datetime.date(2020, 1, 2)
TIES = st.sampled_from(["half_up", "half_even"])


def by_fractions(number, places, ties):
    scaled = Fraction(number) * 10**places
    whole = round(scaled) if ties == "half_even" else floor(scaled + Fraction(1, 2))
    return Fraction(whole, 10**places)


def sheet_of(closes, places=4, ties="half_up"):
    ids = [f"S{number}" for number in range(len(closes))]
    return PriceSheet(PricePanel(dates=[DAY], ids=ids, closes=[closes]), places, ties)


def stretch_of(sheet, shares, previous=(), fixed=()):
    held = dict(zip(sheet.panel.ids, shares, strict=False))
    return Stretch(sheet, [DAY], held, dict(previous), frozenset(fixed), frozenset(), 6)


@exact
def adjusted(shares, price, *actions):
    """Each event's shares before and after, over three days at the same price."""
    days = [DAY + datetime.timedelta(n) for n in range(3)]
    panel = PricePanel(dates=days, ids=["S0"], closes=[[float(price)]] * 3)
    basket = {"S0": shares}, {"S0": price}, frozenset(), frozenset()
    stretch = Stretch(PriceSheet(panel, 4, "half_up"), days, *basket, 6)
    adjustments = stretch.adjust(ActionArrays.of(actions, Dividend), Delisting | Merger)
    events = adjustments.events(range(3), "cash", "split")
    return [(x.before, x.after) for x in events], len(stretch.days)


def value_of(sheet, shares, fixed=(), places=2):
    return next(iter(stretch_of(sheet, shares, fixed, dict(fixed)).values(places)), None)


def decimals(most, places):
    return st.integers(1, most).map(lambda units: Decimal(units).scaleb(-places))


@st.composite
def closes_around_ties(draw, places):
    tie = float((Decimal(draw(st.integers(0, 2**42))) + Decimal("0.5")).scaleb(-places))
    whole = float(Decimal(draw(st.integers(1, 10**7))).scaleb(-places))
    around = [nextafter(x, to) for x in (tie, whole) for to in (0, x, inf)]
    return [*around, draw(st.floats(1e-9, 1e15))]


@settings(max_examples=100)
@given(st.data(), st.integers(0, 12), TIES)
def test_closes_round_as_the_decimals_they_print_as(data, places, ties):
    closes = data.draw(closes_around_ties(places))
    sheet = sheet_of(closes, places, ties)
    for id, close in zip(sheet.panel.ids, closes, strict=True):
        expected = by_fractions(repr(close), places, ties)
        assert sheet.closes(DAY)[id] == expected


@pytest.mark.parametrize("ties", ["half_up", "half_even"])
def test_every_five_place_price_up_to_one_rounds_exactly(ties):
    closes = (np.arange(5, 100_000, 5) / 100_000).tolist()
    found = sheet_of(closes, ties=ties).closes(DAY)
    assert list(found.values()) == [by_fractions(repr(close), 4, ties) for close in closes]


@settings(max_examples=100)
@given(
    st.lists(st.tuples(decimals(10**9, 5), decimals(10**10, 6)), min_size=1, max_size=30),
    decimals(10**7, 4),
    st.integers(0, 10),
    TIES,
)
def test_a_reported_value_is_the_exact_one(positions, fixed, places, ties):
    closes, shares = zip(*positions, strict=True)
    sheet = sheet_of([float(close) for close in closes], ties=ties)
    prices = [Fraction(fixed), *(by_fractions(close, 4, ties) for close in closes[1:])]
    total = sum(Fraction(held) * price for held, price in zip(shares, prices, strict=True))
    found = value_of(sheet, shares, {"S0": fixed}, places)
    if found is None:  # only a sum that is very close to a midpoint may be declined
        scaled = total * 10**places
        assert abs(scaled % 1 - Fraction(1, 2)) < (scaled + 1) / 10**13
    else:
        assert found == by_fractions(total, places, ties)
        assert found.as_tuple().exponent == -places


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from([1, 10**4, 10**7]), st.integers(-3, 3))
def test_500_stocks_at_or_next_to_a_tie_are_never_misrounded(seed, size, offset):
    random = np.random.default_rng(seed)
    ticks = [*random.integers(10**4, 10**7, 499).tolist(), 1]
    units = [size * unit for unit in random.integers(1, 10**4, 499).tolist()]
    total = sum(map(int.__mul__, ticks, units))
    units.append((10**8 // 2 - total) % 10**8 + 10**8 + offset)
    shares = [Decimal(unit).scaleb(-6) for unit in units]
    found = value_of(sheet_of([tick / 10**4 for tick in ticks]), shares)
    exact = by_fractions(Fraction(total + units[-1], 10**10), 2, "half_up")
    assert found is None if offset == 0 else found in (None, exact)


def test_reinvested_shares_are_the_exact_ones_and_ties_are_declined():
    random, sure = np.random.default_rng(34), 0
    for units, lot, part, offset in random.integers(1, (10**9, 10**5, 9, 4), (500, 4)).tolist():
        # P / (P - D) = (2 part + 1) / (2 part), so an odd multiple of `part` lands on a tie.
        shares = Decimal((2 * units + 1) * part + offset - 2).scaleb(-6)
        price, amount = Decimal(lot * (2 * part + 1)).scaleb(-4), Decimal(lot).scaleb(-4)
        exact = Fraction(shares) * Fraction(price) / Fraction(price - amount)
        found, _ = adjusted(shares, price, Dividend(date=DAY, id="S0", amount=amount))
        is_tie = exact * 10**6 % 1 == Fraction(1, 2)
        assert found == ([] if is_tie else [(shares, by_fractions(exact, 6, "half_up"))])
        sure += not is_tie
    assert 200 < sure < 400


PAID = Dividend(date="2020-01-02", id="S0", amount=2)  # at a price of 10, shares x 10 / 8


@pytest.mark.parametrize(
    ("second", "later", "days"),
    [
        (Split(date="2020-01-04", id="S0", new=2, held=1), [("1.25", "2.5")], 3),
        (Dividend(date="2020-01-03", id="S0", amount=2), [("1.25", "1.5625")], 3),
        (Dividend(date="2020-01-03", id="S0", amount=6), [], 1),
        (Split(date="2020-01-03", id="S0", new=1, held=10**7), [("1.25", "0")], 3),
        (Delisting(date="2020-01-04", id="X"), [], 2),
        (Dividend(date="2020-01-03", id="X", amount=2), [], 3),
    ],
)
def test_adjustments_build_on_each_other_and_stop_before_any_doubt(second, later, days):
    changes = [tuple(map(Decimal, pair)) for pair in [("1", "1.25"), *later]]
    assert adjusted(Decimal("1.000000"), Decimal(10), PAID, second) == (changes, days)


def test_two_actions_of_a_stock_on_one_day_are_left_to_decimal():
    split = Split(date=DAY, id="S0", new=2, held=1)
    assert adjusted(Decimal(1), Decimal(10), split, PAID) == ([], 0)


def test_shares_with_more_places_than_the_index_keeps_are_reported_as_given():
    given = Decimal("1.00000008")  # x 10 / 8 = 1.2500001
    assert adjusted(given, Decimal(10), PAID) == ([(given, Decimal("1.25"))], 3)


@settings(max_examples=60)
@given(st.lists(st.tuples(decimals(10**7, 4), decimals(10**4, 4)), min_size=1), decimals(10**9, 3))
def test_a_purchase_and_its_value_are_the_exact_ones(positions, value):
    closes, weights = zip(*positions, strict=True)
    sheet = sheet_of([float(close) for close in closes])
    wanted = [Fraction(w) * Fraction(value) / Fraction(close) for close, w in positions]
    rounded = [by_fractions(number, 6, "half_up") for number in wanted]
    found = sheet.purchase(dict(zip(sheet.panel.ids, weights, strict=True)), value, DAY, 6)
    if found is None:
        units = [number * 10**6 for number in wanted]
        assert any(x < 1 or abs(x % 1 - Fraction(1, 2)) < x / 10**14 for x in units)
    else:
        assert [list(part.values()) for part in found] == [rounded, list(closes)]
        total = sum(x * Fraction(close) for x, close in zip(rounded, closes, strict=True))
        assert sum_of_products(*found) == total


@pytest.mark.parametrize(("close", "value"), [(np.nan, 1), (1e300, 1), (1e-5, 1), (2, "0.000003")])
def test_a_purchase_at_a_gap_an_extreme_or_a_tie_is_left_to_decimal(close, value):
    assert sheet_of([close]).purchase({"S0": Decimal(1)}, Decimal(value), DAY, 6) is None


def test_a_value_beyond_64_bits_is_left_to_decimal():
    bought = sheet_of([10**5]).purchase({"S0": Decimal(1)}, Decimal(10**9), DAY, 6)
    assert sum_of_products(*bought) is None


@pytest.mark.parametrize(("rate", "value"), [("1.1", ["18.25"]), ("1.002", []), ("1e400", [])])
def test_a_foreign_price_is_converted_unless_floats_cannot_be_sure(rate, value):
    stretch = stretch_of(sheet_of([2.5, 10]), [Decimal(3), Decimal(1)])
    found = stretch.values(2, {"S0": "EUR"}, [{"EUR": Decimal(rate)}])
    assert list(map(str, found)) == value  # 7.5 x rate + 10


def test_ordinary_baskets_never_need_decimal():
    random = np.random.default_rng(1)
    sheet = sheet_of(random.uniform(5, 500, 500).round(2).tolist())
    for _ in range(50):
        shares = [Decimal(unit).scaleb(-6) for unit in random.integers(1, 9000, 500).tolist()]
        assert value_of(sheet, shares) is not None


@pytest.mark.parametrize("close", [4.785, np.nan, 1e300])
def test_ties_gaps_and_extremes_are_left_to_decimal(close):
    assert value_of(sheet_of([close]), [Decimal(1)]) is None


def test_a_gap_or_extreme_outside_the_basket_has_no_effect():
    assert value_of(sheet_of([2.5, np.nan, 1e300]), [Decimal(3)]) == Decimal("7.50")


def test_a_close_without_a_row_or_a_column_is_missing():
    ticks = sheet_of([2.5]).ticks(["S0", "X"], [DAY, DAY + datetime.timedelta(1)])
    np.testing.assert_equal(ticks, [[25_000, np.nan], [np.nan, np.nan]])


def test_a_deferred_mapping_behaves_as_a_plain_read_only_one():
    deferred = Deferred(lambda number: FrozenMap(A=Decimal(number)), 3)
    copy = pickle.loads(pickle.dumps(deferred))
    assert deferred == copy == {"A": 3}
    assert (hash(deferred), repr(deferred), len(deferred)) == (hash(copy), repr(copy), 1)
    assert "B" not in deferred


def test_a_number_too_large_to_round_is_named():
    with pytest.raises(InputError, match=r"1\.000e\+60"):
        rounded_each({"A": Decimal("1e60")}, 6, "half_up")
