import subprocess
import sys
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest
from files.tables.reading import SPEC, Everything, closes, codes, day, problems

from indexspec.files.frames import data_from_tables, to_frame
from indexspec.model.actions import Dividend, Split
from indexspec.model.errors import Source
from indexspec.model.prices import PricePanel
from indexspec.model.results import Event, Holdings, Level, Verdict

ONE, TWO = day("2024-01-02"), day("2024-01-03")
LONG = {"date": [ONE, TWO, TWO], "id": ["NA", "NA", "B"], "close": [10.1, 1.234, 3.0]}
WIDE = {"NA": [10.1, 1.234], "B": [None, 3.0]}
SERIES = {"NA": {ONE: Decimal("10.1"), TWO: "1.234"}, "B": {TWO: 3}}
INDEX = pd.to_datetime([ONE, TWO])
PRICES = {
    "dict of lists": LONG,
    "list of dicts": pl.DataFrame(LONG).to_dicts(),
    "series by id": SERIES,
    "panel": PricePanel.from_series(SERIES),
    "pandas long": pd.DataFrame(LONG, index=[7, 3, 5]),
    "pandas two indexes": pd.DataFrame(LONG).set_index(["date", "id"]),
    "pandas series": pd.DataFrame(LONG).set_index(["date", "id"])["close"],
    "pandas categories": pd.DataFrame(LONG).astype({"id": "category"}),
    "pandas wide": pd.DataFrame(WIDE, index=INDEX),
    "pandas zoned": pd.DataFrame(WIDE, index=INDEX.tz_localize("Asia/Tokyo")),
    "pandas float32": pd.DataFrame(WIDE, index=INDEX, dtype="float32"),
    "pandas nullable": pd.DataFrame(WIDE, index=INDEX).convert_dtypes(),
    "dict of pandas series": dict(pd.DataFrame(WIDE, index=INDEX).items()),
    "polars long": pl.DataFrame(LONG),
    "polars lazy": pl.LazyFrame(LONG).cast({"date": pl.Datetime, "id": pl.Categorical}),
    "polars wide": pl.DataFrame({"date": [ONE, TWO], **WIDE}),
    "polars float32": pl.DataFrame(LONG).cast({"close": pl.Float32}),
}
ACTIONS = [
    {"date": ONE, "id": "A", "type": "dividend", "amount": 0.1},
    {"date": TWO, "id": "A", "type": "split", "new": 2, "held": 1},
]
RECORDS = (Dividend(date=ONE, id="A", amount="0.1"), Split(date=TWO, id="A", new=2, held=1))


def read(**tables):
    return data_from_tables(SPEC, guideline=Everything, **tables)


@pytest.mark.parametrize("form", PRICES)
def test_prices_are_the_same_in_any_container(form):
    assert closes(read(prices=PRICES[form]).prices) == {
        ("NA", "2024-01-02"): "10.1",
        ("NA", "2024-01-03"): "1.234",
        ("B", "2024-01-03"): "3.0",
    }


@pytest.mark.parametrize("make", [list, iter, pd.DataFrame, pl.DataFrame, lambda _: RECORDS])
def test_records_are_the_same_in_any_container(make):
    assert read(actions=make(ACTIONS)).actions == RECORDS


@pytest.mark.parametrize("rates", [{ONE: 5.3}, pd.Series([5.3], index=INDEX[:1], name="SOFR")])
def test_rates_may_be_a_series(rates):
    assert [(rate.date, rate.percent) for rate in read(rates=rates).rates] == [
        (ONE, Decimal("5.3"))
    ]


@pytest.mark.parametrize(
    "columns", [[("Close", "A"), ("Low", "A")], [("A", "Close"), ("A", "Low")]]
)
def test_a_yfinance_frame_gives_its_closes_with_a_warning(columns):
    data = read(prices=pd.DataFrame([[2.0, 1.0]], INDEX[:1], pd.MultiIndex.from_tuples(columns)))
    assert (closes(data.prices), codes(data)) == ({("A", "2024-01-02"): "2.0"}, ["adjusted-close"])


def test_an_empty_table_is_no_table():
    assert read(actions=pd.DataFrame(), rates=None, weights=[]) == read()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"price": LONG}, "Did you mean 'prices'?"),
        ({"prices": "prices.csv"}, "is not a table"),
        ({"prices": {"date": [ONE], "A": [1, 2]}}, "differ in length"),
        ({"prices": pd.DataFrame(WIDE)}, "there is no column 'date'"),
        ({"prices": pd.DataFrame({"A": [1.0, -1.0]}, INDEX)}, "prices, row 2: close of A must"),
        ({"prices": {"date": [ONE], "A": [True]}}, "must be a number"),
        ({"rates": RECORDS}, "is not a table"),
        ({"actions": [*RECORDS, RECORDS[1]]}, "likely a duplicate"),
        ({"filings": [{"id": "A", "form": "10-K", "filed": ONE, "file": "a"}]}, "load_data"),
        (
            {"prices": pd.DataFrame(WIDE, INDEX.tz_localize("Asia/Tokyo").tz_convert("UTC"))[:1]},
            "time zone",
        ),
    ],
)
def test_tables_are_checked_as_files_are(tables, message):
    (problem,) = problems(read, **tables)
    assert message in problem


def test_levels_have_a_column_for_each_layer():
    levels = [
        Level(
            date=ONE, value=Decimal("100.25"), layers={"basket": Decimal(7), "level": Decimal(1)}
        ),
        Level(date=TWO, value=None, status="not_calculated"),
    ]
    assert to_frame(levels, "polars").to_dict(as_series=False) == {
        "date": [ONE, TWO],
        "level": [100.25, None],
        "status": ["official", "not_calculated"],
        "backtested": [False, False],
        "basket": [7.0, None],
        "layers.level": [1.0, None],
    }
    assert to_frame(levels, "pandas").set_index("date").loc["2024-01-02", "level"] == 100.25


def test_holdings_have_a_row_for_each_position():
    holdings = Holdings(date=ONE, shares={"A": 1, "B": 3}, prices={"A": 2, "B": 2})
    assert to_frame([holdings], "polars").rows() == [(ONE, "A", 1, 2, 0.25), (ONE, "B", 3, 2, 0.75)]


def test_events_and_verdicts_keep_their_sources_and_figures():
    event = Event(date=ONE, kind="split", clause="x/1", source=Source(file="actions.csv", row=2))
    verdict = Verdict(id="A", selected=True, clause="x/2", reason="large", figures={"rank": 1})
    assert to_frame([event], "pandas").loc[0, "source"] == "actions.csv, row 2"
    assert to_frame([verdict], "polars").select("id", "rank").rows() == [("A", 1.0)]


def test_records_survive_the_way_through_a_frame():
    assert read(actions=to_frame(RECORDS, "pandas")).actions == RECORDS


def test_an_unknown_or_absent_library_is_an_input_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    assert "not installed" in problems(to_frame, [], "polars")[0]
    assert "Did you mean 'pandas'?" in problems(to_frame, [], "panda")[0]


def test_no_optional_library_is_imported_unless_used():
    code = (
        "import sys, indexspec.files.frames, indexspec.files.folder;"
        "print({'pandas', 'polars', 'python_calamine', 'lxml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
