"""Writing files: whole or not at all, and with text that stays text."""

import csv
import io
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from indexspec.model.codec import to_plain
from indexspec.model.errors import InputError, Source

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")  # noqa: RUF001 - Excel reads full-width signs too


def cell_text(value: object) -> str:
    """A value as it is shown in a table."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value if isinstance(value, Source) else to_plain(value))


def csv_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV table. Text that a spreadsheet would take for a formula gains a leading apostrophe."""

    def safe(value: object) -> str:
        text = cell_text(value)
        return f"'{text}" if isinstance(value, str | Source) and _FORMULA.match(text) else text

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in (columns, *rows):
        # The csv module quotes a carriage return only if it is part of the line ending.
        writer.writerow(safe(value).replace("\r\n", "\n").replace("\r", "\n") for value in row)
    return text.getvalue()


def unguarded(text: str) -> str:
    """Text without the apostrophe that `csv_table` gave it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def write_file(path: Path, text: str) -> None:
    """Replace a file in one step."""
    with pending_file(path, text):
        pass


@contextmanager
def pending_file(path: Path, text: str) -> Iterator[None]:
    """Write beside a file before the block, and replace it only if the block succeeds."""
    with _staging(path) as staged:
        if path.exists() and not path.is_file():
            raise _unwritable(path, "it is a folder or a device", "Name a file")
        _write(staged, text)
        yield
        staged.replace(path)


def write_folder(folder: Path, files: Mapping[str, str], *, seal: str = "") -> None:
    """Write files into a folder, leaving its other files alone.

    A new folder appears in one step. In a used one each file is replaced in one step,
    and the file `seal` is absent from the first replacement until the last.
    """
    with _staging(folder) as staged:
        for name, text in files.items():
            _write(staged / name, text)
        if not folder.exists():
            staged.rename(folder)
            return
        if blocked := [name for name in files if (folder / name).is_dir()]:
            raise InputError("is a folder, not a file", Source(file=str(folder / blocked[0])))
        if seal:
            (folder / seal).unlink(missing_ok=True)
        for name in sorted(files, key=lambda name: name == seal):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).replace(folder / name)


@contextmanager
def _staging(target: Path) -> Iterator[Path]:
    # Renaming is atomic only within a file system, so stage inside or beside the target.
    place = target.parent
    with suppress(OSError):  # writing will say what is wrong
        place = target if target.is_dir() else place
    staged = place / f".indexspec-{uuid.uuid4().hex}.tmp"
    try:
        yield staged
    except (FileExistsError, NotADirectoryError):
        raise _unwritable(target, "a file stands where a folder is needed") from None
    except OSError as error:
        raise _unwritable(target, error.strerror) from None
    finally:
        shutil.rmtree(staged, ignore_errors=True)
        with suppress(OSError):
            staged.unlink()


def _unwritable(path: Path, why: str | None, remedy: str = "Choose another path") -> InputError:
    return InputError(f"cannot be written: {why}", Source(file=str(path)), remedy)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
