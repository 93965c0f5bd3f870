"""The reports in the system's Chromium, used as a compliance officer would."""

import io
import shutil

import pytest
from attrs import evolve
from documents import sample
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from indexspec import check_text, verify
from indexspec.audit import verification
from indexspec.audit.export import write_result, write_verification
from indexspec.audit.fixtures import load_fixtures

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser):
    """Open a file. It must run no foreign script, log no error and fetch nothing."""
    page, noise = browser.new_page(offline=True), []
    for event in ("console", "pageerror"):  # a request that the page's policy blocks is logged
        page.on(event, lambda message: noise.append(str(message)))
    page.on("request", lambda x: x.is_navigation_request() or noise.append(x.url))

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    assert page.evaluate("[typeof hacked, document.images.length]") == ["undefined", 0]
    assert [x for x in noise if x != "data:,"] == []
    page.close()


def printed(page):
    return [" ".join(x.extract_text().split()) for x in PdfReader(io.BytesIO(page.pdf())).pages]


def test_a_runs_rows_are_searched(opened, tmp_path, hostile, hostile_run):
    write_result(*hostile_run, tmp_path / "run")
    page = opened(tmp_path / "run" / "report.html")
    ids = page.locator(".events tbody tr:visible td:nth-child(2)")
    expect(ids).to_have_count(0)
    page.fill("#search", "s17 SPLIT")
    expect(ids).to_have_text(["S17"])
    page.fill("#search", hostile)
    expect(ids).to_have_text([hostile])


def test_an_officer_finds_a_paragraphs_evidence_and_prints_a_summary(
    opened, tmp_path, monkeypatch, hostile
):
    clause = f"{sample.INDEX}/3.4"
    fixtures = [x for x in load_fixtures(sample.INDEX) if x.clauses == (clause,)]
    monkeypatch.setattr(verification, "load_fixtures", lambda _: fixtures)
    sample.register(monkeypatch)
    outcome = verify(sample.INDEX)
    outcome = evolve(
        outcome,
        clauses=[x for x in outcome.clauses if x.clause.section.startswith(("3.2", "3.4"))],
        problems=(),
        document=check_text(sample.INDEX, f"{sample.TEXT}\n{hostile}"),
    )
    write_verification(outcome, tmp_path / "evidence.html")
    page = opened(tmp_path / "evidence.html")
    current, evidence = page.locator(".current"), page.locator("#opened")

    page.fill("#search", "made it. Hold-\nings are then “restated”\nbefore the mar-\nket opens")
    expect(current).to_contain_text(["A payment is reinvested", "Holdings are then restated"])
    expect(current.first).to_be_in_viewport()
    expect(evidence.locator("h3")).to_contain_text([clause])
    expect(evidence.locator(".formula mfrac").first).to_be_visible()
    evidence.locator(".fixture summary").first.click()
    expect(evidence.locator(".compared").first).to_be_visible()

    page.fill("#search", "tax gets withheld from no payment")
    expect(current).to_have_text(["No tax is withheld from any payment."])
    page.fill("#search", "3.2.level")
    expect(current).to_have_id(f"{sample.INDEX}/3.2.level")
    page.fill("#search", "aardvark")
    expect(page.locator("#found")).to_have_text("Nothing matches.")
    page.get_by_text("Nobody vouches").click()
    expect(evidence).to_contain_text("It sets nothing.")

    summary = printed(page)
    assert len(summary) <= 3
    assert "Signature" in summary[-1]
    assert "Nobody vouches" not in " ".join(summary)
    page.check("#in-full")
    detail = " ".join(printed(page))
    assert "Nobody vouches" in detail
    assert "Expected Actual" in detail
