import decimal
import math
from decimal import Decimal

import pytest

from indexspec.methods.bm25 import inverse_document_frequency, length_ratio, term_frequency
from indexspec.model.errors import InputError


def frequency(count, k="1.2", b="0", ratio="1"):
    return term_frequency(count, k=Decimal(k), b=Decimal(b), length_ratio=Decimal(ratio))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((1,), "1"),  # 2.2 / 2.2
        ((2,), "1.375"),  # 4.4 / 3.2
        ((12,), "2"),  # 26.4 / 13.2
        ((2, "1.2", "0", "7"), "1.375"),  # length has no effect where b is 0
        ((2, "1.2", "0.75", "3"), "0.88"),  # 4.4 / (1.2 x (0.25 + 2.25) + 2)
        ((9, "0"), "1"),
        ((0,), "0"),
        ((0, "0"), "0"),
    ],
)
def test_term_frequency_follows_the_formula(arguments, expected):
    assert frequency(*arguments) == Decimal(expected)


def test_the_length_ratio_is_tokens_over_the_mean():
    assert length_ratio(300, corpus_tokens=800, documents=4) == Decimal("1.5")


@pytest.mark.parametrize(
    ("matching", "documents", "inner"), [(1, 2, 2), (0, 4, 10), (2, 9, 4), (2, 2, 1.2)]
)
def test_inverse_document_frequency_follows_the_formula(matching, documents, inner):
    found = inverse_document_frequency(matching, documents=documents)
    assert float(found) == pytest.approx(math.log(inner), rel=1e-14)


def test_the_callers_precision_has_no_effect():
    with decimal.localcontext(prec=3):
        found = inverse_document_frequency(1, documents=2)
    assert str(found).startswith("0.693147180559945309417232121458")  # ln 2


@pytest.mark.parametrize(
    "impossible",
    [
        lambda: frequency(-1),
        lambda: frequency(1, k="-1"),
        lambda: frequency(1, b="1.1"),
        lambda: frequency(1, b="-0.1"),
        lambda: frequency(1, ratio="-1"),
        lambda: inverse_document_frequency(3, documents=2),
        lambda: inverse_document_frequency(-1, documents=2),
        lambda: length_ratio(0, corpus_tokens=0, documents=2),
        lambda: length_ratio(5, corpus_tokens=4, documents=2),
        lambda: length_ratio(-1, corpus_tokens=4, documents=2),
        lambda: length_ratio(1, corpus_tokens=4, documents=0),
    ],
)
def test_impossible_inputs_are_refused(impossible):
    with pytest.raises(InputError):
        impossible()
