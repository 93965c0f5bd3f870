"""The fast path reads bytes; the same content as text always takes the general path."""

import re
from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts import fast_path
from indexspec.files.tables.layouts.price_block import Needs
from indexspec.files.tables.layouts.price_panel import read_price_files

DIGITS = st.text("0123456789", min_size=1, max_size=12)
NUMBERS = st.one_of(
    st.builds("1{}.{}".format, DIGITS, DIGITS),
    st.floats(0.001, 1e9).map(repr),
    st.integers(1, 10**17).map(str),
    st.sampled_from(["", ".5", "5.", "007.50"]),
)
IDS = st.lists(st.text("ABZ019.", min_size=1, max_size=20), min_size=1, max_size=4)


def outcome(content, name="prices.csv"):
    findings = Findings()
    prices = read_price_files([TableInput(name, content)], findings, Needs("USD"))
    try:
        findings.raise_problems()
    except ValueError as error:
        return str(error)
    panel = prices.panel
    return panel, np.nan_to_num(panel.file_rows).tolist(), prices.actions, findings.warnings


def fast_outcome(text):
    with mock.patch.object(
        TableInput, "table", side_effect=AssertionError("took the general path")
    ):
        return outcome(text.encode())


@settings(max_examples=25)
@given(data=st.data(), ids=IDS, wide=st.booleans(), german=st.booleans(), crlf=st.booleans())
def test_a_clean_file_takes_the_fast_path_and_gives_the_same(data, ids, wide, german, crlf):
    ids = sorted({f"X{id}" for id in ids})
    days = data.draw(st.lists(st.integers(2, 28), min_size=1, max_size=5, unique=True))
    if wide:
        rows = [["date", *ids], ["2024-01-01", *["1.5"] * len(ids)]]
        rows += [[f"2024-01-{day:02}", *(data.draw(NUMBERS) for _ in ids)] for day in days]
    else:
        rows = [["id", "date", "close", "volume", "currency"], ["Z", "2024-01-01", "1.5", "", ""]]
        rows += [
            [id, f"2024-01-{day:02}", data.draw(NUMBERS), data.draw(NUMBERS), "EUR"]
            for id in ids
            for day in days
        ]
    text = "".join(",".join(row) + ("\r\n" if crlf else "\n") for row in rows)
    if german:
        text = text.replace(",", ";").replace(".", ",")
    elif data.draw(st.booleans()):
        text = re.sub(r"date|X[\w.]*|EUR", r'"\g<0>"', text)
    with mock.patch.object(fast_path, "_PIECE_BYTES", 60):
        assert fast_outcome(text) == outcome(text)


@settings(max_examples=150)
@example(delimiter=",", edits=[(14, 0, "0\r")])
@given(
    delimiter=st.sampled_from(",;"),
    edits=st.lists(
        st.tuples(st.integers(0, 700), st.integers(0, 3), st.text(',;.\n\r -eA0"#\t', max_size=3)),
        max_size=2,
    ),
)
def test_a_damaged_file_gives_the_same_on_both_paths(delimiter, edits):
    rows = (f"2024-01-{day:02},{id},{day}.25,1.000\n" for day in range(1, 16) for id in "AB")
    text = ("date,id,close,volume\n" + "".join(rows)).replace(",", delimiter)
    for position, length, insert in edits:
        text = text[:position] + insert + text[position + length :]
    assert outcome(text.encode()) == outcome(text)


@pytest.mark.parametrize("close", ["0.1", "4.785", "123456789012.345", "9007199254740993", "1.1"])
def test_a_close_is_the_nearest_float(close):
    panel, *_ = fast_outcome(f"date,A\n2024-01-02,{close}\n2024-01-03,.\n")
    assert panel.closes.tolist() == [[float(close)]]


@pytest.mark.parametrize(
    "top",
    [
        "Schlusskurse für #1\n\ndate,A,B\n",
        "Price,Close,Adj Close\nTicker,A,A\nDate,,\n",
        "date,close,divCash\n",
    ],
)
def test_titles_double_headers_and_dividends_take_the_fast_path_too(top):
    text = top + "".join(f"{year}-01-02,{year}.5,{year % 3 + 1}\n" for year in range(1950, 2020))
    with mock.patch.object(TableInput, "table", side_effect=AssertionError("general path")):
        fast = outcome(text.encode(), "A.csv")
    assert fast == outcome(text, "A.csv") and len(fast[0].dates) == 70


def test_closes_far_down_a_column_of_words_are_not_dropped():
    rows = [f"{year}-01-02,1,halted\n" for year in range(1950, 2020)] + ["2021-01-04,1,2\n"]
    assert "must be a number" in outcome("".join(["date,A,B\n", *rows]).encode())


def test_a_second_ticker_far_down_a_file_is_not_missed():
    rows = [f"{year}-01-02,A,1\n" for year in range(1950, 2020)] + ["2021-01-04,B,2\n"]
    panel, *_ = outcome("".join(["date,ticker,close\n", *rows]).encode(), "prices/export.csv")
    assert panel.ids == ("A", "B")
