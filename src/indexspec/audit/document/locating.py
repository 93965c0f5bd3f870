"""Where each passage of the register stands in a copy, if it stands there unchanged."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from indexspec.audit.document.copy import Copy
from indexspec.audit.document.ties import Tie
from indexspec.audit.document.wording import Span

# A shorter passage, such as a heading, may also occur by chance within another.
_DISTINCTIVE = 30


class Found(NamedTuple):
    """An occurrence of the passage of that `number`, and how many of its neighbours it touches."""

    span: Span
    number: int
    neighbours: int

    @property
    def weight(self) -> int:
        """How much speaks for it."""
        return self.span[1] - self.span[0] + self.neighbours


class Located(NamedTuple):
    """The spans of passages by their number: those in the register's order, and those moved."""

    in_order: dict[int, Span]
    moved: dict[int, Span]

    @property
    def spans(self) -> list[Span]:
        """All of them, in the order of the copy."""
        return sorted([*self.in_order.values(), *self.moved.values()])


def locate(copy: Copy, ties: Sequence[Tie]) -> Located:
    """As much as possible is taken to be in order. What is found elsewhere has moved."""
    found = _occurrences(copy, ties)
    located = Located({one.number: one.span for one in _heaviest_chain(found)}, {})
    taken = coverage(copy, located.spans)
    for one in sorted(found, key=lambda one: -one.weight):
        start, end = one.span
        is_missing = one.number not in located.in_order and one.number not in located.moved
        if is_missing and not any(taken[start:end]):
            located.moved[one.number] = one.span
            taken[start:end] = b"\1" * (end - start)
    return located


def coverage(copy: Copy, spans: Sequence[Span]) -> bytearray:
    """For each significant character, whether one of the spans holds it."""
    taken = bytearray(len(copy.characters))
    for start, end in spans:
        taken[start:end] = b"\1" * (end - start)
    return taken


def _occurrences(copy: Copy, ties: Sequence[Tie]) -> list[Found]:
    spans = [copy.find(tie.fingerprint) for tie in ties]
    ends = [{0}, *({end for _, end in each} for each in spans)]
    starts = [{copy.before_marks(start) for start, _ in each} for each in spans]
    starts.append({copy.before_marks(len(copy.characters))})
    found = []
    for number, each in enumerate(spans):
        for start, end in each:
            follows, precedes = copy.before_marks(start) in ends[number], end in starts[number + 1]
            if (copy.splits_word(start) and not follows) or (
                copy.splits_word(end) and not precedes
            ):
                continue
            is_line = "\n" in copy.between(copy.before_marks(start)) and "\n" in copy.between(end)
            if follows or precedes or is_line or end - start >= _DISTINCTIVE:
                found.append(Found((start, end), number, follows + precedes))
    return found


class _Chain(NamedTuple):
    end: int
    weight: int
    last: Found | None
    earlier: "_Chain | None"


def _heaviest_chain(found: Sequence[Found]) -> list[Found]:
    """The occurrences of greatest total weight that keep the register's order without overlap."""
    best = [_Chain(0, 0, None, None)]  # each ends later, and weighs more, than the one before
    # Taken backwards, the occurrences of one passage cannot extend each other.
    for one in sorted(found, key=lambda one: (one.number, -one.span[0])):
        start, end = one.span
        earlier = best[bisect_right(best, start, key=lambda chain: chain.end) - 1]
        chain = _Chain(end, earlier.weight + one.weight, one, earlier)
        place = bisect_right(best, end, key=lambda chain: chain.end)
        if best[place - 1].weight < chain.weight:
            best[place:] = [
                chain,
                *(later for later in best[place:] if later.weight > chain.weight),
            ]
    chosen = []
    link: _Chain | None = best[-1]
    while link and link.last:
        chosen.append(link.last)
        link = link.earlier
    return chosen[::-1]
