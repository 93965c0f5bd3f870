import pytest

from indexspec import SpecError
from indexspec.guidelines.lookup import find_guideline
from indexspec.guidelines.motif_defense import GUIDELINE


@pytest.fixture
def installed(tmp_path, monkeypatch):
    def install(target):
        (tmp_path / "own-1.dist-info").mkdir()
        (tmp_path / "own-1.dist-info/METADATA").write_text("Name: own\nVersion: 1\n")
        (tmp_path / "own-1.dist-info/entry_points.txt").write_text(
            f"[indexspec.guidelines]\nown = {target}\n"
        )
        monkeypatch.syspath_prepend(tmp_path)

    return install


def test_an_installed_guideline_is_found_by_its_entry_point(installed):
    installed("indexspec.guidelines.motif_defense:GUIDELINE")
    assert find_guideline("own") is GUIDELINE


@pytest.mark.parametrize(
    ("target", "cause"),
    [("absent:Own", "cannot be loaded"), ("decimal:Decimal", "not a Guideline")],
)
def test_a_broken_entry_point_is_named(installed, target, cause):
    installed(target)
    with pytest.raises(SpecError, match=f"{target}.*{cause}"):
        find_guideline("own")
