"""The part of a register that ties each passage of the document to its clauses."""

import functools
import re
from collections.abc import Mapping
from typing import Literal

from attrs import evolve, frozen

from indexspec.audit.document.fingerprints import FORM, length_of
from indexspec.files.documents import blamed_on, bundled, read_document
from indexspec.model.codec import from_plain
from indexspec.model.errors import InputError, SpecError

Layout = Literal["heading", "paragraph", "sentence", "item", "formula", "row"]


@frozen(kw_only=True)
class Tie:
    """One passage of the published document, with its clauses or the reason why it is no rule."""

    fingerprint: str
    layout: Layout
    level: int = 0
    clauses: tuple[str, ...] = ()
    reason: str = ""

    def __attrs_post_init__(self) -> None:
        if not re.fullmatch(FORM, self.fingerprint):
            raise InputError(f"'{self.fingerprint}' is not a fingerprint")
        if not (self.clauses or self.reason):
            raise InputError(f"the passage {self.fingerprint} needs clauses or a reason")

    @property
    def length(self) -> int:
        """How many significant characters it has."""
        return length_of(self.fingerprint)


@frozen(kw_only=True)
class Ties:
    """A document's passages in order. `page_headers` may stand anywhere in a copy, or nowhere."""

    guideline: str
    version: str
    page_headers: tuple[str, ...] = ()
    passages: tuple[Tie, ...]
    reasons: Mapping[str, str]


@functools.cache
def load_ties(index: str) -> Ties:
    """The passages of a built-in guideline, with clause ids and reasons in full."""
    path = bundled("specs") / "passages" / f"{index}.toml"
    with blamed_on(path, SpecError):
        ties = from_plain(read_document(path, "toml"), Ties)
        if unknown := {tie.reason for tie in ties.passages} - {"", *ties.reasons}:
            raise InputError(f"these reasons are not stated: {', '.join(sorted(unknown))}")
    passages = (
        evolve(
            tie,
            clauses=tuple(f"{index}/{id}" for id in tie.clauses),
            reason=ties.reasons.get(tie.reason, ""),
        )
        for tie in ties.passages
    )
    return evolve(ties, passages=tuple(passages))
