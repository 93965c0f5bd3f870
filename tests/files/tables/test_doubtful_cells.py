"""Cells and columns that must neither be misread nor stop a reading without need."""

import io
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlwt
from files.tables.reading import SPEC, Everything, codes, day, folder, problems, texts

from indexspec import InputError, PricePanel, data_from_tables

DAY = day("2024-01-02")


def xlsx(rows, number_format):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active.cell(2, len(rows[1])).number_format = number_format
    book.active["XFD1048576"].number_format = number_format
    book.save(content := io.BytesIO())
    return content.getvalue()


def xls(rows, number_format):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for n, row in enumerate(rows):
        for m, value in enumerate(row):
            shown = "YYYY-MM-DD" if value == DAY else number_format
            sheet.write(n + 1, m + 1, value, xlwt.easyxf(num_format_str=shown))
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("saved", [xlsx, xls])
@pytest.mark.parametrize(
    ("stored", "number_format"),
    [(0.05125, "0.00%"), (0.05125, "0.0 %;[Red]-0.0 %"), (5.125, '0.00"%"'), (5.125, "0.0_%")],
)
def test_a_cell_means_the_percentage_that_it_shows(tmp_path, saved, stored, number_format):
    content = saved([["date", "rate"], [DAY, stored]], number_format)
    data = folder(tmp_path, {f"rates.{saved.__name__}": content})
    assert [(rate.date, rate.percent) for rate in data.rates] == [(DAY, Decimal("5.125"))]


@pytest.mark.parametrize("heading", ["weight", "Weight (%)"])
def test_a_percentage_is_still_a_fraction_where_one_is_wanted(tmp_path, heading):
    content = xlsx([["date", "id", heading], [DAY, "A", 0.005]], "0.0%")
    assert folder(tmp_path, {"weights.xlsx": content}).weights[0].weight == Decimal("0.005")


@pytest.mark.parametrize(
    ("above", "last", "is_cut"),
    [
        ("100.00", "100.", True),
        ("100.00", "100.9", True),
        ("100.00", "10", True),
        ("100.00", "", True),
        ("1234500", "12", True),
        ("100.00", "100.95", False),
        ("100.00", "100.\n", False),
        ("100", "99", False),
    ],
)
def test_a_last_row_that_falls_short_gives_a_warning(tmp_path, above, last, is_cut):
    rows = "".join(f"2024-01-02,S{n},{above}\n" for n in range(25))
    text = f"date,id,close\n{rows}2024-01-02,Z,{last}"
    for data in (texts(prices=text), folder(tmp_path, {"prices.csv": text})):
        assert [(x.code, x.source.row) for x in data.warnings] == [("cut-short", 27)] * is_cut


def test_typed_weights_without_a_last_line_end_are_ordinary():
    rows = "2024-01-02,A,0.25\n2024-01-02,B,0.25\n2024-01-02,C,0.5"
    assert codes(texts(weights="date,id,weight\n" + rows)) == []


@pytest.mark.parametrize(
    ("headings", "cells", "currency"),
    [
        ("amount", "CAD 5.50", "CAD"),
        ("amount", "5.50 €", "EUR"),
        ("Amount (CAD)", "5.50", "CAD"),
        ("amount,currency", "$5.50,CAD", "CAD"),
        ("amount", "$5.50", None),
    ],
)
def test_an_amount_keeps_its_currency(headings, cells, currency):
    (paid,) = texts(actions=f"date,id,type,{headings}\n2024-01-02,A,dividend,{cells}\n").actions
    assert (paid.amount, paid.currency) == (Decimal("5.5"), currency)


@pytest.mark.parametrize("cells", ["¥5,", "EUR 5,CAD"])
def test_an_unclear_currency_is_refused(cells):
    text = f"date,id,type,amount,currency\n2024-01-02,A,dividend,{cells}\n"
    assert "row 2: the amount is marked" in problems(texts, actions=text)[0]


def test_a_currency_beside_a_split_and_a_change_of_id_are_read():
    rows = "2024-01-02,A,split,2,1,,USD\n2024-01-03,A,id_change,,,B,\n"
    data = texts(actions=f"date,id,type,new,held,other,currency\n{rows}")
    assert [action.tag for action in data.actions] == ["split", "id_change"]


def test_another_currency_in_a_table_of_the_index_currency_gives_a_warning():
    assert codes(texts(universe="date,id,market_cap\n2024-01-02,A,EUR 5\n")) == ["currency-sign"]


@pytest.mark.parametrize(
    ("table", "text", "hint"),
    [
        ("prices", "date,id,close,volumne\n2024-01-02,A,2,3\n", "did you mean 'volume'?"),
        ("prices", "date,id,close,closed\n2024-01-02,A,2,no\n", "'closed'"),
        ("prices", "date,id,close,vol\n2024-01-02,A,2,12%\n", "'vol' is not read"),
        ("prices", "date,A,Source\n2024-01-02,2,exchange\n", "'Source'"),
        ("weights", "date,id,weight,weight2\n2024-01-02,A,1,x\n", "'weight2'"),
        ("weights", "date,id,weight,weight (%)\n2024-01-02,A,1,100\n", "'weight (%)'"),
        ("actions", "date,id,type,amount,old\n2024-01-02,A,dividend,1,yes\n", "'old'"),
        ("disruptions", "start,type\n2024-01-02,weather\n", "'type'"),
    ],
)
def test_an_extra_column_is_only_a_warning(table, text, hint):
    (warning,) = texts(**{table: text}).warnings
    assert hint in warning.message


def test_volumes_need_not_parse_for_an_index_that_uses_none(tmp_path):
    class WithoutVolumes(Everything):
        reads_volumes = False

    files = {"prices.csv": "date,id,close,volume\n2024-01-02,A,2,few\n"}
    assert codes(folder(tmp_path, files, WithoutVolumes)) == ["unparsed-column"]
    assert "volume must be a number" in problems(folder, tmp_path, files)[0]


def test_an_error_carries_the_warnings_that_may_explain_it(tmp_path):
    with pytest.raises(InputError) as caught:
        folder(tmp_path, {"weights.csv": "date,id,weight\nx,A,1\n", "action.csv": ""})
    assert [warning.code for warning in caught.value.warnings] == ["unread-file"]


NARROW = np.array([4321.37, np.nan], np.float32)
DAYS = [DAY, day("2024-01-03")]
MASKED = np.ma.array([4321.37, 1], mask=[False, True])


@pytest.mark.parametrize(
    "column",
    [
        *(
            pd.Series(NARROW, dtype=x)
            for x in ("float32", "Float32", "category", "Sparse[float32]")
        ),
        pl.Series(NARROW),
        NARROW,
        MASKED,
    ],
    ids=lambda column: f"{type(column).__name__} {column.dtype}",
)
def test_float32_keeps_its_digits_and_a_mask_its_gaps(column):
    tables = [{"date": DAYS, "A": column}]
    if isinstance(column, pd.Series):
        by_date = column.set_axis(DAYS)
        tables += [by_date.to_frame("A"), {"A": by_date, "B": by_date[:1].astype(float)}]
    for table in tables:
        prices = data_from_tables(SPEC, guideline=Everything, prices=table).prices
        assert prices.history("A", *DAYS) == {DAY: Decimal("4321.37")}


@pytest.mark.parametrize(
    "cells",
    [
        NARROW[:, None],
        MASKED[:, None],
        MASKED.astype(np.float32)[:, None],
        [[NARROW[0]], [None]],
        pd.DataFrame({"A": NARROW}),
    ],
)
def test_a_panel_does_so_too(cells):
    prices = PricePanel(dates=DAYS, ids=["A"], closes=cells)
    assert prices.history("A", *DAYS) == {DAY: Decimal("4321.37")}
    assert PricePanel.from_series({"A": dict(zip(DAYS, NARROW, strict=True))}) == prices
