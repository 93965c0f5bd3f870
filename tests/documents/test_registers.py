"""The passages of the five registers: against their clauses, and against the real documents."""

import re
from pathlib import Path

import pytest
from documents.sample import hyphenated, paged, pdf, wrapped

from indexspec import check_document, check_text, index_names, load_register
from indexspec.audit.document.ties import load_ties

GUIDELINES = Path(__file__).resolve().parents[3] / "shared" / "guidelines"
ORDER = ["dillon-valuation", "alt-funds-vt", "motif-defense", "defense-7-er", "armada-reit"]
each_index = pytest.mark.parametrize("index", index_names())


def document(index):
    if not GUIDELINES.is_dir():
        pytest.skip("the publishers' documents are not beside this checkout")
    return sorted(GUIDELINES.glob("*.txt"))[ORDER.index(index)]


@each_index
def test_every_tied_clause_exists_and_every_clause_has_a_passage(index):
    register, ties = load_register(index), load_ties(index)
    assert (ties.guideline, ties.version) == (index, register.version)
    tied = {id for tie in ties.passages for id in tie.clauses}
    assert tied == {clause.id for clause in register.clauses if clause.kind != "reading"}


@each_index
def test_a_passage_without_a_rule_states_why(index):
    rules = {x.id for x in load_register(index).clauses if x.kind != "informational"}
    assert [
        x for x in load_ties(index).passages if rules.isdisjoint(x.clauses) and not x.reason
    ] == []


@each_index
def test_all_of_the_document_is_accounted_for(index):
    check = check_document(index, document(index))
    assert check.findings == ()
    assert len(check.passages) == check.expected
    assert all(line.isupper() for line in check.ignored)  # its own page headers, and nothing else


@each_index
def test_a_pdf_made_from_the_text_shows_one_changed_digit_and_nothing_else(index, tmp_path):
    text = document(index).read_text("utf-8")
    digit = re.compile(r"\d(?=%)").search(text, len(text) // 8)
    text = text[: digit.start()] + str((int(digit[0]) + 1) % 10) + text[digit.end() :]
    (tmp_path / "copy.pdf").write_bytes(pdf(paged(hyphenated(wrapped(text, 900)), 60)))
    (finding,) = check_document(index, tmp_path / "copy.pdf").findings
    assert (finding.status, "%" in finding.text, bool(finding.clauses)) == ("changed", True, True)


def test_sibling_guidelines_are_told_apart():
    text = document("defense-7-er").read_text("utf-8")
    assert check_text("motif-defense", text).resembles == "defense-7-er"
