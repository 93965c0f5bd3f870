"""Counting files on every core.

The workers are plain subprocesses that speak JSON lines. `multiprocessing` would not do for a
library: it runs an unguarded script again, and refuses to start from a daemonic process.
"""

import json
import os
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from indexspec.files.filings.outcome import Outcome, of_file

_READY = "ready\n"
_AHEAD = 64  # files queued for each worker, so that one long filing leaves no core idle


def usable_cores() -> int:
    """How many workers can run at once: one where no interpreter can be started."""
    program = Path(sys.executable or "").name.lower()
    if getattr(sys, "frozen", False) or not program.startswith(("python", "pypy")):
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    folder: Path, names: Sequence[str], keywords: Sequence[str], cores: int
) -> Generator[Outcome, None, None]:
    """The outcome of each file, in order. Closing the generator ends the workers."""
    workers = [_Worker(folder, keywords) for _ in range(cores)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def count(name: str) -> Outcome:
        worker = idle.get()
        try:
            return worker.count(name)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(cores)
    queued: deque[Future[Outcome]] = deque()
    try:
        for name in names:
            queued.append(threads.submit(count, name))
            if len(queued) > _AHEAD * cores:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()
    finally:
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.stop()


def serve() -> None:
    """A worker's life: one answer for each request, until its input closes."""
    sys.stdout.write(_READY)
    sys.stdout.flush()
    for request in sys.stdin:
        folder, name, keywords = json.loads(request)
        sys.stdout.write(json.dumps(of_file(Path(folder), name, keywords)) + "\n")
        sys.stdout.flush()


class _Worker:
    """One subprocess, started when first needed and again if a filing brings it down."""

    def __init__(self, folder: Path, keywords: Sequence[str]) -> None:
        self._folder = folder.absolute()
        self._keywords = keywords
        self._process: subprocess.Popen[str] | None = None
        self._can_start = True

    def count(self, name: str) -> Outcome:
        if self._process is None and self._can_start:
            self._start()
        if self._process is None:
            return of_file(self._folder, name, self._keywords)
        try:
            answer = self._exchange(json.dumps([str(self._folder), name, self._keywords]) + "\n")
            return Outcome(*json.loads(answer))
        except (OSError, ValueError):
            self.stop()
            return Outcome(problem="the process that read it ended, perhaps for want of memory")

    def stop(self) -> None:
        if self._process is not None:
            with suppress(OSError), self._process:  # closes the pipes and waits
                self._process.kill()
            self._process = None

    def _start(self) -> None:
        paths = os.pathsep.join(map(str, sys.path))
        self._can_start = False
        with suppress(OSError, ValueError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                encoding="ascii",
                env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            )
            self._can_start = self._exchange("") == _READY
        if not self._can_start:
            self.stop()

    def _exchange(self, request: str) -> str:
        assert self._process and self._process.stdin and self._process.stdout
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return str(self._process.stdout.readline())
