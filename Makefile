PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test static pytest docs bench mutate stress

demo: $(VENV)/.demo
	$(BIN)/indexspec verify > /dev/null
	rm -rf build/demo
	$(BIN)/indexspec example motif-defense build/demo/data
	$(BIN)/indexspec run motif-defense build/demo/data --out build/demo/out > build/demo/levels.csv
	@tail -n 3 build/demo/levels.csv
	@echo "Open build/demo/out/report.html"

test: $(VENV)/.dev
	$(MAKE) --jobs 2 --no-print-directory static pytest

static:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy --strict src

pytest:
	$(BIN)/python -m compileall -q src  # or each command that a test starts may compile it anew
	$(BIN)/pytest -n auto --dist loadgroup

docs: $(VENV)/.dev
	$(BIN)/python tools/write_docs.py

bench: $(VENV)-bench/.peers
	$(VENV)-bench/bin/python tests/benchmarks/levels.py
	$(VENV)-bench/bin/python tests/benchmarks/keywords.py

mutate: $(VENV)/.dev
	$(BIN)/python tools/mutate.py

stress: $(VENV)/.dev
	$(BIN)/python tools/stress.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: pyproject.toml | $(BIN)/python
	$(PIP) -e '.[filings]'
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(PIP) -e '.[dev]'
	touch $@

# The peers are large and pin their own numpy and pandas, so they get an environment of their own.
$(VENV)-bench/.peers: pyproject.toml
	$(PYTHON) -m venv $(VENV)-bench
	$(VENV)-bench/bin/python -m pip install --quiet 'pip>=25.1'
	$(VENV)-bench/bin/python -m pip install --quiet -e '.[filings]' --group peers
	touch $@
