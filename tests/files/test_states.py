from datetime import date
from decimal import Decimal

import pytest

import indexspec as ix
from indexspec.files.specs import spec_path


@pytest.fixture
def saved(example, tmp_path):
    spec, _, data = example("motif-defense")
    ix.save_state(ix.run(spec, data, end=date(2016, 6, 23)).state, tmp_path / "state.json")
    return tmp_path / "state.json"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: "", "not valid JSON"),
        (lambda text: text.replace("2016-06-23", "2016-06-24"), "damaged"),
        (lambda text: text.replace('"format": 2', '"format": 7'), "format 7 is unknown"),
        (lambda text: '{"format": 1}', "not a saved state"),
    ],
)
def test_a_damaged_state_is_refused(saved, damage, cause):
    saved.write_text(damage(saved.read_text()))
    with pytest.raises(ix.StateError, match=rf"state\.json: .*{cause}"):
        ix.load_state(ix.load_spec("motif-defense"), saved)


def test_a_state_of_another_spec_is_refused(saved, example):
    spec, _, data = example("motif-defense")
    other = ix.load_spec("motif-defense", readings={"floored_stocks": "stay"})
    with pytest.raises(ix.StateError, match="other parameters"):
        ix.load_state(other, saved)
    with pytest.raises(ix.StateError, match="other parameters"):
        ix.run(other, data, resume=ix.load_state(spec, saved))


def test_the_spelling_of_a_spec_does_not_matter(saved, tmp_path):
    text = spec_path("motif-defense").read_text().replace("cap = 0.05", "cap = 0.0500 # same")
    (tmp_path / "own.toml").write_text(text)
    spec = ix.load_spec(tmp_path / "own.toml", base_level=Decimal("100.00"))
    assert ix.load_state(spec, saved).date == date(2016, 6, 23)
