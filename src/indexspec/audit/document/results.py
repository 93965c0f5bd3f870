"""What holding a copy against the register finds."""

from typing import Literal

from attrs import frozen

from indexspec.audit.document.ties import Layout

Status = Literal["same", "changed", "new", "gone", "moved", "repeated"]


@frozen(kw_only=True)
class Passage:
    """A sentence, formula, table row or heading of the user's copy, or one that it lacks.

    `layout` is `paragraph` for the sentence that opens one, and `sentence` for one that continues
    a paragraph, item or row. `level` is the depth of a heading or item, from 1. `reason` says why
    the passage is no rule. A new passage has the clauses of its neighbours, and one that is gone
    has no text. `section` is the heading above it, and `page` is None in a text without pages.
    """

    status: Status
    text: str
    layout: Layout
    level: int = 0
    clauses: tuple[str, ...] = ()
    reason: str = ""
    section: str = ""
    line: int
    page: int | None = None
    fingerprint: str

    @property
    def cells(self) -> tuple[str, ...]:
        """The cells of a row, if the copy has tabs between them; else the text as one cell."""
        return tuple(self.text.split("\t"))


@frozen(kw_only=True)
class DocumentCheck:
    """A copy of a guideline as passages in its own order, with those that are gone in their places.

    `expected` counts the register's passages. `ignored` has the lines taken for page headers,
    footers and numbers. If the copy `is_other_document`, it may be that of the index `resembles`.
    """

    index: str
    title: str
    version: str
    file: str
    passages: tuple[Passage, ...]
    expected: int
    ignored: tuple[str, ...] = ()
    is_other_document: bool = False
    resembles: str = ""

    @property
    def findings(self) -> tuple[Passage, ...]:
        """The passages to review: all that are not the same as in the register."""
        return tuple(passage for passage in self.passages if passage.status != "same")

    @property
    def passed(self) -> bool:
        """Whether all of the copy is accounted for, and nothing is missing from it."""
        return not self.findings

    @property
    def affected(self) -> tuple[str, ...]:
        """The clauses of the findings, in the order of the copy."""
        return tuple(dict.fromkeys(id for passage in self.findings for id in passage.clauses))

    def passages_of(self, clause: str) -> tuple[Passage, ...]:
        """The passages tied to a clause, whose id is in full."""
        return tuple(passage for passage in self.passages if clause in passage.clauses)
