"""Ways to make a folder plainer, so that it fails for fewer reasons."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import evolve

from cases.pool import Candidate, candidates
from cases.trying import Fault, shows
from indexspec import run

Tables = Mapping[str, str]

_EVENTS = ("actions.csv", "decisions.csv", "disruptions.csv", "universe.csv")
_MOST_EVENTS = 17  # a longer list is what makes a folder wide
_PADDING = re.compile(r",F\d\d,")


def isolated(candidate: Candidate, faults: Sequence[Fault]) -> Candidate:
    """A candidate less all that the faults do not need to show."""
    for simplified in _simplifications(candidate.case.tables):
        case = evolve(candidate.case, tables=simplified(candidate.case.tables))
        for plainer in candidates([case]):
            if all(shows(plainer, x) for x in faults) and _jumps(plainer) <= _jumps(candidate):
                candidate = plainer
    return candidate


def _jumps(candidate: Candidate) -> int:
    """Another engine may well refuse a close that halves without its split."""
    warnings = run(candidate.case.spec, candidate.case.data).warnings
    return sum(warning.code == "unexplained-move" for warning in warnings)


def _simplifications(tables: Tables) -> Iterator[Callable[[Tables], Tables]]:
    """Each may be applied whether or not the earlier ones were."""
    for name in _EVENTS:
        rows = [row for row in tables.get(name, "").splitlines()[1:] if not _PADDING.search(row)]
        if len(rows) <= _MOST_EVENTS:
            yield from (functools.partial(_without, name, row) for row in rows)
    if "rates.csv" in tables:
        yield from (_without_interest, _still)


def _without(name: str, row: str, tables: Tables) -> Tables:
    text = tables[name].replace(f"\n{row}\n", "\n", 1)
    others = {key: content for key, content in tables.items() if key != name}
    return others | ({name: text} if text.count("\n") > 1 else {})


def _without_interest(tables: Tables) -> Tables:
    dates = (row.partition(",")[0] for row in tables["rates.csv"].splitlines()[1:])
    return {**tables, "rates.csv": "date,rate\n" + "".join(f"{date},0\n" for date in dates)}


def _still(tables: Tables) -> Tables:
    """Each stock keeps its first close, unless actions need the prices to move."""
    if "actions.csv" in tables:
        return tables
    header, *rows = (row.split(",") for row in tables["prices.csv"].splitlines())
    first: dict[str, str] = {}
    for row in rows:
        row[2] = row[2] and first.setdefault(row[1], row[2])
    return {**tables, "prices.csv": "".join(",".join(row) + "\n" for row in (header, *rows))}
