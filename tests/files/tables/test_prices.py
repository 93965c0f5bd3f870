import pytest
from files.tables.reading import closes, codes, day, folder, problems, texts

DAY = day("2024-01-02")


def test_a_long_file_gives_volumes_currencies_and_the_row_of_each_close():
    prices = texts(
        prices="date,id,close,volume,currency\n2024-01-03,B,2,,GBp\n2024-01-02,A,1.5,0,\n"
        "2024-01-02,B,3,700,GBp\n"
    ).prices
    assert (prices.volume("A", DAY), prices.volume("B", DAY)) == (0, 700)
    assert prices.currencies == {"B": "GBp"}
    assert str(prices.source("B", DAY)) == "prices.csv, row 4"


def test_a_folder_has_a_file_for_each_id(tmp_path):
    files = {
        "prices/BRK.B.csv": "Date,Open,Close,Adj Close,Volume\n2024-01-02,1,2,1.9,50\n",
        "prices/0005.CSV": "Datum;ISIN;Kurs\n03.01.2024;GB0005405286;4,5\n",
        "prices/NA.csv": "2024-01-02,7\n",
        "prices/.DS_Store": b"\0",
    }
    data = folder(tmp_path, files)
    assert closes(data.prices) == {
        ("BRK.B", "2024-01-02"): "2.0",
        ("0005", "2024-01-03"): "4.5",
        ("NA", "2024-01-02"): "7.0",
    }
    assert (data.prices.volume("BRK.B", DAY), data.prices.volume("NA", DAY)) == (50, None)
    assert str(data.prices.source("0005", day("2024-01-03"))) == "prices/0005.CSV, row 2"
    assert codes(data) == []


def test_two_files_for_one_id_are_refused(tmp_path):
    files = dict.fromkeys(("prices/A.csv", "prices/A.tsv"), "date,close\n2024-01-02,1\n")
    assert "A has prices in prices/A.csv too" in problems(folder, tmp_path, files)[0]


def test_tickers_may_be_named_like_columns():
    prices = texts(prices="date,ID,NAV,LOW,DAY\n2024-01-02,,2,3,4\n2024-01-03,1.5,2,3,4\n").prices
    assert prices.ids == ("DAY", "ID", "LOW", "NAV")


def test_remarks_beside_wide_prices_are_no_security():
    data = texts(prices="date,A,Remarks\n2024-01-02,1,checked\n")
    assert (data.prices.ids, codes(data)) == (("A",), ["unknown-column"])


def test_ids_that_differ_only_in_case_give_a_warning():
    assert codes(texts(prices="date,id,close\n2024-01-02,A,1\n2024-01-03,a,1\n")) == ["similar-ids"]


@pytest.mark.parametrize("heading", ["Adj Close", "adjusted_close", "adjClose", "Adj. Close**"])
def test_an_adjusted_close_is_taken_only_on_demand_and_then_with_a_warning(tmp_path, heading):
    files = {"prices/A.csv": f"date,{heading}\n2024-01-02,1.9\n"}
    (problem,) = problems(folder, tmp_path, files)
    assert "as traded" in problem and "--price-column" in problem
    data = folder(tmp_path, files, price_column=heading)
    assert (closes(data.prices), codes(data)) == ({("A", "2024-01-02"): "1.9"}, ["adjusted-close"])


@pytest.mark.parametrize(
    ("fields", "expected"), [("Close,Close,Low,Low", 1), ("Close,Close,Adj Close,Adj Close", 0)]
)
def test_a_yfinance_download_gives_a_warning_unless_it_has_both_closes(fields, expected):
    data = texts(prices=f"Price,{fields}\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,5,6,3,4\n")
    assert closes(data.prices) == {("A", "2024-01-02"): "5.0", ("B", "2024-01-02"): "6.0"}
    assert codes(data) == ["adjusted-close"] * expected


def test_a_warning_that_many_files_share_is_given_once(tmp_path):
    files = {f"prices/S{n}.csv": "Date,Close,Dividends\n2024-01-02,1,0\n" for n in range(9)}
    (caution,) = folder(tmp_path, files).warnings
    assert caution.message.endswith("(and in 8 more files)")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,id,close\n2024-01-02,A,0", "row 2: close must be finite and above zero"),
        ("date,A\n2024-01-02,-1", "row 2: close of A must be finite and above zero"),
        ("date,id,close,volume\n2024-01-02,A,1,-5", "row 2: volume must be finite and zero or"),
        ("date,id,close\n2024-01-02,,1", "row 2: id is empty"),
        ("date,id,close\n2024-01-02,A,1\n2.1.2024,A,1", "row 3: a second row for the date and id"),
        ("date,A\n2024-01-02,1\n2024-01-02,2", "row 3: a second row for the date of row 2"),
        ("date,A,A\n2024-01-02,1,2", "there are 2 columns 'A'"),
        ("date,A,,B\n2024-01-02,1,2,3", "a column of prices has no id"),
        ("date,open,close\n2024-01-02,1,2", "move the file of one security to prices/"),
        ("date,company,px\n2024-01-02,A,2", "there is no column 'id'"),
        ("date,id,open\n2024-01-02,A,2", "--price-column"),
        ("date,id,close,ccy\n2024-01-02,A,1,USD\n2024-01-03,A,1,EUR", "row 3: A is in EUR here"),
    ],
)
def test_bad_prices_are_refused_with_their_cause(text, message):
    (problem,) = problems(texts, prices=text)
    assert message in problem
