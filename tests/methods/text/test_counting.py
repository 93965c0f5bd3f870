import itertools
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec.methods.text import (
    analyse,
    keyword_counts,
    phrase_count,
    spacing,
    tally,
    token_count,
    words,
)
from indexspec.methods.text.analysis import lower_case
from indexspec.model.errors import InputError

KEYWORDS = ["Missile", "Missile Defense", "missile of defense", "RDT&E", "its", "kit", "café", "1"]
PIECES = [
    *("missile", "MISSILES", "M\u0130SSILE", "defense", "Defensive", "of", "it", "its", "RDT", "E"),
    *("\u212ait", "CAFÉS", "'s", "\u2019S", "\uff07s", "1", "a", " ", " ", " ", "  "),
    *"\n\r\t\0\x1f\x7f\x85.,:;'\"_-&",
    # Spaces, joiners, marks, other scripts, symbols and half a surrogate pair.
    *"\xa0\u202f\u2003\u200b\u200d\u2060\xad\ufeff\u0301\u0345\uff9e\u2139\u24c2\u05d0\u0661",
    *"\u03a3\u30ab\u65e5\u0e20\xb7\u2019\xae\xbd\U0001f680\U0001f1fa\ud800",
]
awkward = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=30).map("".join)


def by_the_rules(text, keywords):
    terms = analyse(text)
    return {keyword: phrase_count(terms, keyword) for keyword in keywords}, len(words(text))


def test_keywords_and_tokens_are_counted():
    text = "The missile's defense: 2 missiles for the Department of Defense®."
    assert keyword_counts(text, ["Missiles", "Missile Defense", "Submarine"]) == {
        "Missiles": 2,
        "Missile Defense": 1,
        "Submarine": 0,
    }
    assert token_count(text) == 10


@settings(max_examples=600)
@given(awkward, st.sampled_from([1, 7, 1000]))
def test_the_fast_path_equals_the_rules_on_awkward_text(text, block):
    own_words = [word for word in words(text) if analyse(word)]
    keywords = [*KEYWORDS, *own_words, *map(" of ".join, itertools.pairwise(own_words[::2]))]
    with mock.patch.object(spacing, "_BLOCK", block):
        assert tally(text, keywords) == by_the_rules(text, keywords)


@pytest.mark.parametrize(
    "alphabets",
    [
        ["a1_.,:;'\"- "] * 5,
        ["a1_", [chr(code) for code in range(256)], "a1_"],
        [PIECES] * 3,
    ],
    ids=["ascii kinds", "each latin character", "awkward pieces"],
)
def test_every_short_combination_gives_the_same_words_both_ways(alphabets):
    text = " ".join(map("".join, itertools.product(*alphabets)))
    assert spacing.spaced_words(text).split() == [lower_case(w).encode() for w in words(text)]


@pytest.mark.parametrize("name", ["LMT_10-K_2026-01-29.txt", "SBUX_10-K_2025-11-14.txt"])
def test_the_fast_path_equals_the_rules_on_real_filings(shared, name):
    text = (shared / "filings/docs" / name).read_text("utf-8")
    keywords = ["Department of Defense", "companies", "ability", "U.S. Government"]
    assert tally(text, keywords) == by_the_rules(text, keywords)


@pytest.mark.parametrize(
    ("text", "keywords"), [("x", "aircraft"), ("x", [1]), (b"x", ["x"]), ("x", iter(["x"]))]
)
def test_arguments_of_the_wrong_type_are_refused(text, keywords):
    with pytest.raises(InputError, match="must be"):
        keyword_counts(text, keywords)
