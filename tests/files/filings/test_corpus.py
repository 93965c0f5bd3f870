import os
import subprocess
import sys

import pytest

from indexspec.files.filings import count_filings, count_texts
from indexspec.model.errors import InputError, Source

SHA256_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2


def test_rows_keep_their_order_and_source_and_each_file_is_read_once(tmp_path, row):
    (tmp_path / "a.txt").write_text("abc")
    source = Source(file="filings.csv", row=2)
    rows = [row("a.txt", source=source, problem="old"), row("b", counts={"abc": 4}), row("a.txt")]
    steps = []
    filings, digests = count_filings(
        tmp_path, rows, ["abc", "jet"], progress=lambda *step: steps.append(step)
    )
    read = row("a.txt", counts={"abc": 1, "jet": 0}, tokens=1, exhibit_counts={"abc": 0, "jet": 0})
    assert filings == (read, row("b", problem="the file is missing"), read)
    assert filings[0].source == source
    assert digests == {"a.txt": SHA256_OF_ABC}
    assert steps == [(1, 2), (2, 2)]


def test_a_file_outside_the_folder_is_not_read(tmp_path, row):
    folder, outside = tmp_path / "data", tmp_path / "outside.txt"
    folder.mkdir()
    outside.write_text("aircraft")
    (folder / "link").symlink_to(outside)
    rows = [row("../outside.txt"), row(str(outside)), row("link")]
    filings, digests = count_filings(folder, rows, ["aircraft"])
    assert {filing.problem for filing in filings} == {"the file lies outside the data folder"}
    assert not digests


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("name", ["", ".", "pipe", "loop", "a\0b", "x" * 5000], ids=range(6))
def test_a_name_that_is_no_ordinary_file_is_a_problem(tmp_path, row, name):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to("loop")
    (filing,), _ = count_filings(tmp_path, [row(name)], ["aircraft"])
    assert "file" in filing.problem


def test_texts_in_memory_are_counted_like_files(row):
    texts = {"a": "<p>air<b>craft</b> sales</p>", "b": "%PDF-1.7"}
    a, b, c = count_texts(texts, [row("a"), row("b"), row("c")], ["aircraft"])
    assert a == row("a", counts={"aircraft": 1}, tokens=2, exhibit_counts={"aircraft": 0})
    assert "PDF" in b.problem
    assert c.problem == "no text is given for it"


def test_bytes_in_place_of_text_are_refused(row):
    with pytest.raises(InputError, match="Decode it"):
        count_texts({"a": b"aircraft"}, [row("a")], ["aircraft"])


def test_a_bad_keyword_is_an_error_before_any_file_is_read(tmp_path, row):
    with pytest.raises(InputError, match="can never match"):
        count_filings(tmp_path, [row("missing")], ["the"])


@pytest.mark.parametrize("module", ["lxml", "unicode_segmentation_rs"])
def test_the_package_imports_without_the_extra_and_says_what_to_install(module):
    script = f"""
import sys
sys.modules[{module!r}] = None
import datetime
from indexspec import Filing
from indexspec.files.filings import count_texts
row = Filing(id="A", form="10-K", filed=datetime.date(2020, 1, 2), file="a")
count_texts({{"a": "<html><p>caf&eacute;</p></html>"}}, [row], [])
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "MissingExtraError: this needs the package" in ended.stderr
    assert "indexspec[filings]" in ended.stderr
