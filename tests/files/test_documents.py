import pytest

from indexspec import InputError, load_spec


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = "1"', "without quotes. Write format = 1"),
        ("format = 1\n" + "a." * 5000 + "a = 1", "dotted parts"),
        ("format = 1\n[" + '"a" . ' * 5000 + "a]", "dotted parts"),
    ],
    ids=["quoted format", "deep key", "deep table"],
)
def test_a_malformed_document_is_refused_with_the_right_advice(tmp_path, text, message):
    (tmp_path / "spec.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_spec(tmp_path / "spec.toml")
