from decimal import Decimal

from indexspec.cli.layout import fitted_lines, table_lines
from indexspec.files.results import Table

REASON = "passes every screen and is held at the cap"
TABLE = Table(("id", "weight", "reason"), [("A", Decimal("0.5"), REASON), ("B\x1b", None, "out")])


def test_in_a_pipe_a_row_is_one_line():
    assert list(table_lines(TABLE, None)) == [
        "id  weight  reason",
        f"A      0.5  {REASON}",
        "B           out",
    ]


def test_prose_wraps_within_its_column():
    assert list(table_lines(TABLE, 36))[1:3] == [
        "A      0.5  passes every screen and",
        "            is held at the cap",
    ]


def test_rows_become_blocks_where_columns_cannot_fit():
    assert list(table_lines(TABLE, 30)) == [
        "A",
        "  weight  0.5",
        "  reason  passes every screen",
        "          and is held at the",
        "          cap",
        "B ",
        "  reason  out",
    ]


def test_a_report_breaks_between_words_and_never_within_a_date():
    assert list(fitted_lines("  level on 2020-01-02\n\nend", 18)) == [
        "  level on",
        "      2020-01-02",
        "",
        "end",
    ]
