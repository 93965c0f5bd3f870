import csv
import gzip
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexspec.files.filings import count_filings, storage


def document(kind, content):
    heading = f"<DOCUMENT>\n<TYPE>{kind}\n<DESCRIPTION>aircraft\n"
    return f"{heading}<TEXT>\n{content}\n</TEXT>\n</DOCUMENT>\n"


def submission(*documents):
    header = "<SEC-DOCUMENT>1.txt\n<SEC-HEADER>NAME: AIRCRAFT INC\n</SEC-HEADER>\n"
    return header + "".join(documents) + "</SEC-DOCUMENT>"


def page(body):
    return f"<html><body>{body}</body></html>"


def numbers(filing):
    assert filing.problem is None
    return (*filing.counts.values(), filing.tokens)


UUENCODED = "begin 644 a.pdf\nM(AIRCRAFT)\n`\nend"
WHOLE = submission(document("10-K", page("aircraft")), document("EX-13", "missile defense"))


def test_all_300_counts_in_real_filings_equal_lucenes(shared, row):
    with (shared / "filings/lucene-counts.csv").open(encoding="utf-8") as lines:
        expected = {(r["file"], r["keyword"]): int(r["count"]) for r in csv.DictReader(lines)}
    files, keywords = (list(dict.fromkeys(column)) for column in zip(*expected, strict=True))
    filings, _ = count_filings(shared / "filings", list(map(row, files)), keywords)
    assert len(expected) == 300
    assert expected == {
        (filing.file, keyword): filing.counts[keyword] + filing.exhibit_counts[keyword]
        for filing in filings
        for keyword in keywords
    }


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("aircraft, if a<b or c>d", (1, 0, 7)),
        ("<PAGE>\nmissile\n<TABLE><S> <C>\ndefense</TABLE>", (0, 1, 2)),
        (f"aircraft\n{UUENCODED}\nmissile defense", (1, 1, 3)),
        ("we use <html> and aircraft", (1, 0, 5)),
        (page("<b>air</b><span>craft</span>"), (1, 0, 1)),
        (page("<div>air</div>craft<br>missile<table><tr><td>defense<td>aircraft"), (1, 1, 5)),
        (page("missile</p>defense</br>aircraft"), (1, 1, 3)),
        (page("missile&nbsp;defense&#146;s &#65;ircraft"), (1, 1, 3)),
        (page("a <!-- aircraft --><img alt='aircraft'><script>aircraft</script>"), (0, 0, 1)),
        ("<html><head><title>aircraft</title><style>aircraft{}</style><x>a</x></html>", (0, 0, 1)),
        (page("<ix:header><p>aircraft</p></ix:header><ix:x>aircraft</ix:x>"), (1, 0, 1)),
        ("<?xml version='1.0'?><html><title/><![CDATA[aircraft]]></html>", (1, 0, 1)),
        (page("a") + "<p>aircraft", (1, 0, 2)),
        (page("<font>" * 1500 + "aircraft"), (1, 0, 1)),
        (page("word " * 100 + "\0aircraft"), (1, 0, 101)),
        ("A heading <P>missile</P><P>defense</P>", (0, 1, 4)),
        (document("10-K", "<html><p>aircraft"), (1, 0, 1)),
    ],
    ids=lambda value: str(value)[:60].replace("\0", ""),
)  # fmt: skip
def test_only_what_a_reader_sees_is_counted(read, content, expected):
    assert numbers(read(content)) == expected


def test_html_is_read_whole_wherever_the_parser_is_fed_a_new_piece(read):
    line = "<p title='é'>air<!-- x --><b>craft</b>&#8217;s é</p>\n"
    assert numbers(read(page(line * 20_000))) == (20_000, 0, 40_000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda b: gzip.compress(gzip.compress(b))])
def test_encodings_and_gzip_are_recognised_by_content(read, encoding, pack):
    content = page("<meta charset='shift_jis'>aircraft\u2019s missile\xa0defense éaircraft")
    assert numbers(read(pack(content.encode(encoding)))) == (1, 1, 4)


def test_one_stray_byte_does_not_spoil_the_utf_8_around_it(read):
    assert numbers(read("missile\u2014defense ".encode() + b"aircraft\x92s \x81")) == (1, 1, 3)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_submission_keeps_text_exhibits_apart_and_drops_attachments(read, newline):
    content = submission(
        document("10-K", f"<XBRL>\n<?xml version='1.0'?>{page('aircraft missile')}</XBRL>"),
        document("EX-10.1", "defense aircraft missile"),
        document("EX-13", page("defense aircraft missile defense")),
        document("EX-99", UUENCODED),
        document("10-K", f"<PDF>\n{UUENCODED}\n</PDF>"),
        document("EX-99", "<XML><a>aircraft</a></XML>"),
        *(document(kind, page("aircraft")) for kind in ("XML", "EX-101.LAB", "GRAPHIC", "JSON")),
    )
    filing = read(content.replace("\n", newline))
    assert numbers(filing) == (1, 0, 2)
    assert (*filing.exhibit_counts.values(), filing.exhibit_tokens) == (2, 1, 7)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("", "empty"),
        (" \n--- ", "empty"),
        (page("<img src='scan.png'>"), "empty"),
        ("%PDF-1.4 aircraft", "a PDF"),
        (b"PK\x03\x04 aircraft", "binary"),
        ("{\\rtf1 aircraft}", "binary"),
        (random.Random(1).randbytes(5000), "binary"),
        ("aircraft".encode("utf-16-le"), "binary"),
        ("aircraft".encode("utf-16")[:-1], "UTF-16 is damaged"),
        ("<?xml version='1.0'?><xbrl>aircraft</xbrl>", "XML data"),
        ("<html><body><p>aircraft", "cut short"),
        (page("a <!-- aircraft"), "ends inside"),
        (page("a <script> aircraft"), "ends inside"),
        (page("a <title> aircraft"), "ends inside"),
        (page("a <p class='x> aircraft"), "ends inside"),
        (page("a <![CDATA[ aircraft"), "ends inside"),
        (page("a <div><ix:header> aircraft</div>"), "never closed"),
        (page("<font>" * 2001 + "aircraft"), "limit of 2000"),
        ("<html><title>SEC.gov | Request Rate Threshold Exceeded</title>a</html>", "website"),
        (submission(), "no document"),
        (submission(document("10-K", f"<PDF>\n{UUENCODED}")), "a PDF"),
        (submission(document("GRAPHIC", "a")), "begins with an attachment"),
        (submission(document("10-K", ""), document("EX-13", "aircraft")), "empty"),
        (WHOLE.replace("</TEXT>", "", 1), "'10-K' document has no end"),
        (WHOLE.replace("<TYPE>EX-13", ""), "incomplete"),
        (WHOLE.replace("missile", "\0" * 50), "exhibit 'EX-13' is binary or damaged"),
        (WHOLE.replace("missile", "<p>a</p><!--"), "exhibit 'EX-13' cannot be read"),
        (gzip.compress(b"aircraft", mtime=0)[:-4], "gzip stream is damaged"),
        (gzip.compress(gzip.compress(gzip.compress(b"aircraft"))), "times over"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "content",
)
def test_an_unreadable_filing_has_a_problem_and_no_counts(read, content, problem):
    filing = read(content)
    assert problem in filing.problem
    assert not filing.counts
    assert not filing.exhibit_counts


def test_a_submission_cut_anywhere_is_a_problem(read):
    assert read(WHOLE).problem is None
    cuts = range(len("<SEC-DOCUMENT>"), len(WHOLE))
    assert [cut for cut in cuts if read(WHOLE[:cut]).problem is None] == []


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_on_disk_and_unpacked(read, monkeypatch, pack):
    monkeypatch.setattr(storage, "MAX_BYTES", 2**20)
    assert read(pack(b"a " * 2**19)).tokens == 2**19
    assert "limit of 1 MiB" in read(pack(b"a " * 2**19 + b"a")).problem


FRAGMENTS = """<DOCUMENT><TYPE>10-K <TEXT> </TEXT></DOCUMENT> <SEC-DOCUMENT> </SEC-DOCUMENT> <html>
</html> <p> </p> <!-- --> <script> </script> <![CDATA[ ]]> <ix:header> </ix:header> <?xml &#xD800;
&#0; &#99999999999; <a:b:c <\xe9> " = < > aircraft <frameset> <plaintext> <head>
<!DOCTYPE""".split()  # noqa: SIM905
fragments = st.sampled_from([fragment.encode() for fragment in FRAGMENTS]) | st.binary(max_size=4)


@settings(max_examples=400)
@given(
    st.sampled_from([b"", WHOLE.encode(), page("a " * 200).encode(), gzip.compress(b"a", mtime=0)]),
    st.floats(0, 1),
    st.lists(fragments, max_size=12),
)
def test_any_content_gives_either_counts_or_a_problem(read, base, place, inserted):
    cut = int(place * len(base))
    filing = read(base[:cut] + b"".join(inserted) + base[cut:])
    counted = len(filing.counts) == len(filing.exhibit_counts) == 2 and filing.tokens > 0
    assert counted != bool(filing.problem)
