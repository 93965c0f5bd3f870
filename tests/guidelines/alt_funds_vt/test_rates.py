from datetime import date

import pytest

from indexspec import SpecError, run
from indexspec.files.single import read_rates
from indexspec.files.specs import changed_spec
from indexspec.guidelines.alt_funds_vt.lookups import sofr_calendar

# The funds are open on Monday the 15th, which has no SOFR.
PRICES = ["date,A,B", "2024-01-01..2024-01-19,100,100"]
EARLY, LATE = "2024-01-02..2024-01-11,5", "2024-01-16..2024-01-19,7"


def warned(spec, tables, *rates, resume=None):
    result = run(spec, tables(prices=PRICES, rates=["date,rate", *rates]), resume=resume)
    return [(warning.code, warning.date.day) for warning in result.warnings]


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([EARLY, "2024-01-12,6", LATE], []),
        ([EARLY, "2024-01-12,6", "2024-01-16..2024-01-18,7"], []),
        ([EARLY, "2024-01-12,6"], [("missing-rate", 17)]),
        ([EARLY, LATE], [("missing-rate", 15)]),
        (
            ["2024-01-02..2024-01-08,5", "2024-01-10,5", "2024-01-12,6", LATE],
            [("missing-rate", 10), ("missing-rate", 12)],
        ),
        (["2024-01-02..2024-01-04,5", "2024-01-31,5"], [("missing-rate", 8), ("stale-rate", 12)]),
        ([EARLY, "2024-01-12..2024-01-15,6", LATE], [("filled-rate", 16)]),
        (
            [EARLY, "2024-01-12,6", "2024-01-13,6", "2024-01-14,6", "2024-01-15,6", LATE],
            [("filled-rate", 16)],
        ),
        ([EARLY, "2024-01-12..2024-01-15,5", LATE], []),
    ],
)
def test_rates_that_may_change_a_level_warn_once_per_episode(spec, tables, rates, expected):
    assert warned(spec, tables, *rates) == expected


def test_the_warning_names_the_missing_day(spec, tables):
    (warning,) = run(spec, tables(prices=PRICES, rates=["date,rate", EARLY, LATE])).warnings
    assert "lack 2024-01-12" in warning.message


def test_a_filled_holiday_is_harmless_if_rates_count_from_their_date(spec, tables):
    dated = changed_spec(spec, {"readings": {"sofr_date": "dated"}})
    assert warned(dated, tables, EARLY, "2024-01-12..2024-01-15,6", LATE) == []
    assert warned(dated, tables, EARLY, LATE) == [("missing-rate", 15)]


def test_a_rate_left_out_between_two_runs_is_noticed(spec, tables):
    first = tables(prices=PRICES, rates=["date,rate", EARLY])
    state = run(spec, first, end=date(2024, 1, 12)).state
    assert warned(spec, tables, LATE, resume=state) == [("missing-rate", 15)]
    assert warned(spec, tables, "2024-01-12,6", LATE, resume=state) == []


def test_a_sibling_names_the_calendar_of_its_own_rate(spec, tables):
    london = changed_spec(spec, {"accrual": {"rate_calendar": "london"}})
    assert warned(london, tables, EARLY, "2024-01-12,6", LATE) == [("missing-rate", 16)]
    with pytest.raises(SpecError, match="no calendar 'euro'"):
        run(changed_spec(spec, {"accrual": {"rate_calendar": "euro"}}), tables())


@pytest.mark.parametrize(
    ("day", "has_sofr"),
    [
        ("2018-11-12", False),  # Veterans Day fell on the Sunday
        ("2023-11-10", True),  # and here on the Saturday
        ("2024-03-29", False),
        ("2024-10-14", False),
        ("2024-11-11", False),
        ("2025-01-09", True),
    ],
)
def test_sofr_has_holidays_of_its_own(day, has_sofr):
    assert sofr_calendar().is_business_day(date.fromisoformat(day)) == has_sofr


def test_the_calendar_has_exactly_the_days_of_the_new_york_feds_file(shared):
    rates = read_rates(shared / "layouts" / "nyfed_SOFR_2018_2025.xlsx")
    days = tuple(sorted(rate.date for rate in rates))
    assert len(days) > 1600
    assert sofr_calendar().between(days[0], days[-1]) == days
