"""Whatever comes in, the outcome is data or one of the library's errors."""

import io
import zipfile
from contextlib import suppress

import pytest
from files.tables.reading import SPEC, Everything, folder, workbook
from hypothesis import given
from hypothesis import strategies as st

from indexspec.files import single
from indexspec.files.frames import data_from_tables
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError

SAMPLES = {
    "prices.csv": "date,id,close,volume,currency\n2024-01-02,A,1.5,7,USD\n2024-01-03,B,2,,EUR",
    "prices/A.csv": "Price,Close,Volume\nTicker,A,A\nDate,,\n2024-01-02,1.5,7",
    "actions.csv": "date,id,type,amount,new,held\n2024-01-02,A,dividend,1,,\n1/13/24,A,split,,2,1",
    "prices/B.csv": "Date,Close,Volume,Dividends,Stock Splits\n2024-01-02,4,7,0,0\n1/13/24,2,7,1,2",
    "weights.csv": "As of,2024-01-02\nTicker,Shares,Market Value,Weight\nA,1,6,60\nB,1,4,40",
    "rates.csv": "date,rate\n2024-01-02,5.3\n2024-01-03,.",
    "fx.csv": "date,currency,rate\n2024-01-02,EUR,1.1",
    "universe.csv": "date,id,free_float (%),years,listed,sectors\n2024-01-02,A,50,3,yes,x|y",
    "calendar.csv": "date,kind,calendar\n2024-01-02,closed,weekdays",
    "filings.csv": "id,form,filed,file\nA,10-K,2024-01-02,a.txt",
    "keyword_counts.csv": "id,form,filed,keyword,count,tokens\nA,10-K,2024-01-02,missile,2,90",
    "formats.toml": 'format = 1\n["a"]\nencoding = "cp1250",\ntimezone = "UTC"',
}
ODD = st.one_of(
    st.text(max_size=6),
    st.text('0123456789.,-/:%e "\n', max_size=12),
    st.sampled_from(
        [
            *("", "date", "id", "close", "type", "adj close", "Ticker", "NA", "#N/A", "1e400", "²"),
            *("9" * 5000, "1e-400", "0e999", "2024-01-02T10:00+99:99", "31.12.9999", "1,234", "()"),
            *("01/02/2024", "2199-12-31 23:00Z", "٢٢٢٤-٢-٢", "..", "/", "merger", "=", '="'),
        ]
    ),
)
VALUES = ODD | st.none() | st.booleans() | st.floats() | st.decimals() | st.integers() | st.dates()


@st.composite
def mangled(draw, text):
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(draw(st.integers(1, 3))):
        row = draw(st.sampled_from(rows))
        position = draw(st.integers(0, len(row)))
        row[position : position + draw(st.integers(0, 1) | st.just(1))] = [draw(ODD)]
    delimiter = draw(st.sampled_from(",,;\t"))
    return "\n".join(map(delimiter.join, rows)).encode(errors="replace")


def survives(read, *args, **kwargs):
    with suppress(InputError):
        assert isinstance(read(*args, **kwargs), MarketData)


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_mangled_files_give_only_input_errors(tmp_path_factory, name, data):
    content = data.draw(mangled(SAMPLES[name]))
    survives(folder, tmp_path_factory.mktemp("data"), {name: content})


@given(
    start=st.sampled_from([b"", b"\x1f\x8b", b"PK\3\4", b"\xff\xfe", b"date,A\n"]), rest=st.binary()
)
def test_random_bytes_give_only_input_errors(tmp_path_factory, start, rest):
    files = dict.fromkeys(("prices.csv", "actions.csv", "rates.csv", "formats.toml"), start + rest)
    survives(folder, tmp_path_factory.mktemp("data"), files)


BOOK = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["date", "A"], ["2024-01-02", 1.5]])))


@given(
    member=st.sampled_from([name for name in BOOK.namelist() if "sheet" in name or "book" in name]),
    position=st.integers(0, 900),
    insert=ODD,
)
def test_mangled_workbooks_give_only_input_errors(tmp_path_factory, member, position, insert):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in BOOK.namelist():
            part = BOOK.read(name)
            if name == member:
                part = part[:position] + insert.encode(errors="replace") + part[position + 1 :]
            archive.writestr(name, part)
    survives(folder, tmp_path_factory.mktemp("data"), {"prices.xlsx": content.getvalue()})


@pytest.mark.parametrize(
    ("read", "sample"),
    [
        (single.read_levels, "date,level\n2024-01-02,100.10\n2024-01-03,"),
        (single.read_holdings, "date,id,shares\n2024-01-02,A,1.5"),
        (single.read_quotes, "id,bid,ask\nA,1.5,1.6"),
        (single.read_prices, "date,A,B\n2024-01-02,1,2\n2024-01-03,1,2"),
    ],
)
@given(data=st.data())
def test_mangled_single_files_give_only_input_errors(tmp_path_factory, read, sample, data):
    path = tmp_path_factory.mktemp("data") / "table.csv"
    path.write_bytes(data.draw(mangled(sample)))
    with suppress(InputError):
        assert read(path)


@pytest.mark.parametrize("name", ["prices", "actions", "rates", "universe"])
@given(data=st.data())
def test_any_python_values_give_only_input_errors(name, data):
    header, first, *_ = (line.split(",") for line in SAMPLES[f"{name}.csv"].split("\n"))
    changes = data.draw(st.dictionaries(st.sampled_from(header) | ODD, VALUES, max_size=2))
    row = dict(zip(header, first, strict=True)) | changes
    table = data.draw(st.just([row]) | st.just(row) | VALUES | st.lists(VALUES, max_size=2))
    survives(data_from_tables, SPEC, guideline=Everything, **{name: table})
