import csv
from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexspec import InputError
from indexspec.methods.divisor import adjusted_divisor, divisor_level, initial_divisor, market_value
from indexspec.methods.rounding import rounded

D = Decimal
amounts = st.decimals("0.01", "1e12", places=2)


def test_market_value_counts_only_what_is_held():
    assert market_value({"A": D(10), "B": D(3), "C": D(99)}, {"A": D(2), "B": D(5)}) == 35


def test_a_held_security_without_a_price_is_named():
    with pytest.raises(InputError, match="no price for B"):
        market_value({"A": D(10)}, {"A": D(2), "B": D(5)})


def test_the_divisor_follows_the_market_value():
    assert initial_divisor(D(5000), D(100)) == 50
    assert adjusted_divisor(D(50), D(5000), D(-1000)) == 40
    assert divisor_level(D(4400), D(40)) == 110


@pytest.mark.parametrize(
    ("function", "numbers", "name"),
    [
        (initial_divisor, (0, 100), "market value"),
        (initial_divisor, (100, 0), "level"),
        (divisor_level, (100, -1), "divisor"),
        (adjusted_divisor, (0, 100, 1), "divisor"),
        (adjusted_divisor, (1, 0, 1), "market value"),
        (adjusted_divisor, (1, 100, -100), "adjusted market value"),
    ],
)
def test_a_number_that_must_be_positive_is_refused(function, numbers, name):
    with pytest.raises(InputError, match=f"the {name} must be above zero"):
        function(*map(D, numbers))


@given(amounts, amounts, amounts)
def test_an_adjustment_keeps_the_level_in_any_decimal_context(divisor, before, after):
    change = after - before
    with localcontext(prec=3):
        level = divisor_level(after, adjusted_divisor(divisor, before, change))
    assert abs(level * divisor / before - 1) < D("1e-25")


def table(path):
    with path.open() as file:
        return {row.pop(next(iter(row))): row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def dow(shared):
    closes = {
        day: {id: D(close) for id, close in row.items() if close}
        for day, row in table(shared / "dow" / "closes.csv").items()
    }
    divisors = {day: D(row["divisor"]) for day, row in table(shared / "dow/divisors.csv").items()}
    return closes, divisors, table(shared / "dow" / "published.csv")


def value(closes, without):
    return market_value(closes, {id: D(1) for id in closes if id != without})


def test_the_dow_is_reproduced_to_the_cent_except_on_eight_days_of_vendor_closes(dow):
    closes, divisors, published = dow
    days = [day for day in closes if day >= "2015-03-19"]
    levels = {
        day: divisor_level(value(closes[day], "T"), divisors[max(d for d in divisors if d <= day)])
        for day in days
    }
    equal = [day for day in days if rounded(levels[day], 2) == D(published[day]["DJIA"])]
    assert (len(equal), len(days)) == (612, 620)


@pytest.mark.parametrize(
    ("eve", "day", "absent", "split", "ratio"),
    [("2015-03-18", "2015-03-19", "AAPL", "V", 4), ("2015-12-23", "2015-12-24", "T", "NKE", 2)],
)
def test_the_dows_divisor_changes_are_reproduced_to_14_places(dow, eve, day, absent, split, ratio):
    closes, divisors, _ = dow
    before = value(closes[eve], absent)
    after = value(closes[eve] | {split: closes[eve][split] / ratio}, "T")
    old = divisors[max(one for one in divisors if one < day)]
    assert rounded(adjusted_divisor(old, before, after - before), 14) == divisors[day]
