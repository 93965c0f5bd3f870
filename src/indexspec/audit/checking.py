"""Finding all the problems of a data folder in one go."""

import datetime
from collections.abc import Callable, Collection
from os import PathLike
from typing import Literal

from attrs import evolve, frozen

from indexspec.engine.loop import GuidelineClass, bind, calculate
from indexspec.engine.strictness import Strictness, strictness_for
from indexspec.files.folder import load_data
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.baskets import PublishedBasket
from indexspec.model.converters import Day, day_argument
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError, InputErrorGroup, Source
from indexspec.model.fields import checked
from indexspec.model.results import Caution, State
from indexspec.model.spec import Spec

# Each further error of the calculation costs another run.
_MOST_RUNS = 20


@frozen(kw_only=True, field_transformer=checked)
class Problem:
    """An error that stops a run, or a warning that does not. `code` is that of a warning."""

    severity: Literal["error", "warning"]
    source: Source | None
    cause: str
    remedy: str = ""
    code: str = ""


def check(
    spec: Spec,
    folder: str | PathLike[str],
    *,
    end: Day | None = None,
    resume: State | None = None,
    basket: PublishedBasket | None = None,
    options: ReadOptions = NO_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
    guideline: GuidelineClass | None = None,
    strict: bool = False,
    allow: Collection[str] = (),
) -> tuple[Problem, ...]:
    """Every problem in reading a folder or, if it reads cleanly, in calculating from it.

    With `strict`, a warning counts as an error unless `allow` has its code.
    """
    end = None if end is None else day_argument(end, "the end")
    strictness = strictness_for(guideline or find_guideline(spec.guideline), strict, allow)
    try:
        data = load_data(spec, folder, options=options, progress=progress, guideline=guideline)
    except IndexSpecError as error:
        errors, cautions = _errors(error), error.warnings
    else:
        errors, cautions = _in_calculating(
            spec, evolve(data, basket=basket), end, resume, guideline
        )
    return (*errors, *(warning_problem(caution, strictness) for caution in cautions))


def _in_calculating(
    spec: Spec,
    data: MarketData,
    end: datetime.date | None,
    resume: State | None,
    guideline: GuidelineClass | None,
) -> tuple[tuple[Problem, ...], tuple[Caution, ...]]:
    errors: tuple[Problem, ...] = ()
    cautions = list(data.warnings)
    for _ in range(_MOST_RUNS):
        try:
            found = calculate(bind(spec, data, guideline), end, resume).warnings
        except IndexSpecError as error:
            errors += _errors(error)
            cautions += [x for x in error.warnings if x not in cautions]
            rest = _without(data, {problem.source for problem in errors} - {None})
            if rest == data:
                break
            data = rest
        else:
            return errors, (*(x for x in cautions if x not in found), *found)
    return errors, tuple(cautions)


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


def warning_problem(caution: Caution, strictness: Strictness) -> Problem:
    """A warning as a row of the check."""
    return Problem(
        severity="error" if strictness.stops(caution) else "warning",
        source=caution.source,
        cause=str(evolve(caution, source=None)),
        code=caution.code,
    )
