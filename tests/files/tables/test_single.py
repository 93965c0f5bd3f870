from decimal import Decimal

import pytest
from files.tables.reading import day, problems

from indexspec.files.single import read_holdings, read_levels, read_prices, read_quotes, read_rates
from indexspec.model.errors import IndexSpecWarning
from indexspec.model.records import Quote


@pytest.fixture
def file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "date,level,status\n2024-01-03,,not_calculated\n2024-01-02,1000.10,official\n",
        "DATE,DJIA\n2024-01-02,1000.10\n2024-01-03,.\n",
        "Datum;Indexstand;Divisor\n02.01.2024;1.000,10;1\n03.01.2024;;1\n",
        "2024-01-02,1000.10\n2024-01-03,\n",
    ],
)
def test_levels_keep_their_printed_decimals(file, text):
    levels = [(str(date), str(level)) for date, level in read_levels(file(text)).items()]
    assert levels == [("2024-01-02", "1000.10"), ("2024-01-03", "None")]


def test_holdings_are_grouped_by_date(file):
    text = "date,id,shares,price,weight\n2024-01-02,NA,1.5,2,0.5\n2024-01-02,B,3,1,0.5\n"
    assert read_holdings(file(text)) == {day("2024-01-02"): {"NA": Decimal("1.5"), "B": 3}}


def test_a_quote_is_a_price_or_a_bid_and_an_ask(file):
    assert read_quotes(file("Ticker,Last\nA,5\n")) == {"A": 5}
    assert read_quotes(file("id,bid,ask\nA,5,6\n")) == {"A": Quote(bid=5, ask=6)}


def test_the_file_of_one_security_is_named_by_its_id(file):
    assert read_prices(file("Date,Open,Close\n2024-01-02,1,2\n", "LMT.csv")).ids == ("LMT",)


def test_a_doubt_is_a_standard_warning(file):
    with pytest.warns(IndexSpecWarning, match="read as percent"):
        rates = read_rates(file("date,rate\n2023-06-02,0.053\n2023-06-01,0.052\n"))
    assert [rate.percent for rate in rates] == [Decimal("0.052"), Decimal("0.053")]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_levels, "date,a,b\n2024-01-02,1,2", "--price-column"),
        (read_levels, "date,level\n2024-01-02,1\n2024-01-02,", "row 3: a second row"),
        (read_levels, "date,level\n", "no rows"),
        (read_holdings, "date,id,shares\n2024-01-02,A,1\n2024-01-02,A,2", "row 3: a second row"),
        (read_quotes, "id,bid,ask\nA,6,5", "row 2: the bid 6 is above the ask 5"),
        (read_quotes, "id,bid,ask\nA,6,", "row 2: A needs either a price"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(file, read, text, message):
    (problem,) = problems(read, file(text))
    assert problem.startswith("table.csv") and message in problem


def test_a_missing_file_is_named(tmp_path):
    assert problems(read_levels, tmp_path / "x.csv")[0].startswith("x.csv: cannot be read")
