"""Files as a release wrote them must open in every later one. Never rewrite the samples.

Each folder holds the specs of one format version, and states saved from the synthetic examples.
"""

from pathlib import Path

import pytest

import indexspec as ix


@pytest.mark.parametrize(
    "path",
    sorted(Path(__file__).parent.glob("*/*.toml")),
    ids=lambda x: f"{x.parent.name}/{x.stem}",
)
def test_a_stored_spec_and_state_open_and_resume(path, example):
    spec = ix.load_spec(path)
    state = ix.load_state(spec, path.with_suffix(".state.json"))
    (level,) = ix.step(spec, example(path.stem).data, state).levels
    assert level.date > state.date
    assert level.value > 0
