PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# INSTALLER may name another, such as "uv pip".
INSTALL = VIRTUAL_ENV="$(abspath $(VENV))" $(or $(INSTALLER),$(BIN)/pip) install \
	--quiet --disable-pip-version-check
# Without bytecode every start of the command compiles its sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-long test-lower-bounds lint docs bench wheel-test clean

demo: $(VENV)/.base
	$(BIN)/pmlei estimate --example

# The installer runs every time, because R may have come or changed since the last run.
test: $(VENV)/.dev
	$(BIN)/python tools/install_rpy2.py
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-long: $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 -m long

test-lower-bounds:
	$(PYTHON) tools/lower_bounds.py --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going docs build/manual
	@echo "The manual is in build/manual/index.html."

bench: $(VENV)/.base
	$(BIN)/python benchmarks/bench.py

wheel-test:
	PYTHON=$(PYTHON) tools/try_wheel.sh

clean:
	rm -rf $(VENV) build docs/reference dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) --no-compile --editable ".[dev,dask]"
	touch $@ $(VENV)/.base

$(VENV)/.docs: pyproject.toml | $(BIN)/pip
	$(INSTALL) --no-compile --editable ".[docs]"
	touch $@ $(VENV)/.base
