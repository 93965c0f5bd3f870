"""Gathering and scoring the filings of one selection day."""

import datetime
from collections.abc import Iterator, Mapping, Sequence

from indexspec.guidelines.common import Journal
from indexspec.model.errors import InputError, raise_all
from indexspec.model.records import Filing
from .. import search
from ..inputs import FilingExcluded
from ..lookups import Defense7Market
from ..selection import ScoredFiling, passes_trbc_screen
from .candidates import Universe

Scored = Mapping[ScoredFiling, str]
"""A company's filings, each with the words that name it and its keywords."""


def scored_filings(
    market: Defense7Market, universe: Universe, decided_by: datetime.date, journal: Journal
) -> Mapping[str, Scored]:
    """By company, every filing of the Search Corpus that was not excluded up to `decided_by`."""
    spec, keywords = market.spec, market.keywords(journal.day)
    filings = _searched(market, decided_by, journal)
    raise_all(_problems(filings, keywords, needs_length=bool(spec.search.b)))
    if any(filing.file for filing in filings):  # counts made elsewhere had their own analysis
        _warn_of_repeats(keywords, journal)
    documents = [search.searched_document(x, keywords, spec.readings) for x in filings]
    companies = [universe.company(filing.id) for filing in filings]
    corpus = search.distinct_documents(filings, documents, companies)
    found = sorted({keyword for document in corpus for keyword in document.counts})
    rarities = {keyword: search.keyword_rarity(keyword, corpus) for keyword in found}
    tokens = sum(document.tokens for document in corpus)
    scored: dict[str, dict[ScoredFiling, str]] = {company: {} for company in universe.classes}
    for filing, document, company in zip(filings, documents, companies, strict=True):
        frequencies = search.term_frequencies(document, tokens, len(corpus), spec.search)
        score = search.filing_score(frequencies, rarities)
        hits = ", ".join(f"{keyword} {count}" for keyword, count in document.counts.items())
        own = ScoredFiling(filed=filing.filed, score=score, source=filing.source)
        scored.setdefault(company, {})[own] = f"its {filing.form} of {filing.filed} has {hits}"
    lacking = (rows[0] for company, rows in universe.classes.items() if not scored[company])
    if ids := [x.issuer for x in lacking if passes_trbc_screen(x.industry_group or "", spec.theme)]:
        message = f"dropped for want of a filing in the Search Corpus: {', '.join(ids)}"
        journal.warn("no-filing", message)
    return scored


def _searched(market: Defense7Market, decided_by: datetime.date, journal: Journal) -> list[Filing]:
    rules, on_file = market.spec.search, market.data.filings
    first, last = search.corpus_period(journal.day, rules)
    filed = [filing for filing in on_file if first <= filing.filed <= last]
    for row in market.decided(FilingExcluded, until=decided_by):
        name = f"the filing of {row.id} dated {row.filed}"
        if not any((x.id, x.filed) == (row.id, row.filed) for x in on_file):
            journal.unused(row, f"{name} is not on file")
        elif first <= row.filed <= last:
            journal.warn("filing-excluded", f"{name} is not searched: {row.reason}", row.id, row)
            filed = [x for x in filed if (x.id, x.filed) != (row.id, row.filed)]
    others = sorted(x for x in {x.form for x in filed} if not search.is_annual_filing(x, rules))
    if others:
        journal.warn("other-forms", f"filings of these forms are not searched: {', '.join(others)}")
    if not (annual := [filing for filing in filed if filing.form not in others]):
        cause = f"the selection of {journal.day} needs the annual filings from {first} to {last}"
        raise InputError(cause, remedy="List them in filings.csv, or give keyword_counts.csv")
    return sorted(annual, key=lambda filing: (filing.id, filing.filed, filing.file))


def _problems(
    filings: Sequence[Filing], keywords: Sequence[str], *, needs_length: bool
) -> Iterator[InputError]:
    for filing in filings:
        name = f"the {filing.form} that {filing.id} filed on {filing.filed}"
        if filing.problem:
            remedy = "Replace the file, or leave it out by a filing_excluded decision"
            yield InputError(f"{name} cannot be read: {filing.problem}", filing.source, remedy)
        elif filing.file and (lacking := [x for x in keywords if x not in filing.counts]):
            cause = f"{name} has not been counted for '{lacking[0]}'"
            yield InputError(cause, filing.source, "Count it with this spec's keywords")
        elif needs_length and not filing.tokens:
            remedy = "Give its tokens, which count where b is above 0"
            yield InputError(f"{name} has no length", filing.source, remedy)


def _warn_of_repeats(keywords: Sequence[str], journal: Journal) -> None:
    seen: dict[object, str] = {}
    for keyword in keywords:
        twin = seen.setdefault(tuple(search.keyword_terms(keyword).items()), keyword)
        if twin != keyword:
            message = f"'{twin}' and '{keyword}' have the same stems, so each hit counts twice"
            journal.warn("same-keyword", message)
