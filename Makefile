PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Without bytecode every start of the command compiles its sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench wheel-test clean

demo: $(VENV)/.base
	$(BIN)/pmlei estimate --example

# The installer runs every time, because R may have come or changed since the last run.
test: $(VENV)/.dev
	$(BIN)/python tools/install_rpy2.py
	$(BIN)/pytest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.base
	$(BIN)/python benchmarks/bench.py

wheel-test:
	PYTHON=$(PYTHON) tools/try_wheel.sh

clean:
	rm -rf $(VENV) build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev,dask]"
	touch $@ $(VENV)/.base
