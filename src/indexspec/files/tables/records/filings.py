"""The rows that list filings, or give keyword counts made elsewhere."""

import datetime
from collections.abc import Sequence
from pathlib import PureWindowsPath

from attrs import frozen

from indexspec.files.tables.findings import Findings, shown
from indexspec.model.errors import InputError, suggestion
from indexspec.model.fields import Count, Id, checked
from indexspec.model.records import Filing, Record


@frozen(kw_only=True, field_transformer=checked)
class ListedFiling(Record):
    """A row of filings.csv."""

    id: Id
    form: Id
    filed: datetime.date
    file: Id

    def __attrs_post_init__(self) -> None:
        path = PureWindowsPath(self.file)  # knows both kinds of slash, and drives
        if path.anchor or ".." in path.parts:
            raise outside(self.file)

    def filing(self) -> Filing:
        """The filing, not yet counted."""
        file, form = self.file.replace("\\", "/"), self.form.upper()
        return Filing(id=self.id, form=form, filed=self.filed, file=file, source=self.source)


def outside(file: str) -> InputError:
    """The refusal of a document that is not in the data folder."""
    cause = f"the file {shown(file)} lies outside the data folder"
    return InputError(cause, remedy="Copy it into the folder, and give its path from there")


@frozen(kw_only=True, field_transformer=checked)
class KeywordCount(Record):
    """A row of keyword_counts.csv. Without a keyword it only says that the filing exists."""

    id: Id
    form: Id
    filed: datetime.date
    keyword: str | None
    count: Count | None
    tokens: Count | None = None

    def __attrs_post_init__(self) -> None:
        if self.keyword is not None and self.count is None:
            raise InputError(f"the count of {shown(self.keyword)} is empty")
        if self.keyword is None and self.count:
            raise InputError(f"the count {self.count} has no keyword")


def filings_from_counts(
    rows: Sequence[KeywordCount], keywords: Sequence[str], findings: Findings
) -> list[Filing]:
    """A filing for each id, form and date, with 0 for the keywords that it does not list."""
    known = {keyword.casefold(): keyword for keyword in keywords}
    groups: dict[object, list[KeywordCount]] = {}
    for row in rows:
        groups.setdefault((row.id, row.form.upper(), row.filed), []).append(row)
    filings = []
    for group in groups.values():
        counts: dict[str, int] = {}
        first, tokens = group[0], next((row.tokens for row in group if row.tokens), 0)
        for row in group:
            if row.tokens and row.tokens != tokens:
                cause = f"the filing has {row.tokens} tokens here, and {tokens} above"
                findings.add(InputError(cause, row.source, "Give one figure for each filing"))
            if row.keyword is None:
                continue
            keyword = row.keyword if row.keyword in keywords else known.get(row.keyword.casefold())
            if keyword is None:
                cause = f"{shown(row.keyword)} is not a keyword of this index"
                findings.add(InputError(cause, row.source, suggestion(row.keyword, keywords)))
            elif keyword in counts:
                cause = f"a second count of {shown(keyword)} for this filing"
                findings.add(InputError(cause, row.source, "Keep one of them"))
            else:
                counts[keyword] = row.count or 0
        filings.append(
            Filing(
                id=first.id,
                form=first.form.upper(),
                filed=first.filed,
                counts=dict.fromkeys(keywords, 0) | counts,
                tokens=tokens,
                source=first.source,
            )
        )
    return filings
