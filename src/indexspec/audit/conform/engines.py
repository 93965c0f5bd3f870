"""Getting levels out of a command, a function or a file."""

import datetime
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from indexspec.audit.conform.cases import Case
from indexspec.audit.conform.levels import Levels
from indexspec.audit.processes import run_program
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.rates_and_levels import read_level_rows
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.fields import to_decimal
from indexspec.model.results import Level, Result
from indexspec.model.spec import Spec

LevelsFunction: TypeAlias = Callable[[Spec, MarketData], object]
"""It returns levels by date, pairs of date and level, a pandas series, `Level`s or a `Result`."""

Answer: TypeAlias = Levels | str
"""An engine's levels for a case, or why there are none."""

FOLDER = "{}"


def command_answer(command: Sequence[str], timeout: float, case: Case) -> Answer:
    """Run a command on a folder of its own, and read its output."""
    with tempfile.TemporaryDirectory(prefix="indexspec-", ignore_cleanup_errors=True) as parent:
        folder = Path(parent, case.name)
        folder.mkdir()
        for name, text in case.files().items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text.encode())
        finished = run_program(
            [word.replace(FOLDER, str(folder)) for word in command], b"", timeout
        )
    if finished.fault:
        answer: Answer = f"the engine {finished.fault}"
    elif finished.output.strip():
        answer = file_answer("the engine's output", finished.output)
    else:
        answer = "the engine printed nothing"
    if isinstance(answer, str) and finished.log:
        last_line = finished.log.splitlines()[-1].replace(str(folder), FOLDER)
        return f"{answer}; its last message: {last_line}"
    return answer


def file_answer(name: str, origin: Path | bytes) -> Answer:
    """Read `date,level` as any file of levels is read."""
    findings = Findings()
    with findings.catching(name):
        levels = read_level_rows(TableInput(name, origin), findings)
    try:
        findings.raise_problems()
    except InputError as error:
        return str(error).partition("\n")[0]
    return _given(levels.items())


def function_answer(function: LevelsFunction, case: Case) -> Answer:
    """Call a function. What it raises leaves only this case unanswered."""
    try:
        return levels_of(function(case.spec, case.data))
    except Exception as error:
        return f"the engine raised {type(error).__name__}: {error}".removesuffix(": ")


def levels_of(returned: Any) -> Answer:
    """What a function returned, as levels."""
    rows = returned.levels if isinstance(returned, Result) else returned
    try:
        rows = rows.items() if hasattr(rows, "items") else rows
        return _given((x.date, x.value) if isinstance(x, Level) else x for x in rows)
    except (TypeError, ValueError) as error:
        return f"the engine's {type(returned).__name__} is not levels by date: {error}"


def _given(rows: Iterable[tuple[object, object]]) -> Answer:
    levels = {}
    for key, value in rows:
        if (day := _day(key)) in levels:
            return f"the engine gives two levels for {day}"
        if value is not None and value == value:  # NaN stands for no level
            levels[day] = to_decimal(value)
    return levels or "the engine gives no level"


def _day(key: object) -> datetime.date:
    return datetime.datetime.fromisoformat(str(key)).date()
