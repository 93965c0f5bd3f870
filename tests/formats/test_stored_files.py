"""Files as a release wrote them must open in every later one. Never rewrite the samples.

Each folder holds the specs of one format version, states saved from the synthetic examples, and
pickles of fixtures' data and results that between them have every class of a state.
"""

import lzma
import pickle
from collections.abc import Mapping
from pathlib import Path

import attrs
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


def read_whole(value):
    """A field that an older pickle left unset raises AttributeError here."""
    if attrs.has(type(value)):
        value = [getattr(value, field.name) for field in attrs.fields(type(value))]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple | frozenset):
        for item in value:
            read_whole(item)


@pytest.mark.parametrize(
    "path",
    sorted(Path(__file__).parent.glob("*/*.pickle.xz")),
    ids=lambda x: f"{x.parent.name}/{x.name}",
)
def test_pickled_data_and_results_open_whole_and_resume(path):
    stored = pickle.loads(lzma.decompress(path.read_bytes()))
    read_whole(stored)
    assert all(map(str, stored["audit"]))
    for spec, data, result in stored["runs"]:
        resumed = ix.run(spec, data, resume=result.state).levels
        assert resumed == ix.run(spec, data).levels[len(result.levels) :]
