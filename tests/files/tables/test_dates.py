import pytest
from files.tables.reading import codes, day, folder, problems, texts


def prices(*dates):
    return "date;A\n" + "".join(f"{date};1\n" for date in dates)


@pytest.mark.parametrize(
    "spelling",
    [
        *("2024-03-15", "2024/3/15", "2024.03.15", "20240315", "2024-Mar-15", "15.03.2024"),
        *("15. 3. 2024", "15/03/24", "3/15/2024", "15-03-2024", "15-Mar-24", "15MAR2024"),
        *("15 March 2024", "Mar 15, 2024", "Friday, March 15th, 2024", "15. März 2024"),
        *("Fr., 15. Mrz 2024", "2024-03-15 16:00", "3/15/2024 12:00:00 AM"),
        *("2024-03-15T00:00:00.000Z", "2024-03-15 00:00:00-05:00", "2024-03-15 16:00:00+0900"),
    ],
)
def test_usual_spellings_give_the_same_day(spelling):
    assert texts(prices=prices(spelling)).prices.dates == (day("2024-03-15"),)


@pytest.mark.parametrize(
    "spelling",
    ["2024-02-30", "13/13/2024", "0024-03-15", "2024-03", "24-03-15", "45366", "2024-03-15 25:00"],
)
def test_what_is_no_certain_date_is_refused(spelling):
    (problem,) = problems(texts, prices=prices("2024-01-02", spelling))
    assert problem.startswith(f"prices.csv, row 3: date must be a date, not '{spelling}'")


@pytest.mark.parametrize(
    ("other", "expected"), [("13/02/2024", "2024-02-01"), ("02/13/2024", "2024-01-02")]
)
@pytest.mark.parametrize("option", [None, "dmy", "mdy"])
def test_one_date_settles_the_order_whatever_the_option(tmp_path, other, expected, option):
    data = folder(tmp_path, {"prices.csv": prices("01/02/2024", other)}, date_order=option)
    assert data.prices.dates == (day(expected), day("2024-02-13"))


def test_an_open_order_is_an_error_that_names_the_option(tmp_path):
    files = {"prices.csv": prices("01/01/2024", "01/02/2024")}
    (problem,) = problems(folder, tmp_path, files)
    assert "row 3: '01/02/2024'" in problem and "--date-order" in problem
    assert folder(tmp_path, files, date_order="dmy").prices.dates[1] == day("2024-02-01")
    assert folder(tmp_path, files, date_order="mdy").prices.dates[1] == day("2024-01-02")


def test_one_column_settles_the_order_of_another():
    (row,) = texts(disruptions="id,start,end\nA,02/01/2024,02/20/2024\n").disruptions
    assert row.start == day("2024-02-01")


def test_both_orders_in_one_file_are_refused():
    (problem,) = problems(texts, prices=prices("13/01/2024", "14/01/2024", "01/15/2024"))
    assert "row 4" in problem


def test_dotted_dates_have_the_day_first(tmp_path):
    data = folder(tmp_path, {"prices.csv": prices("01.02.2024")}, date_order="mdy")
    assert (data.prices.dates, codes(data)) == ((day("2024-02-01"),), ["dotted-dates"])


def test_a_sunday_evening_in_utc_needs_the_time_zone(tmp_path):
    files = {"prices.csv": prices("2023-08-13 22:00+00:00")}
    (problem,) = problems(folder, tmp_path, files)
    assert "time zone" in problem and "--timezone" in problem
    assert folder(tmp_path, files, timezone="Europe/Berlin").prices.dates == (day("2023-08-14"),)


def test_a_local_midnight_keeps_its_day_in_any_time_zone(tmp_path):
    files = {"prices.csv": prices("2024-01-02 00:00:00-05:00")}
    assert folder(tmp_path, files, timezone="America/Denver").prices.dates == (day("2024-01-02"),)


def test_a_shift_is_noticed_after_the_zone_or_the_time_was_cut_off():
    assert "time zone" in problems(texts, prices=prices("2023-08-13 22:00:00"))[0]
    assert codes(texts(prices=prices("2023-08-13", "2023-08-17", "2023-08-20"))) == [
        "shifted-dates"
    ]
