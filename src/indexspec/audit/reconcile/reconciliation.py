"""The comparison of a run with published levels and holdings."""

import datetime
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from attrs import frozen

from indexspec.audit.reconcile.breaks import Search
from indexspec.audit.reconcile.coverage import coverage
from indexspec.audit.reconcile.diagnosis import Progress
from indexspec.audit.reconcile.findings import Break, Difference, Findings
from indexspec.audit.reconcile.judging import Judge, printed_places
from indexspec.audit.reconcile.runs import Run, Setup
from indexspec.audit.reconcile.shares import SharesByDay, holding_differences
from indexspec.audit.reconcile.text import reconciliation_text, remedy_sentences, verdict
from indexspec.audit.reconcile.track import Engine
from indexspec.engine.binding import parts_of
from indexspec.engine.loop import Bound, GuidelineClass, bind, calculate, issue
from indexspec.files.single import FundShares
from indexspec.methods.rounding import rounded
from indexspec.model.clause import exact
from indexspec.model.converters import Day, Number, day_argument
from indexspec.model.data import MarketData
from indexspec.model.display import counted, html_chart, html_summary, html_table
from indexspec.model.errors import InputError
from indexspec.model.fields import checked, to_decimal
from indexspec.model.results import Result
from indexspec.model.spec import Spec

T = TypeVar("T")


@frozen(kw_only=True, field_transformer=checked, repr=False)
class Reconciliation(Findings):
    """Where published levels differ from the calculated ones, and why. `str()` is the report."""

    def __str__(self) -> str:
        return reconciliation_text(self)

    def __repr__(self) -> str:
        named = sum(bool(x.remedies) for x in self.breaks)
        breaks = f", {counted(len(self.breaks), 'break')}, {named} explained" * bool(self.breaks)
        return f"<Reconciliation of {self.index}: {verdict(self)}{breaks}>"

    def _repr_html_(self) -> str:
        rows = [
            (x.date, x.published, x.calculated, " ".join(remedy_sentences(x, self.last)) or x.note)
            for x in self.breaks
        ]
        header = ("date", "published", "calculated", "finding")
        gaps = [(x.date, x.published - x.calculated) for x in self.differences if x.calculated]
        missing = [(day, "not published") for day in self.not_published]
        missing += [(day, "not calculated") for day in self.not_calculated]
        held = [(x.date, x.id, x.published, x.calculated) for x in self.holding_differences]
        return html_summary(
            repr(self),
            html_chart("Published less calculated, on the days that differ", gaps),
            html_table("Breaks", header, rows),
            html_table("Missing days", ("date", "finding"), sorted(missing)),
            html_table("Shares that differ", ("date", "id", "published", "calculated"), held),
        )


def reconcile(
    spec: Spec,
    data: MarketData,
    published: Mapping[Any, Number | None],
    *,
    holdings: Mapping[Any, Mapping[str, Number]] | None = None,
    tolerance: Number | None = None,
    end: Day | None = None,
    guideline: GuidelineClass | None = None,
    progress: Progress | None = None,
) -> Reconciliation:
    """Compare levels, within their printed decimals or `tolerance` points, and diagnose breaks.

    Days are dates or ISO text. `holdings` are the shares of each id after a day's close. Nothing
    after `end` is compared, and nothing before a basket from which the run starts.
    `progress` is told how many changes have been tried on a break, and of how many so far.
    """
    end = None if end is None else day_argument(end, "the end")
    first = data.basket.date if data.basket else datetime.date.min
    points = None if tolerance is None else _number(tolerance, "the tolerance")
    if points is not None and points < 0:
        raise InputError(f"the tolerance must be zero or more, not {points}")
    levels = {
        day: _number(level, f"the published level of {day}")
        for day, level in _between(published, first, end).items()
        if level is not None
    }
    shares = {day: _basket(x, day) for day, x in _between(holdings or {}, first, end).items()}
    index = bind(spec, data, guideline)
    result = calculate(index, end)
    issue(result.warnings)
    return _reconciled(index, result, levels, shares, points, progress or (lambda *_: None))


def _number(given: object, what: str) -> Decimal:
    try:
        return to_decimal(given)
    except InputError as error:
        raise InputError(f"{what} {error.cause}") from None


def _basket(given: Mapping[str, Number], day: datetime.date) -> Mapping[str, Decimal]:
    shares = {id: _number(count, f"the shares of {id} on {day}") for id, count in given.items()}
    return FundShares(shares) if isinstance(given, FundShares) else shares


def _between(
    series: Mapping[Any, T], first: datetime.date, last: datetime.date | None
) -> dict[datetime.date, T]:
    dated: dict[datetime.date, T] = {}
    for key, value in series.items():
        if (day := day_argument(key, "a published date")) in dated:
            raise InputError(f"{day} is published twice")
        dated[day] = value
    return {day: dated[day] for day in sorted(dated) if first <= day <= (last or day)}


@exact
def _reconciled(
    index: Bound,
    result: Result,
    published: Mapping[datetime.date, Decimal],
    shares: SharesByDay,
    tolerance: Decimal | None,
    progress: Progress,
) -> Reconciliation:
    own = {level.date: level.value for level in result.levels}
    common = {day: level for day, level in published.items() if day in own}
    if not common:
        theirs = f"run from {min(published)} to {max(published)}" if published else "are empty"
        raise InputError(
            f"no published level is of a calculation day from {min(own)} to {max(own)}: "
            f"the published levels {theirs}",
            remedy="Check the dates, --start and --end",
        )
    judge = Judge.of(common, index.spec, tolerance)
    first, last = judge.days[0], judge.days[-1]
    frequency, lacking = coverage(judge.days, [x for x in own if own[x] is not None or x in common])
    differences = tuple(
        Difference(date=day, published=common[day], calculated=own[day])
        for day in judge.days
        if (level := own[day]) is None or abs(common[day] - level) > judge.tolerance
    )
    breaks: list[Break] = []
    remaining = differences
    if differences:
        inner, _, given = parts_of(index)
        unchanged = Run.of(Setup(index.spec, given), Engine(type(inner)))
        breaks, run = Search(judge, result, lacking, progress).outcome(unchanged)
        remaining = tuple(_differences(judge, run))
    baskets = {day: basket for day, basket in shares.items() if day in own}
    held_otherwise = tuple(holding_differences(index, baskets))
    unknown = sorted({*published, *shares} - own.keys())
    return Reconciliation(
        index=index.spec.name,
        first=first,
        last=last,
        compared=len(common),
        outside=sum(not first <= day <= last for day in own),
        frequency=frequency,
        places=printed_places(judge.values),
        tolerance=judge.tolerance,
        not_published=tuple(lacking),
        not_calculated=tuple(unknown),
        breaks=tuple(breaks),
        differences=differences,
        holdings_compared=len(baskets),
        holding_differences=held_otherwise,
        passed=not (differences or lacking or unknown or held_otherwise),
        remaining=remaining,
        holdings_scaled=any(isinstance(x, FundShares) for x in baskets.values()),
    )


def _differences(judge: Judge, run: Run) -> Iterator[Difference]:
    for n, day in enumerate(judge.days):
        if not judge.matches(n, run):
            level, spec = run.level(day), run.setup.spec
            level = level and rounded(level, spec.level_places, spec.readings.rounding)
            yield Difference(date=day, published=judge.values[n], calculated=level)
