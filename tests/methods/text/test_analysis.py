import itertools
import json
import sys

import pytest

from indexspec.methods.text import STOP_WORDS, analyse, phrase, phrase_count, words
from indexspec.model.errors import InputError


def test_stop_words_keep_their_position_and_symbols_take_none():
    found = analyse("The Company\u2019s Launch® vehicles, ½ of U.S. R&D")
    assert found == ((1, "compani"), (2, "launch"), (3, "vehicl"), (5, "u."), (6, "r"), (7, "d"))


def test_words_follow_the_unicode_rules():
    found = words("F-35 costs $1,000.50; don't ___ a_b end.Start\ud800x")
    assert found == ("F", "35", "costs", "1,000.50", "don't", "a_b", "end.Start", "x")


@pytest.mark.parametrize(
    ("text", "keyword", "count"),
    [
        ("departments of defensive; Department, Homeland Defense", "Department of Defense", 2),
        ("Department Defense, Department of the Defense", "Department of Defense", 0),
        ("missile. Defense and missile and defense", "Missile Defense", 1),
        ("RDT&E's, RDT & E, RDT and E", "RDT&E", 2),
        ("ammunition, munition", "Munitions", 1),
        ("aircraft", "the aircraft of", 1),
        ("go go go", "go go", 2),
        ("it is its", "its", 1),
    ],
)
def test_a_keyword_is_a_phrase_in_which_a_stop_word_matches_any_one_word(text, keyword, count):
    assert phrase_count(analyse(text), keyword) == count


@pytest.mark.parametrize("keyword", ["", "IT", "of the", "®"])
def test_a_keyword_that_can_never_match_is_refused(keyword):
    with pytest.raises(InputError, match="can never match"):
        phrase(keyword)


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "unicode_segmentation_rs", None)
    with pytest.raises(InputError, match=r"indexspec\[filings\]"):
        analyse("café")


def test_ascii_is_split_alike_without_the_extra(monkeypatch):
    texts = ["".join(letters) for letters in itertools.product("aB1_.':,;- \"", repeat=4)]
    texts += [f"a{chr(code)}b 1{chr(code)}2" for code in range(128)]
    by_the_standard = list(map(words, texts))
    monkeypatch.setitem(sys.modules, "unicode_segmentation_rs", None)
    assert list(map(words, texts)) == by_the_standard


def test_the_analysis_equals_lucenes_but_for_symbols_thai_and_overlong_words(shared):
    lucene = json.loads((shared / "filings/lucene-tokens.json").read_text("utf-8"))
    assert set(lucene["stop_words"]) == STOP_WORDS
    samples = lucene["keywords"] + lucene["strings"]
    differing = {
        sample["text"]
        for sample in samples
        if list(words(sample["text"])) != sample["raw_tokens"]
        or list(analyse(sample["text"])) != [(t["position"], t["stem"]) for t in sample["analysed"]]
    }
    assert len(samples) > 150
    assert differing == {
        *("aircraft®", "Aircraft™", "☒ ☐ •", "🚀 launch vehicle", "launch® vehicle"),
        "ภาษาไทย",
        *("x" * 255 + "aircraft", "x" * 300),
    }
