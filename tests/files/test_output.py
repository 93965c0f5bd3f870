import csv
import io
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pytest

from indexspec import InputError
from indexspec.files.locks import locked
from indexspec.files.output import command_line, csv_table, pending_file, write_file, write_folder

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


def test_the_next_run_clears_what_a_killed_one_left_but_not_a_living_ones(tmp_path):
    write_folder(tmp_path / "out", {"a": "old"})
    subprocess.run([sys.executable, "-c", KILLED_AT, tmp_path / "out", "4"])
    assert list((tmp_path / "out").glob(".indexspec-*.tmp"))
    with pending_file(tmp_path / "out" / "b", "living"):
        write_folder(tmp_path / "out", {"a": "new"})
    left = {path.name: path.read_text() for path in (tmp_path / "out").iterdir()}
    assert left == {"a": "new", "b": "living"}


@pytest.mark.parametrize("name", ["b", "seal"])
def test_a_file_open_in_excel_leaves_the_folder_as_it_was(tmp_path, monkeypatch, name):
    old = dict.fromkeys(["seal", "a", "b"], "old")
    write_folder(tmp_path, old)
    replace = Path.replace

    def as_on_windows(source, target):
        if tmp_path / name in (source, target):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=f"{name}: .*open in another program.*Close it"):
        write_folder(tmp_path, dict.fromkeys(["seal", "first", "a", "b"], "new"), seal="seal")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old


@pytest.mark.parametrize(
    ("platform", "line"), [("linux", r"run 'C:\my data' a"), ("win32", r'run "C:\my data" a')]
)
def test_a_hint_is_quoted_for_the_shell_at_hand(monkeypatch, platform, line):
    monkeypatch.setattr(sys, "platform", platform)
    assert command_line(["run", r"C:\my data", "a"]) == line


def test_a_lock_keeps_others_waiting(tmp_path):
    order = []

    def other():
        with locked(tmp_path / "lock"):
            order.append("other")

    with locked(tmp_path / "lock"):
        thread = threading.Thread(target=other)
        thread.start()
        thread.join(0.1)
        order.append("first")
    thread.join()
    assert (order, list(tmp_path.iterdir())) == (["first", "other"], [])
