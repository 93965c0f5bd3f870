"""Progress on standard error: in place on a terminal, and now and then in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from indexspec.cli.printing import print_note

_WIDTH = 60


@contextmanager
def showing_progress(logged: int) -> Iterator[Callable[[str, int, int], None]]:
    """A function of what is being done, and how many of how many. A log gets each `logged`th."""

    def overwrite(text: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"\r{text:<{_WIDTH}}\r", err=True, nl=False)

    def show(what: str, done: int, total: int) -> None:
        overwrite(text := f"{what}: {done}/{total}")
        if not sys.stderr.isatty() and done % logged == 0:
            print_note(text)

    try:
        yield show
    finally:
        overwrite("")
