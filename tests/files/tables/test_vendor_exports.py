"""Expected values are those printed in the files."""

from decimal import Decimal

import pytest
from files.tables.reading import Everything, codes, day, folder, problems

from indexspec import read_holdings, read_levels

YFINANCE, BLOOMBERG = ["adjusted-close"], ["formula-without-value", "several-sheets"]


def dropped_in(shared, file, name):
    return {f"{name}.{file.partition('.')[2]}": (shared / "layouts" / file).read_bytes()}


@pytest.mark.parametrize(
    ("file", "date", "close", "volume", "warnings"),
    [
        ("yahoo_LMT.csv", "2023-01-03", "477.529999", 1657200, []),
        (
            "yfinance_history_tz_LMT.csv",
            "2024-01-02",
            "441.2265930175781",
            1206500,
            [*YFINANCE, "unused-vendor-actions"],
        ),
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


def exported(shared, file, name):
    return {f"{name}.{file.partition('.')[2]}": (shared / "exports" / file).read_bytes()}


@pytest.mark.parametrize(
    ("file", "date", "close", "volume", "warnings"),
    [
        ("AAPL.parquet", "2010-01-04", 7.643214, 493729600, []),
        ("alphavantage_AAPL.csv", "2000-01-03", 111.94, 4783900, ["unused-vendor-actions"]),
        ("eodhd_IBM.csv", "2010-01-04", 132.45, 6155846, []),
        ("quantmod_AAPL.csv", "2023-10-27", 168.220001220703, 58499100, []),
        ("stooq_ibm.csv", "2024-03-08", 195.95, 3943113, ["adjusted-close"]),
        ("tiingo_AAPL.csv", "2015-05-27", 132.045, 45833246, ["unused-vendor-actions"]),
        ("yf_CALM.csv", "2024-08-21", 71.88999938964844, 329900, ["unused-vendor-actions"]),
    ],
)
def test_further_price_exports_load(shared, tmp_path, file, date, close, volume, warnings):
    data = folder(tmp_path, exported(shared, file, "prices/X"))
    assert float(data.prices.close("X", day(date))) == pytest.approx(close, rel=1e-7)
    assert (data.prices.volume("X", day(date)), codes(data)) == (volume, warnings)


def test_yahoos_files_with_their_splits_undone_equal_tiingos_as_traded(shared, tmp_path_factory):
    files = exported(shared, "AAPL.parquet", "prices/X")
    files |= exported(shared, "yf_dividends.csv", "dividends/X")
    files["splits/X.csv"] = "Date,Stock Splits\n2014-06-09,7:1\n2020-08-31,4:1\n"
    yahoo, tiingo = (
        folder(tmp_path_factory.mktemp("data"), one, actions_from_prices=True)
        for one in (files, exported(shared, "tiingo_AAPL.csv", "prices/X"))
    )
    paid = {action.date: action.amount for action in yahoo.actions if action.tag == "dividend"}
    assert len(tiingo.actions) == 20 and all(paid[x.date] == x.amount for x in tiingo.actions)
    rows = [yahoo.prices.rows[date] for date in tiingo.prices.dates]
    assert yahoo.prices.closes[rows] == pytest.approx(tiingo.prices.closes, rel=1e-3)


@pytest.mark.parametrize(
    ("file", "count", "date", "level"),
    [
        ("msci.xls", 566, "2017-01-31", "1792.403"),
        ("spdji.xls", 1258, "2023-08-02", "400.19"),
        ("sx5e.txt", 6421, "2011-11-18", "2236.68"),
    ],
)
def test_published_levels_load(shared, file, count, date, level):
    levels = read_levels(shared / "exports" / file)
    assert (len(levels), levels[day(date)]) == (count, Decimal(level))


def test_the_ecbs_rates_load(shared, tmp_path):
    data = folder(tmp_path, exported(shared, "ecb_eurofxref.csv", "fx"))
    rates = {x.currency: float(x.rate) for x in data.fx if x.date == day("2022-11-10")}
    assert (rates["EUR"], rates["GBP"]) == (0.9954, pytest.approx(0.9954 / 0.87298))
    assert codes(data) == []


@pytest.mark.parametrize(
    ("file", "date", "count", "id", "shares", "percent"),
    [
        ("ark.csv", "2024-06-04", 35, "TSLA", 4125293, 11.75),
        ("ishares_IVV.csv", "2023-04-06", 503, "AAPL", 132089986, 7.12),
        ("spdr_holdings.xlsx", "2024-05-10", 503, "MSFT", 87116767, 7.020973),
        ("tidal_SPUS.csv", "2025-10-31", 212, "NVDA", 1340263, 15),
    ],
)
def test_a_funds_holdings_load(shared, tmp_path, file, date, count, id, shares, percent):
    data = folder(tmp_path, exported(shared, file, "weights"))
    weights = {row.id: float(row.weight) for row in data.weights if row.date == day(date)}
    assert (len(weights), sum(weights.values())) == (count, pytest.approx(1))
    assert weights[id] == pytest.approx(percent / 100, rel=0.01)  # more by the cash left out
    assert set(codes(data)) - {"skipped-row"} == {"left-out-holdings"}
    holdings = read_holdings(shared / "exports" / file)[day(date)]
    assert (holdings.keys(), holdings[id]) == (weights.keys(), shares)
