"""The check of a copy as text: each finding, then the clauses to review, and last the verdict."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from indexspec.audit.document.results import DocumentCheck, Passage
from indexspec.audit.plaintext import paragraph, short_id
from indexspec.model.display import counted, some


def verdict(check: DocumentCheck) -> str:
    """The outcome in a sentence."""
    document = f"{check.title} ({check.version})"
    if check.resembles:
        return f"{check.file} is the guideline of {check.resembles}, not that of {check.index}."
    if check.is_other_document:
        return f"{check.file} has next to nothing in common with {document}: is it the right file?"
    if check.passed:
        return f"All {check.expected} passages of {document} are accounted for."
    counts = Counter(passage.status for passage in check.findings)
    same = len(check.passages) - len(check.findings)
    return (
        f"{check.file} differs from {document}. Passages: "
        f"{', '.join(f'{count} {status}' for status, count in counts.items())}, {same} the same."
    )


def check_lines(check: DocumentCheck, *, everything: bool = False) -> Iterator[str]:
    """The report of `clauses --document`. Another document's passages would only be noise."""
    if everything or not check.is_other_document:
        yield from passage_lines(check.passages, everything=everything)
        if check.ignored:
            kinds = {re.sub(r"\d+", "", line): f"'{line}'" for line in reversed(check.ignored)}
            count, examples = counted(len(check.ignored), "line"), some([*kinds.values()][::-1], 10)
            yield from paragraph(
                f"Ignored as page headers, footers or numbers, {count}: {examples}"
            )
        if check.affected:
            yield from paragraph(f"Clauses to review: {_ids(check.affected)}", hang=2)
    yield from paragraph(verdict(check))


def passage_lines(passages: Sequence[Passage], *, everything: bool) -> Iterator[str]:
    """Each passage with its place and its clauses. A stretch that moved or is gone is one entry."""

    def stretch(numbered: tuple[int, Passage]) -> object:
        number, passage = numbered
        return (passage.status, passage.section) if passage.status in ("gone", "moved") else number

    for _, numbered in groupby(enumerate(passages), stretch):
        group = [passage for _, passage in numbered]
        if everything or group[0].status != "same":
            yield from _entry(group)
            yield ""


def _entry(group: Sequence[Passage]) -> Iterator[str]:
    first = group[0]
    place = f"line {first.line}" if first.page is None else f"page {first.page}"
    status = "accounted for" if first.status == "same" else first.status.upper()
    section = f", under '{first.section}'" if first.section not in ("", first.text) else ""
    yield from paragraph(f"{status}: {place}{section}", hang=4)
    if first.status == "gone":
        what = counted(len(group), "passage")
        yield from paragraph(f"The copy lacks {what} that stood before this place.", 2)
    for passage in group:
        yield from paragraph(passage.text.replace("\t", " | "), 4)
    if clauses := list(dict.fromkeys(id for passage in group for id in passage.clauses)):
        label = "Tied to no clause. Nearby" if first.status == "new" else "Clauses"
        yield from paragraph(f"{label}: {_ids(clauses)}", 2, 2)
    if len({passage.reason for passage in group}) == 1 and first.reason:
        label = "No rule" if first.status == "same" else "It was no rule"
        yield from paragraph(f"{label}: {first.reason}", 2, 2)


def _ids(clauses: Sequence[str]) -> str:
    return ", ".join(short_id(id) for id in clauses)
