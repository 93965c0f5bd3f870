import gzip
import io
import os
import zipfile

import pytest
from files.tables.reading import folder, problems, texts, workbook

from indexspec.files.tables import limits

BOOK = workbook(Sheet=[["date", "A"], ["2024-01-02", 1]])
SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"


def edited(changes):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(BOOK)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in {*old.namelist(), *changes}:
            part = old.read(name) if name in old.namelist() else b""
            new.writestr(name, part.replace(*changes[name], 1) if name in changes else part)
    return result.getvalue()


BOMBS = {
    "gzip": (lambda: gzip.compress(b"0" * 2**24) * 4, "bytes when unpacked"),
    "gzip in gzip": (lambda: gzip.compress(gzip.compress(b"date,A")), "another packed file"),
    "cut gzip": (lambda: gzip.compress(b"date,A\n" * 99)[:-9], "damaged or cut short"),
    "xlsx": (lambda: edited({SHEET: (b"<row", b" " * 2**25 + b"<row")}), "bytes when unpacked"),
    "far cell": (lambda: edited({SHEET: (b'r="B2"', b'r="XFD1048576"')}), "20,000,000 cells"),
    "repeated text": (
        lambda: edited(
            {
                STRINGS: (b"", b"<sst><si><t>" + b"x" * 2**20 + b"</t></si></sst>"),
                SHEET: (b"</row>", b'<c t="s"><v>0</v></c>' * 5000 + b"</row>"),
            }
        ),
        "longest text",
    ),
    "cut xlsx": (lambda: BOOK[:-99], "not a readable xlsx"),
    "xls": (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), ".xls workbook is damaged"),
    "parquet": (lambda: b"PAR1" + bytes(99), "not a readable Parquet"),
    "web page": (lambda: b"<html><table>", "web page or XML"),
    "binary": (lambda: b"date,A\n2024-01-02,1\0", "row 2: there is a NUL"),
    "long cell": (lambda: b"date,A\n2024-01-02," + b"1" * 200_000, "field limit"),
    "columns": (lambda: b"date" + b",A" * 50_000, "50,000 columns"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_an_oversized_or_damaged_file_is_refused(tmp_path, name):
    make, message = BOMBS[name]
    (problem,) = problems(folder, tmp_path, {"prices.csv": make()})
    assert problem.startswith("prices.csv") and message in problem


def test_a_file_above_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "limit of 10 bytes" in problems(folder, tmp_path, {"prices.csv": "date,id,close"})[0]


def test_a_few_rows_cannot_span_a_huge_panel():
    rows = (f"{1900 + n // 336}-{n // 28 % 12 + 1}-{n % 28 + 1},S{n},1\n" for n in range(10_001))
    assert "dates times ids" in problems(texts, prices="date,id,close\n" + "".join(rows))[0]


def test_a_few_rows_cannot_span_a_large_panel_either():
    rows = (f"{1900 + n // 336}-{n // 28 % 12 + 1}-{n % 28 + 1},S{n},1\n" for n in range(3200))
    assert "only 3,200 prices" in problems(texts, prices="date,id,close\n" + "".join(rows))[0]


def test_a_deeply_dotted_key_in_the_settings_is_refused(tmp_path):
    assert "dotted parts" in problems(folder, tmp_path, {"formats.toml": "a." * 5000 + "a=1"})[0]


def test_deep_nesting_in_the_settings_is_refused(tmp_path):
    (problem,) = problems(folder, tmp_path, {"formats.toml": "a = " + "[" * 5000})
    assert "not valid TOML" in problem


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "prices.csv")
    assert "not an ordinary file" in problems(folder, tmp_path, {})[0]
