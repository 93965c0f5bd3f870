"""Pairing what is left of a copy with the passages that were not found in it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from indexspec.audit.document.copy import Copy
from indexspec.audit.document.fingerprints import fingerprint
from indexspec.audit.document.locating import Located
from indexspec.audit.document.results import Status
from indexspec.audit.document.ties import Tie
from indexspec.audit.document.wording import Span

_MOST_PARTS = 6  # sentences that one changed passage may have become
_MOST_PAIRS = 40_000  # beyond this a stretch is rewritten, and lengths tell nothing
# Below 1, so that a new sentence beside a changed one is not taken for a part of it.
_UNPAIRED = 0.9


class Entry(NamedTuple):
    """A span of the copy, empty if the passage is gone, and the number of its passage if any."""

    span: Span
    status: Status
    number: int | None = None


def entries(copy: Copy, ties: Sequence[Tie], located: Located) -> list[Entry]:
    """All of the copy and all of the register, in the order of the copy."""
    anchors = [(-1, (0, 0)), *located.in_order.items(), (len(ties), (len(copy.characters),) * 2)]
    starts = [span[0] for span in located.in_order.values()]
    left: dict[int, list[Span]] = defaultdict(list)
    for (_, end), (start, _) in pairwise([anchors[0][1], *located.spans, anchors[-1][1]]):
        if gap := copy.without_marks((end, start)):
            left[bisect_left(starts, gap[1])].append(gap)
    found = [Entry(span, "same", number) for number, span in located.in_order.items()]
    found += [Entry(span, "moved", number) for number, span in located.moved.items()]
    for place, ((before, (_, end)), (after, _)) in enumerate(pairwise(anchors)):
        missing = {n: ties[n].length for n in range(before + 1, after) if n not in located.moved}
        found += _paired(_parts(copy, left[place], list(missing.values())), missing, end)
    numbers = {tie.fingerprint: number for number, tie in enumerate(ties)}
    return _joined(copy, [_as_repeat(copy, entry, numbers) for entry in sorted(found)])


def _parts(copy: Copy, gaps: Sequence[Span], lengths: Sequence[int]) -> list[Span]:
    """Gaps as sentences; or by the missing passages' own lengths, if those fill one exactly."""
    if len(gaps) == 1 and gaps[0][1] - gaps[0][0] == sum(lengths):
        return list(pairwise(accumulate(lengths, initial=gaps[0][0])))
    return [part for gap in gaps for part in copy.sentences(gap)]


def _paired(parts: Sequence[Span], missing: dict[int, int], start: int) -> list[Entry]:
    """The pairing, in order, in which lengths differ least. Only they are known of the old text."""
    numbers, ends = list(missing), [start, *(end for _, end in parts)]
    if len(parts) * len(numbers) > _MOST_PAIRS:
        return [*_paired((), missing, start), *_paired(parts, {}, start)]

    def steps(i: int, j: int) -> Iterator[tuple[float, tuple[int, int], Entry]]:
        """Each last step that accounts for i passages and j parts: its cost, origin and entry."""
        if i:
            number, length = numbers[i - 1], missing[numbers[i - 1]]
            for first in range(max(0, j - _MOST_PARTS), j):
                span = (parts[first][0], ends[j])
                if span[1] - span[0] - sum(b - a for a, b in parts[first:j]) <= 2 * (j - first):
                    cost = abs(span[1] - span[0] - length)
                    yield cost, (i - 1, first), Entry(span, "changed", number)
            yield _UNPAIRED * length, (i - 1, j), Entry((ends[j], ends[j]), "gone", number)
        if j:
            yield _UNPAIRED * (ends[j] - parts[j - 1][0]), (i, j - 1), Entry(parts[j - 1], "new")

    totals, last = {(0, 0): 0.0}, {}
    for state in ((i, j) for i in range(len(numbers) + 1) for j in range(len(parts) + 1) if i or j):
        cost, origin, entry = min(steps(*state), key=lambda step: step[0] + totals[step[1]])
        totals[state], last[state] = cost + totals[origin], (origin, entry)
    chosen, state = [], (len(numbers), len(parts))
    while state in last:
        state, entry = last[state]
        chosen.append(entry)
    return chosen


def _as_repeat(copy: Copy, entry: Entry, numbers: dict[str, int]) -> Entry:
    if entry.status != "new":
        return entry
    number = numbers.get(fingerprint(copy.characters[slice(*entry.span)]))
    return entry if number is None else Entry(entry.span, "repeated", number)


def _joined(copy: Copy, entries: Sequence[Entry]) -> list[Entry]:
    """Words put before or after a passage, within its sentence, change that passage."""
    joined: list[Entry] = []
    for entry in entries:
        previous = joined[-1] if joined else entry
        pair = {previous.status, entry.status}
        if pair in ({"new", "same"}, {"new", "changed"}) and _runs_on(copy, previous, entry):
            number = entry.number if previous.number is None else previous.number
            joined[-1] = Entry((previous.span[0], entry.span[1]), "changed", number)
        else:
            joined.append(entry)
    return joined


def _runs_on(copy: Copy, first: Entry, second: Entry) -> bool:
    end, start = first.span[1], second.span[0]
    space = copy.between(start)
    return end == start and "\n" not in space and not (space and copy.ends_sentence(end))
