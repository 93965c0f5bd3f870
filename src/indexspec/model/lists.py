"""The converters that let `MarketData` take lists. mypy cannot follow a single generic one."""

from collections.abc import Iterable
from typing import cast

from indexspec.model.actions import AnyAction, CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.records import (
    Decision,
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    Record,
    TargetWeight,
)


def as_actions(rows: Iterable[AnyAction]) -> tuple[CorporateAction, ...]:
    return cast(tuple[CorporateAction, ...], tuple(rows))


def as_rates(rows: Iterable[NotionalRate]) -> tuple[NotionalRate, ...]:
    return tuple(rows)


def as_fx(rows: Iterable[ExchangeRate]) -> tuple[ExchangeRate, ...]:
    return tuple(rows)


def as_disruptions(rows: Iterable[MarketDisruption]) -> tuple[MarketDisruption, ...]:
    return tuple(rows)


def as_weights(rows: Iterable[TargetWeight]) -> tuple[TargetWeight, ...]:
    return tuple(rows)


def as_filings(rows: Iterable[Filing]) -> tuple[Filing, ...]:
    return tuple(rows)


def as_decisions(rows: Iterable[Decision]) -> tuple[Decision, ...]:
    return tuple(rows)


def as_records(rows: Iterable[Record]) -> tuple[Record, ...]:
    return tuple(rows)


def as_calendars(rows: Iterable[Calendar]) -> tuple[Calendar, ...]:
    return tuple(rows)
