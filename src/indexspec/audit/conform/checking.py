"""Putting the cases to an engine, and judging its answers."""

import datetime
import functools
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from typing import TypeAlias

from attrs import evolve

from indexspec.audit.conform import evidence
from indexspec.audit.conform.answered import Answered, Readings, readings_taken
from indexspec.audit.conform.blame import Failure, faults_behind
from indexspec.audit.conform.cases import Case, Selection, load_footprints
from indexspec.audit.conform.engines import (
    FOLDER,
    Answer,
    LevelsFunction,
    command_answer,
    function_answer,
)
from indexspec.audit.conform.levels import TOLERANCE, our_levels
from indexspec.audit.conform.results import CaseResult, Conformance
from indexspec.audit.conformance import TIMEOUT, ExternalEngine, checked_tolerance
from indexspec.files.output import command_line
from indexspec.files.specs import load_register
from indexspec.model.errors import IndexSpecError, IndexSpecWarning, InputError
from indexspec.model.frozenmap import FrozenMap

Progress: TypeAlias = Callable[[str, int, int], None]
"""It is told what is being done, and how many of how many are done."""

MOST_SHRUNK = 3
"""Shrinking takes a hundred runs of the engine or more, and further failures are mostly alike."""


def conform(
    index: str,
    engine: LevelsFunction | str | Sequence[str | os.PathLike[str]],
    *,
    readings: Mapping[str, str] | None = None,
    cases: str = "*",
    random: int = 0,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    tolerance: Decimal | float | str = TOLERANCE,
    timeout: Decimal | float = TIMEOUT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Conformance:
    """Check an engine's levels: a function of spec and data, or a command with `{}` for a folder.

    `cases` is a shell-style pattern of names, to which `random` scenarios from `seed` on are added.
    With `out`, disagreements are saved there, and those of scenarios are shrunk first. A command
    runs on all cores and a function in this thread, unless `jobs` says otherwise.
    """
    selection = Selection(
        index=index, readings=FrozenMap(readings or {}), cases=cases, random=random, seed=seed
    )
    if callable(engine):
        name = getattr(engine, "__qualname__", type(engine).__name__)
        ask = functools.partial(function_answer, engine)
    else:
        program = ExternalEngine(engine, timeout=Decimal(str(timeout)))
        if not any(FOLDER in word for word in program.command):
            remedy = "Write {} where the folder of a case goes, as in 'my-engine {}'"
            raise InputError("the command is not told which case to calculate", remedy=remedy)
        name, jobs = command_line(program.command), jobs or _cores()
        ask = functools.partial(command_answer, program.command, float(program.timeout))
    check = Check(selection, checked_tolerance(tolerance), progress)
    check.ask(ask, jobs or 1)
    if out is not None:
        check.shrink(ask)
    return check.conformance(name, out)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Check:
    """One engine's answers to a selection of cases."""

    def __init__(self, selection: Selection, tolerance: Decimal, progress: Progress | None) -> None:
        self._selection, self._tolerance = selection, tolerance
        self._progress: Progress = progress or (lambda *_: None)
        self._results: dict[str, CaseResult] = {}
        self._answered: dict[str, Answered] = {}
        self._readings: Readings = {}

    def ask(self, ask: Callable[[Case], Answer], jobs: int) -> None:
        """Get every answer, and find the readings that they imply."""
        cases, pool = self._selection.chosen, ThreadPoolExecutor(jobs)
        try:
            self._progress("cases", 0, len(cases))
            answers = pool.map(ask, cases) if jobs > 1 else map(ask, cases)
            for done, (case, answer) in enumerate(zip(cases, answers, strict=True), 1):
                self._results[case.name] = self._judged(case, answer)
                self._progress("cases", done, len(cases))
        finally:
            pool.shutdown(cancel_futures=True)
        self._find_readings()

    def _judged(self, case: Case, answer: Answer) -> CaseResult:
        result = CaseResult(name=case.name, clauses=case.clauses, status="passed")
        try:
            if isinstance(answer, str):
                our_levels(case.spec, case.data)
                return evolve(result, status="unanswered", problem=answer)
            answered = Answered(case, answer, self._tolerance)
            found = answered.disagreement({})
        except IndexSpecError as error:
            return evolve(result, status="skipped", problem=f"we give no levels: {error.cause}")
        self._answered[case.name] = answered
        return evolve(result, status="failed", disagreement=found) if found else result

    def _find_readings(self) -> None:
        found = (self._results[name].disagreement for name in self._answered)
        until = [one.date if one else datetime.date.max for one in found]
        progress = functools.partial(self._progress, "trying other readings")
        self._readings = readings_taken(list(self._answered.values()), until, progress)
        for name in self._failed() if self._readings else ():
            self._judge_again(name)

    def _judge_again(self, name: str) -> None:
        result, found = self._results[name], self._answered[name].disagreement(self._readings)
        changed = evolve(result, disagreement=found) if found else evolve(result, status="reading")
        self._results[name] = changed

    def _failed(self) -> list[str]:
        return [name for name, result in self._results.items() if result.status == "failed"]

    def shrink(self, ask: Callable[[Case], Answer]) -> None:
        """Put the smallest part of the first failed scenarios in their place."""
        scenarios = self._selection.scenarios
        names = [name for name in self._failed() if name in scenarios][:MOST_SHRUNK]
        for done, name in enumerate(names):
            self._progress("shrinking", done, len(names))
            failed = self._answered[name]
            self._answered[name] = evidence.shrunk(failed, scenarios[name], ask, self._readings)
            self._judge_again(name)
        if names:
            self._progress("shrinking", len(names), len(names))

    def conformance(self, engine: str, out: str | os.PathLike[str] | None) -> Conformance:
        """The verdict. `out` gets each failed scenario, and the plainest case of each fault."""
        selection, results = self._selection, dict(self._results)
        failures = {
            name: Failure(self._answered[name].case.under(self._readings), found.date)
            for name in self._failed()
            if (found := results[name].disagreement)
        }
        passed = {name: x.case for name, x in self._answered.items() if name not in failures}
        known = load_footprints(selection.index) if failures else ()
        faults = faults_behind(failures, passed, known)
        shown = {*(fault.cases[0] for fault in faults), *selection.scenarios}
        with warnings.catch_warnings(action="ignore", category=IndexSpecWarning):
            for name in failures:
                if out is not None and name in shown:
                    folder = evidence.save(self._answered[name], self._readings, Path(out))
                    results[name] = evolve(results[name], saved=str(folder))
        return Conformance(
            register=load_register(selection.index),
            engine=engine,
            cases=tuple(results.values()),
            faults=tuple(faults),
            given=selection.readings,
            readings=FrozenMap(self._readings),
            left_out=selection.left_out,
        )
