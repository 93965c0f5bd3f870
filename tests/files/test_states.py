import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.files.specs import spec_path
from indexspec.files.states import StateFile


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


def test_of_two_runs_on_one_file_the_later_days_state_stays(saved):
    spec = ix.load_spec("motif-defense")
    first = ix.load_state(spec, saved)
    earlier, later = (evolve(first, date=date(2016, 6, day)) for day in (24, 27))
    with pytest.raises(ix.StateError, match="another run has saved the state of 2016-06-27"):  # noqa: SIM117
        with StateFile(saved).saving(earlier):
            ix.save_state(later, saved)
    with pytest.raises(ix.StateError, match="another run"):
        ix.save_state(earlier, saved, forward_only=True)
    assert ix.load_state(spec, saved).date == later.date
    ix.save_state(earlier, saved)  # going back on purpose, as after a correction
    assert ix.load_state(spec, saved).date == earlier.date


def test_a_state_of_format_1_is_saved_as_format_2(tmp_path):
    path = Path(__file__).parents[1] / "formats/1/motif-defense.state.json"
    spec = ix.load_spec("motif-defense")
    state = ix.load_state(spec, path)
    ix.save_state(state, tmp_path / "state.json")
    assert json.loads((tmp_path / "state.json").read_text())["format"] == 2
    again = ix.load_state(spec, tmp_path / "state.json")
    assert (again, again.seen) == (state, state.seen)
