"""Components of the Base Index, step 4.1: the Search Corpus and BM25."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from attrs import frozen
from dateutil.relativedelta import relativedelta

from indexspec.guidelines.common import ONE_DAY
from indexspec.methods import bm25
from indexspec.methods.text import phrase
from indexspec.model.clause import clause
from indexspec.model.fields import Count, checked
from indexspec.model.records import Filing
from .parameters import Defense7Readings, SearchRules


@frozen(kw_only=True, field_transformer=checked)
class Document:
    """What is searched of one filing: the count of each keyword that it has, and its tokens."""

    counts: Mapping[str, Count]
    tokens: Count = 0


@clause("defense-7-er/search.corpus")
def corpus_period(day: datetime.date, rules: SearchRules) -> tuple[datetime.date, ...]:
    """The first and last filing date: from 12 months before the day, up to but without it."""
    return day - relativedelta(months=rules.months), day - ONE_DAY


@clause("defense-7-er/search.corpus")
def is_annual_filing(form: str, rules: SearchRules) -> bool:
    """Forms 10-K, 40-F and 20-F are searched."""
    return form.upper() in rules.forms


@clause("defense-7-er/search.analysis")
def keyword_terms(keyword: str) -> dict[int, str]:
    """Words by UAX #29, without possessives, in lower case, filtered and stemmed, by position."""
    return dict(phrase(keyword))


@clause("defense-7-er/search.raw-count")
def searched_document(
    filing: Filing, keywords: Collection[str], readings: Defense7Readings
) -> Document:
    """tf(q, D): how often each keyword occurs in the main document and its text exhibits."""
    with_exhibits = readings.filing_text == "with_exhibits"
    exhibits = filing.exhibit_counts if with_exhibits else {}
    counts = {word: filing.counts.get(word, 0) + exhibits.get(word, 0) for word in keywords}
    tokens = filing.tokens + (filing.exhibit_tokens if with_exhibits else 0)
    return Document(counts={word: n for word, n in counts.items() if n}, tokens=tokens)


@clause("defense-7-er/search.corpus")
def distinct_documents(
    filings: Sequence[Filing], documents: Sequence[Document], companies: Sequence[str]
) -> tuple[Document, ...]:
    """A filing listed again, for another share class or a joint filer, is one document."""
    seen: set[object] = set()
    corpus = []
    for filing, document, company in zip(filings, documents, companies, strict=True):
        marks: set[object] = {(company, filing.form, filing.filed, document)}
        if filing.file:
            marks.add((filing.file, filing.filed))
        if seen.isdisjoint(marks):
            corpus.append(document)
        seen |= marks
    return tuple(corpus)


@clause("defense-7-er/search.inverse-document-frequency")
def keyword_rarity(keyword: str, corpus: Sequence[Document]) -> Decimal:
    """IDF(q) = ln(1 + (numDocs - docFreq + 0.5) / (docFreq + 0.5))."""
    doc_freq = sum(keyword in document.counts for document in corpus)
    return bm25.inverse_document_frequency(doc_freq, documents=len(corpus))


@clause("defense-7-er/search.term-frequency")
def term_frequencies(
    document: Document, corpus_tokens: int, documents: int, rules: SearchRules
) -> dict[str, Decimal]:
    """TF(q, D) = (k + 1) x tf / (k x (1 - b + b x L) + tf); L has no effect while b is 0."""
    length = Decimal(1)
    if rules.b:
        length = bm25.length_ratio(
            document.tokens, corpus_tokens=corpus_tokens, documents=documents
        )
    return {
        keyword: bm25.term_frequency(count, k=rules.k, b=rules.b, length_ratio=length)
        for keyword, count in document.counts.items()
    }


@clause("defense-7-er/search.score")
def filing_score(frequencies: Mapping[str, Decimal], rarities: Mapping[str, Decimal]) -> Decimal:
    """Score(D) = sum over the keywords of TF(q, D) x IDF(q)."""
    keyword_scores = {word: frequency * rarities[word] for word, frequency in frequencies.items()}
    # Summed by size, so that equal terms give equal scores whichever keywords they come from.
    return sum(sorted(keyword_scores.values()), Decimal(0))
