import pytest
from files.tables.reading import SPEC, Everything, codes, folder, problems, texts

from indexspec.files.folder import data_from_texts, load_data

LISTED = "id,form,filed,file\nA,10-k,2024-01-02,{}\n"
COUNTS = "id,form,filed,keyword,count,tokens\nA,10-K,2024-01-02,Missile,2,90\n"
FILES = {"filings.csv": LISTED.format("docs\\a.txt"), "docs/a.txt": "One missile, two missiles."}


def test_listed_documents_are_counted_on_disk_and_in_memory(tmp_path):
    data = folder(tmp_path, FILES)
    (filing,) = data.filings
    assert (filing.form, filing.counts) == ("10-K", {"missile": 2, "cyber security": 0})
    assert set(data.digests) == set(FILES)
    assert data_from_texts(SPEC, FILES, guideline=Everything).filings == data.filings
    calls = []
    load_data(SPEC, tmp_path, guideline=Everything, progress=lambda *call: calls.append(call))
    assert calls == [(1, 1)]


def test_a_missing_document_gives_a_warning(tmp_path):
    assert codes(folder(tmp_path, {"filings.csv": LISTED.format("a.txt")})) == ["uncounted-filing"]


@pytest.mark.parametrize("file", ["{}/other.txt", "../other.txt", "..\\other.txt", "C:\\a", "link"])
def test_a_document_outside_the_folder_is_refused(tmp_path, file):
    (tmp_path / "other.txt").write_text("missile")
    (data := tmp_path / "data").mkdir()
    (data / "link").symlink_to(tmp_path / "other.txt")
    (problem,) = problems(folder, data, {"filings.csv": LISTED.format(file.format(tmp_path))})
    assert problem.startswith("filings.csv, row 2") and "outside the data folder" in problem


def test_counts_made_elsewhere_stand_in_for_documents():
    first, second = texts(keyword_counts=COUNTS + "B,10-K,2024-01-03,,,70\n").filings
    assert (first.counts, first.tokens) == ({"missile": 2, "cyber security": 0}, 90)
    assert (second.counts, second.tokens) == ({"missile": 0, "cyber security": 0}, 70)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("misile,1,90", "Did you mean 'missile'?"),
        ("missile,1,90", "a second count"),
        ("cyber security,1,91", "91 tokens here, and 90 above"),
        ("cyber security,,90", "is empty"),
        (",3,90", "has no keyword"),
    ],
)
def test_a_bad_count_is_refused(row, message):
    (problem,) = problems(texts, keyword_counts=f"{COUNTS}A,10-K,2024-01-02,{row}\n")
    assert problem.startswith("keyword_counts.csv, row 3") and message in problem


def test_counts_and_documents_together_are_refused():
    (problem,) = problems(texts, keyword_counts=COUNTS, filings=LISTED.format("a.txt"))
    assert "both are given" in problem
