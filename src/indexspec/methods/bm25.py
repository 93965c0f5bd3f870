"""The two factors of a BM25 score, which is the sum over keywords of their product."""

from decimal import Decimal

from indexspec.model.clause import method
from indexspec.model.errors import InputError

_HALF = Decimal("0.5")


@method
def length_ratio(tokens: int, *, corpus_tokens: int, documents: int) -> Decimal:
    """L = tokens / (corpus_tokens / documents): a document's length against the mean."""
    if min(documents, corpus_tokens) < 1 or not 0 <= tokens <= corpus_tokens:
        raise InputError(
            f"a document of {tokens} tokens has no relative length"
            f" among {documents} documents with {corpus_tokens} tokens in all",
            remedy="Give the token count of every document",
        )
    return Decimal(tokens * documents) / corpus_tokens


@method
def term_frequency(count: int, *, k: Decimal, b: Decimal, length_ratio: Decimal) -> Decimal:
    """TF = (k + 1) x count / (k x (1 - b + b x L) + count). Where b is 0, L has no effect."""
    if min(Decimal(count), k, length_ratio, b, 1 - b) < 0:
        raise InputError(
            "BM25 needs a count, k and length ratio of zero or more and b from 0 to 1,"
            f" not {count}, {k}, {length_ratio} and {b}"
        )
    if not count:  # the formula is 0 / 0 where k is 0
        return Decimal(0)
    saturation = k * (1 - b + b * length_ratio)
    return (k + 1) * count / (saturation + count)


@method
def inverse_document_frequency(matching: int, *, documents: int) -> Decimal:
    """IDF = ln(1 + (documents - matching + 0.5) / (matching + 0.5))."""
    if not 0 <= matching <= documents:
        raise InputError(f"a keyword cannot be in {matching} of {documents} documents")
    rarity = (documents - matching + _HALF) / (matching + _HALF)
    return (1 + rarity).ln()
