PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.DEFAULT_GOAL := demo
.PHONY: desk demo test lint benchmark catalogues constraints

desk: .venv/installed
	$(BIN)/railcst desk --demo

demo: .venv/installed
	$(BIN)/railcst demo

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --dist loadgroup -p tests.support.skips -rfE

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(BIN)/python -m tests.benchmark

catalogues: .venv/installed
	$(BIN)/python tools/update_catalogues.py

# The newest versions that pyproject.toml allows. Run the tests and look at the pages afterwards.
constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	touch $@ .venv/installed
