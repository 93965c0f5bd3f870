import csv
from datetime import date
from decimal import Decimal
from itertools import pairwise

import pytest

from indexspec import InputError, InsufficientHistoryError, NotionalRate, rounded
from indexspec.files.single import read_rates
from indexspec.methods.accrual import Fixings, compounded, day_count_fraction, simple_interest


def january(day):
    return date(2024, 1, day)


def rate(day, percent):
    return NotionalRate(date=january(day), percent=Decimal(percent))


THURSDAY, FRIDAY, MONDAY = rate(4, "3.6"), rate(5, "7.2"), rate(8, "10.8")
RATES = [MONDAY, THURSDAY, FRIDAY]


def test_the_day_count_has_the_first_day_but_not_the_last_and_counts_a_leap_day():
    assert day_count_fraction(date(2024, 2, 1), date(2024, 3, 8), 360) == Decimal("0.1")
    assert day_count_fraction(january(4), january(4), 360) == 0


def test_a_period_cannot_end_before_it_starts():
    with pytest.raises(InputError, match="before its start"):
        day_count_fraction(january(5), january(4), 360)
    with pytest.raises(InputError, match="before its start"):
        compounded(RATES, january(8), january(5), 360)


def test_a_negative_rate_shrinks_cash():
    assert simple_interest(rate(1, "-0.5"), january(1), date(2024, 3, 13), 360) == Decimal("-0.001")


@pytest.mark.parametrize(
    ("start", "end", "growth"),
    [
        (4, 4, "1"),
        (4, 5, "1.0001"),
        (4, 8, "1.00070006"),  # 1.0001 x 1.0006: a weekend is simple interest
        (6, 7, "1.0002"),
        (6, 10, "1.00100024"),  # 1.0004 x 1.0006
    ],
)
def test_each_rate_earns_simple_interest_until_the_next(start, end, growth):
    assert rounded(compounded(RATES, january(start), january(end), 360), 30) == Decimal(growth)


def test_compounding_needs_a_rate_at_its_start():
    with pytest.raises(InsufficientHistoryError, match="2024-01-03"):
        compounded(RATES, january(3), january(8), 360)


def test_the_latest_fixing_is_never_a_later_one():
    found = [Fixings(RATES).latest(january(day)) for day in (3, 4, 7, 8, 31)]
    assert found == [None, THURSDAY, FRIDAY, MONDAY, MONDAY]


def test_two_rates_for_one_day_are_refused():
    with pytest.raises(InputError, match="a second rate for 2024-01-05"):
        Fixings([*RATES, rate(5, "1")])


def test_compounded_sofr_is_the_new_york_feds_sofr_index_to_eight_places(shared):
    rates = read_rates(shared / "layouts" / "nyfed_SOFR_2018_2025.xlsx")
    with (shared / "layouts" / "fred_SOFRINDEX_2019_2024.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    published = {date.fromisoformat(day): Decimal(text) for day, text in rows if text != "."}
    found, growth = {}, Decimal(1)
    for since, day in pairwise([date(2018, 4, 2), *published]):
        growth *= compounded([rate for rate in rates if since <= rate.date <= day], since, day, 360)
        found[day] = rounded(growth, 8)
    assert len(found) > 1000
    assert found == published


@pytest.mark.parametrize(("day", "expected"), [(1, []), (2, [2]), (4, [2, 3]), (9, [3, 5])])
def test_the_last_two_fixings_up_to_a_day(day, expected):
    fixings = Fixings(NotionalRate(date=date(2024, 1, n), percent=1) for n in (5, 2, 3))
    assert [x.date.day for x in fixings.last(2, date(2024, 1, day))] == expected
