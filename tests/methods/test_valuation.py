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
from indexspec.methods.rounding import rounded_each
from indexspec.methods.valuation import Basket, Closes, PriceSheet

DAY = datetime.date(2020, 1, 2)
TIES = st.sampled_from(["half_up", "half_even"])


def by_fractions(number, places, ties):
    scaled = Fraction(number) * 10**places
    whole = round(scaled) if ties == "half_even" else floor(scaled + Fraction(1, 2))
    return Fraction(whole, 10**places)


def sheet_of(closes, places=4, ties="half_up", currencies=()):
    ids = [f"S{number}" for number in range(len(closes))]
    panel = PricePanel(dates=[DAY], ids=ids, closes=[closes], currencies=dict(currencies))
    return PriceSheet(panel, places, ties)


def value_of(sheet, shares, others=(), rates=(), places=2):
    basket = Basket.of(dict(zip(sheet.panel.ids, shares, strict=False)), sheet.panel)
    return sheet.rounded_value(basket, DAY, dict(others), dict(rates), places)


def decimals(most, places):
    return st.integers(1, most).map(lambda units: Decimal(units).scaleb(-places))


@st.composite
def closes_around_ties(draw, places):
    tie = float((Decimal(draw(st.integers(0, 2**42))) + Decimal("0.5")).scaleb(-places))
    whole = float(Decimal(draw(st.integers(1, 10**7))).scaleb(-places))
    around = [nextafter(x, to) for x in (tie, whole) for to in (0, x, inf)]
    return [*around, draw(st.floats(1e-9, 1e15))]


@settings(max_examples=300)
@given(st.data(), st.integers(0, 12), TIES)
def test_closes_round_as_the_decimals_they_print_as(data, places, ties):
    closes = data.draw(closes_around_ties(places))
    sheet = sheet_of(closes, places, ties)
    for id, close in zip(sheet.panel.ids, closes, strict=True):
        expected = by_fractions(repr(close), places, ties)
        assert sheet.closes(DAY)[id] == sheet.close(id, DAY) == expected


@pytest.mark.parametrize("ties", ["half_up", "half_even"])
def test_every_five_place_price_up_to_one_rounds_exactly(ties):
    closes = (np.arange(5, 100_000, 5) / 100_000).tolist()
    found = sheet_of(closes, ties=ties).closes(DAY)
    assert list(found.values()) == [by_fractions(repr(close), 4, ties) for close in closes]


@settings(max_examples=300)
@given(
    st.lists(st.tuples(decimals(10**9, 5), decimals(10**10, 6)), min_size=1, max_size=30),
    decimals(10**7, 6),
    decimals(10**7, 4),
    st.integers(0, 10),
    TIES,
)
def test_a_reported_value_is_the_exact_one(positions, rate, fixed, places, ties):
    closes, shares = zip(*positions, strict=True)
    foreign = {f"S{number}": "EUR" for number in range(0, len(closes), 2)}
    sheet = sheet_of([float(close) for close in closes], ties=ties, currencies=foreign)
    prices = [Fraction(fixed), *(by_fractions(close, 4, ties) for close in closes[1:])]
    total = sum(
        Fraction(held) * price * (Fraction(rate) if number % 2 == 0 else 1)
        for number, (held, price) in enumerate(zip(shares, prices, strict=True))
    )
    found = value_of(sheet, shares, {"S0": fixed}, {"EUR": rate}, places)
    if found is None:  # only a sum that is very close to a midpoint may be declined
        scaled = total * 10**places
        assert abs(scaled % 1 - Fraction(1, 2)) < (scaled + 1) / 10**13
    else:
        assert found == by_fractions(total, places, ties)
        assert found.as_tuple().exponent == -places


@settings(max_examples=100)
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


def test_ordinary_baskets_never_need_decimal():
    random = np.random.default_rng(1)
    sheet = sheet_of(random.uniform(5, 500, 500).round(2).tolist(), currencies={"S1": "EUR"})
    for _ in range(50):
        shares = [Decimal(unit).scaleb(-6) for unit in random.integers(1, 9000, 500).tolist()]
        assert value_of(sheet, shares) is not None
        assert value_of(sheet, shares, rates={"EUR": Decimal("1.3")}) is not None


@pytest.mark.parametrize(
    ("close", "rate"), [(4.785, "1"), (np.nan, "1"), (1e300, "1"), (5, "1e390")]
)
def test_ties_gaps_and_extremes_are_left_to_decimal(close, rate):
    sheet = sheet_of([close], currencies={"S0": "EUR"})
    assert value_of(sheet, [Decimal(1)], rates={"EUR": Decimal(rate)}) is None


@pytest.mark.parametrize(("rate", "shares"), [("1e-390", 1), ("1e-320", 10**40), ("1e390", 0)])
def test_an_extreme_rate_on_a_worthless_position_leaves_the_rest(rate, shares):
    sheet = sheet_of([5, 7], currencies={"S0": "EUR"})
    assert value_of(sheet, [Decimal(shares), Decimal(1)], rates={"EUR": Decimal(rate)}) == 7


def test_a_gap_or_extreme_outside_the_basket_has_no_effect():
    assert value_of(sheet_of([2.5, np.nan, 1e300]), [Decimal(3)]) == Decimal("7.50")


def test_a_panel_wider_than_a_block_is_valued():
    assert value_of(sheet_of([2.5] * 20_000), [Decimal(3)]) == Decimal("7.50")


def test_a_close_without_a_row_or_a_column_is_none():
    sheet = sheet_of([2.5])
    assert sheet.close("X", DAY) is sheet.close("S0", DAY + datetime.timedelta(1)) is None


def test_missing_names_gaps_unknown_ids_and_whole_days():
    sheet = sheet_of([1, np.nan, np.nan])
    basket = Basket.of(dict.fromkeys(["S0", "S1", "X"], Decimal(1)), sheet.panel)
    assert sheet.missing(basket, DAY) == ["S1", "X"]
    assert sheet.missing(basket, DAY + datetime.timedelta(1)) == ("S0", "S1", "X")
    assert sheet.rounded_value(basket, DAY, {"S1": Decimal(1), "X": Decimal(1)}, {}, 2) is None


def test_changing_a_basket_leaves_the_original():
    sheet = sheet_of([2, 3])
    first = Basket.of({"S0": Decimal(1), "S1": Decimal(1)}, sheet.panel)
    second = first.changed({"S1": Decimal(2)})
    assert [sheet.rounded_value(one, DAY, {}, {}, 2) for one in (first, second)] == [5, 8]
    assert (first["S1"], second["S1"]) == (1, 2)


def test_lazy_closes_behave_as_a_plain_read_only_mapping():
    sheet = sheet_of([2.00005, np.nan, 7])
    basket = Basket.of({"S0": Decimal(1), "S1": Decimal(1)}, sheet.panel)
    closes = Closes(sheet, basket, DAY, {"S1": Decimal(3)})
    copy = pickle.loads(pickle.dumps(closes))
    assert closes == copy == {"S0": Decimal("2.0001"), "S1": 3}
    assert hash(closes) == hash(copy)
    assert "S2" not in closes


def test_a_number_too_large_to_round_is_named():
    with pytest.raises(InputError, match=r"1\.000e\+60"):
        rounded_each({"A": Decimal("1e60")}, 6, "half_up")
