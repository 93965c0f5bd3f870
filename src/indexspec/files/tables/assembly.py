"""From the tables of a folder, of texts or of frames to one `MarketData`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import attrs

from indexspec.engine.loop import GuidelineClass
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.action_files import read_action_files
from indexspec.files.tables.layouts.price_block import Needs
from indexspec.files.tables.layouts.price_panel import Prices, read_price_files
from indexspec.files.tables.listing import VENDOR_ACTIONS
from indexspec.files.tables.records.actions_from_prices import with_vendor_actions
from indexspec.files.tables.records.by_table import read_rows
from indexspec.files.tables.records.calendar_days import CalendarDay, amended_calendars
from indexspec.files.tables.records.filings import KeywordCount, ListedFiling, filings_from_counts
from indexspec.files.tables.records.row_classes import RowKind
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError, InputError, Source
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Filing
from indexspec.model.spec import Spec

Counter: TypeAlias = Callable[[Sequence[Filing], Sequence[str]], Sequence[Filing]]
"""Counts keywords in the documents of listed filings."""

_OWN_FIELD = ("actions", "rates", "fx", "disruptions", "weights", "filings", "decisions")


def row_kinds(guideline: GuidelineClass) -> Mapping[str, RowKind]:
    """Every table that an index reads besides prices, with the class of its rows in a file."""
    kinds = {**guideline.tables, "calendar": CalendarDay}
    if "filings" in kinds:
        kinds |= {"filings": ListedFiling, "keyword_counts": KeywordCount}
    return kinds


def assemble(
    spec: Spec,
    guideline: GuidelineClass,
    tables: Mapping[str, Sequence[TableInput]],
    findings: Findings,
    count: Counter,
    built: Mapping[str, Any] = FrozenMap(),
) -> MarketData:
    """Read every table, then raise all problems at once. `built` tables are values already."""
    needs = Needs(spec.currency, guideline.reads_volumes)
    prices = built.get("prices") and Prices(built["prices"])
    prices = prices or read_price_files(tables.get("prices", ()), findings, needs)
    panel = prices.panel if prices else None
    rows: dict[str, list[Any]] = {}
    for name, kind in row_kinds(guideline).items():
        rows[name] = []
        for given in tables.get(name, ()):
            with findings.catching(given.name):
                rows[name] += read_rows(given, kind, guideline, spec, panel, findings)
    if prices and "actions" in rows:
        separate = read_action_files(tables.get(VENDOR_ACTIONS, ()), prices.panel.columns, findings)
        prices = prices._replace(actions=[*prices.actions, *separate])
        with findings.catching():
            on_file = (*rows["actions"], *built.get("actions", ()))
            panel, added = with_vendor_actions(prices, on_file, findings)
            rows["actions"] += added
    listed = [row.filing() for row in rows.pop("filings", ())]
    counts = rows.pop("keyword_counts", [])
    calendars = amended_calendars(spec, rows.pop("calendar"), findings)
    fields: dict[str, Any] = {"calendars": (*calendars, *built.get("calendar", ())), "records": []}
    for name in guideline.tables:
        field = fields.setdefault(name if name in _OWN_FIELD else "records", [])
        field += (*rows.get(name, ()), *built.get(name, ()))
    data = MarketData(prices=panel)
    with findings.catching():
        data = MarketData(prices=panel, **fields)
    if listed or counts:
        with findings.catching():
            filings = _filings(guideline, spec, data, listed, counts, findings, count)
            data = attrs.evolve(data, filings=(*data.filings, *filings))
    findings.raise_problems()
    # Set in place on a value that nobody else has seen: `evolve` would check every row again.
    object.__setattr__(data, "digests", FrozenMap(sorted(findings.digests.items())))
    object.__setattr__(data, "warnings", findings.warnings)
    return data


def _filings(
    guideline: GuidelineClass,
    spec: Spec,
    data: MarketData,
    listed: Sequence[Filing],
    counts: Sequence[KeywordCount],
    findings: Findings,
    count: Counter,
) -> Sequence[Filing]:
    if listed and counts:
        source = counts[0].source and Source(file=counts[0].source.file)
        cause = "keyword counts stand in place of filings, but both are given"
        raise InputError(cause, source, "Keep one of the two tables")
    try:
        keywords = guideline(spec, data).keywords()
    except IndexSpecError:
        if not findings.counts:
            raise
        return listed  # the guideline may only be missing rows that were refused
    if counts:
        return filings_from_counts(counts, keywords, findings)
    with findings.catching():
        MarketData(filings=tuple(listed))  # finds repeated rows before minutes of counting
    return count(listed, keywords)
