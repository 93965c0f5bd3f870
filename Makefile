PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile

# Modules are compiled on first use, and kept for the many processes that the tests start.
unexport PYTHONDONTWRITEBYTECODE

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

# A worker takes whole files, so what a file's tests share is made once. Idle BLAS threads spin.
pytest:
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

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
	$(INSTALL) -e '.[filings]'
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch $@

# The peers are large and pin their own numpy and pandas, so they get an environment of their own.
$(VENV)-bench/.peers: pyproject.toml
	$(PYTHON) -m venv $(VENV)-bench
	$(VENV)-bench/bin/python -m pip install --quiet 'pip>=25.1'
	$(VENV)-bench/bin/python -m pip install --quiet -e '.[filings]' --group peers
	touch $@
