import gzip
import hashlib
import pickle

import attrs
import pytest
from files.tables.reading import SPEC, Everything, codes, day, folder, problems, texts

from indexspec.files.folder import ReadOptions, data_from_texts, load_data

PRICES = "date,id,close\n2024-01-02,A,1\n"


def test_each_file_read_has_the_digest_of_its_stored_bytes(tmp_path):
    packed = gzip.compress(PRICES.encode())
    data = folder(tmp_path, {"Prices.CSV.gz": packed, "notes.csv": "x"})
    assert data.digests == {"Prices.CSV.gz": hashlib.sha256(packed).hexdigest()}
    assert pickle.loads(pickle.dumps(data)).digests == data.digests


def test_prices_may_be_absent_and_another_table_empty(tmp_path):
    data = folder(tmp_path, {"actions.csv": ""})
    assert (data.prices, data.actions, codes(data)) == (None, (), ["empty-file"])


def test_a_missing_folder_is_named(tmp_path):
    assert (
        "there is no folder" in problems(load_data, SPEC, tmp_path / "x", guideline=Everything)[0]
    )


def test_all_problems_come_at_once_with_repeats_among_bad_rows():
    found = problems(
        texts,
        prices=PRICES + "2024-01-02,A,1\n2024-01-03,A,x\n",
        actions="date,id,type,amount\n2024-01-02,A,dividend,0.092\nsoon,A,dividend,x\n"
        "2024-01-02,A,dividend,0.0916667\n",
        rates="date,rate\n2024-01-02,530\n2024-01-02,5\n",
    )
    assert [problem.partition(":")[0] for problem in found] == [
        *(f"prices.csv, row {row}" for row in (3, 4)),
        *(f"actions.csv, row {row}" for row in (3, 3, 4)),
        *(f"rates.csv, row {row}" for row in (2, 3)),
    ]


def test_a_file_shows_twenty_problems_and_counts_the_rest():
    rows = "".join(f"2024-01-02,S{n},x\n" for n in range(50))
    found = problems(texts, prices="date,id,close\n" + rows, weights="date,id,weight\n" + rows)
    assert len(found) == 42
    assert (found[20], found[41]) == (
        "prices.csv: 30 more not shown",
        "weights.csv: 30 more not shown",
    )


@pytest.mark.parametrize("other", ["prices.xlsx", "prices/A.csv"])
def test_two_files_for_one_table_are_refused(tmp_path, other):
    (problem,) = problems(folder, tmp_path, {"prices.csv": PRICES, other: PRICES})
    assert "the table prices is also in" in problem


@pytest.mark.parametrize(
    "name", ["action.csv", "actions (1).csv", "actions.csv.csv", "actions.ods", "prices/A.json"]
)
def test_a_file_that_just_misses_a_name_gives_a_warning(tmp_path, name):
    assert codes(folder(tmp_path, {name: "x"})) == ["unread-file"]


def test_other_files_are_ignored(tmp_path):
    files = dict.fromkeys(("README.md", "state.json", "~$prices.xlsx", "levels.csv"), "x")
    assert codes(folder(tmp_path, files)) == []


def test_formats_toml_settles_each_file_by_itself(tmp_path):
    files = dict.fromkeys(("prices/DE.csv", "prices/US.csv"), "date,close\n01/02/2024,1\n")
    files["formats.toml"] = 'format = 1\n["prices/d*"]\ndate_order = "dmy"\n["x.csv"]\n'
    data = folder(tmp_path, files, date_order="mdy")
    assert data.prices.close("DE", day("2024-02-01")) == 1
    assert data.prices.close("US", day("2024-01-02")) == 1
    assert "formats.toml" in data.digests and codes(data) == ["unused-settings"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "format = 1"),
        ('format = 1\n["a.csv"]\ndate_oder = "dmy"', "Did you mean 'date_order'?"),
        ('format = 1\n[prices.csv]\ndate_order = "dmy"', "quoted file name"),
        ('format = 1\n["a.csv"]\ndate_order = "ymd"', "date_order cannot be 'ymd'"),
    ],
)
def test_bad_settings_are_refused(tmp_path, text, message):
    (problem,) = problems(folder, tmp_path, {"formats.toml": text})
    assert problem.startswith("formats.toml") and message in problem


@pytest.mark.parametrize("option", [{"encoding": "hex"}, {"timezone": "Mars"}, {"timezone": ""}])
def test_an_unknown_encoding_or_time_zone_is_refused(option):
    assert "there is no" in problems(ReadOptions, **option)[0]


def test_calendar_csv_amends_the_calendars():
    nyse, london = texts(
        calendar="date,kind,calendar\n2024-01-02,closed,\n2024-01-03,Early Close,NYSE\n"
        "2024-07-04,open,\n2024-07-03,open,\n2024-01-04,closed,london\n"
    ).calendars
    days = ("2024-01-01", "2024-01-02", "2024-01-04", "2024-07-04")
    assert [nyse.is_business_day(day(x)) for x in days] == [False, False, True, True]
    assert day("2024-01-03") in nyse.early_closes and day("2024-07-03") not in nyse.early_closes
    assert not london.is_business_day(day("2024-01-04"))


def test_a_calendar_of_the_specs_own_covers_the_years_on_file():
    spec, files = (
        attrs.evolve(SPEC, calendar="xetra"),
        {"calendar.csv": "date,kind\n1.5.2024,closed"},
    )
    (xetra,) = data_from_texts(spec, files, guideline=Everything).calendars
    assert (xetra.first, xetra.last) == (day("2024-01-01"), day("2024-12-31"))
    assert xetra.closed == {day("2024-05-01")}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2024-01-06,open,", "weekend"),
        ("2024-01-02,closed,nyce", "Did you mean 'nyse'?"),
        ("2024-01-02,closed,\n2024-01-02,open,nyse", "a second row"),
    ],
)
def test_a_bad_calendar_row_is_refused(rows, message):
    assert message in problems(texts, calendar="date,kind,calendar\n" + rows)[0]


def test_a_day_outside_the_calendar_gives_a_warning():
    assert codes(texts(calendar="date,kind\n1990-01-01,closed")) == ["outside-calendar"]
