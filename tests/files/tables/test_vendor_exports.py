"""Expected values are those printed in the files."""

from decimal import Decimal

import pytest
from files.tables.reading import Everything, codes, day, folder, problems

YFINANCE, BLOOMBERG = ["adjusted-close"], ["formula-without-value", "several-sheets"]


def dropped_in(shared, file, name):
    return {f"{name}.{file.partition('.')[2]}": (shared / "layouts" / file).read_bytes()}


@pytest.mark.parametrize(
    ("file", "date", "close", "volume", "warnings"),
    [
        ("yahoo_LMT.csv", "2023-01-03", "477.529999", 1657200, []),
        ("yfinance_history_tz_LMT.csv", "2024-01-02", "441.2265930175781", 1206500, YFINANCE),
        ("yfinance_multiheader_DAX.csv", "2023-01-02", "14069.259765625", 34978500, YFINANCE),
        ("nasdaq_com_2020_AAPL.csv", "2020-05-22", "318.89", 20450750, []),
        ("investing_com_DJIA_2024.csv", "2024-01-02", "37715.04", 340520000, []),
        ("german_semicolon_DAX.csv", "2016-03-18", "9950.8", 8494747648, []),
        ("bloomberg_bdh_SPX.xlsx", "2023-01-03", "3824.14", None, BLOOMBERG),
    ],
)
def test_a_price_export_loads_as_it_is(shared, tmp_path, file, date, close, volume, warnings):
    data = folder(tmp_path, dropped_in(shared, file, "prices/X"))
    assert data.prices.close("X", day(date)) == Decimal(close)
    assert data.prices.volume("X", day(date)) == volume
    assert codes(data) == warnings


@pytest.mark.parametrize(
    ("file", "date", "percent", "warnings"),
    [
        ("fred_SOFR_2019_2024.csv", "2019-09-03", "2.17", []),
        ("fred_USD3MTD156N_2016_2021.csv", "2021-08-31", "0.11963", []),
        ("nyfed_SOFR_2018_2025.xlsx", "2025-01-02", "4.4", []),
        ("fred_SOFRINDEX_2019_2024.csv", "2019-08-30", "1.0316827", ["rate-is-index"]),
    ],
)
def test_a_rate_export_loads_as_it_is(shared, tmp_path, file, date, percent, warnings):
    data = folder(tmp_path, dropped_in(shared, file, "rates"))
    assert {rate.date: rate.percent for rate in data.rates}[day(date)] == Decimal(percent)
    assert codes(data) == warnings


def test_among_several_tenors_the_guideline_or_the_option_chooses(shared, tmp_path):
    class ThreeMonths(Everything):
        rate_columns = ("3M",)

    files = dropped_in(shared, "libor_dotted_dates.csv", "rates")
    assert "--rate-column" in problems(folder, tmp_path, files)[0]
    assert folder(tmp_path, files, ThreeMonths).rates[0].percent == Decimal("2.00088")
    latest = folder(tmp_path, files, ThreeMonths, rate_column="6m").rates[0]
    assert (latest.date, latest.percent) == (day("2019-10-14"), Decimal("1.978"))


def test_real_sofr_near_zero_is_not_taken_for_fractions(shared, tmp_path):
    header, *rows = (shared / "layouts" / "fred_SOFR_2019_2024.csv").read_text().splitlines()
    text = "\n".join([header, *(row for row in rows if "2020-04" < row < "2022")])
    assert codes(folder(tmp_path, {"rates.csv": text})) == []
