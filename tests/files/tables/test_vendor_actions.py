"""Synthetic files in vendors' layouts. Expected values are worked out beside each."""

from decimal import Decimal

import pandas as pd
import pytest
from files.tables.reading import SPEC, Everything, closes, codes, day, folder, problems

from indexspec import ReadOptions, data_from_tables, read_prices
from indexspec.model.errors import IndexSpecWarning

DAYS = ("2024-01-02", "2024-01-03", "2024-01-04")
ACTIONS = "date,id,type,amount,new,held,other\n"


def export(header, *rows):
    return header + "\n" + "".join(f"{d},{row}\n" for d, row in zip(DAYS, rows, strict=True))


def actions(data):
    return sorted(
        (str(x.date), x.tag, (x.new, x.held) if x.tag == "split" else x.amount)
        for x in data.actions
    )


# A closes at 100, pays 2 and closes at 98, then splits 2-for-1 and closes at 49.
AS_TRADED = {("A", d): x for d, x in zip(DAYS, ("100.0", "98.0", "49.0"), strict=True)}
PAID = [(DAYS[1], "dividend", 2), (DAYS[2], "split", (2, 1))]
YAHOO = export("Date,Close,Adj Close,Volume", "50,49,20", "49,49,20", "49,49,20")
YFINANCE = export(
    "Date,Close,Adj Close,Volume,Dividends,Stock Splits",
    *("50,49,20,0,0", "49,49,20,1,0", "49,49,20,0,2.0"),
)
TRADED_ROWS = ("100,49,10,0.0,1.0", "98,49,10,2.0,1.0", "49,49,20,0.0,2.0")
DIVIDENDS, SPLITS = f"Date,Dividends\n{DAYS[1]},1\n", f"Date,Stock Splits\n{DAYS[2]},2:1\n"
VENDORS = {
    "yfinance": {"prices/A.csv": YFINANCE},
    "yfinance, adjusted for dividends": {
        "prices/A.csv": export(
            "Date,Close,Volume,Dividends,Stock Splits", "49,20,0,0", "49,20,1,0", "49,20,0,2"
        )
    },
    "yfinance download": {
        "prices.csv": export(
            "Price,Adj Close,Close,Dividends,Stock Splits,Volume\nTicker,A,A,A,A,A\nDate,,,,,",
            *("49,50,0,0,20", "49,49,1,0,20", "49,49,0,2,20"),
        )
    },
    **{
        name: {"prices/A.csv": export(header, *TRADED_ROWS)}
        for name, header in {
            "Alpha Vantage": "timestamp,close,adjusted_close,volume,dividend_amount,"
            "split_coefficient",
            "Alpha Vantage, numbered": "date,4. close,5. adjusted close,6. volume,"
            "7. dividend amount,8. split coefficient",
            "Tiingo": "date,close,adjClose,volume,divCash,splitFactor",
            "Quandl WIKI": "Date,Close,Adj. Close,Volume,Ex-Dividend,Split Ratio",
            "Quandl EOD": "Date,Close,Adj_Close,Volume,Dividend,Split",
        }.items()
    },
    "Sharadar": {
        "prices.csv": export(
            "date,ticker,close,volume,dividends,closeunadj",
            *("A,50,20,0,100", "A,49,20,1,98", "A,49,20,0,49"),
        )
    },
    "CRSP": {
        "prices.csv": export(
            "date,PERMNO,TICKER,PRC,VOL,DIVAMT,FACPR",
            *("1,A,100,10,,", f"1,A,98,10,1.5,0\n{DAYS[1]},1,A,98,10,0.5,0", "1,A,49,20,,1"),
        )
    },
    "Yahoo's files": {"prices/A.csv": YAHOO, "dividends/A.csv": DIVIDENDS, "splits/A.csv": SPLITS},
    "Yahoo's files, beside the prices": {
        "prices/A.csv": YAHOO,
        "prices/A_dividends.csv": DIVIDENDS,
        "prices/A-splits.csv": SPLITS,
    },
    "Yahoo's files, with closes as traded": {
        "prices/A.csv": export("Date,Close,Volume", "100,10", "98,10", "49,20"),
        "dividends.csv": DIVIDENDS,
        "splits.csv": SPLITS,
    },
    "the same twice": {"prices/A.csv": YFINANCE, "actions/A.csv": DIVIDENDS},
}


@pytest.mark.parametrize("vendor", VENDORS)
def test_every_vendor_gives_the_same_closes_and_actions_as_traded(tmp_path, vendor):
    data = folder(tmp_path, VENDORS[vendor], actions_from_prices=True)
    assert (closes(data.prices), actions(data)) == (AS_TRADED, PAID)
    assert data.prices.volumes.ravel().tolist() == [10, 10, 20]
    assert codes(data) == ["adjusted-close"] * ("for dividends" in vendor)


@pytest.mark.parametrize("vendor", VENDORS)
def test_without_the_option_a_warning_counts_them(tmp_path, vendor):
    data = folder(tmp_path, VENDORS[vendor])
    assert (data.actions, codes(data)[-1]) == ((), "unused-vendor-actions")
    assert "1 dividend and 1 split of 'A'" in data.warnings[-1].message


def test_actions_on_file_are_neither_counted_nor_doubled(tmp_path):
    on_file = f"{ACTIONS}{DAYS[1]},A,dividend,2,,,\n{DAYS[2]},A,split,,2,1,\n"
    files = {"prices/A.csv": YFINANCE, "actions.csv": on_file}
    assert codes(folder(tmp_path, files)) == ["adjusted-close"]
    data = folder(tmp_path, files, actions_from_prices=True)
    assert (closes(data.prices), actions(data), codes(data)) == (AS_TRADED, PAID, [])


@pytest.mark.parametrize("row", [f"{DAYS[1]},A,dividend,3,,,", f"{DAYS[0]},A,dividend,2,,,"])
def test_where_amount_or_date_differ_the_file_stands_with_a_warning(tmp_path, row):
    files = {"prices/A.csv": YFINANCE, "actions.csv": ACTIONS + row}
    data = folder(tmp_path, files, actions_from_prices=True)
    assert [x.source.file for x in data.actions if x.tag == "dividend"] == ["actions.csv"]
    assert codes(data) == ["conflicting-action"]


def test_a_spinoff_on_file_replaces_the_split_that_yahoo_makes_of_it(tmp_path):
    files = {"prices/A.csv": YFINANCE, "actions.csv": f"{ACTIONS}{DAYS[2]},A,spinoff,,1,1,B"}
    data = folder(tmp_path, files, actions_from_prices=True)
    assert closes(data.prices) == AS_TRADED
    assert [x.tag for x in data.actions] == ["spinoff", "dividend"]


@pytest.mark.parametrize(
    ("cell", "ratio"),
    [("0.3333", (1, 3)), ("1.5", (3, 2)), ("1/5", (1, 5)), ("1.046", (523, 500))],
)
def test_a_split_keeps_its_exact_ratio(tmp_path, cell, ratio):
    files = {"prices/A.csv": export("date,close,splitFactor", "9,1", f"9,{cell}", "9,")}
    assert actions(folder(tmp_path, files, actions_from_prices=True)) == [(DAYS[1], "split", ratio)]


def test_dividends_beside_closes_that_look_adjusted_give_a_warning(tmp_path):
    files = {
        "prices/A.csv": export("Date,Close", *["48.123456789"] * 3),
        "dividends.csv": DIVIDENDS,
    }
    assert codes(folder(tmp_path, files, actions_from_prices=True)) == ["adjusted-close"]


def test_capital_gains_count_unless_the_dividend_can_include_them(tmp_path):
    text = export("Date,Close,Adj Close,Dividends,Capital Gains", "9,9,0,0", "9,9,0,2", "9,9,3,1")
    data = folder(tmp_path, {"prices/A.csv": text}, actions_from_prices=True)
    assert actions(data) == [(DAYS[1], "special_dividend", 2), (DAYS[2], "dividend", 3)]
    assert codes(data) == ["capital-gains"]


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"prices/A.csv": export("date,close,divCash", "9,0", "9,soon", "9,0")}, "unparsed-column"),
        ({"prices/A.csv": YAHOO, "dividends/A.csv": "Date,Dividends\nsoon,1"}, "unread-file"),
    ],
)
def test_faulty_actions_are_fatal_only_if_they_are_to_be_applied(tmp_path, files, code):
    assert codes(folder(tmp_path, files)) == [code]
    assert "'soon'" in problems(folder, tmp_path, files, actions_from_prices=True)[0]


def test_actions_are_not_applied_to_a_close_that_is_adjusted_by_choice(tmp_path):
    options = {"price_column": "Adj Close", "actions_from_prices": True}
    assert "count twice" in problems(folder, tmp_path, {"prices/A.csv": YFINANCE}, **options)[0]


@pytest.mark.parametrize("name", ["actions.csv", "prices/A.csv"])
def test_a_misplaced_list_of_dividends_is_told_where_to_go(tmp_path, name):
    assert "dividends/ID.csv" in problems(folder, tmp_path, {name: DIVIDENDS})[0]


def test_the_settings_of_a_folder_can_ask_for_them(tmp_path):
    settings = 'format = 1\n["prices/*"]\nactions_from_prices = true'
    assert actions(folder(tmp_path, {"prices/A.csv": YFINANCE, "formats.toml": settings})) == PAID


def test_a_frame_gives_them_too():
    columns = {"close": [50.0, 49, 49], "Dividends": [0, 1.0, 0], "Stock Splits": [0, 0, 2.0]}
    frame = pd.DataFrame({"date": DAYS, "id": "A", "Adj Close": 49.0, **columns})
    options = ReadOptions(actions_from_prices=True)
    data = data_from_tables(SPEC, guideline=Everything, options=options, prices=frame)
    assert (closes(data.prices), actions(data)) == (AS_TRADED, PAID)


@pytest.mark.parametrize("applied", [False, True])
def test_reading_prices_alone_says_what_it_leaves_out(tmp_path, applied):
    (tmp_path / "A.csv").write_text(YFINANCE)
    with pytest.warns(IndexSpecWarning, match="1 dividend|leaves out 2"):
        prices = read_prices(tmp_path / "A.csv", options=ReadOptions(actions_from_prices=applied))
    assert prices.close("A", day(DAYS[0])) == Decimal(100 if applied else 50)


def test_the_command_line_applies_them(tmp_path, cli):
    folder(tmp_path, {"prices/A.csv": YFINANCE, "weights.csv": f"date,id,weight\n{DAYS[0]},A,1"})
    run = ("run", "dillon-valuation", tmp_path, "--start", DAYS[0], "--format", "csv")
    assert f"{DAYS[2]},98.00" in cli(*run).stdout
    assert f"{DAYS[2]},100.00" in cli(*run, "--actions-from-prices").stdout
