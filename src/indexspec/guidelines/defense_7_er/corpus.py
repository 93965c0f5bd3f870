"""Scoring the filings of one selection day."""

import datetime
from collections.abc import Callable, Iterator, Sequence

from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.review import timetable
from indexspec.guidelines.defense_7_er import search
from indexspec.guidelines.defense_7_er.inputs import FilingExcluded
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.selection import ScoredFiling
from indexspec.model.errors import InputError, raise_all
from indexspec.model.records import Filing
from indexspec.model.results import Caution


class Corpus:
    """The Search Corpus of a day, without the filings excluded up to `decided_by`."""

    def __init__(
        self,
        market: Market[Defense7Spec],
        spec: Defense7Spec,
        day: datetime.date,
        decided_by: datetime.date,
    ) -> None:
        self._spec, self._day = spec, day
        self._keywords = timetable.keywords(market, day)
        first, last = search.corpus_period(day, spec.search)
        filed = [filing for filing in market.data.filings if first <= filing.filed <= last]
        forms = {x for x in {x.form for x in filed} if search.is_annual_filing(x, spec.search)}
        exclusions = market.decided(FilingExcluded, datetime.date.min, decided_by)
        excluded = {(decision.id, decision.filed) for decision in exclusions}
        self._filings = sorted(
            (x for x in filed if x.form in forms and (x.id, x.filed) not in excluded),
            key=lambda filing: (filing.id, filing.filed, filing.file),
        )
        if not self._filings:
            raise InputError(
                f"the selection of {day} needs the annual filings from {first} to {last}",
                remedy="List them in filings.csv, or give keyword_counts.csv",
            )
        raise_all(self._problems())
        self.warnings = [
            *self._exclusions(exclusions, market.data.filings, filed),
            *self._repeated_keywords(),
        ]
        if others := sorted({filing.form for filing in filed} - forms):
            message = f"filings of these forms are not searched: {', '.join(others)}"
            self.warnings.append(Caution(code="other-forms", message=message, date=day))

    def scores(self, company: Callable[[str], str]) -> Iterator[tuple[str, ScoredFiling]]:
        """Each filing's score, with the id under which it is listed."""
        readings, rules = self._spec.readings, self._spec.search
        documents = [search.searched_document(x, self._keywords, readings) for x in self._filings]
        corpus = _distinct(self._filings, documents, company)
        found = sorted({keyword for document in corpus for keyword in document.counts})
        rarities = {keyword: search.keyword_rarity(keyword, corpus) for keyword in found}
        tokens = sum(document.tokens for document in corpus)
        for filing, document in zip(self._filings, documents, strict=True):
            frequencies = search.term_frequencies(document, tokens, len(corpus), rules)
            score = search.filing_score(frequencies, rarities)
            yield filing.id, ScoredFiling(filed=filing.filed, score=score, source=filing.source)

    def _problems(self) -> Iterator[InputError]:
        for filing in self._filings:
            name = f"the {filing.form} that {filing.id} filed on {filing.filed}"
            if filing.problem:
                remedy = "Replace the file, or leave it out by a filing_excluded decision"
                yield InputError(f"{name} cannot be read: {filing.problem}", filing.source, remedy)
            elif filing.file and (lacking := [x for x in self._keywords if x not in filing.counts]):
                cause = f"{name} has not been counted for '{lacking[0]}'"
                yield InputError(cause, filing.source, "Count it with this spec's keywords")
            elif self._spec.search.b and not filing.tokens:
                remedy = "Give its tokens, which count where b is above 0"
                yield InputError(f"{name} has no length", filing.source, remedy)

    def _exclusions(
        self, exclusions: Sequence[FilingExcluded], known: Sequence[Filing], due: Sequence[Filing]
    ) -> Iterator[Caution]:
        on_file, in_period = ({(x.id, x.filed) for x in filings} for filings in (known, due))
        for row in exclusions:
            name = f"the filing of {row.id} dated {row.filed}"
            if (row.id, row.filed) in in_period:
                code, message = "filing-excluded", f"{name} is not searched: {row.reason}"
            elif (row.id, row.filed) not in on_file:
                code, message = "decision-unused", f"{name} is excluded, but is not on file"
            else:
                continue
            yield Caution(code=code, message=message, date=self._day, id=row.id, source=row.source)

    def _repeated_keywords(self) -> Iterator[Caution]:
        # Counts made elsewhere had their own analysis.
        if not any(filing.file for filing in self._filings):
            return
        seen: dict[object, str] = {}
        for keyword in self._keywords:
            twin = seen.setdefault(tuple(search.keyword_terms(keyword).items()), keyword)
            if twin != keyword:
                message = f"'{twin}' and '{keyword}' have the same stems, so each hit counts twice"
                yield Caution(code="same-keyword", message=message, date=self._day)


def _distinct(
    filings: Sequence[Filing], documents: Sequence[search.Document], company: Callable[[str], str]
) -> tuple[search.Document, ...]:
    """A filing listed again, for another share class or a joint filer, is one document."""
    seen: set[object] = set()
    corpus = []
    for filing, document in zip(filings, documents, strict=True):
        marks: set[object] = {(company(filing.id), filing.form, filing.filed, document)}
        if filing.file:
            marks.add((filing.file, filing.filed))
        if seen.isdisjoint(marks):
            corpus.append(document)
        seen |= marks
    return tuple(corpus)
