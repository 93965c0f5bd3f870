import csv
import io
import subprocess
import sys
from decimal import Decimal

import pytest

from indexspec import InputError
from indexspec.files.output import csv_table, write_file, write_folder

KILLED_AT = """
import os, pathlib, sys
from indexspec.files.output import write_folder
calls = iter(range(int(sys.argv[2])))
def dying(real):
    return lambda *args: real(*args) if next(calls, None) is not None else os._exit(9)
os.fsync, os.replace, os.rename = map(dying, (os.fsync, os.replace, os.rename))
write_folder(pathlib.Path(sys.argv[1]), dict.fromkeys(["seal", "a", "b"], "new"), seal="seal")
"""


def contents(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*")}


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1"])
def test_text_cannot_become_a_formula(text):
    (_, (cell, number)) = csv.reader(io.StringIO(csv_table(["a", "b"], [[text, Decimal("-1.5")]])))
    assert (cell[0], number) == ("'", "-1.5")


def test_a_line_break_in_text_cannot_start_a_row():
    assert len(list(csv.reader(io.StringIO(csv_table(["a"], [["x\r=1"]]), newline="")))) == 2


@pytest.mark.parametrize("calls", [1, 3])
def test_a_killed_process_leaves_no_new_folder(tmp_path, calls):
    killed = subprocess.run([sys.executable, "-c", KILLED_AT, tmp_path / "out", str(calls)])
    assert killed.returncode == 9
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("calls", [2, 4, 5])
def test_a_killed_process_never_leaves_a_sealed_mixture(tmp_path, calls):
    old = dict.fromkeys(["seal", "a", "b", "mine"], "old")
    write_folder(tmp_path / "out", old)
    killed = subprocess.run([sys.executable, "-c", KILLED_AT, tmp_path / "out", str(calls)])
    left = contents(tmp_path / "out")
    assert killed.returncode == 9
    assert left == old or "seal" not in left
    assert left["mine"] == "old"
    assert {left["a"], left["b"]} <= {"old", "new"}


def test_a_path_that_cannot_be_written_is_named_and_nothing_is_left(tmp_path):
    (tmp_path / "file").write_text("mine")
    for write in (
        lambda: write_folder(tmp_path / "file", {"a": "x"}),
        lambda: write_file(tmp_path / "file" / "inner", "x"),
        lambda: write_file(tmp_path, "x"),
    ):
        with pytest.raises(InputError, match="cannot be written"):
            write()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "mine")]
