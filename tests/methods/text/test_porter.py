import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec.methods.text import porter, stem

# Each taken through the published rules, step by step.
STEMS = """
caresses:caress ponies:poni caress:caress cats:cat feed:feed agreed:agre plastered:plaster
bled:bled motoring:motor sing:sing conflated:conflat troubled:troubl sized:size hopping:hop
falling:fall hissing:hiss fizzed:fizz failing:fail filing:file boxing:box happy:happi sky:sky
relational:relat conditional:condit rational:ration hopefulness:hope electrical:electr
replacement:replac adoption:adopt opinion:opinion probate:probat rate:rate cease:ceas
controlling:control roll:roll generalizations:gener oscillators:oscil element:element
"""


@pytest.mark.parametrize(("word", "expected"), [pair.split(":") for pair in STEMS.split()])
def test_each_step_of_the_algorithm_applies(word, expected):
    assert stem(word) == expected


def test_the_authors_later_changes_apply():
    assert list(map(stem, ["us", "possibly", "technology"])) == ["us", "possibl", "technolog"]


def test_every_stem_of_real_filings_equals_lucenes(shared):
    lines = (shared / "filings/lucene-stems.tsv").read_text("utf-8").split("\n")[1:-1]
    expected = dict(line.split("\t") for line in lines)
    assert len(expected) > 21_000
    assert {word: stem(word) for word in expected} == expected
    assert all(word.startswith(porter.common_beginning(expected[word])) for word in expected)


SUFFIXES = [
    *porter._STEP_2,
    *porter._STEP_3,
    *porter._STEP_4,
    "ed",
    "ing",
    "s",
    "ies",
    "y",
    "bility",
]


@settings(max_examples=500)
@given(st.text("abeilty", max_size=4), st.lists(st.sampled_from(SUFFIXES), min_size=1, max_size=3))
def test_a_word_begins_as_its_stem_promises(root, suffixes):
    word = root + "".join(suffixes)
    assert word.startswith(porter.common_beginning(stem(word)))
