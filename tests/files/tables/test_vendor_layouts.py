"""Synthetic files in the layouts of vendors of prices, levels, exchange rates and holdings."""

import io
import zipfile
from decimal import Decimal

import polars as pl
import pytest
from files.tables.reading import closes, codes, day, folder, problems, texts

from indexspec import ReadOptions, read_holdings, read_levels
from indexspec.files.single import FundShares

DAY = day("2024-01-02")
PRICES = "date,A,BRK.B\n2024-01-02,1,1\n"


def parquet(**columns):
    pl.DataFrame(columns).write_parquet(content := io.BytesIO())
    return content.getvalue()


def zipped(*texts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for n, text in enumerate(texts):
            archive.writestr(f"{n}.csv", text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("prices.csv", '"Index","A.Open","A.Close","A.Adjusted"\n"2024-01-02",1,2.5,2\n'),
        ("prices/A.csv", '"","GSPC.Close","GSPC.Volume"\n"2024-01-02",2.5,7\n'),
        ("prices/A.txt", '"Index" "A.Close" "A.Adjusted"\n2024-01-02 2.5 2\n'),
        ("prices.csv", "symbol,date,close,adjusted\nA,2024-01-02,2.5,2\n"),
        ("prices.csv", "ticker,date,close,closeadj,closeunadj\nA,2024-01-02,1.25,1,2.5\n"),
        ("prices/A.csv", "Date,Close,Unadjusted Close\n2024-01-02,1,2.5\n"),
        ("prices.csv", "PERMNO,DlyCalDt,Ticker,DlyPrc,DlyVol\n1,2024-01-02,A,2.5,-99\n"),
        ("prices/A.txt", "<TICKER>,<DATE>,<CLOSE>,<VOL>\nA.US,20240102,2.5,7\n"),
        ("prices/A.txt", "Date;Symbol;Indexvalue;\n02.01.2024;SX5E;2.5;\n"),
        ("prices/A.csv", "date,Close (EUR),Close\n2024-01-02,2,2.5\n"),
        ("prices.zip", zipped("date,A\n2024-01-02,2.5\n")),
        ("prices.parquet", parquet(date=[DAY], id=["A"], close=[2.5])),
        ("prices.parquet", parquet(A=[2.5], __index_level_0__=[DAY])),
        (
            "prices.parquet",
            parquet(**{"('Close', 'A')": [2.5], "('Adj Close', 'A')": [2.0], "Date": [DAY]}),
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "binary",
)
def test_the_close_as_traded_is_found(tmp_path, name, content):
    data = folder(tmp_path, {name: content})
    assert (closes(data.prices), codes(data)) == ({("A", "2024-01-02"): "2.5"}, [])


def test_fractional_volumes_betray_adjusted_closes():
    data = texts(prices="date,id,close,volume\n2024-01-02,A,48,1041.67\n")
    assert codes(data) == ["adjusted-close"]


def test_crsp_marks_a_midpoint_with_a_minus_and_no_price_with_zero():
    data = texts(prices="PERMNO,date,PRC\n7,20240102,-51\n7,20240103,0\n")
    assert (closes(data.prices), codes(data)) == ({("7", "2024-01-02"): "51.0"}, ["midpoint-price"])


def test_a_reused_ticker_gives_a_warning_and_the_option_picks_permnos(tmp_path):
    files = {"prices.csv": "PERMNO,date,TICKER,PRC\n7,20240102,A,5\n8,20240103,A,9\n"}
    assert codes(folder(tmp_path, files)) == ["reused-id"]
    assert folder(tmp_path, files, id_column="permno").prices.ids == ("7", "8")


def test_a_crsp_row_without_a_ticker_goes_by_its_permno():
    data = texts(prices="PERMNO,date,TICKER,PRC\n7,20240102,A,5\n8,20240102,,9\n")
    assert closes(data.prices) == {("A", "2024-01-02"): "5.0", ("8", "2024-01-02"): "9.0"}


def test_a_note_beside_quantmods_columns_is_no_security():
    data = texts(prices="Index,A.CLOSE,checked,A.VOLUME\n2024-01-02,2,1,7\n")
    assert (data.prices.ids, codes(data)) == (("A",), ["unknown-column"])


def test_a_zip_archive_of_several_files_is_refused(tmp_path):
    assert "one file" in problems(folder, tmp_path, {"fx.zip": zipped("a", "b")})[0]


def test_an_original_beside_its_converted_copy_is_not_read(tmp_path):
    data = folder(tmp_path, {"prices.csv": PRICES, "prices.parquet": b"", "prices.xls": b""})
    assert codes(data) == ["unread-file"] * 2


def test_stoxx_levels_are_chosen_by_the_symbol_in_the_last_header_row(tmp_path):
    path = tmp_path / "sx5e.txt"
    path.write_text("Title\nDate ;Blue;Blue\n ;Europe;Euro\n ;SX5P;SX5E\n02.01.2024; 1.50; 2.50;\n")
    assert read_levels(path) == {DAY: Decimal("2.50")}
    assert read_levels(path, options=ReadOptions(level_column="SX5P")) == {DAY: Decimal("1.5")}


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ("Date,USD,JPY,CYP,GBP,\n2024-01-02,1.25,125,N/A,0.5,\n", []),
        ("date, usd, jpy, gbp, \n02 January 2024, 1.25, 125, 0.5, \n", []),
        ("Date,GBP,JPY,USD\n2024-01-02,0.5,125,1.25\n", ["assumed-euro-rates"]),
        (
            "CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nUSD,EUR,2024-01-02,1.25\n"
            "JPY,EUR,2024-01-02,125\nGBP,EUR,2024-01-02,0.5\n",
            [],
        ),
    ],
)
def test_rates_per_euro_are_crossed_into_the_index_currency(text, warnings):
    data = texts(fx=text, prices="date,id,close,currency\n2024-01-02,A,1,GBp\n")
    rates = {rate.currency: float(rate.rate) for rate in data.fx if rate.date == DAY}
    assert rates == {"EUR": 1.25, "JPY": 0.01, "GBP": 2.5, "GBp": 0.025}
    assert codes(data) == warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,EUR,GBP\n2024-01-02,1.1,1.3", "not the ECB's"),
        ("date,GBP\n2024-01-02,1.3", "lack the index currency USD"),
        ("Date,USD,JPY\n2024-01-02,1.1,0", "row 2: JPY must be above zero"),
        ("Date,USD\n2024-01-02,1.1\n2024-01-02,1.2", "row 3: a second rate of USD"),
    ],
)
def test_other_wide_rates_are_refused(text, message):
    assert message in problems(texts, fx=text)[0]


# Each fund holds 30 shares of A worth 60, 10 of BRK.B worth 20, and 20 in cash.
FUNDS = {
    "iShares": 'Fund\nFund Holdings as of,"Jan 02, 2024"\nInception Date,"May 15, 2000"\n\xa0\n'
    "Ticker,Name,Asset Class,Market Value,Weight (%),Shares,Price\nA,X,Equity,60,60,30,2\n"
    "BRKB,Y,Equity,20,20,10,2\nUSD,Z,Cash,20,20,20,-\nESH4,F,Futures,0,0,1,9\n",
    "iShares, German": 'Fondsposition per,"02.Jan.2024"\n'
    "Emittententicker,Name,Anlageklasse,Marktwert,Gewichtung (%),Nominale\n"
    'A,X,Aktien,"60,00","60,00",30\nBRKB,Y,Aktien,20,20,10\nXT,Z,Geldmarkt,20,20,20\n',
    "SPDR": "Ticker Symbol:,SPY\nHoldings:,As of 02-Jan-2024\nName,Ticker,Weight,Shares Held\n"
    "X,A,60,30\nY,BRK.B,20,10\nUS DOLLAR,CASH_USD,15,15\nUS DOLLAR,-,5,5\n",
    "Tidal": "Date,StockTicker,CUSIP,SecurityName,Shares,MarketValue,Weightings,SharesOutstanding\n"
    "01/02/2024,A,1,X,30,60,60%,9\n01/02/2024,BRK/B,2,Y,10,20,20%,9\n"
    "01/02/2024,FGXXX,3,Z,21,21,21%,9\n01/02/2024,Cash&Other,4,Cash & Other,-1,-1,-1%,9\n",
    "ARK": "date,fund,company,ticker,cusip,shares,market value ($),weight (%)\n"
    "01/02/2024,K,X,A UW,1,30,$60.00,60.00%\n01/02/2024,K,Y,BRK.B,2,10,$20.00,20.00%\n"
    "01/02/2024,K,Z,,3,20,$20.00,20.00%\n",
}


@pytest.mark.parametrize("fund", FUNDS)
def test_a_funds_file_serves_as_weights_and_as_holdings(tmp_path, fund):
    data = folder(tmp_path, {"prices.csv": PRICES, "weights.csv": FUNDS[fund]})
    assert {(x.date, x.id): x.weight for x in data.weights} == {
        (DAY, "A"): 0.75,
        (DAY, "BRK.B"): 0.25,
    }
    assert set(codes(data)) - {"respelt-id"} == {"left-out-holdings"}
    holdings = read_holdings(tmp_path / "weights.csv", priced=data.prices.ids)
    assert holdings == {DAY: {"A": 30, "BRK.B": 10}} and isinstance(holdings[DAY], FundShares)


def test_companies_named_like_cash_stay():
    names = {"CASH": "PATHWARD", "FCFS": "FIRSTCASH", "DG": "DOLLAR GENERAL", "CCV": "CASH CONV"}
    rows = "".join(f"{id},{name},25\n" for id, name in names.items())
    data = texts(weights=f"As of 2024-01-02\nTicker,Name,Weight\n{rows}")
    assert ([row.id for row in data.weights], codes(data)) == (list(names), [])


def test_market_values_give_the_digits_that_weights_lack():
    rows = "A,1,99996,100.00\nB,1,4,0.00\n"
    data = texts(weights=f"As of 2024-01-02\nTicker,Shares,Market Value,Weight (%)\n{rows}")
    assert [row.weight for row in data.weights] == [Decimal("0.99996"), Decimal("0.00004")]


def test_a_part_of_a_funds_holdings_gives_a_warning():
    data = texts(weights="As of 2024-01-02\nTicker,Weight\nA,7\nB,6\n")
    assert codes(data) == ["incomplete-holdings"]


def test_a_folder_of_weights_has_a_file_for_each_date(tmp_path):
    files = {f"weights/{n}.csv": FUNDS["SPDR"].replace("02-Jan", f"0{n}-Jan") for n in (2, 3)}
    assert {row.date.day for row in folder(tmp_path, files).weights} == {2, 3}
