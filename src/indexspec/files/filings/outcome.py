"""What comes of one filing: counts or a problem, never both."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from indexspec.files.filings import storage
from indexspec.files.filings.extraction import searchable_texts
from indexspec.files.filings.storage import UnreadableError
from indexspec.methods.text import tally
from indexspec.model.frozenmap import FrozenMap


class Outcome(NamedTuple):
    """The fields of a `Filing` that its document fills, and the SHA-256 of the file as stored."""

    counts: Mapping[str, int] = FrozenMap()
    tokens: int = 0
    exhibit_counts: Mapping[str, int] = FrozenMap()
    exhibit_tokens: int = 0
    problem: str | None = None
    digest: str | None = None


def of_file(folder: Path, name: str, keywords: Sequence[str]) -> Outcome:
    """Read and count one file."""
    digest = None
    try:
        content = storage.read_stored(storage.locate(folder, name))
        digest = hashlib.sha256(content).hexdigest()
        text = storage.decode(storage.unpack(content))
    except UnreadableError as error:
        return Outcome(problem=str(error), digest=digest)
    del content
    return of_text(text, keywords)._replace(digest=digest)


def of_text(filing: str, keywords: Sequence[str]) -> Outcome:
    """Count each document by itself, so that no phrase runs from one into the next."""
    try:
        storage.check_size(len(filing))
        main, *exhibits = (tally(text, keywords) for text in searchable_texts(filing))
    except UnreadableError as error:
        return Outcome(problem=str(error))
    if not main.tokens:
        return Outcome(problem="the main document is empty: it has no words")
    return Outcome(
        counts=main.counts,
        tokens=main.tokens,
        exhibit_counts={
            keyword: sum(exhibit.counts[keyword] for exhibit in exhibits) for keyword in keywords
        },
        exhibit_tokens=sum(exhibit.tokens for exhibit in exhibits),
    )
