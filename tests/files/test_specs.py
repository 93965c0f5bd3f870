from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import indexspec as ix
from indexspec.files.specs import spec_path

TEXT = spec_path("motif-defense").read_text()


@pytest.fixture
def edited(tmp_path):
    def write(old, new, encoding="utf-8"):
        assert old in TEXT
        (tmp_path / "own.toml").write_text(TEXT.replace(old, new), encoding=encoding)
        return tmp_path / "own.toml"

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_copied_spec_runs_as_a_sibling(edited, example, encoding):
    spec = ix.load_spec(edited("cap = 0.05", "cap = 0.02", encoding))
    weights = ix.review(spec, example("motif-defense").data, date(2017, 6, 16)).weights
    assert max(weight for id, weight in weights.items() if id != "SHV") == Decimal("0.02")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("cap = 0.05", "cpa = 0.05", "weighting: unknown key 'cpa'. Did you mean 'cap'"),
        ("cap = 0.05", "cap = 5", "weighting: cap must be a fraction"),
        ("cap = 0.05", "", "weighting.cap is missing"),
        ("cap = 0.05", "cap = 5%", r"not valid TOML.*line \d+"),
        ("lag = 3", "lag = 1.5", "schedule.lag: must be of type int"),
        ('["10-K", "40-F", "20-F"]', '"10-K"', "theme.forms: must be a list"),
        (
            'guideline = "motif-defense"',
            'guideline = "motif-defence"',
            "Did you mean 'motif-defense'",
        ),
        ('guideline = "motif-defense"', 'guideline = "../os"', "there is no guideline"),
        ("format = 1", "format = 2", "format 2 is unknown"),
        ("format = 1", "", "Add format = 1"),
        ("cap = 0.05", "cap = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(11),
)
def test_a_bad_spec_names_the_file_and_the_cause(edited, old, new, cause):
    with pytest.raises(ix.SpecError, match=rf"own\.toml: .*{cause}"):
        ix.load_spec(edited(old, new))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"readings": {"roundng": "half_even"}}, "Did you mean 'rounding'"),
        ({"readings": {"rounding": "half-even"}}, "Did you mean 'half_even'"),
        ({"variant": "net"}, "has no variants"),
        ({"base_level": Decimal(0)}, "base_level must be above zero"),
    ],
)
def test_a_bad_replacement_is_refused(changes, cause):
    with pytest.raises(ix.SpecError, match=cause):
        ix.load_spec("motif-defense", **changes)


VALUES = [
    "0",
    "-1",
    "1e400",
    "nan",
    "true",
    '""',
    '"x"',
    "[]",
    "[1]",
    "{}",
    "9999-12-31",
    "0001-01-01",
    "10000",
    "12:00:00",
    "9" * 30,
]


@pytest.mark.parametrize("index", ix.index_names())
@given(choice=st.data())
def test_any_value_in_a_spec_gives_a_result_or_an_error_of_the_library(
    example, tmp_path_factory, index, choice
):
    lines = spec_path(index).read_text().splitlines()
    number = choice.draw(st.sampled_from([n for n, line in enumerate(lines) if " = " in line]))
    lines[number] = f"{lines[number].partition(' = ')[0]} = {choice.draw(st.sampled_from(VALUES))}"
    path = tmp_path_factory.mktemp("spec") / "own.toml"
    path.write_text("\n".join(lines))
    try:
        spec = ix.load_spec(path)
        outcome = ix.run(spec, example(index).data, end=example(index).spec.start).levels
    except ix.IndexSpecError as error:
        outcome = str(error)
    assert outcome
