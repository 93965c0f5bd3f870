"""Locks between processes, which the system releases if their owner is killed."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PATIENCE_SECONDS, _PAUSE_SECONDS = 60, 0.02

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(path: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold the lock that a file stands for, which exists only meanwhile. Gives whether it is held.

    It is not on a file system without locks, nor without `wait` if another process has it.
    """
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        with path.open("ab") as file:
            held = _try(file.fileno(), path)
            if held is None and wait:
                if time.monotonic() > deadline:
                    raise TimeoutError(errno.ETIMEDOUT, f"another process holds {path.name}")
                time.sleep(_PAUSE_SECONDS)
                continue
            try:
                yield bool(held)
            finally:
                if held or wait:
                    _remove(path, file.close)
            return


def _try(descriptor: int, path: Path) -> bool | None:
    """True if the lock is taken, None if it is another's, and False if there are no locks."""
    try:
        _take(descriptor)
        # Its last owner may have removed the file since it was opened.
        return os.path.samestat(os.fstat(descriptor), path.stat()) or None
    except (BlockingIOError, PermissionError, FileNotFoundError):
        return None
    except OSError:
        return False


def _remove(path: Path, close: Callable[[], None]) -> None:
    """Windows removes only a closed file; elsewhere the lock must last until it is gone."""
    if sys.platform == "win32":
        close()
    with suppress(OSError):
        path.unlink()
