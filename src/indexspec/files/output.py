"""Writing files: whole or not at all, and with text that stays text."""

import csv
import io
import os
import re
import shlex
import shutil
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from indexspec.files.locks import locked
from indexspec.model.codec import to_plain
from indexspec.model.errors import InputError, Source

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")  # noqa: RUF001 - Excel reads full-width signs too
_SPECIAL_ON_WINDOWS = re.compile(r"^$|[\s&|<>^();,']")
_TEMPORARY = re.compile(r"\.indexspec-[0-9a-f]+\.(tmp|lock)")
_LOCK = ".indexspec.lock"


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


def command_line(words: Sequence[str]) -> str:
    """A command as it is typed in this system's shell."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(f'"{word}"' if _SPECIAL_ON_WINDOWS.search(word) else word for word in words)


def write_file(path: Path, text: str) -> None:
    """Replace a file in one step."""
    with pending_file(path, text):
        pass


@contextmanager
def pending_file(path: Path, text: str, check: Callable[[], None] | None = None) -> Iterator[None]:
    """Write beside a file before the block, and replace it only if the block succeeds.

    `check` may refuse the replacement. No other process replaces the file between the two.
    """
    with _staging(path) as staged:
        if path.exists() and not path.is_file():
            raise _unwritable(path, "it is a folder or a device", "Name a file")
        _write(staged, text)
        yield
        with locked(path.parent / _LOCK):
            if check:
                check()
            _replace(staged, path)


def write_folder(folder: Path, files: Mapping[str, str], *, seal: str = "") -> None:
    """Write files into a folder, leaving its other files alone.

    A new folder appears in one step. In a used one each file is replaced in one step, all are put
    back if one cannot be, and the file `seal` is absent from the first replacement until the last.
    """
    with _staging(folder) as staged:
        for name, text in files.items():
            _write(staged / "new" / name, text)
        with locked((folder if folder.is_dir() else folder.parent) / _LOCK):
            if not folder.exists():
                (staged / "new").rename(folder)
                return
            if blocked := [name for name in files if (folder / name).is_dir()]:
                raise InputError("is a folder, not a file", Source(file=str(folder / blocked[0])))
            _replace_all(staged, folder, sorted(files, key=lambda name: name == seal), seal)


def _replace_all(staged: Path, folder: Path, names: Sequence[str], seal: str) -> None:
    with ExitStack() as undo:
        if seal and (folder / seal).exists():
            _replace(folder / seal, staged / "seal", blamed=folder / seal)
            undo.callback((staged / "seal").replace, folder / seal)
        for number, name in enumerate(names):
            target, old = folder / name, staged / str(number)
            target.parent.mkdir(parents=True, exist_ok=True)
            if existed := target.is_file():
                _keep(target, old)
            _replace(staged / "new" / name, target)
            undo.callback(partial(old.replace, target) if existed else target.unlink)
        undo.pop_all()


def _keep(path: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(path)
    except OSError:  # not every file system has links
        with _in_use(path):
            shutil.copy2(path, copy)


def _replace(source: Path, target: Path, blamed: Path | None = None) -> None:
    with _in_use(blamed or target):
        source.replace(target)


@contextmanager
def _in_use(path: Path) -> Iterator[None]:
    """The folder has taken a new file by now, so a refusal is most likely a spreadsheet's."""
    try:
        yield
    except PermissionError:
        remedy = "Close it there, as in Excel, and run again"
        raise _unwritable(path, "it is open in another program, or protected", remedy) from None


@contextmanager
def _staging(target: Path) -> Iterator[Path]:
    """A temporary path, with a lock beside it that tells others whether its owner lives."""
    # Renaming is atomic only within a file system, so stage inside or beside the target.
    place = target.parent
    with suppress(OSError):  # writing will say what is wrong
        place = target if target.is_dir() else place
    staged = place / f".indexspec-{uuid.uuid4().hex}.tmp"
    try:
        place.mkdir(parents=True, exist_ok=True)
        for folder in {place, target.parent}:
            _clear_leftovers(folder)
        with locked(staged.with_suffix(".lock")):
            try:
                yield staged
            finally:
                _remove(staged)
    except (FileExistsError, NotADirectoryError):
        raise _unwritable(target, "a file stands where a folder is needed") from None
    except OSError as error:
        raise _unwritable(target, error.strerror) from None


def _clear_leftovers(folder: Path) -> None:
    """Remove what killed runs have left."""
    with suppress(OSError):
        for path in [path for path in folder.iterdir() if _TEMPORARY.fullmatch(path.name)]:
            with suppress(OSError), locked(path.with_suffix(".lock"), wait=False) as abandoned:
                if abandoned:
                    _remove(path.with_suffix(".tmp"))


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()


def _unwritable(path: Path, why: str | None, remedy: str = "Choose another path") -> InputError:
    return InputError(f"cannot be written: {why}", Source(file=str(path)), remedy)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
