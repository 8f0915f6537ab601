PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test test-browser drills lint bench

run: .venv/.product
	$(BIN)/exdate serve --demo $(if $(PORT),--port $(PORT))

test: .venv/.dev
	$(BIN)/pytest -n auto --maxprocesses 4

test-browser: .venv/.dev
	$(BIN)/pytest -m browser

drills: .venv/.dev
	$(BIN)/pytest -m drill

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m tests.benchmarks

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev]'
	touch $@ .venv/.product
