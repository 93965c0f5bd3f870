import datetime
import gzip
from decimal import Decimal

import pytest
from files.tables.reading import closes, codes, day, folder, problems, texts, workbook

PLAIN = "date,id,close\n2024-01-02,NA,1234.5\n2024-01-15,0005,2.25\n2024-01-15,TRUE,3.5\n"
CLOSES = {("NA", "2024-01-02"): "1234.5", ("0005", "2024-01-15"): "2.25"}
CLOSES[("TRUE", "2024-01-15")] = "3.5"
HEADER, *ROWS = PLAIN.splitlines()
FORMS = {
    "plain": PLAIN,
    **{
        encoding: PLAIN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "gzip": gzip.compress(PLAIN.encode("utf-16")),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "spaces": PLAIN.replace(",", " , "),
    "german": "Datum;Kürzel;Schlusskurs\n2.1.2024;NA;1.234,50\n15.1.24;0005;2,25\n15.1.24;TRUE;3,5",
    "excel hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "titles": "Closing prices, by Acme\nPeriod,2024-01-01,2024-02-01\n\n,,\n"
    + PLAIN.replace("\n", "\n\n"),
    "capitals": PLAIN.replace(HEADER, "Trade Date,TICKER,Close (USD)"),
    "newest first": "\n".join([HEADER, *reversed(ROWS)]),
    "joined files": "\n".join([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "trailing commas": PLAIN.replace("\n", ",,\n"),
    "row numbers": "\n".join([f",{HEADER}", *(f"{n},{row}" for n, row in enumerate(ROWS))]),
    "quoted": PLAIN.replace("1234.5", '"$1,234.50" ').replace("0005", '="0005"'),
    "missing": PLAIN + "2024-01-02,0005,.\n2024-01-02,TRUE,#N/A\n2024-01-16,NA,\n",
    "wide": "Date,NA,0005,TRUE\n2024-01-02,1234.5,,NA\n2024-01-15,-,2.25,3.5\n",
    "unnamed dates": ",NA,0005,TRUE\n2024-01-02,1234.5,,\n2024-01-15,,2.25,3.5\n",
    "xlsx": workbook(
        Sheet=[
            ["Prices"],
            [],
            ["date", "id", "close"],
            [datetime.datetime(2024, 1, 2), "NA", 1234.5],
            [day("2024-01-15"), "0005", "2,25"],
            ["15 Jan 2024", True, 3.5],
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_prices_read_the_same_however_they_were_saved(tmp_path, form):
    data = folder(tmp_path, {"prices.csv": FORMS[form]})
    assert closes(data.prices) == CLOSES
    assert data.prices.dates == (day("2024-01-02"), day("2024-01-15"))
    assert codes(data) == []


def test_a_western_code_page_is_assumed_with_a_warning(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,Größe\n2024-01-02,5\n".encode("cp1252")})
    assert (data.prices.ids, codes(data)) == (("Größe",), ["assumed-encoding"])


@pytest.mark.parametrize(("id", "encoding"), [("Газпром", "cp1251"), ("トヨタ", "cp932")])
def test_another_code_page_needs_the_option(tmp_path, id, encoding):
    files = {"prices.csv": f"date,id,close\n2024-01-02,{id},5\n".encode(encoding)}
    (problem,) = problems(folder, tmp_path, files)
    assert "row 2" in problem and "--encoding" in problem
    assert folder(tmp_path, files, encoding=encoding).prices.ids == (id,)


def test_the_encoding_option_leaves_utf8_alone(tmp_path):
    files = {"prices.csv": "date,Nestlé\n2024-01-02,5\n"}
    assert folder(tmp_path, files, encoding="cp1251").prices.ids == ("Nestlé",)


def test_an_accent_is_the_same_composed_or_not():
    data = texts(prices="date,id,close\n2024-01-02,é,1\n2024-01-03,e\u0301,2\n")
    assert data.prices.ids == ("é",)


def test_rows_are_numbered_as_an_editor_shows_them():
    text = 'Title\n\ndate,type,id,reason\n2024-01-02,removal,A,"a\nb"\n\n2024-01-03,removal,B,c\n'
    assert [str(row.source) for row in texts(decisions=text).decisions] == [
        "decisions.csv, row 4",
        "decisions.csv, row 7",
    ]


def test_comments_and_footnotes_are_skipped_with_a_warning():
    data = texts(prices=PLAIN + "# 2024-01-16,NA,9\nSource: Acme\n")
    assert closes(data.prices) == CLOSES
    assert "row 5" in str(data.warnings[0]) and codes(data) == ["skipped-row"]


def test_a_price_file_cut_short_in_mid_row_gives_a_warning():
    assert codes(texts(prices=PLAIN + "2024-01-16,NA")) == ["short-row"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "2024-01-16,NA,12,5\n", "row 5: the row has 4 cells, but the header has 3"),
        (PLAIN + '2024-01-16,"NA,12\n2024-01-17,NA,13\n', "row 5: the row cannot be split"),
        (PLAIN + '2024-01-16,"NA,12\n2024-01-17,NA",13\n', "row 5: id cannot be"),
        (PLAIN + "########,NA,12\n", "row 5: date must be a date"),
        ("\n".join([*ROWS, HEADER]), "row 1: this row of data stands above the header"),
        ("<html><body>Too many requests</body></html>", "none of the first 50 rows is a header"),
        ("date,id,close,close\n2024-01-02,A,1,2\n", "there are 2 columns 'close'"),
        ("", "the file is empty"),
        (HEADER, "there are no prices"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(text, message):
    (problem,) = problems(texts, prices=text)
    assert problem.startswith("prices.csv") and message in problem


def test_a_workbook_keeps_its_row_numbers_and_numeric_tickers(tmp_path):
    rows = [[], [], [None, "date", "id", "weight"], [None, day("2024-01-02"), 7203, 0.125]]
    (row,) = folder(tmp_path, {"weights.xlsx": workbook(Sheet=rows)}).weights
    assert (row.id, row.weight, str(row.source)) == (
        "7203",
        Decimal("0.125"),
        "weights.xlsx, row 4",
    )


def test_the_sheet_is_the_chosen_one_or_named_like_the_file_or_the_first(tmp_path):
    def read(names, **options):
        sheets = {name: [["date", name], ["2024-01-02", 1]] for name in names}
        data = folder(tmp_path, {"prices.xlsx": workbook(Cover=[["Hello"]], **sheets)}, **options)
        return data.prices.ids, codes(data)

    assert read("A") == (("A",), [])
    assert read("A", sheet="C") == (("A",), ["absent-choice"])
    assert read("AB") == (("A",), ["several-sheets"])
    assert read("AB", sheet="b") == (("B",), [])
    assert read(["A", "Prices"]) == (("Prices",), [])
    assert "there is no sheet 'C'" in problems(read, "AB", sheet="C")[0]


@pytest.mark.parametrize("cell", ["=1+1", "#DIV/0!"])
def test_a_formula_without_a_value_gives_a_warning(tmp_path, cell):
    book = workbook(Sheet=[["date", "A", "B"], ["2024-01-02", 1, cell]])
    assert codes(folder(tmp_path, {"prices.xlsx": book})) == ["formula-without-value"]
