"""Printing tables, reports, warnings and progress."""

import json
import os
import shutil
import sys
from collections.abc import Iterable

import click

from indexspec.cli.layout import fitted_lines, table_lines
from indexspec.files.output import csv_table
from indexspec.files.results import Table
from indexspec.model.codec import to_plain
from indexspec.model.errors import InputError
from indexspec.model.results import Caution


def chosen_format(output_format: str | None) -> str:
    """The format asked for; else a table on a terminal and CSV in a pipe."""
    return output_format or ("table" if sys.stdout.isatty() else "csv")


def print_table(table: Table, output_format: str | None) -> None:
    """Print a table to standard output."""
    match chosen_format(output_format):
        case "csv":
            print_document(csv_table(*table))
        case "json":
            print_json([dict(zip(table.columns, row, strict=True)) for row in table.rows])
        case _:
            print_report("\n".join(table_lines(table, _width())))


def print_json(value: object) -> None:
    """Print any value of the library as JSON, numbers as strings."""
    print_document(json.dumps(to_plain(value), indent=2) + "\n")


def print_document(text: str) -> None:
    """Print what a program will read: in UTF-8 whatever the locale, as in the files of `--out`."""
    _write(text, sys.stdout.encoding if sys.stdout.isatty() else "utf-8")


def print_report(text: str) -> None:
    """Print what a person will read, broken between words where a terminal is too narrow."""
    _write("".join(f"{line}\n" for line in fitted_lines(text, _width())), sys.stdout.encoding)


def print_note(text: str, *, nl: bool = True) -> None:
    """Print to standard error."""
    try:
        click.echo(text, err=True, nl=nl)
    except BrokenPipeError:
        _discard(sys.stderr.fileno())


def print_warnings(cautions: Iterable[Caution]) -> None:
    """Print warnings to standard error."""
    for caution in cautions:
        print_note(f"warning: {caution}")


def print_progress(done: int, total: int) -> None:
    """Show how many filings have been read: in place on a terminal, now and then in a log."""
    if sys.stderr.isatty():
        print_note(f"\rreading filings: {done}/{total}", nl=done == total)
    elif done and done % 500 == 0:
        print_note(f"reading filings: {done}/{total}")


def _width() -> int | None:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def _write(text: str, encoding: str) -> None:
    try:
        click.echo(text.encode(encoding, "backslashreplace"), nl=False)
    except OSError as error:
        _discard(sys.stdout.fileno())
        # A reader such as `head` has what it wanted; the command goes on to its own exit status.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"the output cannot be written: {error.strerror}") from None


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
