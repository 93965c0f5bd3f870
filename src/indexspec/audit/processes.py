"""Running someone else's program once, within limits of time and output."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from typing import IO

from attrs import frozen

from indexspec.model.errors import InputError

LARGEST_OUTPUT = 16 * 2**20
_LOG_TAIL = 400
# A process that left the group can hold a pipe open for ever.
_DRAIN_SECONDS = 2


@frozen(kw_only=True)
class Finished:
    """What a program wrote. `fault` says why that is no answer; `log` ends its standard error."""

    output: bytes
    log: str
    fault: str


def run_program(command: Sequence[str], given: bytes, timeout: float) -> Finished:
    """Run a program with `given` on standard input, then end it and all that it started."""
    process = _started(command, given)
    output, log = bytearray(), bytearray()
    readers = [
        threading.Thread(target=_read_output, args=(process, output), daemon=True),
        threading.Thread(target=_read_tail, args=(process.stderr, log), daemon=True),
    ]
    try:
        for reader in readers:
            reader.start()
        fault = _exit_fault(process.wait(timeout))
    except subprocess.TimeoutExpired:
        fault = f"did not finish within {timeout:g} s"
    finally:
        _kill_group(process)
        process.wait()
    for reader in readers:
        reader.join(_DRAIN_SECONDS)
    if len(output) > LARGEST_OUTPUT:
        fault = f"wrote more than {LARGEST_OUTPUT >> 20} MiB"
    return Finished(output=bytes(output), log=log.decode(errors="replace").strip(), fault=fault)


def _started(command: Sequence[str], given: bytes) -> "subprocess.Popen[bytes]":
    # A file, unlike a pipe, cannot block on a program that never reads it.
    with tempfile.TemporaryFile() as request:
        request.write(given)
        request.seek(0)
        try:
            return subprocess.Popen(
                command,
                bufsize=0,
                stdin=request,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(
                f"the command '{command[0]}' cannot be started: {error.strerror}",
                remedy="Name a program, with its interpreter if it is a script",
            ) from None


def _read_output(process: "subprocess.Popen[bytes]", kept: bytearray) -> None:
    assert process.stdout is not None
    with process.stdout as pipe:
        while chunk := pipe.read(2**16):
            kept += chunk
            if len(kept) > LARGEST_OUTPUT:
                _kill_group(process)
                return


def _read_tail(pipe: IO[bytes], kept: bytearray) -> None:
    with pipe:
        while chunk := pipe.read(2**16):
            kept[:] = (kept + chunk)[-_LOG_TAIL:]


def _exit_fault(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status}"
    return f"exited with status {status}" if status else ""


def _kill_group(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
