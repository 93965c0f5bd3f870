import csv
from datetime import date

import pytest

from indexspec import Calendar, CalendarError, SpecError, find_calendar


def days(year, text):
    return {date.fromisoformat(f"{year}-{day}") for day in text.split()}


@pytest.mark.parametrize(
    ("name", "year", "closed"),
    [
        ("nyse", 2012, "01-02 01-16 02-20 04-06 05-28 07-04 09-03 10-29 10-30 11-22 12-25"),
        ("nyse", 2022, "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26"),
        ("nyse", 2025, "01-01 01-09 01-20 02-17 04-18 05-26 06-19 07-04 09-01 11-27 12-25"),
        ("london", 2022, "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27"),
    ],
)
def test_the_closures_of_a_year(name, year, closed):
    assert {day for day in find_calendar(name).closed if day.year == year} == days(year, closed)


@pytest.mark.parametrize("name", ["nyse", "london"])
def test_36_years_agree_with_other_sources(shared, name):
    with (shared / "calendars" / f"{name}.csv").open() as file:
        kinds = {date.fromisoformat(row["date"]): row["kind"] for row in csv.DictReader(file)}
    calendar = find_calendar(name)
    assert calendar.closed == {day for day, kind in kinds.items() if kind == "closed"}
    assert calendar.early_closes == kinds.keys() - calendar.closed


def test_counting_passes_over_weekends_and_holidays():
    nyse = find_calendar("nyse")
    assert nyse.shift(date(2020, 7, 2), 1) == nyse.following(date(2020, 7, 3)) == date(2020, 7, 6)
    assert nyse.shift(date(2020, 7, 6), -1) == nyse.preceding(date(2020, 7, 5)) == date(2020, 7, 2)
    assert nyse.count(date(2020, 7, 1), date(2020, 7, 7)) == 3


@pytest.mark.parametrize("day", [date(1999, 12, 31), date(2036, 1, 2)])
def test_a_date_outside_the_range_is_an_error(day):
    with pytest.raises(CalendarError, match="outside the nyse calendar"):
        find_calendar("nyse").is_business_day(day)


def test_a_supplied_calendar_replaces_the_built_in_one():
    own = Calendar(name="nyse", first=date(2040, 1, 1), last=date(2040, 12, 31))
    assert find_calendar("nyse", [own]) is own


def test_an_unknown_calendar_is_not_taken_for_weekdays():
    with pytest.raises(SpecError, match="Did you mean 'nyse'"):
        find_calendar("nsye")
