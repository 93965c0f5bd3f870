import json
from xml.etree import ElementTree

import pytest
from attrs import evolve
from lxml import html

from indexspec import InputError
from indexspec.audit.conformance import TOLERANCE, judged
from indexspec.audit.export import write_verification
from indexspec.audit.reports.findings import distinct_fixtures
from indexspec.audit.reports.values import Compared, compared, digits_that_matter
from indexspec.audit.verification import verify

SPLIT = "motif-defense/actions.split"


@pytest.fixture
def written(tmp_path):
    def all_three(outcome):
        paths = [tmp_path / name for name in ("a.html", "a.json", "a.XML")]
        for path in paths:
            write_verification(outcome, path)
        readers = (html.fromstring, json.loads, ElementTree.fromstring)
        return [read(path.read_bytes()) for read, path in zip(readers, paths, strict=True)]

    return all_three


def cells(element, selector):
    return [[cell.text_content() for cell in row] for row in element.xpath(selector)]


def outcomes(page):
    return cells(page.get_element_by_id(SPLIT), ".//table[@class='compared']/tbody/tr")


def test_every_clause_stands_with_all_of_its_evidence(written):
    outcome = verify("alt-funds-vt")
    page, document, suites = written([outcome])
    articles = {article.get("id"): article.text_content() for article in page.xpath("//article")}
    ids = [clause.id for clause in outcome.register.clauses]
    assert list(articles) == ids == [x["id"] for x in document["guidelines"][0]["clauses"]]
    assert [case.get("name") for case in suites.iter("testcase")][: len(ids)] == ids
    for one in outcome.clauses:
        clause = one.clause
        wanted = [clause.section, clause.text, clause.kind, clause.note, one.status]
        wanted += [f"def {name}(" for name in one.functions]
        wanted += [result.fixture.derivation for result in one.fixtures]
        assert [text for text in wanted if text not in articles[clause.id]] == []
    for reading in outcome.register.readings:
        wanted = [reading.question, reading.default, reading.reason, *reading.alternatives.values()]
        assert [text for text in wanted if text not in articles[reading.clause]] == []
    assert all(formula.text_content() for formula in page.find_class("formula"))
    assert {link[1:] for link in page.xpath("//a/@href")} <= set(page.xpath("//@id"))
    assert "model-labelled" in page.find_class("notice")[0].text
    assert "No index owner" in document["notice"]


def test_a_failure_shows_input_expected_and_actual_in_every_format(verified_with, written):
    page, document, suites = written(verified_with(expected="860"))
    assert outcomes(page) == [["result (differs)", "860", "861"]]
    assert ["shares", "123"] in cells(page.get_element_by_id(SPLIT), ".//table[@class='pairs']//tr")
    (fixture,) = document["guidelines"][0]["fixtures"]
    assert (document["format"], document["status"]) == (1, "failed")
    assert (fixture["expected"], fixture["actual"], fixture["status"]) == ("860", "861", "failed")
    assert "expected 860, got 861" in suites.find(f".//testcase[@name='{SPLIT}']/failure").text
    assert suites.find(".//testcase[@name='motif-defense/overview']/skipped") is not None
    assert suites.find(".//testcase[@name='motif-defense/actions.merger']/failure") is not None
    assert int(suites.get("failures")) == len(suites.findall(".//failure"))


def test_an_inconsistency_is_told_at_the_top_and_fails_in_junit(verified_with, written):
    page, _, suites = written(verified_with(readings=("no-such-reading",)))
    problem = "names the unknown no-such-reading"
    assert problem in page.find(".//header").text_content()
    assert problem in suites.find(".//testcase[@name='motif-defense']/failure").text


def test_intermediates_stand_beside_their_actual_values(verified_with, written):
    given = {"objective": {"A": "0.25", "B": "0.75"}, "held": {"A": "0.4"}, "frozen": ["A"]}
    outcome = verified_with(
        call="undisrupted_weights",
        input=given,
        intermediates={"left_for_others": "0.5"},
        expected={"B": "0.6"},
    )
    assert outcomes(written(outcome)[0]) == [
        ["intermediate: left_for_others (differs)", "0.5", "0.6"],
        ["B", "0.6", "0.6"],
    ]


def test_a_scenario_is_cut_to_what_it_asserts(verified_with, written):
    def runner(fixture):
        result = {"levels": {"2020-01-02": "1", "2020-01-03": "2"}, "days": ["2020-01-02"]}
        return judged(fixture, {"result": result}, TOLERANCE)

    outcome = verified_with(runner, call="run", expected={"levels": {"2020-01-03": "~2.0"}})
    page, document, _ = written(outcome)
    assert document["guidelines"][0]["fixtures"][0]["actual"] == {"levels": {"2020-01-03": "2"}}
    assert outcomes(page) == [["levels / 2020-01-03", "~2.0", "2"]]


def test_a_missing_and_a_surplus_key_each_get_a_row():
    problems = ["/B: expected 2, but it is absent", "/C: not expected"]
    assert list(compared({"A": "1", "B": "2"}, {"A": "1.0", "C": "3"}, problems)) == [
        ("A", "1", "1.0", False),
        ("B", "2", "(absent)", True),
        ("C", "(absent)", "3", True),
    ]


def test_an_engines_text_stays_text_in_every_format(verified_with, written, hostile):
    answer = {"error": "Oops", "message": f"{hostile}\x00\x1b\uffff\udc80"}
    page, document, suites = written(verified_with(lambda one: judged(one, answer, TOLERANCE)))
    shown = hostile + r"\x00\x1b\uffff\udc80"
    assert (len(page.xpath("//script")), page.xpath("//img")) == (1, [])
    assert shown in page.get_element_by_id(SPLIT).text_content()
    assert shown in suites.find(f".//testcase[@name='{SPLIT}']/failure").text
    assert document["guidelines"][0]["fixtures"][0]["actual"] == answer


def test_a_report_needs_a_known_suffix_and_something_to_report(verified_with, tmp_path):
    with pytest.raises(InputError, match=r"\.html, \.json or \.xml"):
        write_verification(verified_with(), tmp_path / "a.pdf")
    with pytest.raises(InputError, match="at least one"):
        write_verification([], tmp_path / "a.html")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("expected", "actual", "differs", "shown"),
    [
        ("~3.01", "3.0124999999999999999999", False, "3.0124999…"),
        ("~0.00001", "0.0000123456789012345678", False, "0.000012345678…"),
        ("861", "861.0000000000000000000000", False, "861"),
        ("1.5", "1.5000000000000000000123456789", True, "1.5000000000000000000123…"),
        ("[1.5]", "[1.5000000000000000000123456]", True, "[1.5000000000000000000123456]"),
    ],
)
def test_a_long_number_is_cut_but_never_before_it_differs(expected, actual, differs, shown):
    assert digits_that_matter(Compared("", expected, actual, differs)) == (expected, shown)


def test_a_rule_of_our_own_is_not_counted_as_the_guidelines(verified_with, written):
    outcome = verified_with()
    page, document, _ = written(outcome)
    ours = [x.id for x in outcome.register.clauses if x.kind == "reading"]
    assert ours
    assert sum(document["counts"]["clauses"].values()) == len(outcome.clauses) - len(ours)
    assert [x.getparent().getparent().get("id") for x in page.find_class("ours")] == ours


def test_a_fixture_that_two_indices_share_counts_once_with_its_worse_result(verified_with):
    motif = verified_with()
    (result,) = motif.fixtures
    twin = evolve(result.fixture, id="defense-7-er/test/split")
    other = evolve(twin, id="defense-7-er/test/other", input={**twin.input, "shares": "1"})
    results = [evolve(result, fixture=twin, status="failed"), evolve(result, fixture=other)]
    counted = distinct_fixtures([motif, evolve(motif, fixtures=results)])
    assert [one.status for one in counted] == ["failed", "passed"]
