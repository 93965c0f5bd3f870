"""What a mutant is tried on, and which lines each trial reaches."""

import ast
import functools
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from types import FrameType
from typing import Any, Literal, NamedTuple
from unittest import mock

from indexspec.audit import runner, scenarios
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.generated.outcome import Outcome, summary
from indexspec.engine.binding import bind
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.spec import Spec
from mutation.look_alikes import Scope, in_scope
from mutation.shortcuts import bare_result, problems_of, shortened
from mutation.sources import forget_results

Line = tuple[str, int]
Answer = Literal["same", "differs", "ill-formed"]

# A type checker refuses such a mutant, so it shows nothing of the fixtures.
_ILL_FORMED = ("TypeError", "NameError", "UnboundLocalError", "AttributeError")
_SAMPLES_OF_A_LINE = 4
_read: dict[int, Any] = {}  # by the identity of a fixture or of its tables


class Trial(NamedTuple):
    name: str
    run: Callable[[], Answer]


class _EndlessError(BaseException):
    """Not an Exception, so that no handler under test swallows it."""


class Suite:
    """Trials, each run as the code stands to learn its time and its lines."""

    def __init__(self, trials: Iterable[Trial], files: Collection[str], typed: bool = False):
        self.scopes: dict[Line, list[Scope]] = defaultdict(list)
        self._samples = _SAMPLES_OF_A_LINE if typed else 0
        self._reaching: dict[Line, set[int]] = defaultdict(set)
        self._timed: list[tuple[float, Trial]] = []
        for number, trial in enumerate(trials):
            self._survey(number, trial, files)
            self._timed.append((_seconds(trial), trial))  # a survey is too slow to go by

    def _survey(self, number: int, trial: Trial, files: Collection[str]) -> float:
        lines: set[Line] = set()

        def on_line(frame: FrameType, event: str, _: object) -> Any:
            line = frame.f_code.co_filename, frame.f_lineno
            if event == "line" and line not in lines:
                lines.add(line)
                if len(self.scopes[line]) < self._samples:
                    self.scopes[line].append(in_scope(frame))
            return on_line

        forget_results()
        began = time.process_time()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in files else None)
        with reading_anew():
            answer = trial.run()
        sys.settrace(None)
        if answer != "same":
            raise SystemExit(f"{trial.name} fails without any mutation")
        for line in lines:
            self._reaching[line].add(number)
        return time.process_time() - began

    def reaching(self, lines: Iterable[Line] | None) -> list[int]:
        """The trials that run any of these lines, or else all of them, quickest first."""
        everyone = range(len(self._timed))
        found = everyone if lines is None else {n for x in lines for n in self._reaching.get(x, ())}
        return sorted(found, key=lambda number: self._timed[number][0])

    def name(self, number: int) -> str:
        return self._timed[number][1].name

    def first_to_object(self, numbers: Iterable[int]) -> tuple[Answer, int]:
        """The first trial that does not come out as it should. An endless loop differs."""
        signal.signal(signal.SIGVTALRM, _interrupt)
        for number in numbers:
            seconds, trial = self._timed[number]
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, 1 + 10 * seconds)
                answer = trial.run()
            except _EndlessError:
                answer = "differs"
            finally:
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            if answer != "same":
                return answer, number
        return "same", -1


def _seconds(trial: Trial) -> float:
    began = time.process_time()
    trial.run()
    return time.process_time() - began


def _interrupt(*_: object) -> None:
    raise _EndlessError


def lines_of(file: str, statement: ast.stmt) -> list[Line]:
    """A statement's lines, without those of the block that it opens."""
    block = getattr(statement, "body", None) or getattr(statement, "cases", [None])[:1]
    inner = getattr(block[0], "lineno", None)
    last = inner - 1 if inner else statement.end_lineno or statement.lineno
    return [(file, n) for n in range(statement.lineno, max(last, statement.lineno) + 1)]


def reading_anew() -> AbstractContextManager[object]:
    """Within the block, a fixture reads its spec and tables again, and so runs their checks."""
    return mock.patch.dict(_read, clear=True)


def _once(source: object, read: Callable[[], Any]) -> Any:
    if id(source) not in _read:
        _read[id(source)] = read()
    return _read[id(source)]


def _tables(spec: Spec, given: Any, read: Any = scenarios.market_data) -> MarketData:
    has_documents = any("." in name for name in given)  # whose words are counted as they load
    return read(spec, given) if has_documents else _once(given, lambda: read(spec, given))


def golden(indices: Iterable[str]) -> Iterator[Trial]:
    """The golden fixtures, judged by their outcomes alone. Specs and tables are read once."""
    scenarios.market_data = _tables  # type: ignore[assignment]
    for fixture in (one for index in indices for one in load_fixtures(index)):
        # Not if it asserts what the short way leaves out.
        is_short = not fixture.intermediates and _answer(fixture, True) == "same"
        yield Trial(fixture.id, functools.partial(_answer, fixture, is_short))


def _answer(fixture: Fixture, is_short: bool) -> Answer:
    try:
        spec = _once(fixture, lambda: runner.spec_of(fixture))
    except Exception as error:
        return _of_error(error)
    if is_short:
        with shortened(fixture.call, fixture.index):
            problems = problems_of(fixture, spec)
    else:
        problems = runner.run_fixture(fixture, spec).problems
    real = [text for text in problems if not text.startswith("it never ran")]
    if real and any(f"got {name}" in real[0] for name in _ILL_FORMED):
        return "ill-formed"
    return "differs" if real else "same"


def _of_error(error: Exception) -> Answer:
    return "ill-formed" if type(error).__name__ in _ILL_FORMED else "differs"


def _outcome(spec: Spec, data: MarketData) -> Outcome:
    try:
        return summary(bare_result(bind(spec, data)))
    except IndexSpecError as error:
        return Outcome(error=type(error).__name__)


def unchanged(
    name: str, spec: Spec, data: MarketData, view: Callable[[Any], object] = lambda whole: whole
) -> Trial:
    """A run whose levels, statuses, weights and verdicts must stay what they are now."""
    expected = view(_outcome(spec, data))

    def answer() -> Answer:
        try:
            return "same" if view(_outcome(spec, data)) == expected else "differs"
        except Exception as error:
            return _of_error(error)

    return Trial(name, answer)
