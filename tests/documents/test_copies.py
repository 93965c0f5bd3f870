"""What counts as a change in a copy of a guideline, and what does not."""

import json
import re
import sys

import pytest
from documents.sample import INDEX, PASSAGES, TEXT, hyphenated, paged, pdf, register, wrapped

from indexspec import InputError, MissingExtraError, check_document, check_text

PAYMENT, RESTATED, UNTAXED = (words for _, words, _, _ in PASSAGES[11:14])
SETTINGS = {
    "as it is": lambda text: text,
    "one line": lambda text: " ".join(text.split()),
    "a word a line": lambda text: "\n".join(text.split()),
    "hyphenated": lambda text: hyphenated(wrapped(text, 33)),
    "pages": lambda text: paged(hyphenated(wrapped(text, 40)), 9),
    "pages without feeds": lambda text: paged(wrapped(text, 40), 7, footer="- {} -", feed=""),
}


@pytest.fixture(autouse=True)
def orchard(monkeypatch):
    register(monkeypatch)


def findings(text):
    found = check_text(INDEX, text).findings
    return [(x.status, *(id.partition("/")[2] for id in x.clauses)) for x in found]


def edited(old, new):
    assert TEXT.count(old) == 1
    return TEXT.replace(old, new)


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_each_digit_sign_and_point_gives_one_finding_however_the_copy_is_set(setting):
    assert findings(setting(TEXT)) == []
    start = 0
    for before, words, _, clause in PASSAGES:
        start += len(before)
        for match in re.finditer(r"\d|(?<=\d)\.(?=\d)|-(?=[\d ])|[>*/=]", words):
            other = "+" if match[0] in "-*/" else "<" if match[0] in ">=" else "7"
            text = TEXT[: start + match.start()] + other + TEXT[start + match.end() :]
            assert findings(setting(text)) == [("changed", *[clause] * bool(clause))], text
        start += len(words)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"Orchard Index"', "\u201cOrchard Index\u201d"),
        ('"Orchard Index"', "<b>**Orchard Index**</b>"),
        ("financial", "\ufb01nan\u00adcial"),
        ("(Q - Cash", "(Q\u00a0\u2212 Cash"),
        ("- a turnover", "\u2022 a turnover"),
        ("- a turnover", "a turnover"),
        ("Level\t2", "|---|---|\n| Level | 2 |"),
        ("in the orchard", "in the\n\nPage 4\n2 CALCULATION\norchard"),
        ("10^{-9}", "10\u207b\u2079"),
    ],
)
def test_typography_does_not_count(old, new):
    assert findings(edited(old, new)) == []


@pytest.mark.parametrize(
    ("old", "new", "clause"),
    [
        ("is 100", "is 1000", "1.2"),
        ("is 100", "is 100.5", "1.2"),
        ("is 100", "is 100 or less", "1.2"),
        ("4 decimals", "-4 decimals", "3.2.prices"),
        ("4 decimals", "14 decimals", "3.2.prices"),
        ("1.5 billion", "15 billion", "2.1.market-cap"),
        ("1.5 billion", "0.5 billion", "2.1.market-cap"),
        ("{-9}", "{9}", "3.4"),
        ("Q - Cash", "Q Cash", "3.4"),
        ("Cash*Part", "Cash-Part", "3.4"),
        ("$$y", "$$-y", "3.4"),
        ("No tax", "On Mondays No tax", "3.4"),
        ("restated before", "restated. This is done before", "3.4"),
    ],
)
def test_an_edit_changes_its_own_passage_only(old, new, clause):
    assert findings(edited(old, new)) == [("changed", clause)]


def test_each_passage_is_missed_alone():
    for number, (_, _, _, clause) in enumerate(PASSAGES):
        text = "".join(a + b for n, (a, b, _, _) in enumerate(PASSAGES) if n != number)
        assert findings(text) == [("gone", *[clause] * bool(clause))]


def test_a_new_sentence_has_its_neighbours_clauses_and_stays_apart_from_a_changed_one():
    text = edited(RESTATED, f"Fees come off. {RESTATED.replace('opens', 'closes')}")
    found = check_text(INDEX, text).findings
    assert [(x.status, x.text[:8], x.line) for x in found] == [
        ("new", "Fees com", 18),
        ("changed", "Holdings", 18),
    ]
    assert {(x.section, x.clauses) for x in found} == {("2 Calculation", (f"{INDEX}/3.4",))}


def test_neighbouring_edits_keep_their_own_clauses():
    text = edited("Level\t2\nHolding\t6", "Level\t3\nHolding\t5")
    assert findings(wrapped(text, 999)) == [("changed", "3.2.level"), ("changed", "3.2.shares")]


def test_a_moved_or_repeated_passage_is_to_be_reviewed():
    assert findings(edited(UNTAXED, "") + UNTAXED) == [("moved", "3.4")]
    assert findings(TEXT + PAYMENT) == [("repeated", "3.4")]
    swapped = TEXT.replace("1.5 b", "? b").replace("0.5 b", "1.5 b").replace("? b", "0.5 b")
    assert findings(swapped) == [("moved", "2.1.market-cap")] * 2


def test_new_rows_that_look_alike_are_no_page_headers():
    rows = "".join(f"\nTier {number}\t{number + 1}" for number in (1, 2, 3))
    assert [x[0] for x in findings(edited("Holding\t6", f"Holding\t6{rows}"))] == ["new"] * 3


def test_one_new_sentence_in_several_sections_is_no_footer():
    text = TEXT
    for words in ("1 Eligibility", "2 Calculation", "3 Precision"):
        text = text.replace(words, f"{words}\n\nThe board may waive this.")
    assert [x[0] for x in findings(text)] == ["new"] * 3


def test_the_copy_comes_back_with_its_words_and_layout():
    passages = check_text(INDEX, TEXT).passages
    assert [(x.text, x.layout) for x in passages] == [row[1:3] for row in PASSAGES]
    assert passages[19].cells == ("Level", "2")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends_do_not_count(encoding, tmp_path):
    text = TEXT.replace('"', "\u201d").replace("\n", "\r\n")
    (tmp_path / "copy").write_bytes(text.encode(encoding))
    assert check_document(INDEX, tmp_path / "copy").passed


def test_a_pdf_names_the_page_of_a_change(tmp_path):
    (tmp_path / "copy.pdf").write_bytes(pdf(paged(wrapped(edited("\t6", "\t8"), 40), 10)))
    check = check_document(INDEX, tmp_path / "copy.pdf")
    assert [(x.status, x.text, x.page) for x in check.findings] == [("changed", "Holding 8", 2)]
    assert check.ignored[:2] == ("Compliance copy, issue 7", "Page 1 of 99")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "there is no text"),
        (b"PK\x03\x04\0\0\x81", "neither text nor a PDF"),
        (pdf("\f"), "may be a scan"),
        (pdf("Scanned by Acme 1\fScanned by Acme 2"), "may be a scan"),
        (pdf(TEXT)[:900], "the PDF cannot be read"),
    ],
    ids=["empty", "zip", "blank", "stamped", "cut short"],
)
def test_what_has_no_text_is_bad_input(content, cause, tmp_path):
    (tmp_path / "copy").write_bytes(content)
    with pytest.raises(InputError, match=f"copy: .*{cause}"):
        check_document(INDEX, tmp_path / "copy")


def test_a_pdf_needs_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdf", None)
    (tmp_path / "copy").write_bytes(pdf(TEXT))
    with pytest.raises(MissingExtraError, match=r"indexspec\[pdf\]"):
        check_document(INDEX, tmp_path / "copy")


def test_the_command_lists_what_to_review(cli, tmp_path):
    copy = tmp_path / "copy.txt"
    copy.write_text(TEXT)
    ended = cli("clauses", INDEX, "--document", copy)
    assert (ended.exit_code, ended.stdout[:15]) == (0, "All 23 passages")
    assert "No rule: It sets nothing." in cli("clauses", INDEX, "--document", copy, "--all").stdout

    copy.write_text(edited(f"{RESTATED} {UNTAXED}", "").replace("20%", "25%\x1b"))
    ended = cli("clauses", INDEX, "--document", copy)
    assert ended.exit_code == 1
    assert "CHANGED: line 9, under '1 Eligibility'\n    a turnover > 25%  in" in ended.stdout
    assert "The copy lacks 2 passages" in ended.stdout
    assert "Clauses to review: 2.1.liquidity, 3.4\n" in ended.stdout
    as_json = json.loads(cli("clauses", INDEX, "--document", copy, "--format", "json").stdout)
    assert (as_json["passed"], len(as_json["value"]["passages"])) == (False, 23)
    as_csv = cli("clauses", INDEX, "--document", copy, "--format", "csv").stdout.splitlines()
    assert [line.split(",")[0] for line in as_csv] == ["status", "changed", "gone", "gone"]
    assert "a turnover > 25%" in cli("clauses", INDEX, "2.1.liquidity", "--document", copy).stdout


def test_the_wrong_document_gets_one_sentence(cli, tmp_path):
    (tmp_path / "a").write_text(TEXT)
    (tmp_path / "b").write_text("Minutes of the garden club. Where:")
    ended = cli("clauses", "armada-reit", "--document", tmp_path / "a")
    assert (ended.exit_code, "GONE" in ended.stdout) == (1, False)
    assert f"is the guideline of {INDEX}" in " ".join(ended.stdout.split())
    assert check_document(INDEX, tmp_path / "b").is_other_document
    assert not check_text(INDEX, PAYMENT).is_other_document
