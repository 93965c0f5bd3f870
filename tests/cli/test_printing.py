import errno
import sys

import click
import pytest

import indexspec as ix
from indexspec.cli import calculating, printing
from indexspec.files.results import Table

HOSTILE = "A\x1b[2J\x9b\x07\r\u202eB"


@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_no_control_character_reaches_a_terminal(capsys, monkeypatch, output_format):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    printing.print_table(Table(["id"], [[HOSTILE]]), output_format)
    printing.print_report(HOSTILE)
    error = ix.InputError(f"{HOSTILE}\nerror: forged")
    error.warnings = (ix.Caution(code="stale-price", message=f"{HOSTILE}\nerror: forged"),)
    printing.print_failure(error)
    out, err = capsys.readouterr()
    assert (out + err).replace("\n", "").isprintable()
    assert "\nerror: forged" not in err


def test_a_usage_error_is_escaped(cli):
    assert "\\x1b[2J" in cli("run", "motif-defense", "data", "--start", HOSTILE).stderr


def test_a_closed_pipe_on_windows_is_no_error(monkeypatch):
    def closed(*_, **__):
        raise OSError(errno.EINVAL, "Invalid argument")

    discarded = []
    monkeypatch.setattr(click, "echo", closed)
    monkeypatch.setattr(printing, "_discard", discarded.append)
    printing.print_document("text")
    printing.print_note("text")
    assert len(discarded) == 2


@pytest.mark.parametrize(("error", "words"), [(MemoryError, "memory"), (RecursionError, "nested")])
def test_running_out_of_room_ends_in_status_2(cli, example, monkeypatch, error, words):
    def failing(*_):
        raise error

    monkeypatch.setattr(calculating, "calculate", failing)
    result = cli("run", "alt-funds-vt", example("alt-funds-vt").folder)
    assert (result.exit_code, words in result.stderr) == (2, True)
