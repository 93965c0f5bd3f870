"""Printing tables, reports, warnings and progress."""

import errno
import json
import os
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterable

import click

from indexspec.cli.layout import fitted_lines, table_lines
from indexspec.files.output import csv_table
from indexspec.files.results import Table
from indexspec.model.codec import to_plain
from indexspec.model.errors import IndexSpecError, InputError, InputErrorGroup

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_MOST_ROWS, _ENDS = 40, 10
_MOST_WARNINGS, _OF_A_CODE = 20, 3


def chosen_format(output_format: str | None) -> str:
    """The format asked for; else a table on a terminal and CSV in a pipe."""
    return output_format or ("table" if sys.stdout.isatty() else "csv")


def print_table(table: Table, output_format: str | None) -> None:
    """Print a table to standard output. A terminal gets a long one's ends, unless it asks."""
    match chosen_format(output_format):
        case "csv":
            print_document(csv_table(*table))
        case "json":
            print_json([dict(zip(table.columns, row, strict=True)) for row in table.rows])
        case _ if output_format is None and len(table.rows) > _MOST_ROWS:
            print_report("\n".join(table_lines(table, _width(), ends=_ENDS)))
            left_out = f"{len(table.rows) - 2 * _ENDS:,} of {len(table.rows):,} rows are left out"
            print_report(f"{left_out}: --format table or a pipe gives all.")
        case _:
            print_report("\n".join(table_lines(table, _width())))


def print_json(value: object) -> None:
    """Print any value of the library as JSON, numbers as strings."""
    print_document(json.dumps(to_plain(value), indent=2) + "\n")


def print_document(text: str) -> None:
    """Print what a program will read: in UTF-8 whatever the locale, as in the files of `--out`."""
    if sys.stdout.isatty():
        _write(escaped(text, keep="\n"), sys.stdout.encoding)
    else:
        _write(text, "utf-8")


def print_report(text: str) -> None:
    """Print what a person will read, broken between words where a terminal is too narrow."""
    lines = fitted_lines(escaped(text, keep="\n"), _width())
    _write("".join(f"{line}\n" for line in lines), sys.stdout.encoding)


def print_note(text: str) -> None:
    """Print to standard error."""
    _note(escaped(text, keep="\n") + "\n")


def print_warnings(cautions: Iterable[object]) -> None:
    """Print warnings to standard error, each on one line; on a terminal, of many only a few."""
    cautions, seen = list(cautions), Counter[str]()
    is_abridged = sys.stderr.isatty() and len(cautions) > _MOST_WARNINGS
    for caution in cautions:
        seen[code := getattr(caution, "code", "")] += 1
        if not is_abridged or seen[code] <= _OF_A_CODE:
            print_note(escaped(f"warning: {caution}"))
    for code, count in seen.items() if is_abridged else ():
        if count > _OF_A_CODE:
            more = f"{count - _OF_A_CODE:,} more of {code}"
            print_note(escaped(f"warning: {more}; 2> FILE keeps them all"))


def print_verdict(text: str, output_format: str | None) -> None:
    """End what a person reads on a terminal with its outcome. A pipe gets nothing more."""
    if sys.stdout.isatty() and chosen_format(output_format) == "table":
        print_report(f"\n{escaped(text)}")


def print_failure(error: IndexSpecError) -> None:
    """Print the warnings that came before an error, then each of its problems."""
    print_warnings(error.warnings)
    for problem in error.problems if isinstance(error, InputErrorGroup) else (error,):
        # Indented, a further line cannot pass for a message of its own.
        print_note(f"error: {problem}".replace("\n", "\n  "))


def print_progress(done: int, total: int) -> None:
    """Show how many filings have been read: in place on a terminal, now and then in a log."""
    if sys.stderr.isatty():
        _note(f"\rreading filings: {done}/{total}" + "\n" * (done == total))
    elif done and done % 500 == 0:
        print_note(f"reading filings: {done}/{total}")


def escaped(text: str, keep: str = "") -> str:
    """Text with the characters that would drive a terminal, or reorder a line, written out."""
    return _CONTROL.sub(lambda x: x[0] if x[0] in keep else ascii(x[0])[1:-1], text)


def _width() -> int | None:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def _write(text: str, encoding: str) -> None:
    try:
        click.echo(text.encode(encoding, "backslashreplace"), nl=False)
    except OSError as error:
        _discard(sys.stdout.fileno())
        # A reader such as `head` has what it wanted; the command goes on to its own exit status.
        if not _is_closed_pipe(error):
            raise InputError(f"the output cannot be written: {error.strerror}") from None


def _note(text: str) -> None:
    try:
        click.echo(text, err=True, nl=False)
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        _discard(sys.stderr.fileno())


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL  # as on Windows


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
