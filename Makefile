PYTHON ?= python3
BIN := .venv/bin
# As pip does for a wheel: where Python writes no bytecode itself, each worker would compile anew.
COMPILE := $(BIN)/python -m compileall -q symqueue derivations

.PHONY: verify test test-exhaustive mutation lint build bench

verify: .venv/installed
	$(BIN)/symqueue verify

test: .venv/installed-dev
	$(BIN)/pytest -n 2

# The tests too slow for every run, the full mutation test among them.
test-exhaustive: .venv/installed-dev
	$(BIN)/pytest -m exhaustive

mutation: .venv/installed-dev
	$(BIN)/pytest -m exhaustive tests/papers/test_mutation.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

build: .venv/installed
	$(BIN)/symqueue build

bench: .venv/installed-bench
	$(BIN)/python benchmarks/run.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(COMPILE)
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	$(COMPILE)
	touch $@
