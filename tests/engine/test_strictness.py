import warnings

import pytest
from engine.markets import DAY, DAYS, SPEC, market, scaled

import indexspec as ix
from indexspec.engine.strictness import StrictError

DATA = scaled(market(), 100)
ARGUMENTS = ("--start", "2024-10-07")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "prices.csv").write_text("date,A\n2024-10-07,100\n2024-10-08,1\n2024-10-09,1\n")
    (tmp_path / "weights.csv").write_text("date,id,weight\n2024-10-07,A,1\n")
    return tmp_path


def test_each_way_to_calculate_can_be_strict():
    state = ix.run(SPEC, DATA, end=DAYS[DAY - 1], strict=True).state
    closes = DATA.prices.require_closes(DAYS[DAY], "ABCDE")
    for calculate in (
        lambda **options: ix.run(SPEC, DATA, **options),
        lambda **options: ix.step(SPEC, DATA, state, **options),
        lambda **options: ix.intraday(SPEC, DATA, state, closes, **options),
    ):
        with pytest.raises(StrictError, match="unexplained-move") as raised:
            calculate(strict=True, allow=["stale-price"])
        assert [x.code for x in raised.value.warnings] == ["unexplained-move"]
        with warnings.catch_warnings(record=True) as issued:
            warnings.simplefilter("always")
            calculate(strict=True, allow=["unexplained-move"])
        assert [x.filename for x in issued] == [__file__]


def test_a_misspelt_code_is_refused():
    with pytest.raises(ix.InputError, match="Did you mean 'stale-price'"):
        ix.run(SPEC, DATA, strict=True, allow=["stale-prices"])


def test_a_strict_run_writes_nothing(cli, folder):
    words = ("run", "dillon-valuation", folder, *ARGUMENTS, "--strict")
    outputs = ("--out", folder / "out", "--save-state", folder / "state.json")
    result = cli(*words, *outputs)
    assert (result.exit_code, result.stdout) == (2, "")
    assert [line.split(":")[0] for line in result.stderr.splitlines()] == ["warning", "error"]
    assert {path.name for path in folder.iterdir()} == {"prices.csv", "weights.csv"}
    assert cli(*words, "--allow", "unexplained-move").exit_code == 0


@pytest.mark.parametrize(
    ("options", "status"), [("", 0), ("--strict", 2), ("--strict --allow unexplained-move", 0)]
)
def test_check_is_as_strict_as_run(cli, folder, options, status):
    result = cli("check", "dillon-valuation", folder, *ARGUMENTS, *options.split())
    assert result.exit_code == status
    assert result.stdout.rstrip().endswith(",unexplained-move")


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_failure_shows_the_warning_that_explains_it(cli, folder, command):
    (folder / "actions.csv").write_text("date,id,type,amount\n2024-10-09,A,dividend,2\n")
    result = cli(command, "dillon-valuation", folder, *ARGUMENTS)
    assert result.exit_code == 2
    assert "100 times too small" in result.output
    assert "not below its previous close" in result.output
