PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark catalogues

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

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed
