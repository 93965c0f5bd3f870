from decimal import Decimal, localcontext

import pytest
from files.tables.reading import codes, day, folder, problems, texts


def universe(column, *cells, delimiter=";"):
    rows = [("date", "id", column), *(("2024-01-02", f"S{n}", x) for n, x in enumerate(cells))]
    return "\n".join(map(delimiter.join, rows))


def read(column, *cells, **layout):
    return [getattr(x, column) for x in texts(universe=universe(column, *cells, **layout)).records]


@pytest.mark.parametrize(
    "spelling",
    [
        *("1234567.5", "1234567,5", "1,234,567.50", "1.234.567,50", "1 234 567,5", "1'234'567.5"),
        *("1\u202f234\u202f567,5", "12,34,567.5", "$1,234,567.50", "1.234.567,50 €"),
        *("USD 1234567.5", "+1234567.5", "1.2345675E+06", "1,2345675e6"),
    ],
)
def test_usual_spellings_give_the_same_number(spelling):
    with localcontext(prec=3):
        assert read("market_cap", spelling) == [Decimal("1234567.5")]


@pytest.mark.parametrize(
    "spelling", ["-0.025", "\u22122.5%", "(0.025)", "0,025-", "-2,5 %", "-.025"]
)
def test_negative_numbers_and_percent_signs_are_understood(spelling):
    assert read("dividend_yield", spelling) == [Decimal("-0.025")]


@pytest.mark.parametrize(
    "spelling",
    ["inf", "1_000", "1,23,4", "1.2.3", "12 34", "5%", "1.2B", "--5", "1e999", "#DIV/0!", "125p"],
)
def test_what_is_no_certain_number_is_refused(spelling):
    (problem,) = problems(read, "market_cap", spelling)
    assert problem.startswith("universe.csv, row 2: market_cap must be")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("1.234", "2,5"), "1234"),
        (("1.234", "2.5"), "1.234"),
        (("1,234", "0,125"), "1.234"),
        (("1,234", "1,000,000"), "1234"),
    ],
)
@pytest.mark.parametrize("option", [None, ".", ","])
def test_one_number_settles_the_mark_whatever_the_option(tmp_path, cells, expected, option):
    data = folder(tmp_path, {"universe.csv": universe("market_cap", *cells)}, decimal_mark=option)
    assert data.records[0].market_cap == Decimal(expected)


def test_an_open_mark_is_an_error_that_names_the_option(tmp_path):
    files = {"universe.csv": universe("market_cap", "7", "1.234")}
    (problem,) = problems(folder, tmp_path, files)
    assert "row 3" in problem and "--decimal-mark" in problem
    assert folder(tmp_path, files, decimal_mark=",").records[1].market_cap == 1234
    assert folder(tmp_path, files, decimal_mark=".").records[1].market_cap == Decimal("1.234")


def test_between_commas_a_point_is_a_decimal_point_unless_it_is_quoted():
    assert read("market_cap", "1.234", delimiter=",") == [Decimal("1.234")]
    assert "--decimal-mark" in problems(read, "market_cap", '"1.234"', delimiter=",")[0]
    assert "--decimal-mark" in problems(read, "market_cap", '"1,234"', delimiter=",")[0]


def test_both_marks_in_one_file_are_refused():
    (problem,) = problems(read, "market_cap", "1,5", "2,5", "3.5")
    assert "row 4" in problem and "decimal mark ','" in problem


def test_a_percent_sign_in_the_heading_counts_where_the_numbers_bear_it_out():
    rows = texts(weights="date,id,Weight (%)\n2024-01-02,A,99.5\n2024-01-02,B,0.5\n").weights
    assert [row.weight for row in rows] == [Decimal("0.995"), Decimal("0.005")]
    (problem,) = problems(texts, weights="date,id,Weight (%)\n2024-01-02,A,0.5\n")
    assert "may be percent or a fraction" in problem


def test_a_volume_may_be_abbreviated():
    prices = texts(prices="date,id,close,volume\n2024-01-02,A,1,354.44M\n").prices
    assert prices.volume("A", day("2024-01-02")) == 354_440_000


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("close\n2024-01-02,A,$5", []),
        ("close\n2024-01-02,A,£5", ["currency-sign"]),
        ("Close (EUR)\n2024-01-02,A,5", ["currency-sign"]),
        ("close,currency\n2024-01-02,A,£5,GBP", []),
    ],
)
def test_the_sign_of_another_currency_gives_a_warning(rows, expected):
    assert codes(texts(prices="date,id," + rows)) == expected
