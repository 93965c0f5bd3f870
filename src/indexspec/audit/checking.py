"""Finding all the problems of a data folder in one go."""

import datetime
from collections.abc import Callable
from os import PathLike
from typing import Literal

from attrs import evolve, frozen

from indexspec.engine.loop import GuidelineClass, bind, calculate
from indexspec.files.folder import load_data
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError, InputErrorGroup, Source
from indexspec.model.results import Caution
from indexspec.model.spec import Spec

# Each further error of the calculation costs another run.
_MOST_RUNS = 20


@frozen(kw_only=True)
class Problem:
    """An error that stops a run, or a warning that does not."""

    severity: Literal["error", "warning"]
    source: Source | None
    cause: str
    remedy: str = ""


def check(
    spec: Spec,
    folder: str | PathLike[str],
    *,
    end: datetime.date | None = None,
    options: ReadOptions = NO_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
    guideline: GuidelineClass | None = None,
) -> tuple[Problem, ...]:
    """Every problem in reading a folder or, if it reads cleanly, in calculating from it."""
    try:
        data = load_data(spec, folder, options=options, progress=progress, guideline=guideline)
    except IndexSpecError as error:
        return _errors(error)
    problems: list[Problem] = []
    for _ in range(_MOST_RUNS):
        try:
            cautions = calculate(bind(spec, data, guideline), end).warnings
        except IndexSpecError as error:
            found = _errors(error)
            problems += found
            rest = _without(data, {problem.source for problem in found} - {None})
            if rest == data:
                break
            data = rest
        else:
            return (*problems, *map(_warning, cautions))
    return (*problems, *map(_warning, data.warnings))


def _without(data: MarketData, rows: set[Source | None]) -> MarketData:
    """Set faulty events aside, to see what else is wrong. A snapshot cannot spare a row."""
    return evolve(
        data,
        actions=tuple(row for row in data.actions if row.source not in rows),
        disruptions=tuple(row for row in data.disruptions if row.source not in rows),
        decisions=tuple(row for row in data.decisions if row.source not in rows),
    )


def _errors(error: IndexSpecError) -> tuple[Problem, ...]:
    return tuple(
        Problem(severity="error", source=one.source, cause=one.cause, remedy=one.remedy)
        for one in (error.problems if isinstance(error, InputErrorGroup) else (error,))
    )


def _warning(caution: Caution) -> Problem:
    return Problem(
        severity="warning", source=caution.source, cause=str(evolve(caution, source=None))
    )
